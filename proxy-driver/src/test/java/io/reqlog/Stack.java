package io.reqlog;

import com.zaxxer.hikari.HikariDataSource;
import io.reqlog.jdbc.ReqlogDataSource;
import io.reqlog.testing.Sql;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.apache.commons.dbcp2.BasicDataSource;
import org.apache.tomcat.jdbc.pool.PoolProperties;

/** A pool of one connection with its statement cache on, above reqlog's driver or below its wrapper. */
public enum Stack {
    DBCP_ABOVE,
    DBCP_BELOW,
    TOMCAT_ABOVE,
    TOMCAT_BELOW,
    HIKARI_ABOVE,
    HIKARI_BELOW;

    /** A pool, and how to close it. */
    public record Pool(DataSource source, AutoCloseable closer) implements AutoCloseable {
        public Connection borrow() throws SQLException {
            return source.getConnection();
        }

        @Override
        public void close() throws Exception {
            closer.close();
        }
    }

    /** The URL must have a query part already if there are settings. */
    public Pool open(String url, String... settings) throws SQLException {
        if (name().endsWith("ABOVE")) {
            return pool(Sql.throughReqlog(url)
                    + Stream.of(settings).map(setting -> "&reqlog." + setting).collect(Collectors.joining()));
        }
        Pool pool = pool(url);
        return new Pool(
                ReqlogDataSource.builder(pool.source)
                        .config(Fixtures.config(settings))
                        .build(),
                pool.closer);
    }

    private Pool pool(String url) throws SQLException {
        if (name().startsWith("DBCP")) {
            BasicDataSource dbcp = new BasicDataSource();
            dbcp.setUrl(url);
            dbcp.setMaxTotal(1);
            dbcp.setPoolPreparedStatements(true);
            return new Pool(dbcp, dbcp);
        }
        if (name().startsWith("TOMCAT")) {
            PoolProperties properties = new PoolProperties();
            properties.setUrl(url);
            properties.setDriverClassName(
                    DriverManager.getDriver(url).getClass().getName());
            properties.setInitialSize(1);
            properties.setMaxActive(1);
            properties.setMinIdle(1);
            properties.setMaxIdle(1);
            properties.setJdbcInterceptors("StatementCache(prepared=true,callable=true)");
            var tomcat = new org.apache.tomcat.jdbc.pool.DataSource(properties);
            return new Pool(tomcat, tomcat::close);
        }
        HikariDataSource hikari = Fixtures.hikari(url, 1);
        return new Pool(hikari, hikari);
    }
}
