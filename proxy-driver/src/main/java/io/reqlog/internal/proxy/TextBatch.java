package io.reqlog.internal.proxy;

import io.reqlog.internal.log.Execution;
import io.reqlog.internal.log.Faults;
import io.reqlog.internal.log.StatementLog;
import io.reqlog.internal.sql.SqlText;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import net.ttddyy.dsproxy.QueryInfo;
import org.jspecify.annotations.Nullable;

/** The texts added to a statement's batch: the first few for the log, and all only if a listener wants them. */
final class TextBatch implements Run.Work {
    static final String MARK = "(batch of texts)";

    private final List<Execution.Sent> shown = new ArrayList<>();
    private final List<String> all = new ArrayList<>();
    private long size;
    private boolean hasUnshownSecrets;

    /** {@code sent} is null where this door stands aside. */
    void add(Engine engine, String text, Execution.@Nullable Sent sent) {
        size++;
        if (engine.listeners.hearQueries()) {
            all.add(text);
        }
        if (sent != null && shown.size() < engine.maxBatchRows) {
            shown.add(sent);
        } else if (sent != null && !hasUnshownSecrets) {
            hasUnshownSecrets = mayHaveSecrets(engine.log, sent.text());
        }
    }

    private static boolean mayHaveSecrets(StatementLog log, SqlText text) {
        try {
            return !log.isOn() || log.hasSecrets(text);
        } catch (RuntimeException e) {
            Faults.reportWithoutMessage("Reading an SQL text", e);
            return true;
        }
    }

    @Override
    public String mark() {
        return MARK;
    }

    @Override
    public List<Execution.Sent> statements() {
        return shown;
    }

    @Override
    public List<Execution.Row> rows() {
        return List.of();
    }

    @Override
    public Execution.Batch batch() {
        return new Execution.Batch(size, hasUnshownSecrets);
    }

    @Override
    public List<QueryInfo> queries() {
        return all.stream().map(QueryInfo::new).collect(Collectors.toList());
    }
}
