package io.reqlog.cli.internal.input.envelope;

import io.reqlog.cli.internal.input.InputLine;
import io.reqlog.cli.internal.input.Numbers;
import java.util.function.Consumer;

/** The files that Kubernetes' container runtimes write: a time, the stream, and whether the line is whole. */
final class CriEnvelope implements Envelope {
    private final SplitLines split = new SplitLines();

    @Override
    public int vote(String text) {
        return stampEnd(text) > 0 ? 1 : Envelope.against(text);
    }

    @Override
    public void open(InputLine line, Consumer<InputLine> out) {
        String text = line.text();
        int end = stampEnd(text);
        if (end < 0) {
            out.accept(line);
            return;
        }
        int flags = end + " stdout ".length();
        int space = text.indexOf(' ', flags);
        InputLine inner = line.inner("", text.substring(0, end), space < 0 ? "" : text.substring(space + 1));
        split.add(inner, text.startsWith(" stdout", end) ? "stdout" : "stderr", text.charAt(flags) == 'F', out);
    }

    /** Where the time ends in {@code TIME stdout F text}, or -1. A regular expression took half of a search's time. */
    private static int stampEnd(String text) {
        int end = text.indexOf(' ');
        boolean fits = end >= 20
                && end <= 40
                && Numbers.digitsEnd(text, 0) == 4
                && text.charAt(4) == '-'
                && (text.startsWith(" stdout ", end) || text.startsWith(" stderr ", end))
                && (text.startsWith("F", end + 8) || text.startsWith("P", end + 8));
        return fits ? end : -1;
    }

    @Override
    public void end(Consumer<InputLine> out) {
        split.end(out);
    }
}
