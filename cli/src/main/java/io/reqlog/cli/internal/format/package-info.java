/** From lines to events. */
@NullMarked
package io.reqlog.cli.internal.format;

import org.jspecify.annotations.NullMarked;
