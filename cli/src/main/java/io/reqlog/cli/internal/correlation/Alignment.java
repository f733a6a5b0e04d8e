package io.reqlog.cli.internal.correlation;

import io.reqlog.cli.internal.event.Stamp;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lines up one server's log with one application's log, and finds the application's statements that can be a given
 * server entry.
 *
 * <p>The two logs come from different clocks, so equal timestamps prove nothing. First, {@link ClockVotes} finds the
 * range of offsets between the clocks that the logs allow. Clocks drift, so this is done for each stretch of the
 * server's log. Then, for an entry without an id, this class takes the application's spans on the same connection that
 * fit under any offset in that range. It adds each to the entry's {@link Answer}, which decides whether a request can
 * be named.
 *
 * <p>Matching is by pid. So the class first checks that the two logs agree on pids. Behind a pooler they do not, and
 * nothing is inferred.
 */
final class Alignment {
    /** Clocks drift, so each stretch of at least so many entries, and so much time, gets its own offset. */
    private static final int STRETCH = 256;

    private static final long STRETCH_MICROS = 60 * Stamp.SECOND;

    /**
     * If more than one statement in this many seems to have run on another connection than the server says, a pooler is
     * assumed.
     */
    private static final int ONE_IN = 5;

    private final LogSpans application;
    private final boolean anyZone;
    private final boolean ordered;

    /** The allowed offsets of each stretch, keyed by the stretch's start. Empty if the logs rule out no offset. */
    private final NavigableMap<Long, Optional<ClockOffset>> offsets = new TreeMap<>();

    private final boolean otherPids;

    /** The most by which the clocks can differ, time zones aside. {@code Long.MAX_VALUE} if too few entries show it. */
    private long apart;

    /**
     * Measures the offsets between the two logs.
     *
     * @param server the server's spans that can vote on the offset, in the order of their ends
     * @param anyZone whether the zone or the date of either log is a guess
     * @param ordered whether the order of the lines is certain in both logs
     */
    Alignment(List<Span> server, LogSpans application, boolean anyZone, boolean ordered) {
        this.ordered = ordered;
        this.application = application;
        this.anyZone = anyZone;
        int from = 0;
        for (int to = STRETCH; to + STRETCH <= server.size(); to++) {
            if (to - from >= STRETCH && server.get(to).end() - server.get(from).end() >= STRETCH_MICROS) {
                measure(server.subList(from, to));
                from = to;
            }
        }
        measure(server.subList(from, server.size()));
        this.otherPids = fitsOtherPids(server);
    }

    private void measure(List<Span> stretch) {
        ClockVotes votes = new ClockVotes(stretch, application, anyZone);
        Optional<ClockOffset> allowed = votes.allowed();
        offsets.put(offsets.isEmpty() ? Long.MIN_VALUE : stretch.get(0).end(), allowed);
        long most =
                allowed.map(offset -> offset.union(offset.ofZones()).width()).orElse(Long.MAX_VALUE);
        apart = Math.max(apart, votes.areMany() ? most : Long.MAX_VALUE);
    }

    boolean isFirmWithin(long micros) {
        return apart <= micros;
    }

    /** The offsets that are allowed at a span's time. Null if not even the time zones are known. */
    private @Nullable ClockOffset offsetAt(Span server) {
        return offsets.floorEntry(server.end()).getValue().orElse(anyZone ? null : ClockOffset.ANY);
    }

    /** Whether the application's pids are not the server's, as behind a pooler, whose numbers match only by chance. */
    private boolean fitsOtherPids(List<Span> server) {
        int same = 0;
        int other = 0;
        for (Span span : server) {
            List<Span> fitting = span.id() == null
                    ? simultaneous(span)
                    : LogSpans.near(application.ofSameRequest.with(span), span, anyZone);
            if (fitting.stream().anyMatch(own -> own.pid() == span.pid())) {
                same++;
            } else if (fitting.stream().anyMatch(own -> own.canBe(span))) {
                other++;
            }
        }
        return ONE_IN * other > same + other;
    }

    /**
     * The application's statements, on any connection, that began and ended together with a long statement of the
     * server's.
     */
    private List<Span> simultaneous(Span server) {
        ClockOffset offset = offsetAt(server);
        if (offset == null || server.kind() != Span.Kind.STATEMENT || server.length() <= 2 * offset.width()) {
            return List.of();
        }
        return LogSpans.fitting(application.ofSameShape.with(server), server, offset).stream()
                .filter(own -> own.pid() == server.pid()
                        || (own.offsetsFor(server).distanceTo(offset) == 0
                                && Math.abs(own.length() - server.length()) <= offset.width() / 2))
                .toList();
    }

