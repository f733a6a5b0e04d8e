package io.reqlog.cli;

import static io.reqlog.cli.Logs.app;
import static io.reqlog.cli.Logs.pg;
import static io.reqlog.cli.Logs.sql;
import static io.reqlog.cli.Logs.waits;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

class IncidentsTest {
    private static final String UPDATE = "update t set v = 1 where id = 1";

    @TempDir
    Path folder;

    private static String summary(double seconds, String id, String route, String fields) {
        return app(seconds, id, "SUMMARY reqId=" + id + " " + fields + " method=POST route=\"" + route + "\"");
    }

    /** A request sits in its transaction from second 0, two wait for its row, and one gets no connection. */
    static String during() {
        return sql(0, "close", "ms=0.500 rows=1 conn=1 pid=11 tx=1", UPDATE)
                + app(
                        6,
                        "late",
                        "CONNECT reqId=late ms=3000.000 held=3 holders=\"close 6000 ms, pay-1 5000 ms, pay-2 4000 ms\" error=\"timed out\"")
                + summary(6, "late", "/orders", "statements=0 ms=0.000 failures=1 connectMs=3000.000 failed=true")
                + app(
                        10,
                        "close",
                        "OPEN reqId=close ms=10000.000 conn=1 pid=11 tx=1 caller=\"shop.Accounts.close(Accounts.java:41)\" method=POST route=\"/accounts/{id}/close\" what=transaction idleMs=9999.000 sql=\""
                                + UPDATE + "\"")
                + app(
                        11,
                        "pay-1",
                        "RUNNING reqId=pay-1 ms=10000.000 conn=2 pid=12 sql=\"" + UPDATE
                                + "\" method=POST route=\"/pay\"")
                + app(
                        12,
                        "pay-2",
                        "RUNNING reqId=pay-2 ms=10000.000 conn=3 pid=13 sql=\"" + UPDATE
                                + "\" method=POST route=\"/pay\"")
                + summary(18, "other", "/cached", "statements=0 ms=0.000 failures=0");
    }

    static String after() {
        return during()
                + app(20, "close", "COMMIT reqId=close ms=1.000 conn=1 pid=11 tx=1 txMs=20000.000 long=true")
                + summary(20, "close", "/accounts/{id}/close", "statements=1 ms=1.500 failures=0")
                + sql(20.01, "pay-1", "ms=19010.000 conn=2 pid=12 slow=true", UPDATE)
                + summary(20.01, "pay-1", "/pay", "statements=1 ms=19010.000 failures=0")
                + sql(20.02, "pay-2", "ms=18020.000 conn=3 pid=13 slow=true", UPDATE)
                + summary(20.02, "pay-2", "/pay", "statements=1 ms=18020.000 failures=0");
    }

    private Path log(String text) {
        return Logs.write(folder, "app.log", text);
    }

    private Path serverLog() {
        return Logs.write(
                folder,
                "pg.log",
                waits(2, 12, 11, UPDATE + " /* pay-1 */")
                        + pg(
                                3,
                                13,
                                "LOG:  process 13 still waiting for ExclusiveLock on tuple (0,2) of relation 5 of database 6 after 1000.100 ms",
                                "DETAIL:  Process holding the lock: 12. Wait queue: 13.",
                                "STATEMENT:  " + UPDATE + " /* pay-2 */")
                        + pg(
                                20.005,
                                12,
                                "LOG:  process 12 acquired ShareLock on transaction 700 after 19005.000 ms",
                                "CONTEXT:  while updating tuple (0,2) in relation \"t\"",
                                "STATEMENT:  " + UPDATE + " /* pay-1 */")
                        + Logs.ran(20.01, 12, 19_009.5, UPDATE + " /* pay-1 */")
                        + Logs.ran(20.02, 13, 18_019.5, UPDATE + " /* pay-2 */"));
    }

    private static JsonNode only(Object... logs) {
        JsonNode incidents = Run.top(logs).get("incidents");
        assertThat(incidents).hasSize(1);
        return incidents.get(0);
    }

    @Test
    void topOpensWithTheRootOfTheChain() {
        assertThat(Run.of("top", log(after()), serverLog(), "--zone", "UTC").out())
                .startsWith("""
                Incidents
                  2026-03-31 12:00:01, for 19 s
                    POST /accounts/{id}/close (request close, pid 11) sat idle in a transaction for 20 s at shop.Accounts.close(Accounts.java:41).
                    2 requests waited for a lock and 1 for the pool; 1 failed. Time lost: 40 s.
                    Its statement: update t set v = ? where id = ?
                    Victims to trace: pay-1, pay-2, late
                """);
    }

