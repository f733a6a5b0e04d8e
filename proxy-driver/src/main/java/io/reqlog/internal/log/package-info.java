/** From event to log line: mask, render, limit; and the request's summary. Not API. */
@NullMarked
package io.reqlog.internal.log;

import org.jspecify.annotations.NullMarked;
