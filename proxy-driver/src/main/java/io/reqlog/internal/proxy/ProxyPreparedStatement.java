package io.reqlog.internal.proxy;

import io.reqlog.internal.context.Frame;
import io.reqlog.internal.log.Execution;
import io.reqlog.internal.log.Faults;
import io.reqlog.internal.log.ThreadMarks;
import io.reqlog.internal.sql.Dialect;
import java.lang.reflect.Method;
import java.sql.ParameterMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A prepared statement that always runs under the current request's comment: when that has changed, the driver's
 * statement is replaced by a new one with the same settings and parameters. Where the application could notice, the old
 * one stays, since the data matters more than the id.
 */
@SuppressWarnings("deprecation") // JDBC's deprecated methods are forwarded too.
class ProxyPreparedStatement extends ForwardingPreparedStatement implements PreparedStatement {
    private final Link link;
    final Parameters parameters = new Parameters();
    private Prepared prepared;

    /** The statement that was replaced since the last execution, whose results may still be in use. */
    private @Nullable Prepared replaced;

    private @Nullable StatementSettings settings;
    private @Nullable RowBatch batch;

    /** What the application reads, while the driver is told not to cache a tagged text. */
    private @Nullable Boolean poolable;

    private boolean executed;
    private boolean closed;

    /** Set once the application has had the driver's own statement, on which it can set what we do not see. */
    private boolean exposed;

    ProxyPreparedStatement(ProxyConnection connection, Prepared prepared) {
        super(connection, prepared.statement());
        this.link = prepared.link();
        this.prepared = prepared;
        this.poolable = connection.oneOffTexts().opened(link, prepared) ? true : null;
    }

    @Override
    final Statement results() {
        return replaced == null ? target() : replaced.statement();
    }

    @Override
    final void configured(Method setter, Object... arguments) {
        if (settings == null) {
            settings = new StatementSettings();
        }
        settings.add(setter, arguments);
    }

    @Override
    final void aboutToBind(@Nullable Object value) {
        // A stream can be bound only once, so the statement that gets it has to be the right one already.
        if (!Binding.isSettled(value)) {
            retagEarly();
        }
    }

    @Override
    final void boundAt(Method setter, int index, @Nullable Object value) {
        if (Binding.isSettled(value)) {
            parameters.set(index, setter, value);
        } else {
            bound(setter, index, value);
        }
    }

    @Override
    void bound(Method setter, @Nullable Object... arguments) {
        Engine engine = link.engine;
        boolean shown = batch == null || batch.size < engine.maxBatchRows;
        parameters.set(new Binding(setter, arguments, shown ? engine.log.snapshots() : null));
    }

    @Override
    public @Nullable ResultSetMetaData getMetaData() throws SQLException {
        // A driver may send the text to the server for this.
        retagEarly();
        return super.getMetaData();
    }

    @Override
    public ParameterMetaData getParameterMetaData() throws SQLException {
        retagEarly();
        return super.getParameterMetaData();
    }

    @Override
    public void clearParameters() throws SQLException {
        super.clearParameters();
        parameters.clear();
    }

    @Override
    public void addBatch() throws SQLException {
        retagEarly();
        super.addBatch();
        if (batch == null) {
            batch = new RowBatch();
        }
        batch.add(link.engine, parameters);
    }

    @Override
    public void clearBatch() throws SQLException {
        super.clearBatch();
        endBatch();
    }

    @Override
    final <T> T runPrepared(Method method, DriverCall<T> call) throws SQLException {
        return wrapped(run(null).through(method, null, call));
    }

    @Override
    final <T> T runBatch(Method method, DriverCall<T> call) throws SQLException {
        if (batch == null) {
            // Nothing was added, or only texts, which some drivers allow.
            return super.runBatch(method, call);
        }
        try {
            return run(batch).through(method, null, call);
        } finally {
            endBatch();
        }
    }

    private void endBatch() {
        batch = null;
        // Its parameters are the batch's last row, and go with it.
        if (link.session.dialect == Dialect.SQLITE) {
            parameters.clear();
        }
    }

