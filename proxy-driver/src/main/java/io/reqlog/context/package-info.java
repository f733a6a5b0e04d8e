/** The request that the current thread works for. */
@NullMarked
package io.reqlog.context;

import org.jspecify.annotations.NullMarked;
