package io.reqlog.internal.proxy;

import io.reqlog.internal.context.Frame;
import io.reqlog.internal.context.Tally;
import io.reqlog.internal.log.Execution;
import io.reqlog.internal.log.Faults;
import io.reqlog.internal.log.StatementLog;
import io.reqlog.internal.log.ThreadMarks;
import io.reqlog.internal.sql.Dialect;
import io.reqlog.internal.sql.Effect;
import java.lang.reflect.Method;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import net.ttddyy.dsproxy.ExecutionInfo;
import net.ttddyy.dsproxy.QueryInfo;
import org.jspecify.annotations.Nullable;

/** One execution on its way through a door: label, tell the listeners, call the driver, report. */
final class Run {
    private final ProxyStatement statement;
    private final Link link;
    private final ThreadMarks marks;
    private final @Nullable Frame frame;
    private final Work work;

    /** What is being run. */
    interface Work {
        /** What tells a door beneath that it is the same execution. */
        String mark();

        /** The texts to show; none where this door stands aside. */
        List<Execution.Sent> statements();

        List<Execution.Row> rows();

        Execution.@Nullable Batch batch();

        /** All of it in datasource-proxy's model. */
        List<QueryInfo> queries();
    }

    Run(ProxyStatement statement, Link link, ThreadMarks marks, @Nullable Frame frame, Work work) {
        this.statement = statement;
        this.link = link;
        this.marks = marks;
        this.frame = frame;
        this.work = work;
    }

    <T> T through(Method method, Object @Nullable [] arguments, DriverCall<T> call) throws SQLException {
        if (!link.engine.listeners.hearQueries() || marks.isReporting()) {
            return timed(call);
        }
        Execution.Batch batch = work.batch();
        int size = batch == null ? 0 : (int) Math.min(batch.size(), Integer.MAX_VALUE);
        ExecutionInfo info = new ExecutionInfo(
                statement.connection().info(link), statement.target(), batch != null, size, method, arguments);
        List<QueryInfo> queries = work.queries();
        link.engine.listeners.before(info, queries);
        try {
            T result = timed(() -> {
                long start = System.nanoTime();
                try {
                    return call.call();
                } finally {
                    info.setElapsedTime(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start));
                }
            });
            info.setResult(result);
            info.setSuccess(true);
            return result;
        } catch (Throwable e) {
            info.setThrowable(e);
            throw e;
        } finally {
            link.engine.listeners.after(info, queries);
        }
    }

    private <T> T timed(DriverCall<T> call) throws SQLException {
        List<Execution.Sent> statements = work.statements();
        String outer = marks.handedDown();
        T result = null;
        Throwable failure = null;
        long start = 0;
        marks.handDown(work.mark());
        try {
            if (!statements.isEmpty()) {
                link.label(frame, statements.get(0).text().shape());
            }
            start = System.nanoTime();
            result = call.call();
            return result;
        } catch (Throwable e) {
            failure = e;
            throw e;
        } finally {
            long nanos = start == 0 ? 0 : System.nanoTime() - start;
            marks.handDown(outer);
            statement.countRowsIn(statements.isEmpty() ? null : report(statements, result, nanos, failure));
        }
    }

    private @Nullable Tally report(
            List<Execution.Sent> statements, @Nullable Object result, long nanos, @Nullable Throwable failure) {
        try {
            Effect effect = failure == null ? statements.get(0).text().effect() : Effect.NONE;
            if (effect == Effect.SWITCH_SCHEMA) {
                statement.connection().schemaSwitchedBySql();
            }
            if (marks.isReporting()) {
                return null;
            }
            StatementLog log = link.engine.log;
            Execution.Call call = link.call(frame, transaction(effect), nanos, failure);
            List<Execution.Row> rows = log.showsBindings() ? work.rows() : List.of();
            return log.statement(new Execution(call, statements, rows, work.batch(), rowsChanged(result)));
        } catch (Throwable e) {
            Faults.reportWithoutMessage("Logging a statement", e);
            return null;
        }
    }

    /** Some drivers find a syntax error when they prepare, and the statement is then never executed. */
    static void reportFailedPrepare(Link link, @Nullable Frame frame, Execution.Sent sent, long nanos, Throwable e) {
        try {
            Execution.Call call = link.call(frame, link.session.openTransaction(), nanos, e);
            link.engine.log.statement(new Execution(call, List.of(sent), List.of(), null, -1));
        } catch (Throwable fault) {
            Faults.reportWithoutMessage("Logging a statement", fault);
        }
    }

    private long transaction(Effect effect) {
        if (!link.seesTransactions) {
            return 0;
        }
        try {
            // Asked each time: SQL can switch it, and so can a pool or a transaction manager beneath us.
            return link.session.statementRan(statement.connection().delegate.getAutoCommit(), effect);
        } catch (SQLException connectionLost) {
            return link.session.endTransaction();
        }
    }

    /** Returns -1 where the driver does not say. */
    private long rowsChanged(@Nullable Object result) {
        if (result instanceof Number count) {
            return count.longValue();
        } else if (result instanceof int[] counts) {
            return sum(counts.length, i -> counts[i]);
        } else if (result instanceof long[] counts) {
            return sum(counts.length, i -> counts[i]);
        } else if (result instanceof Boolean hasRows && !hasRows && link.session.dialect != Dialect.OTHER) {
            // JDBC allows one look at the count. The known drivers allow more; any other's is the application's.
            try {
                return statement.target().getUpdateCount();
            } catch (SQLException e) {
                return -1;
            }
        }
        return -1;
    }

    private static long sum(int length, java.util.function.IntToLongFunction counts) {
        long sum = 0;
        for (int i = 0; i < length; i++) {
            long count = counts.applyAsLong(i);
            if (count < 0) {
                return -1;
            }
            sum += count;
        }
        return sum;
    }
}
