package io.reqlog.cli.internal.input;

import java.util.ArrayList;
import java.util.List;

/** What could not be read of one file. */
public final class Damage {
    private long unread;
    private long firstUnread;
    private long tooLong;
    private long firstTooLong;
    private boolean brokenArchive;
    private boolean partlyRead;

    public void unread(long line, long lines) {
        firstUnread = unread == 0 ? line : Math.min(firstUnread, line);
        unread += lines;
    }

    public void tooLong(long line) {
        firstTooLong = tooLong++ == 0 ? line : firstTooLong;
    }

    void brokenArchive() {
        brokenArchive = true;
    }

    /** Notes that some of the file was only searched, so that its unreadable lines went uncounted. */
    public void partlyRead() {
        partlyRead = true;
    }

    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (unread > 0) {
            warnings.add(
                    (partlyRead ? "at least " : "") + lines(unread) + " could not be read" + at(unread, firstUnread));
        }
        if (tooLong > 0) {
            warnings.add("skipped " + lines(tooLong) + " past the limit of 1 MiB for a line or an entry"
                    + at(tooLong, firstTooLong));
        }
        if (brokenArchive) {
            warnings.add("the gzip data is cut short or damaged; read up to there");
        }
        return warnings;
    }

    private static String lines(long count) {
        return count + (count == 1 ? " line" : " lines");
    }

    private static String at(long count, long first) {
        return (count == 1 ? " (line " : " (the first is line ") + first + ")";
    }
}