    /**
     * The application's spans that can be the server's span. If a pooler or unknown clocks make that unreliable, the
     * answer is told so.
     */
    private List<Span> fitting(List<Span> spans, Span server, Answer answer) {
        ClockOffset offset = offsetAt(server);
        if (otherPids) {
            answer.doubt(Answer.Doubt.POOLER);
            return List.of();
        }
        List<Span> fitting = offset == null ? List.of() : LogSpans.fitting(spans, server, offset);
        if (offset == null ? !spans.isEmpty() : !offset.isNarrow() && !fitting.isEmpty()) {
            answer.doubt(Answer.Doubt.CLOCKS);
        }
        return fitting;
    }

    /**
     * Finds the request that had a connection throughout a span. The span is part of a statement or, if it has no
     * shape, of a transaction.
     */
    void findRequest(Span part, Answer answer) {
        List<Span> spans = part.shape() == 0 ? application.onSameConnection.with(part) : application.like.with(part);
        for (Span own : fitting(spans, part, answer)) {
            ClockOffset offset = Objects.requireNonNull(offsetAt(part));
            // A session can hold a lock between its transactions, when no log shows it busy.
            boolean busy = part.shape() != 0 || part.length() > 0;
            boolean inTime = offset.isNarrow() || own.mayBe(part, ClockOffset.NONE);
            answer.add(own, own.mustMeet(part, offset) || (busy && inTime && mustHaveLineOf(part, offset)));
        }
    }

    /**
     * The log must show that the application had the connection by then, and not another instance. A statement gets its
     * line when it ends, so the log must also show that the connection has finished one since.
     */
    private boolean mustHaveLineOf(Span part, ClockOffset offset) {
        List<Span> spans = application.onSameConnection.with(part);
        return application.coverage.mustHave(part)
                && spans.stream().anyMatch(own -> own.mustStartBeforeEndOf(part, offset))
                && (part.shape() == 0
                        || spans.stream().anyMatch(own -> own.shape() != 0 && own.mustEndAfterStartOf(part, offset)));
    }

    /** Finds the requests of a server's statements of one shape on one connection, given in the order in which they ran. */
    void findRequests(List<Span> alike, Function<Span, Answer> answers) {
        List<Span> spans = application.like.with(alike.get(0));
        List<Fits> burst = new ArrayList<>();
        long end = Long.MIN_VALUE;
        for (Span server : alike) {
            List<Span> fitting = fitting(spans, server, answers.apply(server));
            if (!fitting.isEmpty()) {
                if (fitting.get(0).end() > end) {
                    settle(burst, answers);
                    burst.clear();
                }
                burst.add(new Fits(server, Objects.requireNonNull(offsetAt(server)), fitting));
                end = Math.max(end, fitting.get(fitting.size() - 1).end());
            }
        }
        settle(burst, answers);
    }

    /** A server's statement, and the application's statements that may be the same execution. */
    private record Fits(Span server, ClockOffset offset, List<Span> own) {}

    /**
     * Decides a burst of server statements that compete for the same application lines. If the application's log must
     * contain them all, and has exactly as many, they are paired in order, however rough the times are.
     */
    private void settle(List<Fits> burst, Function<Span, Answer> answers) {
        Set<Span> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        List<Span> own = burst.stream()
                .flatMap(fits -> fits.own.stream())
                .filter(seen::add)
                .sorted(Span.BY_END)
                .flatMap(span -> Stream.generate(() -> span).limit(span.size()))
                .limit(burst.size() + 1L)
                .toList();
        boolean whole = own.size() >= burst.size()
                && burst.stream()
                        .allMatch(fits -> fits.offset.isNarrow() && application.coverage.mustHave(fits.server));
        boolean inOrder = ordered
                && whole
                && own.size() == burst.size()
                && IntStream.range(0, own.size()).allMatch(i -> agree(burst.get(i), own.get(i)));
        for (int i = 0; i < burst.size(); i++) {
            Fits fits = burst.get(i);
            for (Span span : inOrder ? List.of(own.get(i)) : fits.own) {
                answers.apply(fits.server).add(span, whole || span.mustMeet(fits.server, fits.offset));
            }
        }
    }

    private static boolean agree(Fits fits, Span own) {
        String logged = fits.server.id();
        return own.mayBe(fits.server, fits.offset) && (logged == null || logged.equals(own.id()));
    }
}
