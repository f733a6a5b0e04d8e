package io.reqlog.cli;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Many requests on few connections that contend for three locks, played out in simulated microseconds. */
final class SimulatedService {
    private static final long DEADLOCK_TIMEOUT = 1_000_000;
    private static final int LOCKS = 3;

    private final SimulatedSettings settings;
    private final SimulatedLogs logs;
    private final Random random;
    private final PriorityQueue<Due> agenda =
            new PriorityQueue<>(Comparator.comparingLong(Due::at).thenComparingLong(Due::number));
    private final Request[] holders = new Request[LOCKS];
    private final List<Request> waiting = new ArrayList<>();
    private final Deque<Integer> freePids =
            new ArrayDeque<>(IntStream.range(70, 84).boxed().toList());
    private long now;
    private long planned;

    private record Due(long at, long number, Runnable action) {}

    private record Pool(Deque<Integer> idle, Deque<Request> queue) {}

    /** One request, and the statement that it is at. */
    static final class Request {
        String id;
        int instance;
        int pid;
        long transaction;
        long begun;
        String sql;
        boolean tagged;
        long sent;
        long arrived;
        long waited;
        int lock;
        long waitingSince;
        boolean waitLogged;
        String awaited;
        private Pool pool;
        private final Deque<Integer> locks = new ArrayDeque<>();
    }

    SimulatedService(SimulatedSettings settings, SimulatedLogs logs, Random random) {
        this.settings = settings;
        this.logs = logs;
        this.random = random;
    }

    void run() {
        List<Pool> pools = new ArrayList<>();
        for (int i = 0; i < settings.offsets().size(); i++) {
            pools.add(new Pool(
                    new ArrayDeque<>(Stream.generate(freePids::pop)
                            .limit(2 + random.nextInt(3))
                            .toList()),
                    new ArrayDeque<>()));
        }
        int requests = 8 + random.nextInt(70);
        long length = requests * SimulatedSettings.oneOf(random, 60_000L, 250_000L, 600_000L);
        for (int n = 0; n < requests; n++) {
            Request request = new Request();
            request.id = "req-" + n;
            request.instance = random.nextInt(pools.size());
            request.pool = pools.get(request.instance);
            after(random.nextLong(length), () -> {
                request.pool.queue.add(request);
                lend(request.pool);
            });
        }
        while (!agenda.isEmpty() && agenda.peek().at < settings.end()) {
            Due next = agenda.remove();
            now = next.at;
            next.action.run();
        }
    }

    private void after(long micros, Runnable action) {
        agenda.add(new Due(now + micros, planned++, action));
    }

    private void lend(Pool pool) {
        if (pool.idle.isEmpty() || pool.queue.isEmpty()) {
            return;
        }
        Request request = pool.queue.pop();
        request.pid = pool.idle.pop();
        request.begun = now;
        if (random.nextInt(5) < 2) {
            request.transaction = 1000 + planned;
            random.ints(0, LOCKS).distinct().limit(1 + random.nextInt(2)).forEach(request.locks::add);
            update(request);
        } else {
            query(request, 1 + random.nextInt(2));
        }
    }

    private void send(Request request, String sql, Runnable atServer) {
        request.sql = sql;
        request.tagged = random.nextDouble() < settings.tagged() && sql.contains("?");
        request.sent = now;
        request.waited = 0;
        after(network(), () -> {
            request.arrived = now;
            atServer.run();
        });
    }

    private long network() {
        return 50 + random.nextLong(500);
    }

    /** The answer travels back, and the application stamps its line a little later. */
    private void answer(Request request, boolean failed, Runnable next) {
        after(network(), () -> {
            long micros = now - request.sent;
            after(random.nextLong(settings.jitter() * (random.nextInt(50) == 0 ? 5 : 1)), () -> {
                logs.answered(now, request, micros, failed);
                next.run();
            });
        });
    }

