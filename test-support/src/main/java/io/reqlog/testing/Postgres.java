package io.reqlog.testing;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** A real PostgreSQL on loopback, which stops with the JVM at the latest. */
public final class Postgres implements AutoCloseable {
    private static @Nullable Postgres shared;

    private final EmbeddedPostgres server;
    private final Path dataDirectory;
    private final AtomicInteger databases = new AtomicInteger();

    private Postgres(EmbeddedPostgres server, Path dataDirectory) {
        this.server = server;
        this.dataDirectory = dataDirectory;
    }

    /** The server of this JVM. It logs the statements of databases that ask for it, see {@link #newLoggedDatabase}. */
    public static synchronized Postgres shared() {
        if (shared == null) {
            shared = start(Map.of("log_line_prefix", "'%m [%p] %d {%a} '"));
        }
        return shared;
    }

    /** Starts a server of the caller's own, with further server settings, which ALTER SYSTEM cannot override. */
    public static Postgres start(Map<String, String> settings) {
        try {
            Path data = Files.createTempDirectory("reqlog-pg");
            EmbeddedPostgres.Builder builder = EmbeddedPostgres.builder()
                    .setDataDirectory(data)
                    .setPGStartupWait(Duration.ofSeconds(90))
                    .setOutputRedirector(ProcessBuilder.Redirect.DISCARD)
                    .setServerConfig("listen_addresses", "127.0.0.1")
                    .setServerConfig("max_prepared_transactions", "10")
                    .setServerConfig("logging_collector", "on")
                    .setServerConfig("log_filename", "server.log")
                    .setServerConfig("log_rotation_size", "0");
            settings.forEach(builder::setServerConfig);
            return new Postgres(builder.start(), data);
        } catch (IOException e) {
            throw new UncheckedIOException("PostgreSQL did not start", e);
        }
    }

    /** The JDBC URL of a database. It has the user in it, so further parameters follow an ampersand. */
    public String url(String database) {
        return "jdbc:postgresql://127.0.0.1:" + server.getPort() + "/" + database + "?user=postgres";
    }

    /** Creates an empty database and returns its URL. */
    public String newDatabase() {
        return url(createDatabase());
    }

    /** Creates an empty database whose every statement goes to {@link #log()}, and returns its URL. */
    public String newLoggedDatabase() {
        String name = createDatabase();
        Sql.run(url("postgres"), "alter database " + name + " set log_statement = 'all'");
        return url(name);
    }

    public Path logDirectory() {
        return dataDirectory.resolve("log");
    }

    /** The server's log, complete up to this call. */
    public String log() {
        // The collector writes behind the backends, so wait for a line of our own.
        String marker = "end-" + UUID.randomUUID();
        Sql.run(url("postgres"), "do $$ begin raise log '" + marker + "'; end $$");
        try {
            for (int attempt = 0; attempt < 1500; attempt++) {
                String log =
                        new String(Files.readAllBytes(logDirectory().resolve("server.log")), StandardCharsets.UTF_8);
                if (log.contains(marker)) {
                    return log;
                }
                Thread.sleep(20);
            }
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException("Could not read PostgreSQL's log", e);
        }
        throw new IllegalStateException("PostgreSQL's log did not catch up in 30 s");
    }

    private String createDatabase() {
        String name = "db" + databases.incrementAndGet();
        Sql.run(url("postgres"), "create database " + name + " encoding 'UTF8' template template0");
        return name;
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}
