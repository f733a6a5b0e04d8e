package io.reqlog.internal.proxy;

import io.reqlog.internal.config.Setting;
import io.reqlog.internal.context.Frame;
import io.reqlog.internal.log.Execution;
import io.reqlog.internal.log.Faults;
import io.reqlog.internal.sql.Dialect;
import io.reqlog.internal.sql.SqlText;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One wrapper's view of what lies beneath it: the physical connection, and the engine that acts for all its doors. */
final class Link {
    final Engine engine;
    final Session session;
    final Vendor.@Nullable Found driver;

    /** Whether commits and rollbacks pass through some door, so that transactions can be told apart. */
    final boolean seesTransactions;

    private final boolean comments;
    private final @Nullable Label label;
    private long serverId;

    // A request runs its statements one after another, and a loop runs the same one again.
    private @Nullable String lastId;
    private String lastComment = "";
    private Execution.@Nullable Sent lastSent;
    private @Nullable String lastSentComment;

    private Link(Engine engine, Session session, Vendor.@Nullable Found driver, boolean seesTransactions) {
        this.engine = engine;
        this.session = session;
        this.driver = driver;
        this.seesTransactions = seesTransactions;
        this.label = engine.tagMode == Setting.TagMode.CONNECTION ? session.label : null;
        this.comments = engine.tagMode != Setting.TagMode.OFF && label == null;
        if (comments && engine.tagMode == Setting.TagMode.CONNECTION) {
            Faults.warn("reqlog.tag=connection needs the PostgreSQL, MariaDB or MySQL driver;"
                    + " statements on other connections get a comment instead");
        }
    }

    /**
     * Looks beneath a connection. This waits for the first statement, so that a lazy connection is not fetched early.
     *
     * @throws SQLException only if a lazy connection could not be fetched, which is what the statement would throw
     */
    static Link to(Connection connection, Engine engine, boolean seesTransactions) throws SQLException {
        try {
            if (connection.isWrapperFor(ProxyConnection.class)) {
                Link inner = connection.unwrap(ProxyConnection.class).link();
                return new Link(
                        engine.over(inner.engine),
                        inner.session,
                        inner.driver,
                        seesTransactions || inner.seesTransactions);
            }
            Vendor.Found driver = Vendor.find(connection);
            if (driver != null) {
                return new Link(engine, Session.of(driver), driver, seesTransactions);
            }
            Connection physical = Objects.requireNonNullElse(connection.unwrap(Connection.class), connection);
            return new Link(engine, Session.ofUnknown(physical, () -> dialectOf(connection)), null, seesTransactions);
        } catch (SQLException | RuntimeException | LinkageError e) {
            boolean unreachable = e instanceof SQLTransientConnectionException
                    || (e instanceof SQLException sql
                            && String.valueOf(sql.getSQLState()).startsWith("08"));
            if (unreachable && !connection.isClosed()) {
                throw e;
            }
            return new Link(engine, new Session(dialectOf(connection), null), null, seesTransactions);
        }
    }

    private static Dialect dialectOf(Connection connection) {
        try {
            return Vendor.dialectOf(connection.getMetaData());
        } catch (SQLException | RuntimeException | LinkageError e) {
            return Dialect.OTHER;
        }
    }

    /** The comment for a request's statements, or null for none. */
    @Nullable
    String comment(@Nullable Frame frame) {
        if (frame == null || !comments) {
            return null;
        }
        if (!frame.id().equals(lastId) || !engine.comments.dependsOnIdAlone()) {
            lastComment = engine.comments.of(frame);
            lastId = frame.id();
        }
        return lastComment;
    }

    /** A text as it is to be sent. Returns null if it could not be read, and must then go as it is. */
    Execution.@Nullable Sent tag(String sql, @Nullable String comment) {
        Execution.Sent sent = lastSent;
        if (sent != null && sent.text().sql().equals(sql) && Objects.equals(comment, lastSentComment)) {
            return sent;
        }
        try {
            SqlText text = SqlText.of(sql, session.dialect);
            sent = new Execution.Sent(text, comment == null ? sql : text.withComment(comment));
        } catch (RuntimeException | OutOfMemoryError e) {
            Faults.reportWithoutMessage("Reading an SQL text", e);
            return null;
        }
        lastSent = sql.length() < 4096 ? sent : null;
        lastSentComment = comment;
        return sent;
    }

    /**
     * Labels the connection for what is about to run, if that is the mode.
     *
     * @throws SQLException only if the connection was lost, since the next call could only say that it is closed
     */
    void label(@Nullable Frame frame, String statementShape) throws SQLException {
        if (label == null || driver == null || driver.physical().isClosed()) {
            return;
        }
        try {
            label.show(driver.physical(), frame == null ? null : frame.id(), statementShape);
        } catch (SQLException | RuntimeException e) {
            if (driver.physical().isClosed()) {
                throw e;
            }
            Faults.report("Labelling a connection", e);
        }
    }

    /** Corrects a label, but sets no first one: a door further out may have switched labels off, and would never renew it. */
    void relabel() throws SQLException {
        if (label != null && label.isInUse()) {
            label(engine.currentFrame(), "");
        }
    }

    /** The server's id for the connection, or 0. It is read anew because a driver may fail over. */
    long serverId() {
        if (driver != null && driver.serverId() != null) {
            try {
                serverId = ((Number) driver.serverId().invoke(driver.physical())).longValue();
            } catch (ReflectiveOperationException | RuntimeException closed) {
                return serverId;
            }
        }
        return serverId;
    }

    Execution.Call call(@Nullable Frame frame, long transaction, long nanos, @Nullable Throwable failure) {
        return new Execution.Call(frame, engine.name, session.number, serverId(), transaction, nanos, failure);
    }
}
