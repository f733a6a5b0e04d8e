package io.reqlog.cli.internal.correlation;

import io.reqlog.cli.internal.event.Origin;
import io.reqlog.cli.internal.event.Stamp;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What one log shows of its connections, to be looked up by time. A log has one clock and one set of pids: it is a data
 * source in an application's file, or one kind of entry in a server's.
 */
final class LogSpans {
    private static final int MAX_NEAR = 1000;

    final Origin origin;
    final Coverage coverage;

    /** As they were read, which on each of a server's connections is the order in which they ran. */
    final List<Span> all = new ArrayList<>();

    /** By pid, the first statement of each transaction whose end has not been read. */
    final Map<Long, Span> openTransactions = new HashMap<>();

    final Index onSameConnection = new Index(Span::pid);
    final Index ofSameShape = new Index(Span::shape);
    final Index like = new Index(span -> List.of(span.pid(), span.shape()));
    final Index ofSameBorrower = new Index(span -> List.of(span.pid(), String.valueOf(span.id())));
    final Index ofSameRequest = new Index(span -> List.of(span.shape(), String.valueOf(span.id())));

    /** Groups of spans, each in the order of their ends. Most runs look nothing up, so it is built when first asked. */
    final class Index {
        private final Function<Span, Object> key;
        private @Nullable Map<Object, List<Span>> groups;

        Index(Function<Span, Object> key) {
            this.key = key;
        }

        List<Span> with(Span span) {
            if (groups == null) {
                groups = all.stream().sorted(Span.BY_END).collect(Collectors.groupingBy(key));
            }
            return groups.getOrDefault(key.apply(span), List.of());
        }
    }

    LogSpans(Origin origin, Coverage coverage) {
        this.origin = origin;
        this.coverage = coverage;
    }

    /** The spans that can be the server's span under some of the offsets. {@code spans} is sorted by end. */
    static List<Span> fitting(List<Span> spans, Span server, ClockOffset offset) {
        long slack = server.length() / 4 + 2 * Stamp.SECOND;
        int from = firstEndingFrom(spans, server.end() - offset.most() - slack);
        // Also look at some that end later: a statement that was under way, or its transaction, may have begun in time.
        int to = firstEndingFrom(spans, server.end() - offset.least() + slack) + (server.size() == 0 ? MAX_NEAR : 10);
        return spans.subList(from, Math.min(spans.size(), to)).stream()
                .filter(span -> span.mayBe(server, offset))
                .toList();
    }

    /**
     * The spans that end at about the same time as the server's span, or none if there are too many. {@code spans} is
     * sorted by end.
     */
    static List<Span> near(List<Span> spans, Span server, boolean anyZone) {
        if (spans.isEmpty()) {
            return spans;
        }
        boolean dated = server.time().dated() && spans.get(0).time().dated();
        long reach = !anyZone ? 0 : dated ? Stamp.DAY + Stamp.DAY / 12 : Long.MAX_VALUE;
        long from = Math.max(-reach, Stamp.round(spans.get(0).end() - server.end(), Stamp.QUARTER_HOUR));
        long to = Math.min(reach, Stamp.round(spans.get(spans.size() - 1).end() - server.end(), Stamp.QUARTER_HOUR));
        List<Span> found = new ArrayList<>();
        for (long shift = from; shift <= Math.min(to, from + 3 * Stamp.DAY); shift += Stamp.QUARTER_HOUR) {
            int first = firstEndingFrom(spans, server.end() + shift - ClockOffset.MAX);
            int last = firstEndingFrom(spans, server.end() + shift + ClockOffset.MAX);
            if (found.size() + last - first > MAX_NEAR) {
                return List.of();
            }
            found.addAll(spans.subList(first, last));
        }
        return found;
    }

    private static int firstEndingFrom(List<Span> spans, long time) {
        int low = 0;
        int high = spans.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (spans.get(middle).end() < time) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
