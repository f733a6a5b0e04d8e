package io.reqlog.cli.internal.correlation;

import io.reqlog.cli.internal.event.Event;
import io.reqlog.cli.internal.event.Stamp;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of time for which a log shows a connection busy, by that log's clock.
 *
 * @param micros its length, or {@link Event#UNKNOWN}
 * @param shape a hash of its statement's shape; 0 for a transaction, or where the statement is not known
 * @param size how many statements a server may log for it; 0 for any number, as while rows are read
 */
record Span(
        Kind kind,
        long pid,
        Stamp time,
        long micros,
        long shape,
        @Nullable String id,
        long size) {
    static final Comparator<Span> BY_END = Comparator.comparingLong(Span::end);

    /** How late a log may stamp a line. */
    private static final long JITTER = 10 * Stamp.MILLI;

    /**
     * How much longer a statement may take in the application than at the server: network, commit, scheduling, building
     * an exception.
     */
    private static final long OVERHEAD = 100 * Stamp.MILLI;

    enum Kind {
        STATEMENT,
        FAILURE,
        /** Some or all of a statement or a transaction. */
        PART,
        /** The last part of a transaction, whose end gave another its lock. */
        RELEASE
    }

    static Span part(long pid, Stamp time, long micros, long shape, @Nullable String id) {
        return new Span(Kind.PART, pid, time, micros, shape, id, 0);
    }

    long end() {
        return time.micros();
    }

    long length() {
        return Math.max(0, micros);
    }

    long start() {
        return end() - length();
    }

    /** The priority for being kept when there are too many spans: failures first, and then the longest. */
    static long rank(long micros, boolean failed) {
        return failed ? Long.MAX_VALUE : Math.max(0, micros);
    }

    long rank() {
        return rank(micros, kind == Kind.FAILURE);
    }

    /** Whether, by outcome and length, this span can be the one that a server logged. */
    boolean canBe(Span server) {
        if (server.kind == Kind.FAILURE) {
            return kind == Kind.FAILURE;
        }
        boolean whole = server.kind == Kind.STATEMENT && server.micros != Event.UNKNOWN && size == 1;
        // The server's time may be a little longer, since MySQL goes on counting after it has answered.
        return length() >= server.length() - server.length() / 10 - 2 * Stamp.MILLI
                && (!whole || micros <= server.micros + server.micros / 4 + OVERHEAD);
    }

    /** The offsets under which a server's span lies within this one. */
    ClockOffset offsetsFor(Span server) {
        long ends = server.end() - end();
        boolean endTogether = server.kind == Kind.FAILURE || server.kind == Kind.RELEASE;
        long starts = endTogether ? ends + OVERHEAD : server.start() - start();
        return new ClockOffset(
                Math.min(ends, starts) - JITTER - time.resolution(),
                Math.max(ends, starts) + JITTER + server.time.resolution());
    }

    /**
     * Whether this can be the server's span under some of the offsets. There is slack for a line that a busy machine
     * wrote late.
     */
    boolean mayBe(Span server, ClockOffset offset) {
        return canBe(server) && offsetsFor(server).distanceTo(offset) <= server.length() / 4;
    }

    /**
     * Whether the two spans overlap under every one of the offsets. They are then of the same request, since a
     * connection serves one at a time.
     */
    boolean mustMeet(Span server, ClockOffset offset) {
        return mustEndAfterStartOf(server, offset) && mustStartBeforeEndOf(server, offset);
    }

    boolean mustStartBeforeEndOf(Span server, ClockOffset offset) {
        return start() + time.resolution() + JITTER + offset.most() < server.end();
    }

    boolean mustEndAfterStartOf(Span server, ClockOffset offset) {
        return server.start() + server.time.resolution() + JITTER - offset.least() < end();
    }
}
