/** The settings, their sources and their checks. Not API. */
@NullMarked
package io.reqlog.internal.config;

import org.jspecify.annotations.NullMarked;
