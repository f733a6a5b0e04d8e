package io.reqlog.cli.internal.input.envelope;

import io.reqlog.cli.internal.input.InputLine;
import io.reqlog.cli.internal.input.JsonLine;
import io.reqlog.cli.internal.input.Levels;
import io.reqlog.cli.internal.input.Numbers;
import io.reqlog.cli.internal.input.Timestamps;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A JSON object that carries a line or a record of a log: Docker's, a shipper's, the journal's, CloudNativePG's, a
 * cloud's or a store's. An application's own JSON line and PostgreSQL's are left as they are.
 */
final class JsonEnvelope implements Envelope {
    private static final List<String> RECORDS = List.of("_source", "jsonPayload", "@message");

    /** The names under which a line is carried, besides {@code message}. */
    static final String[] TEXTS = {
        "textPayload",
        "jsonPayload.message",
        "@message",
        "MESSAGE",
        "log",
        "LogEntry",
        "LogMessage",
        "Log_s",
        "resultDescription",
        "ResultDescription",
        "Message"
    };

    private static final String[] TIMES = {
        "@timestamp",
        "timestamp",
        "time",
        "ts",
        "date",
        "__REALTIME_TIMESTAMP",
        "TimeGenerated",
        "TimeGenerated [UTC]",
        "Time"
    };

    /**
     * Fields which show that the records came from a search. A search need not keep the order of records with equal
     * times.
     */
    private static final Set<String> SEARCHED = Set.of("_source", "_index", "@message", "insertId", "TimeGenerated");

    private static final String[] SEQUENCES = {"_position", "log.offset", "line_num", "session_line_num"};

    /**
     * Fields that only a logger or a server writes. They show that an object is a log's own record, not an envelope.
     */
    private static final List<String> OWN = List.of(
            "error_severity", "reqId", "sql", "mdc", "contextMap", "logger", "logger_name", "loggerName", "log.logger");

    private static final String[] LEVELS = {"level", "log.level", "severity"};

    /** The paths of what tells the sources of one export apart, by their first field. */
    private static final Map<String, List<List<String>>> SOURCES = Stream.of(
                    "kubernetes/pod_name",
                    "kubernetes/container_name",
                    "kubernetes/pod/name",
                    "container/id",
                    "container_name",
                    "host/name",
                    "log/file/path",
                    "logging_pod",
                    "logStreamName",
                    "@logStream",
                    "resource/labels/pod_name",
                    "resource/labels/container_name",
                    "resource/labels/database_id",
                    "resource.labels.pod_name",
                    "resource.labels.database_id",
                    "resourceId",
                    "_ResourceId",
                    "LogicalServerName",
                    "_index",
                    "_HOSTNAME",
                    "SYSLOG_IDENTIFIER")
            .map(path -> List.of(path.split("/")))
            .collect(Collectors.groupingBy(path -> path.get(0)));

    /** Fluent Bit's file output, which has the record after its tag and time. */
    private static final Pattern TAGGED = Pattern.compile("([\\w.-]++): \\[(\\d{10}[\\d.]*+), (?=\\{)");

    private final SplitLines split = new SplitLines();

    /** Whether the texts keep their line ends, as Docker's do. A text without one is then a piece of a longer line. */
    private boolean keepsLineEnds;

    @Override
    public int vote(String text) {
        Map<?, ?> object = JsonLine.starts(text) ? JsonLine.parse(text) : null;
        if (object == null) {
            return TAGGED.matcher(text).lookingAt() ? 1 : 0;
        }
        return recordIn(object) != null || textIn(object) != null ? 1 : 0;
    }

    /** Looks at a line of the file's start, before any is opened. */
    void learn(String text) {
        keepsLineEnds |= text.startsWith("{\"log\":") && text.contains("\\n\",");
    }

