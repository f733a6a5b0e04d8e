package io.reqlog.cli.internal.incident;

import io.reqlog.cli.internal.correlation.Slowest;
import io.reqlog.cli.internal.event.ConnectionId;
import io.reqlog.cli.internal.event.Event;
import io.reqlog.cli.internal.event.Failure;
import io.reqlog.cli.internal.event.Holder;
import io.reqlog.cli.internal.event.Lock;
import io.reqlog.cli.internal.event.Notice;
import io.reqlog.cli.internal.event.Period;
import io.reqlog.cli.internal.event.Stamp;
import io.reqlog.cli.internal.event.Statement;
import io.reqlog.cli.internal.event.Sum;
import io.reqlog.cli.internal.event.Summary;
import io.reqlog.cli.internal.input.Numbers;
import io.reqlog.internal.text.Cut;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gathers waits and holds from events. Where there are too many, the longest are kept.
 *
 * <p>A summary whose lines were withheld gives the length of a wait, but not its time or its statement. So such a wait
 * for a lock can be missed, if its request went on for long afterwards or its route has several slow statements.
 */
final class Observations {
    /** Anything shorter is kept only if the library has warned of it. */
    static final long NOTABLE = 250 * Stamp.MILLI;

    /** How much later than the moment that it measures a busy machine may stamp a line. */
    private static final long LATE_LINE = 2 * Stamp.SECOND;

    private static final int MAX_KEPT = 60_000;
    private static final long MAX_WEIGHT = 24_000_000;
    private static final int MAX_KNOWN = 10_000;
    private static final int MAX_CLAIMS = 50;
    private static final int MAX_OPEN_CHARS = 4_000_000;

    final Slowest<Interval> intervals =
            new Slowest<>(MAX_KEPT, MAX_WEIGHT, each -> rank(each), Interval::weight, each -> {});
    final Slowest<Lock> locks = new Slowest<>(
            MAX_KNOWN,
            MAX_OPEN_CHARS,
            Observations::rank,
            lock -> lock.content().length(),
            lock -> {});

    /** The pids that the applications' logs show. */
    final Set<Long> pids = new HashSet<>();

    /** The last time in the applications' logs, and in the servers'. */
    long end = Long.MIN_VALUE;

    long serverEnd = Long.MIN_VALUE;

    private final Map<String, Participant> known = new LinkedHashMap<>(64, 0.75f, true);
    private final Map<Key, List<Statement>> transactions = new HashMap<>();
    private long openChars;

    /** Recent summaries, since a request may end just before the line that names it as a holder. */
    private final Summary[] lastSummaries = new Summary[256];

    private int summaries;

    /**
     * The last slow call and the last failed call that each route has logged. The route's withheld calls are assumed to
     * be like them.
     */
    private final Map<List<Object>, Wait> examples = new HashMap<>();

    private record Key(@Nullable String id, long connection) {}

    private static long rank(Interval interval) {
        // A hold ranks higher than a wait of the same length, since one hold explains many waits.
        return interval instanceof Hold ? 10 * interval.length() : interval.length();
    }

    private static long rank(Lock lock) {
        return lock.state() == Lock.State.DEADLOCK ? Stamp.DAY : lock.micros();
    }

    static Optional<Period> suggestedBy(Event event) {
        long length = event.heldMicros();
        Failure failure = event.failure();
        boolean waited = event instanceof Lock
                || (failure != null && Wait.isAboutALock(failure))
                || (event instanceof Notice line && line.kind() != Notice.Kind.FETCH)
                || (event instanceof Summary summary
                        && (summary.had("connect")
                                || summary.had("held-pool")
                                || (summary.had("slow") && summary.fields().containsKey("withheld"))));
        long end = event.time().micros();
        // What is left open can hold others up much later.
        long after = event instanceof Notice line && line.kind() == Notice.Kind.UNFINISHED ? 600 * Stamp.SECOND : 0;
        return waited || length >= LockRoots.SUSPECT
                ? Optional.of(new Period(end - Math.max(length, event.micros()), end + after))
                : Optional.empty();
    }

