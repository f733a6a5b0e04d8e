package io.reqlog.cli.internal.scan;

import io.reqlog.cli.internal.event.Event;
import io.reqlog.cli.internal.event.Statement;
import io.reqlog.cli.internal.event.Summary;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/** Hands events to a sink on another thread, in order, so that reading them and using them each have a core. */
public final class SecondThread {
    private static final int BATCH_CHARS = 256_000;
    private static final int MAX_BATCHES = 4;

    private final Consumer<Event> sink;
    private final ExecutorService thread = Executors.newSingleThreadExecutor();
    private final Deque<CompletableFuture<Void>> pending = new ArrayDeque<>();
    private List<Event> batch = new ArrayList<>();
    private long chars;

    private SecondThread(Consumer<Event> sink) {
        this.sink = sink;
    }

    /** Returns when the sink has had every event of the reading. What either throws is thrown here. */
    public static void feed(Consumer<Event> sink, Consumer<Consumer<Event>> reading) {
        SecondThread second = new SecondThread(sink);
        try {
            reading.accept(second::add);
            second.handOver(0);
        } finally {
            second.thread.shutdownNow();
        }
    }

    private void add(Event event) {
        batch.add(event);
        chars += 200 + charsOf(event);
        if (chars >= BATCH_CHARS) {
            handOver(MAX_BATCHES);
        }
    }

    private void handOver(int mayBePending) {
        List<Event> events = batch;
        batch = new ArrayList<>(events.size());
        chars = 0;
        pending.addLast(CompletableFuture.runAsync(() -> events.forEach(sink), thread));
        try {
            while (pending.size() > mayBePending) {
                pending.removeFirst().join();
            }
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** The common events are measured without joining their texts. */
    private static int charsOf(Event event) {
        if (event instanceof Statement statement && statement.failure() == null) {
            String bindings = statement.bindings();
            return statement.sql().length()
                    + (bindings == null ? 0 : bindings.length())
                    + statement.outcome().work().plan().length();
        }
        return event instanceof Summary ? 1000 : event.content().length();
    }
}
