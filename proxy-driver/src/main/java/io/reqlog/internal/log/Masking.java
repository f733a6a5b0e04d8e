package io.reqlog.internal.log;

import io.reqlog.internal.config.Setting;
import io.reqlog.internal.config.Settings;
import io.reqlog.internal.sql.Lexer;
import io.reqlog.internal.sql.Secrets;
import io.reqlog.internal.sql.SensitiveNames;
import io.reqlog.internal.sql.SqlText;
import io.reqlog.internal.sql.Token;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the settings keep out of the log: of a statement's text, of its bindings and of its error. */
public final class Masking {
    public static final String MASK = "***";

    private static final Shown MASKED = new Shown.Marker(MASK);

    // PostgreSQL and H2 quote a whole row, so also columns that the statement never named.
    private static final Pattern ROW_IN_MESSAGE = Pattern.compile("Failing row contains |/\\* key:");

    private final SensitiveNames names;
    private final boolean hidesAllValues;

    public Masking(Settings settings) {
        Setting.BindingsMode mode = settings.get(Setting.BINDINGS);
        names = SensitiveNames.of(settings.get(Setting.MASK_DEFAULTS), settings.get(Setting.MASK));
        hidesAllValues = mode == Setting.BindingsMode.TYPES || mode == Setting.BindingsMode.OFF;
    }

    public Secrets secrets(SqlText text) {
        return text.secrets(names);
    }

    /** The text that was sent, which is {@code text} or it with a comment, with its secrets masked. */
    public String sql(SqlText text, String sent) {
        Secrets secrets = secrets(text);
        if (!hidesAllValues && !secrets.hidesText()) {
            return sent;
        }
        StringBuilder out = new StringBuilder();
        Lexer lexer = new Lexer(sent, text.dialect());
        int copied = 0;
        int ordinal = 0;
        for (Token token = lexer.next(); token != null; token = lexer.next()) {
            boolean quoted = token.kind() == Token.Kind.STRING || token.kind() == Token.Kind.QUOTED_NAME;
            if (quoted && secrets.isDoubtful()) {
                return out.append(sent, copied, token.start()).append(MASK).toString();
            }
            String replacement = replacement(token, ordinal, secrets);
            if (replacement != null) {
                out.append(sent, copied, token.start()).append(replacement);
                copied = token.end();
            }
            ordinal += token.isCode() ? 1 : 0;
        }
        return out.append(sent, copied, sent.length()).toString();
    }

    private @Nullable String replacement(Token token, int ordinal, Secrets secrets) {
        if (!token.isCode()) {
            return names.isAssignedIn(token.text()) ? "/* " + MASK + " */" : null;
        }
        return (hidesAllValues && token.isLiteral()) || secrets.hides(token, ordinal) ? MASK : null;
    }

    /** The value at a place in a row, or the mask. */
    Object value(Execution.Row row, int place, Secrets secrets) {
        Object value = row.values().get(place);
        boolean hidden = place < row.indexed()
                ? secrets.hidesParameter(place + 1)
                : secrets.failsClosed() || names.matches(row.names().get(place - row.indexed()));
        if (!hidden || value == Shown.UNSET) {
            return value;
        }
        return value instanceof Shown.Out out ? new Shown.Out(out.in() == Shown.UNSET ? out.in() : MASKED) : MASKED;
    }

    /** Whether anything that the execution sent may be kept out of the log. */
    boolean hidesPartOf(Execution execution) {
        return (execution.batch() != null && execution.batch().hasUnshownSecrets())
                || execution.statements().stream()
                        .anyMatch(sent -> secrets(sent.text()).any())
                || execution.rows().stream().anyMatch(this::hidesNamedValue);
    }

    private boolean hidesNamedValue(Execution.Row row) {
        return row.names().stream().anyMatch(names::matches)
                || (!row.names().isEmpty() && row.values().size() < row.size());
    }

    /**
     * A database's message, or null where it may hold a secret. Such a message is withheld whole: drivers cut, escape
     * and encode the values that they quote, so that searching for them would miss some.
     *
     * @param sentSecrets whether the statement had anything masked
     */
    public @Nullable String message(String message, String sqlState, boolean sentSecrets) {
        if (sentSecrets || hidesAllValues) {
            return null;
        }
        Matcher row = ROW_IN_MESSAGE.matcher(message);
        String kept = row.find() ? message.substring(0, row.start()) + MASK : message;
        // A violated constraint quotes stored values, beside the name of their column or index.
        boolean aboutData = sqlState.isEmpty() || sqlState.startsWith("22") || sqlState.startsWith("23");
        return aboutData && names.isMentionedIn(kept.replace("unrecognized token", "")) ? null : kept;
    }
}
