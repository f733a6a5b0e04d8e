package io.reqlog.benchmarks;

import com.p6spy.engine.spy.P6DataSource;
import io.opentelemetry.instrumentation.jdbc.datasource.JdbcTelemetry;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.reqlog.config.ReqlogConfig;
import io.reqlog.jdbc.ReqlogDataSource;
import javax.sql.DataSource;
import net.ttddyy.dsproxy.listener.logging.SLF4JLogLevel;
import net.ttddyy.dsproxy.support.ProxyDataSourceBuilder;
import org.slf4j.MDC;

/** What stands between the application and the driver. */
public enum Arm {
    BARE,
    /** The bare driver, and one hand-written log call. */
    FLOOR,
    REQLOG,
    REQLOG_LOG_OFF,
    DATASOURCE_PROXY,
    P6SPY,
    OPENTELEMETRY;

    DataSource wrap(DataSource source) {
        return switch (this) {
            case BARE, FLOOR -> source;
            case REQLOG -> ReqlogDataSource.wrap(source);
            case REQLOG_LOG_OFF ->
                ReqlogDataSource.builder(source)
                        .config(ReqlogConfig.builder().set("reqlog.log", "off").build())
                        .build();
            case DATASOURCE_PROXY ->
                ProxyDataSourceBuilder.create(source)
                        .queryTransformer(query -> query.getQuery() + " /* " + MDC.get("reqId") + " */")
                        .logQueryBySlf4j(SLF4JLogLevel.INFO)
                        .build();
            case P6SPY -> new P6DataSource(source);
            case OPENTELEMETRY ->
                JdbcTelemetry.create(OpenTelemetrySdk.builder().build()).wrap(source);
        };
    }
}
