package io.reqlog.cli.internal.input;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;

/** Tells how far the reading of a long file has come: in place on a terminal, and in a few lines elsewhere. */
public final class Progress {
    private static final long MEGABYTE = 1_000_000;

    private final PrintWriter err;
    private final boolean terminal;
    private final long step;

    public Progress(PrintWriter err, boolean terminal) {
        this.err = err;
        this.terminal = terminal;
        this.step = (terminal ? 20 : 200) * MEGABYTE;
    }

    /** Watches a stream of the given size, which is 0 where it is unknown. */
    public InputStream watch(InputStream raw, String name, long size) {
        String shown = name.replaceAll("\\p{C}", "?");
        return new FilterInputStream(raw) {
            private long done;

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                int count = in.read(bytes, offset, length);
                long before = done;
                done += Math.max(0, count);
                if (done / step > before / step) {
                    String total = size == 0 ? "" : " of " + size / MEGABYTE;
                    String text = "reqlog: " + shown + ": read " + done / MEGABYTE + total + " MB";
                    err.print(terminal ? "\r" + text : text + System.lineSeparator());
                    err.flush();
                }
                return count;
            }

            // The channel behind a named pipe throws when it is asked.
            @Override
            public int available() {
                return 0;
            }

            @Override
            public void close() throws IOException {
                if (terminal && done >= step) {
                    err.print("\r\033[K");
                    err.flush();
                }
                in.close();
            }
        };
    }
}
