package io.reqlog.internal.proxy;

import io.reqlog.internal.log.Execution;
import java.util.ArrayList;
import java.util.List;
import net.ttddyy.dsproxy.QueryInfo;
import org.jspecify.annotations.Nullable;

/** One execution of a prepared statement: with its current parameters, or with the rows that were added. */
record PreparedWork(
        String mark,
        List<Execution.Sent> statements,
        Engine engine,
        Parameters parameters,
        @Nullable RowBatch added) implements Run.Work {
    @Override
    public List<Execution.Row> rows() {
        return added != null ? added.shown : List.of(parameters.row(engine.log.snapshots(), engine.maxBindings));
    }

    @Override
    public Execution.@Nullable Batch batch() {
        return added == null ? null : new Execution.Batch(added.size, false);
    }

    @Override
    public List<QueryInfo> queries() {
        QueryInfo query = new QueryInfo(mark);
        query.getParametersList().addAll(added != null ? added.all : List.of(parameters.operations()));
        return new ArrayList<>(List.of(query));
    }
}
