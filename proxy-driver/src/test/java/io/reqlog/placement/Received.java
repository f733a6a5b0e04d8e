package io.reqlog.placement;

import io.reqlog.jdbc.ReqlogDataSource;
import io.reqlog.testing.Postgres;
import io.reqlog.testing.Sql;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import net.ttddyy.dsproxy.support.ProxyDataSourceBuilder;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** A connection through reqlog, and what reaches the other end of it, by the server's own account where it has one. */
final class Received implements AutoCloseable {
    private final List<String> givenToDriver = new ArrayList<>();
    private final Target target;
    private final String url;
    private final Connection connection;

    Received(Target target, String url) throws SQLException {
        this.target = target;
        this.url = url;
        if (target.isMySql()) {
            Sql.run(url, "set global log_output = 'TABLE'", "truncate mysql.general_log", "set global general_log = 1");
        } else if (target == Target.H2) {
            Sql.run(url, "set query_statistics true");
        }
        DataSource spied = ProxyDataSourceBuilder.create(new DriverManagerDataSource(url))
                .beforeQuery((execution, queries) -> queries.forEach(query -> givenToDriver.add(query.getQuery())))
                .build();
        connection = ReqlogDataSource.wrap(spied).getConnection();
        if (target.driver.equals("pg")) {
            Sql.run(connection, "set log_statement = 'all'");
        }
    }

    Connection connection() {
        return connection;
    }

    /** A line for each execution. */
    String text() throws SQLException {
        try (Connection admin = DriverManager.getConnection(url)) {
            return switch (target.driver) {
                case "pg" -> Postgres.shared().log();
                case "h2" ->
                    String.join("\n", Sql.rows(admin, "select sql_statement from information_schema.query_statistics"));
                case "maria", "mysql" ->
                    String.join(
                            "\n",
                            Sql.rows(admin, "select argument from mysql.general_log where command_type <> 'Prepare'"));
                default -> String.join("\n", givenToDriver);
            };
        }
    }

    @Override
    public void close() throws SQLException {
        connection.close();
        if (target.isMySql()) {
            Sql.run(url, "set global general_log = 0");
        }
    }
}
