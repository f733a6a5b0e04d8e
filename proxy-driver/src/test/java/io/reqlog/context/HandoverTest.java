package io.reqlog.context;

import static io.reqlog.Fixtures.inRequest;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.reqlog.Fixtures;
import io.reqlog.testing.CapturedLog;
import io.reqlog.testing.Sql;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.slf4j.MDC;

class HandoverTest {
    @RegisterExtension
    final CapturedLog log = new CapturedLog();

    private final ScheduledExecutorService worker = Executors.newSingleThreadScheduledExecutor();
    private final ScheduledExecutorService wrapped = RequestContext.wrap(worker);

    @AfterEach
    void stop() {
        worker.shutdownNow();
        MDC.clear();
    }

    /** The id, where the context and the MDC agree on it. */
    private static String id() {
        String id = RequestContext.current().map(RequestContext::id).orElse(null);
        assertThat(MDC.get("reqId")).isEqualTo(id);
        return id == null ? "none" : id;
    }

    /** Every kind of executor that the running JDK has. */
    static List<Named<ExecutorService>> executors() throws ReflectiveOperationException {
        List<Named<ExecutorService>> executors = new ArrayList<>(List.of(
                Named.of("fixed", Executors.newFixedThreadPool(2)), Named.of("fork-join", new ForkJoinPool(2))));
        if (Runtime.version().feature() >= 21) {
            Object virtual =
                    Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
            executors.add(Named.of("virtual", (ExecutorService) virtual));
        }
        return executors;
    }

    @ParameterizedTest
    @MethodSource("executors")
    void everyWayToSubmitCarriesTheSubmittersContext(ExecutorService executor) throws Exception {
        ExecutorService pool = RequestContext.wrap(executor);
        List<Callable<String>> tasks = List.of(HandoverTest::id);
        for (String id : List.of("a", "b")) {
            BlockingQueue<String> seen = new LinkedBlockingQueue<>();
            Runnable note = () -> seen.add(id());
            Fixtures.during(id, () -> {
                pool.execute(note);
                pool.submit(note);
                pool.submit(note, "result");
                seen.add(pool.submit(HandoverTest::id).get());
                seen.add(pool.invokeAny(tasks));
                seen.add(pool.invokeAny(tasks, 1, MINUTES));
                seen.add(pool.invokeAll(tasks).get(0).get());
                seen.add(pool.invokeAll(tasks, 1, MINUTES).get(0).get());
            });
            for (int i = 0; i < 8; i++) {
                assertThat(seen.poll(1, MINUTES)).isEqualTo(id);
            }
        }
        assertThat(executor.submit(HandoverTest::id).get()).isEqualTo("none");

        ((ContextExecutorService) pool).close();
        assertThat(executor.isShutdown()).isTrue();
    }

    @ParameterizedTest
    @MethodSource("executors")
    void chainKeepsTheIdThroughEveryStageAndAFailure(ExecutorService executor) throws Exception {
        ExecutorService pool = RequestContext.wrap(executor);
        CompletableFuture<Void> start = new CompletableFuture<>();
        CompletableFuture<String> chain = inRequest(
                "a",
                () -> CompletableFuture.supplyAsync(
                                () -> {
                                    start.join();
                                    return id();
                                },
                                pool)
                        .thenApply(ids -> ids + id())
                        .thenComposeAsync(ids -> CompletableFuture.supplyAsync(() -> ids + id(), pool), pool)
                        .<String>thenApplyAsync(
                                ids -> {
                                    throw new IllegalStateException(ids + id());
                                },
                                pool)
                        .exceptionallyAsync(failure -> failure.getCause().getMessage() + id(), pool));

        start.complete(null);

        assertThat(chain.get()).isEqualTo("aaaaa");
        pool.shutdown();
    }

    @Test
    void stageAfterAnotherRequestsFutureCanBeBoundToItsOwn() throws Exception {
        CompletableFuture<String> shared = new CompletableFuture<>();
        CompletableFuture<String> stage = inRequest("waits", () -> {
            RequestContext mine = RequestContext.current().orElseThrow();
            return shared.thenApplyAsync(value -> id(), task -> worker.execute(() -> mine.run(task)));
        });

        inRequest("loads", () -> shared.complete("value"));

        assertThat(stage.get()).isEqualTo("waits");
    }

