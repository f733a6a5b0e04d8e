package io.reqlog.demo;

import io.reqlog.context.RequestContext;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jooq.exception.DataAccessException;
import org.jooq.impl.DSL;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A background job that no request starts, so each run opens a context with a fresh id. */
final class ReportJob implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ReportJob.class);

    private final ScheduledExecutorService scheduler = Executors.newSingleThreadScheduledExecutor();
    private final Runnable run;

    ReportJob(Database database) {
        run = () -> RequestContext.create().run(() -> report(database));
    }

    private static void report(Database database) {
        try {
            LOG.info(
                    "the background job counts {} visits",
                    database.throughListener().fetchCount(DSL.table("logs")));
        } catch (DataAccessException e) {
            // An exception would end the schedule.
            LOG.error("the background job failed", e);
        }
    }

    void runOnce() {
        CompletableFuture.runAsync(run, scheduler).join();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It runs until the scheduler is shut down.
    void runEveryFiveMinutes() {
        scheduler.scheduleAtFixedRate(run, 5, 5, TimeUnit.MINUTES);
    }

    @Override
    public void close() {
        scheduler.shutdownNow();
    }
}
