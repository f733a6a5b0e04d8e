package io.reqlog.cli.internal.top;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The totals of all the logs.
 *
 * @param requests every request, or if {@code approximate} those that rank high in some way
 * @param approximate whether there were too many requests to remember, so that one may have been counted twice
 */
public record Overview(
        long requestCount,
        Overview.Sum total,
        List<RequestRow> requests,
        List<ShapeRow> shapes,
        boolean approximate,
        boolean shapesDropped) {

    static final List<ToLongFunction<RequestRow>> MEASURES = List.of(
            RequestRow::micros,
            RequestRow::failures,
            RequestRow::repeats,
            RequestRow::waitMicros,
            RequestRow::statements);

    /** The figures of all statements, with or without an id. */
    public record Sum(long statements, long micros, long failures) {}

    /** One request. Of its waits for locks, the longest counts. */
    public record RequestRow(
            String id,
            @Nullable String route,
            long statements,
            long micros,
            long failures,
            long waitMicros,
            boolean deadlocked,
            List<LoopRow> loops) {
        public long repeats() {
            return loops.isEmpty() ? 0 : Collections.min(loops, LoopRow.WORST).count();
        }
    }

    /** A likely N+1. */
    public record LoopRow(
            String id,
            long count,
            long micros,
            String shape,
            @Nullable String caller) {
        static final Comparator<LoopRow> WORST = Comparator.comparingLong(LoopRow::count)
                .thenComparingLong(LoopRow::micros)
                .reversed()
                .thenComparing(LoopRow::id);
    }

    /** A statement shape, with the request of its slowest execution. */
    public record ShapeRow(
            String shape,
            long count,
            long micros,
            long failures,
            @Nullable String id) {
        static final Comparator<ShapeRow> COSTLIEST = Comparator.comparingLong(ShapeRow::micros)
                .thenComparingLong(ShapeRow::count)
                .reversed()
                .thenComparing(ShapeRow::shape);
    }

    /** The requests that have most of something, less those that have none. */
    public List<RequestRow> most(ToLongFunction<RequestRow> measure, int limit) {
        return most(requests, measure, limit);
    }

    static List<RequestRow> most(List<RequestRow> rows, ToLongFunction<RequestRow> measure, int limit) {
        return rows.stream()
                .filter(row -> measure.applyAsLong(row) > 0)
                .sorted(order(measure))
                .limit(limit)
                .toList();
    }

    static Comparator<RequestRow> order(ToLongFunction<RequestRow> measure) {
        return Comparator.comparingLong(measure)
                .thenComparingLong(RequestRow::micros)
                .reversed()
                .thenComparing(RequestRow::id);
    }

    /** The worst case of each shape, so that one busy route does not hide the others. */
    public List<LoopRow> loops(int limit) {
        return loops(requests, limit);
    }

    static List<LoopRow> loops(List<RequestRow> rows, int limit) {
        Set<String> seen = new HashSet<>();
        return rows.stream()
                .flatMap(request -> request.loops().stream())
                .sorted(LoopRow.WORST)
                .filter(loop -> seen.add(loop.shape()))
                .limit(limit)
                .toList();
    }

    /** Takes in turn the next by database time, failures, repeats, lock wait and statements. */
    public List<RequestRow> worst(int limit) {
        List<List<RequestRow>> rankings = rankings(requests, limit);
        Set<RequestRow> worst = new LinkedHashSet<>();
        for (int place = 0; place < limit; place++) {
            for (List<RequestRow> ranking : rankings) {
                if (place < ranking.size() && worst.size() < limit) {
                    worst.add(ranking.get(place));
                }
            }
        }
        requests.stream()
                .filter(row -> !worst.contains(row))
                .limit(limit - worst.size())
                .toList()
                .forEach(worst::add);
        return List.copyOf(worst);
    }

    private static List<List<RequestRow>> rankings(List<RequestRow> rows, int limit) {
        return MEASURES.stream().map(measure -> most(rows, measure, limit)).toList();
    }
}
