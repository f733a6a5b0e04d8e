package io.reqlog.internal.proxy;

import io.reqlog.internal.sql.Dialect;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A driver that reqlog knows, by the name of its connection type, since none is a dependency. */
enum Vendor {
    POSTGRESQL("org.postgresql.PGConnection", Dialect.POSTGRESQL, "getBackendPID"),
    MARIADB("org.mariadb.jdbc.Connection", Dialect.MYSQL, "getThreadId"),
    MYSQL("com.mysql.cj.jdbc.JdbcConnection", Dialect.MYSQL, "getId"),
    H2("org.h2.jdbc.JdbcConnection", Dialect.H2, null),
    HSQLDB("org.hsqldb.jdbc.JDBCConnection", Dialect.HSQLDB, null),
    SQLITE("org.sqlite.SQLiteConnection", Dialect.SQLITE, null);

    /** For each class of connection, the known drivers that can be loaded beside it. Failing to load one is slow. */
    private static final WeakIdentityMap<Class<?>, Map<Vendor, WeakReference<Class<?>>>> LOADABLE =
            new WeakIdentityMap<>();

    private final String connectionType;
    final Dialect dialect;
    private final @Nullable String serverIdGetter;

    /** The driver's own connection, beneath any pool. */
    record Found(
            Vendor vendor, Connection physical, @Nullable Method serverId) {}

    Vendor(String connectionType, Dialect dialect, @Nullable String serverIdGetter) {
        this.connectionType = connectionType;
        this.dialect = dialect;
        this.serverIdGetter = serverIdGetter;
    }

    static @Nullable Found find(Connection connection) throws SQLException {
        for (var loadable :
                LOADABLE.get(connection.getClass(), () -> loadable(connection)).entrySet()) {
            Vendor vendor = loadable.getKey();
            Class<?> type = loadable.getValue().get();
            if (type != null && connection.isWrapperFor(type) && connection.unwrap(type) instanceof Connection own) {
                return new Found(vendor, own, vendor.serverIdGetter(type));
            }
        }
        return null;
    }

    /** For a driver that is not known, or that is hidden by a wrapper that does not unwrap. */
    static Dialect dialectOf(DatabaseMetaData metaData) throws SQLException {
        return switch (String.valueOf(metaData.getDatabaseProductName())) {
            case "PostgreSQL" -> Dialect.POSTGRESQL;
            case "MySQL", "MariaDB" -> Dialect.MYSQL;
            case "H2" -> Dialect.H2;
            case "HSQL Database Engine" -> Dialect.HSQLDB;
            case "SQLite" -> Dialect.SQLITE;
            default -> Dialect.OTHER;
        };
    }

    private @Nullable Method serverIdGetter(Class<?> type) {
        try {
            return serverIdGetter == null ? null : type.getMethod(serverIdGetter);
        } catch (NoSuchMethodException olderDriver) {
            return null;
        }
    }

    private static Map<Vendor, WeakReference<Class<?>>> loadable(Connection connection) {
        Map<Vendor, WeakReference<Class<?>>> types = new EnumMap<>(Vendor.class);
        for (Vendor vendor : values()) {
            Stream.of(
                            connection.getClass().getClassLoader(),
                            Thread.currentThread().getContextClassLoader(),
                            Vendor.class.getClassLoader())
                    .flatMap(loader -> vendor.load(loader).stream())
                    .findFirst()
                    .ifPresent(type -> types.put(vendor, new WeakReference<>(type)));
        }
        return types;
    }

    private Optional<Class<?>> load(@Nullable ClassLoader loader) {
        try {
            return Optional.of(Class.forName(connectionType, false, loader));
        } catch (ClassNotFoundException | LinkageError absent) {
            return Optional.empty();
        }
    }
}