    @Override
    public void open(InputLine line, Consumer<InputLine> out) {
        InputLine outer = line;
        if (!JsonLine.starts(line.text())) {
            Matcher tagged = TAGGED.matcher(line.text());
            if (tagged.lookingAt() && line.text().endsWith("]")) {
                outer = line.inner(
                        tagged.group(1),
                        tagged.group(2),
                        line.text().substring(tagged.end(), line.text().length() - 1));
            }
        }
        Map<?, ?> object = JsonLine.starts(outer.text()) ? JsonLine.parse(outer.text()) : null;
        if (object == null) {
            out.accept(outer);
            return;
        }
        boolean opened = false;
        outer = placed(outer, object);
        for (Map<?, ?> record = recordIn(object); record != null; record = recordIn(object)) {
            outer = placed(outer.inner(source(object), JsonLine.text(object, TIMES), ""), record);
            object = record;
            opened = true;
        }
        String text = textIn(object);
        if (text == null) {
            out.accept(opened ? outer.inner("", JsonLine.text(object, TIMES), JsonLine.write(object)) : outer);
            return;
        }
        InputLine inner =
                AzureRecord.completed(outer.inner(source(object), JsonLine.text(object, TIMES), text), object);
        split.add(inner, JsonLine.text(object, "stream"), !isPiece(object, text), out);
    }

    @Override
    public void end(Consumer<InputLine> out) {
        split.end(out);
    }

    private static InputLine placed(InputLine line, Map<?, ?> record) {
        if (line.sequence() == InputLine.AS_WRITTEN && Collections.disjoint(SEARCHED, record.keySet())) {
            return line;
        }
        long sequence = Math.max(
                Numbers.whole(JsonLine.text(record, SEQUENCES)),
                Numbers.whole(JsonLine.text(JsonLine.child(record, "log"), "offset")));
        return line.sequence() < 0 ? line.placed(sequence, line.order()) : line;
    }

    private boolean isPiece(Map<?, ?> object, String text) {
        return JsonLine.text(object, "_p", "logtag").equals("P")
                || JsonLine.text(object, "partial_last").equals("false")
                || (keepsLineEnds && object.containsKey("stream") && !text.endsWith("\n"));
    }

    /** The object that this one wraps, if any. */
    private static @Nullable Map<?, ?> recordIn(Map<?, ?> object) {
        for (String key : RECORDS) {
            if (object.get(key) instanceof Map<?, ?> record) {
                return key.equals("jsonPayload") ? withSeverity(record, object) : record;
            }
        }
        if (JsonLine.child(object, "record").containsKey("error_severity")) {
            return JsonLine.child(object, "record");
        }
        Map<?, ?> azure = JsonLine.child(object, "properties");
        return object.containsKey("category") && azure.containsKey("message") ? azure : null;
    }

    /** Cloud Logging moves the severity out of an application's JSON line. */
    private static Map<?, ?> withSeverity(Map<?, ?> record, Map<?, ?> entry) {
        if (record.size() <= 1 || !entry.containsKey("severity")) {
            return record;
        }
        Map<Object, Object> whole = new LinkedHashMap<>(record);
        whole.putIfAbsent("severity", JsonLine.text(entry, "severity"));
        return whole;
    }

    /** The line that an object carries, or null if it is itself a log's record. */
    private static @Nullable String textIn(Map<?, ?> object) {
        if (object.get("message") instanceof String message && !object.containsKey("error_severity")) {
            if (isWholeLine(message)) {
                return message;
            }
            Map<?, ?> log = JsonLine.child(object, "log");
            boolean shipped = log.containsKey("offset") || object.containsKey("log.offset");
            boolean own = OWN.stream().anyMatch(object::containsKey)
                    || log.containsKey("logger")
                    || (!shipped
                            && (log.containsKey("level")
                                    || !JsonLine.text(object, LEVELS).isEmpty()));
            return own ? null : message;
        }
        for (String key : TEXTS) {
            if (object.get(key) instanceof String text && !object.containsKey("reqId")) {
                return text;
            }
        }
        return null;
    }

    /** Whether a message has a prefix of its own, whatever fields a shipper has parsed out of it. */
    private static boolean isWholeLine(String message) {
        int clock = Timestamps.clockIn(message);
        return clock > 0
                && clock < 16
                && !Character.isLetter(message.charAt(0))
                && (message.contains(":  ") || !Levels.in(message).isEmpty());
    }

    /** A key for a record's source, or the empty string. It is a sum, since a shipper may write fields in any order. */
    private static String source(Map<?, ?> object) {
        int key = 0;
        for (Object field : object.keySet()) {
            for (List<String> path : SOURCES.getOrDefault(field.toString(), List.of())) {
                Object value = object;
                for (int i = 0; i < path.size(); i++) {
                    value = value instanceof Map<?, ?> parent ? parent.get(path.get(i)) : null;
                }
                key += value instanceof String name ? name.hashCode() * (path.hashCode() | 1) : 0;
            }
        }
        return key == 0 ? "" : Integer.toString(key);
    }
}
