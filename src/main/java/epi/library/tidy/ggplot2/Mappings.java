package epi.library.tidy.ggplot2;

import epi.chart.AestheticMapping;
import epi.chart.data.Aesthetics;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.tidy.rlang.DataMask;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lifecycle;
import epi.library.tidy.rlang.Quosure;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Aesthetic mappings: lists of quosures and constants, named after aesthetics. */
public final class Mappings implements AestheticMapping {
    private static final List<String> MARKS = List.of("after_stat", "stat", "after_scale");

    private final Context context;
    private final Lst mapping;

    Mappings(Context context, Lst mapping) {
        this.context = context;
        this.mapping = mapping;
    }

    @Builtin(
            name = "aes",
            args = "x, y, ...",
            help = "Maps columns, or expressions in them, to aesthetics such as x, y, colour and fill.")
    static Value aes(Context context, @Nullable Lazy x, @Nullable Lazy y, Dots rest) {
        Lst.Builder mapping = Lst.builder();
        Dots all = (x == null ? Dots.NONE : Dots.NONE.and("x", x.promise()))
                .and(y == null ? Dots.NONE : Dots.NONE.and("y", y.promise()))
                .and(rest);
        Set<String> seen = new HashSet<>();
        for (DynamicDots.Argument argument : DynamicDots.quosures(context, all)) {
            if (argument.quosure().isMissing()) continue;
            String name = Aesthetics.standard(argument.name());
            if (!name.isEmpty() && !seen.add(name)) {
                context.warn("Duplicated aesthetics after name standardisation: " + name);
            } else {
                mapping.add(
                        name,
                        argument.quosure().expr() instanceof Vector constant
                                ? constant
                                : argument.quosure().toValue());
            }
        }
        return mapping.build("uneval");
    }

    @Builtin(
            name = {"aes_string", "aes_", "aes_q"},
            args = "x, y, ...",
            help = "As aes, from code in strings, names or formulas.")
    static Value fromStrings(Context context, @Nullable Value x, @Nullable Value y, Dots rest) {
        Lifecycle.deprecated(
                context,
                "`" + context.name() + "()`",
                "ggplot2 3.0.0",
                "Write aes(.data[[name]]) for a column whose name is in a variable.");
        Lst given = PlotParts.withStandardNames(Lst.builder()
                .addIfPresent("x", x)
                .addIfPresent("y", y)
                .addAll(rest.toList())
                .build());
        return given.map(code -> code instanceof Str text
                                && text.length() == 1
                                && context.name().equals("aes_string")
                        ? new Quosure(Context.parse(text.text(0)), context.env()).toValue()
                        : code instanceof Call formula && formula.attr(".Environment") instanceof Env env
                                ? new Quosure(formula.arg(0), env).toValue()
                                : code instanceof Vector ? code : new Quosure(code, context.env()).toValue())
                .withClass("uneval");
    }

    /** A mapping from pairs of an aesthetic and its code, which sees the data and base R. */
    public static Lst of(Context context, String... pairs) {
        Lst.Builder mapping = Lst.builder();
        for (int i = 0; i < pairs.length; i += 2)
            mapping.add(pairs[i], new Quosure(code(pairs[i + 1]), context.base()).toValue());
        return mapping.build("uneval");
    }

    private static Value code(String text) {
        return Names.isSyntactic(text) ? Symbol.of(text) : Context.parse(text);
    }

    @Builtin(
            name = {"after_stat", "after_scale", "stat"},
            args = "x",
            help = "In aes: computes an aesthetic from a statistic's results, or from the scaled ones.")
    static Value delayed(Value x) {
        return x;
    }

    @Builtin(name = "print.uneval", args = "x, ~...", help = "Prints a mapping.")
    static void print(Context context, Lst x) {
        context.out("Aesthetic mapping: \n" + (x.length() == 0 ? "<empty>\n" : ""));
        int width = IntStream.range(0, x.length())
                .map(i -> x.name(i).length())
                .max()
                .orElse(0);
        for (int i = 0; i < x.length(); i++) {
            String code = Deparser.line(Quosure.squashed(x.get(i)));
            context.out("* `" + x.name(i) + "`" + " ".repeat(width - x.name(i).length()) + " -> "
                    + (x.get(i) instanceof Vector ? code : "`" + code + "`") + "\n");
        }
    }

    static Lst checked(Context context, @Nullable Value mapping) {
        PlotParts.refusePiped(context, mapping);
        if (mapping == null) return Lst.builder().build("uneval");
        if (mapping instanceof Lst list && list.inherits("uneval")) return list;
        throw new EpiError("`mapping` must be created by `aes()`.\nIt was given " + mapping.describe()
                + (mapping.isFrame() ? ": write data = before the data frame" : ""));
    }

    /** The slip of naming a column outside {@code aes}, where it is looked for among the user's variables. */
    static void refuseColumnsOutside(Context context, Dots arguments) {
        for (int i = 0; i < arguments.size(); i++) {
            int at = i;
            String name = Aesthetics.standard(arguments.name(i));
            if (arguments.isEmptyArgument(i) || !(arguments.expr(i) instanceof Symbol column)) continue;
            if (!Aesthetics.LOOKS.contains(name) && !name.matches("[xy]|group|label")) continue;
            context.attempt(() -> arguments.get(at), failure -> {
                throw new EpiError(failure.asList().text("message") + "\nA column is mapped inside aes(), as in aes("
                        + name + " = " + column + ")");
            });
        }
    }

