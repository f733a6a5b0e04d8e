package io.reqlog.internal.sql;

import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One SQL text and what has been worked out about it. Instances are shared through a bounded cache. */
public final class SqlText {
    private static final Map<Dialect, TextCache> CACHES = new EnumMap<>(Dialect.class);

    static {
        for (Dialect dialect : Dialect.values()) {
            CACHES.put(dialect, new TextCache());
        }
    }

    private final String sql;
    private final Dialect dialect;
    private final @Nullable CommentSlot slot;
    private final String shape;
    private final Effect effect;
    private final boolean plain;

    // A race on this is harmless: the value is immutable, and the loser only works it out again.
    private @Nullable Masked lastMasked;

    private record Masked(SensitiveNames names, Secrets secrets) {}

    private SqlText(String sql, Dialect dialect) {
        this.sql = sql;
        this.dialect = dialect;
        this.slot = CommentSlot.find(sql, dialect);
        this.shape = Shape.of(sql, dialect);
        this.effect = Effect.of(sql, dialect);
        this.plain = sql.chars().allMatch(c -> c >= ' ' && c < 0x7F && c != '"' && c != '\\');
    }

    public static SqlText of(String sql, Dialect dialect) {
        TextCache cache = Objects.requireNonNull(CACHES.get(dialect));
        SqlText text = cache.get(sql);
        if (text == null) {
            text = new SqlText(sql, dialect);
            cache.put(text);
        }
        return text;
    }

    public String sql() {
        return sql;
    }

    public Dialect dialect() {
        return dialect;
    }

    public String shape() {
        return shape;
    }

    public Effect effect() {
        return effect;
    }

    /** Whether the text is printable ASCII without a double quote or backslash, as every comment of ours is. */
    public boolean isPlain() {
        return plain;
    }

    /** The text with a whole comment in a safe place, or unchanged where it has no such place. */
    public String withComment(String comment) {
        return slot == null ? sql : slot.insert(sql, comment);
    }

    public Secrets secrets(SensitiveNames names) {
        Masked masked = lastMasked;
        if (masked == null || !masked.names.equals(names)) {
            masked = new Masked(names, Secrets.find(sql, dialect, names));
            lastMasked = masked;
        }
        return masked.secrets;
    }
}
