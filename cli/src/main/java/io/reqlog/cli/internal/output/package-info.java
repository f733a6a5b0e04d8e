/** Text, JSON and the page. */
@NullMarked
package io.reqlog.cli.internal.output;

import org.jspecify.annotations.NullMarked;
