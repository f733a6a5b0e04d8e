package io.reqlog.cli.internal.correlation;

import io.reqlog.cli.internal.event.Assumptions;
import io.reqlog.cli.internal.event.Event;
import io.reqlog.cli.internal.event.IdSource;
import io.reqlog.cli.internal.event.Lock;
import io.reqlog.cli.internal.event.Origin;
import io.reqlog.cli.internal.event.Period;
import io.reqlog.cli.internal.event.Stamp;
import io.reqlog.cli.internal.event.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Passes events on, and infers the missing request ids of a server's statements and of the parties to its locks.
 *
 * <p>An event without an id is held back until all the logs are read. Meanwhile {@link Evidence} records when each log
 * shows each connection busy. At the end, an {@link Alignment} of each server's log with each application's log finds
 * the possible offsets between their clocks, and the requests that fit under those. An {@link Answer} then decides
 * whether one can be named.
 */
public final class Correlation implements Consumer<Event> {
    private static final int MAX_LOCKS = 5000;

    /**
     * Events further than this outside {@code --since} and {@code --until} are not kept, since they would crowd out
     * those inside.
     */
    private static final long NEAR_PERIOD = 600 * Stamp.SECOND;

    /**
     * A quicker statement that no application logged gets no note, since drivers and pools send such statements
     * themselves.
     */
    private static final long NOTABLE = 100 * Stamp.MILLI;

    private final Consumer<Event> sink;
    private final Assumptions assumptions;
    private final Period period;
    private final Period near;
    private final Set<String> asked;
    private final Evidence evidence;
    private final Slowest<Lock> locks;
    private final Map<LogSpans, List<Alignment>> alignments = new HashMap<>();
    private final Map<Origin, Answer> statements = new HashMap<>();
    private final Map<Note, Integer> notes = new LinkedHashMap<>();
    private boolean dropped;

    private record Note(String file, Answer.Doubt doubt) {}

    /** The notes are about the period, and about the asked requests or, if there are none, about all. */
    public Correlation(Consumer<Event> sink, Assumptions assumptions, Period period, Set<String> asked) {
        this.sink = sink;
        this.assumptions = assumptions;
        this.period = period;
        this.near = period.widenedBy(NEAR_PERIOD);
        this.asked = asked;
        Consumer<Event> unnamed = sink.andThen(event -> dropped = true);
        this.evidence = new Evidence(unnamed);
        this.locks = new Slowest<>(
                MAX_LOCKS,
                Evidence.MAX_CHARS,
                Correlation::rank,
                lock -> lock.content().length(),
                unnamed::accept);
    }

    private static long rank(Lock lock) {
        return Span.rank(lock.micros(), lock.state() == Lock.State.DEADLOCK);
    }

    @Override
    public void accept(Event event) {
        boolean counts = event.time().isKnown() && (near.contains(event.time()) || assumptions.isGuess(event.time()));
        if (counts && evidence.add(event)) {
            return;
        }
        if (!(counts && event instanceof Lock lock && locks.offer(lock))) {
            sink.accept(event);
        }
    }

    /** Passes on what was held back. */
    public void end() {
        List<Evidence.Seen> held = evidence.end();
        IdentityHashMap<Span, Answer> answers = new IdentityHashMap<>();
        Function<Span, Answer> answerOf = span -> answers.computeIfAbsent(span, key -> new Answer());
        for (LogSpans server : held.stream().map(Evidence.Seen::log).distinct().toList()) {
            server.all.stream()
                    .filter(span -> span.shape() != 0)
                    .collect(Collectors.groupingBy(span -> List.of(span.pid(), span.shape())))
                    .forEach((key, alike) ->
                            beside(server).forEach(alignment -> alignment.findRequests(alike, answerOf)));
        }
        for (Evidence.Seen seen : held) {
            Statement statement = Objects.requireNonNull(seen.held());
            Answer answer = answerOf.apply(seen.span());
            statements.put(statement.origin(), answer);
            String id = answer.request();
            sink.accept(id == null ? statement : statement.inferredFor(id));
            boolean notable =
                    answer.doubt() != Answer.Doubt.NO_LINE || seen.span().rank() >= NOTABLE;
            note(
                    statement,
                    answer,
                    asked.isEmpty() ? notable : answer.mayBeAnyOf(asked) || answer.doubt() == Answer.Doubt.POOLER);
        }
        endLocks();
    }

    private void endLocks() {
        List<Lock> named = locks.kept().stream()
                .map(lock -> lock.withParties(party -> party.id() == null ? named(lock, party) : party))
                .toList();
        Function<Lock, Span> waitOf = lock -> partOf(lock, lock.waiter());
        for (Lock lock : WaitTimes.placed(Waits.shareRequests(named), waitOf, evidence.logs(false))) {
            boolean wanted = asked.isEmpty() || lock.isOfAny(asked);
            lock.parties()
                    .filter(party -> party.id() == null)
                    .forEach(party -> note(lock, answer(lock, party), wanted));
            sink.accept(lock);
        }
    }

