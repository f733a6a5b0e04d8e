package io.reqlog.internal.log;

import static io.reqlog.Fixtures.connect;
import static io.reqlog.Fixtures.during;
import static io.reqlog.Fixtures.execute;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.reqlog.testing.CapturedLog;
import io.reqlog.testing.MariaDb;
import io.reqlog.testing.Postgres;
import io.reqlog.testing.Sql;
import java.io.StringReader;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.Statement;
import java.sql.Timestamp;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class InlineSqlTest {
    private static final List<String> PIECES = List.of(
            "'",
            "\\",
            "?",
            "--",
            "/*",
            "*/",
            "\n",
            "\r",
            "\t",
            "\u001b",
            "\"",
            " ",
            "a",
            "NULL",
            "$$",
            "{",
            "\u00e9",
            "\ud83d\ude00",
            "\u2028",
            "%",
            ";");

    @RegisterExtension
    final CapturedLog log = new CapturedLog();

    static Stream<Arguments> databases() {
        return Stream.of(
                Arguments.of(Sql.newH2(), "varbinary", "timestamp(6)"),
                Arguments.of(Postgres.shared().newDatabase(), "bytea", "timestamp(6)"),
                Arguments.of(MariaDb.shared().newDatabase(), "blob", "datetime(6)"));
    }

    /** A property test, with a fixed seed. */
    @ParameterizedTest
    @MethodSource("databases")
    void replayingTheLoggedTextGivesTheSameRows(String url, String bytesType, String timeType) throws Exception {
        Sql.run(
                url,
                "create table t(s varchar(99), n bigint, d decimal(30, 8), f double precision, b boolean, y %s, dt date, ts %s, old %2$s)"
                        .formatted(bytesType, timeType));
        Random random = new Random(7);
        try (Connection logged = connect(url, "bindings=inline");
                Connection bare = DriverManager.getConnection(url);
                Statement replay = bare.createStatement()) {
            replay.setEscapeProcessing(false);
            for (int attempt = 0; attempt < 150; attempt++) {
                Object[] row = row(random);
                log.clear();
                during(
                        "a",
                        () -> execute(
                                logged,
                                "insert into t -- is it ?\n values (?, 0-?, /* ? */ ?,?, ?, ?, ?, ?, ?) -- done",
                                row));
                List<String> stored = Sql.rows(bare, "select * from t");
                replay.execute("delete from t");
                String text = log.only("SQL").get("sql");
                replay.execute(text);
                assertThat(text).doesNotContain("\n");
                assertThat(Sql.rows(bare, "select * from t")).as(text).isEqualTo(stored);

                log.clear();
                PreparedStatement query =
                        logged.prepareStatement("select '?', n from t where s = ? and f = ? and ts = ?");
                query.setObject(1, row[0]);
                query.setObject(2, row[3]);
                query.setObject(3, row[7]);
                List<String> found = Sql.rows(query.executeQuery());
                assertThat(Sql.rows(replay.executeQuery(log.only("SQL").get("sql"))))
                        .isEqualTo(found);
                replay.execute("delete from t");
            }
        }
    }

    private static Object[] row(Random random) {
        byte[] bytes = new byte[random.nextInt(5)];
        random.nextBytes(bytes);
        LocalDateTime time = LocalDateTime.ofEpochSecond(
                random.nextInt(Integer.MAX_VALUE), random.nextInt(1_000_000) * 1000, ZoneOffset.UTC);
        Object[] row = {
            random.ints(random.nextInt(8), 0, PIECES.size())
                    .mapToObj(PIECES::get)
                    .collect(Collectors.joining()),
            (long) random.nextInt(),
            BigDecimal.valueOf(random.nextInt(), random.nextInt(12) - 4),
            random.nextGaussian() * Math.pow(10, random.nextInt(40) - 20),
            random.nextBoolean(),
            bytes,
            time.toLocalDate(),
            time,
            Timestamp.valueOf(time)
        };
        row[random.nextInt(row.length)] = null;
        return row;
    }

    @Test
    void escapedQuestionMarkIsPostgresOperator() throws Exception {
        try (Connection connection = connect(Postgres.shared().url("postgres"), "bindings=inline")) {
            execute(connection, "select '{}'::jsonb ?? ?", "k");
        }
        assertThat(log.only("SQL").get("sql")).isEqualTo("select '{}'::jsonb ? 'k'");
    }

    @Test
    void textThatLacksAValueDoesNotRun() throws Exception {
        try (Connection connection =
                connect(Sql.newH2(), "bindings=inline", "max-value-length=5", "max-sql-length=30")) {
            execute(connection, "select ? as password", "x");
            execute(connection, "select ?", "longer");
            execute(connection, "select ?", new StringReader("x"));
            execute(connection, "select 1 from dual where 1 = 1 and 2 = ?", 3);
            assertThat(log.sql("sql")).hasSize(4).allSatisfy(sql -> {
                assertThat(sql).startsWith("<incomplete> select ");
                assertThatThrownBy(() -> Sql.run(connection, sql)).hasMessageContaining("Syntax error");
            });
        }
    }
}
