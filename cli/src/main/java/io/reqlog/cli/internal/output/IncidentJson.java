package io.reqlog.cli.internal.output;

import io.reqlog.cli.internal.event.Event;
import io.reqlog.cli.internal.event.Period;
import io.reqlog.cli.internal.event.Stamp;
import io.reqlog.cli.internal.incident.Incident;
import io.reqlog.cli.internal.trace.Timeline;
import java.util.List;
import java.util.Locale;

/** An incident as JSON. */
public final class IncidentJson {
    private static final int MAX_VICTIMS = 20;

    private IncidentJson() {}

    /** A timeline, with the incidents that its request was in. */
    public static Json withTrace(Timeline timeline, List<Incident> incidents) {
        return TraceJson.of(timeline)
                .listIfAny(
                        "incidents",
                        incidents,
                        incident ->
                                of(incident).put("role", incident.isCausedBy(timeline.id()) ? "culprit" : "victim"));
    }

    static Json of(Incident incident) {
        return new Json()
                .put("start", time(incident.start()))
                .millis("ms", incident.end() - incident.start())
                .put("ongoing", incident.ongoing())
                .number("blocked", incident.blocked())
                .number("starved", incident.starved())
                .number("failed", incident.failed())
                .millis("lostMs", incident.lostMicros())
                .put("cause", cause(incident.cause()))
                .put("message", CauseWording.cause(incident) + " " + CauseWording.effect(incident))
                .list("victims", incident.someVictims(MAX_VICTIMS), IncidentJson::victim);
    }

    private static Json cause(Incident.Cause cause) {
        Period held = cause.held();
        return new Json()
                .put("what", cause.what().name().toLowerCase(Locale.ROOT))
                .put("reqId", cause.id())
                .put("route", cause.route())
                .put("pid", cause.pid() == 0 ? null : cause.pid())
                .put("caller", cause.caller())
                .flag("likely", cause.likely())
                .flag("idle", cause.idle())
                .put("shape", cause.shape())
                .put("start", held == null ? null : time(held.from()))
                .millis("heldMs", held == null ? Event.UNKNOWN : held.to() - held.from())
                .put("requests", cause.requests().size() > 1 ? cause.requests().size() : null);
    }

    private static Json victim(Incident.Victim victim) {
        return new Json()
                .put("reqId", victim.id())
                .put("route", victim.route())
                .put("start", time(victim.start()))
                .millis("ms", victim.lostMicros())
                .put("end", time(victim.end()))
                .flag("blocked", victim.blocked())
                .flag("starved", victim.starved())
                .flag("failed", victim.failed());
    }

    private static String time(long micros) {
        return TraceJson.TIME.format(Stamp.exact(micros).instant());
    }
}
