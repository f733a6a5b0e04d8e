package io.reqlog.cli.internal.correlation;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;

/** Keeps the slowest of any number of items, in bounded memory. Every item that ranks above {@link #floor} is kept. */
public final class Slowest<T> {
    private final int limit;
    private final long maxChars;
    private final ToLongFunction<T> rank;
    private final ToLongFunction<T> charsOf;
    private final Consumer<T> dropped;
    private final List<T> kept = new ArrayList<>();
    private long chars;
    private long floor = -1;

    public Slowest(int limit, long maxChars, ToLongFunction<T> rank, ToLongFunction<T> charsOf, Consumer<T> dropped) {
        this.limit = limit;
        this.maxChars = maxChars;
        this.rank = rank;
        this.charsOf = charsOf;
        this.dropped = dropped;
    }

    public long floor() {
        return floor;
    }

    public List<T> kept() {
        return kept;
    }

    /** Returns whether the item ranks high enough to be added. When a limit is reached, the quicker half is dropped. */
    public boolean offer(T item) {
        if (rank.applyAsLong(item) <= floor) {
            return false;
        }
        kept.add(item);
        chars += charsOf.applyAsLong(item);
        if (kept.size() >= limit || chars >= maxChars) {
            dropQuickerHalf();
        }
        return true;
    }

    private void dropQuickerHalf() {
        floor = kept.stream().mapToLong(rank).sorted().toArray()[kept.size() / 2];
        List<T> all = List.copyOf(kept);
        kept.clear();
        for (T each : all) {
            if (rank.applyAsLong(each) > floor) {
                kept.add(each);
            } else {
                chars -= charsOf.applyAsLong(each);
                dropped.accept(each);
            }
        }
    }
}
