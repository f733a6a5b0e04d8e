package io.reqlog.internal.sql;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Keeps recently used texts in two generations of bounded size. A hit takes no lock, and texts that come only once
 * cannot push out those that stay in use.
 */
final class TextCache {
    private static final int GENERATION_CHARS = 512 * 1024;
    private static final int CHARS_PER_ENTRY = 128;
    private static final int LONGEST_TEXT = 64 * 1024;

    private final AtomicReference<Generation> young = new AtomicReference<>(new Generation(Map.of()));

    private static final class Generation {
        final Map<String, SqlText> texts = new ConcurrentHashMap<>();
        final Map<String, SqlText> older;
        final AtomicInteger chars = new AtomicInteger();

        Generation(Map<String, SqlText> older) {
            this.older = older;
        }
    }

    @Nullable
    SqlText get(String sql) {
        if (sql.length() > LONGEST_TEXT) {
            return null;
        }
        Generation generation = generation();
        SqlText text = generation.texts.get(sql);
        if (text == null) {
            text = generation.older.get(sql);
            if (text != null) {
                put(text);
            }
        }
        return text;
    }

    void put(SqlText text) {
        if (text.sql().length() > LONGEST_TEXT) {
            return;
        }
        Generation generation = generation();
        generation.texts.put(text.sql(), text);
        if (generation.chars.addAndGet(text.sql().length() + CHARS_PER_ENTRY) > GENERATION_CHARS) {
            young.compareAndSet(generation, new Generation(generation.texts));
        }
    }

    private Generation generation() {
        return Objects.requireNonNull(young.get());
    }
}
