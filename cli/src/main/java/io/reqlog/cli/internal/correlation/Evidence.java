package io.reqlog.cli.internal.correlation;

import io.reqlog.cli.internal.event.Event;
import io.reqlog.cli.internal.event.Notice;
import io.reqlog.cli.internal.event.Origin;
import io.reqlog.cli.internal.event.Stamp;
import io.reqlog.cli.internal.event.Statement;
import io.reqlog.cli.internal.input.Numbers;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers from events when each log shows each connection busy. If there are too many spans, the slowest are kept. */
final class Evidence {
    private static final int MAX_APPLICATION_SPANS = 50_000;
    private static final int MAX_SERVER_SPANS = 20_000;
    private static final int MAX_OPEN = 10_000;
    static final long MAX_CHARS = 4_000_000;

    /** A server's shorter transaction holds up nobody for long enough to be logged. */
    private static final long SHORTEST_TRANSACTION = 50 * Stamp.MILLI;

    final ShapeHashes shapes = new ShapeHashes();
    private final Map<String, Coverage> files = new HashMap<>();

    private final Slowest<Seen> applications =
            new Slowest<>(MAX_APPLICATION_SPANS, Long.MAX_VALUE, seen -> seen.span.rank(), seen -> 0, seen -> {});
    private final Slowest<Seen> servers;
    private @Nullable LogSpans last;

    /** By file, and by data source or kind of entry. */
    private final Map<String, Map<String, LogSpans>> logs = new LinkedHashMap<>();

    /** @param held the statement, if it is a server's and is held back because it lacks an id */
    record Seen(LogSpans log, Span span, @Nullable Statement held) {}

    /** @param dropped receives held statements that are given up to save memory */
    Evidence(Consumer<Event> dropped) {
        servers = new Slowest<>(
                MAX_SERVER_SPANS,
                MAX_CHARS,
                seen -> seen.span.rank(),
                seen -> seen.held == null ? 0 : seen.held.content().length(),
                seen -> {
                    if (seen.held != null) {
                        dropped.accept(seen.held);
                    }
                });
    }

    /** Takes an event that has a time, and returns whether it is held until its request can be looked for. */
    boolean add(Event event) {
        // A fast path, since a server's statements mostly follow each other in one log.
        Origin origin = event.origin();
        if (last != null
                && event instanceof Statement statement
                && statement.pid() != 0
                && last.origin.format() == origin.format()
                && last.origin.file().equals(origin.file())) {
            last.coverage.see(event);
            return add(statement, last);
        }
        files.computeIfAbsent(event.origin().file(), file -> new Coverage(event.time()))
                .see(event);
        if (event instanceof Statement statement && statement.pid() != 0) {
            LogSpans log = logOf(event, statement.connection().dataSource());
            last = origin.format().isServer() ? log : null;
            return add(statement, log);
        }
        // Skip lines about an open connection, which may have served other requests meanwhile. An open transaction has
        // not.
        if (event instanceof Notice line
                && line.connection().pid() != 0
                && line.kind() != Notice.Kind.CONNECT
                && !"connection".equals(line.fields().get("what"))) {
            long micros = line.loggedMicros()
                    + Math.max(0, Numbers.micros(line.fields().get("executeMs"), Stamp.MILLI));
            Span.Kind kind = line.failure() == null ? Span.Kind.PART : Span.Kind.FAILURE;
            long shape = shapes.of(line.sql(), line.origin().format());
            keep(
                    logOf(line, line.connection().dataSource()),
                    new Span(kind, line.connection().pid(), line.time(), micros, shape, line.id(), 0),
                    null);
        }
        return false;
    }

    private boolean add(Statement statement, LogSpans log) {
        followTransaction(statement, log);
        boolean failed = statement.failure() != null;
        if (Span.rank(statement.micros(), failed) <= roomFor(log).floor()) {
            return false;
        }
        Span span = new Span(
                failed ? Span.Kind.FAILURE : Span.Kind.STATEMENT,
                statement.pid(),
                statement.time(),
                statement.micros(),
                shapes.of(statement.sql(), statement.origin().format()),
                statement.id(),
                Math.max(1, statement.outcome().batch()));
        boolean held = statement.id() == null && log.origin.format().isServer();
        keep(log, span, held ? statement : null);
        return held;
    }

    private void followTransaction(Statement statement, LogSpans log) {
        Statement.Outcome outcome = statement.outcome();
        Map<Long, Span> open = log.openTransactions;
        Span begun = open.isEmpty() ? null : open.get(statement.pid());
        boolean ends = statement.role() == Statement.Role.END && !outcome.inTransaction();
        boolean goesOn = begun != null && Objects.equals(begun.id(), statement.id());
        if (outcome.ended() != null) {
            keep(
                    log,
                    Span.part(statement.pid(), statement.time(), outcome.ended().micros(), 0, statement.id()),
                    null);
        } else if (begun != null && ends && (goesOn || statement.id() == null)) {
            keepTransaction(log, begun, statement.time());
        }
        // A line that the library held back may be older than the open transaction.
        long latest = statement.time().micros() + statement.time().resolution();
        if (begun != null && (ends || !goesOn) && latest >= begun.start()) {
            open.remove(statement.pid());
        }
        if (outcome.inTransaction() && !goesOn && open.size() < MAX_OPEN) {
            open.putIfAbsent(
                    statement.pid(),
                    Span.part(statement.pid(), statement.time(), statement.micros(), 0, statement.id()));
        }
    }

    private void keepTransaction(LogSpans log, Span begun, Stamp end) {
        long micros = end.micros() - begun.start();
        if (micros >= SHORTEST_TRANSACTION || !log.origin.format().isServer()) {
            keep(log, Span.part(begun.pid(), end, micros, 0, begun.id()), null);
        }
    }

    private void keep(LogSpans log, Span span, @Nullable Statement held) {
        roomFor(log).offer(new Seen(log, span, held));
    }

    private Slowest<Seen> roomFor(LogSpans log) {
        return log.origin.format().isServer() ? servers : applications;
    }

    /** The log of an event that was added. */
    LogSpans logOf(Event event, String dataSource) {
        Origin origin = event.origin();
        return logs.computeIfAbsent(origin.file(), file -> new LinkedHashMap<>())
                .computeIfAbsent(
                        origin.format().isServer() ? origin.format().name() : dataSource,
                        name -> new LogSpans(origin, Objects.requireNonNull(files.get(origin.file()))));
    }

    /** Hands each log its spans, and returns the statements that were held. */
    List<Seen> end() {
        logs().forEach(log ->
                log.openTransactions.values().forEach(begun -> keepTransaction(log, begun, log.coverage.last)));
        for (Coverage file : files.values()) {
            file.floor = applications.floor();
            file.end();
        }
        Stream.concat(applications.kept().stream(), servers.kept().stream())
                .forEach(seen -> seen.log.all.add(seen.span));
        return servers.kept().stream().filter(seen -> seen.held != null).toList();
    }

    private Stream<LogSpans> logs() {
        return logs.values().stream().flatMap(ofFile -> ofFile.values().stream());
    }

    List<LogSpans> logs(boolean ofServers) {
        return logs().filter(log -> log.origin.format().isServer() == ofServers).toList();
    }
}
