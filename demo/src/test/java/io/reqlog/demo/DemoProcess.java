package io.reqlog.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** The demo in a JVM of its own, as a user starts it. */
final class DemoProcess implements AutoCloseable {
    private final Path output;
    private final Process process;

    DemoProcess(String... args) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                Demo.class.getName()));
        command.addAll(List.of(args));
        output = Files.createTempFile("reqlog-demo", ".log");
        ProcessBuilder builder =
                new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(output.toFile());
        // A JVM announces these on its standard error.
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        process = builder.start();
    }

    /** Standard output and standard error so far. */
    String output() throws IOException {
        return Files.readString(output);
    }

    int exitCode() throws InterruptedException {
        assertThat(process.waitFor(90, TimeUnit.SECONDS))
                .as("the demo has exited")
                .isTrue();
        return process.exitValue();
    }

    URI uri() throws IOException, InterruptedException {
        return URI.create(await("http://127\\.0\\.0\\.1:\\d+/", 1).get(0));
    }

    /** Waits until the output has so many matches, and returns them. */
    List<String> await(String regex, int count) throws IOException, InterruptedException {
        Pattern pattern = Pattern.compile(regex);
        for (int attempt = 0; attempt < 1800 && process.isAlive(); attempt++) {
            List<String> found = pattern.matcher(output())
                    .results()
                    .map(match -> match.group())
                    .toList();
            if (found.size() >= count) {
                return found;
            }
            Thread.sleep(50);
        }
        throw new AssertionError("Expected " + count + " of " + regex + " in:\n" + output());
    }

    @Override
    public void close() throws IOException {
        process.destroyForcibly().onExit().join();
        Files.delete(output);
    }
}
