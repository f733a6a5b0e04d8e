package io.reqlog.cli;

import static io.reqlog.cli.Logs.app;
import static io.reqlog.cli.Logs.pg;
import static io.reqlog.cli.Logs.ran;
import static io.reqlog.cli.Logs.sql;
import static io.reqlog.cli.Logs.waits;
import static org.assertj.core.api.Assertions.assertThat;

import io.reqlog.testing.ChildJvm;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

/** The commands on the indices of a real store, and the library's lines in it. */
@Tag("servers")
class RealOpenSearchTest {
    private static OpenSearch store;

    @TempDir
    static Path folder;

    @BeforeAll
    static void start() throws Exception {
        store = new OpenSearch();
        for (String provider : List.of(
                "ch.qos.logback.classic.spi.LogbackServiceProvider", "org.apache.logging.slf4j.SLF4JServiceProvider")) {
            logEveryLine(provider, "fields", "strings");
            logEveryLine(provider, "ecs", "strings");
        }
        logEveryLine("ch.qos.logback.classic.spi.LogbackServiceProvider", "fields", "list");
    }

    private static void logEveryLine(String provider, String format, String bindings) throws Exception {
        new ChildJvm()
                .option("-XX:TieredStopAtLevel=1")
                .option("-Dslf4j.provider=" + provider)
                .option("-Dlog4j2.configurationFile=layouts-log4j2.xml")
                .option("-Dlogs=" + folder.resolve(format + "-" + bindings))
                .option("-Dreqlog.format=" + format)
                .option("-Dreqlog.bindings=" + bindings)
                .option("-Dreqlog.http.log=true")
                .option("-Dreqlog.slow=200ms")
                .option("-Dreqlog.running=50ms")
                .run(EveryLine.class);
    }

    @AfterAll
    static void stop() {
        store.close();
    }

    /** As Filebeat ships a text file: a document for each line. */
    private static List<String> shipped(String text) {
        List<String> documents = new ArrayList<>();
        String time = "";
        for (String line : text.lines().toList()) {
            time = line.startsWith("2026") ? line.substring(0, 23).replace(' ', 'T') + "Z" : time;
            documents.add(JsonMapper.shared()
                    .writeValueAsString(
                            Map.of("@timestamp", time, "message", line, "log", Map.of("offset", documents.size()))));
        }
        return documents;
    }

    @ParameterizedTest
    @ValueSource(strings = {"logstash", "boot-ecs", "boot-logstash", "log4j-ecs", "log4j-logstash"})
    void everyLineIsIndexedInEitherOrderAndReadsAsFromItsFile(String layout) throws Exception {
        Path file = folder.resolve((layout.endsWith("ecs") ? "ecs" : "fields") + "-strings/" + layout + ".json");
        assertThat(file)
                .content()
                .contains(
                        "\"SQL\"",
                        "\"COMMIT\"",
                        "\"ROLLBACK\"",
                        "\"FETCH\"",
                        "\"CONNECT\"",
                        "\"RUNNING\"",
                        "\"UNFINISHED\"",
                        "\"N+1\"",
                        "\"SUMMARY\"",
                        "\"request completed\"",
                        "\"failedBindings\"",
                        "\"failedSql\"",
                        "\"holders\"",
                        "\"txMs\"",
                        "\"route\"");
        // A store sorts by time, while two threads may have written their lines a moment out of order.
        List<String> lines = Files.readAllLines(file).stream()
                .sorted(Comparator.comparing(RealOpenSearchTest::millisecondOf))
                .toList();
        Files.write(file, lines);
        assertThat(store.add(layout, lines)).isEmpty();
        List<String> backwards = new ArrayList<>(lines);
        Collections.reverse(backwards);
        assertThat(store.add("backwards-" + layout, backwards)).isEmpty();

        for (String id : List.of("values", "batches", "waits")) {
            assertThat(Run.of("trace", id, store.url(layout))).isEqualTo(Run.of("trace", id, file));
        }
        assertThat(Run.top(store.url(layout))).isEqualTo(Run.top(file));
        assertThat(Run.trace("batches", file).sql("sqlState")).containsOnly("23505");
        assertThat(Run.of("trace", "served", file).out()).contains("incoming request method=GET url=/orders");
    }

    private static LocalDateTime millisecondOf(String line) {
        String stamp = JsonMapper.shared().readTree(line).get("@timestamp").asString();
        return LocalDateTime.parse(stamp.replaceFirst("(Z|[+-]\\d\\d:?\\d\\d)$", ""))
                .truncatedTo(ChronoUnit.MILLIS);
    }

