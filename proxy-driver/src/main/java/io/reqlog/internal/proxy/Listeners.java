package io.reqlog.internal.proxy;

import io.reqlog.internal.log.Faults;
import io.reqlog.internal.log.ThreadMarks;
import java.sql.Connection;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import net.ttddyy.dsproxy.ConnectionInfo;
import net.ttddyy.dsproxy.ExecutionInfo;
import net.ttddyy.dsproxy.QueryInfo;
import net.ttddyy.dsproxy.listener.MethodExecutionContext;
import net.ttddyy.dsproxy.listener.MethodExecutionListener;
import net.ttddyy.dsproxy.listener.QueryExecutionListener;
import net.ttddyy.dsproxy.proxy.JdbcProxyFactory;
import net.ttddyy.dsproxy.proxy.ProxyConfig;
import org.jspecify.annotations.Nullable;

/** The user's own datasource-proxy listeners. None can change a call's outcome, or keep the next one from hearing. */
public final class Listeners {
    private final List<QueryExecutionListener> queryListeners;
    private final @Nullable ProxyConfig methodEvents;
    private final AtomicLong connections = new AtomicLong();

    public Listeners(List<QueryExecutionListener> queryListeners, List<MethodExecutionListener> methodListeners) {
        this.queryListeners = List.copyOf(queryListeners);
        ProxyConfig.Builder config = ProxyConfig.Builder.create();
        methodListeners.forEach(listener -> config.methodListener(new Guarded(listener)));
        this.methodEvents = methodListeners.isEmpty() ? null : config.build();
    }

    boolean hearQueries() {
        return !queryListeners.isEmpty();
    }

    void before(ExecutionInfo execution, List<QueryInfo> queries) {
        queryListeners.forEach(listener -> tell(listener, false, () -> listener.beforeQuery(execution, queries)));
    }

    void after(ExecutionInfo execution, List<QueryInfo> queries) {
        queryListeners.forEach(
                listener -> tell(listener, !execution.isSuccess(), () -> listener.afterQuery(execution, queries)));
    }

    /** Method listeners need an event for every call, which datasource-proxy's own reflective proxies give. */
    Connection underlay(Connection connection, String dataSourceName) {
        if (methodEvents == null) {
            return connection;
        }
        ConnectionInfo info = new ConnectionInfo();
        info.setDataSourceName(dataSourceName);
        info.setConnectionId(Long.toString(connections.incrementAndGet()));
        return JdbcProxyFactory.DEFAULT.createConnection(connection, info, methodEvents);
    }

    private static void tell(Object listener, boolean aboutFailure, Runnable call) {
        ThreadMarks marks = ThreadMarks.current();
        boolean wasReporting = marks.startReporting();
        try {
            call.run();
        } catch (Throwable e) {
            String who = "The listener " + listener.getClass().getName();
            // It may have wrapped the driver's exception, which quotes values.
            if (aboutFailure) {
                Faults.reportWithoutMessage(who, e);
            } else {
                Faults.report(who, e);
            }
        } finally {
            marks.stopReporting(wasReporting);
        }
    }

    private record Guarded(MethodExecutionListener listener) implements MethodExecutionListener {
        @Override
        public void beforeMethod(MethodExecutionContext context) {
            tell(listener, false, () -> listener.beforeMethod(context));
        }

        @Override
        public void afterMethod(MethodExecutionContext context) {
            tell(listener, context.getThrown() != null, () -> listener.afterMethod(context));
        }
    }
}
