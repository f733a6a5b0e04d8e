package io.reqlog.cli.internal.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.reqlog.cli.internal.top.Overview;
import io.reqlog.cli.internal.trace.Timeline;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The report: one HTML file whose script builds the view from embedded JSON, and whose policy lets nothing else run. */
public final class Page {
    private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");

    private static final DateTimeFormatter START = DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss.SSS", Locale.ROOT);

    private Page() {}

    /** The page's text. The notes say what was assumed or could not be read. */
    public static String of(
            Overview overview,
            List<Overview.RequestRow> rows,
            List<Timeline> timelines,
            ZoneId zone,
            List<String> files,
            List<String> notes) {
        Map<String, Timeline> byId = timelines.stream().collect(Collectors.toMap(Timeline::id, timeline -> timeline));
        List<Json> requests = new ArrayList<>();
        for (Overview.RequestRow row : rows) {
            Timeline timeline = byId.get(row.id());
            if (timeline != null) {
                Instant start = timeline.steps().stream()
                        .flatMap(step -> Stream.ofNullable(step.start()))
                        .findFirst()
                        .orElse(null);
                requests.add(TopJson.request(row)
                        .put("start", start == null ? null : START.format(start.atZone(zone)))
                        .put("trace", TraceJson.of(timeline)));
            }
        }
        Json data = TopJson.totals(overview)
                .put("zone", zone.getId())
                .put("files", files)
                .put("notes", notes)
                .put("rows", requests);
        String script = resource("report.js");
        String style = resource("report.css");
        Map<String, String> slots = Map.of(
                "policy",
                "default-src 'none'; script-src " + hash(script) + "; style-src " + hash(style),
                "style",
                style,
                "script",
                script,
                // Without a less-than sign, no text can end the element or open a comment in it.
                "data",
                data.compact().replace("<", "\\u003c"));
        return SLOT.matcher(resource("report.html"))
                .replaceAll(slot -> Matcher.quoteReplacement(Objects.requireNonNull(slots.get(slot.group(1)))));
    }

    private static String resource(String name) {
        try (InputStream in = Objects.requireNonNull(Page.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String hash(String source) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(source.getBytes(UTF_8));
            return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
    }
}
