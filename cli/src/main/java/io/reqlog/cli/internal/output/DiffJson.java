package io.reqlog.cli.internal.output;

import io.reqlog.cli.internal.diff.Comparison;
import io.reqlog.cli.internal.diff.Regression;
import io.reqlog.cli.internal.diff.RouteChange;
import io.reqlog.cli.internal.top.RouteRow;
import org.jspecify.annotations.Nullable;

/** A comparison as JSON. */
public final class DiffJson {
    private DiffJson() {}

    /** {@code failed} says whether the command exits with an error. */
    public static Json of(Comparison comparison, boolean failed) {
        return new Json()
                .put("failed", failed)
                .list("regressions", comparison.regressions(), Regression::word)
                .list("routes", comparison.routes(), DiffJson::route);
    }

    private static Json route(RouteChange route) {
        return new Json()
                .put("route", route.name())
                .put(
                        "change",
                        route.before() == null
                                ? "new"
                                : route.after() == null ? "vanished" : route.hasChanged() ? "changed" : "same")
                .list("regressions", route.regressions(), Regression::word)
                .put("before", figures(route.before()))
                .put("after", figures(route.after()))
                .list("newRepeats", route.newRepeats(), DiffJson::shape)
                .list("vanishedRepeats", route.vanishedRepeats(), DiffJson::shape)
                .list("newShapes", route.newShapes(), DiffJson::shape)
                .list("vanishedShapes", route.vanishedShapes(), DiffJson::shape)
                .flag("shapesUnknown", route.shapesUnknown());
    }

    private static @Nullable Json figures(@Nullable RouteRow row) {
        return row == null ? null : TopJson.route(new Json(), row);
    }

    private static Json shape(RouteChange.Shape shape) {
        return new Json()
                .put("reqId", shape.use().id())
                .number("count", shape.use().count())
                .numberIfAny(
                        "repeats",
                        shape.use().isRepeat() ? Math.max(0, shape.use().most()) : 0)
                .put("shape", shape.text())
                .put("caller", shape.use().caller());
    }
}
