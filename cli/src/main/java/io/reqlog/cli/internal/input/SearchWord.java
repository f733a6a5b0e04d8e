package io.reqlog.cli.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/**
 * Searches bytes for an ASCII word. A match that is only the start of a longer word does not count. For speed, the
 * search steps by nearly the word's length, and looks closer only where it lands on three bytes that are adjacent in the
 * word.
 */
public final class SearchWord {
    private static final int TRIPLES = 8192;

    private final byte[] word;
    private final boolean number;
    private final boolean[] triples = new boolean[TRIPLES];

    private SearchWord(String text, boolean number) {
        this.word = text.getBytes(UTF_8);
        this.number = number;
        for (int i = 2; i < word.length; i++) {
            triples[triple(word, i)] = true;
        }
    }

    public static SearchWord of(String text) {
        return new SearchWord(text, false);
    }

    /**
     * A search for a number. A match at the end of a longer number, a fraction or a name, or at the start of an SQL
     * string, does not count.
     */
    public static SearchWord of(long number) {
        return new SearchWord(Long.toString(number), true);
    }

    boolean isIn(byte[] bytes, int length) {
        int stride = word.length - 2;
        if (stride <= 0) {
            return startsBetween(bytes, length, 0, length);
        }
        for (int i = nextTriple(bytes, length, stride + 1); i < length; i = nextTriple(bytes, length, i + stride)) {
            if (startsBetween(bytes, length, i - stride - 1, i - 1)) {
                return true;
            }
        }
        return false;
    }

    private int nextTriple(byte[] bytes, int length, int from) {
        int stride = word.length - 2;
        int i = from;
        while (i < length && !triples[triple(bytes, i)]) {
            i += stride;
        }
        return i;
    }

    private boolean startsBetween(byte[] bytes, int length, int from, int to) {
        for (int start = from; start < to && start + word.length <= length; start++) {
            int end = start + word.length;
            if (bytes[start] == word[0]
                    && bytes[end - 1] == word[word.length - 1]
                    && Arrays.equals(bytes, start, end, word, 0, word.length)
                    && (end == length || bytes[end] < 0 || !Character.isLetterOrDigit(bytes[end]))
                    && !(number && start > 0 && leadsIntoValue(bytes[start - 1]))) {
                return true;
            }
        }
        return false;
    }

    private static boolean leadsIntoValue(byte before) {
        return "0123456789.-_'".indexOf(before) >= 0;
    }

    private static int triple(byte[] bytes, int third) {
        return ((bytes[third - 2] << 8) + (bytes[third - 1] << 4) + bytes[third]) & (TRIPLES - 1);
    }
}
