package io.reqlog.cli.internal.attribution;

import io.reqlog.cli.internal.attribution.ServerConnection.Pending;
import io.reqlog.cli.internal.event.Event;
import io.reqlog.cli.internal.event.Failure;
import io.reqlog.cli.internal.event.Format;
import io.reqlog.cli.internal.event.IdSource;
import io.reqlog.cli.internal.event.Statement;
import io.reqlog.internal.sql.Effect;
import io.reqlog.internal.sql.SqlText;
import io.reqlog.internal.sql.Syntax;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Follows a server's connections through its log, to tell which request each statement belongs to. */
public final class ServerConnections {
    private static final int MAX_CONNECTIONS = 10_000;
    private static final long MAX_PENDING_CHARS = 8 * 1024 * 1024;
    private static final int LONGEST_CONTROL = 100;

    private final Set<String> asked;
    private final LabelEvidence labels;
    private final Consumer<Event> sink;
    private final Map<Long, ServerConnection> connections = new LinkedHashMap<>(16, 0.75f, true);
    private long pendingChars;

    public ServerConnections(Set<String> asked, LabelEvidence labels, Consumer<Event> sink) {
        this.labels = labels;
        this.asked = asked;
        this.sink = sink;
    }

    public ServerConnection of(long pid) {
        while (connections.size() > MAX_CONNECTIONS || pendingChars > MAX_PENDING_CHARS) {
            close(connections.keySet().iterator().next());
        }
        ServerConnection known = connections.get(pid);
        return known == null ? connections.computeIfAbsent(pid, ServerConnection::new) : known;
    }

    /** Forgets a connection that has ended, since another may get its pid. */
    public void close(long pid) {
        ServerConnection connection = connections.remove(pid);
        if (connection != null) {
            settle(connection);
        }
    }

    /** Replaces the statement that a connection is in the middle of, and returns the one before. */
    public @Nullable Pending swap(ServerConnection connection, @Nullable Pending pending) {
        Pending before = connection.pending;
        pendingChars += chars(pending) - chars(before);
        connection.pending = pending;
        return before;
    }

    /** Reports a statement of which nothing more will be logged. */
    public void settle(ServerConnection connection) {
        Pending pending = swap(connection, null);
        // With a duration threshold, a slow bind may be all that is logged of a statement.
        if (pending != null && (pending.started() || (!connection.complete && connection.pid != 0))) {
            ran(connection, pending, Statement.Role.QUERY);
        }
    }

    /** Reports a statement of which the log has no more than its text and time. */
    public void ran(ServerConnection connection, Pending pending, Statement.Role role) {
        ran(connection, pending, role, outcome(null, Statement.Work.NONE));
    }

    /** Reports a statement that failed, and returns its id. */
    public @Nullable String failed(ServerConnection connection, Pending pending, Failure failure) {
        return ran(connection, pending, Statement.Role.QUERY, outcome(failure, Statement.Work.NONE));
    }

    /** Reports a statement, and returns its id. */
    public @Nullable String ran(
            ServerConnection connection, Pending pending, Statement.Role role, Statement.Outcome outcome) {
        if (pending.origin().isInOrder()) {
            return report(connection, pending, role, outcome);
        }
        // The entry's order is uncertain. It may have run before or after a neighbouring SET, BEGIN or COMMIT, so the
        // connection's state cannot be trusted.
        connection.forgetRequest();
        String id = report(connection, pending, role, outcome);
        connection.forgetRequest();
        return id;
    }

    private @Nullable String report(
            ServerConnection connection, Pending pending, Statement.Role role, Statement.Outcome outcome) {
        connection.waiting = null;
        Failure failure = outcome.failure();
        if (failure == null && ConnectionLabel.isSetBy(pending.sql())) {
            // Trust a SET only if the log shows all of them. If this one passed a duration threshold by chance, the
            // next may be missing.
            if (connection.pid != 0 && (connection.complete || pending.micros() == Event.UNKNOWN)) {
                connection.label = see(
                        connection, ConnectionLabel.setBy(pending.sql(), pending.parameters(), connection.pid, asked));
            }
            return null;
        }
        Effect effect = effect(pending.sql(), pending.origin().format().syntax());
        if (effect == Effect.BEGIN) {
            connection.inTransaction = connection.complete;
            connection.lastId = null;
        }
        if (effect == Effect.BEGIN || pending.sql().isBlank()) {
            return null;
        }
        IdComments.Tagged tagged = attribute(connection, pending);
        boolean commented = tagged.sql().length() < pending.sql().length();
        String id = tagged.id();
        // After an error PostgreSQL has already undone the transaction's SET, and shows the name from before it.
        if (!commented && failure != null && failure.message().startsWith("current transaction is aborted")) {
            id = connection.lastId;
        }
        if (effect == Effect.END) {
            id = connection.complete ? connection.lastId : startsWith(pending.sql(), "commit") ? id : null;
            connection.inTransaction = false;
            connection.lastId = null;
        } else if (connection.pid != 0 && (id != null || !connection.inTransaction)) {
            connection.lastId = id;
        }
        sink.accept(new Statement(
                pending.origin(),
                pending.time(),
                id,
                commented ? IdSource.COMMENT : IdSource.LOGGED,
                effect == Effect.END ? Statement.Role.END : role,
                connection.id,
                tagged.sql(),
                pending.parameters(),
                pending.micros(),
                Statement.Outcome.ofServer(outcome.rows(), connection.inTransaction, failure, outcome.work())));
        return id;
    }

