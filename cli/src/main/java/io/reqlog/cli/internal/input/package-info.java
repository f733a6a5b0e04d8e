/** From a file as it was saved to blocks of lines. */
@NullMarked
package io.reqlog.cli.internal.input;

import org.jspecify.annotations.NullMarked;
