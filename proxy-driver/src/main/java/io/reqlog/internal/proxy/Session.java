package io.reqlog.internal.proxy;

import io.reqlog.internal.sql.Dialect;
import io.reqlog.internal.sql.Effect;
import java.sql.Connection;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What is known of one physical connection, whichever door or borrower is using it. One thread uses it at a time. */
final class Session {
    private static final WeakIdentityMap<Connection, Session> BY_CONNECTION = new WeakIdentityMap<>();
    private static final AtomicLong NUMBERS = new AtomicLong();

    final long number = NUMBERS.incrementAndGet();
    final Dialect dialect;

    /** Null where the database has no place for a label. */
    final @Nullable Label label;

    private long transactions;
    private boolean inTransaction;
    private boolean begunBySql;

    Session(Dialect dialect, @Nullable Label label) {
        this.dialect = dialect;
        this.label = label;
    }

    static Session of(Vendor.Found found) {
        return BY_CONNECTION.get(found.physical(), () -> new Session(found.vendor().dialect, labelOf(found.vendor())));
    }

    static Session ofUnknown(Connection physical, Supplier<Dialect> dialect) {
        return BY_CONNECTION.get(physical, () -> new Session(dialect.get(), null));
    }

    private static @Nullable Label labelOf(Vendor vendor) {
        return switch (vendor) {
            case POSTGRESQL -> new ApplicationNameLabel();
            case MARIADB, MYSQL -> new VariableLabel();
            default -> null;
        };
    }

    /** Notes that a statement ran, and returns the number of its transaction, or 0 under auto-commit. */
    long statementRan(boolean autoCommit, Effect effect) {
        begunBySql |= effect == Effect.BEGIN;
        boolean inside = !autoCommit || begunBySql;
        if (inside && !inTransaction) {
            transactions++;
        }
        inTransaction = inside;
        return effect == Effect.END ? endTransaction() : openTransaction();
    }

    /** The number of the transaction that has run a statement and not ended, or 0. */
    long openTransaction() {
        return inTransaction ? transactions : 0;
    }

    long endTransaction() {
        long ended = openTransaction();
        inTransaction = false;
        begunBySql = false;
        return ended;
    }
}