    @Test
    void holderIsOnlyLikelyWhileNothingLinesUpTheClocks() {
        String advisory = "select pg_advisory_xact_lock(1)";
        Path server = Logs.write(folder, "pg.log", waits(9, 12, 11, advisory + " /* pay-1 */"));
        JsonNode cause = only(log(during().replace(UPDATE, advisory)), server).get("cause");
        assertThat(cause.get("reqId").asString()).isEqualTo("close");
        assertThat(cause.get("likely").asBoolean()).isTrue();
    }

    @Test
    void slowReadsWaitedForALockOnlyIfTheyWereLetGoTogether() {
        String read = "select v from t where id = 1";
        String first = sql(5, "first", "ms=3000.000 conn=1 pid=11 slow=true", read);

        JsonNode lock = only(log(first + sql(5.002, "second", "ms=2800.000 conn=2 pid=12 slow=true", read)));
        JsonNode slow = Run.top(log(first + sql(5.2, "second", "ms=3000.000 conn=2 pid=12 slow=true", read)));

        assertThat(lock.get("blocked").asInt()).isEqualTo(2);
        assertThat(slow.get("incidents")).isEmpty();
    }

    @Test
    void causeFromTheApplicationAloneIsLikely() {
        JsonNode incident = only(log(after()));

        assertThat(incident.at("/cause/reqId").asString()).isEqualTo("close");
        assertThat(incident.at("/cause/likely").asBoolean()).isTrue();
        assertThat(incident.get("lostMs").asDouble()).isEqualTo(40_030);
    }

    @Test
    void releasedLogWithoutTheNewLinesGivesTheSameCause() {
        JsonNode incident = only(log(after().replaceAll("(?m)^.* (OPEN|RUNNING) .*\n", "")));

        assertThat(incident.at("/cause/route").asString()).isEqualTo("POST /accounts/{id}/close");
        assertThat(incident.get("blocked").asInt()).isEqualTo(2);
        assertThat(incident.get("starved").asInt()).isEqualTo(1);
    }

    @Test
    void workThatHasNotEndedCountsUpToTheEndOfTheLog() throws IOException {
        JsonNode page = Report.of(folder, log(during()));

        assertThat(page.at("/incidents/0/ongoing").asBoolean()).isTrue();
        assertThat(page.get("ms").asDouble()).isEqualTo(33_000.5);
        assertThat(page.at("/running/statements").asInt()).isEqualTo(2);
        assertThat(page.at("/routes/0/route").asString()).isEqualTo("POST /pay");
        JsonNode intervals = page.at("/series/intervals");
        assertThat(intervals.get(intervals.size() - 2).get("ms").asDouble())
                .isGreaterThan(1.9 * page.at("/series/widthMs").asDouble());
        assertThat(Run.trace("pay-1", log(during())).json().get("ms").asDouble())
                .isEqualTo(10_000);
    }

    @Test
    void onlyWhatHasNotEndedIsStillRunning() {
        assertThat(Run.of("top", log(during())).out()).contains("still running");
        assertThat(Run.of("top", log(after())).out()).doesNotContainIgnoringCase("still running");
    }

    @Test
    void callOfAnApplicationThatStoppedDoesNotGoOn() {
        JsonNode top =
                Run.top(log(during() + summary(600, "restarted", "/cached", "statements=0 ms=0.000 failures=0")));

        assertThat(top.has("running")).isFalse();
        assertThat(top.at("/incidents/0/ongoing").asBoolean()).isFalse();
    }

    @Test
    void culpritsTraceSaysHowLongItHeldAndWhomItHeldUp() {
        assertThat(Run.of("trace", "close", log(during())).out())
                .contains(
                        "POST /accounts/{id}/close",
                        "held a connection for 10 s",
                        "It likely held others up: 2 requests",
                        "OPEN");
        assertThat(Run.of("trace", "close", log(after()), serverLog()).out())
                .contains("held a connection for 20 s", "Among them: pay-1, pay-2, late", "IDLE", "BLOCKS");
    }

    @Test
    void victimsTraceNamesTheRootFarAwayInTheLog() {
        Path log = log(after().replaceFirst("(?m)^(?=.* OPEN )", Logs.appNoise(7)));

        for (String victim : List.of("pay-2", "late")) {
            JsonNode incident = Run.trace(victim, log, serverLog()).json().at("/incidents/0");
            assertThat(incident.get("role").asString()).isEqualTo("victim");
            assertThat(incident.at("/cause/reqId").asString()).isEqualTo("close");
        }
    }

