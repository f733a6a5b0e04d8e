/** Settings given in code. */
@NullMarked
package io.reqlog.config;

import org.jspecify.annotations.NullMarked;
