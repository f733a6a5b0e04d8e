package io.reqlog;

import static org.assertj.core.api.Assertions.assertThat;

import io.reqlog.context.RequestContext;
import io.reqlog.jdbc.ReqlogDriver;
import io.reqlog.testing.Sql;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Properties;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class UndeployTest {
    /** A web application with reqlog in its own class loader. The database driver and the threads are the container's. */
    public static final class Application implements Consumer<String> {
        @Override
        public void accept(String url) {
            try {
                Driver driver = new ReqlogDriver();
                Properties settings = new Properties();
                settings.put("reqlog.log", "problems");
                Connection connection = driver.connect(url, settings);
                RequestContext.create().with("user", this).call(RequestContext.wrap(() -> {
                    connection.setAutoCommit(false);
                    PreparedStatement statement = connection.prepareStatement("select ?");
                    statement.setString(1, "x");
                    statement.executeQuery().next();
                    connection.commit();
                    return true;
                }));
                connection.close();
                for (Driver registered : Collections.list(DriverManager.getDrivers())) {
                    if (registered.getClass() == driver.getClass()) {
                        DriverManager.deregisterDriver(registered);
                    }
                }
            } catch (Exception e) {
                throw new IllegalStateException(e);
            }
        }
    }

    private static final class ApplicationLoader extends URLClassLoader {
        ApplicationLoader() {
            super(
                    Stream.of(ReqlogDriver.class, Application.class)
                            .map(type ->
                                    type.getProtectionDomain().getCodeSource().getLocation())
                            .toArray(URL[]::new),
                    UndeployTest.class.getClassLoader());
        }

        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            Class<?> loaded = findLoadedClass(name);
            return loaded != null
                    ? loaded
                    : name.startsWith("io.reqlog.") ? findClass(name) : super.loadClass(name, resolve);
        }
    }

    @Test
    void classLoaderCanBeCollectedWhileTheThreadLivesOn() throws Exception {
        WeakReference<ClassLoader> loader = deployRunAndUndeploy();
        // JDK 17 itself holds the class of the last record whose equals or hashCode was linked (JDK-8078641).
        record Later(String text) {}
        assertThat(new HashSet<>(List.of(new Later("a"), new Later("a")))).hasSize(1);
        for (int attempt = 0; attempt < 20 && loader.get() != null; attempt++) {
            System.gc();
            Thread.sleep(50);
        }
        assertThat(loader.get()).isNull();
    }

    @SuppressWarnings("unchecked")
    private static WeakReference<ClassLoader> deployRunAndUndeploy() throws Exception {
        try (ApplicationLoader loader = new ApplicationLoader()) {
            Object application = loader.loadClass(Application.class.getName())
                    .getConstructor()
                    .newInstance();
            assertThat(application.getClass().getClassLoader()).isSameAs(loader);
            ((Consumer<String>) application).accept(Sql.throughReqlog(Sql.newH2()));
            return new WeakReference<>(loader);
        }
    }
}
