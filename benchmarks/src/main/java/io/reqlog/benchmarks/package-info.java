/** What reqlog costs, beside its peers. */
@NullMarked
package io.reqlog.benchmarks;

import org.jspecify.annotations.NullMarked;