    /**
     * The id in a statement's comment or in its connection's label. The library sends only one of the two, so where
     * they differ the other is the application's own.
     *
     * @param shown the label that the statement's entry shows
     */
    public IdComments.Tagged attribute(
            ServerConnection connection, String sql, @Nullable ConnectionLabel shown, Format format) {
        IdComments.Tagged comment = IdComments.read(sql, format, asked);
        see(connection, shown);
        ConnectionLabel label = shown != null
                        && (connection.label == null
                                || shown.place() != ConnectionLabel.Place.PREFIX
                                || labels.isProven(shown))
                ? shown
                : connection.label;
        // Drivers and pools send these by themselves, while the label is still that of the request before.
        if (label == null
                || label.id().equals(comment.id())
                || startsWith(sql, "set ")
                || startsWith(sql, "show ")
                || startsWith(sql, "select @@")) {
            return comment;
        }
        if (comment.id() != null && !outweighs(label, comment.id(), comment.inPlace())) {
            labels.overrule(label);
            return comment;
        }
        return labels.isRequest(label, asked) ? new IdComments.Tagged(label.id(), sql, true) : comment;
    }

    private IdComments.Tagged attribute(ServerConnection connection, Pending pending) {
        return attribute(
                connection, pending.sql(), pending.label(), pending.origin().format());
    }

    private boolean outweighs(ConnectionLabel label, String commented, boolean inPlace) {
        int likelier = IdLikeness.of(label.id()).compareTo(IdLikeness.of(commented));
        return label.place() == ConnectionLabel.Place.VARIABLE
                || likelier > 0
                || (labels.isProven(label) && (likelier == 0 || !inPlace));
    }

    private @Nullable ConnectionLabel see(ServerConnection connection, @Nullable ConnectionLabel label) {
        if (label != null) {
            labels.see(connection, label);
        }
        return label;
    }

    /** Notes the name with which a connection was opened, before any request had it. */
    public void openedAs(String applicationName) {
        ConnectionLabel own = ConnectionLabel.inName(applicationName, Set.of());
        if (own != null) {
            labels.overrule(own);
        }
    }

    private @Nullable String labelId(ServerConnection connection) {
        ConnectionLabel label = connection.label;
        return label != null && labels.isRequest(label, asked) ? label.id() : null;
    }

    /** The request that a connection is working for at this point of the log, if that is certain. */
    @Nullable
    public String holder(long pid) {
        ServerConnection connection = connections.get(pid);
        if (connection == null) {
            return null;
        }
        if (connection.waitingId() != null || !connection.complete) {
            return connection.waitingId();
        }
        String running = pendingId(connection);
        if (running != null) {
            return running;
        }
        return connection.inTransaction && connection.lastId != null ? connection.lastId : labelId(connection);
    }

    /** Adds the pids of the connections that were last seen working for an asked id. */
    public void addFollowed(List<Long> pids) {
        for (ServerConnection connection : connections.values()) {
            if (isFollowed(connection)) {
                pids.add(connection.pid);
            }
        }
    }

    /** Forgets all but the followed connections, since a part of the log goes unread. */
    public void forgetOthers() {
        for (ServerConnection connection : List.copyOf(connections.values())) {
            if (!isFollowed(connection)) {
                close(connection.pid);
            }
        }
    }

    /** Reports the statements that had not ended when the log did. */
    public void end() {
        for (ServerConnection connection : connections.values()) {
            Pending pending = swap(connection, null);
            if (pending != null) {
                Pending open = connection.complete ? pending.endedAt(pending.time(), Event.UNKNOWN) : pending;
                Statement.Work work = new Statement.Work(
                        Event.UNKNOWN, "", new Statement.Unfinished(pending.micros(), pending.started()));
                ran(connection, open, Statement.Role.QUERY, outcome(null, work));
            }
        }
    }

    private boolean isFollowed(ServerConnection connection) {
        return isAsked(labelId(connection))
                || isAsked(connection.lastId)
                || isAsked(connection.waitingId())
                || isAsked(pendingId(connection));
    }

    private boolean isAsked(@Nullable String id) {
        return id != null && asked.contains(id);
    }

    private @Nullable String pendingId(ServerConnection connection) {
        Pending pending = connection.pending;
        return pending == null ? null : attribute(connection, pending).id();
    }

    private static Statement.Outcome outcome(@Nullable Failure failure, Statement.Work work) {
        return Statement.Outcome.ofServer(Event.UNKNOWN, false, failure, work);
    }

    private static Effect effect(String sql, Syntax syntax) {
        String word = switch (sql.isEmpty() || sql.length() > LONGEST_CONTROL ? ' ' : sql.charAt(0) | ' ') {
            case 'a' -> "abort";
            case 'b' -> "begin";
            case 'c' -> "commit";
            case 'e' -> "end";
            case 'r' -> "rollback";
            case 's' -> sql.length() > 1 && (sql.charAt(1) | ' ') == 't' ? "start" : null;
            default -> null;
        };
        return word != null && startsWith(sql, word) ? SqlText.of(sql, syntax).effect() : Effect.NONE;
    }

    private static boolean startsWith(String sql, String word) {
        return sql.regionMatches(true, 0, word, 0, word.length());
    }

    private static long chars(@Nullable Pending pending) {
        return pending == null
                ? 0
                : (long) pending.sql().length()
                        + Objects.toString(pending.parameters(), "").length();
    }
}
