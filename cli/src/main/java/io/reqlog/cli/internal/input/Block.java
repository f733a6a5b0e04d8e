package io.reqlog.cli.internal.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * Whole entries of a log, not yet decoded.
 *
 * @param bytes one char for each byte, because the JDK searches a String with vector instructions and an array without
 */
public record Block(String bytes, long firstLine) {
    public String text() {
        return new String(bytes.getBytes(ISO_8859_1), UTF_8);
    }

    /** Whether an ASCII word is here, other than as the start of a longer one. */
    public boolean mentions(String word) {
        return find(word, 0) >= 0;
    }

    /** Whether a number is here, other than as a part of a longer one or as a fraction. */
    public boolean mentionsNumber(String digits) {
        for (int at = find(digits, 0); at >= 0; at = find(digits, at + 1)) {
            char before = at == 0 ? ' ' : bytes.charAt(at - 1);
            if (before != '.' && !Character.isDigit(before)) {
                return true;
            }
        }
        return false;
    }

    private int find(String word, int from) {
        int at = bytes.indexOf(word, from);
        while (at >= 0 && at + word.length() < bytes.length() && goesOn(bytes.charAt(at + word.length()))) {
            at = bytes.indexOf(word, at + 1);
        }
        return at;
    }

    private static boolean goesOn(char c) {
        return c < 0x80 && Character.isLetterOrDigit(c);
    }
}
