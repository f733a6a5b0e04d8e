package io.reqlog.spring;

import io.micrometer.observation.ObservationRegistry;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.core.Ordered;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.annotation.SchedulingConfigurer;
import org.springframework.scheduling.config.ScheduledTaskRegistrar;

/** Gives each run of a {@code @Scheduled} method a context, on whichever scheduler the application has chosen. */
final class ScheduledRuns implements SchedulingConfigurer, Ordered {
    private final ObjectProvider<ObservationRegistry> registries;

    ScheduledRuns(ObjectProvider<ObservationRegistry> registries) {
        this.registries = registries;
    }

    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    @Override
    public void configureTasks(ScheduledTaskRegistrar registrar) {
        TaskScheduler scheduler = registrar.getScheduler();
        if (scheduler != null) {
            registrar.setTaskScheduler(new FreshIdScheduler(scheduler));
        }
        // Not the registrar's, which Boot may set only after this call.
        ObservationRegistry observations = registries.getIfUnique();
        if (observations != null && !observations.isNoop()) {
            observations.observationConfig().observationHandler(new TracedRuns());
        }
    }
}
