/** From events to one request's timeline. */
@NullMarked
package io.reqlog.cli.internal.trace;

import org.jspecify.annotations.NullMarked;