    void add(Event event) {
        if (!event.time().isKnown()) {
            return;
        }
        if (event.origin().format().isServer()) {
            serverEnd = Math.max(serverEnd, event.time().micros());
            if (event instanceof Lock lock) {
                locks.offer(lock);
            }
            return;
        }
        end = Math.max(end, event.time().micros());
        if (event instanceof Statement statement) {
            add(statement);
        } else if (event instanceof Notice notice) {
            add(notice);
        } else if (event instanceof Summary summary) {
            add(summary);
        }
    }

    private void add(Statement statement) {
        see(statement.connection());
        Statement.Outcome outcome = statement.outcome();
        Failure failure = outcome.failure();
        if (outcome.slow() || statement.micros() >= NOTABLE || (failure != null && !failure.expected())) {
            Wait call = new Wait(
                    participant(statement.id()),
                    statement.connection(),
                    statement.time().micros(),
                    statement.micros(),
                    false);
            call.statement = footprint(statement);
            call.caller = outcome.caller();
            call.fail(failure);
            // Remember the call until the request's summary gives its route.
            call.who.waits.clear();
            call.who.waits.add(call);
            if (outcome.slow() || call.length() >= NOTABLE || call.locked) {
                keep(call, statement);
            }
        }
        Statement.Transaction ended = outcome.ended();
        if (ended != null && (ended.isLong() || ended.micros() >= NOTABLE)) {
            Hold hold = transaction(statement, statement.connection(), ended.micros());
            hold.caller = outcome.caller();
            keep(hold, statement);
        }
        if (outcome.inTransaction()) {
            follow(statement);
        } else if (statement.role() == Statement.Role.END) {
            transactions.remove(new Key(statement.id(), statement.connection().number()));
        }
    }

    private void follow(Statement statement) {
        List<Statement> ran = transactions.computeIfAbsent(
                new Key(statement.id(), statement.connection().number()), key -> new ArrayList<>(4));
        // A repeated statement must not crowd out the statements after it.
        if (ran.size() < MAX_CLAIMS / 2
                || (ran.size() < MAX_CLAIMS && !ran.get(ran.size() - 1).sql().equals(statement.sql()))) {
            ran.add(statement);
            openChars += weight(statement);
        }
        if (openChars > MAX_OPEN_CHARS) {
            openChars = transactions.values().stream()
                    .flatMap(List::stream)
                    .mapToLong(Observations::weight)
                    .sum();
            if (openChars > MAX_OPEN_CHARS / 2) {
                transactions.clear();
                openChars = 0;
            }
        }
    }

    private static long weight(Statement statement) {
        return 400L
                + statement.sql().length()
                + Objects.toString(statement.bindings(), "").length();
    }

    private static Footprint footprint(Statement statement) {
        return Footprint.of(
                statement.sql(), statement.bindings(), statement.origin().format());
    }

    private Hold transaction(Event line, ConnectionId connection, long micros) {
        Hold hold = new Hold(participant(line.id()), connection, line.time().micros(), micros);
        hold.transaction = true;
        hold.claims = transactions.getOrDefault(new Key(line.id(), connection.number()), List.of()).stream()
                .filter(ran -> ran.time().micros() >= hold.start - LATE_LINE)
                .map(ran -> new Hold.Claim(footprint(ran), ran.time().micros()))
                .toList();
        hold.start = hold.claims.stream().mapToLong(Hold.Claim::since).reduce(hold.start, Math::min);
        return hold;
    }

    private void see(ConnectionId connection) {
        if (pids.size() < MAX_KNOWN) {
            pids.add(connection.pid());
        }
    }

