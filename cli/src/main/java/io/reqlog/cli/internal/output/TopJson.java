package io.reqlog.cli.internal.output;

import io.reqlog.cli.internal.event.Event;
import io.reqlog.cli.internal.top.Overview;
import java.util.List;

/** The rankings as JSON. */
public final class TopJson {
    private TopJson() {}

    public static Json of(Overview overview, int limit) {
        return totals(overview)
                .put("byTime", requests(overview.most(Overview.RequestRow::micros, limit)))
                .put("byStatements", requests(overview.most(Overview.RequestRow::statements, limit)))
                .put("byFailures", requests(overview.most(Overview.RequestRow::failures, limit)))
                .put(
                        "repeats",
                        overview.loops(limit).stream().map(TopJson::loop).toList())
                .put(
                        "shapes",
                        overview.shapes().stream()
                                .limit(limit)
                                .map(TopJson::shape)
                                .toList());
    }

    static Json totals(Overview overview) {
        return new Json()
                .number("requests", overview.requestCount())
                .flag("approximate", overview.approximate())
                .number("statements", overview.total().statements())
                .millis("ms", overview.total().micros())
                .number("failures", overview.total().failures());
    }

    static Json request(Overview.RequestRow row) {
        return new Json()
                .put("reqId", row.id())
                .put("route", row.route())
                .number("statements", row.statements())
                .millis("ms", row.micros())
                .number("failures", row.failures())
                .put("repeats", row.loops().isEmpty() ? null : row.repeats())
                .millis("waitMs", row.waitMicros() == 0 ? Event.UNKNOWN : row.waitMicros())
                .flag("deadlock", row.deadlocked());
    }

    private static List<Json> requests(List<Overview.RequestRow> rows) {
        return rows.stream().map(TopJson::request).toList();
    }

    private static Json loop(Overview.LoopRow loop) {
        return new Json()
                .put("reqId", loop.id())
                .number("count", loop.count())
                .millis("ms", loop.micros())
                .put("shape", loop.shape())
                .put("caller", loop.caller());
    }

    private static Json shape(Overview.ShapeRow shape) {
        return new Json()
                .put("reqId", shape.id())
                .number("count", shape.count())
                .millis("ms", shape.micros())
                .number("failures", shape.failures())
                .put("shape", shape.shape());
    }
}
