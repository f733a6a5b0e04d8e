package io.reqlog.internal.log;

import static io.reqlog.Fixtures.connect;
import static io.reqlog.Fixtures.during;
import static io.reqlog.Fixtures.execute;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.reqlog.testing.CapturedLog;
import io.reqlog.testing.Sql;
import java.io.ByteArrayInputStream;
import java.io.StringReader;
import java.math.BigDecimal;
import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.util.Calendar;
import java.util.Locale;
import java.util.TimeZone;
import java.util.UUID;
import java.util.stream.Stream;
import javax.sql.rowset.serial.SerialBlob;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ValuesTest {
    @RegisterExtension
    final CapturedLog log = new CapturedLog();

    private final Locale locale = Locale.getDefault();

    @AutoClose
    final Connection connection = connect(Sql.newH2());

    ValuesTest() throws SQLException {}

    @BeforeEach
    void useALocaleWithOtherDigitsAndYears() {
        Locale.setDefault(Locale.forLanguageTag("th-TH-u-ca-buddhist-nu-thai"));
    }

    @AfterEach
    void restoreLocale() {
        Locale.setDefault(locale);
    }

    static Stream<Arguments> values() {
        return Stream.of(
                Arguments.of(null, "NULL"),
                Arguments.of("", "''"),
                Arguments.of("NULL", "'NULL'"),
                Arguments.of("it's', 'x", "'it''s'', ''x'"),
                Arguments.of(true, "true"),
                Arguments.of(1234567.5, "1234567.5"),
                Arguments.of(new BigDecimal("1E-10"), "0.0000000001"),
                Arguments.of(new BigDecimal("12.50"), "12.50"),
                Arguments.of(new UUID(1, 2), "00000000-0000-0001-0000-000000000002"),
                Arguments.of(DayOfWeek.MONDAY, "'MONDAY'"),
                Arguments.of(new byte[] {0, -1}, "x'00ff'"),
                Arguments.of(new Object[] {1, null, 3}, "ARRAY[1, NULL, 3]"),
                Arguments.of(java.sql.Date.valueOf("1500-03-01"), "1500-03-01"),
                Arguments.of(java.sql.Time.valueOf("10:00:00"), "10:00:00"),
                Arguments.of(Timestamp.valueOf("2026-01-02 03:04:05.123456789"), "2026-01-02T03:04:05.123456789"),
                Arguments.of(LocalDateTime.parse("2026-01-02T03:04"), "2026-01-02T03:04:00"),
                Arguments.of(OffsetDateTime.parse("2026-01-02T03:04:05.5+05:30"), "2026-01-02T03:04:05.5+05:30"),
                Arguments.of(Instant.ofEpochMilli(1), "1970-01-01T00:00:00.001Z"),
                Arguments.of("x".repeat(20_000_000), "'" + "x".repeat(200) + "'...(20000000 chars)"),
                Arguments.of("x".repeat(199) + "\ud83d\ude00", "'" + "x".repeat(199) + "'...(201 chars)"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("values")
    void valueIsShownAsTheDriverGotIt(Object value, String shown) throws SQLException {
        execute(connection, "select ? is null", new Object[] {value});
        assertThat(log.only("SQL").get("bindings")).isEqualTo("[" + shown + "]");
        assertThat(log.only("SQL").get("ms")).matches("[0-9]+\\.[0-9]{3}");
    }

    @Test
    void valueIsTheOneAtTheMomentOfBinding() throws SQLException {
        PreparedStatement statement = connection.prepareStatement("select ?, ?");
        byte[] bytes = {1};
        Timestamp time = new Timestamp(0);
        statement.setBytes(1, bytes);
        statement.setTimestamp(2, time, Calendar.getInstance(TimeZone.getTimeZone("Asia/Tokyo"), Locale.ROOT));
        bytes[0] = 2;
        time.setTime(5000);
        statement.execute();
        assertThat(log.only("SQL").get("bindings")).isEqualTo("[x'01', 1970-01-01T09:00:00+09:00]");
    }

    @Test
    void streamsAndLobsAreNamedAndReachTheDatabaseWhole() throws SQLException {
        PreparedStatement statement =
                connection.prepareStatement("select octet_length(?), cast(? as varchar), octet_length(?)");
        statement.setBinaryStream(1, new ByteArrayInputStream(new byte[5]), 5);
        statement.setCharacterStream(2, new StringReader("abc"));
        statement.setBlob(3, new SerialBlob(new byte[7]));
        assertThat(Sql.firstRow(statement)).isEqualTo("5|abc|7");
        assertThat(log.only("SQL").get("bindings")).isEqualTo("[<InputStream, 5 bytes>, <Reader>, <Blob, 7 bytes>]");
    }

    @Test
    void outSlotsAreMarked() throws SQLException {
        CallableStatement call = connection.prepareCall("{? = call abs(?)}");
        call.registerOutParameter(1, Types.INTEGER);
        call.setInt(2, -1);
        call.execute();
        assertThat(log.only("SQL").get("bindings")).isEqualTo("[OUT, -1]");
    }

    @Test
    void nothingBreaksTheLineOrForgesAField() throws Exception {
        String hostile = "\" reqId=other \\\" \r\nSQL \u001b[2J\u0085\u2028\u202e\u0000 \\";
        String sql = "select 1 + '" + hostile + "'\n + ?";
        assertThatThrownBy(() -> during("a", () -> execute(connection, sql, hostile)))
                .isInstanceOf(SQLException.class);
        during("a", () -> execute(connection, "select ?", hostile));
        assertThat(log.lines("SQL")).hasSize(2).allSatisfy(line -> {
            assertThat(line.text()).matches("[ -~]+");
            assertThat(line.get("reqId")).isEqualTo("a");
        });
        assertThat(log.sql("sql").get(0)).isEqualTo(sql.replace("select", "select /* a */"));
        assertThat(log.sql("bindings").get(1)).isEqualTo("['" + hostile + "']");
    }

    @Test
    void everyCutSaysSoWithTheTrueSize() throws SQLException {
        String url = Sql.newH2();
        Sql.run(url, "create table t(a varchar, b int, c int)");
        try (Connection limited =
                connect(url, "max-sql-length=13", "max-value-length=3", "max-bindings=2", "max-batch-rows=1")) {
            PreparedStatement insert = limited.prepareStatement("insert into t values (?, ?, ?)");
            for (int row = 0; row < 5; row++) {
                insert.setString(1, "abcdef");
                insert.setInt(2, row);
                insert.setInt(3, row);
                insert.addBatch();
            }
            insert.executeBatch();
        }
        assertThat(log.only("SQL").get("sql")).isEqualTo("insert into t...(30 chars)");
        assertThat(log.only("SQL").get("bindings")).isEqualTo("[['abc'...(6 chars), 0, ...(3 bindings)], ...(5 rows)]");
    }
}
