package io.reqlog.spring;

import io.reqlog.context.RequestContext;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import org.springframework.http.client.ClientHttpRequest;
import org.springframework.http.client.ClientHttpRequestInitializer;

/** Puts the current id on an outbound request. An interceptor would make Spring hold each request's body in memory. */
record IdHeader(String name) implements ClientHttpRequestInitializer {
    void addTo(List<ClientHttpRequestInitializer> initializers) {
        if (!initializers.contains(this)) {
            initializers.add(this);
        }
    }

    @Override
    public void initialize(ClientHttpRequest request) {
        if (request.getHeaders().getFirst(name) == null) {
            RequestContext.current().ifPresent(context -> request.getHeaders().put(name, new Fallback(context.id())));
        }
    }

    /** A header's values that give way to the caller's, which {@code RestClient} adds after its initializers ran. */
    private static final class Fallback extends AbstractList<String> {
        private final List<String> values = new ArrayList<>();
        private boolean ours = true;

        Fallback(String id) {
            values.add(id);
        }

        @Override
        public boolean add(String value) {
            if (ours) {
                values.clear();
                ours = false;
            }
            return values.add(value);
        }

        @Override
        public String get(int index) {
            return values.get(index);
        }

        @Override
        public String set(int index, String value) {
            return values.set(index, value);
        }

        @Override
        public String remove(int index) {
            return values.remove(index);
        }

        @Override
        public int size() {
            return values.size();
        }
    }
}
