package io.reqlog.cli.internal.incident;

import io.reqlog.cli.internal.event.ConnectionId;
import io.reqlog.cli.internal.event.Failure;
import io.reqlog.cli.internal.event.Lock;
import io.reqlog.cli.internal.event.Notice;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A wait for the pool, or a long call to the database, which may have been a wait for a lock. */
final class Wait extends Interval {
    final boolean forPool;
    boolean failed;

    /** Whether a server or an error says that the call waited for a lock. */
    boolean locked;

    boolean deadlocked;

    /** Whether only its request's summary tells of it. */
    boolean withheld;

    /** The last RUNNING line of a call. */
    @Nullable
    Notice running;

    /** The longest of a call's waits that a server has logged with their holders. */
    @Nullable
    Lock lock;

    /** Whether that lock is tied to this request's call only by its pid and time, which proves nothing. */
    boolean lockIsGuessed;

    /** Of a wait for the pool: how many connections were out, and who had held theirs longest. */
    long held;

    List<Hold> holders = List.of();

    Wait(Participant who, ConnectionId connection, long end, long micros, boolean forPool) {
        super(who, connection, end, micros);
        this.forPool = forPool;
    }

    void fail(@Nullable Failure failure) {
        if (failure != null) {
            failed = true;
            deadlocked = isDeadlock(failure);
            locked = isAboutALock(failure);
        }
    }

    /** Whether this call's own line agrees with a server's entry about a wait. */
    boolean couldBeIn(Lock entry) {
        String sql = entry.waiter().sql();
        if (statement == null || sql == null) {
            return true;
        }
        Footprint waiting = Footprint.of(sql, null, entry.origin().format());
        return statement.mode() == waiting.mode()
                && statement.tables().equals(waiting.tables())
                && (entry.state() != Lock.State.DEADLOCK || failed || open);
    }

    private static boolean isDeadlock(Failure failure) {
        return failure.sqlState().equals("40P01")
                || (failure.sqlState().equals("40001")
                        && failure.code().matches("1213|1205|40001")
                        && !failure.message().contains("Lock wait timeout"));
    }

    static boolean isAboutALock(Failure failure) {
        return isDeadlock(failure)
                || failure.sqlState().equals("55P03")
                || failure.message().contains("Lock wait timeout")
                || failure.code().equals("50200");
    }

    @Override
    long weight() {
        return 400
                + 250L * holders.size()
                + (statement == null ? 0 : statement.weight())
                + (running == null ? 0 : 2L * running.content().length());
    }
}
