package epi.library.tidy.readr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.tidy.tibble.Tibbles;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reading a vector of text as readr reads a column. */
final class Parsing {
    private Parsing() {}

    /** What is missing, and whether blanks around a cell count. */
    record Cleaning(String[] na, @Nullable Value locale, boolean trimWs) {
        String[] cells(Value x) {
            if (!(x instanceof Str text))
                throw new EpiError(
                        "is.character(x) is not TRUE\nIt is " + x.describe() + "; as.character() converts it");
            List<String> missing = Arrays.asList(na);
            return Stream.of(text.data())
                    .map(cell -> cell != null && trimWs ? cell.strip() : cell)
                    .map(cell -> missing.contains(cell) ? null : cell)
                    .toArray(String[]::new);
        }

        Vector parse(Context context, Value x, Lst collector) {
            List<CellParser.Problem> problems = new ArrayList<>();
            Vector result = new CellParser(ReadingLocale.of(locale)).parse(collector, cells(x), problems);
            if (problems.isEmpty()) return result;
            CellParser.Problem first = problems.get(0);
            problems.replaceAll(Parsing::reworded);
            context.warn(problems.size() + " parsing failure" + (problems.size() == 1 ? "" : "s") + ".\nElement "
                    + (first.row() + 1) + " is '" + first.actual() + "', where " + first.expected() + " was expected");
            return result.withAttr("problems", table(problems, Type.INTEGER.missing(problems.size()), 1));
        }
    }

    /** R words these differently for a vector than for a file. */
    private static CellParser.Problem reworded(CellParser.Problem problem) {
        boolean trailing = problem.expected().equals("an integer")
                || (problem.expected().equals("a double") && problem.actual().matches("[-+]?\\.?\\d.*"));
        return trailing ? new CellParser.Problem(problem.row(), "no trailing characters", problem.actual()) : problem;
    }

    static Lst table(List<CellParser.Problem> problems, Vector columns, int firstRow) {
        return Tibbles.of(Lst.builder()
                .add("row", Int.tabulate(problems.size(), k -> problems.get(k).row() + firstRow))
                .add("col", columns)
                .add(
                        "expected",
                        Str.tabulate(problems.size(), k -> problems.get(k).expected()))
                .add(
                        "actual",
                        Str.tabulate(problems.size(), k -> problems.get(k).actual()))
                .build());
    }

    @Builtin(
            name = {"parse_logical", "parse_integer", "parse_double", "parse_number", "parse_character"},
            args = "x, na = c(\"\", \"NA\"), locale, trim_ws = TRUE",
            help = "Text as values of a type. parse_number takes the first number, whatever surrounds it.")
    static Value simple(Context context, Value x, Cleaning cleaning) {
        return cleaning.parse(context, x, ColumnTypes.of(context.name().substring("parse_".length())));
    }

    @Builtin(
            name = {"parse_date", "parse_datetime", "parse_time"},
            args = "x, format = \"\", na = c(\"\", \"NA\"), locale, trim_ws = TRUE",
            help = "Text as dates or times.")
    static Value dated(Context context, Value x, Str format, Cleaning cleaning) {
        return cleaning.parse(
                context,
                x,
                ColumnTypes.of(context.name().substring("parse_".length())).with("format", format));
    }

    @Builtin(
            name = "parse_factor",
            args = "x, levels = NULL, ordered = FALSE, na = c(\"\", \"NA\"), locale, include_na = TRUE, trim_ws = TRUE",
            help = "Text as a factor, with a warning for what is not among the levels.")
    static Value factor(
            Context context, Value x, Vector levels, boolean ordered, boolean withMissing, Cleaning cleaning) {
        return cleaning.parse(context, x, ColumnTypes.factor(levels, ordered, withMissing));
    }

    @Builtin(
            name = "parse_guess",
            args = "x, na = c(\"\", \"NA\"), locale, trim_ws = TRUE, guess_integer = FALSE",
            help = "Text as the type that it looks like.")
    static Value guessed(Context context, Value x, Cleaning cleaning, boolean integers) {
        return cleaning.parse(context, x, ColumnTypes.of(guess(x, cleaning.locale, integers, cleaning.na)));
    }

    @Builtin(
            name = "guess_parser",
            args = "x, locale, guess_integer = FALSE, na = c(\"\", \"NA\")",
            help = "The type that text looks like.")
    static String guess(Value x, @Nullable Value locale, boolean integers, String[] na) {
        return new CellParser(ReadingLocale.of(locale)).guess(new Cleaning(na, locale, true).cells(x), integers);
    }

    @Builtin(
            name = "type_convert",
            args = "df, col_types = NULL, na = c(\"\", \"NA\"), trim_ws = TRUE, locale, guess_integer = FALSE",
            help = "Gives the text columns of a data frame the types that they look like.")
    static Value convert(Context context, Lst frame, Value types, Cleaning cleaning, boolean integers) {
        List<Lst> collectors = ColumnTypes.forColumns(context, ColumnTypes.specification(types), frame.labels());
        return Lst.tabulate(frame.length(), j -> {
                    if (!(frame.get(j) instanceof Str text)) return frame.get(j);
                    boolean guess = ColumnTypes.kindOf(collectors.get(j)).matches("guess|skip");
                    return (guess
                                    ? guessed(context, text, cleaning, integers)
                                    : cleaning.parse(context, text, collectors.get(j)))
                            .withAttr("problems", null);
                })
                .withAttributes(frame.attributes().without("spec"));
    }

    @Builtin(name = "problems", args = "x", help = "The cells that could not be read as their column's type.")
    static Value problems(Context context, Value x) {
        Value kept = x.attrOrNull("problems");
        Value found = kept.inherits("readr_problems") ? kept.asList().get(0) : kept;
        return found.isFrame() && (found.asVector().nrow() > 0 || kept.inherits("readr_problems"))
                ? found
                : context.invisible(table(List.of(), Int.of(), 1));
    }

    @Builtin(
            name = "str.readr_problems",
            args = "object, ~...",
            help = "Shows a file's problems inside str as R does, which keeps them out of sight.")
    static void structure(Context context, @Nullable Value object) {
        context.out(object == null ? "" : "<externalptr> \n");
    }
}
