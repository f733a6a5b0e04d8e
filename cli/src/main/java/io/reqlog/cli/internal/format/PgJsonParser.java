package io.reqlog.cli.internal.format;

import io.reqlog.cli.internal.event.Format;
import java.util.Map;

/** PostgreSQL's jsonlog. */
final class PgJsonParser implements Parser {
    private final Reading reading;
    private final PgMessages messages;

    PgJsonParser(Reading reading) {
        this.reading = reading;
        this.messages = new PgMessages(reading);
    }

    @Override
    public Format format() {
        return Format.PG_JSON;
    }

    @Override
    public boolean starts(String line) {
        return JsonLine.starts(line) && line.contains("\"error_severity\"");
    }

    @Override
    public boolean recognizes(String line) {
        Map<String, Object> object = starts(line) ? JsonLine.parse(line) : null;
        return object != null && object.containsKey("error_severity");
    }

    @Override
    public boolean read(Entry entry) {
        Map<String, Object> object = JsonLine.parse(entry.head());
        if (object == null) {
            return false;
        }
        reading.expectOneLine(entry);
        messages.read(new PgEntry(
                entry.origin(),
                reading.timestamps().find(JsonLine.text(object, "timestamp")).completedBy(entry.outer()),
                Math.max(0, Numbers.whole(JsonLine.text(object, "pid"))),
                Tags.inName(JsonLine.text(object, "application_name"), reading.asked()),
                JsonLine.text(object, "error_severity"),
                JsonLine.text(object, "state_code"),
                JsonLine.text(object, "message"),
                JsonLine.text(object, "detail"),
                JsonLine.text(object, "hint"),
                JsonLine.text(object, "context"),
                JsonLine.text(object, "statement")));
        return true;
    }
}
