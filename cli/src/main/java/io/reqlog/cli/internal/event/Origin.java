package io.reqlog.cli.internal.event;

/** Where an event was read. Lines count from 1. */
public record Origin(String file, Format format, long line) {}
