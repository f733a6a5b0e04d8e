package io.reqlog.cli.internal.event;

import static org.assertj.core.api.Assertions.assertThat;

import io.reqlog.internal.sql.Dialect;
import io.reqlog.internal.sql.Shape;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The short cut must never disagree with the lexer. */
class SkeletonTest {
    private static final List<String> PIECES = List.of(
            "'", "'", "\"", " ", " ", "1", "23", "a", "e", "q", "x", "$", "@", ".", "-", "/", "*", "#", "\\", "=", "(",
            "\n");

    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MYSQL", "OTHER"})
    void skeletonHasTheShapeOfItsTextAndLeavesNothingOpen(Dialect dialect) {
        Random random = new Random(1);
        int plain = 0;
        for (int round = 0; round < 50_000; round++) {
            String sql = random.ints(8, 0, PIECES.size()).mapToObj(PIECES::get).collect(Collectors.joining());
            String skeleton = Skeleton.of(sql, sql.length());
            if (skeleton != null) {
                plain++;
                assertThat(Shape.of(skeleton, dialect)).as(sql).isEqualTo(Shape.of(sql, dialect));
                assertThat(Shape.of(sql + " /* id */ z", dialect))
                        .as(sql)
                        .isEqualTo(Shape.of(sql + " z", dialect))
                        .endsWith("z");
            }
        }
        assertThat(plain).isGreaterThan(1000);
    }
}
