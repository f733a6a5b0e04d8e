package io.reqlog.cli.internal.correlation;

import io.reqlog.cli.internal.event.Lock;
import io.reqlog.cli.internal.event.Stamp;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.function.Function;

/**
 * Places a server's waits on the applications' clocks, so that a wait and the call that waited count as one.
 *
 * <p>A call that waits for a lock does so from about its start. That is only a best guess, so no request is named by
 * it. Unlike {@link ClockVotes}, it has an answer while the first calls of an incident are still waiting.
 */
final class WaitTimes {
    /** The lines about one call agree this closely on its start. */
    private static final long SAME_START = 250 * Stamp.MILLI;

    private WaitTimes() {}

    /**
     * The waits of one request on one connection are all moved alike. If no application's log shows their calls, they
     * are moved as far as the median wait of their file.
     */
    static List<Lock> placed(List<Lock> locks, Function<Lock, Span> waitOf, List<LogSpans> applications) {
        Map<List<Object>, Long> byWaiter = new HashMap<>();
        Map<String, List<Long>> byFile = new HashMap<>();
        for (Lock lock : locks) {
            List<Long> ofFile = byFile.computeIfAbsent(lock.origin().file(), file -> new ArrayList<>());
            LongSummaryStatistics offsets = offsets(waitOf.apply(lock), applications);
            if (offsets.getCount() > 0 && offsets.getMax() - offsets.getMin() < SAME_START) {
                byWaiter.merge(waiter(lock), offsets.getMin(), Math::min);
                ofFile.add(offsets.getMin());
            }
        }
        byFile.values().forEach(offsets -> offsets.sort(null));
        List<Lock> placed = new ArrayList<>();
        for (Lock lock : locks) {
            List<Long> ofFile = byFile.getOrDefault(lock.origin().file(), List.of());
            long median = ofFile.isEmpty() ? 0 : ofFile.get((ofFile.size() - 1) / 2);
            placed.add(lock.aheadBy(byWaiter.getOrDefault(waiter(lock), median)));
        }
        return placed;
    }

    private static List<Object> waiter(Lock lock) {
        return List.of(lock.origin().file(), lock.waiter().pid(), String.valueOf(lock.id()));
    }

    /** How far a wait is ahead of each line that can be about its call. A deadlock has no length, and ends its call. */
    private static LongSummaryStatistics offsets(Span wait, List<LogSpans> applications) {
        boolean deadlock = wait.micros() < 0;
        return applications.stream()
                .filter(log -> wait.id() != null)
                .flatMap(log -> log.ofSameBorrower.with(wait).stream())
                .filter(call -> call.shape() != 0 && (wait.shape() == 0 || wait.shape() == call.shape()))
                .filter(call -> deadlock ? call.kind() == Span.Kind.FAILURE : call.canBe(wait))
                .mapToLong(call -> deadlock ? wait.end() - call.end() : wait.start() - call.start())
                .summaryStatistics();
    }
}
