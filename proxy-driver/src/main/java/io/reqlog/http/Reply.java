package io.reqlog.http;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;

/** The future of an outbound call, or a stage after it. It completes in the caller's context. */
final class Reply<T> extends CompletableFuture<T> {
    private final Caller caller;
    private final Future<?> exchange;

    private Reply(Caller caller, Future<?> exchange) {
        this.caller = caller;
        this.exchange = exchange;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The reply takes the result and the failure alike.
    static <T> CompletableFuture<T> to(Caller caller, CompletableFuture<T> exchange) {
        Reply<T> reply = new Reply<>(caller, exchange);
        exchange.whenComplete((response, failure) -> {
            if (failure == null) {
                reply.complete(response);
            } else {
                reply.completeExceptionally(failure);
            }
        });
        return reply;
    }

    @Override
    public boolean complete(T value) {
        return caller.get(() -> super.complete(value));
    }

    /** Also the way in of {@link #orTimeout}, from the JDK's timer thread. */
    @Override
    public boolean completeExceptionally(Throwable failure) {
        return caller.get(() -> super.completeExceptionally(failure));
    }

    @Override
    public <U> CompletableFuture<U> newIncompleteFuture() {
        return new Reply<>(caller, exchange);
    }

    @Override
    public Executor defaultExecutor() {
        Executor common = super.defaultExecutor();
        return task -> common.execute(() -> caller.run(task));
    }

    /** As with the client's own futures, cancelling any stage aborts the exchange. */
    @Override
    public boolean cancel(boolean interrupt) {
        boolean cancelled = caller.get(() -> super.cancel(interrupt));
        if (cancelled) {
            exchange.cancel(interrupt);
        }
        return cancelled;
    }
}
