package io.reqlog.internal.log;

import io.reqlog.internal.config.Setting;
import io.reqlog.internal.config.Settings;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.helpers.NOPLoggerFactory;

/** One of reqlog's loggers, in one format. Without an SLF4J provider it writes to {@link System.Logger}. */
public final class Channel {
    private final Logger logger;
    private final System.@Nullable Logger fallback;
    private final boolean fields;

    private Channel(String name, Setting.Format format) {
        logger = LoggerFactory.getLogger(name);
        fallback = lacksProvider() ? System.getLogger(name) : null;
        fields = format == Setting.Format.FIELDS && fallback == null && takesKeyValuePairs();
    }

    /** The logger of statements, commits and rollbacks. */
    static Channel sql(Settings settings) {
        return new Channel("reqlog.sql", settings.get(Setting.FORMAT));
    }

    /** The logger of a request's own lines. */
    public static Channel request(Settings settings) {
        return new Channel("reqlog.request", settings.get(Setting.FORMAT));
    }

    /** The logger of reqlog's own warnings. */
    static Channel faults() {
        return new Channel("reqlog", Setting.Format.TEXT);
    }

    public boolean isEnabled(boolean warn) {
        if (fallback != null) {
            return fallback.isLoggable(level(warn));
        }
        return warn ? logger.isWarnEnabled() : logger.isInfoEnabled();
    }

    /** Starts a line with a constant message. */
    public Line line(String message) {
        return fields ? new FieldsLine(logger, message) : new TextLine(this, message);
    }

    void write(boolean warn, String text) {
        if (fallback != null) {
            fallback.log(level(warn), text);
        } else if (warn) {
            logger.warn(text);
        } else {
            logger.info(text);
        }
    }

    private static System.Logger.Level level(boolean warn) {
        return warn ? System.Logger.Level.WARNING : System.Logger.Level.INFO;
    }

    private static boolean lacksProvider() {
        // Whoever adds slf4j-nop has asked for silence.
        return LoggerFactory.getILoggerFactory() instanceof NOPLoggerFactory
                && Logger.class.getResource("/org/slf4j/nop/NOPServiceProvider.class") == null;
    }

    private static boolean takesKeyValuePairs() {
        if (Arrays.stream(Logger.class.getMethods())
                .anyMatch(method -> method.getName().equals("atInfo"))) {
            return true;
        }
        Faults.warn("reqlog.format=fields needs SLF4J 2; writing the text format instead");
        return false;
    }
}
