package io.reqlog.cli.internal.incident;

import io.reqlog.cli.internal.correlation.Waits;
import io.reqlog.cli.internal.event.ConnectionId;
import io.reqlog.cli.internal.event.Lock;
import io.reqlog.cli.internal.event.Stamp;
import io.reqlog.cli.internal.event.Statement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The waits and holds of all the logs. Several lines about the same one are merged, and a server's times are moved to
 * the applications' clock.
 */
final class Activity {
    /** How late a busy machine may write a line that is due. */
    private static final long LATE = 5 * Stamp.SECOND;

    /**
     * How long something with no end in the log is assumed to last, if no further lines are due to show that it goes
     * on.
     */
    private static final long MAX_SILENCE = 3600 * Stamp.SECOND;

    final List<Wait> waits = new ArrayList<>();
    final List<Hold> holds = new ArrayList<>();
    final Observations seen;

    private final Map<String, Participant> byId = new HashMap<>();

    Activity(Observations seen) {
        this.seen = seen;
        seen.end();
        Map<List<Object>, Interval> latest = new HashMap<>();
        List<Interval> all = new ArrayList<>(seen.intervals.kept());
        all.sort(Comparator.comparingLong(each -> each.end));
        Set<Interval> replaced = new HashSet<>();
        for (Interval interval : all) {
            Interval earlier = latest.put(key(interval), interval);
            if (earlier != null && isSame(earlier, interval)) {
                replaced.add(earlier);
                // An OPEN or a RUNNING line can be written just after the end.
                interval.open &= earlier.open;
                if (interval instanceof Hold hold && earlier instanceof Hold before) {
                    hold.complete(before);
                }
            } else if (earlier != null && earlier.pid() != 0) {
                earlier.open = false;
            }
        }
        all.removeIf(replaced::contains);
        all.forEach(interval -> interval.who.waits.clear());
        all.forEach(this::add);
        addLocks(Waits.merge(seen.locks.kept()));
    }

    private static List<Object> key(Interval interval) {
        Object kind = interval instanceof Hold hold ? hold.transaction : ((Wait) interval).forPool ? "pool" : "call";
        return List.of(String.valueOf(interval.who.id), interval.connection, kind);
    }

    private static boolean isSame(Interval earlier, Interval later) {
        // Several threads can wait for the pool at once, but a line that is in two files has the same times in both.
        return (earlier.connection.number() == 0 && !earlier.open)
                ? earlier.start == later.start && earlier.end == later.end
                : later.coversHalfOf(earlier)
                        || (earlier.open && Math.abs(earlier.start - later.start) < Observations.NOTABLE);
    }

    private void add(Interval interval) {
        Participant who = interval.who;
        if (who.id != null) {
            byId.put(who.id, who);
        }
        if (interval instanceof Hold hold && hold.summarised) {
            holds.add(hold);
        } else if (interval instanceof Hold hold) {
            // An OPEN line after the request's summary is of something that it left behind.
            hold.leaked |= hold.open && who.hasEndedSince(hold.start) && who.ended < hold.end - Stamp.SECOND;
            if (hold.open && !hold.leaked && who.hasEndedSince(hold.start)) {
                hold.open = false;
                hold.end = Math.max(
                        hold.end, who.heldMicros > 0 ? Math.min(who.ended, hold.start + who.heldMicros) : who.ended);
            }
            extend(
                    hold,
                    seen.end,
                    hold.leaked || hold.assumed || !hold.transaction ? MAX_SILENCE : hold.length() + LATE);
            holds.add(hold);
            who.holds.add(hold);
        } else if (interval instanceof Wait wait) {
            wait.open &= !who.hasEndedSince(wait.end - Observations.NOTABLE);
            // RUNNING lines come at doubling intervals, so a longer silence means that the application has stopped.
            extend(wait, seen.end, wait.length() + LATE);
            waits.add(wait);
            who.waits.add(wait);
        }
    }

    private static void extend(Interval interval, long logEnd, long silence) {
        interval.open &= logEnd - interval.end <= silence;
        interval.end = interval.open ? Math.max(interval.end, logEnd) : interval.end;
    }

    List<Statement> unended() {
        List<Statement> calls = new ArrayList<>();
        for (Wait call : waits) {
            if (call.running != null && call.open) {
                calls.add(call.running.asStatementAfter(call.length()));
            }
        }
        return calls;
    }

    Participant participant(@Nullable String id) {
        return id == null ? new Participant(null) : byId.computeIfAbsent(id, seen::participant);
    }

    private void addLocks(List<Lock> locks) {
        Map<Long, List<Wait>> byPid = waits.stream().collect(Collectors.groupingBy(Wait::pid));
        for (Lock lock : locks) {
            Wait logged = new Wait(
                    participant(lock.id()),
                    ConnectionId.ofServer(lock.waiter().pid()),
                    lock.time().micros() - lock.ahead(),
                    Math.max(0, lock.micros()),
                    false);
            List<Wait> ofPid = byPid.computeIfAbsent(logged.pid(), pid -> new ArrayList<>());
            Wait call = (lock.id() == null ? ofPid : logged.who.waits)
                    .stream()
                            .filter(own ->
                                    !own.forPool && (own.pid() == logged.pid() || own.pid() == 0 || lock.id() != null))
                            .filter(own -> own.withheld || isPartOf(logged, own))
                            .filter(own -> lock.id() != null || own.couldBeIn(lock))
                            .findFirst()
                            .orElse(logged);
            if (call.equals(logged)) {
                waits.add(logged);
                ofPid.add(logged);
                logged.who.waits.add(logged);
            }
            boolean ofServer = call.connection.number() == 0 && !call.withheld;
            if (ofServer && logged.end >= call.end) {
                call.end = logged.end;
                call.open = lock.state() == Lock.State.WAITING;
                extend(
                        call,
                        Math.max(seen.end, seen.serverEnd - lock.ahead()),
                        call.who.hasEndedSince(call.start) ? -1 : MAX_SILENCE);
            } else if (ofServer && lock.state() != Lock.State.WAITING) {
                call.open = false;
                call.end = logged.end;
            }
            note(call, lock);
        }
    }

    private static boolean isPartOf(Wait logged, Wait own) {
        long middle = logged.start + logged.length() / 2;
        long slack = own.connection.number() == 0 ? Observations.NOTABLE / 5 : Stamp.SECOND / 2;
        return middle >= own.start - slack && middle <= own.end + slack;
    }

    private static void note(Wait call, Lock lock) {
        Lock known = call.lock;
        boolean deadlock = lock.state() == Lock.State.DEADLOCK;
        // A wait that is still going on has lasted longer than its entry says.
        boolean longer = known == null
                || lock.micros() > known.micros()
                || (call.open && lock.state() == Lock.State.WAITING && call.length() > 2 * known.micros());
        if (!lock.others().isEmpty()
                && (deadlock || (longer && (known == null || known.state() != Lock.State.DEADLOCK)))) {
            call.lock = lock;
            call.lockIsGuessed = lock.id() == null && call.who.id != null;
        }
        call.locked = true;
        call.deadlocked |= deadlock;
        call.failed |= deadlock || lock.state() == Lock.State.CANCELLED;
    }
}