    /** Finds a party's request. The server's own log is asked first, since that needs no second clock. */
    private Lock.Party named(Lock lock, Lock.Party party) {
        Span part = partOf(lock, party);
        Coverage own = evidence.logOf(lock, "").coverage;
        Answer logged = new Answer();
        for (LogSpans log : evidence.logs(true)) {
            if (log.coverage.equals(own)
                    || (log.origin.format() == lock.origin().format() && log.coverage.isApartFrom(own))) {
                LogSpans.fitting(log.onSameConnection.with(part), part, ClockOffset.NONE).stream()
                        .filter(span -> span.id() != null)
                        .forEach(span -> logged.add(span, span.mustMeet(part, ClockOffset.NONE)));
            }
        }
        return logged.request() == null
                ? answer(lock, party).name(party)
                : party.withId(logged.request(), IdSource.LOGGED);
    }

    private Answer answer(Lock lock, Lock.Party party) {
        // One entry can give both a statement and its wait.
        Answer answer = party.pid() == lock.waiter().pid() ? statements.get(lock.origin()) : null;
        if (answer == null) {
            answer = new Answer();
            for (Alignment alignment : beside(evidence.logOf(lock, ""))) {
                alignment.findRequest(partOf(lock, party), answer);
            }
        }
        return answer;
    }

    /** The span throughout which, according to the server, one request had a party's connection. */
    private Span partOf(Lock lock, Lock.Party party) {
        boolean throughout = party.pid() == lock.waiter().pid() || lock.hadOneHolder();
        long shape = evidence.shapes.of(party.sql(), lock.origin().format());
        return Span.part(party.pid(), lock.time(), throughout ? lock.micros() : 0, shape, party.id());
    }

    private List<Alignment> beside(LogSpans server) {
        return alignments.computeIfAbsent(server, key -> {
            List<Span> voters = voters(server);
            boolean guessed = assumptions.isGuess(server.coverage.first);
            return evidence.logs(false).stream()
                    .map(own -> new Alignment(
                            voters,
                            own,
                            guessed || assumptions.isGuess(own.coverage.first),
                            server.coverage.inOrder && own.coverage.inOrder))
                    .toList();
        });
    }

    /** The server's spans that an application's log may show too, and that can therefore vote on the clock offset. */
    private List<Span> voters(LogSpans server) {
        List<Span> voters = new ArrayList<>(
                server.all.stream().filter(span -> span.shape() != 0).toList());
        boolean timed = voters.stream().anyMatch(span -> span.kind() == Span.Kind.STATEMENT);
        Set<String> released = new HashSet<>();
        for (Lock wait : Waits.merge(locks.kept().stream()
                .filter(lock -> evidence.logOf(lock, "").equals(server))
                .toList())) {
            // Where a server logs no durations, a wait stands for its statement.
            if (wait.state() == Lock.State.ACQUIRED && !timed) {
                voters.add(partOf(wait, wait.waiter()));
            }
            if (wait.state() == Lock.State.ACQUIRED
                    && wait.hadOneHolder()
                    && wait.others().size() == 1
                    && released.add(wait.what())) {
                voters.add(new Span(
                        Span.Kind.RELEASE, wait.others().get(0).pid(), wait.time(), wait.micros(), 0, null, 0));
            }
        }
        voters.sort(Span.BY_END);
        return voters;
    }

    private void note(Event event, Answer answer, boolean wanted) {
        Answer.Doubt doubt = answer.doubt();
        if (wanted && doubt != null && period.contains(event.time())) {
            notes.merge(new Note(event.origin().file(), doubt), 1, Integer::sum);
        }
    }

    /**
     * Whether enough entries show that the clocks differ by at most this much, so that reading more would not change
     * the result.
     */
    public boolean isFirmWithin(long micros) {
        List<LogSpans> servers = evidence.logs(true);
        return IntStream.range(0, evidence.logs(false).size())
                .allMatch(i -> servers.stream()
                        .anyMatch(server -> beside(server).get(i).isFirmWithin(micros)));
    }

    /** The applications' files that have shown a connection. */
    public Set<String> applicationFiles() {
        return evidence.logs(false).stream().map(log -> log.origin.file()).collect(Collectors.toSet());
    }

    /** Why requests are missing. Without an application's log there is nothing to infer from, and nothing to say. */
    public List<String> notes() {
        List<String> texts = new ArrayList<>();
        notes.forEach((note, count) -> texts.add(note.file + ": no request was inferred in " + count
                + (count == 1 ? " case: " : " cases: ") + note.doubt.text));
        if (dropped) {
            texts.add(
                    "ids were inferred only for the slowest of the server's statements; --since and --until narrow the logs");
        }
        return evidence.logs(false).isEmpty() ? List.of() : texts;
    }
}