    @Test
    void pauseIsShownThoughTheCommitWasStampedLate() {
        for (double late : List.of(0.002, 0.4)) {
            Path log = log(sql(0, "close", "ms=0.483 conn=1 pid=11 tx=1", UPDATE)
                    + app(
                            45 + late,
                            "close",
                            "COMMIT reqId=close ms=1.323 conn=1 pid=11 tx=1 txMs=45000.000 long=true"));

            assertThat(Run.trace("close", log).json().at("/idle/0/ms").asDouble())
                    .isBetween(44_990.0, 45_400.0);
            assertThat(Run.top(log).get("incidents")).isEmpty();
        }
    }

    @Test
    void transactionOnAnotherRowIsNotBlamed() {
        JsonNode incident = only(log(after().replaceFirst("id = 1", "id = 2")));

        assertThat(incident.at("/cause/what").asString()).isEqualTo("unknown");
        assertThat(incident.get("message").asString()).contains("log_lock_waits");
    }

    @Test
    void slowStatementsThatWaitForNothingAreNoIncident() {
        String report = "select sum(v) from t";
        assertThat(Run.top(log(sql(5, "a", "ms=5000.000 conn=1 pid=11 slow=true", report)
                                + sql(5.1, "b", "ms=4000.000 conn=2 pid=12 slow=true", report)
                                + app(9, "c", "CONNECT reqId=c ms=3000.000 error=\"refused\"")))
                        .get("incidents"))
                .isEmpty();
    }

    @Test
    void readerThatHoldsUpAMigrationIsTheRootOfThoseBehindIt() {
        JsonNode incident = only(log(sql(0, "reader", "ms=1.000 conn=1 pid=11 tx=1", "select v from t")
                + app(9, "reader", "COMMIT reqId=reader ms=1.000 conn=1 pid=11 tx=1 txMs=9000.000 long=true")
                + sql(9.1, "migrate", "ms=8000.000 conn=2 pid=12 slow=true", "alter table t add w int")
                + sql(9.11, "view", "ms=7000.000 conn=3 pid=13 slow=true", "select v from t where id = 4")));

        assertThat(incident.at("/cause/reqId").asString()).isEqualTo("reader");
        assertThat(incident.get("blocked").asInt()).isEqualTo(2);
    }

    @Test
    void poolOfQuickHoldersIsTooSmall() {
        JsonNode incident =
                only(log(app(3, "c", "CONNECT reqId=c ms=2000.000 held=2 holders=\"a 90 ms, b 40 ms\" slow=true")));

        assertThat(incident.get("cause").toString()).isEqualTo("{\"what\":\"pool\"}");
    }

    @Test
    void leakingPathsAreOneRouteWithItsLongestHolder() {
        String leaks = IntStream.of(1, 2)
                .mapToObj(n ->
                        app(n, "leak-" + n, "UNFINISHED reqId=leak-" + n + " ms=5.000 conn=" + n + " what=connection")
                                + summary(n, "leak-" + n, "/bills/" + n, "statements=1 ms=1.000 failures=0"))
                .collect(Collectors.joining());

        JsonNode cause = only(log(
                        leaks
                                + app(
                                        90,
                                        "c",
                                        "CONNECT reqId=c ms=2000.000 held=2 holders=\"leak-1 89005 ms, leak-2 88005 ms\" error=\"timed out\"")))
                .get("cause");

        assertThat(cause.get("what").asString()).isEqualTo("leak");
        assertThat(cause.get("route").asString()).isEqualTo("POST /bills/{id}");
        assertThat(cause.get("reqId").asString()).isEqualTo("leak-1");
        assertThat(cause.get("requests").asInt()).isEqualTo(2);
    }

    @Test
    void tooManyWaitsAreCutWithANote() {
        String flood = IntStream.range(0, 30_000)
                .mapToObj(n -> app(
                        30 + n / 100.0,
                        "w",
                        "CONNECT reqId=w-" + n + " ms=" + (300 + n % 700) + " held=2 holders=\"a 9 ms, b 9 ms\""))
                .collect(Collectors.joining());

        Run run = Run.of("top", log(after() + flood));

        assertThat(run.err()).contains("too many waits");
        assertThat(run.out()).contains("request close");
    }
}
