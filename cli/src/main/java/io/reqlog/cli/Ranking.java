package io.reqlog.cli;

import io.reqlog.cli.internal.correlation.Correlation;
import io.reqlog.cli.internal.event.Event;
import io.reqlog.cli.internal.redaction.Redaction;
import io.reqlog.cli.internal.scan.LogSet;
import io.reqlog.cli.internal.scan.SecondThread;
import io.reqlog.cli.internal.top.Aggregation;
import io.reqlog.cli.internal.top.Overview;
import io.reqlog.cli.internal.top.RouteRow;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** The option and the work that {@code top}, {@code report} and {@code diff} share. */
final class Ranking {
    @Option(
            names = "--repeats",
            paramLabel = "N",
            order = 5,
            description = "A statement that one request runs this often is a likely N+1. Default: 10."
                    + " The library's N+1 lines always count.")
    int repeats = 10;

    /** The totals of some logs, and why requests are missing from them. */
    record Result(Overview overview, List<String> doubts) {}

    Result of(LogSet logs, Redaction redaction, boolean keepsShapes) {
        Inputs.requireRange("--repeats", repeats, 2, Integer.MAX_VALUE);
        Aggregation aggregation = new Aggregation(repeats, redaction, keepsShapes);
        List<String> doubts = readCorrelated(logs, Set.of(), aggregation);
        return new Result(aggregation.overview(), doubts);
    }

    /** Reads all the logs through a correlation, and returns its notes. */
    static List<String> readCorrelated(LogSet logs, Set<String> asked, Consumer<Event> sink) {
        Correlation correlation = new Correlation(logs.withinPeriod(sink), logs.assumptions(), logs.period(), asked);
        SecondThread.feed(correlation, events -> logs.read(asked, events));
        correlation.end();
        return correlation.notes();
    }

    static List<String> notes(Result result, LogSet logs) {
        Overview overview = result.overview();
        List<String> notes = new ArrayList<>(logs.warnings());
        notes.addAll(result.doubts());
        if (overview.requestCount() == 0) {
            notes.add(
                    "found no request ids: check that the logs have reqlog's lines, or the statements that it tagged");
        }
        if (overview.routes().stream().anyMatch(route -> route.name().equals(RouteRow.OTHERS))) {
            notes.add("there were more than 2000 routes, so the later ones are counted together as " + RouteRow.OTHERS);
        }
        if (overview.shapesDropped()) {
            notes.add("there were more than 5000 statement shapes, so the cheapest were dropped on the way");
        }
        if (overview.waitsDropped()) {
            notes.add(
                    "there were too many waits to keep, so the incidents lack the shortest; --since and --until narrow the logs");
        }
        return notes;
    }
}
