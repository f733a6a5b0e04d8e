package io.reqlog.demo;

import io.reqlog.config.ReqlogConfig;
import io.reqlog.http.RequestIdFilter;
import jakarta.servlet.DispatcherType;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.EnumSet;
import java.util.Objects;
import org.eclipse.jetty.ee11.servlet.ServletContextHandler;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.component.LifeCycle;

/** A running Jetty on loopback, with {@link RequestIdFilter} in front of the routes. */
final class WebServer implements AutoCloseable {
    private static final String HOST = "127.0.0.1";

    private final Server jetty = new Server();
    private final ServerConnector connector = new ServerConnector(jetty);

    WebServer(int port, Routes routes, ReqlogConfig config) {
        ServletContextHandler context = new ServletContextHandler();
        context.addFilter(new RequestIdFilter(config), "/*", EnumSet.allOf(DispatcherType.class));
        context.addServlet(new RoutesServlet(routes), "/");
        jetty.setHandler(context);

        connector.setHost(HOST);
        connector.setPort(port);
        connector.setAcceptQueueSize(1024);
        try {
            connector.open();
        } catch (IOException e) {
            String reason = Objects.requireNonNullElse(e.getCause(), e).getMessage();
            throw new UncheckedIOException(
                    "cannot listen on " + HOST + ":" + port + " (" + reason
                            + "); choose another --port, or 0 for a free one",
                    e);
        }
        routes.servedAt(uri());
        jetty.addConnector(connector);
        LifeCycle.start(jetty);
    }

    URI uri() {
        return URI.create("http://" + HOST + ":" + connector.getLocalPort() + "/");
    }

    void join() throws InterruptedException {
        jetty.join();
    }

    @Override
    public void close() {
        LifeCycle.stop(jetty);
    }
}
