package io.reqlog.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.reqlog.testing.LogLine;
import java.net.http.HttpResponse;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Micrometer Tracing, as Spring Boot sets it up. */
class TracerTest {
    private static Running shop;

    @BeforeAll
    static void start() {
        shop = Running.shop("--reqlog.mdc-key=traceId");
    }

    @AfterAll
    static void stop() {
        shop.close();
    }

    @Test
    void tracersIdWinsOverTheClientsAndStaysInTheMdc() throws Exception {
        Set<String> ids = new HashSet<>();
        // More requests than the server has threads at its start.
        for (int i = 0; i < 25; i++) {
            HttpResponse<String> response = shop.get("/trace", "X-Request-Id", "clients");
            String id = response.headers().firstValue("X-Transaction-Id").orElseThrow();

            assertThat(id).matches("[0-9a-f]{32}");
            assertThat(response.body()).startsWith(id + " ").endsWith("/* " + id + " */");
            assertThat(shop.console()).containsPattern("\\[" + id + "-\\w{16}] shop +: looking");
            assertThat(ids.add(id)).isTrue();
        }
    }

    @Test
    void continuedTraceReachesAnAsyncMethod() throws Exception {
        String trace = "4bf92f3577b34da6a3ce929d0e0e4736";

        assertThat(shop.get("/async", "traceparent", "00-" + trace + "-00f067aa0ba902b7-01")
                        .body())
                .endsWith("/* " + trace + " */");
    }

    @Test
    void scheduledRunHasTheIdOfItsTrace() throws Exception {
        List<LogLine> runs = shop.await(3, "SQL", line -> line.get("sql").contains("'sweep'"));

        assertThat(runs).extracting(run -> run.get("reqId")).doesNotHaveDuplicates();
        assertThat(runs).allSatisfy(run -> {
            assertThat(run.get("reqId")).matches("[0-9a-f]{32}");
            assertThat(run.get("bindings")).isEqualTo("['" + run.get("reqId") + "']");
        });
        assertThat(shop.await(
                        1,
                        "SUMMARY",
                        line -> line.get("reqId").equals(runs.get(0).get("reqId"))))
                .extracting(line -> line.get("failed"))
                .containsExactly("");
    }
}