    @Test
    void typedBindingsAndAPlainErrorInEcsAreWhatTheStoreRejects() throws Exception {
        assertThat(store.add("plain-error", Files.readAllLines(folder.resolve("fields-strings/boot-ecs.json"))))
                .anyMatch(reason -> reason.contains("[error]"));
        assertThat(store.add("typed", Files.readAllLines(folder.resolve("fields-list/logstash.json"))))
                .anyMatch(reason -> reason.contains("[bindings]"));
    }

    @Test
    void everyHitIsReadAndOnlyTheExactIdCounts() throws Exception {
        StringBuilder text = new StringBuilder();
        for (int n = 0; n < 12_000; n++) {
            text.append(sql(n / 100.0, n % 8 == 0 ? "order-17-b" : "order-17", "ms=1.000 conn=1", "select " + n));
        }
        store.send("PUT", "paged", "{\"settings\":{\"number_of_shards\":3}}");
        assertThat(store.add("paged", shipped(text.toString()))).isEmpty();

        assertThat(Run.trace("order-17", store.url("pag*")).events("sql")).hasSize(10_500);
        assertThat(Run.of("trace", "order", store.url("paged")).exitCode()).isEqualTo(1);
        assertThat(Run.top(store.url("paged"), "--since=2026-03-31T12:01Z", "--until=2026-03-31T12:01:10Z")
                        .get("statements")
                        .asInt())
                .isEqualTo(1000);
        assertThat(Run.of("report", store.url("paged"), "-o", folder.resolve("r.html"))
                        .err())
                .contains("with 2 of 2 requests");
        assertThat(store.send("GET", "_nodes/stats/indices/search", "")
                        .findValue("open_contexts")
                        .asInt())
                .isZero();
    }

    @Test
    void serversLinesWithoutTheIdAreFoundAroundThoseOfAFileOrAnotherIndex() throws Exception {
        String update = "update t set password = $1";
        String own = app(13, "holder", "COMMIT reqId=holder ms=1.000 conn=7 pid=7 tx=1 txMs=3500 long=true")
                + app(13.001, "waiter", "SQL reqId=waiter ms=3002.000 conn=8 pid=8 sql=\"update t set password = ?\"");
        store.add("shop", shipped(own));
        store.add(
                "pg",
                shipped(ran(-3600, 8, 3001, update)
                        + waits(11, 8, 7, update)
                        + pg(
                                13,
                                8,
                                "LOG:  duration: 3001.0 ms  execute S_1: " + update,
                                "DETAIL:  Parameters: $1 = 'hunter2'")
                        + pg(7200, 9, "ERROR:  division by zero", "STATEMENT:  select\n1 / 0 /* job:1 */")));

        for (Object application : List.of(store.url("shop"), Logs.write(folder, "shop.log", own))) {
            Trace trace = Run.trace("waiter", application, store.url("pg"));
            assertThat(trace.sql("serverMs")).containsExactly("3001.0");
            assertThat(trace.others("wait")).containsExactly("holder");
            assertThat(trace.json().toString()).doesNotContain("hunter2");
        }
        assertThat(Run.trace("waiter", store.url("shop,pg")).others("wait")).containsExactly("holder");
        assertThat(Run.trace("job:1", store.url("pg")).sql("error")).containsExactly("division by zero");
    }

