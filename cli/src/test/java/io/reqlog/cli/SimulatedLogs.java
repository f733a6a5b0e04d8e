package io.reqlog.cli;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes down a simulated service as its instances and its server would, and keeps the truth about each entry. */
final class SimulatedLogs {
    private static final Instant NOON = Instant.parse("2026-03-31T12:00:00Z");
    private static final String SERVER = "server.log";
    private static final String ERRORS = "errors.log";
    private static final DateTimeFormatter SECONDS = format("yyyy-MM-dd HH:mm:ss");
    private static final DateTimeFormatter MILLIS = format("yyyy-MM-dd HH:mm:ss.SSS");

    /** What is so. */
    final Set<Claim> truth = new HashSet<>();

    /** The ends of waits, which are shown by themselves only where the start's request is unknown. */
    final Set<Claim> ends = new HashSet<>();

    /** For each request that waited, the requests that had its lock meanwhile. */
    final Map<String, Set<String>> blockers = new HashMap<>();

    private final SimulatedSettings settings;
    private final Map<String, List<String>> files = new TreeMap<>();
    private final Map<String, Account> accounts = new HashMap<>();

    /**
     * That a request has a role in an entry of the server.
     *
     * @param place the entry's file name and line
     */
    record Claim(String place, Role role, String id) {}

    enum Role {
        RAN,
        WAITED,
        HELD,
        DEADLOCKED
    }

    /** What the library keeps for one request. */
    private static final class Account {
        final List<String> held = new ArrayList<>();
        boolean hadProblem;
        int statements;
        int failures;
        long micros;
    }

    SimulatedLogs(SimulatedSettings settings) {
        this.settings = settings;
    }

    Object[] write(Path folder) {
        return files.entrySet().stream()
                .map(file -> Logs.write(folder, file.getKey(), String.join("\n", file.getValue()) + "\n"))
                .toArray();
    }

    void answered(long now, SimulatedService.Request request, long micros, boolean failed) {
        Account account = accounts.computeIfAbsent(request.id, id -> new Account());
        boolean ends = !request.sql.contains("?");
        long length = request.sent + micros - request.begun;
        boolean isLong = ends && length >= settings.slow();
        String line = (ends ? request.sql : "SQL") + " reqId=" + request.id + " ms=" + millis(micros) + " conn="
                + request.pid + " pid=" + request.pid
                + (request.transaction == 0 ? "" : " tx=" + request.transaction)
                + (ends ? " txMs=" + millis(length) : " sql=\"" + text(request, "?") + '"')
                + (isLong ? " long=true" : "")
                + (micros >= settings.slow() ? " slow=true" : "")
                + (failed ? " sqlState=40001 error=\"deadlock detected\"" : "");
        account.statements += ends ? 0 : 1;
        account.failures += failed ? 1 : 0;
        account.micros += micros;
        boolean problem = failed || isLong || micros >= settings.slow();
        account.hadProblem |= problem;
        if (settings.problemsOnly() && !account.hadProblem) {
            account.held.add(line + " at=" + instant(now + settings.offsets().get(request.instance)));
        } else {
            account.held.forEach(held -> application(now, request, "INFO", held));
            account.held.clear();
            application(now, request, problem ? "WARN" : "INFO", line);
        }
    }

    void finished(long now, SimulatedService.Request request) {
        Account account = accounts.get(request.id);
        application(
                now,
                request,
                "INFO",
                "SUMMARY reqId=" + request.id + " statements=" + account.statements + " ms=" + millis(account.micros)
                        + " failures=" + account.failures);
    }

    private void application(long now, SimulatedService.Request request, String level, String message) {
        if (request.instance < settings.given()) {
            String time = (settings.applicationInSeconds() ? SECONDS : MILLIS)
                    .format(instant(now + settings.offsets().get(request.instance)));
            add(
                    "app-" + request.instance + ".log",
                    time + "Z " + level + " [" + request.id + "] reqlog.sql " + message);
        }
    }

    void executed(long now, SimulatedService.Request request) {
        long micros = now - request.arrived;
        if (settings.postgres() && micros < settings.serverThreshold()) {
            return;
        }
        if (settings.postgres()) {
            if (settings.serverThreshold() == 0 && request.transaction != 0 && request.sent == request.begun) {
                postgres(request.arrived, request, "LOG:  duration: 0.020 ms  statement: BEGIN");
            }
            claim(
                    postgres(
                            now,
                            request,
                            "LOG:  duration: " + millis(micros) + " ms  execute S_1: " + text(request, "$1")),
                    Role.RAN,
                    request);
        } else if (micros >= Math.min(settings.serverThreshold(), 1_000_000)) {
            String place = add(SERVER, """
                    # User@Host: shop[shop] @ localhost []
                    # Thread_id: %d  Schema: shop  QC_hit: No
                    # Query_time: %s  Lock_time: %s  Rows_sent: 0  Rows_examined: 1
                    SET timestamp=%d;
                    %s;""".formatted(
                            request.pid,
                            BigDecimal.valueOf(micros, 6),
                            BigDecimal.valueOf(request.waited, 6),
                            instant(request.arrived).getEpochSecond(),
                            text(request, "7")));
            claim(place, Role.RAN, request);
            if (request.waited >= 10_000) {
                claim(place, Role.WAITED, request);
            }
        }
    }

