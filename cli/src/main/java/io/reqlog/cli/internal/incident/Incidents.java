package io.reqlog.cli.internal.incident;

import io.reqlog.cli.internal.event.Event;
import io.reqlog.cli.internal.event.Period;
import io.reqlog.cli.internal.event.Stamp;
import io.reqlog.cli.internal.event.Statement;
import io.reqlog.cli.internal.redaction.Redaction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes all events, and then finds the incidents in them. */
public final class Incidents implements Consumer<Event> {
    /** Waits with a longer pause between them are separate incidents, unless one hold caused both. */
    private static final long PAUSE = 2 * Stamp.SECOND;

    /** An incident that cost less time than this is not reported, unless it is a deadlock or a request failed. */
    private static final long LEAST_LOST = Stamp.SECOND;

    private final Observations seen = new Observations();
    private final Redaction redaction;
    private @Nullable Activity activity;

    public Incidents(Redaction redaction) {
        this.redaction = redaction;
    }

    @Override
    public void accept(Event event) {
        seen.add(event);
    }

    private Activity activity() {
        activity = activity == null ? new Activity(seen) : activity;
        return activity;
    }

    /** When an event's request may have been in an incident, if the event suggests one. */
    public static Optional<Period> suggestedBy(Event event) {
        return Observations.suggestedBy(event);
    }

    /** Whether there were too many waits to keep, so that the shortest are not counted. */
    public boolean dropped() {
        return seen.intervals.floor() >= 0 || seen.locks.floor() >= 0;
    }

    /** The calls that were still in the driver when the logs ended, each as if it had ended then. */
    public List<Statement> unended() {
        return activity().unended();
    }

    /**
     * Call it once all events have come. The incident that cost others most time is first.
     *
     * @param routeName gives one name to the paths that differ only in an id
     */
    public List<Incident> find(UnaryOperator<String> routeName) {
        LockRoots locks = new LockRoots(activity());
        Map<Wait, Root> roots = new LinkedHashMap<>();
        List<Wait> waits = activity().waits.stream()
                .sorted(Comparator.comparingLong(wait -> wait.start))
                .toList();
        waits.stream()
                .filter(wait -> !wait.forPool)
                .forEach(call ->
                        locks.of(call).ifPresent(root -> roots.put(call, call.lockIsGuessed ? root.asLikely() : root)));
        Set<Participant> holders = roots.values().stream()
                .flatMap(root -> Stream.ofNullable(root.holder()))
                .map(holder -> holder.who)
                .collect(Collectors.toSet());
        roots.putAll(new PoolRoots(locks, holders, routeName).of(waits, activity().holds));
        Function<Wait, Root> rootOf = wait -> Objects.requireNonNull(roots.get(wait));
        return waits.stream()
                .filter(roots::containsKey)
                .collect(Collectors.groupingBy(wait -> rootOf.apply(wait).key(routeName)))
                .values()
                .stream()
                .flatMap(alike ->
                        stretches(
                                alike,
                                (one, other) -> rootOf.apply(one).goesOnAs(rootOf.apply(other), other.start - one.end))
                                .stream())
                .filter(stretch -> stretch.stream()
                        .anyMatch(wait -> wait.forPool || wait.locked || wait.length() >= LockRoots.SUSPECT))
                .map(stretch -> incident(stretch, stretch.stream().map(rootOf).toList(), routeName))
                .filter(Incidents::matters)
                .sorted(Comparator.<Incident>comparingLong(incident -> -incident.lostMicros())
                        .thenComparingLong(Incident::start))
                .toList();
    }

    private static boolean matters(Incident incident) {
        boolean notable = incident.starved() > 0 || incident.lostMicros() >= Observations.NOTABLE;
        return incident.lostMicros() >= LEAST_LOST
                || incident.cause().what() == Incident.What.DEADLOCK
                || (incident.failed() > 0 && notable);
    }

