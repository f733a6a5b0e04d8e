package io.reqlog.demo;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.StringJoiner;
import java.util.concurrent.Exchanger;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.sql.DataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Handlers that go wrong on purpose, so that the logs have an N+1, a constraint error and a deadlock to find. */
final class Mistakes {
    private static final Logger LOG = LoggerFactory.getLogger(Mistakes.class);
    private static final int ORDERS = 12;
    private static final int MEETING_SECONDS = 10;

    /** Longer than PostgreSQL's default deadlock_timeout, so that the server logs a lock wait before the deadlock. */
    private static final int REFUND_PAUSE_MILLIS = 1200;

    private final DataSource dataSource;
    private final Exchanger<String> meeting = new Exchanger<>();

    Mistakes(DataSource dataSource) {
        this.dataSource = dataSource;
    }

    static void createTables(Connection connection) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute("create table if not exists demo_accounts"
                    + " (id int primary key, email varchar(100) not null unique, balance int not null)");
            statement.execute("create table if not exists demo_orders (id int primary key, account_id int not null)");
            for (int id = 1; id <= ORDERS; id++) {
                statement.execute(("insert into demo_accounts select %1$d, 'user%1$d@example.com', 100"
                                + " where not exists (select 1 from demo_accounts where id = %1$d)")
                        .formatted(id));
            }
            statement.execute("insert into demo_orders select id + 100, id from demo_accounts"
                    + " where id not in (select account_id from demo_orders)");
        }
    }

    /** Asks for each order's account with a query of its own. */
    String listOrders() throws SQLException {
        StringJoiner lines = new StringJoiner("\n");
        try (Connection connection = dataSource.getConnection();
                PreparedStatement orders = connection.prepareStatement("select id, account_id from demo_orders");
                PreparedStatement account =
                        connection.prepareStatement("select email from demo_accounts where id = ?");
                ResultSet order = orders.executeQuery()) {
            while (order.next()) {
                account.setInt(1, order.getInt(2));
                try (ResultSet email = account.executeQuery()) {
                    email.next();
                    lines.add(order.getInt(1) + " " + email.getString(1));
                }
            }
        }
        return lines.toString();
    }

    /** Inserts an address that is taken. */
    String signUp() throws SQLException {
        try (Connection connection = dataSource.getConnection();
                PreparedStatement insert = connection.prepareStatement(
                        "insert into demo_accounts (id, email, balance) values (?, ?, 0)")) {
            insert.setInt(1, ORDERS + 1);
            insert.setString(2, "user1@example.com");
            insert.executeUpdate();
        }
        return "ok";
    }

    String pay() throws SQLException, InterruptedException {
        return transfer(1, 2, 0);
    }

    String refund() throws SQLException, InterruptedException {
        return transfer(2, 1, REFUND_PAUSE_MILLIS);
    }

    /** Locks two accounts in the order given, which deadlocks with a transfer the other way. */
    private String transfer(int from, int to, int pauseMillis) throws SQLException, InterruptedException {
        LOG.info("moving 10 from account {} to account {}", from, to);
        try (Connection connection = dataSource.getConnection()) {
            connection.setAutoCommit(false);
            try {
                add(connection, from, -10);
                awaitOtherTransfer();
                Thread.sleep(pauseMillis);
                add(connection, to, 10);
                connection.commit();
            } catch (SQLException e) {
                connection.rollback();
                throw e;
            }
        }
        return "ok";
    }

    private void awaitOtherTransfer() throws InterruptedException {
        try {
            meeting.exchange("locked", MEETING_SECONDS, TimeUnit.SECONDS);
        } catch (TimeoutException alone) {
            LOG.info("no other transfer came; call /pay and /refund together for a deadlock");
        }
    }

    private static void add(Connection connection, int account, int amount) throws SQLException {
        try (PreparedStatement update =
                connection.prepareStatement("update demo_accounts set balance = balance + ? where id = ?")) {
            update.setInt(1, amount);
            update.setInt(2, account);
            update.executeUpdate();
        }
    }
}
