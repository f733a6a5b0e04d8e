package io.reqlog.benchmarks;

import io.reqlog.testing.Postgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs every arm once in each of several rounds, so that a machine's drift falls on all arms alike. */
public final class Benchmarks {
    private Benchmarks() {}

    /** Takes a regular expression for the benchmarks to run, the number of rounds, and the file for the chart. */
    public static void main(String[] arguments) throws IOException, RunnerException {
        int rounds = Integer.parseInt(arguments[1]);
        Figures figures = new Figures();
        try (Postgres postgres = Postgres.start(Map.of())) {
            String url = postgres.newDatabase();
            TagBenchmark.createTables(url);
            for (int round = 1; round <= rounds; round++) {
                System.err.println("Round " + round + " of " + rounds);
                for (RunResult result : new Runner(options(arguments[0], url)).run()) {
                    figures.add(result);
                }
            }
        }
        System.out.print(figures.table());
        Files.writeString(Path.of(arguments[2]), Chart.svg(figures));
    }

    private static Options options(String only, String postgres) {
        return new OptionsBuilder()
                .include(only)
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.MICROSECONDS)
                .forks(1)
                .jvmArgsAppend(
                        "-Xms1g", "-Xmx1g", "-XX:+UseParallelGC", "-D" + TagBenchmark.URL_PROPERTY + "=" + postgres)
                .warmupTime(TimeValue.seconds(1))
                .measurementIterations(5)
                .measurementTime(TimeValue.milliseconds(400))
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build();
    }
}
