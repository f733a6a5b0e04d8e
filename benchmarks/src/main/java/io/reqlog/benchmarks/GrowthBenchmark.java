package io.reqlog.benchmarks;

import io.reqlog.testing.Sql;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Usual sizes beside ten times those. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class GrowthBenchmark {
    @Param({"1", "10"})
    public int arm;

    private Shop shop;
    private String longText;
    private String manyBindings;
    private long texts;

    @Setup
    public void open() throws SQLException {
        shop = new Shop(Arm.REQLOG);
        longText = " from (select 'x' password, 1 id) where password <> 'y'" + " and id <> 123456789".repeat(50 * arm);
        manyBindings = "select count(*) from items where id in (?" + ", ?".repeat(100 * arm - 1) + ")";
    }

    /** Each text is new and names a secret, so all of the lexing and masking runs every time. */
    @Benchmark
    public List<String> sqlLength() throws SQLException {
        return Sql.rows(shop.connection, "select " + texts++ + longText);
    }

    @Benchmark
    public String bindings() throws SQLException {
        try (PreparedStatement query = shop.connection.prepareStatement(manyBindings)) {
            for (int i = 1; i <= 100 * arm; i++) {
                query.setInt(i, shop.nextId());
            }
            return Sql.firstRow(query);
        }
    }

    @Benchmark
    public int[] batchSize() throws SQLException {
        return shop.batch(1000 * arm);
    }
}
