package io.reqlog.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.sun.net.httpserver.HttpServer;
import io.reqlog.jdbc.ReqlogDataSource;
import io.reqlog.testing.CapturedLog;
import io.reqlog.testing.Postgres;
import io.reqlog.testing.Sql;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.postgresql.ds.PGSimpleDataSource;

class TwoServicesTest {
    @RegisterExtension
    final CapturedLog log = new CapturedLog();

    /** A server with a PostgreSQL database of its own. */
    private static final class Service implements AutoCloseable {
        private final PGSimpleDataSource database = new PGSimpleDataSource();
        private final DataSource logged;
        private final HttpServer server;

        Service(String name, Consumer<Service> work) throws IOException {
            database.setUrl(Postgres.shared().newLoggedDatabase());
            logged = ReqlogDataSource.builder(database).name(name).build();
            server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
            server.createContext("/", exchange -> {
                        work.accept(this);
                        exchange.sendResponseHeaders(204, -1);
                        exchange.close();
                    })
                    .getFilters()
                    .add(new HttpServerRequestIdFilter());
            server.start();
        }

        HttpRequest request() {
            return HttpRequest.newBuilder(
                            URI.create("http://127.0.0.1:" + server.getAddress().getPort()))
                    .build();
        }

        void run(String sql) {
            try (Connection connection = logged.getConnection()) {
                Sql.run(connection, sql);
            } catch (SQLException e) {
                throw new IllegalStateException(e);
            }
        }

        String databaseLog() {
            return Postgres.shared()
                    .log()
                    .lines()
                    .filter(line -> line.contains(" " + database.getDatabaseName() + " {"))
                    .collect(Collectors.joining("\n"));
        }

        @Override
        public void close() {
            server.stop(0);
        }
    }

    @Test
    void oneIdIsInBothLogsAndAtBothDatabases() throws Exception {
        HttpClient client = RequestIdClient.wrap(HttpClient.newHttpClient());
        try (Service stock = new Service("stock", self -> self.run("select 'reserve'"));
                Service orders = new Service("orders", self -> {
                    self.run("select 'order'");
                    client.sendAsync(stock.request(), BodyHandlers.discarding())
                            .thenRunAsync(() -> self.run("select 'confirm'"))
                            .join();
                })) {
            String id = HttpClient.newHttpClient()
                    .send(orders.request(), BodyHandlers.discarding())
                    .headers()
                    .firstValue("X-Request-Id")
                    .orElseThrow();

            assertThat(log.lines("SQL"))
                    .extracting(line -> line.get("ds"), line -> line.get("reqId"))
                    .containsExactly(tuple("orders", id), tuple("stock", id), tuple("orders", id));
            assertThat(orders.databaseLog()).contains("'order' /* " + id + " */", "'confirm' /* " + id + " */");
            assertThat(stock.databaseLog())
                    .contains("'reserve' /* " + id + " */")
                    .doesNotContain("'order'");
        }
    }
}
