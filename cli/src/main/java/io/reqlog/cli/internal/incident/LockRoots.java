package io.reqlog.cli.internal.incident;

import io.reqlog.cli.internal.event.ConnectionId;
import io.reqlog.cli.internal.event.IdSource;
import io.reqlog.cli.internal.event.Lock;
import io.reqlog.cli.internal.event.Stamp;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows a wait for a lock to its root: the holder that was not itself waiting for anyone.
 *
 * <p>In a pile-up, the request that blocks a call is often blocked too, and blaming it would be wrong. So this class
 * finds the holder of the call's lock. If that holder was waiting for most of the same time, it goes on to find the
 * holder of that lock, and so on. A chain that loops or gets too long has an unknown root.
 *
 * <p>Only the correlation settles whose a lock was, from a server's log. Without its answer, the holder is guessed from
 * each statement's {@link Footprint}, and the root is marked as only likely. A long call is taken to have waited for a
 * transaction that had locked the same row. Failing that, it is taken to have waited for one that had locked the same
 * table, if no other fits and the two ended together.
 */
final class LockRoots {
    /**
     * A call must last this long before its times alone make it a suspected wait. PostgreSQL uses the same limit for
     * logging one.
     */
    static final long SUSPECT = Stamp.SECOND;

    private static final long WITHHELD = 60 * Stamp.SECOND;
    private static final int MAX_CHAIN = 200;
    private static final Root UNKNOWN = Root.nameless(Incident.What.UNKNOWN, 0);

    private final Activity activity;
    private final Overlaps<Wait> calls;
    private final Overlaps<Hold> holds;
    private final Map<Wait, Optional<Root>> roots = new HashMap<>();
    private int depth;

    /** What may have held a lock that a call needs, and since when. */
    private record Candidate(Interval holder, long since, boolean sameRow) {}

    LockRoots(Activity activity) {
        this.activity = activity;
        this.calls = new Overlaps<>(activity.waits.stream().filter(wait -> !wait.forPool));
        this.holds = new Overlaps<>(activity.holds.stream());
    }

    /** Empty for a call that seems to have been slow by itself. */
    Optional<Root> of(Wait call) {
        Optional<Root> root = roots.get(call);
        if (root == null) {
            // This is the answer if the chain leads back here.
            roots.put(call, Optional.of(UNKNOWN));
            root = Optional.ofNullable(++depth > MAX_CHAIN ? UNKNOWN : find(call));
            depth--;
            roots.put(call, root);
        }
        return root;
    }

    private @Nullable Root find(Wait call) {
        Lock lock = call.lock;
        if (call.deadlocked) {
            return deadlock(call, lock == null ? null : lock.others().get(0));
        }
        Root root = lock != null ? logged(call, lock) : call.withheld ? ofAlike(call) : null;
        if (root == null || (root.what() == Incident.What.UNKNOWN && root.pid() != 0)) {
            Root guess = inferred(call);
            root = root == null || (guess != null && guess.pid() == root.pid()) ? guess : root;
        }
        return root == null && (call.locked || waitedInCompany(call)) ? UNKNOWN : root;
    }

    /**
     * The root of a withheld call. It has no values to go by, so it gets the root of a logged call with the same SQL
     * that waited at the same time.
     */
    private @Nullable Root ofAlike(Wait call) {
        return calls.with(call.start - WITHHELD, call.end).stream()
                .filter(other -> !other.withheld
                        && !other.deadlocked
                        && other.statement != null
                        && call.statement != null
                        && other.statement.sql().equals(call.statement.sql()))
                .flatMap(other -> of(other)
                        .filter(root -> (call.failed && root.holder() != null)
                                ? root.holder().coversHalfOf(call)
                                : endsWith(call, other))
                        .stream())
                .findFirst()
                .orElse(null);
    }

    private Root deadlock(Wait call, Lock.@Nullable Party other) {
        if (other == null || other.id() == null) {
            return Root.nameless(Incident.What.DEADLOCK, other == null ? 0 : other.pid());
        }
        return new Root(Incident.What.DEADLOCK, holdOf(other, call), other.pid(), false, false, null);
    }

