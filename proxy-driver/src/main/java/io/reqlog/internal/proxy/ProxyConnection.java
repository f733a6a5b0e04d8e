package io.reqlog.internal.proxy;

import io.reqlog.internal.config.Setting;
import io.reqlog.internal.sql.Dialect;
import java.sql.Array;
import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.Objects;
import java.util.Properties;
import net.ttddyy.dsproxy.ConnectionInfo;
import org.jspecify.annotations.Nullable;

/** A connection whose statements are tagged and reported. */
final class ProxyConnection extends ForwardingConnection implements Connection {
    private final Engine engine;
    private final boolean seesTransactions;
    private final OneOffTexts oneOffTexts = new OneOffTexts();
    private @Nullable Link link;
    private Namespace namespace = Namespace.INITIAL;
    private int isolationLevel;

    ProxyConnection(Engine engine, Connection delegate, boolean seesTransactions) {
        super(delegate);
        this.engine = engine;
        this.seesTransactions = seesTransactions;
    }

    @Override
    ProxyConnection connection() {
        return this;
    }

    Link link() throws SQLException {
        Link known = link;
        if (known == null) {
            known = Link.to(delegate, engine, seesTransactions);
            link = known;
        }
        return known;
    }

    /** Call this before the driver sends SQL of its own making, which must not run under an earlier request's label. */
    void relabel() throws SQLException {
        if (engine.tagMode == Setting.TagMode.CONNECTION) {
            link().relabel();
        }
    }

    private Transactions transactions() {
        return new Transactions(link);
    }

    OneOffTexts oneOffTexts() {
        return oneOffTexts;
    }

    Namespace namespace() {
        return namespace;
    }

    void schemaSwitchedBySql() {
        namespace = Namespace.unknown();
    }

    /** An unknown driver's users may cast its arrays, as Oracle's do, and JDBC gives them no unwrap. */
    boolean wrapsArrays() {
        try {
            return link().session.dialect != Dialect.OTHER;
        } catch (SQLException e) {
            return false;
        }
    }

    /** This connection in datasource-proxy's model, for the user's listeners. */
    ConnectionInfo info(Link current) {
        ConnectionInfo info = new ConnectionInfo();
        info.setDataSourceName(engine.name);
        info.setConnectionId(Long.toString(current.session.number));
        info.setIsolationLevel(isolationLevel);
        return info;
    }

    @Override
    public Statement createStatement() throws SQLException {
        return new ProxyStatement(this, delegate.createStatement());
    }

    @Override
    public Statement createStatement(int type, int concurrency) throws SQLException {
        return new ProxyStatement(this, delegate.createStatement(type, concurrency));
    }

    @Override
    public Statement createStatement(int type, int concurrency, int holdability) throws SQLException {
        return new ProxyStatement(this, delegate.createStatement(type, concurrency, holdability));
    }

    @Override
    public PreparedStatement prepareStatement(String sql) throws SQLException {
        return prepare(sql, delegate::prepareStatement);
    }

    @Override
    public PreparedStatement prepareStatement(String sql, int type, int concurrency) throws SQLException {
        return prepare(sql, text -> delegate.prepareStatement(text, type, concurrency));
    }

    @Override
    public PreparedStatement prepareStatement(String sql, int type, int concurrency, int holdability)
            throws SQLException {
        return prepare(sql, text -> delegate.prepareStatement(text, type, concurrency, holdability));
    }

    @Override
    public PreparedStatement prepareStatement(String sql, int generatedKeys) throws SQLException {
        return prepare(sql, text -> delegate.prepareStatement(text, generatedKeys));
    }

    @Override
    public PreparedStatement prepareStatement(String sql, int @Nullable [] keyColumns) throws SQLException {
        int[] kept = keyColumns == null ? null : keyColumns.clone();
        return prepare(sql, text -> delegate.prepareStatement(text, kept));
    }

    @Override
    public PreparedStatement prepareStatement(String sql, String @Nullable [] keyColumns) throws SQLException {
        String[] kept = keyColumns == null ? null : keyColumns.clone();
        return prepare(sql, text -> delegate.prepareStatement(text, kept));
    }

    @Override
    public CallableStatement prepareCall(String sql) throws SQLException {
        return call(sql, delegate::prepareCall);
    }

