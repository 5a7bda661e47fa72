package epi.syntax;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression as written. Operators and control flow are calls by name, as they are in R. */
public sealed interface Node {
    /** Offsets in the source text. */
    record Span(int start, int end) {}

    record Numeral(double value, boolean integer) implements Node {}

    record Text(String value) implements Node {}

    record Name(String name, Span span) implements Node {}

    /** TRUE, FALSE, NULL or one of the NAs. */
    record Keyword(String word) implements Node {}

    /** An argument of a call or a formal argument of a function; either part may be absent. */
    record Argument(@Nullable String name, @Nullable Node value) {}

    record Apply(Node function, List<Argument> arguments, Span span) implements Node {}

    record Lambda(List<Argument> parameters, Node body, Span span) implements Node {}
}
