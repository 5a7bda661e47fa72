package epi.library.tidy.readr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.tidy.rlang.DynamicDots;
import epi.print.Deparser;
import epi.print.Text;
import epi.value.Call;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Collectors, which say how one column is read, and the specification that gathers them for a file. */
final class ColumnTypes {
    private static final String LETTERS = "cinldfDTt?_-";
    private static final List<String> KINDS = List.of(
            "character",
            "integer",
            "number",
            "logical",
            "double",
            "factor",
            "date",
            "datetime",
            "time",
            "guess",
            "skip",
            "skip");

    private ColumnTypes() {}

    static String kindOf(Value collector) {
        return collector.classes()[0].replace("collector_", "");
    }

    static Lst of(String kind) {
        return switch (kind) {
            case "factor" -> factor(Null.VALUE, false, false);
            case "date", "datetime", "time" -> Lst.builder().add("format", "").build("collector_" + kind, "collector");
            default -> Lst.EMPTY.withClass("collector_" + kind, "collector");
        };
    }

    private static Lst collector(Value given) {
        if (given instanceof Lst made && given.inherits("collector")) return made;
        String code = given instanceof Str text && text.length() == 1 ? text.text(0) : "";
        if (code.length() == 1 && LETTERS.contains(code)) return of(KINDS.get(LETTERS.indexOf(code)));
        if (KINDS.contains(code) || code.equals("numeric")) return of(code.equals("numeric") ? "double" : code);
        throw new EpiError("Unknown shortcut: " + Deparser.brief(given) + "\nA column's type is one of the letters "
                + LETTERS + ", or a call such as col_double()");
    }

    @Builtin(
            name = {"col_character", "col_integer", "col_number", "col_logical", "col_double", "col_guess", "col_skip"},
            args = "",
            help = "Says how a column is to be read.")
    static Value simple(Context context) {
        return of(context.name().substring("col_".length()));
    }

    @Builtin(
            name = {"col_date", "col_datetime", "col_time"},
            args = "format = \"\"",
            help = "Says that a column holds dates or times, and in which format.")
    static Value dated(Context context, Str format) {
        return of(context.name().substring("col_".length())).with("format", format);
    }

    @Builtin(
            name = "col_factor",
            args = "levels = NULL, ordered = FALSE, include_na = FALSE",
            help = "Says that a column is a factor, with these levels or those that appear.")
    static Lst factor(Vector levels, boolean ordered, boolean withMissing) {
        return Lst.builder()
                .add("levels", levels)
                .add("ordered", ordered)
                .add("include_na", withMissing)
                .build("collector_factor", "collector");
    }

    static Lst specification(Lst columns, Value fallback) {
        return Lst.builder()
                .add("cols", columns.map(ColumnTypes::collector))
                .add("default", collector(fallback))
                .build("col_spec");
    }

    @Builtin(
            name = {"cols", "cols_only"},
            args = "..., .default, ~.delim",
            help = "The types of columns by name. The others are guessed, or by cols_only left out.")
    static Value columns(Context context, Dots dots, @Nullable Value fallback) {
        return specification(
                DynamicDots.values(context, dots),
                fallback != null ? fallback : of(context.name().equals("cols") ? "guess" : "skip"));
    }

    /** From any form of the argument {@code col_types}. */
    static Lst specification(Value given) {
        if (given instanceof Lst spec && given.inherits("col_spec")) return spec;
        if (given instanceof Str letters && letters.length() == 1 && letters.names() == null) {
            return specification(
                    Lst.of(letters.text(0)
                            .chars()
                            .mapToObj(c -> Str.of(Character.toString(c)))
                            .toList()),
                    of("guess"));
        }
        Lst list = given.asList();
        return specification(
                list.with(".default", Null.VALUE), list.has(".default") ? list.get(".default") : of("guess"));
    }

    /** A collector for each column. */
    static List<Lst> forColumns(Context context, Lst spec, String[] names) {
        Lst given = spec.list("cols");
        String[] unknown = Items.kept(
                given.labels(), name -> !name.isEmpty() && !Arrays.asList(names).contains(name));
        if (unknown.length > 0)
            context.warn("The following named parsers don't match the column names: " + String.join(", ", unknown));
        return Positions.each(names.length, j -> (Lst)
                (given.names() == null && j < given.length()
                        ? given.get(j)
                        : given.has(names[j]) ? given.get(names[j]) : spec.get("default")));
    }

    @Builtin(name = "spec", args = "x", help = "How each column of a tibble was read.")
    static Value spec(Value x) {
        return x.attrOrNull("spec");
    }

    static List<String> lines(Lst spec) {
        String fallback = kindOf(spec.get("default"));
        Lst columns = spec.list("cols");
        List<String> entries = new ArrayList<>();
        if (!fallback.equals("guess") && !fallback.equals("skip"))
            entries.add(".default = " + written(spec.list("default"), fallback));
        for (int j = 0; j < columns.length(); j++) {
            entries.add((columns.name(j).isEmpty() ? "" : Text.backticked(columns.name(j)) + " = ")
                    + written(columns.get(j).asList(), kindOf(columns.get(j))));
        }
        String opening = fallback.equals("skip") ? "cols_only(" : "cols(";
        return entries.isEmpty()
                ? List.of(opening + ")")
                : (opening + "\n  " + String.join(",\n  ", entries) + "\n)")
                        .lines()
                        .toList();
    }

    private static String written(Lst fields, String kind) {
        return Deparser.line(new Call(Symbol.of("col_" + kind), fields.data(), fields.names(), null));
    }

    @Builtin(
            name = "print.col_spec",
            args = "x, ~...",
            help = "Prints the specification as the call that would make it.")
    static void print(Context context, Lst x) {
        lines(x).forEach(line -> context.out(line + "\n"));
    }

    @Builtin(
            name = "str.col_spec",
            args = "object, ~..., indent.str = \"\"",
            help = "Shows the specification inside str.")
    static void structure(Context context, Lst x, String indent) {
        context.out("\n");
        lines(x).forEach(line -> context.out(indent + " " + line + "\n"));
    }
}