    @Override
    public CallableStatement prepareCall(String sql, int type, int concurrency) throws SQLException {
        return call(sql, text -> delegate.prepareCall(text, type, concurrency));
    }

    @Override
    public CallableStatement prepareCall(String sql, int type, int concurrency, int holdability) throws SQLException {
        return call(sql, text -> delegate.prepareCall(text, type, concurrency, holdability));
    }

    private PreparedStatement prepare(String sql, TextCall<PreparedStatement> preparer) throws SQLException {
        return new ProxyPreparedStatement(this, Prepared.first(this, sql, preparer));
    }

    private CallableStatement call(String sql, TextCall<PreparedStatement> preparer) throws SQLException {
        return new ProxyCallableStatement(this, Prepared.first(this, sql, preparer));
    }

    @Override
    public @Nullable DatabaseMetaData getMetaData() throws SQLException {
        DatabaseMetaData metaData = delegate.getMetaData();
        return metaData == null ? null : new ProxyDatabaseMetaData(this, metaData);
    }

    @Override
    public @Nullable Array createArrayOf(String type, Object[] elements) throws SQLException {
        Array array = delegate.createArrayOf(type, ProxyArray.raw(elements));
        return array == null || !wrapsArrays()
                ? array
                : new ProxyArray(this, array, link().engine.log.snapshots().of(elements, null));
    }

    @Override
    public <T> T unwrap(Class<T> type) throws SQLException {
        T found = super.unwrap(type);
        if (!(found instanceof ProxyConnection)) {
            relabel();
        }
        return found;
    }

    @Override
    public void commit() throws SQLException {
        transactions().end(true, false, () -> {
            delegate.commit();
            return true;
        });
    }

    @Override
    public void rollback() throws SQLException {
        transactions().end(false, false, () -> {
            delegate.rollback();
            return true;
        });
    }

    @Override
    public void rollback(Savepoint savepoint) throws SQLException {
        transactions().end(false, true, () -> {
            delegate.rollback(savepoint);
            return true;
        });
    }

    @Override
    public void setAutoCommit(boolean autoCommit) throws SQLException {
        // Switching it on commits what is open.
        boolean commits =
                autoCommit && link != null && link.session.openTransaction() != 0 && !delegate.getAutoCommit();
        new Transactions(commits ? link : null).end(true, false, () -> {
            delegate.setAutoCommit(autoCommit);
            return true;
        });
    }

    @Override
    public void setTransactionIsolation(int level) throws SQLException {
        delegate.setTransactionIsolation(level);
        isolationLevel = level;
    }

    @Override
    public void setCatalog(String catalog) throws SQLException {
        Namespace before = namespace.knowingCatalog(delegate, link);
        delegate.setCatalog(catalog);
        namespace = before.withCatalog(catalog);
    }

    @Override
    public void setSchema(String schema) throws SQLException {
        Namespace before = namespace.knowingSchema(delegate, link);
        delegate.setSchema(schema);
        namespace = before.withSchema(schema);
    }

    @Override
    public @Nullable String getClientInfo(String name) throws SQLException {
        String value = delegate.getClientInfo(name);
        Label label = link().session.label;
        return label == null ? value : label.hide(name, value);
    }

    @Override
    public @Nullable Properties getClientInfo() throws SQLException {
        Properties theirs = delegate.getClientInfo();
        Label label = link().session.label;
        if (label == null || theirs == null) {
            return theirs;
        }
        Properties shown = new Properties();
        theirs.forEach((name, value) ->
                shown.put(name, Objects.requireNonNullElse(label.hide(name.toString(), value.toString()), value)));
        return shown.equals(theirs) ? theirs : shown;
    }

    @Override
    public void close() throws SQLException {
        // After the close, the physical connection may be another borrower's. So only the first one may touch it.
        Link closing = link;
        link = null;
        oneOffTexts.closeAll();
        if (closing != null && !isInnerDoorOpen()) {
            closing.session.endTransaction();
        }
        delegate.close();
    }

    /** A door beneath a pool sees the pool's own rollback, and reports it. */
    private boolean isInnerDoorOpen() {
        try {
            return delegate.isWrapperFor(ProxyConnection.class);
        } catch (SQLException | RuntimeException e) {
            return false;
        }
    }
}
