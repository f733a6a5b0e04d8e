package io.reqlog.cli.internal.event;

import org.jspecify.annotations.Nullable;

/**
 * One execution, as the application or the server saw it.
 *
 * @param pid the server's number for the connection, or 0
 * @param sql the text without the request's comment
 * @param bindings reqlog's list, or PostgreSQL's {@code $1 = 'a', $2 = NULL}
 */
public record Statement(
        Origin origin,
        Stamp time,
        @Nullable String id,
        Role role,
        long pid,
        String sql,
        @Nullable String bindings,
        long micros,
        Outcome outcome)
        implements Event {

    /** How an execution counts. */
    public enum Role {
        QUERY,
        /** A commit or a rollback, which takes time but is not counted as a statement. */
        END,
        /** More rows of the query before. */
        FETCH
    }

    /**
     * What else is known of an execution.
     *
     * @param batch the number of rows in a batch, or 0
     * @param inTransaction whether a transaction is known to be open afterwards, in a log that would show its end
     */
    public record Outcome(
            long rows,
            long batch,
            boolean slow,
            boolean inTransaction,
            @Nullable Failure failure,
            @Nullable String caller) {
        public Outcome with(@Nullable Failure other) {
            return new Outcome(rows, batch, slow, inTransaction, other, caller);
        }
    }

    /** An error. The state and the code are empty where the log has none. */
    public record Failure(String sqlState, String code, String message) {}

    public @Nullable Failure failure() {
        return outcome.failure();
    }

    public Statement withText(String newSql, @Nullable String newBindings, @Nullable Failure newFailure) {
        return new Statement(origin, time, id, role, pid, newSql, newBindings, micros, outcome.with(newFailure));
    }

    /** This execution together with a later part of it: a further row of its batch, or a further fetch. */
    public Statement through(Statement later) {
        long sum = micros == UNKNOWN ? later.micros : micros + Math.max(0, later.micros);
        Outcome both = failure() == null ? outcome.with(later.failure()) : outcome;
        return new Statement(origin, later.time, id, role, pid, sql, bindings, sum, both);
    }
}
