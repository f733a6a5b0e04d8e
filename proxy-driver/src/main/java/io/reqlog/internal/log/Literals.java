package io.reqlog.internal.log;

import io.reqlog.internal.sql.Dialect;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A snapshot of a value as a literal that one database's client accepts. */
final class Literals {
    private Literals() {}

    /** Returns null for a value that is not whole: cut, masked, unread or an OUT slot. */
    static @Nullable String of(Object value, Dialect dialect) {
        if (value instanceof Shown shown) {
            return ofShown(shown, dialect);
        } else if (value instanceof Boolean flag) {
            return flag ? "TRUE" : "FALSE";
        } else if (value instanceof Number number) {
            return number(number, dialect);
        } else if (value instanceof UUID && isTyped(dialect)) {
            return "cast('" + value + "' as uuid)";
        }
        String temporal = temporal(value, dialect);
        return temporal != null ? temporal : string(ValueText.name(value), dialect);
    }

    private static @Nullable String ofShown(Shown value, Dialect dialect) {
        if (value == Shown.NULL) {
            return "NULL";
        } else if (value instanceof Shown.Text text && text.head().length() == text.length()) {
            return string(text.head(), dialect);
        } else if (value instanceof Shown.Bytes bytes && bytes.hex().length() == 2L * bytes.length()) {
            return dialect == Dialect.POSTGRESQL ? "decode('" + bytes.hex() + "', 'hex')" : "x'" + bytes.hex() + "'";
        } else if (value instanceof Shown.Moment moment) {
            Object temporal = Moments.toTemporal(moment);
            boolean stamp = temporal instanceof LocalDateTime || temporal instanceof OffsetDateTime;
            if (stamp && dialect == Dialect.POSTGRESQL) {
                // As pgjdbc sends it: with the offset and no type, so that it suits a column with or without a zone.
                return "'" + spaced(Moments.withOffset(moment)) + "'";
            }
            // The other drivers use the calendar to find the local time, and send only that.
            return temporal(
                    stamp
                            ? Moments.withOffset(moment).toLocalDateTime()
                            : temporal instanceof OffsetTime time ? time.toLocalTime() : temporal,
                    dialect);
        } else if (value instanceof Shown.Elements elements && elements.head().size() == elements.length()) {
            return array(elements.head(), dialect);
        }
        return null;
    }

    private static @Nullable String array(List<Object> elements, Dialect dialect) {
        if (elements.isEmpty() && dialect == Dialect.POSTGRESQL) {
            return "'{}'";
        }
        StringJoiner array = new StringJoiner(", ", "ARRAY[", "]");
        for (Object element : elements) {
            String literal = of(element, dialect);
            if (literal == null) {
                return null;
            }
            array.add(literal);
        }
        return array.toString();
    }

    private static String number(Number number, Dialect dialect) {
        String text = number instanceof BigDecimal decimal ? ValueText.plain(decimal) : number.toString();
        boolean binary = number instanceof Double || number instanceof Float;
        if (binary && (isTyped(dialect) || !Double.isFinite(number.doubleValue()))) {
            // A bare 0.1 is a decimal, which does not equal the nearest float.
            return "cast('" + text + (number instanceof Float ? "' as real)" : "' as double precision)");
        }
        // After a minus, a second one would start a comment.
        return text.startsWith("-") ? "(" + text + ")" : text;
    }

    private static @Nullable String temporal(Object value, Dialect dialect) {
        if (value instanceof Instant instant) {
            return temporal(instant.atOffset(ZoneOffset.UTC), dialect);
        } else if (value instanceof ZonedDateTime zoned) {
            return temporal(zoned.toOffsetDateTime(), dialect);
        } else if (value instanceof OffsetDateTime offset && dialect == Dialect.MYSQL) {
            // It has no literal with a zone, and its drivers convert to the JVM's.
            return temporal(offset.atZoneSameInstant(ZoneId.systemDefault()).toLocalDateTime(), dialect);
        }
        String type = switch (value.getClass().getName()) {
            case "java.time.LocalDate" -> "DATE ";
            case "java.time.LocalTime" -> "TIME ";
            case "java.time.LocalDateTime" -> "TIMESTAMP ";
            case "java.time.OffsetTime" -> "TIME WITH TIME ZONE ";
            case "java.time.OffsetDateTime" -> "TIMESTAMP WITH TIME ZONE ";
            default -> null;
        };
        return type == null ? null : dialect == Dialect.SQLITE ? "'" + value + "'" : type + "'" + spaced(value) + "'";
    }

    private static String spaced(Object temporal) {
        return Moments.iso(temporal).replace('T', ' ').replace("Z", "+00:00");
    }

    private static String string(String text, Dialect dialect) {
        String doubled = text.replace("'", "''");
        if (text.chars().noneMatch(c -> Escapes.isControl((char) c))) {
            return "'" + (dialect == Dialect.MYSQL ? doubled.replace("\\", "\\\\") : doubled) + "'";
        }
        // Control characters are spelled out, so that pasting the literal cannot steer a terminal.
        if (dialect == Dialect.MYSQL || dialect == Dialect.SQLITE) {
            String hex = "x'" + HexFormat.of().formatHex(text.getBytes(StandardCharsets.UTF_8)) + "'";
            return dialect == Dialect.MYSQL ? "_utf8mb4 " + hex : "cast(" + hex + " as text)";
        }
        StringBuilder out = new StringBuilder("U&'");
        for (int i = 0; i < doubled.length(); i++) {
            char c = doubled.charAt(i);
            if (Escapes.isControl(c) || c == '\\') {
                out.append('\\').append(HexFormat.of().toHexDigits(c));
            } else {
                out.append(c);
            }
        }
        return out.append('\'').toString();
    }

    private static boolean isTyped(Dialect dialect) {
        return dialect == Dialect.POSTGRESQL || dialect == Dialect.H2;
    }
}
