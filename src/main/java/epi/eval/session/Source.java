package epi.eval.session;

import epi.syntax.CommandReader;
import epi.syntax.Node;
import epi.syntax.SyntaxError;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Place;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Text to run, with the name and first line by which errors refer to it. */
public record Source(String file, int firstLine, String text) {
    public Source(String file, String text) {
        this(file, 1, text);
    }

    public Place place(int start, int end) {
        return new Place(file, firstLine, text, start, end);
    }

    /** All the commands as values. A syntax error is an {@link EpiError} that names the line. */
    public List<Value> parse() {
        CommandReader reader = new CommandReader(text);
        List<Value> commands = new ArrayList<>();
        try {
            for (CommandReader.Command command = reader.next(); command != null; command = reader.next()) {
                commands.add(toValue(command.node()));
            }
        } catch (SyntaxError error) {
            Place place = place(error.offset(), error.offset());
            throw new EpiError(file + ":" + place.line() + ":" + (place.column() + 1) + ": " + error.getMessage() + "\n"
                    + place.lineText());
        }
        return commands;
    }

    /** The language object for a piece of this source. */
    public Value toValue(@Nullable Node node) {
        if (node instanceof Node.Name name) return Symbol.of(name.name());
        if (node instanceof Node.Numeral number) {
            return number.integer() ? Int.of((int) number.value()) : Dbl.of(number.value());
        }
        if (node instanceof Node.Text string) return Str.of(string.value());
        if (node instanceof Node.Apply call) {
            return new Call(
                    toValue(call.function()),
                    values(call.arguments()),
                    names(call.arguments()),
                    place(call.span().start(), call.span().end()));
        }
        if (node instanceof Node.Lambda lambda) {
            Value formals = lambda.parameters().isEmpty()
                    ? Null.VALUE
                    : Lst.of(values(lambda.parameters()), names(lambda.parameters()));
            return new Call(
                    Symbol.of("function"),
                    new Value[] {formals, toValue(lambda.body())},
                    null,
                    place(lambda.span().start(), lambda.span().end()));
        }
        return !(node instanceof Node.Keyword keyword)
                ? Symbol.MISSING
                : switch (keyword.word()) {
                    case "TRUE" -> Lgl.TRUE;
                    case "FALSE" -> Lgl.FALSE;
                    case "NULL" -> Null.VALUE;
                    case "NA" -> Lgl.NA;
                    case "NA_integer_" -> Int.of(Na.INT);
                    case "NA_real_" -> Dbl.NA;
                    case "NA_character_" -> Str.NA;
                    default -> Call.of("complex", Dbl.NA);
                };
    }

    private Value[] values(List<Node.Argument> arguments) {
        Value[] values = new Value[arguments.size()];
        for (int i = 0; i < values.length; i++)
            values[i] = toValue(arguments.get(i).value());
        return values;
    }

    private static String[] names(List<Node.Argument> arguments) {
        String[] names = new String[arguments.size()];
        for (int i = 0; i < names.length; i++)
            names[i] = Objects.requireNonNullElse(arguments.get(i).name(), "");
        return names;
    }
}
