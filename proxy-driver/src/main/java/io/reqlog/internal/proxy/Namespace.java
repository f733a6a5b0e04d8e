package io.reqlog.internal.proxy;

import io.reqlog.internal.sql.Dialect;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Where a connection resolves names. Most drivers fix that when they prepare, so a statement is prepared again only
 * where it is still the same.
 *
 * @param catalog null while it is the one that the connection started with
 * @param first what the connection started with, as far as it was asked
 */
record Namespace(@Nullable String catalog, @Nullable String schema, Object epoch, Map<String, String> first) {
    static final Namespace INITIAL = new Namespace(null, null, "", Map.of());

    /** Equal to no namespace before it. */
    static Namespace unknown() {
        return new Namespace(null, null, new Object(), Map.of());
    }

    boolean isSameAs(Namespace other) {
        return Objects.equals(catalog, other.catalog)
                && Objects.equals(schema, other.schema)
                && epoch.equals(other.epoch);
    }

    Namespace knowingCatalog(Connection connection, @Nullable Link link) {
        return knowing("catalog", connection::getCatalog, link);
    }

    Namespace knowingSchema(Connection connection, @Nullable Link link) {
        return knowing("schema", connection::getSchema, link);
    }

    Namespace withCatalog(@Nullable String next) {
        return new Namespace(Objects.equals(next, first.get("catalog")) ? null : next, schema, epoch, first);
    }

    Namespace withSchema(@Nullable String next) {
        return new Namespace(catalog, Objects.equals(next, first.get("schema")) ? null : next, epoch, first);
    }

    /** Asks before the first switch, so that switching back is recognised. */
    private Namespace knowing(String part, DriverCall<String> getter, @Nullable Link link) {
        // With no link, nothing was prepared yet. On PostgreSQL, names are resolved at each execution.
        if (link == null || link.session.dialect == Dialect.POSTGRESQL || first.containsKey(part)) {
            return this;
        }
        Map<String, String> known = new HashMap<>(first);
        boolean switched = (part.equals("catalog") ? catalog : schema) != null;
        try {
            known.put(part, switched ? "" : Objects.requireNonNullElse(getter.call(), ""));
        } catch (SQLException | RuntimeException e) {
            known.put(part, "");
        }
        return new Namespace(catalog, schema, epoch, known);
    }
}
