package io.reqlog.cli.internal.format.postgres;

import io.reqlog.cli.internal.event.Format;
import io.reqlog.cli.internal.format.Entry;
import io.reqlog.cli.internal.format.Parser;
import io.reqlog.cli.internal.format.ParserContext;
import io.reqlog.cli.internal.input.ReadProblems;
import java.util.Collections;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** PostgreSQL's plain log: a prefix, a severity and a message, then lines for its detail, statement and so on. */
public final class PgStderrParser extends Parser {
    private static final Pattern STATE_IN_MESSAGE = Pattern.compile("[0-9A-Z]{5}: ");
    private static final int REMEMBERED = 4;
    private static final int MESSAGE = PgMarker.PARTS.size();
    private static final String[] NO_PARTS =
            Collections.nCopies(MESSAGE + 1, "").toArray(String[]::new);

    private final PgMessages messages;
    private final PgPrefix prefixes;
    private final @Nullable Examined[] lastLines = new Examined[REMEMBERED];
    private int oldest;

    private record Examined(String line, @Nullable PgMarker marker) {}

    public PgStderrParser(ParserContext context, PgPrefix prefixes) {
        super(Format.PG_STDERR, context);
        this.messages = new PgMessages(context);
        this.prefixes = prefixes;
    }

    @Override
    public boolean starts(String line) {
        PgMarker marker = markerIn(line);
        return marker != null && !marker.isPart() && isServers(marker, line);
    }

    @Override
    public boolean continues(String line) {
        PgMarker marker = markerIn(line);
        return marker == null ? line.startsWith("\t") : marker.isPart() && (marker.exact() || isServers(marker, line));
    }

    /** Caches the last few results, since each line is examined twice: when it arrives, and when its entry is read. */
    @SuppressWarnings("ReferenceEquality") // Comparing the texts would cost more than it spares.
    private @Nullable PgMarker markerIn(String line) {
        for (Examined known : lastLines) {
            if (known != null && known.line == line) {
                return known.marker;
            }
        }
        PgMarker marker = PgMarker.in(line);
        oldest = (oldest + 1) % REMEMBERED;
        lastLines[oldest] = new Examined(line, marker);
        return marker;
    }

    private boolean isServers(PgMarker marker, String line) {
        return (marker.exact() || prefixes.spacesCollapsed() || marker.isUnmistakableIn(line))
                && !marker.isQuotedIn(line);
    }

    @Override
    public void read(Entry entry) {
        String head = entry.head();
        PgMarker marker = Objects.requireNonNull(markerIn(head));
        String prefix = head.substring(0, marker.start());
        PgPrefix.Fields fields = prefixes.read(prefix, context);
        long pid = entry.pid() == 0 ? fields.pid() : entry.pid();
        String[] parts = parts(entry, marker, pid);
        String message = parts[MESSAGE];
        String state = "";
        if (message.startsWith(": ", 5)
                && !message.startsWith(PgExtensions.AUDIT)
                && STATE_IN_MESSAGE.matcher(message).lookingAt()) {
            state = message.substring(0, 5);
            message = message.substring(7);
        } else if (!marker.word().equals("LOG")) {
            state = prefixes.sqlState(prefix, fields, pid);
        }
        messages.read(new PgEntry(
                entry.origin(),
                context.time(entry, fields.time()),
                pid,
                fields.label(),
                marker.word(),
                state,
                message,
                parts[0],
                parts[1],
                parts[2],
                parts[3]));
    }

    /** The text of each part, and last the message. */
    private String[] parts(Entry entry, PgMarker severity, long pid) {
        String[] parts = NO_PARTS.clone();

        int current = MESSAGE;
        parts[current] = entry.head().substring(severity.end());
        if (entry.rest().isEmpty()) {
            return parts;
        }
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < entry.rest().size(); i++) {
            String line = entry.rest().get(i);
            PgMarker marker = markerIn(line);
            if (marker != null && marker.isPart()) {
                String prefix = line.substring(0, marker.start());
                if (entry.pid() == 0
                        && !line.regionMatches(0, entry.head(), 0, severity.start())
                        && prefixes.read(prefix, context).pid() != pid) {
                    int left = entry.rest().size() - i;
                    context.damage().unread(ReadProblems.Cause.OTHER_PROCESS, entry.lineOf(i), left);
                    break;
                }
                parts[current] = text.isEmpty() ? parts[current] : parts[current] + text;
                current = PgMarker.PARTS.indexOf(marker.word());
                text.setLength(0);
                parts[current] = line.substring(marker.end());
            } else if (PgMarker.isIndented(line)) {
                text.append('\n').append(line, 1, line.length());
            } else if (!severity.exact()) {
                // The copy that collapsed the two spaces has also removed the tab of a continuation line.
                text.append('\n').append(line.stripLeading());
            } else if (!line.isBlank()) {
                context.damage().unread(ReadProblems.Cause.STRAY, entry.lineOf(i), 1);
            }
        }
        parts[current] = (text.isEmpty() ? parts[current] : parts[current] + text).stripTrailing();
        return parts;
    }
}
