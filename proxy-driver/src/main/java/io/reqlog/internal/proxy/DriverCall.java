package io.reqlog.internal.proxy;

import java.sql.SQLException;

/** A call to the real driver. */
@FunctionalInterface
interface DriverCall<T> {
    T call() throws SQLException;
}
