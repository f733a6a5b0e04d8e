package io.reqlog.internal.log;

import io.reqlog.internal.context.Frame;
import io.reqlog.internal.sql.SqlText;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One call to the database that has ended, with no more of its values than the log will show.
 *
 * @param statements the text; of a batch of texts, the first few
 * @param rows the bindings; of a batch, those of the first few rows
 * @param batch null for a single execution
 */
public record Execution(
        Call call,
        List<Sent> statements,
        List<Row> rows,
        @Nullable Batch batch,
        long rowsChanged) {
    /**
     * What statements, commits and rollbacks have in common.
     *
     * @param serverId the server's id for the connection, or 0
     * @param transaction the transaction's number on that connection, or 0
     */
    public record Call(
            @Nullable Frame frame,
            String dataSource,
            long connection,
            long serverId,
            long transaction,
            long nanos,
            @Nullable Throwable failure) {}

    /** A text as the application gave it, and as the driver got it. */
    public record Sent(SqlText text, String sql) {}

    /** A batch's true size, and whether a text that is not shown has something secret. */
    public record Batch(long size, boolean hasUnshownSecrets) {}

    /**
     * The first few bindings of one execution.
     *
     * @param values as {@link Snapshots} keeps them, by index from 1; the named ones follow
     * @param names of the last values
     * @param size how many bindings there were
     */
    public record Row(List<Object> values, List<String> names, int size) {
        int indexed() {
            return values.size() - names.size();
        }
    }

    SqlText text() {
        return statements.get(0).text();
    }
}
