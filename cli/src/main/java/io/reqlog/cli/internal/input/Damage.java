package io.reqlog.cli.internal.input;

import java.util.ArrayList;
import java.util.List;

/** What could not be read of one file. */
public final class Damage {
    private final Lines unread = new Lines();
    private final Lines tooLong = new Lines();
    private final Lines notUtf8 = new Lines();
    private boolean brokenArchive;
    private boolean partlyRead;

    /** How many lines have one fault, and the first of them. */
    private static final class Lines {
        long count;
        long first = Long.MAX_VALUE;

        void add(long line, long lines) {
            first = Math.min(first, line);
            count += lines;
        }

        void report(String before, String after, List<String> warnings) {
            if (count > 0) {
                warnings.add(before + count + (count == 1 ? " line " : " lines ") + after
                        + (count == 1 ? " (line " : " (the first is line ") + first + ")");
            }
        }
    }

    public void unread(long line, long lines) {
        unread.add(line, lines);
    }

    public void tooLong(long line) {
        tooLong.add(line, 1);
    }

    public void notUtf8(long line) {
        notUtf8.add(line, 1);
    }

    void brokenArchive() {
        brokenArchive = true;
    }

    /** Notes that some of the file was only searched, so that its faulty lines went uncounted. */
    public void partlyRead() {
        partlyRead = true;
    }

    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        String bound = partlyRead ? "at least " : "";
        unread.report(bound, "could not be read", warnings);
        tooLong.report("skipped ", "past the limit of 1 MiB for a line or an entry", warnings);
        notUtf8.report(
                "replaced bytes in " + bound, "with text that is not UTF-8; iconv converts other encodings", warnings);
        if (brokenArchive) {
            warnings.add("the gzip data is cut short or damaged; read up to there");
        }
        return warnings;
    }
}
