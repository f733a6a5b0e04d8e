package io.reqlog.internal.proxy;

import java.sql.SQLException;

/** A call to the real driver that takes the SQL text to send. */
@FunctionalInterface
interface TextCall<T> {
    T call(String sql) throws SQLException;
}
