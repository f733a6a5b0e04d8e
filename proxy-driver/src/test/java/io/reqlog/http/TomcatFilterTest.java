package io.reqlog.http;

import jakarta.servlet.ServletContainerInitializer;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.core.StandardContext;
import org.apache.catalina.startup.Tomcat;
import org.apache.tomcat.util.descriptor.web.ErrorPage;
import org.apache.tomcat.util.modeler.Registry;
import org.junit.jupiter.api.BeforeAll;

class TomcatFilterTest extends ServletFilterContract {
    @BeforeAll
    static void skipJmx() {
        Registry.disableRegistry();
    }

    @Override
    void start(ServletContainerInitializer application, boolean withErrorPage) throws Exception {
        Tomcat tomcat = new Tomcat();
        // Tomcat keeps its first base directory as its home for the whole JVM.
        tomcat.setBaseDir("target/tomcat");
        tomcat.setSilent(true);
        Connector connector = new Connector();
        connector.setPort(0);
        connector.setProperty("address", "127.0.0.1");
        connector.setProperty("maxThreads", "3");
        connector.setProperty("minSpareThreads", "3");
        tomcat.setConnector(connector);
        StandardContext context = (StandardContext) tomcat.addContext("", directory.toString());
        context.setClearReferencesThreadLocals(false);
        context.setClearReferencesRmiTargets(false);
        context.setUnloadDelay(100);
        context.addServletContainerInitializer(application, null);
        if (withErrorPage) {
            ErrorPage page = new ErrorPage();
            page.setLocation("/error");
            context.addErrorPage(page);
        }
        tomcat.start();
        server = () -> {
            tomcat.stop();
            tomcat.destroy();
        };
        port = connector.getLocalPort();
    }
}
