package io.reqlog.config;

import io.reqlog.internal.config.Setting;
import io.reqlog.internal.config.Settings;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * Settings given in code. They win over the JDBC URL, the system properties, the environment and
 * {@code reqlog.properties}, which supply the keys that are not set here.
 *
 * <pre>{@code
 * ReqlogConfig config = ReqlogConfig.builder().set("reqlog.slow", "250ms").build();
 * }</pre>
 */
public final class ReqlogConfig {
    private static final String SOURCE = "the builder";

    private final Settings settings;

    private ReqlogConfig(Settings settings) {
        this.settings = settings;
    }

    public static Builder builder() {
        return new Builder();
    }

    /**
     * The value of a setting, from whichever source has it, or its default.
     *
     * @throws IllegalArgumentException if there is no such setting
     */
    public String get(String key) {
        return settings.text(Setting.named(key, "ReqlogConfig.get"));
    }

    /** The keys that were set in the builder, with their values. */
    public Map<String, String> asMap() {
        Map<String, String> texts = new TreeMap<>();
        settings.given().forEach((setting, text) -> texts.put(setting.key(), text));
        return Collections.unmodifiableMap(texts);
    }

    @Override
    public String toString() {
        return "ReqlogConfig" + asMap();
    }

    /** Collects settings. */
    public static final class Builder {
        private Settings given = Settings.DEFAULTS;

        private Builder() {}

        /**
         * Sets a key, such as {@code reqlog.tag}, to a value as it would stand in {@code reqlog.properties}.
         *
         * @throws IllegalArgumentException naming the allowed values or the nearest key
         */
        public Builder set(String key, String value) {
            given = given.with(Map.of(key, value), SOURCE);
            return this;
        }

        /**
         * Reads the other sources.
         *
         * @throws IllegalArgumentException if one has an unknown key or a bad value
         */
        public ReqlogConfig build() {
            return new ReqlogConfig(new Settings(given.given(), Settings.load().ambient()));
        }
    }
}
