package io.reqlog.internal.proxy;

import io.reqlog.internal.log.Execution;
import java.util.ArrayList;
import java.util.List;
import net.ttddyy.dsproxy.proxy.ParameterSetOperation;

/** The rows added to a prepared statement's batch: the first few for the log, and all only if a listener wants them. */
final class RowBatch {
    final List<Execution.Row> shown = new ArrayList<>();
    final List<List<ParameterSetOperation>> all = new ArrayList<>();
    long size;

    void add(Engine engine, Parameters parameters) {
        if (size++ < engine.maxBatchRows && engine.log.showsBindings()) {
            shown.add(parameters.row(engine.log.snapshots(), engine.maxBindings));
        }
        if (engine.listeners.hearQueries()) {
            all.add(parameters.operations());
        }
    }
}
