/** The commands of reqlog.jar. Their flags and output are the contract: nothing here is API. */
@NullMarked
package io.reqlog.cli;

import org.jspecify.annotations.NullMarked;
