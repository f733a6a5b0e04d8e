package io.reqlog.cli.internal.event;

/** The library's totals for a request. They also count statements that were not logged. */
public record Summary(
        Origin origin, Stamp time, String id, long statements, long totalMicros, long failures, String text)
        implements Event {}