    void blocked(SimulatedService.Request request, SimulatedService.Request holder) {
        blockers.computeIfAbsent(request.id, id -> new HashSet<>()).add(holder.id);
    }

    void waits(long now, SimulatedService.Request request, SimulatedService.Request holder, boolean deadlock) {
        if (settings.postgres()) {
            String place = postgres(
                    now,
                    request,
                    waitLine(now, request, deadlock ? "detected deadlock while waiting for" : "still waiting for"),
                    "DETAIL:  Process holding the lock: " + holder.pid + ". Wait queue: " + request.pid + ".",
                    "STATEMENT:  " + text(request, "$1"));
            claim(place, Role.WAITED, request);
            claim(place, Role.HELD, holder);
        }
    }

    void acquired(long now, SimulatedService.Request request) {
        if (settings.postgres()) {
            String place =
                    postgres(now, request, waitLine(now, request, "acquired"), "STATEMENT:  " + text(request, "$1"));
            ends.add(new Claim(place, Role.WAITED, request.id));
        }
    }

    private static String waitLine(long now, SimulatedService.Request request, String state) {
        return "LOG:  process " + request.pid + " " + state + " " + request.awaited + " after "
                + millis(now - request.waitingSince) + " ms";
    }

    /** @param cycle the victim first */
    void deadlocked(long now, List<SimulatedService.Request> cycle) {
        String place = settings.postgres() ? postgresDeadlock(now, cycle) : innoDbDeadlock(now, cycle);
        claim(place, Role.RAN, cycle.get(0));
        cycle.forEach(party -> claim(place, Role.DEADLOCKED, party));
    }

    private String postgresDeadlock(long now, List<SimulatedService.Request> cycle) {
        StringJoiner detail = new StringJoiner("\n\t", "DETAIL:  ", "");
        for (int i = 0; i < cycle.size(); i++) {
            detail.add("Process %d waits for %s; blocked by process %d."
                    .formatted(cycle.get(i).pid, cycle.get(i).awaited, cycle.get((i + 1) % cycle.size()).pid));
        }
        cycle.forEach(party -> detail.add("Process " + party.pid + ": " + text(party, "$1")));
        return postgres(
                now,
                cycle.get(0),
                "ERROR:  deadlock detected",
                detail.toString(),
                "STATEMENT:  " + text(cycle.get(0), "$1"));
    }

    private String innoDbDeadlock(long now, List<SimulatedService.Request> cycle) {
        String note = SECONDS.format(instant(now)) + " " + cycle.get(0).pid + " [Note] InnoDB: ";
        String place = add(ERRORS, note + "Transactions deadlock detected, dumping detailed information.");
        for (SimulatedService.Request party : cycle) {
            add(
                    ERRORS,
                    note + "\n*** (" + (cycle.indexOf(party) + 1) + ") TRANSACTION:\nMariaDB thread id " + party.pid
                            + ", OS thread handle 1\n" + text(party, "7"));
        }
        add(ERRORS, note + "*** WE ROLL BACK TRANSACTION (1)");
        return place;
    }

    void disconnected(long now, SimulatedService.Request request) {
        if (settings.postgres() && settings.serverThreshold() == 0) {
            postgres(now, request, "LOG:  disconnection: session time: 0:00:01.000");
        }
    }

    private String postgres(long now, SimulatedService.Request request, String... lines) {
        String prefix = (settings.serverInSeconds() ? SECONDS : MILLIS).format(instant(now)) + " UTC [" + request.pid
                + "] shop@shop ";
        return add(SERVER, Stream.of(lines).map(line -> prefix + line).collect(Collectors.joining("\n")));
    }

    /** Returns the place of the text's first line. */
    private String add(String file, String text) {
        List<String> lines = files.computeIfAbsent(file, name -> new ArrayList<>());
        String place = file + ":" + (lines.size() + 1);
        lines.addAll(text.lines().toList());
        return place;
    }

    private void claim(String place, Role role, SimulatedService.Request request) {
        truth.add(new Claim(place, role, request.id));
    }

    private static String text(SimulatedService.Request request, String value) {
        return request.sql.replace("?", value) + (request.tagged ? " /* " + request.id + " */" : "");
    }

    private static String millis(long micros) {
        return BigDecimal.valueOf(micros, 3).toPlainString();
    }

    private static Instant instant(long micros) {
        return NOON.plusNanos(micros * 1000);
    }

    private static DateTimeFormatter format(String pattern) {
        return DateTimeFormatter.ofPattern(pattern, Locale.ROOT).withZone(ZoneOffset.UTC);
    }
}
