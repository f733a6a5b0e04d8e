package io.reqlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.reqlog.cli.SimulatedIncident.Fault;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** Incidents in simulated services, whose culprits and victims are known. */
class IncidentSimulationTest {
    @TempDir
    Path folder;

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("incidents", 15));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void noInnocentIsBlamedWheneverAndWhicheverLogsAreRead(long seed) {
        SimulatedIncident service = new SimulatedIncident(seed);
        Random random = new Random(seed);

        for (String logs : List.of("app", "app second", "app server", "app second server", "app-unlimited", "server")) {
            for (int until :
                    List.of(5000 + random.nextInt(15_000), 20_000 + random.nextInt(20_000), Integer.MAX_VALUE)) {
                Object[] files = service.write(folder, until, logs.split(" "));
                for (JsonNode incident :
                        files.length == 0 ? List.<JsonNode>of() : Run.top(files).get("incidents")) {
                    JsonNode cause = incident.get("cause");
                    String seen = service.fault + ", " + logs + " until " + until + ": " + incident.get("message");
                    assertThat(service.fault).as(seen).isNotEqualTo(Fault.NONE);
                    assertThat(cause.path("reqId").asString("culprit")).as(seen).startsWith("culprit");
                    assertThat(cause.path("route").asString("POST /culprit"))
                            .as(seen)
                            .isEqualTo("POST /culprit");
                    assertThat(cause.get("what").asString()).as(seen).isNotEqualTo("pool");
                }
            }
        }
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void causeIsFoundAndEveryVictimCountedWithAndWithoutMaxReports(long seed) {
        SimulatedIncident service = new SimulatedIncident(seed);

        for (String logs : List.of("app second", "app second server", "app-unlimited second-unlimited")) {
            JsonNode incidents = Run.top(service.write(folder, Integer.MAX_VALUE, logs.split(" ")))
                    .get("incidents");

            String seen = service.fault + ", " + logs + ": " + Run.column(incidents, "message");
            assertThat(incidents.size()).as(seen).isEqualTo(service.fault == Fault.NONE ? 0 : 1);
            for (JsonNode incident : incidents) {
                assertThat(incident.get("blocked").asInt()).as(seen).isEqualTo(service.blocked.size());
                assertThat(incident.get("starved").asInt()).as(seen).isEqualTo(service.starved.size());
                assertThat(incident.get("failed").asInt()).as(seen).isEqualTo(service.failed.size());
                assertThat(incident.get("ongoing").asBoolean()).as(seen).isFalse();
                JsonNode cause = incident.get("cause");
                assertThat(cause.has("reqId")).as(seen).isEqualTo(service.fault != Fault.OUTSIDE);
                if (service.fault == Fault.OUTSIDE) {
                    assertThat(cause.path("pid").asInt(0)).as(seen).isEqualTo(logs.contains("server") ? 999 : 0);
                } else if (service.fault == Fault.IDLE_TRANSACTION) {
                    // The second instance has no statement in the server's log, so its clock stays in doubt.
                    assertThat(cause.has("likely")).as(seen).isEqualTo(!logs.contains("server"));
                }
            }
        }
    }
}
