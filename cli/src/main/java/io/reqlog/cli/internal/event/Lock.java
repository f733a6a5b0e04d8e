package io.reqlog.cli.internal.event;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A wait for a lock, or a deadlock.
 *
 * @param others those who hold the lock, or the rest of the deadlock
 * @param what the lock, in the server's words
 * @param ahead how far its time seems to be ahead of the application's clock, once the logs are correlated
 */
public record Lock(
        Origin origin, Stamp time, State state, Party waiter, List<Party> others, String what, long micros, long ahead)
        implements Event {

    /** How far the wait had come when it was logged. */
    public enum State {
        WAITING,
        ACQUIRED,
        /** The statement failed before it got the lock. */
        CANCELLED,
        DEADLOCK
    }

    /** A connection, with its request and its statement where they are known. */
    public record Party(
            long pid,
            @Nullable String id,
            IdSource idSource,
            @Nullable String sql) {
        public Party(long pid, @Nullable String id, @Nullable String sql) {
            this(pid, id, IdSource.LOGGED, sql);
        }

        public Party withId(@Nullable String request, IdSource source) {
            return new Party(pid, request, source, sql);
        }

        public Party withSql(@Nullable String text) {
            return new Party(pid, id, idSource, text);
        }
    }

    public Lock(Origin origin, Stamp time, State state, Party waiter, List<Party> others, String what, long micros) {
        this(origin, time, state, waiter, others, what, micros, 0);
    }

    public Lock aheadBy(long offset) {
        return new Lock(origin, time, state, waiter, others, what, micros, offset);
    }

    @Override
    public String content() {
        return what
                + parties()
                        .map(party -> party.pid() + Objects.toString(party.sql(), ""))
                        .collect(Collectors.joining());
    }

    @Override
    public @Nullable String id() {
        return waiter.id();
    }

    /** Whether the lock was another's transaction, which cannot change hands during the wait, unlike a row or a table. */
    public boolean hadOneHolder() {
        return what.contains(" on transaction ") || what.contains(" on virtual transaction ");
    }

    /** Whether the lock was a place in the queue for a row, whose holder is itself waiting. */
    public boolean isQueue() {
        return what.contains(" on tuple ");
    }

    public Stream<Party> parties() {
        return Stream.concat(Stream.of(waiter), others.stream());
    }

    @Override
    public boolean isOfAny(Set<String> requests) {
        return parties().anyMatch(party -> party.id() != null && requests.contains(party.id()));
    }

    /** This lock, with its unnamed parties taken from another reading of the same entry. */
    public Lock completedBy(Lock other) {
        return withParties(party -> other.parties()
                .filter(same -> party.id() == null && same.pid() == party.pid())
                .findFirst()
                .orElse(party));
    }

    public Lock withParties(UnaryOperator<Party> change) {
        return new Lock(
                origin,
                time,
                state,
                change.apply(waiter),
                others.stream().map(change).toList(),
                what,
                micros,
                ahead);
    }
}
