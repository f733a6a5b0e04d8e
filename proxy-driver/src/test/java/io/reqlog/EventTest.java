package io.reqlog;

import static io.reqlog.Fixtures.during;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.spi.ILoggingEvent;
import io.reqlog.testing.CapturedLog;
import io.reqlog.testing.LogLine;
import io.reqlog.testing.Postgres;
import io.reqlog.testing.Sql;
import java.lang.reflect.Method;
import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.slf4j.MDC;

class EventTest {
    @RegisterExtension
    final CapturedLog log = new CapturedLog();

    private final String url = Sql.newH2();
    private Connection connection;

    @BeforeEach
    void connect() throws SQLException {
        Sql.run(url, "create table t(id int primary key, v varchar(20))");
        connection = Fixtures.connect(url);
    }

    @AfterEach
    void close() throws SQLException {
        connection.close();
    }

    @Test
    void textLineHasTheDocumentedLayout() throws Exception {
        during("a", () -> Fixtures.execute(connection, "insert into t values (?, ?)", 1, "x"));

        assertThat(log.only("SQL").toString())
                .matches("INFO SQL reqId=a ms=\\d+\\.\\d{3} rows=1 conn=\\d+"
                        + Pattern.quote(" sql=\"insert into t values (?, ?) /* a */\" bindings=\"[1, 'x']\""));
        assertThat(Double.parseDouble(log.only("SQL").get("ms"))).isPositive();
        assertThat(log.events().get(0).getLoggerName()).isEqualTo("reqlog.sql");
    }

    @Test
    void fieldsAreTypedAndTheMessageIsConstant() throws Exception {
        try (Connection fields = Fixtures.connect(url, "format=fields")) {
            during("a", () -> {
                Fixtures.execute(fields, "insert into t\nvalues (?, ?)", 1, null);
                assertThat(MDC.get("reqId")).isEqualTo("a");
            });
        }

        ILoggingEvent event = log.events().get(0);
        Map<String, Object> pairs = new HashMap<>();
        event.getKeyValuePairs().forEach(pair -> pairs.put(pair.key, pair.value));
        assertThat(event.getFormattedMessage()).isEqualTo("SQL");
        assertThat(pairs)
                .containsEntry("reqId", "a")
                .containsEntry("rows", 1L)
                .containsEntry("sql", "insert into t\\nvalues (?, ?) /* a */")
                .containsEntry("bindings", Arrays.asList(1, null));
        assertThat(pairs.get("ms")).isInstanceOf(Double.class);
    }

    @Test
    void everyExecuteMethodIsTaggedAndLoggedOnce() throws Exception {
        Sql.run(url, "insert into t values (1, 'x')");
        List<Method> methods = Stream.of(CallableStatement.class.getMethods())
                .filter(method -> method.getName().startsWith("execute")
                        && !method.getName().endsWith("Batch"))
                .toList();
        assertThat(methods).hasSize(17);

        for (Method method : methods) {
            boolean query = method.getName().equals("executeQuery");
            String sql = query ? "select * from t" : "update t set v = 'y'";
            Map<Class<?>, Object> arguments = Map.of(
                    String.class,
                    sql,
                    int.class,
                    Statement.RETURN_GENERATED_KEYS,
                    int[].class,
                    new int[] {1},
                    String[].class,
                    new String[] {"ID"});
            for (Statement statement : method.getParameterCount() > 0
                    ? List.of(connection.createStatement())
                    : List.of(connection.prepareStatement(sql), connection.prepareCall(sql))) {
                log.clear();
                during(
                        "a",
                        () -> method.invoke(
                                statement,
                                Stream.of(method.getParameterTypes())
                                        .map(arguments::get)
                                        .toArray()));

                assertThat(log.only("SQL").get("sql")).as("%s", method).isEqualTo(sql + " /* a */");
                assertThat(log.only("SQL").get("rows")).as("%s", method).isEqualTo(query ? "" : "1");
            }
        }
    }

    @Test
    void batchIsOneEventWithEachRowsBindings() throws Exception {
        during("a", () -> {
            PreparedStatement insert = connection.prepareStatement("insert into t values (?, ?)");
            insert.setString(2, "kept");
            insert.setInt(1, 9);
            insert.addBatch();
            insert.clearBatch();
            for (int id = 1; id <= 2; id++) {
                insert.setInt(1, id);
                insert.addBatch();
            }
            insert.executeLargeBatch();
            Statement texts = connection.createStatement();
            texts.addBatch("update t set v = 'z'");
            texts.addBatch("delete from t where id = 1");
            texts.executeBatch();
        });

        assertThat(log.sql("batch")).containsExactly("2", "2");
        assertThat(log.sql("rows")).containsExactly("2", "3");
        assertThat(log.sql("bindings")).containsExactly("[[1, 'kept'], [2, 'kept']]", "");
        assertThat(log.sql("sql").get(1)).isEqualTo("update t set v = 'z' /* a */; delete from t where id = 1 /* a */");
    }

    @Test
    void failureIsAWarningAndTheDriversExceptionIsRethrown() throws Exception {
        Sql.run(url, "insert into t values (1, 'x')");

        assertThatThrownBy(() -> Fixtures.execute(connection, "insert into t values (?, 'y')", 1))
                .isInstanceOf(org.h2.jdbc.JdbcSQLIntegrityConstraintViolationException.class)
                .hasNoSuppressedExceptions();

        LogLine line = log.only("SQL");
        assertThat(line.level()).isEqualTo("WARN");
        assertThat(line.fields()).containsEntry("sqlState", "23505").containsEntry("bindings", "[1]");
        assertThat(line.get("error")).startsWith("Unique index or primary key violation");
        assertThat(line.get("caller")).startsWith("io.reqlog.Fixtures.execute(Fixtures.java:");
    }

    @Test
    void failureToPrepareIsLoggedToo() throws Exception {
        during("a", () -> assertThatThrownBy(() -> connection.prepareStatement("select nope from t")));

        assertThat(log.only("SQL").fields()).containsEntry("reqId", "a").containsEntry("sqlState", "42S22");
    }

    @Test
    void transactionsAreNumberedAndTheirEndsLogged() throws Exception {
        connection.setAutoCommit(false);
        Sql.run(connection, "insert into t values (1, 'x')");
        connection.rollback(connection.setSavepoint());
        connection.commit();
        connection.rollback();
        Sql.run(connection, "delete from t");
        connection.rollback();
        Sql.run(connection, "delete from t");
        connection.setAutoCommit(true);
        Sql.run(connection, "select 1", "begin", "select 2", "commit", "select 3");

        assertThat(log.lines().stream().map(line -> line.kind() + line.get("tx") + line.get("savepoint")))
                .containsExactly(
                        "SQL1",
                        "ROLLBACK1true",
                        "COMMIT1",
                        "SQL2",
                        "ROLLBACK2",
                        "SQL3",
                        "COMMIT3",
                        "SQL",
                        "SQL4",
                        "SQL4",
                        "SQL4",
                        "SQL");
    }

    @Test
    void failedCommitIsAWarning() throws Exception {
        try (Connection postgres = Fixtures.connect(Postgres.shared().newDatabase())) {
            Sql.run(postgres, "create table d(id int unique deferrable initially deferred)");
            postgres.setAutoCommit(false);
            Sql.run(postgres, "insert into d values (1), (1)");

            assertThatThrownBy(postgres::commit).isInstanceOf(SQLException.class);
        }
        assertThat(log.only("COMMIT").toString()).startsWith("WARN").contains("sqlState=23505");
    }
}
