package io.reqlog.internal.proxy;

import io.reqlog.internal.context.Frame;
import io.reqlog.internal.log.Execution;
import io.reqlog.internal.log.ThreadMarks;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * One statement that the driver has prepared, and how to prepare its like.
 *
 * @param sql as the application gave it
 * @param sent null where this door stands aside, since one further out tags and reports the statement
 * @param comment what was asked for; the text may have had no place for it
 */
record Prepared(
        Link link,
        PreparedStatement statement,
        String sql,
        Execution.@Nullable Sent sent,
        @Nullable String comment,
        TextCall<PreparedStatement> preparer,
        Namespace namespace) {

    static Prepared first(ProxyConnection connection, String sql, TextCall<PreparedStatement> preparer)
            throws SQLException {
        Link link = connection.link();
        ThreadMarks marks = ThreadMarks.current();
        if (sql == null || sql.equals(marks.handedDown())) {
            return new Prepared(link, preparer.call(sql), sql, null, null, preparer, connection.namespace());
        }
        Frame frame = link.engine.currentFrame();
        String comment = link.comment(frame);
        Execution.Sent sent = link.tag(sql, comment);
        // Reading the clock is a large part of what a statement costs, and only a failure's line would show this time.
        boolean timed = link.engine.log.isOn();
        long start = timed ? System.nanoTime() : 0;
        try {
            PreparedStatement statement = prepare(marks, sent == null ? sql : sent.sql(), preparer);
            return new Prepared(link, statement, sql, sent, comment, preparer, connection.namespace());
        } catch (Throwable e) {
            if (sent != null && !marks.isReporting()) {
                Run.reportFailedPrepare(link, frame, sent, timed ? System.nanoTime() - start : 0, e);
            }
            throw e;
        }
    }

    /** The same statement with another comment or none. The driver's statement is new only if the text is. */
    Prepared again(Execution.@Nullable Sent next, @Nullable String nextComment) throws SQLException {
        String text = next == null ? sql : next.sql();
        PreparedStatement fresh = text.equals(text()) ? statement : prepare(ThreadMarks.current(), text, preparer);
        return new Prepared(link, fresh, sql, next, nextComment, preparer, namespace);
    }

    /** What the driver has. */
    String text() {
        return sent == null ? sql : sent.sql();
    }

    boolean isTagged() {
        return sent != null && sent.sql().length() != sql.length();
    }

    private static PreparedStatement prepare(ThreadMarks marks, String text, TextCall<PreparedStatement> preparer)
            throws SQLException {
        String outer = marks.handedDown();
        marks.handDown(text);
        try {
            return preparer.call(text);
        } finally {
            marks.handDown(outer);
        }
    }
}
