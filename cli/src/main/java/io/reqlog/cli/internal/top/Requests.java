package io.reqlog.cli.internal.top;

import io.reqlog.cli.internal.event.Event;
import io.reqlog.cli.internal.event.Lock;
import io.reqlog.cli.internal.event.Message;
import io.reqlog.cli.internal.event.Sum;
import io.reqlog.cli.internal.event.Summary;
import io.reqlog.cli.internal.top.KnownShape.Form;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows every request in bounded memory. A request is {@code open} while the application's log shows it under way. It
 * is then {@code recent} for a while, in case more lines come. After that it is {@code retired}, and when memory is
 * short it is kept only if it ranks high by some measure. Each run of a request is reported once for each kind of log.
 */
final class Requests {
    /** The limit for each of {@code open}, {@code recent} and {@code retired}. */
    private static final int MAX_EACH = 10_000;

    private static final long MAX_WEIGHT = 24_000_000;

    private final Map<String, Request> open = new LinkedHashMap<>(64, 0.75f, true);
    private final Map<String, Request> recent = new LinkedHashMap<>(1024, 0.75f, true);
    private final Map<String, Request> retired = new LinkedHashMap<>();
    private final long[] counts = new long[Totals.LOGS];

    /** For each ranking, whether a request would get into it. */
    private final List<Predicate<RequestRow>> bars = new ArrayList<>();

    private final int repeatLimit;
    private final Ended ended;
    /** A request's statements often follow each other. This one was the last to be put into the recent or found there. */
    private @Nullable Request latest;

    private long weight;
    private boolean dropped;

    /** Takes the run of a request, as one kind of log shows it. */
    interface Ended {
        void accept(Request request, int log, Sum sum, boolean failed);
    }

    Requests(int repeatLimit, Ended ended) {
        this.repeatLimit = repeatLimit;
        this.ended = ended;
    }

    /** Returns what the application has logged of the request's run. */
    Sum add(String id, Event event, @Nullable Form form, @Nullable Delay delay) {
        Map<String, String> http = event instanceof Message line ? line.http() : Map.of();
        boolean starts = http.containsKey("url");
        boolean ends = event instanceof Summary || (!http.isEmpty() && !starts);
        Request request = find(id, event, !ends && Totals.logOf(event) == Totals.APPLICATION);
        request.endedIn = starts ? 0 : request.endedIn;
        weight -= request.weight;
        request.add(event, form, repeatLimit);
        weight += request.weight;
        if (delay != null) {
            request.add(delay);
        }
        Sum logged = request.run;
        if (event instanceof Summary line) {

            ended.accept(request, Totals.APPLICATION, line.sum(), line.fields().containsKey("failed"));
        } else if (ends) {
            endWithoutSummary(request, Totals.APPLICATION, http.containsKey("failed"));
        }
        if (ends) {
            request.endedIn |= 1 << Totals.APPLICATION;
            forgetRun(request);
        }
        makeRoom();
        return logged;
    }

    void add(Lock lock) {
        for (Lock.Party party :
                lock.state() == Lock.State.DEADLOCK ? lock.parties().toList() : List.of(lock.waiter())) {
            if (party.id() != null) {
                find(party.id(), lock, false).add(lock, party);
            }
        }
        makeRoom();
    }

    private Request find(String id, Event event, boolean underWay) {
        Request request = latest != null && !underWay && latest.id.equals(id) ? latest : move(id, event, underWay);
        int log = Totals.logOf(event);
        counts[log] += (request.seenIn & 1 << log) == 0 ? 1 : 0;
        request.seenIn |= 1 << log;
        return request;
    }

    private Request move(String id, Event event, boolean underWay) {
        // A server's entry leaves an open request open.
        boolean opens = underWay || (!open.isEmpty() && event.origin().format().isServer() && open.containsKey(id));
        Map<String, Request> home = opens ? open : recent;
        Request request = home.get(id);
        if (request == null) {
            Map<String, Request> other = opens ? recent : open;
            request = other.isEmpty() ? null : other.remove(id);
            request = request == null ? retired.remove(id) : request;
            request = request == null ? new Request(id) : request;
            home.put(id, request);
        }
        latest = opens ? null : request;
        return request;
    }

    /** Only a request that reached the database counts, as it would with a summary. */
    private void endWithoutSummary(Request request, int log, boolean failed) {
        if ((request.endedIn & 1 << log) != 0) {
            return;
        }
        Sum sum = log == Totals.APPLICATION ? request.run : request.logged.of(log);
        if (!sum.isNone() || request.shapes.stream().anyMatch(uses -> uses.log == log)) {
            ended.accept(request, log, sum, failed);
            request.endedIn |= 1 << log;
        }
    }

    private void forgetRun(Request request) {
        weight -= request.weight;
        request.forgetRun();
    }

    private void endEverywhere(Request request) {
        for (int logs = request.seenIn; logs != 0; logs &= logs - 1) {
            endWithoutSummary(request, Integer.numberOfTrailingZeros(logs), false);
        }
        forgetRun(request);
    }

    private void makeRoom() {
        while (open.size() > MAX_EACH || recent.size() > MAX_EACH || weight > MAX_WEIGHT) {
            Iterator<Request> eldest = (open.size() > MAX_EACH || recent.isEmpty() ? open : recent)
                    .values()
                    .iterator();
            Request request = eldest.next();
            eldest.remove();
            latest = request.equals(latest) ? null : latest;
            endEverywhere(request);
            if (!dropped || canRank(request.row())) {
                retired.put(request.id, request);
            }
            if (retired.size() > MAX_EACH) {
                dropUnranked();
            }
        }
    }

    /** Ends the requests whose last line never came, and returns all that are remembered. */
    List<RequestRow> end() {
        List<Request> all = Stream.of(retired, recent, open)
                .flatMap(each -> each.values().stream())
                .toList();
        all.forEach(this::endEverywhere);
        return all.stream().map(Request::row).toList();
    }

    long count() {
        return dropped
                ? Arrays.stream(counts).max().orElseThrow()
                : (long) retired.size() + recent.size() + open.size();
    }

    boolean dropped() {
        return dropped;
    }

    private boolean canRank(RequestRow row) {
        for (Predicate<RequestRow> bar : bars) {
            if (bar.test(row)) {
                return true;
            }
        }
        return !row.repeats().isEmpty();
    }

    private void dropUnranked() {
        List<RequestRow> rows = retired.values().stream().map(Request::row).toList();
        Set<String> ranked = new HashSet<>();
        bars.clear();
        for (ToLongFunction<RequestRow> measure : RequestRow.MEASURES) {
            List<RequestRow> ranking = Overview.most(rows, measure, Aggregation.MAX_RANKED);
            ranking.forEach(row -> ranked.add(row.id()));
            Comparator<RequestRow> order = RequestRow.order(measure);
            RequestRow last = ranking.size() < Aggregation.MAX_RANKED ? null : ranking.get(ranking.size() - 1);
            bars.add(row -> measure.applyAsLong(row) > 0 && (last == null || order.compare(row, last) < 0));
        }
        Overview.repeats(rows, Aggregation.MAX_RANKED)
                .forEach(repeat -> ranked.add(repeat.lead().id()));
        retired.keySet().retainAll(ranked);
        dropped = true;
    }
}