    private void execute(Request request, long micros, Runnable next) {
        after(micros, () -> {
            logs.executed(now, request);
            answer(request, false, next);
        });
    }

    /** Slow runs are much alike, as those of one query are. */
    private void query(Request request, int left) {
        long micros = SimulatedSettings.oneOf(random, 300L, 300L, 5000L, 300_000L, 300_000L, 1_200_000L);
        send(
                request,
                "select v from " + SimulatedSettings.oneOf(random, "orders", "orders", "stock") + " where id = ?",
                () -> execute(
                        request,
                        micros + random.nextLong(micros / 8),
                        left > 1 ? () -> query(request, left - 1) : () -> finish(request)));
    }

    private void update(Request request) {
        if (request.locks.isEmpty()) {
            end(request, "COMMIT");
        } else {
            request.lock = request.locks.pop();
            send(request, "update accounts set v = v + 1 where id = ?", () -> acquire(request));
        }
    }

    private void acquire(Request request) {
        if (holders[request.lock] == null) {
            holders[request.lock] = request;
            waiting.stream().filter(other -> other.lock == request.lock).forEach(other -> logs.blocked(other, request));
            long pause = SimulatedSettings.oneOf(random, 200L, 200L, 400_000L, 1_500_000L, 3_000_000L);
            execute(
                    request,
                    200 + random.nextLong(600),
                    () -> after(pause + random.nextLong(pause), () -> update(request)));
            return;
        }
        long since = now;
        request.waitingSince = since;
        request.waitLogged = false;
        request.awaited = isOnTable(request.lock)
                ? "ExclusiveLock on relation 16400 of database 5"
                : "ShareLock on transaction " + holders[request.lock].transaction;
        waiting.add(request);
        logs.blocked(request, holders[request.lock]);
        after(settings.postgres() ? DEADLOCK_TIMEOUT + 100 : 20, () -> {
            if (waiting.contains(request) && request.waitingSince == since) {
                check(request);
            }
        });
    }

    /** A table's lock changes hands during a wait. For a row, each new holder means a new wait. */
    private static boolean isOnTable(int lock) {
        return lock == 0;
    }

    private void check(Request request) {
        List<Request> cycle = new ArrayList<>(List.of(request));
        Request next = holders[request.lock];
        while (waiting.contains(next) && !cycle.contains(next)) {
            cycle.add(next);
            next = holders[next.lock];
        }
        boolean deadlock = request.equals(next);
        logs.waits(now, request, holders[request.lock], deadlock);
        request.waitLogged = true;
        if (deadlock) {
            waiting.remove(request);
            request.waited += now - request.waitingSince;
            logs.deadlocked(now, cycle);
            release(request);
            answer(request, true, () -> end(request, "ROLLBACK"));
        }
    }

    private void release(Request request) {
        for (int lock = 0; lock < LOCKS; lock++) {
            if (request.equals(holders[lock])) {
                holders[lock] = null;
                wake(lock);
            }
        }
    }

    private void wake(int lock) {
        for (Request waiter : List.copyOf(waiting)) {
            if (waiter.lock == lock && (holders[lock] == null || !isOnTable(lock))) {
                waiting.remove(waiter);
                waiter.waited += now - waiter.waitingSince;
                if (waiter.waitLogged) {
                    logs.acquired(now, waiter);
                }
                acquire(waiter);
            }
        }
    }

    private void end(Request request, String sql) {
        send(
                request,
                sql,
                () -> after(200 + random.nextLong(2000), () -> {
                    logs.executed(now, request);
                    release(request);
                    answer(request, false, () -> finish(request));
                }));
    }

    private void finish(Request request) {
        logs.finished(now, request);
        int pid = request.pid;
        if (random.nextDouble() < settings.reconnects()) {
            logs.disconnected(now, request);
            pid = freePids.pop();
            freePids.push(request.pid);
        }
        request.pool.idle.push(pid);
        lend(request.pool);
    }
}
