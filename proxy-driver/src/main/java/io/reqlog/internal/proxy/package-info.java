/** The delegates around a driver's objects, which tag what goes in and report what ran. Not API. */
@NullMarked
package io.reqlog.internal.proxy;

import org.jspecify.annotations.NullMarked;
