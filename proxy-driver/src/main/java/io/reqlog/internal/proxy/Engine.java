package io.reqlog.internal.proxy;

import io.reqlog.internal.config.Setting;
import io.reqlog.internal.config.Settings;
import io.reqlog.internal.context.Frame;
import io.reqlog.internal.context.Ids;
import io.reqlog.internal.context.Scopes;
import io.reqlog.internal.log.Faults;
import io.reqlog.internal.log.StatementLog;
import java.sql.Connection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** What every door shares: the settings, made ready for the path of a statement, and the user's listeners. */
public final class Engine {
    /** A routing source has a door beneath it for each pool, and those may come and go. */
    private static final int MAX_INNER_DOORS = 256;

    final Settings settings;
    final String name;
    final Listeners listeners;
    final StatementLog log;
    final Comments comments;
    final Setting.TagMode tagMode;
    final String mdcKey;
    final int maxBindings;
    final int maxBatchRows;

    private final boolean enabled;
    /** By the settings and name of the door beneath. */
    private final Map<List<Object>, Engine> stacked = new ConcurrentHashMap<>();

    public Engine(Settings settings) {
        this(settings, "", new Listeners(List.of(), List.of()));
    }

    /** The name is that of the data source in events, or empty. */
    public Engine(Settings settings, String name, Listeners listeners) {
        this.settings = settings;
        this.name = Ids.clean(name);
        this.listeners = listeners;
        this.log = new StatementLog(settings);
        this.comments = new Comments(settings);
        this.tagMode = settings.get(Setting.TAG);
        this.mdcKey = settings.get(Setting.MDC_KEY);
        this.maxBindings = settings.get(Setting.MAX_BINDINGS);
        this.maxBatchRows = settings.get(Setting.MAX_BATCH_ROWS);
        this.enabled = settings.get(Setting.ENABLED);
    }

    /** Wraps a connection that the application will commit and close through the wrapper. */
    public Connection wrap(Connection connection) {
        return connection == null || !enabled
                ? connection
                : new ProxyConnection(this, listeners.underlay(connection, name), true);
    }

    /** Wraps a connection on loan for a few statements, whose transactions end out of the wrapper's sight. */
    public Connection wrapBorrowed(Connection connection) {
        return enabled ? new ProxyConnection(this, connection, false) : connection;
    }

    /** The engine that acts for this door and another beneath it. */
    Engine over(Engine inner) {
        List<Object> door = List.of(inner.settings.given(), inner.settings.ambient(), inner.name);
        Engine both = stacked.get(door);
        if (both == null) {
            if (stacked.size() >= MAX_INNER_DOORS) {
                stacked.clear();
            }
            both = new Engine(settings.over(inner.settings), name.isEmpty() ? inner.name : name, listeners);
            stacked.put(door, both);
        }
        return both;
    }

    @Nullable
    Frame currentFrame() {
        try {
            return Scopes.current(mdcKey);
        } catch (RuntimeException e) {
            Faults.report("The MDC", e);
            return null;
        }
    }
}