    /**
     * Splits waits into stretches at each long pause, unless {@code tied} holds for the waits on either side. The waits
     * are sorted by start.
     */
    static List<List<Wait>> stretches(List<Wait> waits, BiPredicate<Wait, Wait> tied) {
        List<List<Wait>> stretches = new ArrayList<>();
        Wait last = null;
        for (Wait wait : waits) {
            if (last == null || (wait.start > last.end + PAUSE && !tied.test(last, wait))) {
                stretches.add(new ArrayList<>());
            }
            stretches.get(stretches.size() - 1).add(wait);
            last = last == null || wait.end > last.end ? wait : last;
        }
        return stretches;
    }

    private Incident incident(List<Wait> waits, List<Root> roots, UnaryOperator<String> routeName) {
        Function<Participant, @Nullable String> routeOf = who -> who.route == null ? null : routeName.apply(who.route);
        List<Incident.Victim> victims = waits.stream()
                .collect(Collectors.groupingBy(wait -> wait.who, LinkedHashMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(own -> victim(own.getKey().id, routeOf.apply(own.getKey()), own.getValue()))
                .sorted(Comparator.comparingLong(victim -> -victim.lostMicros()))
                .toList();
        Root root =
                Collections.max(roots, Comparator.comparingLong(Root::length).thenComparing(each -> !each.likely()));
        Interval holder = root.holder();
        Set<String> requests = Stream.concat(
                        roots.stream().flatMap(each -> Stream.ofNullable(each.holder())),
                        waits.stream().flatMap(wait -> wait.holders.stream()))
                .flatMap(held -> Stream.ofNullable(held.who.id))
                .collect(Collectors.toSet());
        Interval shown = root.shown();
        Footprint statement = root.statement();
        Incident.Cause cause = new Incident.Cause(
                root.what(),
                holder == null ? null : holder.who.id,
                holder == null ? null : routeOf.apply(holder.who),
                root.pid(),
                // A CONNECT line is certain about who held the pool, but whom those holders waited for may be inferred.
                root.likely() || (holder != null && isInferred(waits, roots, holder)),
                root.idle(),
                shown != null && shown.caller != null ? shown.caller : holder == null ? null : holder.caller,
                statement == null
                        ? null
                        : redaction.shape(statement.sql(), statement.format().syntax()),
                root.held(),
                requests);
        long end = waits.stream().mapToLong(wait -> wait.end).max().orElseThrow();
        return new Incident(waits.get(0).start, end, isOngoing(waits, holder), cause, victims);
    }

    private static boolean isInferred(List<Wait> waits, List<Root> roots, Interval holder) {
        List<Root> ofLocks = IntStream.range(0, waits.size())
                .filter(i -> !waits.get(i).forPool)
                .mapToObj(roots::get)
                .filter(root -> root.holder() != null && root.holder().who.equals(holder.who))
                .toList();
        return !ofLocks.isEmpty() && ofLocks.stream().allMatch(Root::likely);
    }

    /**
     * Whether the incident was still going on when the logs ended. A wait for the pool has no line until it ends, so
     * this goes by the last waits that did end.
     */
    private boolean isOngoing(List<Wait> waits, @Nullable Interval holder) {
        if (waits.stream().anyMatch(wait -> wait.open) || (holder instanceof Hold hold && hold.open && !hold.leaked)) {
            return true;
        }
        Wait last = Collections.max(waits, Comparator.comparingLong(wait -> wait.end));
        Participant who = holder == null ? last.who : holder.who;
        boolean goesOn = who.id != null && !who.hasEndedSince(holder == null ? last.start : holder.start);
        return last.forPool
                && seen.end - last.end <= Math.max(last.length(), PAUSE)
                && (goesOn || (last.failed && (holder == null || holder.open)));
    }

    private static Incident.Victim victim(@Nullable String id, @Nullable String route, List<Wait> waits) {
        return new Incident.Victim(
                id,
                route,
                waits.get(0).start,
                waits.stream().mapToLong(wait -> wait.end).max().orElseThrow(),
                waits.stream().mapToLong(Wait::length).sum(),
                waits.stream().anyMatch(wait -> !wait.forPool),
                waits.stream().anyMatch(wait -> wait.forPool),
                waits.stream().anyMatch(wait -> wait.failed));
    }
}
