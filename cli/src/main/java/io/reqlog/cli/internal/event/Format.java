package io.reqlog.cli.internal.event;

import io.reqlog.internal.sql.Dialect;

/** A kind of log that can be read. */
public enum Format {
    APP_TEXT("application text", Dialect.OTHER),
    APP_JSON("application JSON lines", Dialect.OTHER),
    PG_STDERR("PostgreSQL stderr", Dialect.POSTGRESQL),
    PG_CSV("PostgreSQL csvlog", Dialect.POSTGRESQL),
    PG_JSON("PostgreSQL jsonlog", Dialect.POSTGRESQL),
    MYSQL_SLOW("MariaDB or MySQL slow log", Dialect.MYSQL),
    MYSQL_GENERAL("MariaDB or MySQL general log", Dialect.MYSQL);

    private final String label;
    private final Dialect dialect;

    Format(String label, Dialect dialect) {
        this.label = label;
        this.dialect = dialect;
    }

    public String label() {
        return label;
    }

    public Dialect dialect() {
        return dialect;
    }

    public boolean isServer() {
        return dialect != Dialect.OTHER;
    }
}
