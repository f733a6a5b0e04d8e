package io.reqlog.cli;

import static io.reqlog.cli.Logs.app;
import static io.reqlog.cli.Logs.sql;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
    @TempDir
    Path folder;

    private List<String> starts(String text, Object... options) {
        return Run.column(
                Run.trace("a", Logs.write(folder, "app.log", text), options)
                        .json()
                        .get("events"),
                "start");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2026-03-31T12:00:00.250Z",
                "2026-03-31T17:30:00,250+0530",
                "2026-03-31 09:00:00.250 -03",
                "2026-03-31 05:00:00.250 PDT",
                "2026/03/31 14:00:00.250",
                "[31 Mar 2026 14:00:00,250]",
                "14:00:00.250"
            })
    void timestampIsReadInEachUsualForm(String stamp) {
        assertThat(starts(stamp + " INFO [a] hello\n", "--zone=Europe/Paris", "--date=2026-03-31"))
                .containsExactly("2026-03-31T12:00:00.250000Z");
    }

    @Test
    void whatIsAssumedIsSaidUnlessAFlagGivesIt() throws IOException {
        Path log = Logs.write(folder, "app.log", "14:00:00.250 INFO [a] hello\n");
        Files.setLastModifiedTime(log, FileTime.from(Instant.parse("2025-06-15T12:00:00Z")));
        assertThat(Run.trace("a", log, "--zone=UTC").err())
                .endsWith("app.log: times have no date; assumed 2025-06-15 (change with --date)\n");
        assertThat(Run.trace("a", log, "--date=2026-03-31").err())
                .contains("times have no zone; assumed " + ZoneId.systemDefault());
        assertThat(Run.trace("a", log, "--date=2026-03-31", "--zone=UTC").err()).isEmpty();
    }

    @Test
    void ambiguousZoneNameIsNotGuessed() {
        Path log = Logs.write(folder, "pg.log", "2026-03-31 20:00:00.000 CST [7] LOG:  statement: select 1 /* a */\n");
        assertThat(Run.trace("a", log).err()).contains("times have no zone");
        assertThat(Run.trace("a", log, "--zone=Asia/Shanghai").sql("start"))
                .containsExactly("2026-03-31T12:00:00.000000Z");
    }

    @Test
    void requestWithoutDatesRunsPastMidnight() {
        assertThat(starts("23:59:59.900 INFO [a] one\n00:00:00.100 INFO [a] two\n", "--zone=UTC", "--date=2026-03-31"))
                .containsExactly("2026-03-31T23:59:59.900000Z", "2026-04-01T00:00:00.100000Z");
    }

    @Test
    void heldLineTakesItsOwnTime() {
        String text = app(1, "a", "between")
                + app(5, "a", "SQL reqId=a ms=2.000 conn=1 sql=\"select 1\" at=2026-03-31T12:00:00.502Z");
        assertThat(starts(text)).containsExactly("2026-03-31T12:00:00.500000Z", "2026-03-31T12:00:01.000000Z");
        assertThat(starts(text.replace("Z INFO", " INFO"), "--zone=+02:00"))
                .containsExactly("2026-03-31T10:00:00.500000Z", "2026-03-31T10:00:01.000000Z");
    }

    @Test
    void roundedTimesDoNotReorderALog() {
        Path log = Logs.write(folder, "app.log", app(1, "a", "first") + sql(1, "a", "ms=0.900 conn=1", "select 1"));
        assertThat(Run.trace("a", log).types()).containsExactly("log", "sql");
    }

    @Test
    void mariaDbsLastTimeIsKeptThroughBlocksThatArePassedOver() {
        String noise = "\t\t     9 Query\tselect v from noise\n".repeat(10_000);
        String text = "260331  8:00:00\t     9 Query\tselect 0\n" + noise + "260331  9:00:00\t     9 Query\tselect 0\n"
                + noise + "\t\t     7 Query\tselect 1 /* a */\n";
        assertThat(starts(text, "--zone=UTC")).containsExactly("2026-03-31T09:00:00.000000Z");
    }
}
