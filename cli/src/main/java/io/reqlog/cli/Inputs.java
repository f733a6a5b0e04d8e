package io.reqlog.cli;

import io.reqlog.cli.internal.format.Log;
import io.reqlog.cli.internal.input.InputException;
import io.reqlog.cli.internal.input.Progress;
import io.reqlog.cli.internal.input.Source;
import io.reqlog.cli.internal.trace.Assumptions;
import io.reqlog.cli.internal.trace.Redaction;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that every command has, and the logs that they lead to. */
final class Inputs {
    @Option(
            names = "--mask",
            paramLabel = "NAME",
            split = ",",
            order = 10,
            description = "More column names to mask, as in reqlog.mask.")
    List<String> mask = new ArrayList<>();

    @Option(names = "--no-values", order = 11, description = "Leave out all bindings, literals and database messages.")
    boolean noValues;

    @Option(
            names = "--zone",
            paramLabel = "ZONE",
            order = 12,
            description =
                    "The zone of timestamps that have none, and of the output: Europe/Paris, UTC or +02:00. By default, this machine's.")
    @Nullable
    String zone;

    @Option(
            names = "--date",
            paramLabel = "YYYY-MM-DD",
            order = 13,
            description =
                    "The date of timestamps that have none. By default, the day that another log shows, or that the file was last written.")
    @Nullable
    String date;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            order = 20,
            description = "Show this help.")
    boolean help;

    Redaction redaction() {
        try {
            return new Redaction(mask, noValues);
        } catch (IllegalArgumentException e) {
            throw new InputException(String.valueOf(e.getMessage()));
        }
    }

    Assumptions assumptions() {
        try {
            return new Assumptions(zone == null ? ZoneId.systemDefault() : ZoneId.of(zone), zone != null, date != null);
        } catch (DateTimeException e) {
            throw new InputException("--zone " + zone + " is not a zone such as Europe/Paris, UTC or +02:00");
        }
    }

    /** A file that is named twice is read once. */
    static List<Source> sources(List<String> files, Console console) {
        Progress progress = new Progress(console.err(), console.errIsTerminal());
        List<Source> sources = new ArrayList<>();
        for (String file : files) {
            Source source = new Source(file, console.in(), progress);
            if (sources.stream().noneMatch(source::isSameAs)) {
                sources.add(source);
            }
        }
        return sources;
    }

    List<Log> logs(List<Source> sources) {
        ZoneId assumedZone = assumptions().zone();
        LocalDate assumedDate = day();
        return sources.stream()
                .map(source -> new Log(source, assumedZone, assumedDate))
                .toList();
    }

    static List<String> warnings(List<Log> logs) {
        return logs.stream().flatMap(log -> log.warnings().stream()).toList();
    }

    static void requireRange(String option, int value, int least, int most) {
        if (value < least || value > most) {
            throw new InputException(option + " " + value + " is not from " + least + " to " + most);
        }
    }

    private @Nullable LocalDate day() {
        try {
            return date == null ? null : LocalDate.parse(date);
        } catch (DateTimeException e) {
            throw new InputException("--date " + date + " is not a date such as 2026-03-31");
        }
    }
}