    private void add(Notice line) {
        see(line.connection());
        Participant who = participant(line.id());
        who.name(line.fields());
        long time = line.time().micros();
        Interval interval;
        if (line.kind() == Notice.Kind.OPEN || line.kind() == Notice.Kind.UNFINISHED) {
            Hold hold = "transaction".equals(line.fields().get("what"))
                    ? transaction(line, line.connection(), line.loggedMicros())
                    : new Hold(who, line.connection(), time, line.loggedMicros());
            hold.open = true;
            hold.leaked = line.kind() == Notice.Kind.UNFINISHED;
            hold.idle = 2 * Numbers.micros(line.fields().get("idleMs"), Stamp.MILLI) > hold.length();
            interval = hold;
        } else {
            Wait wait = new Wait(who, line.connection(), time, line.loggedMicros(), line.kind() == Notice.Kind.CONNECT);
            wait.open = line.kind() == Notice.Kind.RUNNING;
            wait.running = wait.open ? line : null;
            wait.fail(line.failure());

            wait.held = Numbers.whole(line.fields().get("held"));
            wait.holders = Holder.allOf(line.fields()).stream()
                    .map(holder -> new Hold(participant(holder.id()), line.connection(), time, holder.micros()))
                    .toList();
            interval = wait;
        }
        String sql = line.sql();
        interval.statement = sql == null
                ? null
                : Footprint.of(sql, line.bindings(), line.origin().format());
        interval.caller = line.fields().get("caller");
        keep(interval, line);
    }

    private void add(Summary summary) {
        boolean withheld = summary.fields().containsKey("withheld");
        Participant who = withheld || summary.had("held-pool") ? participant(summary.id()) : known.get(summary.id());
        if (who == null) {
            lastSummaries[summaries] = summary;
            summaries = (summaries + 1) % lastSummaries.length;
            return;
        }
        who.end(summary);
        if (examples.size() >= MAX_KNOWN / 10) {
            examples.clear();
        }
        who.waits.forEach(call -> examples.put(List.of(String.valueOf(who.route), call.failed), call));
        who.waits.clear();
        if (who.heldPool) {
            Hold hold = new Hold(who, ConnectionId.ofServer(0), who.ended, who.heldMicros);
            hold.summarised = true;
            keep(hold, summary);
        }
        if (withheld) {
            addWithheld(who, summary);
        }
    }

    /**
     * Adds the waits of a request whose lines were withheld. A summary gives only their lengths, so they are assumed to
     * have come last in the request.
     */
    private void addWithheld(Participant who, Summary summary) {
        Sum sum = summary.sum();
        ConnectionId unknown = ConnectionId.ofServer(0);
        boolean error = summary.had("error");
        if (summary.had("connect")) {
            Wait wait = new Wait(
                    who, unknown, who.ended - Math.max(who.busyMicros, who.heldMicros), sum.connectMicros(), true);
            wait.failed = sum.failures() > 0
                    && !error
                    && (sum.statements() == 0 || summary.fields().containsKey("failed"));

            wait.withheld = true;
            keep(wait, summary);
        }
        Wait example = error || summary.had("slow") ? examples.get(List.of(String.valueOf(who.route), error)) : null;
        if (example != null && (example.locked || summary.had("slow"))) {
            Wait call = new Wait(who, unknown, who.ended, sum.micros(), false);
            call.statement = example.statement == null ? null : example.statement.withoutValue();
            call.failed = error;
            call.locked = example.locked;
            call.deadlocked = example.deadlocked;
            call.withheld = true;
            keep(call, summary);
        }
    }

    private void keep(Interval interval, Event line) {
        interval.file = line.origin().file();
        interval.caller = interval.caller == null ? null : Cut.text(interval.caller, 300);
        intervals.offer(interval);
    }

    Participant participant(@Nullable String id) {
        Participant who = id == null ? new Participant(null) : known.get(id);
        if (who == null) {
            who = new Participant(id);
            for (Summary summary : lastSummaries) {
                if (summary != null && summary.id().equals(id)) {
                    who.end(summary);
                }
            }
            known.put(id, who);
            if (known.size() > MAX_KNOWN) {
                known.remove(known.keySet().iterator().next());
            }
        }
        return who;
    }

    /** Adds the transactions whose ends have not been read. */
    void end() {
        for (List<Statement> ran : transactions.values()) {
            Statement last = ran.get(ran.size() - 1);
            Hold hold = transaction(
                    last,
                    last.connection(),
                    last.time().micros() - ran.get(0).start().micros());
            hold.open = true;
            hold.assumed = true;
            if (last.id() != null && !hold.who.hasEndedSince(hold.start) && end - hold.start >= NOTABLE) {
                keep(hold, last);
            }
        }
        known.values().forEach(who -> who.waits.clear());
    }
}
