package io.reqlog.internal.proxy;

import java.sql.Connection;

/** Gives a data source its own connection back, for methods such as a pool's {@code evictConnection}. */
public final class Connections {
    private Connections() {}

    /** The connection directly beneath one of our wrappers; any other connection as it is. */
    public static Connection beneath(Connection connection) {
        return connection instanceof ProxyConnection wrapper ? wrapper.delegate : connection;
    }
}
