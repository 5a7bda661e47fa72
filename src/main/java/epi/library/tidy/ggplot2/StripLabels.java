package epi.library.tidy.ggplot2;

import epi.draw.Label;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.graphics.PlotMath;
import epi.library.support.Named;
import epi.library.tidy.rlang.Lambdas;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Labellers: they take a table of the levels in each panel, and give a list with a vector of labels for each line of the strips. */
final class StripLabels {
    private StripLabels() {}

    /** {@code margin} is ".rows" or ".cols" in a grid. */
    static List<List<Label>> lines(Context context, Value labeller, Lst levels, String margin, int variables) {
        Lst table = Frames.of(levels).withAttr("margin", Str.of(margin)).withAttr("variables", Int.of(variables));
        Value lines = context.invoke(
                labeller.attr("names") instanceof Str && labeller instanceof Str
                        ? asLabeller(context, labeller, Str.of("label_value"), Lgl.TRUE)
                        : Lambdas.of(context, labeller, "labeller"),
                table);
        return Items.map(
                lines instanceof Lst list && !list.isExpression() ? list.data() : new Value[] {lines}, line -> {
                    List<Label> labels = PlotMath.labels(context, line.isAtomic() ? texts(context, line) : line);
                    if (labels.size() != table.nrow())
                        throw new EpiError(
                                "The labeller must give one label for each of the " + table.nrow() + " panels.");
                    return labels;
                });
    }

    private static Str texts(Context context, Value values) {
        String[] texts = context.strings(values);
        return Str.tabulate(texts.length, i -> texts[i] == null ? "NA" : texts[i]);
    }

    private static Lst joined(Context context, Lst lines, boolean several) {
        if (several || lines.length() < 2) return lines;
        return Lst.of(context.invoke("paste", Dots.of(lines.data()).and("sep", ", ")));
    }

    @Builtin(
            name = {"label_value", "label_both", "label_context", "label_parsed"},
            args = "labels, multi_line = TRUE, sep = ': '",
            help = "Labels strips with the levels, with the variables' names too, or with levels read as plotmath.")
    static Value usual(Context context, Value labels, boolean several, String separator) {
        Lst table = labels instanceof Lst list ? list : Lst.of(labels);
        boolean named = context.name().equals("label_both")
                || (context.name().equals("label_context")
                        && (table.length() > 1 || (table.attr("variables") instanceof Int count && count.get(0) > 1)));
        Lst lines = joined(
                context,
                Lst.tabulate(table.length(), j -> {
                    Str levels = texts(context, table.get(j));
                    return named
                            ? Str.tabulate(levels.length(), i -> table.name(j) + separator + levels.text(i))
                            : levels;
                }),
                several);
        return context.name().equals("label_parsed") ? lines.map(line -> PlotParts.parsed(context, line)) : lines;
    }

    /** A labeller that is this file's builtin with some arguments fixed. It holds only values, so it can be saved. */
    private static Function closure(Context context, Lst rules) {
        return Closure.of("labels", Call.of("label_by_rules", Symbol.of("labels"), rules), context.base())
                .withAttributes(Lst.EMPTY.withClass("function", "labeller").attributes());
    }

    @Builtin(
            name = "as_labeller",
            args = "x, default = 'label_value', multi_line = TRUE",
            help = "A labeller from a named vector or from a function of the levels.")
    static Function asLabeller(Context context, Value x, Value usual, Value several) {
        return closure(
                context,
                Lst.builder()
                        .add(".default", x)
                        .add(".then", usual)
                        .add(".multi_line", several)
                        .build());
    }

    @Builtin(
            name = "labeller",
            args = "...",
            help = "A labeller with a named vector or a function for each variable, or for .rows, .cols and .default.")
    static Value labeller(Context context, Dots given) {
        return closure(context, PlotParts.given(context, given));
    }

    @Builtin(
            name = "label_wrap_gen",
            args = "width = 25, multi_line = TRUE",
            help = "A labeller that wraps long levels.")
    static Value wrapping(Context context, int width, boolean several) {
        return closure(
                context,
                Lst.builder().add(".width", width).add(".multi_line", several).build());
    }

    @Builtin(
            name = "label_by_rules",
            args = "labels, rules",
            help = "What the labellers made by labeller() and as_labeller() call.")
    static Value byRules(Context context, Lst labels, Lst rules) {
        Named given = Named.of(rules);
        String margin = labels.attr("margin") instanceof Str side ? side.text(0) : "";
        if (rules.get(".quoted") instanceof Lst quoted) return filledIn(context, labels, quoted, margin);
        Lst lines = Lst.tabulate(labels.length(), j -> {
            Value rule = given.or(
                    labels.name(j),
                    margin.isEmpty()
                            ? given.or(".default", Null.VALUE)
                            : given.or(margin, given.or(".default", Null.VALUE)));
            Value line = applied(context, rule, labels.name(j), texts(context, labels.get(j)));
            return given.has(".width")
                    ? wrapped(context, line, given.integer(".width", 25))
                    : given.has(".then") && !(rules.get(".then") instanceof Str)
                            ? applied(context, rules.get(".then"), labels.name(j), texts(context, line))
                            : line;
        });
        return joined(context, lines, given.flag(".multi_line", true));
    }

    @Builtin(
            name = "label_bquote",
            args = "rows = NULL, cols = NULL, !default",
            help = "A labeller from plotmath, in which .(variable) stands for the panel's level.")
    static Value quoting(Context context, @Nullable Lazy rows, @Nullable Lazy columns) {
        Lst quoted = Lst.builder()
                .add(".rows", rows == null ? Null.VALUE : rows.expr())
                .add(".cols", columns == null ? Null.VALUE : columns.expr())
                .add("env", context.env())
                .build();
        return closure(context, Lst.builder().add(".quoted", quoted).build());
    }

    private static Value filledIn(Context context, Lst labels, Lst quoted, String margin) {
        Value code = quoted.get(!margin.isEmpty() ? margin : quoted.get(".cols").isNull() ? ".rows" : ".cols");
        if (code.isNull()) return labels.map(levels -> texts(context, levels));
        Lst values = labels.map(levels ->
                context.invoke("type.convert", Dots.of(texts(context, levels)).and("as.is", true)));
        return Lst.of(context.invoke("as.expression", Lst.tabulate(labels.nrow(), i -> {
            Value row = Lst.tabulate(
                            values.length(), j -> values.get(j).asVector().element(i))
                    .withNames(labels.names());
            return context.eval(Call.of("bquote", code), (Env)
                    context.invoke("list2env", Dots.of(row).and("parent", quoted.get("env"))));
        })));
    }

    private static Value applied(Context context, Value rule, String name, Str levels) {
        if (rule.isNull()) return levels;
        if (rule instanceof Vector lookup && lookup.namesVector() != null) {
            return Str.tabulate(levels.length(), i -> {
                int at = Objects.requireNonNull(lookup.namesVector()).indexOf(levels.text(i));
                return at < 0 ? null : context.strings(lookup.element(at))[0];
            });
        }
        Function function = Lambdas.of(context, rule, "labeller");
        boolean whole = rule.inherits("labeller")
                || (function.formals().length() > 0
                        && function.formals().name(0).equals("labels"));
        Value result =
                context.invoke(function, whole ? Lst.builder().add(name, levels).frame() : levels);
        return whole ? result.asList().get(0) : result;
    }

    private static Value wrapped(Context context, Value line, int width) {
        return Str.tabulate(
                line.length(),
                i -> String.join(
                        "\n",
                        context.invoke("strwrap", line.asVector().element(i), Int.of(width))
                                .strings()));
    }
}
