package io.reqlog.internal.log;

import org.jspecify.annotations.Nullable;

/** What reqlog is in the middle of on one thread, so that it knows its own calls when they come back to it. */
public final class ThreadMarks {
    private static final int REPORTING = 0;
    private static final int HANDED_DOWN = 1;

    // Only JDK types stay on the thread, or it would hold the class loader of an undeployed application.
    private static final ThreadLocal<@Nullable Object @Nullable []> CELLS = new ThreadLocal<>();

    private final @Nullable Object[] cells;

    private ThreadMarks(@Nullable Object[] cells) {
        this.cells = cells;
    }

    public static ThreadMarks current() {
        Object[] cells = CELLS.get();
        if (cells == null) {
            cells = new Object[2];
            CELLS.set(cells);
        }
        return new ThreadMarks(cells);
    }

    /** Whether an appender or listener is running. Its own SQL makes no event, or it would feed itself. */
    public boolean isReporting() {
        return cells[REPORTING] != null;
    }

    /** Returns what to pass to {@link #stopReporting}. */
    public boolean startReporting() {
        boolean was = isReporting();
        cells[REPORTING] = true;
        return was;
    }

    public void stopReporting(boolean was) {
        cells[REPORTING] = was ? true : null;
    }

    /** The text that a door further out is passing to the driver right now, and will itself report. */
    public @Nullable String handedDown() {
        return (String) cells[HANDED_DOWN];
    }

    public void handDown(@Nullable String sql) {
        cells[HANDED_DOWN] = sql;
    }
}
