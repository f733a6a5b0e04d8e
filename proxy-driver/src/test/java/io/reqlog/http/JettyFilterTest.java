package io.reqlog.http;

import jakarta.servlet.ServletContainerInitializer;
import org.eclipse.jetty.ee11.servlet.ErrorPageErrorHandler;
import org.eclipse.jetty.ee11.servlet.ServletContextHandler;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

class JettyFilterTest extends ServletFilterContract {
    @Override
    void start(ServletContainerInitializer application, boolean withErrorPage) throws Exception {
        QueuedThreadPool threads = new QueuedThreadPool(4, 4);
        threads.setReservedThreads(0);
        Server jetty = new Server(threads);
        ServerConnector connector = new ServerConnector(jetty, 0, 1);
        connector.setHost("127.0.0.1");
        jetty.addConnector(connector);
        ServletContextHandler context = new ServletContextHandler();
        context.addServletContainerInitializer(application);
        if (withErrorPage) {
            ErrorPageErrorHandler errors = new ErrorPageErrorHandler();
            errors.addErrorPage(400, 599, "/error");
            context.setErrorHandler(errors);
        }
        jetty.setHandler(context);
        jetty.start();
        server = jetty::stop;
        port = connector.getLocalPort();
    }
}
