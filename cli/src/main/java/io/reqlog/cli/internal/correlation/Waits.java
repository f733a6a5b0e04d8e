package io.reqlog.cli.internal.correlation;

import io.reqlog.cli.internal.event.Lock;
import io.reqlog.cli.internal.event.Origin;
import io.reqlog.cli.internal.event.Stamp;
import java.util.ArrayList;
import java.util.List;

/** Ties together the several entries that a server logs about one wait. */
public final class Waits {
    private Waits() {}

    /** One event for each wait. */
    public static List<Lock> merge(List<Lock> entries) {
        List<Lock> locks = new ArrayList<>();
        for (Lock entry : Origin.inFileOrder(entries)) {
            int same = locks.size() - 1;
            while (same >= 0 && !isSame(locks.get(same), entry) && !isOver(locks.get(same), entry)) {
                same--;
            }
            if (same < 0 || !isSame(locks.get(same), entry)) {
                locks.add(entry);
            } else {
                locks.set(same, combine(locks.get(same), entry));
            }
        }
        return locks;
    }

    /**
     * Copies known ids between entries about the same wait. This goes by the order of a server's entries, and needs no
     * clock. A wait that has not ended still has the same waiter and, if it waits for a transaction, the same holder.
     */
    static List<Lock> shareRequests(List<Lock> entries) {
        List<Lock> locks = new ArrayList<>(Origin.inFileOrder(entries));
        List<Integer> open = new ArrayList<>();
        for (int i = 0; i < locks.size(); i++) {
            Lock entry = locks.get(i);
            open.removeIf(index ->
                    !locks.get(index).origin().file().equals(entry.origin().file()));
            for (int index : open) {
                Lock wait = locks.get(index);
                if (entry.state() == Lock.State.DEADLOCK || isSame(wait, entry)) {
                    Lock known = locks.get(i);
                    locks.set(i, known.withParties(party -> lasts(wait, party) ? named(party, wait) : party));
                    locks.set(index, wait.withParties(party -> lasts(wait, party) ? named(party, known) : party));
                }
            }
            open.removeIf(
                    index -> locks.get(index).waiter().pid() == entry.waiter().pid());
            if (entry.state() == Lock.State.WAITING) {
                open.add(i);
            }
        }
        return locks;
    }

    private static boolean lasts(Lock wait, Lock.Party party) {
        return wait.hadOneHolder() || wait.waiter().pid() == party.pid();
    }

    /** Whether an earlier entry shows that the connection's waits before it are over. */
    private static boolean isOver(Lock earlier, Lock entry) {
        return earlier.waiter().pid() == entry.waiter().pid()
                && earlier.origin().file().equals(entry.origin().file());
    }

    private static boolean isSame(Lock known, Lock entry) {
        if (known.waiter().pid() != entry.waiter().pid()
                || !known.what().equals(entry.what())
                || (known.state() == Lock.State.DEADLOCK) != (entry.state() == Lock.State.DEADLOCK)) {
            return false;
        }
        boolean sameLog = known.origin().format() == entry.origin().format();
        if (sameLog && known.state() != Lock.State.WAITING) {
            return false;
        }
        return !known.time().isKnown()
                || Math.abs(known.start().micros() - entry.start().micros()) <= tolerance(known, entry);
    }

    private static Lock combine(Lock known, Lock entry) {
        Lock later = entry.micros() > known.micros() || entry.state() != Lock.State.WAITING ? entry : known;
        List<Lock.Party> others = known.others().isEmpty() ? entry.others() : known.others();
        Lock both = new Lock(
                known.origin(),
                later.time(),
                later.state(),
                known.waiter(),
                others,
                known.what(),
                later.micros(),
                known.ahead());
        return both.withParties(party -> lasts(known, party) ? named(party, entry) : party);
    }

    /** A server seldom says twice that one wait goes on. So a second such entry is a new wait, unless its time fits. */
    private static long tolerance(Lock known, Lock entry) {
        boolean again = entry.state() == Lock.State.WAITING
                && known.origin().format() == entry.origin().format();
        return !again && (known.time().coarse() || entry.time().coarse()) ? Stamp.SECOND : 100 * Stamp.MILLI;
    }

    private static Lock.Party named(Lock.Party party, Lock source) {
        return source.parties()
                .filter(known -> party.id() == null && known.pid() == party.pid() && known.id() != null)
                .findFirst()
                .map(known -> party.withId(known.id(), known.idSource()))
                .orElse(party);
    }
}
