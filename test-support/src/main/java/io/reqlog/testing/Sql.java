package io.reqlog.testing;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.UUID;

/** One-line JDBC for setting a test up and for asking the database what happened. */
public final class Sql {
    private Sql() {}

    /** The URL of a new in-memory H2 database that lives as long as the JVM. */
    public static String newH2() {
        return "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1";
    }

    /** The URL with {@code jdbc:reqlog:} in front. */
    public static String throughReqlog(String url) {
        return "jdbc:reqlog:" + url.substring("jdbc:".length());
    }

    public static void run(String url, String... statements) {
        try (Connection connection = DriverManager.getConnection(url)) {
            run(connection, statements);
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    public static void run(Connection connection, String... statements) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            for (String sql : statements) {
                statement.execute(sql);
            }
        }
    }

    /** The rows of a query, each as its values joined by a bar. */
    public static List<String> rows(Connection connection, String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            return rows(statement.executeQuery(sql));
        }
    }

    /** Reads and closes a result set. */
    public static List<String> rows(ResultSet result) throws SQLException {
        try (result) {
            List<String> rows = new ArrayList<>();
            int columns = result.getMetaData().getColumnCount();
            while (result.next()) {
                StringJoiner row = new StringJoiner("|");
                for (int column = 1; column <= columns; column++) {
                    row.add(result.getString(column));
                }
                rows.add(row.toString());
            }
            return rows;
        }
    }

    public static String firstRow(Connection connection, String sql) throws SQLException {
        return rows(connection, sql).get(0);
    }

    public static String firstRow(PreparedStatement statement) throws SQLException {
        return rows(statement.executeQuery()).get(0);
    }
}
