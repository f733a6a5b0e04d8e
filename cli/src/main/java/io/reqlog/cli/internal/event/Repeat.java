package io.reqlog.cli.internal.event;

import org.jspecify.annotations.Nullable;

/** The library's line for a likely N+1. */
public record Repeat(
        Origin origin,
        Stamp time,
        String id,
        long count,
        long totalMicros,
        String shape,
        @Nullable String caller) implements Event {}
