package io.reqlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import tools.jackson.databind.JsonNode;

/** What {@code trace --json} printed. */
record Trace(JsonNode json, String err) {
    List<JsonNode> events(String type) {
        return json.get("events")
                .valueStream()
                .filter(event -> event.get("type").asString().equals(type))
                .toList();
    }

    JsonNode only(String type) {
        assertThat(events(type)).as(json.toPrettyString()).hasSize(1);
        return events(type).get(0);
    }

    List<String> types() {
        return Run.column(json.get("events"), "type");
    }

    /** One field of each statement. */
    List<String> sql(String field) {
        return Run.column(events("sql"), field);
    }

    /** The other requests of the only event of a type. */
    List<String> others(String type) {
        return Run.column(only(type).get("others"), "reqId");
    }
}
