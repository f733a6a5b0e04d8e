package io.reqlog.cli.internal.correlation;

import io.reqlog.cli.internal.event.Event;
import io.reqlog.cli.internal.event.Message;
import io.reqlog.cli.internal.event.Stamp;
import io.reqlog.cli.internal.event.Statement;
import io.reqlog.cli.internal.event.Summary;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Works out what a log file is certain to contain: the time that it covers and, for an application, which statements it
 * logs. If a statement must have been logged, no unlogged request can have run it.
 */
final class Coverage {
    private static final int MAX_REQUESTS = 10_000;

    Stamp first;
    Stamp last;

    /** Spans with a rank up to this were dropped to save memory. */
    long floor = -1;

    /** Whether each line is known to stand where it was written, unlike in some exports of a search. */
    boolean inOrder = true;

    /** The requests whose summary has not come. */
    private final Map<String, Lines> open = new HashMap<>();

    private long summarised;
    private long unlogged;
    private boolean hasHealthyRequest;
    private long shortestSlow = Long.MAX_VALUE;

    /** What a request has logged. With {@code reqlog.log=problems} it logs nothing unless it has a problem. */
    private static final class Lines {
        long statements;
        boolean problem;

        boolean areOfHealthyRequest() {
            return statements > 0 && !problem;
        }
    }

    Coverage(Stamp time) {
        first = time;
        last = time;
    }

    void see(Event event) {
        inOrder &= event.origin().isInOrder();
        if (event.time().micros() > last.micros()) {
            last = event.time();
        } else if (event.time().micros() < first.micros()) {
            first = event.time();
        }
        if (event instanceof Summary summary) {
            Lines lines = Objects.requireNonNullElseGet(open.remove(summary.id()), Lines::new);
            summarised += summary.sum().statements();
            unlogged += Math.max(0, summary.sum().statements() - lines.statements);
            hasHealthyRequest |=
                    lines.areOfHealthyRequest() && !summary.fields().containsKey("failed");
        } else if (!event.origin().format().isServer() && !(event instanceof Message)) {
            if (open.size() == MAX_REQUESTS) {
                end();
            }
            add(event, open.computeIfAbsent(String.valueOf(event.id()), id -> new Lines()));
        }
    }

    private void add(Event event, Lines lines) {
        if (event instanceof Statement statement) {
            Statement.Outcome outcome = statement.outcome();
            lines.statements += statement.role() == Statement.Role.QUERY ? 1 : 0;
            lines.problem |= outcome.slow()
                    || outcome.failure() != null
                    || (outcome.ended() != null && outcome.ended().isLong());
            shortestSlow = outcome.slow() ? Math.min(shortestSlow, statement.micros()) : shortestSlow;
        } else {
            lines.problem = true;
        }
    }

    /** Gives up waiting for summaries. */
    void end() {
        hasHealthyRequest |= open.values().stream().anyMatch(Lines::areOfHealthyRequest);
        open.clear();
    }

    /** Whether the file must have a line for what a server logged. Every failure has one, and every slow statement. */
    boolean mustHave(Span server) {
        // A file that starts within a request lacks a few lines.
        boolean hasAll = hasHealthyRequest && 100 * unlogged <= summarised;
        // This proves nothing for a PART: a slow statement gets its line when it ends, and we do not know that it has.
        boolean slow = server.kind() != Span.Kind.PART && server.rank() >= shortestSlow - 2 * Stamp.MILLI;
        return server.rank() > floor && (hasAll || slow);
    }

    /** Whether one file ends before the other starts, as after a rotation. */
    boolean isApartFrom(Coverage other) {
        return last.micros() <= other.first.micros() || other.last.micros() <= first.micros();
    }
}
