/** What can be told from an SQL text alone: where a comment goes, which values are secret, its shape. Not API. */
@NullMarked
package io.reqlog.internal.sql;

import org.jspecify.annotations.NullMarked;
