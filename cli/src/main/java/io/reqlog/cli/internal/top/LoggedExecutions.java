package io.reqlog.cli.internal.top;

import io.reqlog.cli.internal.event.Statement;
import io.reqlog.internal.sql.RepeatRule;
import io.reqlog.internal.sql.RepeatText;
import io.reqlog.internal.sql.RepeatText.Values;
import io.reqlog.internal.sql.SqlText;
import io.reqlog.internal.sql.Syntax;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Converts a logged statement into an execution for {@link RepeatRule}. */
final class LoggedExecutions {
    /** An item of the library's list, of a JSON array, or of PostgreSQL's {@code $1 = 'a', $2 = NULL}. */
    private static final Pattern ITEM = Pattern.compile("(?:\\$\\d++ = )?+"
            + "((?:'[^']*+'|\"(?:[^\"\\\\]++|\\\\.)*+\"|\\[[^\\]]*+]|<[^>]*+>|[^,\\]])++)(?:, ?)?+");

    /** A mask, what was not read, the mark of a cut list, or the name of a type. */
    private static final Pattern NO_VALUE =
            Pattern.compile("[\"']?(?:\\*{3}|<.*>|\\.{3}\\(.*)[\"']?|\"?(?:[A-Z][a-z]\\w*|UUID|byte\\[])\"?");

    private LoggedExecutions() {}

    static RepeatRule.Execution of(Statement statement, SqlText standIn) {
        return new RepeatRule.Execution(
                RepeatText.of(standIn),
                statement.outcome().database(),
                statement.outcome().batch(),
                statement.outcome().rows(),
                new LoggedValues(statement, standIn.syntax()));
    }

    /** Not a lambda, since making one for each statement is slow until the JIT is done. */
    private record LoggedValues(Statement statement, Syntax syntax) implements Supplier<Values> {
        @Override
        public Values get() {
            List<String> items = items(statement);
            return RepeatText.of(SqlText.of(statement.sql(), syntax)).values(index -> {
                String item = index < 1 || index > items.size() ? null : items.get(index - 1);
                return item == null || NO_VALUE.matcher(item).matches() ? null : item;
            });
        }
    }

    private static List<String> items(Statement statement) {
        String list = Objects.requireNonNullElse(statement.bindings(), "");
        int start = !list.startsWith("[") ? 0 : statement.outcome().batch() > 0 && list.startsWith("[[") ? 2 : 1;
        return ITEM.matcher(list.substring(start))
                .results()
                .map(item -> item.group(1))
                .toList();
    }
}
