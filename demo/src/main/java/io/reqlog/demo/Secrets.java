package io.reqlog.demo;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Keeps the command line's URLs and passwords out of error messages, which parsers and drivers like to quote. */
final class Secrets {
    private static final Pattern URL = Pattern.compile("(?is)jdbc:.*|\\w+://.*");
    private static final Pattern PASSWORD = Pattern.compile("(?i)(?:password|pwd)=([^&;]+)");
    private static final Pattern PASSWORD_FLAG = Pattern.compile("(?i)--?(?:password|pwd)");

    private final List<String> secrets = new ArrayList<>();

    Secrets(String... args) {
        for (int i = 0; i < args.length; i++) {
            URL.matcher(args[i]).results().forEach(url -> secrets.add(url.group()));
            Matcher password = PASSWORD.matcher(args[i]);
            password.results().forEach(found -> secrets.add(found.group(1)));
            if (i > 0 && PASSWORD_FLAG.matcher(args[i - 1]).matches() && !args[i].isEmpty()) {
                secrets.add(args[i]);
            }
        }
        secrets.sort(Comparator.comparingInt(String::length).reversed());
    }

    String hide(String message) {
        String hidden = message;
        for (String secret : secrets) {
            hidden = hidden.replace(secret, "***");
        }
        // H2 quotes a URL with its quotes and backslashes escaped, so that it no longer matches the argument.
        return PASSWORD.matcher(hidden).replaceAll("password=***");
    }
}
