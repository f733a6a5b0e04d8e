/** The state behind {@code RequestContext}: scopes, ids and a request's figures. Not API. */
@NullMarked
package io.reqlog.internal.context;

import org.jspecify.annotations.NullMarked;
