/** Sets reqlog up in a Spring Boot application. */
@NullMarked
package io.reqlog.spring;

import org.jspecify.annotations.NullMarked;
