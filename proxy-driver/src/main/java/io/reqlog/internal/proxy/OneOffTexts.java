package io.reqlog.internal.proxy;

import io.reqlog.internal.log.Faults;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one connection's tagged statements out of the caches beneath it. No later request can use them, so they would
 * only fill the heap, or the server up to its {@code max_prepared_stmt_count}.
 */
final class OneOffTexts {
    /** Those that DBCP would put in its cache when the connection closes with them still open. */
    private @Nullable IdentityHashMap<PreparedStatement, Runnable> openInDbcp;

    private @Nullable Link link;
    private @Nullable Set<String> openInMariaDb;

    /** Returns whether the statement was poolable and now is not, which the application must not see. */
    boolean opened(Link current, Prepared prepared) {
        if (!prepared.isTagged()) {
            return false;
        }
        PreparedStatement statement = prepared.statement();
        Runnable eviction = CacheEviction.fromDbcp(statement);
        if (eviction != null) {
            if (openInDbcp == null) {
                openInDbcp = new IdentityHashMap<>();
            }
            openInDbcp.put(statement, eviction);
        }
        if (CacheEviction.isMariaDbServerSide(current, statement)) {
            if (openInMariaDb == null) {
                openInMariaDb = new HashSet<>();
            }
            openInMariaDb.add(prepared.text());
            link = current;
        }
        // Connector/J and Tomcat JDBC take the hint.
        try {
            if (!statement.isPoolable()) {
                return false;
            }
            statement.setPoolable(false);
            return !statement.isPoolable();
        } catch (SQLException | RuntimeException | LinkageError unsupported) {
            return false;
        }
    }

    void close(Link current, Prepared prepared) throws SQLException {
        Runnable eviction = openInDbcp == null ? null : openInDbcp.remove(prepared.statement());
        prepared.statement().close();
        if (eviction != null) {
            eviction.run();
        }
        if (openInMariaDb != null && openInMariaDb.remove(prepared.text())) {
            CacheEviction.fromMariaDb(current, prepared.text());
        }
    }

    /** Call this before the connection closes. */
    void closeAll() {
        if (openInDbcp != null) {
            openInDbcp.forEach((statement, eviction) -> {
                try {
                    statement.close();
                    eviction.run();
                } catch (SQLException | RuntimeException e) {
                    Faults.reportWithoutMessage("Closing a tagged statement", e);
                }
            });
            openInDbcp = null;
        }
        if (openInMariaDb != null && link != null) {
            for (String text : openInMariaDb) {
                CacheEviction.fromMariaDb(link, text);
            }
            openInMariaDb = null;
        }
    }
}
