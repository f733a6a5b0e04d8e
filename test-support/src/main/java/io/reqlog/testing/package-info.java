/** Real databases and captured logs for the tests of every module. Not published. */
@NullMarked
package io.reqlog.testing;

import org.jspecify.annotations.NullMarked;
