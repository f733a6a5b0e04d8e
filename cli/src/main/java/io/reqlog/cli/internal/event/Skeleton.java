package io.reqlog.cli.internal.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.reqlog.internal.sql.Chars;
import org.jspecify.annotations.Nullable;

/**
 * A fast path that avoids the lexer for simple SQL, which every database reads alike. Any other text gets no answer
 * here, and must be lexed.
 */
public final class Skeleton {
    /** The bytes that need a closer look. */
    private static final boolean[] TELLING = new boolean[256];

    static {
        for (char c : "0123456789'\"`\\#-/$".toCharArray()) {
            TELLING[c] = true;
        }
    }

    private Skeleton() {}

    /**
     * The start of a text without the content of its strings and with each whole number as 0, so that texts with the
     * same skeleton have the same shape. Null if it has a comment, a backslash, a dollar quote or an open quote.
     */
    public static @Nullable String of(String sql, int length) {
        byte[] bytes = sql.substring(0, length).getBytes(UTF_8);
        int size = 0;
        int i = 0;
        while (i < bytes.length) {
            byte c = bytes[i++];
            if (!TELLING[c & 0xFF]) {
                bytes[size++] = c;
                continue;
            }
            byte before = size == 0 ? (byte) ' ' : bytes[size - 1];
            if (isDigit(c)) {
                boolean whole = !isWordPart(before) && before != '@' && isWhole(bytes, i);
                while (whole && i < bytes.length && isDigit(bytes[i])) {
                    i++;
                }
                bytes[size++] = whole ? (byte) '0' : c;
            } else if (isRisky(before, c, i < bytes.length ? bytes[i] : (byte) ' ')) {
                return null;
            } else if (isQuote(c)) {
                int close = closing(bytes, i, c);
                if (close < 0) {
                    return null;
                }
                int kept = c == '\'' ? 0 : close - i;
                bytes[size++] = c;
                System.arraycopy(bytes, i, bytes, size, kept);
                size += kept;
                bytes[size++] = c;
                i = close + 1;
            } else {
                bytes[size++] = c;
            }
        }
        return new String(bytes, 0, size, UTF_8);
    }

    /** Where a quote ends, or -1 if it does not or has a backslash. */
    private static int closing(byte[] bytes, int from, byte quote) {
        int end = from;
        while (end < bytes.length && bytes[end] != quote && bytes[end] != '\\') {
            end++;
        }
        return end < bytes.length && bytes[end] == quote ? end : -1;
    }

    /** Whether {@link #of} has an answer. */
    public static boolean exists(String sql, int length) {
        char quote = 0;
        for (int i = 0; i < length; i++) {
            char c = sql.charAt(i);
            if (c >= '0' ? c != '\\' && c != '`' : c == ' ') {
                continue;
            }
            if (quote != 0 && c != '\\') {
                quote = c == quote ? 0 : quote;
            } else if (isRisky(i == 0 ? ' ' : sql.charAt(i - 1), c, i + 1 < length ? sql.charAt(i + 1) : ' ')) {
                return false;
            } else if (isQuote(c)) {
                quote = c;
            }
        }
        return quote == 0;
    }

    /**
     * Whether a text has placeholders, and so is likely to come again. A text with its values written in is not worth
     * caching.
     */
    public static boolean comesAgain(String sql) {
        return sql.indexOf('$') >= 0 || sql.indexOf('?') >= 0;
    }

    private static boolean isRisky(int before, int c, int next) {
        return switch (c) {
            case '#', '\\' -> true;
            case '-' -> next == '-';
            case '/' -> next == '*';
            case '$' -> !isDigit(next);
            case '\'' -> before == 'q' || before == 'Q';
            default -> false;
        };
    }

    private static boolean isQuote(int c) {
        return c == '\'' || c == '"' || c == '`';
    }

    private static boolean isWhole(byte[] bytes, int from) {
        int end = from;
        while (end < bytes.length && (isDigit(bytes[end]) || bytes[end] == '.')) {
            end++;
        }
        return end == bytes.length || !isWordPart(bytes[end]);
    }

    private static boolean isWordPart(byte c) {
        return Chars.isWordPart((char) (c & 0xFF));
    }

    private static boolean isDigit(int c) {
        return c >= '0' && c <= '9';
    }
}
