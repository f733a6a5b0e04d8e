package io.reqlog.internal.proxy;

import io.reqlog.internal.context.Frame;
import io.reqlog.internal.context.Tally;
import io.reqlog.internal.log.Execution;
import io.reqlog.internal.log.ThreadMarks;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import net.ttddyy.dsproxy.QueryInfo;
import org.jspecify.annotations.Nullable;

/** A statement that tags each text as it is given, and reports each execution. */
class ProxyStatement extends ForwardingStatement implements Statement {
    private final ProxyConnection connection;

    private final Statement first;
    // Volatile for cancel(), which comes from another thread and must find the statement that is running.
    private volatile @Nullable Statement replacement;

    private @Nullable TextBatch batch;
    private @Nullable ProxyResultSet lastResult;
    private @Nullable Tally tally;

    private record Text(String mark, List<Execution.Sent> statements) implements Run.Work {
        @Override
        public List<Execution.Row> rows() {
            return List.of();
        }

        @Override
        public Execution.@Nullable Batch batch() {
            return null;
        }

        @Override
        public List<QueryInfo> queries() {
            return new ArrayList<>(List.of(new QueryInfo(mark)));
        }
    }

    ProxyStatement(ProxyConnection connection, Statement delegate) {
        this.connection = connection;
        this.first = delegate;
    }

    @Override
    final Statement target() {
        Statement latest = replacement;
        return latest == null ? first : latest;
    }

    final void replaceTarget(Statement next) {
        replacement = next;
    }

    @Override
    final ProxyConnection connection() {
        return connection;
    }

    /** The driver's statement that holds the results of the last execution. */
    @Override
    Statement results() {
        return target();
    }

    @Override
    void configured(Method setter, Object... arguments) {
        // Only a prepared statement may have to be made again.
    }

    final void countRowsIn(@Nullable Tally next) {
        tally = next;
        lastResult = null;
    }

    final boolean hasTextBatch() {
        return batch != null;
    }

    @Override
    final ResultSet adopt(ResultSet result) {
        if (lastResult == null || lastResult.delegate != result) {
            lastResult = new ProxyResultSet(connection, this, result, tally);
        }
        return lastResult;
    }

    @Override
    public @Nullable ResultSet getGeneratedKeys() throws SQLException {
        // Keys are no rows that a query read.
        ResultSet keys = results().getGeneratedKeys();
        return keys == null ? null : new ProxyResultSet(connection, this, keys, null);
    }

    @Override
    public @Nullable Connection getConnection() throws SQLException {
        return target().getConnection() == null ? null : connection;
    }

    @Override
    final <T> T runText(Method method, TextCall<T> call, Object... arguments) throws SQLException {
        String sql = (String) arguments[0];
        if (sql == null) {
            return call.call(sql);
        }
        Link link = connection.link();
        ThreadMarks marks = ThreadMarks.current();
        Frame frame = link.engine.currentFrame();
        Execution.Sent sent = sql.equals(marks.handedDown()) ? null : link.tag(sql, link.comment(frame));
        String text = sent == null ? sql : sent.sql();
        arguments[0] = text;
        Run run = new Run(this, link, marks, frame, new Text(text, sent == null ? List.of() : List.of(sent)));
        return wrapped(run.through(method, arguments, () -> call.call(text)));
    }

    @SuppressWarnings("unchecked") // T is then ResultSet itself.
    final <T> T wrapped(T result) {
        return result instanceof Number || !(result instanceof ResultSet rows) ? result : (T) adopt(rows);
    }

    @Override
    public void addBatch(String sql) throws SQLException {
        Link link = connection.link();
        ThreadMarks marks = ThreadMarks.current();
        String outer = marks.handedDown();
        Execution.Sent sent =
                sql == null || sql.equals(outer) ? null : link.tag(sql, link.comment(link.engine.currentFrame()));
        String text = sent == null ? sql : sent.sql();
        marks.handDown(text);
        try {
            target().addBatch(text);
        } finally {
            marks.handDown(outer);
        }
        if (batch == null) {
            batch = new TextBatch();
        }
        batch.add(link.engine, text, sent);
    }

    @Override
    public void clearBatch() throws SQLException {
        target().clearBatch();
        batch = null;
    }

    @Override
    <T> T runBatch(Method method, DriverCall<T> call) throws SQLException {
        Link link = connection.link();
        TextBatch running = Objects.requireNonNullElseGet(batch, TextBatch::new);
        batch = null;
        return new Run(this, link, ThreadMarks.current(), link.engine.currentFrame(), running)
                .through(method, null, call);
    }
}
