package io.reqlog.internal.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.reqlog.internal.sql.Token.Kind;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LexerTest {
    private static final List<String> PIECES = List.of(
            "'",
            "\"",
            "`",
            "\\",
            "/*",
            "*/",
            "/*!",
            "--",
            "-- ",
            "#",
            "//",
            "\n",
            "\r",
            "$$",
            "$a$",
            "$1",
            "?",
            "??",
            "e'",
            "u&'",
            "q'[",
            "]",
            "[",
            " ",
            " ",
            "a",
            "1",
            "1e+",
            ".",
            ",",
            "(",
            ")",
            ";",
            "=",
            ":a",
            "@",
            "{",
            "\u00e9",
            "password",
            " values ",
            " from ",
            " case ",
            " in ",
            "select ",
            "insert into t ");

    private static List<Token> tokens(String sql, Dialect dialect) {
        List<Token> tokens = new ArrayList<>();
        Lexer lexer = new Lexer(sql, dialect);
        for (Token token = lexer.next(); token != null; token = lexer.next()) {
            tokens.add(token);
        }
        return tokens;
    }

    private static List<String> code(String sql, Dialect dialect) {
        return tokens(sql, dialect).stream()
                .filter(Token::isCode)
                .map(Token::toString)
                .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            POSTGRESQL | '?''?' ? "?""?"              | 1
            POSTGRESQL | '\\' ? '\\'                  | 1
            POSTGRESQL | e'\\' ? \\''                 | 0
            POSTGRESQL | $a$ ? $$ ? $a$ ? $$ ? $$     | 1
            POSTGRESQL | a$b$ ? a$b$                  | 1
            POSTGRESQL | /* /* ? */ ? */ ?            | 1
            POSTGRESQL | a ?? b and a ??& ?           | 1
            POSTGRESQL | 5 # ? -- ?                   | 1
            MYSQL      | '\\' ? \\'' "?" `?` ?        | 1
            MYSQL      | /* /* ? */ ? # ?             | 1
            MYSQL      | 1--? -- ?                    | 1
            MYSQL      | /*!50000 ? */ $$ ? $$        | 2
            H2         | ? // ?                       | 1
            SQLITE     | [?] :a :a ?                  | 3
            OTHER      | q'[it's ?]' ?                | 1
            """)
    void findsParametersByEachDatabasesRules(Dialect dialect, String sql, int parameters) {
        assertThat(tokens(sql, dialect))
                .filteredOn(token -> token.kind() == Kind.PARAMETER)
                .hasSize(parameters);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "delete from t /* oops where id=1",
                "select 'open",
                "select \"open",
                "select $$ open",
                "select 1 /* /* */"
            })
    void whatIsLeftOpenGoesUntagged(String sql) {
        assertThat(SqlText.of(sql, Dialect.POSTGRESQL).withComment("/* a */")).isEqualTo(sql);
    }

    @Provide
    Arbitrary<String> texts() {
        return Arbitraries.of(PIECES).list().ofMaxSize(14).map(pieces -> String.join("", pieces));
    }

    @Property(seed = "1", tries = 5000)
    void tokensCoverAllButWhiteSpace(@ForAll("texts") String sql, @ForAll Dialect dialect) {
        int end = 0;
        for (Token token : tokens(sql, dialect)) {
            assertThat(sql.substring(end, token.start())).isBlank();
            assertThat(token.text()).isNotEmpty();
            end = token.end();
        }
        assertThat(sql.substring(end)).isBlank();
    }

    @Property(seed = "2", tries = 5000)
    void commentIsOneMoreTokenAndChangesNoOther(@ForAll("texts") String rest, @ForAll Dialect dialect) {
        String sql = "select " + rest;
        String tagged = SqlText.of(sql, dialect).withComment("/* id */");
        assertThat(code(tagged, dialect)).isEqualTo(code(sql, dialect));
        assertThat(tokens(tagged, dialect))
                .filteredOn(token -> token.text().equals("/* id */"))
                .hasSize(tagged.equals(sql) ? 0 : 1);
        assertThat(Shape.of(tagged, dialect).replace(" ", ""))
                .isEqualTo(Shape.of(sql, dialect).replace(" ", ""));
    }

    @Property(seed = "3", tries = 5000)
    void anyTextCanBeSearchedForSecrets(@ForAll("texts") String rest, @ForAll Dialect dialect) {
        Secrets secrets =
                SqlText.of("update t set password = ? " + rest, dialect).secrets(SensitiveNames.of(true, List.of()));
        assertThat(secrets.hidesParameter(1)).isTrue();
    }

    /** Recursion would overflow the stack, and quadratic work would run into the suite's time limit. */
    @ParameterizedTest
    @ValueSource(strings = {"(", "/*", "$a", "'", "\\", "?, ", "case ", "-", "(a, ", "1.", "password = "})
    void millionsOfAnythingAreRead(String piece) {
        String sql = "select password, ? " + piece.repeat(2_000_000 / piece.length());
        assertThat(SqlText.of(sql, Dialect.POSTGRESQL)
                        .secrets(SensitiveNames.of(true, List.of()))
                        .hidesParameter(1))
                .isTrue();
    }
}
