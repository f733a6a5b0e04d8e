/** The {@code jdbc:reqlog:} driver and the {@code DataSource} wrapper. */
@NullMarked
package io.reqlog.jdbc;

import org.jspecify.annotations.NullMarked;