    /** The name within the dots of the old way to write after_stat, or null. */
    private static @Nullable String dotted(Value expr) {
        return expr instanceof Symbol symbol
                        && symbol.name().length() > 4
                        && symbol.name().startsWith("..")
                        && symbol.name().endsWith("..")
                ? symbol.name().substring(2, symbol.name().length() - 2)
                : null;
    }

    static Moment moment(Value expr) {
        if (dotted(expr) != null) return Moment.AFTER_STAT;
        if (!(expr instanceof Call call)) return Moment.START;
        String function = Quosure.nameOf(call);
        if (function.equals("after_stat") || function.equals("stat")) return Moment.AFTER_STAT;
        if (function.equals("after_scale")) return Moment.AFTER_SCALE;
        for (Value argument : call.args()) {
            if (moment(argument) != Moment.START) return moment(argument);
        }
        return Moment.START;
    }

    /** The code without the marks of its moment: any around the whole, and these within it. A title keeps the others. */
    private static Value stripped(Context context, Value expr, List<String> within) {
        return without(context, isMark(expr, MARKS) ? ((Call) expr).arg(0) : expr, within);
    }

    private static boolean isMark(Value expr, List<String> marks) {
        return expr instanceof Call call && call.size() == 1 && marks.contains(Quosure.nameOf(call));
    }

    private static Value without(Context context, Value expr, List<String> marks) {
        String name = dotted(expr);
        if (name != null) {
            Lifecycle.deprecated(
                    context,
                    "The dot-dot notation (`" + expr + "`)",
                    "ggplot2 3.4.0",
                    "Write after_stat(" + name + ") instead.");
            return Symbol.of(name);
        }
        if (!(expr instanceof Call call) || moment(call) == Moment.START) return expr;
        if (isMark(call, marks)) return without(context, call.arg(0), marks);
        return call.withArgs(Lst.of(call.args())
                .map(argument -> without(context, argument, marks))
                .data());
    }

    private static Quosure quosure(Context context, Value entry) {
        Quosure whole = Quosure.of(entry, context.global());
        return whole.with(stripped(context, whole.expr(), MARKS));
    }

    /** The titles that a mapping suggests. That of a constant gives way to a later layer's. */
    static Lst labels(Context context, Lst mapping) {
        Lst.Builder labels = Lst.builder();
        for (int i = 0; i < mapping.length(); i++) {
            if (mapping.name(i).isEmpty()) continue;
            if (mapping.get(i) instanceof Vector) {
                labels.add(mapping.name(i), Str.of(mapping.name(i)).withAttr("fallback", Lgl.TRUE));
                continue;
            }
            Quosure whole = Quosure.of(mapping.get(i), context.global());
            Quosure code = whole.with(stripped(context, whole.expr(), List.of("stat")));
            String column = code.columnName(context);
            List<String> lines = Deparser.lines(Quosure.squashed(code.expr()), Deparser.USUAL_WIDTH);
            labels.add(
                    mapping.name(i), column != null ? column : lines.size() > 1 ? lines.get(0) + "..." : lines.get(0));
        }
        return labels.build();
    }

    @Override
    public Set<String> scaled() {
        Set<String> names = new HashSet<>();
        for (int i = 0; i < mapping.length(); i++) {
            if (!mapping.get(i).isNull() && moment(mapping.get(i)) != Moment.AFTER_SCALE) names.add(mapping.name(i));
        }
        return names;
    }

    @Override
    public boolean hasAny(Moment moment) {
        return Items.any(mapping.data(), entry -> moment(entry) == moment);
    }

    @Override
    public Lst evaluate(Moment moment, Lst columns) {
        DataMask mask = DataMask.of(
                moment == Moment.AFTER_SCALE ? PlotParts.put(columns, "color", columns.get("colour")) : columns);
        Lst.Builder values = Lst.builder();
        for (int i = 0; i < mapping.length(); i++) {
            if (moment(mapping.get(i)) != moment || mapping.name(i).isEmpty()) continue;
            Value value = mask.eval(context, quosure(context, mapping.get(i)));
            if (!value.isNull()) values.add(mapping.name(i), column(mapping.name(i), mapping.get(i), value));
        }
        return values.build();
    }

    private Vector column(String name, Value code, Value value) {
        if (value.inherits("POSIXlt"))
            return context.invoke("as.POSIXct", value).asVector();
        if (!(value instanceof Vector vector) || value.isFrame()) {
            throw new EpiError("Aesthetics are not valid data columns.\n`" + name + " = "
                    + Deparser.line(Quosure.squashed(code)) + "` is " + value.describe()
                    + ". Is the column's name misspelt, or is after_stat() missing?");
        }
        if (value.inherits("AsIs") && !Aesthetics.family(name).matches("[^xy].*|..+")) {
            throw new EpiError(
                    "epi does not support I() for the position `" + name + "`\nLeave out I() to plot the values");
        }
        Vector plain = vector.withAttributes(vector.attributes().withoutShape().without("names", "tsp"));
        return value.inherits("table") || value.inherits("ts") ? plain.bare() : plain;
    }
}
