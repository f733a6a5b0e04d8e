package io.reqlog.internal.proxy;

import io.reqlog.internal.log.Faults;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Takes one text out of the two statement caches that ignore {@code setPoolable(false)} and can grow large. Neither
 * offers a way to, so this reads a field of theirs and then does what their own eviction does. If a version lacks the
 * field, that is reported, and the cache's own limit is what remains.
 */
final class CacheEviction {
    private CacheEviction() {}

    /** Returns what to run after the statement has closed, or null if it is not from the cache of DBCP 2. */
    static @Nullable Runnable fromDbcp(PreparedStatement statement) {
        String type = statement.getClass().getName();
        // Tomcat ships the same classes under another package.
        if (!type.startsWith("org.apache.") || !type.contains(".dbcp2.Delegating")) {
            return null;
        }
        try {
            Class<?> poolable = Class.forName(
                    type.replace(".Delegating", ".Poolable"),
                    false,
                    statement.getClass().getClassLoader());
            if (!statement.isWrapperFor(poolable)) {
                return null;
            }
            Object cached = statement.unwrap(poolable);
            Object pool = field(cached, "pool");
            Object key = field(cached, "key");
            Method clear = pool.getClass().getMethod("clear", Object.class);
            return () -> {
                try {
                    clear.invoke(pool, key);
                } catch (ReflectiveOperationException | RuntimeException e) {
                    report("DBCP", e);
                }
            };
        } catch (ReflectiveOperationException | SQLException | RuntimeException e) {
            report("DBCP", e);
            return null;
        }
    }

    static boolean isMariaDbServerSide(Link link, PreparedStatement statement) {
        if (link.driver == null || link.driver.vendor() != Vendor.MARIADB) {
            return false;
        }
        try {
            return statement.isWrapperFor(Class.forName(
                    "org.mariadb.jdbc.ServerPreparedStatement",
                    false,
                    link.driver.physical().getClass().getClassLoader()));
        } catch (ClassNotFoundException | SQLException | RuntimeException e) {
            return false;
        }
    }

    /** The driver closes the statement on the server once no open statement uses it. */
    static void fromMariaDb(Link link, String text) {
        try {
            Connection physical = Objects.requireNonNull(link.driver).physical();
            Object lock = field(physical, "lock");
            AutoCloseable locked = (AutoCloseable) invoke(lock, "closeableLock");
            try (locked) {
                Object context = invoke(physical, "getContext");
                if (fieldOrNull(context, "prepareCache") instanceof Map<?, ?> cache) {
                    Object entry = cache.remove(fieldOrNull(context, "database") + "|" + text);
                    if (entry != null) {
                        Method client = physical.getClass().getMethod("getClient");
                        entry.getClass()
                                .getMethod("unCache", client.getReturnType())
                                .invoke(entry, client.invoke(physical));
                    }
                }
            }
        } catch (Exception e) {
            report("the MariaDB driver", e);
        }
    }

    private static Object invoke(Object target, String method) throws ReflectiveOperationException {
        return target.getClass().getMethod(method).invoke(target);
    }

    private static Object field(Object target, String name) throws ReflectiveOperationException {
        return Objects.requireNonNull(fieldOrNull(target, name), name);
    }

    private static @Nullable Object fieldOrNull(Object target, String name) throws ReflectiveOperationException {
        for (Class<?> type = target.getClass(); type != null; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (field.getName().equals(name)) {
                    field.setAccessible(true);
                    return field.get(target);
                }
            }
        }
        throw new NoSuchFieldException(name);
    }

    private static void report(String owner, Exception e) {
        Faults.report("Taking a tagged text out of the statement cache of " + owner, e);
    }
}
