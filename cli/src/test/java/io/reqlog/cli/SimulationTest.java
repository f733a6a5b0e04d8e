package io.reqlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** The commands on the logs of simulated services, where it is known whose each of the server's entries is. */
@Tag("slow")
class SimulationTest {
    @TempDir
    Path folder;

    /** What the commands said over many worlds, each of which has its seed. */
    private static final class Score {
        final Map<SimulatedLogs.Role, Long> all = new EnumMap<>(SimulatedLogs.Role.class);
        final Map<SimulatedLogs.Role, Long> named = new EnumMap<>(SimulatedLogs.Role.class);
        final List<String> wrong = new ArrayList<>();
        final List<String> disagreements = new ArrayList<>();

        int incidents;
        int culprits;
        int guesses;
        int wrongGuesses;

        /** Incidents that blame nobody, but take a slow query for a wait. */
        int falseAlarms;

        double shareNamed() {
            return (double) named.values().stream().reduce(0L, Long::sum)
                    / all.values().stream().reduce(0L, Long::sum);
        }
    }

    @Test
    void noWrongRequestIsNamedWhateverTheClocksAndSettings() throws IOException {
        checkAny(100);
    }

    /**
     * Each has a rare trap, such as two waits that look like one, a slow query next to a wait on the same connection, a
     * wait that outlasts the logs, or a pid that passes from one instance to another.
     */
    @ParameterizedTest
    @ValueSource(
            ints = {17, 760, 1260, 1348, 1699, 1841, 2219, 2286, 2295, 2754, 3288, 4669, 10812, 20986, 21209, 41076})
    void worldThatIsEasyToMisreadIsRight(int seed) throws IOException {
        Score score = new Score();
        play(seed, SimulatedSettings::any, score);
        assertThat(score.named).isNotEmpty();
        assertThat(Stream.concat(score.wrong.stream(), score.disagreements.stream()))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void recommendedSettingsNameNearlyEveryRequest(boolean postgres) throws IOException {
        checkRecommended(postgres, 50);
    }

    @Test
    @Tag("soak")
    @Timeout(value = 30, unit = TimeUnit.MINUTES)
    void theSameHoldsInThousandsOfWorlds() throws IOException {
        checkAny(2000);
        checkRecommended(true, 200);
        checkRecommended(false, 200);
    }

    private void checkAny(int worlds) throws IOException {
        // Naming nobody would be never wrong too.
        assertThat(check("any settings", worlds, SimulatedSettings::any).shareNamed())
                .isGreaterThan(0.5);
    }

    private void checkRecommended(boolean postgres, int worlds) throws IOException {
        Score score = check(
                postgres ? "PostgreSQL" : "MariaDB", worlds, random -> SimulatedSettings.recommended(postgres, random));
        assertThat(score.shareNamed()).isGreaterThanOrEqualTo(0.95);
    }

    private Score check(String name, int worlds, Function<Random, SimulatedSettings> choice) throws IOException {
        Score score = new Score();
        for (int seed = 0; seed < worlds; seed++) {
            play(seed, choice, score);
        }
        System.out.printf(
                "%s, %d worlds: named %.1f%%, %s of %s; %d wrong, %d disagreements; %d incidents: %d culprits, %d likely ones (%d wrong), %d false alarms%n",
                name,
                worlds,
                100 * score.shareNamed(),
                score.named,
                score.all,
                score.wrong.size(),
                score.disagreements.size(),
                score.incidents,
                score.culprits,
                score.guesses,
                score.wrongGuesses,
                score.falseAlarms);
        assertThat(Stream.concat(score.wrong.stream(), score.disagreements.stream()))
                .isEmpty();
        // The services log no values, so a guess cannot even compare rows.
        assertThat(score.wrongGuesses).isLessThanOrEqualTo((score.culprits + score.guesses) / 50);
        assertThat(score.falseAlarms).isLessThanOrEqualTo(score.incidents / 100);
        return score;
    }

    private void play(int seed, Function<Random, SimulatedSettings> choice, Score score) throws IOException {
        // Random's first numbers are much alike for seeds in a row.
        Random random = new Random(new SplittableRandom(seed).nextLong());
        SimulatedSettings settings = choice.apply(random);
        SimulatedLogs logs = new SimulatedLogs(settings);
        new SimulatedService(settings, logs, random).run();
        if (logs.truth.isEmpty()) {
            return;
        }
        Object[] files = {logs.write(folder), "--zone=UTC"};
        String world = "seed " + seed + ", " + settings + ": ";

        Map<String, Set<SimulatedLogs.Claim>> reported = new TreeMap<>();
        for (JsonNode row : Report.of(folder, files, "-n", 1000).get("rows")) {
            reported.put(row.get("reqId").asString(), claims(row.get("trace")));
        }
        Set<SimulatedLogs.Claim> claims =
                reported.values().stream().flatMap(Set::stream).collect(Collectors.toSet());
        for (String id : toTrace(logs, reported.keySet(), random)) {
            JsonNode trace = Run.trace(id, files).json();
            trace.path("incidents")
                    .valueStream()
                    .filter(incident -> !incident.get("cause").has("likely") && blamesAnInnocent(incident, logs))
                    .forEach(incident -> score.wrong.add(world + "trace " + id + ": " + incident.get("message")));
            Set<SimulatedLogs.Claim> traced = claims(trace);
            claims.addAll(traced);
            if (!traced.equals(reported.get(id))) {
                score.disagreements.add(world + "trace " + id + " has " + traced + ", report " + reported.get(id));
            }
        }
        JsonNode top = Run.top(files, "-n", 1000);
        top.get("incidents").forEach(incident -> judge(incident, logs, world, score));
        for (JsonNode row : top.get("byTime")) {
            String id = row.get("reqId").asString();
            Set<SimulatedLogs.Claim> own = reported.getOrDefault(id, Set.of());
            if (row.has("waitMs") != has(own, SimulatedLogs.Role.WAITED, id)
                    || row.has("deadlock") != has(own, SimulatedLogs.Role.DEADLOCKED, id)) {
                score.disagreements.add(world + "top has " + row + ", report " + own);
            }
        }
        logs.truth.forEach(claim -> score.all.merge(claim.role(), 1L, Long::sum));
        for (SimulatedLogs.Claim claim : claims) {
            if (logs.truth.contains(claim)) {
                score.named.merge(claim.role(), 1L, Long::sum);
            } else if (!logs.ends.contains(claim)) {
                score.wrong.add(world + claim);
            }
        }
    }

    private static void judge(JsonNode incident, SimulatedLogs logs, String world, Score score) {
        JsonNode cause = incident.get("cause");
        score.incidents++;
        boolean hasBystander = Run.column(incident.get("victims"), "reqId").stream()
                .anyMatch(victim -> !victim.equals("-") && !logs.blockers.containsKey(victim));
        if (hasBystander && cause.has("reqId")) {
            score.wrong.add(world + "a victim never waited: " + incident);
        } else if (hasBystander) {
            score.falseAlarms++;
        }
        if (cause.has("reqId") && cause.has("likely")) {
            score.guesses++;
            score.wrongGuesses += blamesAnInnocent(incident, logs) ? 1 : 0;
        } else if (blamesAnInnocent(incident, logs)) {
            score.wrong.add(world + incident.get("message"));
        } else if (cause.has("reqId")) {
            score.culprits++;
        }
    }

    /** A culprit must have held up one of the incident's victims, directly or through others. */
    private static boolean blamesAnInnocent(JsonNode incident, SimulatedLogs logs) {
        Set<String> ahead = new HashSet<>();
        Deque<String> waiters = new ArrayDeque<>(Run.column(incident.get("victims"), "reqId"));
        if (waiters.contains("-")) {
            waiters.addAll(logs.blockers.keySet());
        }
        while (!waiters.isEmpty()) {
            logs.blockers.getOrDefault(waiters.pop(), Set.of()).stream()
                    .filter(ahead::add)
                    .forEach(waiters::add);
        }
        JsonNode cause = incident.get("cause");
        return cause.has("reqId") && !ahead.contains(cause.get("reqId").asString());
    }

    /** Three parties to locks, and one request of any kind. */
    private static List<String> toTrace(SimulatedLogs logs, Set<String> reported, Random random) {
        List<String> ids = new ArrayList<>(reported);
        Collections.shuffle(ids, random);
        Stream<String> parties = ids.stream()
                .filter(id ->
                        has(logs.truth, SimulatedLogs.Role.WAITED, id) || has(logs.truth, SimulatedLogs.Role.HELD, id));
        return Stream.concat(parties.limit(3), ids.stream().limit(1)).distinct().toList();
    }

    private static boolean has(Set<SimulatedLogs.Claim> claims, SimulatedLogs.Role role, String id) {
        return claims.stream()
                .anyMatch(claim -> claim.role() == role && claim.id().equals(id));
    }

    /** All that a timeline says of the server's entries. */
    private static Set<SimulatedLogs.Claim> claims(JsonNode trace) {
        String id = trace.get("reqId").asString();
        Set<SimulatedLogs.Claim> claims = new HashSet<>();
        for (JsonNode event : trace.get("events")) {
            String type = event.get("type").asString();
            for (JsonNode from : event.get("from")) {
                String place = from.asString().substring(from.asString().lastIndexOf(File.separatorChar) + 1);
                if (!place.startsWith("app-")) {
                    claims.add(new SimulatedLogs.Claim(place, role(type, true), id));
                    event.path("others")
                            .valueStream()
                            .filter(other -> other.has("reqId"))
                            .forEach(other -> claims.add(new SimulatedLogs.Claim(
                                    place, role(type, false), other.get("reqId").asString())));
                }
            }
        }
        return claims;
    }

    private static SimulatedLogs.Role role(String type, boolean own) {
        return switch (type) {
            case "sql" -> SimulatedLogs.Role.RAN;
            case "deadlock" -> SimulatedLogs.Role.DEADLOCKED;
            default -> type.equals("wait") == own ? SimulatedLogs.Role.WAITED : SimulatedLogs.Role.HELD;
        };
    }
}
