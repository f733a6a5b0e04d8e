package io.reqlog.cli.internal.scan;

import io.reqlog.cli.internal.attribution.ServerConnections;
import io.reqlog.cli.internal.event.Event;
import io.reqlog.cli.internal.event.Format;
import io.reqlog.cli.internal.event.Origin;
import io.reqlog.cli.internal.event.Stamp;
import io.reqlog.cli.internal.format.Entry;
import io.reqlog.cli.internal.format.Parser;
import io.reqlog.cli.internal.format.ParserContext;
import io.reqlog.cli.internal.input.Block;
import io.reqlog.cli.internal.input.Blocks;
import io.reqlog.cli.internal.input.InputLine;
import io.reqlog.cli.internal.input.ReadProblems;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One reading of a file, or of some of its blocks: it gathers lines into entries and hands those to their parsers. */
final class EntryReader {
    private static final int MAX_STREAMS = 256;

    /** How many lines of other streams may come between two lines of one entry. */
    private static final int MAX_INTERLEAVED = 200;

    private static final int MAX_OPEN = 1000;

    private final String file;
    private final FileLayout layout;
    private final Set<String> asked;
    private final Consumer<Event> sink;
    private final ReadProblems damage;
    private final Map<Integer, LineStream> streams = new LinkedHashMap<>();

    /** The entries that are not yet parsed, in the order of their first lines. */
    private final Deque<OpenEntry> queue = new ArrayDeque<>();

    private final Map<Long, Predicate<Block>> pids = new HashMap<>();
    private Consumer<Entry> watcher = entry -> {};
    private @Nullable LineStream lastStream;
    private boolean started;

    /** The lines of one container or host. */
    private record LineStream(int number, Set<Format> formats, ParserContext context, List<Parser> parsers) {
        ServerConnections connections() {
            return context.connections();
        }

        @Nullable
        Parser parserOf(String line) {
            for (Parser parser : parsers) {
                // A format that the start of the file did not show must be unmistakable.
                if (formats.contains(parser.format()) ? parser.starts(line) : parser.recognizes(line)) {
                    return parser;
                } else if (parser.continues(line)) {
                    break;
                }
            }
            return null;
        }
    }

    private static final class OpenEntry {
        final long key;
        final Parser parser;
        final Entry entry;
        int chars;
        long lastPosition;
        boolean ended;

        OpenEntry(long key, Parser parser, Entry entry) {
            this.key = key;
            this.parser = parser;
            this.entry = entry;
            this.chars = entry.head().length();
            this.lastPosition = entry.origin().position();
        }
    }

    EntryReader(String file, FileLayout layout, Set<String> asked, Consumer<Event> sink, ReadProblems damage) {
        this.file = file;
        this.layout = layout;
        this.asked = asked;
        this.sink = sink;
        this.damage = damage;
    }

    /** Registers a consumer that sees each entry before it is parsed. */
    void watch(Consumer<Entry> entries) {
        watcher = entries;
    }

    void read(Block block) {
        read(block.text(), block.firstLine());
    }

    void read(String text, long firstPosition) {
        long position = firstPosition;
        int start = 0;
        while (start < text.length()) {
            int end = text.indexOf('\n', start);
            end = end < 0 ? text.length() : end;
            line(layout.line(position, text.substring(start, end)), position++);
            start = end + 1;
        }
    }

    /** Skips a block that mentions neither the asked ids nor their connections. */
    void passOver(Block block) {
        closeEntries();
        damage.partlyRead();
        for (LineStream stream : streams.values()) {
            stream.connections().forgetOthers();
            for (Parser parser : stream.parsers()) {
                parser.passOver(block, raw -> layout.line(0, raw).text());
            }
        }
    }

    /**
     * Forgets every connection, so that no state is carried across a part of the file that this reader does not see.
     */
    void forgetConnections() {
        end();
        streams.clear();
        lastStream = null;
    }

    /** Whether a block names a connection that was last seen working for an asked id. */
    boolean concerns(Block block) {
        List<Long> followed = new ArrayList<>();
        for (LineStream stream : streams.values()) {
            stream.connections().addFollowed(followed);
        }
        if (followed.isEmpty()) {
            return false;
        }
        pids.keySet().retainAll(followed);
        return followed.stream()
                .anyMatch(pid -> pids.computeIfAbsent(pid, layout::naming).test(block));
    }

    /** The first time near the start of a block. */
    Stamp timeOf(Block block) {
        for (String raw : block.head().split("\n", -1)) {
            Stamp time = timeOf(layout.line(0, raw));
            if (time.isKnown()) {
                return time;
            }
        }
        return Stamp.NONE;
    }

    Stamp timeOf(Entry entry) {
        return streams.values().stream()
                .flatMap(stream -> stream.parsers().stream())
                .filter(parser -> parser.format() == entry.origin().format())
                .findFirst()
                .map(parser -> parser.timeOf(entry.head(), layout.timestamps()).completedBy(entry.outer()))
                .orElse(Stamp.NONE);
    }

