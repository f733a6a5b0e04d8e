/** Filters that give each HTTP request its context. */
@NullMarked
package io.reqlog.http;

import org.jspecify.annotations.NullMarked;
