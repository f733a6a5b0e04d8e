package io.reqlog.spring;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.reqlog.context.RequestContext;
import io.reqlog.internal.context.Scopes;
import org.slf4j.MDC;
import org.springframework.scheduling.support.ScheduledTaskObservationContext;

/**
 * Has a scheduled run adopt the id that a tracer puts under reqlog's MDC key. A tracer starts its span inside the run,
 * when the fresh id is already open, and this handler is called after the tracer's.
 */
final class TracedRuns implements ObservationHandler<ScheduledTaskObservationContext> {
    /** The observation's scope may be opened again, here or on other threads; only the run's own one counts. */
    private static final class Adopted {
        final Thread thread = Thread.currentThread();
        final RequestContext context;
        final RequestContext.Scope scope;
        int depth;

        Adopted(RequestContext context) {
            this.context = context;
            this.scope = context.open();
        }

        boolean isHere() {
            return thread.equals(Thread.currentThread());
        }
    }

    @Override
    public boolean supportsContext(Observation.Context context) {
        // A method that returns a publisher does its work outside any one scope.
        return context instanceof ScheduledTaskObservationContext run
                && run.getMethod().getReturnType() == void.class;
    }

    @Override
    public void onScopeOpened(ScheduledTaskObservationContext run) {
        Adopted adopted = run.get(Adopted.class);
        if (adopted == null) {
            String traceId = MDC.get(Scopes.mdcKey());
            String current = RequestContext.current().map(RequestContext::id).orElse(null);
            if (traceId != null && !traceId.isBlank() && !traceId.equals(current)) {
                run.put(Adopted.class, new Adopted(RequestContext.of(traceId)));
            }
        } else if (adopted.isHere()) {
            adopted.depth++;
        }
    }

    @Override
    public void onScopeClosed(ScheduledTaskObservationContext run) {
        Adopted adopted = run.get(Adopted.class);
        if (adopted != null && adopted.isHere() && adopted.depth-- == 0) {
            // The observation hears of an exception only after its scope has closed.
            if (!run.isComplete()) {
                adopted.context.markFailed();
            }
            adopted.scope.close();
        }
    }
}
