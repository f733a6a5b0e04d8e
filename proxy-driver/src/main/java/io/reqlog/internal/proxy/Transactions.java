package io.reqlog.internal.proxy;

import io.reqlog.internal.context.Frame;
import io.reqlog.internal.log.Execution;
import io.reqlog.internal.log.Faults;
import io.reqlog.internal.log.ThreadMarks;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Reports the commits and rollbacks of one connection. */
record Transactions(@Nullable Link link) {
    /** Tells a door beneath that this one reports the call. */
    private static final String MARK = "(end of transaction)";

    /** Runs a commit or a rollback; a partial one is a rollback to a savepoint. */
    void end(boolean commit, boolean partial, DriverCall<?> call) throws SQLException {
        ThreadMarks marks = ThreadMarks.current();
        String outer = marks.handedDown();
        if (link == null || MARK.equals(outer)) {
            call.call();
            return;
        }
        long transaction = partial ? link.session.openTransaction() : link.session.endTransaction();
        Frame frame = link.engine.currentFrame();
        long start = System.nanoTime();
        Throwable failure = null;
        marks.handDown(MARK);
        try {
            if (transaction != 0) {
                link.label(frame, "");
            }
            call.call();
        } catch (Throwable e) {
            failure = e;
            throw e;
        } finally {
            marks.handDown(outer);
            // Pools roll back whenever a connection returns, which is no event unless a statement ran.
            if (transaction != 0 && !marks.isReporting()) {
                report(link, commit, partial, link.call(frame, transaction, System.nanoTime() - start, failure));
            }
        }
    }

    private static void report(Link link, boolean commit, boolean partial, Execution.Call call) {
        try {
            link.engine.log.transactionEnd(commit ? "COMMIT" : "ROLLBACK", call, partial);
        } catch (Throwable e) {
            Faults.reportWithoutMessage("Logging a transaction", e);
        }
    }
}