    private Stamp timeOf(InputLine line) {
        Parser parser = streamOf(line).parserOf(line.text());
        return parser == null
                ? Stamp.NONE
                : parser.timeOf(line.text(), layout.timestamps()).completedBy(outer(line));
    }

    void end() {
        closeEntries();
        streams.values().forEach(stream -> stream.connections().end());
    }

    boolean startsEntry(String raw) {
        InputLine line = layout.line(0, raw);
        return streamOf(line).parserOf(line.text()) != null;
    }

    void closeEntries() {
        while (!queue.isEmpty()) {
            closeFirst();
        }
    }

    private LineStream streamOf(InputLine line) {
        if (lastStream != null
                && lastStream.number() == line.stream()
                && !lastStream.formats().isEmpty()) {
            return lastStream;
        }
        LineStream stream = streams.get(line.stream());
        if (stream == null || stream.formats().isEmpty()) {
            Set<Format> formats = layout.formatsOf(line);
            if (stream == null || !formats.isEmpty()) {
                ParserContext context = stream == null ? layout.context(asked, sink, damage) : stream.context();
                stream = new LineStream(line.stream(), formats, context, layout.parsers(formats, context));
                streams.put(line.stream(), stream);
            }
            if (streams.size() > MAX_STREAMS) {
                closeEntries();
                Iterator<LineStream> eldest = streams.values().iterator();
                eldest.next().connections().end();
                eldest.remove();
            }
        }
        lastStream = stream;
        return stream;
    }

    private void line(InputLine line, long position) {
        String text = line.text();
        if (text.length() == 1 && text.charAt(0) == Blocks.DROPPED) {
            closeEntries();
            return;
        }
        if (text.indexOf('\uFFFD') >= 0) {
            damage.notUtf8(line.number());
        }
        LineStream stream = streamOf(line);
        Parser parser = stream.parserOf(text);
        long key = ((long) line.stream() << 32) ^ line.pid();
        OpenEntry before = lastOf(key);
        if (parser == null) {
            goOn(stream, before, line, position);
            return;
        }
        started = true;
        Origin origin = new Origin(file, parser.format(), line.number(), position, line.order());
        if (!origin.isInOrder() && parser.format().isServer()) {
            damage.remark("the order of lines that have one time is not certain, as after a search of several shards;"
                    + " where that matters, values are hidden and a statement's time is without its parse and bind");
        }
        OpenEntry entry =
                new OpenEntry(key, parser, new Entry(origin, outer(line), line.pid(), text, new ArrayList<>()));
        if (before != null) {
            before.ended = true;
        }
        queue.addLast(entry);
        while (queue.getFirst().ended
                || position - queue.getFirst().lastPosition > MAX_INTERLEAVED
                || queue.size() > MAX_OPEN) {
            closeFirst();
        }
    }

    /** The entry of a stream and process that may get more lines. It is nearly always the newest of all. */
    private @Nullable OpenEntry lastOf(long key) {
        for (Iterator<OpenEntry> entries = queue.descendingIterator(); entries.hasNext(); ) {
            OpenEntry entry = entries.next();
            if (entry.key == key) {
                return entry;
            }
        }
        return null;
    }

    private void goOn(LineStream stream, @Nullable OpenEntry current, InputLine line, long position) {
        String text = line.text();
        if (line.order() == Origin.Order.UNKNOWN && started) {
            damage.unread(ReadProblems.Cause.UNSORTED, line.number(), text.isBlank() ? 0 : 1);
        } else if (current == null) {
            if (ParserContext.isLoss(text, stream.formats().stream().anyMatch(Format::isServer))) {
                boolean stray = started || stream.formats().isEmpty();
                damage.unread(stray ? ReadProblems.Cause.STRAY : ReadProblems.Cause.NO_START, line.number(), 1);
            }
        } else if (current.chars + text.length() >= Blocks.MAX_BYTES) {
            current.chars = Blocks.MAX_BYTES;
            damage.tooLong(line.number());
        } else {
            current.chars += text.length() + 1;
            current.lastPosition = position;
            current.entry.rest().add(text);
        }
    }

    private Stamp outer(InputLine line) {
        if (line.stamp().isEmpty()) {
            return Stamp.NONE;
        }
        // A classic syslog stamp has no year. Ignore it if the line has a complete time of its own.
        Stamp own =
                Character.isLetter(line.stamp().charAt(0)) ? layout.timestamps().find(line.text()) : Stamp.NONE;
        return own.isKnown() && !own.isAssumed()
                ? Stamp.NONE
                : layout.timestamps().find(line.stamp());
    }

    private void closeFirst() {
        OpenEntry first = queue.removeFirst();
        watcher.accept(first.entry);
        first.parser.read(first.entry);
    }
}
