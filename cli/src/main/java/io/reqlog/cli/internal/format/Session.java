package io.reqlog.cli.internal.format;

import io.reqlog.cli.internal.event.Origin;
import io.reqlog.cli.internal.event.Stamp;
import org.jspecify.annotations.Nullable;

/** What a server's log has shown so far of one connection. */
final class Session {
    /** A log that has statements this quick has no threshold. */
    private static final long QUICK_MICROS = 1000;

    /**
     * A statement as the log gave it, before it is known whose it is.
     *
     * @param nameId the id in the application name of its entry
     * @param started whether it is being executed, rather than parsed or bound
     */
    record Draft(
            Origin origin,
            Stamp time,
            String sql,
            @Nullable String nameId,
            @Nullable String parameters,
            long micros,
            boolean started) {
        Draft endedAt(Stamp end, long total) {
            return new Draft(origin, end, sql, nameId, parameters, total, true);
        }
    }

    /** 0 where the log does not say, so that entries cannot be tied to each other. */
    final long pid;

    /** The id that a logged SET gave to the connection. */
    @Nullable
    String label;

    /** The id of the last statement, until its transaction ends. */
    @Nullable
    String lastId;

    /** The id of a statement that is waiting for a lock. */
    @Nullable
    String waitingId;

    @Nullable
    Draft draft;

    boolean inTransaction;

    /** Whether every statement is logged. If not, the last one in the log may be long past, and another request's. */
    boolean complete;

    Session(long pid) {
        this.pid = pid;
    }

    void sawDuration(long micros) {
        complete |= pid != 0 && micros >= 0 && micros < QUICK_MICROS;
    }
}