    private Run run(@Nullable RowBatch added) {
        ThreadMarks marks = ThreadMarks.current();
        Frame frame = link.engine.currentFrame();
        boolean aside = prepared.sql() == null || prepared.sql().equals(marks.handedDown());
        retag(aside, aside ? null : link.comment(frame));
        if (replaced != null) {
            discard(replaced);
            replaced = null;
        }
        executed = true;
        Execution.Sent sent = aside ? null : prepared.sent();
        return new Run(
                this,
                link,
                marks,
                frame,
                new PreparedWork(
                        prepared.text(), sent == null ? List.of() : List.of(sent), link.engine, parameters, added));
    }

    private void retagEarly() {
        if (batch == null && prepared.sent() != null) {
            retag(false, link.comment(link.engine.currentFrame()));
        }
    }

    private void retag(boolean aside, @Nullable String comment) {
        if (aside == (prepared.sent() == null) && Objects.equals(comment, prepared.comment())) {
            return;
        }
        Prepared next = null;
        try {
            Execution.Sent sent = aside ? null : link.tag(prepared.sql(), comment);
            if ((sent == null ? prepared.sql() : sent.sql()).equals(prepared.text())) {
                prepared = prepared.again(sent, comment);
            } else if (canReplace()) {
                next = prepared.again(sent, comment);
                boolean madeUnpoolable = connection().oneOffTexts().opened(link, next);
                carryOver(next.statement());
                replace(next, madeUnpoolable);
            } else if (prepared.sent() == null) {
                prepared = prepared.again(link.tag(prepared.sql(), null), null);
            }
        } catch (SQLException | ReflectiveOperationException | RuntimeException e) {
            // The old statement still works, or fails with the error that the application would have had.
            Faults.reportWithoutMessage("Preparing a statement again for a new request", e);
            if (next != null) {
                discard(next);
            }
        }
    }

    private boolean canReplace() throws SQLException {
        return batch == null
                && !hasTextBatch()
                && !exposed
                && !closed
                && !target().isClosed()
                && !(executed && settings != null && settings.closesOnCompletion())
                && (link.session.dialect == Dialect.POSTGRESQL
                        || prepared.namespace().isSameAs(connection().namespace()))
                && parameters.all().stream().allMatch(Binding::canRepeat);
    }

    private void carryOver(Statement fresh) throws ReflectiveOperationException {
        if (settings != null) {
            settings.applyTo(fresh);
        }
        for (Binding binding : parameters.all()) {
            binding.repeat(fresh);
        }
    }

    private void replace(Prepared next, boolean madeUnpoolable) {
        if (executed && replaced == null) {
            replaced = prepared;
        } else {
            discard(prepared);
        }
        prepared = next;
        if (poolable == null && madeUnpoolable) {
            poolable = true;
        }
        replaceTarget(next.statement());
    }

    private void discard(Prepared old) {
        try {
            connection().oneOffTexts().close(link, old);
        } catch (SQLException | RuntimeException e) {
            Faults.reportWithoutMessage("Closing a replaced statement", e);
        }
    }

    @Override
    public void setPoolable(boolean wanted) throws SQLException {
        if (poolable == null || !prepared.isTagged()) {
            target().setPoolable(wanted);
        } else {
            target().setPoolable(false);
        }
        poolable = poolable == null ? null : wanted;
    }

    @Override
    public boolean isPoolable() throws SQLException {
        boolean theirs = super.isPoolable();
        return poolable != null ? poolable : theirs;
    }

    @Override
    public <T> T unwrap(Class<T> type) throws SQLException {
        if (type == null || type.isInstance(this)) {
            return super.unwrap(type);
        }
        retagEarly();
        T theirs = super.unwrap(type);
        exposed = true;
        return theirs;
    }

    @Override
    public void close() throws SQLException {
        if (replaced != null) {
            discard(replaced);
            replaced = null;
        }
        if (closed) {
            super.close();
            return;
        }
        closed = true;
        connection().oneOffTexts().close(link, prepared);
    }
}
