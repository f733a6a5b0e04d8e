/** reqlog as a jOOQ listener. */
@NullMarked
package io.reqlog.jooq;

import org.jspecify.annotations.NullMarked;