    /**
     * The root according to the server's entry. Null if the entry names only the waiter in front in a queue, and that
     * leads nowhere.
     */
    private @Nullable Root logged(Wait call, Lock lock) {
        List<Root> found = new ArrayList<>();
        for (Lock.Party party : lock.others()) {
            Wait ahead = calls.with(call.start, call.end).stream()
                    .filter(own -> own.locked && !own.equals(call) && isOf(party, own))
                    .filter(own -> own.deadlocked || own.coversHalfOf(call) || lock.isQueue())
                    .findFirst()
                    .orElse(null);
            if (ahead != null) {
                of(ahead).ifPresent(found::add);
            } else if (!lock.isQueue()) {
                found.add(party.id() == null ? unnamed(call, party) : Root.of(holdOf(party, call), false));
            }
        }
        // Of several holders, the server does not say which let go last.
        return found.stream()
                .max(Comparator.comparingLong(root -> root.holder() == null
                        ? call.length() / 2
                        : root.holder().overlap(call.start, call.end)))
                .map(root -> found.stream().distinct().count() > 1 ? root.asLikely() : root)
                .orElse(null);
    }

    private static boolean isOf(Lock.Party party, Interval own) {
        Lock logged = own instanceof Wait call ? call.lock : null;
        return own.pid() == party.pid() || (logged != null && logged.waiter().pid() == party.pid());
    }

    /** What a request that the server has named was holding. Its own log may be missing. */
    private Interval holdOf(Lock.Party party, Wait call) {
        Participant who = activity.participant(party.id());
        return Stream.<Interval>concat(
                        who.holds.stream(), who.waits.stream().filter(own -> !own.forPool && !own.equals(call)))
                .filter(own -> own.overlap(call.start - SUSPECT, call.end) > 0
                        && (own.pid() == party.pid() || own instanceof Hold))
                .max(Comparator.<Interval, Boolean>comparing(own -> own.pid() == party.pid())
                        .thenComparing(own -> own instanceof Hold hold && hold.transaction)
                        .thenComparingLong(Interval::length))
                .orElseGet(() -> {
                    Hold hold = new Hold(who, ConnectionId.ofServer(party.pid()), call.end, call.length());
                    hold.transaction = true;
                    hold.assumed = true;
                    return hold;
                });
    }

    /**
     * A holder whose request the correlation could not prove, as in the first seconds of an incident. If one transaction
     * alone seems to have had its connection during the wait, that is the likely cause.
     */
    private Root unnamed(Wait call, Lock.Party party) {
        List<Hold> fitting = holds.with(call.start, Math.min(call.end, call.start + SUSPECT)).stream()
                .filter(hold -> hold.transaction && hold.pid() == party.pid())
                .toList();
        if (fitting.size() == 1 && fitting.get(0).coversHalfOf(call)) {
            return Root.of(fitting.get(0), true);
        }
        boolean outside = activity.seen.end != Long.MIN_VALUE
                && !activity.seen.pids.contains(party.pid())
                && party.idSource() != IdSource.DISPUTED;
        return Root.nameless(outside ? Incident.What.OUTSIDE : Incident.What.UNKNOWN, party.pid());
    }

    private @Nullable Root inferred(Wait call) {
        Footprint wanted = call.statement;
        if (wanted == null || (call.withheld && call.failed)) {
            return null;
        }
        List<Candidate> candidates = candidates(call, wanted).stream()
                // A call that has got its lock did not wait for one that is still held.
                .filter(each -> call.failed
                        || call.open
                        || (!each.holder.open && each.holder.end <= call.end + slack(each.holder))
                        || isLeak(each.holder))
                .toList();
        List<Candidate> ofRow = candidates.stream().filter(Candidate::sameRow).toList();
        ToLongFunction<Candidate> share = each -> call.overlap(each.since, each.holder.end);
        Candidate chosen = null;
        if (2 * ofRow.stream().mapToLong(share).sum() > call.length()) {
            chosen = Collections.max(ofRow, Comparator.comparingLong(share));
        } else {
            List<Candidate> fitting = candidates.stream()
                    .filter(each -> each.since <= call.start + Observations.NOTABLE
                            && 2 * share.applyAsLong(each) > call.length())
                    .filter(each -> isLeak(each.holder) || call.failed || endsWith(call, each.holder))
                    .filter(each -> !cameLater(each, call, wanted))
                    .toList();
            List<Root> behind = fitting.stream()
                    .map(each -> behind(each.holder, call))
                    .distinct()
                    .toList();
            // Several candidates are fine if they all lead to the same root, as when some were themselves waiting for
            // another.
            return behind.stream()
                                    .map(root -> root.holder() == null ? root : root.holder().who)
                                    .distinct()
                                    .count()
                            == 1
                    ? behind.get(0)
                    : null;
        }
        return behind(chosen.holder, call);
    }

    private static boolean isLeak(Interval holder) {
        return holder instanceof Hold hold && hold.leaked && hold.open;
    }

