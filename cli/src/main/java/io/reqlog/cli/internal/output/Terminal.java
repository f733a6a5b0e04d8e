package io.reqlog.cli.internal.output;

import io.reqlog.internal.text.Escapes;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.HexFormat;

/** Prints text in which nothing that was logged can steer the terminal or pass for a line of ours. */
public final class Terminal {
    private final PrintWriter out;
    private final boolean coloured;

    /** How a piece of text is set off. */
    enum Style {
        PLAIN(0),
        BOLD(1),
        DIM(2),
        RED(31),
        YELLOW(33);

        private final int code;

        Style(int code) {
            this.code = code;
        }
    }

    public Terminal(PrintWriter out, boolean coloured) {
        this.out = out;
        this.coloured = coloured;
    }

    /** A text for one line, with each control character spelled out. */
    public static String safe(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '\t') {
                safe.append("    ");
            } else if (c == '\n') {
                safe.append("\\n");
            } else if (Escapes.isControl(c)) {
                safe.append("\\u").append(HexFormat.of().toHexDigits(c));
            } else {
                safe.append(c);
            }
        }
        return safe.toString();
    }

    static String millis(long micros) {
        return micros < 0 ? "" : BigDecimal.valueOf(micros, 3).toPlainString();
    }

    static String tenths(double number) {
        return BigDecimal.valueOf(number).setScale(1, RoundingMode.HALF_UP).toPlainString();
    }

    static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    Terminal print(Style style, String text) {
        boolean styled = coloured && style != Style.PLAIN && !text.isBlank();
        out.print(styled ? "\033[" + style.code + "m" + safe(text) + "\033[0m" : safe(text));
        return this;
    }

    /** Prints a text of several lines, with the later ones indented. */
    Terminal printLines(Style style, String text, int indent) {
        String[] lines = text.split("\r?\n", -1);
        for (int i = 0; i < lines.length; i++) {
            (i == 0 ? this : newLine(indent)).print(style, lines[i]);
        }
        return this;
    }

    Terminal newLine(int indent) {
        out.println();
        out.print(" ".repeat(indent));
        return this;
    }

    void endLine() {
        out.println();
    }
}
