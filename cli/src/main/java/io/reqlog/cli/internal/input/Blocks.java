package io.reqlog.cli.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Cuts a stream into blocks that end where an entry ends, so that each can be read or passed over by itself. */
public final class Blocks {
    /** The limit for one line, and for one entry. */
    public static final int MAX_BYTES = 1024 * 1024;

    /** Stands in for a line past the limit. */
    public static final char DROPPED = '\030';

    private static final int USUAL_BYTES = 64 * 1024;
    private static final long EACH_BYTE = 0x0101010101010101L;
    /** Few enough bytes for their count to fit into one. */
    private static final int COUNTED_TOGETHER = 128;

    private static final VarHandle EIGHT_BYTES =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());
    private static final int LINE_START_BYTES = 1024;

    private final InputStream in;
    private final Predicate<String> startsEntry;
    private final ReadProblems damage;

    // Three buffers take turns: one is being filled, and the last two blocks are in the others.
    private byte[] buffer = new byte[0];
    private byte[] last = new byte[0];
    private byte[] beforeLast = new byte[0];
    private int size;
    private long line = 1;
    private long consumed;

    public Blocks(InputStream in, Predicate<String> startsEntry, ReadProblems damage) {
        this.in = in;
        this.startsEntry = startsEntry;
        this.damage = damage;
    }

    /** Where the next block starts in the stream. */
    public long offset() {
        return consumed - size;
    }

    /**
     * Starts at an {@link #offset} from an earlier reading of the same stream. {@code firstLine} is the number of the
     * line there.
     */
    public void startAt(long offset, long firstLine) throws IOException {
        in.skipNBytes(offset);
        consumed = offset;
        line = firstLine;
    }

    /** Returns null at the end. */
    public @Nullable Block next() throws IOException {
        // A buffered stream hands over a whole buffer's worth without copying it.
        for (int wanted = Math.min(MAX_BYTES, size + USUAL_BYTES); ; wanted = Math.min(MAX_BYTES, 2 * wanted)) {
            buffer = buffer.length < wanted ? Arrays.copyOf(buffer, wanted + wanted / 8) : buffer;
            int count = in.readNBytes(buffer, size, Math.max(0, wanted - size));
            size += count;
            consumed += count;
            if (size < wanted) {
                return size == 0 ? null : take(size);
            }
            int end = lastEntryStart();
            if (end == 0 && size == MAX_BYTES) {
                end = lineStart(size);
                if (end == 0) {
                    dropLine();
                    end = 2;
                }
            }
            if (end > 0) {
                return take(end);
            }
        }
    }

    private int lastEntryStart() {
        int end = lineStart(size);
        while (end > 0) {
            int start = lineStart(end - 1);
            if (startsEntry.test(new String(buffer, start, Math.min(end - 1 - start, LINE_START_BYTES), UTF_8))) {
                return start;
            }
            end = start;
        }
        return 0;
    }

    private int lineStart(int from) {
        int start = from;
        while (start > 0 && buffer[start - 1] != '\n') {
            start--;
        }
        return start;
    }

    private void dropLine() throws IOException {
        damage.tooLong(line);
        buffer[0] = DROPPED;
        buffer[1] = '\n';
        size = 2;
        for (int count = in.read(buffer, 2, USUAL_BYTES); count >= 0; count = in.read(buffer, 2, USUAL_BYTES)) {
            consumed += count;
            for (int i = 0; i < count; i++) {
                if (buffer[2 + i] == '\n') {
                    System.arraycopy(buffer, 3 + i, buffer, 2, count - i - 1);
                    size += count - i - 1;
                    return;
                }
            }
        }
    }

    private Block take(int end) {
        Block block = new Block(buffer, end, line);
        line += countLines(buffer, end);
        size -= end;
        byte[] free = beforeLast.length < size ? new byte[Math.max(size, USUAL_BYTES)] : beforeLast;
        System.arraycopy(buffer, end, free, 0, size);
        beforeLast = last;
        last = buffer;
        buffer = free;
        return block;
    }

    /** Counts eight bytes at a time, since this is the slowest part of a search. */
    private static int countLines(byte[] bytes, int length) {
        int count = 0;
        int start = 0;
        for (long low = 0x7F * EACH_BYTE; start + COUNTED_TOGETHER <= length; start += COUNTED_TOGETHER) {
            long eightCounts = 0;
            for (int i = 0; i < COUNTED_TOGETHER; i += Long.BYTES) {
                // A byte is now zero where a line ends, and only such a byte has its top bit clear in the next step.
                long word = (long) EIGHT_BYTES.get(bytes, start + i) ^ ('\n' * EACH_BYTE);
                eightCounts += (~(((word & low) + low) | word) >>> 7) & EACH_BYTE;
            }
            // The product's top byte is the sum of the eight.
            count += (int) ((eightCounts * EACH_BYTE) >>> 56);
        }
        for (int i = start; i < length; i++) {
            count += bytes[i] == '\n' ? 1 : 0;
        }
        return count;
    }
}
