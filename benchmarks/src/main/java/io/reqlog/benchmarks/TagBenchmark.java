package io.reqlog.benchmarks;

import com.zaxxer.hikari.HikariDataSource;
import io.reqlog.config.ReqlogConfig;
import io.reqlog.context.RequestContext;
import io.reqlog.jdbc.ReqlogDataSource;
import io.reqlog.testing.Sql;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Whole requests to PostgreSQL, each with a new id, a pooled connection and four prepared statements. */
@State(Scope.Thread)
@Warmup(iterations = 20) // A few thousand requests a second take that long to get the JIT compiler's attention.
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class TagBenchmark {
    static final String URL_PROPERTY = "benchmark.postgres";

    private static final int ROWS = 10_000;
    private static final List<String> POINTS = fourLike("select v as c%d from t1 where id = ?");
    private static final List<String> JOINS =
            fourLike("select t5.v as c%d from t1 join t2 on t2.id = t1.next join t3 on t3.id = t2.next"
                    + " join t4 on t4.id = t3.next join t5 on t5.id = t4.next where t1.id = ?");

    @Param({"BARE", "LABEL_BY_HAND", "REQLOG_CONNECTION", "REQLOG_COMMENT"})
    public String arm;

    private HikariDataSource pool;
    private DataSource source;
    private int requests;

    static void createTables(String url) {
        for (int table = 1; table <= 5; table++) {
            Sql.run(
                    url,
                    "create table t" + table + "(id int primary key, next int, v text)",
                    "insert into t" + table + " select x, x, 'v' || x from generate_series(0, " + ROWS + ") x");
        }
        Sql.run(url, "vacuum analyze");
    }

    private static List<String> fourLike(String template) {
        return IntStream.range(0, 4).mapToObj(template::formatted).toList();
    }

    @Setup
    public void open() {
        pool = new HikariDataSource();
        pool.setJdbcUrl(System.getProperty(URL_PROPERTY));
        pool.setMaximumPoolSize(1);
        source = !arm.startsWith("REQLOG_")
                ? pool
                : ReqlogDataSource.builder(pool)
                        .config(ReqlogConfig.builder()
                                .set("reqlog.tag", arm.substring("REQLOG_".length()))
                                .build())
                        .build();
    }

    @TearDown
    public void close() {
        pool.close();
    }

    @Benchmark
    public int pointQueries() throws Exception {
        return request(POINTS);
    }

    @Benchmark
    public int fiveTableJoins() throws Exception {
        return request(JOINS);
    }

    private int request(List<String> statements) throws Exception {
        String id = "request-" + requests++;
        return arm.startsWith("REQLOG_") ? RequestContext.of(id).call(() -> run(id, statements)) : run(id, statements);
    }

    private int run(String id, List<String> statements) throws SQLException {
        int length = 0;
        try (Connection connection = source.getConnection()) {
            if (arm.equals("LABEL_BY_HAND")) {
                connection.setClientInfo("ApplicationName", id);
            }
            for (String sql : statements) {
                try (PreparedStatement query = connection.prepareStatement(sql)) {
                    query.setInt(1, requests % ROWS);
                    try (ResultSet row = query.executeQuery()) {
                        row.next();
                        length += row.getString(1).length();
                    }
                }
            }
        }
        return length;
    }
}