    @Test
    void idIsFoundInAFieldThatIsMappedAsAKeyword() throws Exception {
        store.send("PUT", "keywords", "{\"mappings\":{\"properties\":{\"message\":{\"type\":\"keyword\"}}}}");
        store.add("keywords", shipped(ran(0, 7, 1, "select 1 /* a-1 */")));
        assertThat(Run.trace("a-1", store.url("keywords")).sql("sql")).containsExactly("select 1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"missing", "missing-*"})
    void missingIndexIsAnErrorAndNotAMissingRequest(String index) {
        Run run = Run.of("trace", "a", store.url(index));
        assertThat(run.exitCode()).isEqualTo(2);
        assertThat(run.err()).contains("no such index");
    }

    @Test
    void queryOfTheDocsGivesMoreThanTenHits() throws Exception {
        Matcher query = Pattern.compile("`(\\{[^`]*reqId\\.keyword[^`]*)`")
                .matcher(Files.readString(Path.of("../docs/reference/inputs.md")));
        assertThat(query.find()).isTrue();
        store.add(
                "documented",
                IntStream.range(0, 60)
                        .mapToObj(n -> "{\"@timestamp\":\"2026-03-31T12:00:00Z\",\"reqId\":\"order-17%s\"}"
                                .formatted(n % 2 == 0 ? "" : "-b"))
                        .toList());
        assertThat(store.send("POST", "documented/_search", query.group(1))
                        .get("hits")
                        .get("hits"))
                .hasSize(30);
    }

    private static String document(double stamped, String line) {
        return JsonMapper.shared()
                .writeValueAsString(
                        Map.of("@timestamp", Logs.time("yyyy-MM-dd'T'HH:mm:ss.SSSX", stamped), "log", line));
    }

    @Test
    void linesOfOneMillisecondKeepTheirValuesInOneShardAndShowNoneInSeveral() throws Exception {
        List<String> documents = IntStream.range(0, 30)
                .boxed()
                .flatMap(n -> pg(
                                n,
                                7,
                                "LOG:  duration: 0.1 ms  execute S_1: update t set password = $1 /* a */",
                                "DETAIL:  Parameters: $1 = 'hunter2'",
                                "LOG:  duration: 0.1 ms  execute S_2: select $1 /* a */",
                                "DETAIL:  Parameters: $1 = 'Bergen'")
                        .lines()
                        .map(line -> document(n, line)))
                .toList();
        store.send("PUT", "sharded", "{\"settings\":{\"number_of_shards\":4}}");
        store.add("sharded", documents);
        store.add("unsharded", documents);

        Trace several = Run.trace("a", store.url("sharded"));
        assertThat(several.sql("bindings")).hasSize(60).containsOnly("-");
        assertThat(several.err()).contains("not certain");
        Trace one = Run.trace("a", store.url("unsharded"));
        assertThat(one.sql("bindings")).hasSize(60).containsOnly("[***]", "['Bergen']");
        assertThat(one.err()).isEmpty();
    }

    @Test
    void emptyIndexInAPatternChangesNothingAndAClosedOneIsNamed() throws Exception {
        store.add("day-1", shipped(ran(0, 7, 1, "select 1 /* a */")));
        store.send("PUT", "day-2", "");
        assertThat(Run.of("trace", "a", store.url("day-*"))).isEqualTo(Run.of("trace", "a", store.url("day-1")));
        assertThat(Run.of("trace", "a", store.url("day-*")).err()).isEmpty();

        store.send("PUT", "day-0", "{\"aliases\":{\"days\":{}}}");
        store.send("PUT", "day-1/_alias/days", "");
        store.send("POST", "day-0/_close", "");
        for (String pattern : List.of("day-*", "days*")) {
            assertThat(Run.trace("a", store.url(pattern)).err()).contains("closed indices were not read: [day-0]");
            assertThat(Run.of("top", store.url(pattern)).err()).contains("day-0");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            off      | "properties":{"log":{"type":"text","index":false},"message":{"type":"text"}}  | cannot search log
            unmapped | "dynamic":false,"properties":{"message":{"type":"text"}}                      | cannot search log
            long     | "properties":{"log":{"type":"keyword","ignore_above":20}}                     | cannot search the text of 1 document
            """)
    void fieldThatTheStoreCannotSearchGetsAWarning(String index, String mapping, String warning) throws Exception {
        store.send("PUT", index, "{\"mappings\":{" + mapping + "}}");
        store.add(index, List.of(document(0, ran(0, 7, 1, "select 1 /* a */"))));
        assertThat(Run.of("trace", "a", store.url(index)).err()).contains(warning);
        assertThat(Run.top(store.url(index)).get("statements").asInt()).isEqualTo(1);
    }

    @Test
    void linesThatWereShippedLateAreFoundByTheirOwnTime() throws Exception {
        store.add(
                "late",
                List.of(
                        document(305, ran(5, 7, 1, "select 1 /* a */")),
                        document(308, ran(8, 9, 900, "select 3")),
                        document(400, ran(100, 7, 1, "select 2 /* a */"))));
        Object[] args = {store.url("late"), "--since=2026-03-31T12:00Z", "--until=2026-03-31T12:01Z"};
        assertThat(Run.trace("a", args).sql("sql")).containsExactly("select 1");
        assertThat(Run.top(args).get("statements").asInt()).isEqualTo(2);

        Path own =
                Logs.write(folder, "late.log", app(8.001, "b", "SQL reqId=b ms=901.000 conn=1 pid=9 sql=\"select 3\""));
        assertThat(Run.trace("b", own, store.url("late")).sql("serverMs")).containsExactly("900.0");
    }
}