    @Test
    void taskIsBoundWhenItIsWrapped() throws Exception {
        Supplier<String> supplier = inRequest("a", () -> RequestContext.wrap((Supplier<String>) HandoverTest::id));
        Callable<String> callable = inRequest("b", () -> RequestContext.wrap((Callable<String>) HandoverTest::id));
        Supplier<String> unbound = RequestContext.wrap(() -> id());

        assertThat(inRequest("c", () -> supplier.get() + callable.call() + unbound.get() + id()))
                .isEqualTo("abnonec");
    }

    @Test
    void delayedAndPeriodicTasksKeepTheIdOfWhoeverScheduledThem() throws Exception {
        BlockingQueue<String> atRate = new LinkedBlockingQueue<>();
        BlockingQueue<String> withDelay = new LinkedBlockingQueue<>();
        BlockingQueue<String> once = new LinkedBlockingQueue<>();
        inRequest("a", () -> wrapped.scheduleAtFixedRate(() -> atRate.add(id()), 1, 1, MILLISECONDS));
        inRequest("b", () -> wrapped.scheduleWithFixedDelay(() -> withDelay.add(id()), 1, 1, MILLISECONDS));
        inRequest("c", () -> wrapped.schedule((Runnable) () -> once.add(id()), 1, MILLISECONDS));

        assertThat(inRequest("d", () -> wrapped.schedule(HandoverTest::id, 1, MILLISECONDS))
                        .get())
                .isEqualTo("d");
        assertThat(once.take()).isEqualTo("c");
        for (int run = 0; run < 3; run++) {
            assertThat(atRate.take() + withDelay.take()).isEqualTo("ab");
            assertThat(worker.submit(HandoverTest::id).get()).isEqualTo("none");
        }
    }

    @Test
    void workerIsLeftAsItWasAfterAnExceptionAndAnUnclosedScope() throws Exception {
        worker.submit(() -> MDC.put("reqId", "workers-own")).get();

        Future<?> failed = inRequest(
                "a",
                () -> wrapped.submit(() -> {
                    RequestContext.of("never-closed").open();
                    throw new StackOverflowError();
                }));

        assertThatThrownBy(failed::get).hasCauseInstanceOf(StackOverflowError.class);
        assertThat(worker.submit(HandoverTest::id).get()).isEqualTo("workers-own");
    }

    @Test
    void idFromTheMdcAloneIsCarried() throws Exception {
        Executor executor = RequestContext.wrap((Executor) worker);
        MDC.put("reqId", "theirs");

        assertThat(CompletableFuture.supplyAsync(HandoverTest::id, executor).get())
                .isEqualTo("theirs");
        assertThat(worker.submit(HandoverTest::id).get()).isEqualTo("none");
    }

    @Test
    void workKeepsTheIdAndAttributesAfterItsRequestHasEnded() throws Exception {
        CompletableFuture<Void> ended = new CompletableFuture<>();
        try (Connection connection = Fixtures.connect(Sql.newH2())) {
            Future<String> late = RequestContext.of("a").with("user", "ada").call(() -> {
                Sql.run(connection, "select 1");
                return wrapped.submit(() -> {
                    ended.join();
                    return RequestContext.current().orElseThrow().attributes()
                            + Sql.firstRow(connection, Fixtures.H2_CURRENT_QUERY);
                });
            });
            ended.complete(null);

            assertThat(late.get()).startsWith("{user=ada}").endsWith("/* a */");
        }
        assertThat(log.sql("reqId")).containsExactly("a", "a");
        assertThat(log.only("SUMMARY").get("statements")).isEqualTo("1");
    }

    @Test
    void threadThatAWrappedPoolMakesDuringARequestDoesNotKeepItsId() throws Exception {
        assertThat(inRequest("a", () -> wrapped.submit(HandoverTest::id).get())).isEqualTo("a");

        assertThat(worker.submit(HandoverTest::id).get()).isEqualTo("none");
        assertThat(wrapped.submit(HandoverTest::id).get()).isEqualTo("none");
    }

    @Test
    void scopeClosedOnTwoThreadsWritesOneSummary() throws Exception {
        try (Connection connection = Fixtures.connect(Sql.newH2())) {
            RequestContext.Scope scope = RequestContext.of("a").open();
            Sql.run(connection, "select 1");

            worker.submit(scope::close).get();
            Sql.run(connection, "select 2");
            scope.close();
        }
        assertThat(log.sql("sql")).containsExactly("select 1 /* a */", "select 2");
        assertThat(log.only("SUMMARY").get("reqId")).isEqualTo("a");
    }
}
