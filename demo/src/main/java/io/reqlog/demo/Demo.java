package io.reqlog.demo;

import io.reqlog.config.ReqlogConfig;
import java.util.concurrent.Callable;
import java.util.logging.LogManager;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

/** The command line. */
@Command(
        name = "reqlog-demo",
        sortOptions = false,
        description =
                "Without options, sends a few requests to a small web service and shows what reqlog made of them.")
public final class Demo implements Callable<Integer> {
    private static final int DEFAULT_PORT = 8080;
    private static final String DEFAULT_URL = "jdbc:h2:mem:demo";

    @Option(names = "--serve", description = "Keep serving on 127.0.0.1 until stopped.")
    boolean serve;

    @Option(
            names = "--port",
            paramLabel = "N",
            description = "The port to serve on: 8080 by default, 0 for a free one.")
    @Nullable
    Integer port;

    @Option(
            names = "--url",
            paramLabel = "JDBC_URL",
            description = "An H2 or PostgreSQL database, which gets the tables logs, demo_accounts and demo_orders."
                    + " By default, H2 in memory.")
    @Nullable
    String url;

    @Option(names = "--json", description = "Log JSON lines.")
    boolean json;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private Demo() {}

    public static void main(String[] args) {
        // pgjdbc warns through java.util.logging of a URL that it cannot parse, password and all.
        LogManager.getLogManager().reset();
        Secrets secrets = new Secrets(args);
        System.exit(new CommandLine(new Demo())
                .setExpandAtFiles(false)
                .setParameterExceptionHandler((e, arguments) -> refuse(e, secrets, ExitCode.USAGE))
                .setExecutionExceptionHandler((e, command, parsed) ->
                        refuse(e, secrets, e instanceof IllegalArgumentException ? ExitCode.USAGE : ExitCode.SOFTWARE))
                .execute(args));
    }

    private static int refuse(Exception e, Secrets secrets, int exitCode) {
        System.err.println("reqlog-demo: " + secrets.hide(e.getMessage() == null ? e.toString() : e.getMessage()));
        if (exitCode == ExitCode.USAGE) {
            System.err.println("Usage: reqlog-demo [--serve [--port N] [--url JDBC_URL] [--json]]");
        }
        return exitCode;
    }

    @Override
    public Integer call() throws Exception {
        if (!serve && (port != null || url != null || json)) {
            throw new IllegalArgumentException("--port, --url and --json need --serve");
        }
        if (port != null && (port < 0 || port > 65_535)) {
            throw new IllegalArgumentException("--port " + port + " is not from 0 to 65535");
        }
        ReqlogConfig.Builder settings = ReqlogConfig.builder().set("reqlog.http.log", "true");
        if (json) {
            System.setProperty("demo.log", "json");
            settings.set("reqlog.format", "fields");
        }
        ReqlogConfig config = settings.build();
        try (Database database = new Database(url == null ? DEFAULT_URL : url, config)) {
            if (serve) {
                serve(database, config);
            } else {
                Tour.run(database, config);
            }
        }
        return ExitCode.OK;
    }

    private void serve(Database database, ReqlogConfig config) throws InterruptedException {
        Routes routes = new Routes(database);
        try (WebServer server = new WebServer(port == null ? DEFAULT_PORT : port, routes, config);
                ReportJob job = new ReportJob(database)) {
            job.runEveryFiveMinutes();
            LoggerFactory.getLogger(Demo.class).info("serving {} with the routes {}", server.uri(), routes.paths());
            server.join();
        }
    }
}
