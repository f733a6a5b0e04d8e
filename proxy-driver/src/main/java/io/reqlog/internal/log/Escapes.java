package io.reqlog.internal.log;

import java.util.HexFormat;

/** Keeps text on one line and out of a terminal's control, in a way that a reader can undo. */
public final class Escapes {
    private Escapes() {}

    /** Text for between double quotes. */
    static String quoted(String text) {
        return escape(text, true);
    }

    /** Text whose quotes are an encoder's business. */
    static String unquoted(String text) {
        return escape(text, false);
    }

    /** Whether a character could end a line, steer a terminal or reorder the text around it. */
    public static boolean isControl(char c) {
        return c < ' ' || (c >= 0x7F && c <= 0x9F) || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
    }

    private static String escape(String text, boolean quotes) {
        StringBuilder out = null;
        int copied = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c != '\\' && (c != '"' || !quotes) && !isControl(c)) {
                continue;
            }
            if (out == null) {
                out = new StringBuilder(text.length() + 32);
            }
            out.append(text, copied, i).append('\\');
            copied = i + 1;
            switch (c) {
                case '\n' -> out.append('n');
                case '\r' -> out.append('r');
                case '\t' -> out.append('t');
                case '"', '\\' -> out.append(c);
                default -> out.append('u').append(HexFormat.of().toHexDigits(c));
            }
        }
        return out == null ? text : out.append(text, copied, text.length()).toString();
    }
}
