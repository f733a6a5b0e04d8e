package io.reqlog.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes logs for a test. Times are given as seconds after noon UTC on 31 March 2026. */
final class Logs {
    private static final Instant NOON = Instant.parse("2026-03-31T12:00:00Z");

    private Logs() {}

    static Path write(Path folder, String name, String text) {
        try {
            return Files.writeString(folder.resolve(name), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String time(String pattern, double seconds) {
        return DateTimeFormatter.ofPattern(pattern, Locale.ROOT)
                .withZone(ZoneOffset.UTC)
                .format(NOON.plusMillis(Math.round(seconds * 1000)));
    }

    /** A line of the application under the pattern that the docs recommend. */
    static String app(double seconds, String id, String message) {
        return time("yyyy-MM-dd'T'HH:mm:ss.SSSXXX", seconds) + " INFO  [" + id + "] shop.Service " + message + "\n";
    }

    /** The library's line for a statement. */
    static String sql(double seconds, String id, String fields, String sql) {
        return app(seconds, id, "SQL reqId=" + id + " " + fields + " sql=\"" + sql + " /* " + id + " */\"");
    }

    /** Lines of PostgreSQL under Debian's prefix, each given from its severity on. */
    static String pg(double seconds, int pid, String... lines) {
        String prefix = time("yyyy-MM-dd HH:mm:ss.SSS 'UTC'", seconds) + " [" + pid + "] ann@shop ";
        return Stream.of(lines)
                .map(line -> prefix + line.replace("\n", "\n\t") + "\n")
                .collect(Collectors.joining());
    }

    static String ran(double seconds, int pid, double millis, String sql) {
        return pg(seconds, pid, "LOG:  duration: " + millis + " ms  statement: " + sql);
    }

    static String waits(double seconds, int pid, int holder, String sql) {
        return pg(
                seconds,
                pid,
                "LOG:  process " + pid + " still waiting for ShareLock on transaction 700 after 1000.100 ms",
                "DETAIL:  Process holding the lock: " + holder + ". Wait queue: " + pid + ".",
                "CONTEXT:  while updating tuple (0,2) in relation \"t\"",
                "STATEMENT:  " + sql);
    }

    /** Half a megabyte of other requests on other connections: several blocks that a trace passes over. */
    static String serverNoise(double seconds) {
        return IntStream.range(0, 5000)
                .mapToObj(n -> ran(seconds, 900 + n % 5, 0.25, "select v from noise /* noise-" + n + " */"))
                .collect(Collectors.joining());
    }

    static String appNoise(double seconds) {
        return IntStream.range(0, 4000)
                .mapToObj(n -> sql(seconds, "noise-" + n, "ms=0.250 conn=9 pid=900", "select v from noise"))
                .collect(Collectors.joining());
    }
}
