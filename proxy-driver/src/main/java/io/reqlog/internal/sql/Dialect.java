package io.reqlog.internal.sql;

/** The lexical rules of a database. */
public enum Dialect {
    POSTGRESQL,
    /** MySQL and MariaDB. */
    MYSQL,
    H2,
    HSQLDB,
    SQLITE,
    /** Standard SQL, with the extensions that cannot be mistaken for it. */
    OTHER;

    boolean nestsComments() {
        return this == POSTGRESQL || this == H2;
    }

    boolean hasSlashComments() {
        return this == H2 || this == HSQLDB;
    }

    boolean hasDollarQuotes() {
        return this == POSTGRESQL || this == H2 || this == OTHER;
    }

    boolean hasBackticks() {
        return this != POSTGRESQL;
    }

    boolean hasNumberedQuestionMarks() {
        return this == H2 || this == SQLITE;
    }
}
