/** A small web service that shows reqlog at work. It is an application: nothing here is API. */
@NullMarked
package io.reqlog.demo;

import org.jspecify.annotations.NullMarked;
