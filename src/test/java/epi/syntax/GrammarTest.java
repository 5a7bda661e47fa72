package epi.syntax;

import static org.assertj.core.api.Assertions.assertThat;

import epi.grammar.EpiLexer;
import epi.grammar.EpiParser;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.antlr.v4.runtime.BaseErrorListener;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Recognizer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code grammar/Epi.g4} and {@link Parser} accept the same texts, and group them alike. */
class GrammarTest {
    private static final String[] BINARY = {
        "+", "-", "*", "/", "^", ":", "%in%", "&", "||", "~", "<-", "->", "=", "==", "?"
    };
    private static final String[] WORDS = {
        "a",
        "`b c`",
        "1.5e3",
        "2L",
        "'s'",
        "r\"(x)\"",
        "NULL",
        "(",
        ")",
        "{",
        "}",
        "[",
        "[[",
        "]",
        ",",
        ";",
        "\n",
        "if",
        "else",
        "function",
        "\\",
        "for",
        "in",
        "while",
        "repeat",
        "break",
        "$",
        "!",
        "-",
        "+",
        "<-",
        "=",
        "~",
        "# c\n"
    };

    /** The spans of the compound expressions by the grammar, or empty if it rejects the text. */
    private static Optional<Set<String>> byGrammar(String text) {
        List<String> errors = new ArrayList<>();
        BaseErrorListener listener = new BaseErrorListener() {
            @Override
            public void syntaxError(
                    Recognizer<?, ?> recognizer,
                    Object symbol,
                    int line,
                    int column,
                    String message,
                    RecognitionException e) {
                errors.add(message);
            }
        };
        EpiLexer lexer = new EpiLexer(CharStreams.fromString(text));
        EpiParser parser = new EpiParser(new CommonTokenStream(lexer));
        for (Recognizer<?, ?> recognizer : List.of(lexer, parser)) {
            recognizer.removeErrorListeners();
            recognizer.addErrorListener(listener);
        }
        ParserRuleContext tree = parser.program();
        return errors.isEmpty() ? Optional.of(spans(tree, new TreeSet<>())) : Optional.empty();
    }

    private static Set<String> spans(ParserRuleContext tree, Set<String> spans) {
        boolean expression = tree instanceof EpiParser.ExprContext
                || tree instanceof EpiParser.AssignmentContext
                || tree instanceof EpiParser.CommandContext;
        if (expression && tree.getChildCount() > 1) {
            spans.add(tree.getStart().getStartIndex() + "-" + (tree.getStop().getStopIndex() + 1));
        }
        tree.getRuleContexts(ParserRuleContext.class).forEach(child -> spans(child, spans));
        return spans;
    }

    private static Optional<Set<String>> byParser(String text) {
        Set<String> spans = new TreeSet<>();
        try {
            Parser parser = new Parser(text);
            for (Parser.Command command = parser.next(); command != null; command = parser.next()) {
                spans(command.node(), spans);
            }
            return Optional.of(spans);
        } catch (SyntaxError rejected) {
            return Optional.empty();
        }
    }

    private static void spans(Node node, Set<String> spans) {
        if (node instanceof Node.Apply call) {
            spans.add(call.span().start() + "-" + call.span().end());
            spans(call.function(), spans);
            call.arguments().forEach(argument -> spans(argument.value(), spans));
        }
    }

    @Test
    void everyPairOfOperatorsGroupsAlike() {
        for (String first : BINARY) {
            for (String second : BINARY) {
                for (String sign : List.of("", "-", "!")) {
                    String text = sign + "a " + first + " b$c " + second + " d(e)[1]";
                    if (!(first.equals("==") && second.equals("=="))) {
                        assertThat(byParser(text)).as(text).isPresent().isEqualTo(byGrammar(text));
                    }
                }
            }
        }
    }

    @Test
    void randomSequencesOfWordsAreAcceptedAlike() {
        Random random = new Random(1);
        for (int trial = 0; trial < 6000; trial++) {
            String text = random.ints(1 + random.nextInt(6), 0, WORDS.length)
                    .mapToObj(k -> WORDS[k])
                    .collect(Collectors.joining(" "));
            assertThat(byParser(text).isPresent())
                    .as(text)
                    .isEqualTo(byGrammar(text).isPresent());
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{if (a) b\nelse c}",
                "(if (a) b\n else c)",
                "f(a,\n b = ,\n)",
                "x[[y[1]]][, 2]",
                "a +\n b",
                "function(x,\n y = 2)\n x",
                "for (i in x)\n{ ; a; b\n}",
                "x |> f(y = _)",
                "\\(x) x",
                "R'---[a]'b]---'",
                "a::b(0x1FL)"
            })
    void newlinesAndBracketsAreAcceptedByBoth(String text) {
        assertThat(byParser(text)).isPresent();
        assertThat(byGrammar(text)).isPresent();
    }

    @ParameterizedTest
    @ValueSource(strings = {"if (a) b\nelse c", "a b", "f(a;b)", "(a\nb)", "function(1) x"})
    void faultsAreRejectedByBoth(String text) {
        assertThat(byParser(text)).isEmpty();
        assertThat(byGrammar(text)).isEmpty();
    }
}
