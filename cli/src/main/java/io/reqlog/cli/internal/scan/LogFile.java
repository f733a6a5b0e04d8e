package io.reqlog.cli.internal.scan;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.reqlog.cli.internal.event.Event;
import io.reqlog.cli.internal.event.Format;
import io.reqlog.cli.internal.event.Stamp;
import io.reqlog.cli.internal.format.Entry;
import io.reqlog.cli.internal.format.app.AppTextParser;
import io.reqlog.cli.internal.input.Block;
import io.reqlog.cli.internal.input.Blocks;
import io.reqlog.cli.internal.input.Dates;
import io.reqlog.cli.internal.input.Decoding;
import io.reqlog.cli.internal.input.InputException;
import io.reqlog.cli.internal.input.ReadProblems;
import io.reqlog.cli.internal.input.Source;
import io.reqlog.cli.internal.input.Timestamps;
import io.reqlog.cli.internal.input.envelope.FileEnvelopes;
import java.io.IOException;
import java.io.InputStream;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One log file, whose envelopes and formats are found out when it is first read. */
final class LogFile {
    private static final int SAMPLE_BYTES = 32 * 1024;

    /** Enough to get past a first line of the greatest length. */
    private static final int LONG_SAMPLE_BYTES = 2 * Blocks.MAX_BYTES;

    private static final int BYTES_BETWEEN_MARKS = 4 * 1024 * 1024;

    private final Source source;
    private final ReadOptions options;
    private final Dates dates;
    private final Timestamps timestamps;
    private final PipeMemory kept = new PipeMemory();
    private final List<Mark> marks = new ArrayList<>(List.of(Mark.START));
    private @Nullable FileEnvelopes envelopes;
    private @Nullable FileLayout layout;
    private ReadProblems damage = new ReadProblems();
    private @Nullable Entry firstEntry;
    private Stamp firstTime = Stamp.NONE;

    /** A place from which the file can be read again. */
    record Mark(long offset, long line, Stamp time) {
        static final Mark START = new Mark(0, 1, Stamp.NONE);
    }

    LogFile(Source source, ReadOptions options) {
        this.source = source;
        this.options = options;
        LocalDate date =
                options.date() == null ? LocalDate.ofInstant(source.modified(), options.zone()) : options.date();
        this.dates = new Dates(date, options.date() != null, options.dateOrder());
        this.timestamps = new Timestamps(options.zone(), dates);
    }

    String name() {
        return source.name();
    }

    long size() {
        return source.size();
    }

    /** The first entry that has a time, or else the first. */
    @Nullable
    Entry firstEntry() {
        return firstEntry;
    }

    Stamp firstTime() {
        return firstTime;
    }

    /** The formats that the file's start shows. */
    Set<Format> formats() {
        return layout == null ? Set.of() : layout.formats();
    }

    /** What the last reading could not read, or had to guess. */
    List<String> warnings() {
        List<String> warnings = new ArrayList<>(damage.warnings());
        warnings.addAll(dates.notes());
        if (layout != null) {
            layout.labels().note().ifPresent(warnings::add);
        }
        return warnings.stream().map(text -> name() + ": " + text).toList();
    }

    /** Reads the start of the file, and refuses one that is no log. */
    void detect() {
        scan(Set.of(), event -> {}, new ReadProblems(), (pass, blocks) -> {});
    }

    /** Reads every entry. The application's own lines give events only for the asked ids. */
    void read(Set<String> asked, Consumer<Event> sink, Consumer<Entry> watcher) {
        damage = new ReadProblems();
        scan(asked, sink, damage, (pass, blocks) -> {
            pass.watch(watcher);
            for (Block block = blocks.next(); block != null; block = blocks.next()) {
                pass.read(block);
            }
        });
    }

    /** Reads only the blocks that can be about one request, which is many times faster. */
    Mentions search(String id, Consumer<Event> sink) {
        damage = new ReadProblems();
        Mentions mentions = new Mentions(id);
        boolean isPipe = !source.canBeReadTwice();
        scan(Set.of(id), sink, damage, (pass, blocks) -> {
            Block before = null;
            long offset = 0;
            for (Block block = blocks.next(); block != null; block = blocks.next()) {
                if (!isPipe && offset >= marks.get(marks.size() - 1).offset() + BYTES_BETWEEN_MARKS) {
                    marks.add(new Mark(offset, block.firstLine(), pass.timeOf(block)));
                }
                offset = blocks.offset();
                boolean mentioned = mentions.lookIn(block, layout());
                if (isPipe) {
                    kept.add(block, mentioned);
                }
                if (!mentioned) {
                    // Parse the pending entries now, since the last one may tie a connection to the request.
                    pass.closeEntries();
                }
                boolean wanted = mentioned || block.firstLine() == 1 || pass.concerns(block);
                // Read the previous block too, since what leads up to a request, such as its BEGIN, lacks its id.
                if (before != null && wanted) {
                    pass.read(before);
                } else if (before != null) {
                    pass.passOver(before);
                }
                if (wanted) {
                    pass.read(block);
                }
                before = wanted ? null : block;
            }
            if (before != null) {
                pass.passOver(before);
            }
        });
        return mentions;
    }

