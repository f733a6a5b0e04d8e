package io.reqlog.cli.internal.scan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.reqlog.cli.internal.event.Event;
import io.reqlog.cli.internal.event.Message;
import io.reqlog.cli.internal.event.Stamp;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SecondThreadTest {
    private final List<Event> events = IntStream.range(0, 20_000)
            .<Event>mapToObj(n -> new Message(null, Stamp.NONE, "r" + n, "INFO", "text", Map.of(), null))
            .toList();

    @Test
    void sinkHasEveryEventInOrder() {
        List<Event> seen = new ArrayList<>();
        SecondThread.feed(seen::add, events::forEach);
        assertThat(seen).isEqualTo(events);
    }

    @Test
    void whatTheSinkThrowsEndsTheReading() {
        OutOfMemoryError error = new OutOfMemoryError("of the test");
        assertThatThrownBy(() -> SecondThread.feed(
                        event -> {
                            throw error;
                        },
                        events::forEach))
                .isSameAs(error);
    }
}
