package io.reqlog.spring;

import io.reqlog.context.RequestContext;
import java.lang.reflect.Field;
import java.util.function.Consumer;
import org.springframework.aop.scope.ScopedObject;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.util.ReflectionUtils;

/**
 * Has Spring's executors run each task in its submitter's context. A {@code TaskDecorator} bean would not do: Boot 3
 * applies none as soon as there are two, so ours would switch off the user's.
 */
final class ExecutorBeans implements BeanPostProcessor, PriorityOrdered {
    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        // A scoped proxy's targets come through here themselves, once their scope is active.
        if (bean instanceof ScopedObject) {
            return bean;
        }
        if (bean instanceof ThreadPoolTaskExecutor pool) {
            decorate(pool, ThreadPoolTaskExecutor.class, pool::setTaskDecorator);
        } else if (bean instanceof SimpleAsyncTaskExecutor simple && !(bean instanceof TaskScheduler)) {
            decorate(simple, SimpleAsyncTaskExecutor.class, simple::setTaskDecorator);
        }
        return bean;
    }

    private static void decorate(Object executor, Class<?> type, Consumer<TaskDecorator> setter) {
        // There is no getter. Should the field go, the executor keeps the user's decorator and does without ours.
        Field field = ReflectionUtils.findField(type, "taskDecorator", TaskDecorator.class);
        if (field != null && field.trySetAccessible()) {
            TaskDecorator theirs = (TaskDecorator) ReflectionUtils.getField(field, executor);
            setter.accept(task -> RequestContext.wrap(theirs == null ? task : theirs.decorate(task)));
        }
    }
}