    /** The start of the file, and places all through it if it was searched. */
    List<Mark> marks() {
        return List.copyOf(marks);
    }

    /**
     * Offers the blocks again for as long as the visitor returns true. For a pipe, only the blocks near the request
     * were kept.
     */
    void revisit(Mark from, Predicate<Block> visitor) {
        if (!source.canBeReadTwice()) {
            kept.revisit(visitor);
            return;
        }
        scan(Set.of(), event -> {}, new ReadProblems(), (pass, blocks) -> {
            blocks.startAt(from.offset(), from.line());
            Block block = blocks.next();
            while (block != null && visitor.test(block)) {
                block = blocks.next();
            }
        });
    }

    /** Known once the file has been read. */
    FileLayout layout() {
        return Objects.requireNonNull(layout);
    }

    /** A new pass for blocks from {@link #revisit}. */
    EntryReader pass(Set<String> asked, Consumer<Event> sink) {
        return new EntryReader(name(), layout(), asked, sink, new ReadProblems());
    }

    private interface Walk {
        void over(EntryReader pass, Blocks blocks) throws IOException;
    }

    private void scan(Set<String> asked, Consumer<Event> sink, ReadProblems found, Walk walk) {
        try (InputStream in = open(found)) {
            if (layout == null) {
                layout = layoutOf(in);
            }
            EntryReader pass = new EntryReader(name(), layout, asked, sink, found);
            walk.over(pass, new Blocks(in, pass::startsEntry, found));
            pass.end();
        } catch (IOException e) {
            throw new InputException(name(), e);
        }
    }

    /** The log itself: unpacked, in UTF-8 and out of its envelopes. */
    InputStream open(ReadProblems found) throws IOException {
        InputStream in = source.open();
        try {
            in = Decoding.open(in, found);
            if (envelopes == null) {
                envelopes = FileEnvelopes.of(in, timestamps);
            }
            return envelopes.unwrap(in, found);
        } catch (IOException | RuntimeException e) {
            in.close();
            throw e;
        }
    }

    private FileLayout layoutOf(InputStream in) throws IOException {
        boolean unwrapped = !Objects.requireNonNull(envelopes).isPlain();
        String sample = new String(Decoding.peek(in, SAMPLE_BYTES), UTF_8);
        FileLayout found = new FileLayout(sample, unwrapped, timestamps, options);
        if (found.formats().isEmpty()) {
            sample = new String(Decoding.peek(in, LONG_SAMPLE_BYTES), UTF_8);
            found = new FileLayout(sample, unwrapped, timestamps, options);
        }
        if (found.formats().isEmpty() && !sample.replace('\uFEFF', ' ').isBlank()) {
            String problem = name() + ": not in a known format";
            if (!sample.contains("LOG:  ") && sample.lines().limit(50).anyMatch(AppTextParser::isServers)) {
                throw new InputException(problem + ", going by its lines: " + ReadProblems.Cause.OTHER_LANGUAGE.text());
            }
            throw new InputException(
                    problem,
                    Stream.of(Format.values())
                            .map(Format::label)
                            .collect(Collectors.joining(", ", "These are read: ", "")));
        }
        learn(found, sample.length() < SAMPLE_BYTES / 2 ? sample : sample.substring(0, sample.lastIndexOf('\n') + 1));
        return found;
    }

    /**
     * Makes a trial reading of the file's start, since later lines can settle questions about earlier ones: the order
     * of a date's parts, and which words are ids.
     */
    private void learn(FileLayout found, String sample) {
        EntryReader trial = new EntryReader(name(), found, Set.of(), event -> {}, new ReadProblems());
        List<Entry> entries = new ArrayList<>();
        trial.watch(entries::add);
        trial.read(sample, 1);
        trial.end();
        entries.forEach(trial::timeOf);
        dates.forgetGuesses();
        firstEntry = entries.isEmpty() ? null : entries.get(0);
        for (Entry entry : entries) {
            firstTime = trial.timeOf(entry);
            if (firstTime.isKnown()) {
                firstEntry = entry;
                break;
            }
        }
        dates.forgetGuesses();
        found.labels().forgetNote();
    }
}
