package io.reqlog.internal.config;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.net.URL;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads a properties file in whichever encoding an editor saved it. */
final class SettingsFile {
    private SettingsFile() {}

    static Map<String, String> read(URL file) {
        String text;
        try (InputStream in = file.openStream()) {
            text = decode(in.readAllBytes());
        } catch (IOException e) {
            throw new IllegalArgumentException(file + " could not be read: " + e, e);
        }
        if (text.indexOf('\0') >= 0) {
            throw new IllegalArgumentException(file + " is not text in UTF-8, UTF-16 or Latin-1; save it as UTF-8");
        }
        List<Map.Entry<String, String>> entries = new ArrayList<>();
        try {
            // Properties would keep only the last of two equal keys, and so lose a line of masked names.
            new Properties() {
                private static final long serialVersionUID = 1L;

                @Override
                public synchronized @Nullable Object put(Object key, Object value) {
                    entries.add(Map.entry(key.toString(), Values.trim(value.toString())));
                    return null;
                }
            }.load(new StringReader(text));
        } catch (IOException | IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    file + " is not a properties file: " + e.getMessage() + " Write a backslash twice.", e);
        }
        Map<String, String> texts = new LinkedHashMap<>();
        entries.forEach(entry -> Settings.putOnce(texts, entry.getKey(), entry.getValue(), file.toString()));
        return texts;
    }

    private static String decode(byte[] bytes) {
        String text;
        if (startsWith(bytes, 0xFE, 0xFF) || (bytes.length > 1 && bytes[0] == 0)) {
            text = new String(bytes, StandardCharsets.UTF_16BE);
        } else if (startsWith(bytes, 0xFF, 0xFE) || (bytes.length > 1 && bytes[1] == 0)) {
            text = new String(bytes, StandardCharsets.UTF_16LE);
        } else {
            // Line by line, since a file that two editors have saved can hold both.
            text = new String(bytes, StandardCharsets.ISO_8859_1)
                    .lines()
                    .map(SettingsFile::asUtf8IfItIs)
                    .collect(Collectors.joining("\n"));
        }
        // A byte-order mark can also stand mid-file, after two files were joined. 0x1A ends a DOS file.
        return text.replace("\uFEFF", "").replace("\u001A", "").replace('\u00A0', ' ');
    }

    private static String asUtf8IfItIs(String latin1) {
        try {
            return StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(StandardCharsets.ISO_8859_1.encode(latin1))
                    .toString();
        } catch (CharacterCodingException notUtf8) {
            return latin1;
        }
    }

    private static boolean startsWith(byte[] bytes, int first, int second) {
        return bytes.length > 1 && bytes[0] == (byte) first && bytes[1] == (byte) second;
    }
}