    private List<Candidate> candidates(Wait call, Footprint wanted) {
        List<Candidate> found = new ArrayList<>();
        List<Wait> others = calls.with(call.start, call.end);
        Predicate<Interval> isOther =
                own -> !own.sharesConnectionWith(call) && !(call.withheld && own.who.equals(call.who));
        for (Hold hold : holds.with(call.start, call.end)) {
            // Add the slow statements too, since their lines do not say that the transaction goes on.
            Stream<Hold.Claim> slow = hold.who.waits.stream()
                    .filter(own -> own.sharesConnectionWith(hold)
                            && !own.open
                            && !own.failed
                            && own.end > hold.start
                            && own.end <= hold.end)
                    .flatMap(own ->
                            Stream.ofNullable(own.statement).map(statement -> new Hold.Claim(statement, own.end)));
            Stream<Hold.Claim> last = Stream.ofNullable(
                            hold.claims.isEmpty() && hold.who.waits.isEmpty() ? hold.statement : null)
                    .map(statement -> new Hold.Claim(statement, hold.start));
            if (hold.transaction && isOther.test(hold)) {
                Stream.of(hold.claims.stream(), slow, last)
                        .flatMap(claims -> claims)
                        .filter(claim -> claim.statement().mayConflictWith(wanted))
                        .map(claim -> new Candidate(
                                hold, claim.since(), claim.statement().writesSameRowAs(wanted)))
                        .max(Comparator.comparing(Candidate::sameRow).thenComparingLong(each -> -each.since))
                        .ifPresent(found::add);
            }
        }
        for (Wait other : others) {
            Footprint running = other.statement;
            if (running != null
                    && isOther.test(other)
                    && other.start < call.start
                    && running.isSweeping()
                    && running.mayConflictWith(wanted)
                    && (!wanted.isSweeping()
                            || (running.mode() == Footprint.Mode.EXCLUSIVE
                                    && !running.sql().equals(wanted.sql())))) {
                Interval holder = other.who.holds.stream()
                        .filter(hold ->
                                hold.transaction && hold.sharesConnectionWith(other) && hold.coversHalfOf(other))
                        .<Interval>map(hold -> hold)
                        .findFirst()
                        .orElse(other);
                found.add(new Candidate(holder, other.start, false));
            }
        }
        return found;
    }

    /**
     * Whether another call was already waiting for the same thing before the candidate had any lock. The candidate is
     * then not the cause.
     */
    private boolean cameLater(Candidate candidate, Wait call, Footprint wanted) {
        return calls.with(call.start, call.end).stream()
                .anyMatch(other -> other.statement != null
                        && other.statement.isKeyed()
                        && other.statement.mayConflictWith(wanted)
                        && !other.withheld
                        && !other.sharesConnectionWith(candidate.holder)
                        && other.start < candidate.since - Observations.NOTABLE
                        && endsWith(other, call));
    }

    /** The root behind a holder: the root of its own wait if it was waiting too, and otherwise the holder itself. */
    private Root behind(Interval holder, Wait call) {
        return (holder instanceof Wait own ? Stream.of(own) : holder.who.waits.stream())
                .filter(own ->
                        !own.forPool && !own.equals(call) && own.sharesConnectionWith(holder) && own.coversHalfOf(call))
                .flatMap(own -> of(own).stream())
                .findFirst()
                .orElseGet(() -> Root.of(holder, true))
                .asLikely();
    }

    /**
     * How far apart two ends may be and still count as together. A queue takes a while to drain once its lock is free.
     */
    private static long slack(Interval interval) {
        return Math.min(2 * Stamp.SECOND, Observations.NOTABLE + interval.length() / 10);
    }

    private static boolean endsWith(Interval one, Interval other) {
        return one.open == other.open && Math.abs(one.end - other.end) <= slack(one);
    }

    /**
     * Whether this lookup by key hung together with another on the same table. They were then waiting for a lock, even
     * if no log shows whose.
     */
    private boolean waitedInCompany(Wait call) {
        Footprint own = call.statement;
        return own != null
                && own.isKeyed()
                && calls.with(call.start, call.end).stream()
                        .anyMatch(other -> !other.equals(call)
                                && other.length() >= SUSPECT
                                && other.statement != null
                                && other.statement.isKeyed()
                                && !Collections.disjoint(own.tables(), other.statement.tables())
                                && ((own.mode() == Footprint.Mode.READ && other.statement.mode() == own.mode())
                                        ? wereLetGoTogether(call, other)
                                        : endsWith(call, other)));
    }

    /** Two slow reads are often just a busy query that has turned slow. A lock's end gathers calls that began apart. */
    private static boolean wereLetGoTogether(Wait one, Wait other) {
        return one.length() >= SUSPECT
                && endsWith(one, other)
                && 10 * Math.abs(one.end - other.end) < Math.abs(one.start - other.start);
    }
}
