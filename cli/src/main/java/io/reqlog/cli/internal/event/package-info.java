/** What a log says, in one shape for every format. */
@NullMarked
package io.reqlog.cli.internal.event;

import org.jspecify.annotations.NullMarked;
