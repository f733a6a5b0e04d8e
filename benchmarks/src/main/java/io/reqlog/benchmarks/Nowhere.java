package io.reqlog.benchmarks;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.OutputStreamAppender;
import java.io.OutputStream;

/** An appender that encodes each event and throws the bytes away. */
public final class Nowhere extends OutputStreamAppender<ILoggingEvent> {
    @Override
    public void start() {
        setOutputStream(OutputStream.nullOutputStream());
        super.start();
    }
}
