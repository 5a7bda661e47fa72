package epi.library.tidy.tidyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.frame.CommonType;
import epi.frame.Grouping;
import epi.frame.Rows;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.dplyr.Stacks;
import epi.library.tidy.rlang.DataMask;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.NameRepair;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tibble.Tibbles;
import epi.math.linear.Vectors;
import epi.value.Attributes;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Every combination of values, and the rows that a table lacks of them. */
final class Expanding {
    private Expanding() {}

    /** A factor's levels, and NA if it has that; otherwise the distinct values or rows in order. */
    private static Vector possible(Vector x) {
        if (x.isFactor()) {
            int levels = Factors.levels(x).length;
            return Int.tabulate(levels + (x.anyNa() ? 1 : 0), k -> k < levels ? k + 1 : Na.INT)
                    .withAttributes(x.attributes().withoutShape());
        }
        Vector distinct = Grouping.byAppearance(List.of(x), x.nrow()).keys().get(0);
        return Rows.slice(distinct, Grouping.order(List.of(distinct), new boolean[1], false));
    }

    static Lst allCombinations(Lst columns) {
        return grid(columns.map(column -> possible(column.asVector())));
    }

    /** The first varies slowest. An unnamed data frame gives its columns. */
    private static Lst grid(Lst parts) {
        double total = 1;
        for (Value part : parts.data()) total *= part.asVector().nrow();
        int size = Rows.feasible(total, Rows.keys(Rows.columnsOf(parts)).size(), "The table of all combinations");
        Lst.Builder columns = Lst.builder();
        int run = size;
        for (int k = 0; k < parts.length(); k++) {
            Vector part = parts.get(k).asVector();
            run /= Math.max(1, part.nrow());
            int each = run;
            Vector column = Rows.slice(
                    part.isFrame() ? part.withAttr("row.names", Int.range(1, part.nrow())) : part,
                    Positions.of(size, i -> i / each % part.nrow()));
            if (parts.name(k).isEmpty() && column.isFrame()) {
                columns.addAll((Lst) column);
            } else {
                columns.add(parts.name(k), column);
            }
        }
        return Tibbles.of(columns.build(), size);
    }

    private static Lst evaluated(Context context, List<DynamicDots.Argument> arguments, @Nullable Lst data) {
        Lst.Builder parts = Lst.builder();
        for (DynamicDots.Argument argument : arguments) {
            Quosure quosure = argument.quosure();
            Value value = data == null
                    ? DataMask.evalIn(context, quosure.expr(), quosure.env())
                    : DataMask.of(data).eval(context, quosure);
            if (value.isNull()) continue;
            if (!Rows.isColumn(value))
                throw new EpiError("`" + argument.label(context) + "` must be a vector, not " + value.describe() + ".");
            parts.add(value.isFrame() ? argument.name() : argument.label(context), value);
        }
        return parts.build();
    }

    @Builtin(
            name = {"expand_grid", "crossing", "nesting"},
            args = "..., .name_repair = \"check_unique\"",
            help =
                    "Every combination: of the values as given, of their distinct values in order, or only those that occur together.")
    static Value combinations(Context context, Dots dots, Value repair) {
        Lst parts = evaluated(context, DynamicDots.quosures(context, dots), null);
        if (context.name().equals("nesting"))
            return possible(Tidy.repaired(context, Stacks.columns(context, parts, Str.of("minimal")), repair));
        return Tidy.repaired(context, context.name().equals("crossing") ? allCombinations(parts) : grid(parts), repair);
    }

    /** The results for each group end to end, with its keys first. */
    private static Lst inEachGroup(Context context, Grouped data, UnaryOperator<Lst> step) {
        if (data.kind != Grouped.Kind.GROUPS) return step.apply(data.frame);
        Lst others = data.others();
        List<Lst> pieces = Positions.each(
                data.groups().count(),
                g -> step.apply(Rows.ofFrame(others, data.groups().rows(g))));
        int[] groupOf = Tidy.repeated(Items.ints(pieces, Lst::nrow), data.frame.length(), "The completed table");
        Lst all = Tidy.sliced(data.keys(), groupOf)
                .plus(CommonType.combined(pieces, g -> "group " + (g + 1)).asList());
        NameRepair.requireUnique(all.labels());
        return Tidy.tibble(context, data, all, groupOf.length);
    }

    @Builtin(
            name = "expand",
            args = "data, ..., .name_repair = \"check_unique\"",
            generic = true,
            help = "Every combination of the values of some columns, within each group.")
    static Value expand(Context context, Grouped given, Dots dots, Value repair) {
        List<DynamicDots.Argument> arguments = DynamicDots.quosures(context, dots);
        return inEachGroup(
                context,
                given,
                data -> Tidy.repaired(context, allCombinations(evaluated(context, arguments, data)), repair));
    }

    @Builtin(
            name = "complete",
            args = "data, ..., fill = list(), explicit = TRUE",
            generic = true,
            help = "Adds a row for each combination that is lacking, with NA or the values of fill.")
    static Value complete(Context context, Grouped given, Dots dots, Lst fill, boolean explicit) {
        List<DynamicDots.Argument> arguments = DynamicDots.quosures(context, dots);
        return inEachGroup(context, given, data -> {
            Lst wanted = allCombinations(evaluated(context, arguments, data));
            String marker = ".row of the data";
            Lst marked = Tibbles.of(data.with(marker, Int.range(1, data.nrow())), data.nrow());
            Lst joined = wanted.length() == 0
                    ? marked
                    : (Lst) context.invoke(
                            "full_join",
                            Dots.of(wanted, marked, Str.of(wanted.labels()))
                                    .and("na_matches", "na")
                                    .and("relationship", "many-to-many"));
            return MissingCells.replaced(
                    joined.with(marker, Null.VALUE),
                    fill,
                    i -> explicit || joined.vector(marker).isNa(i));
        });
    }

    @Builtin(
            name = "full_seq",
            args = "x, period, tol = 1e-06",
            help = "The whole sequence from the least value to the greatest.")
    static Value sequence(Vector x, double period, double tolerance) {
        if (x instanceof Str || !(period > 0))
            throw new EpiError("`x` must be numbers or dates, and `period` positive.");
        double[] values = Vectors.sorted(Vectors.present(x.doubles()));
        for (double value : values) {
            double steps = (value - values[0]) / period;
            if (!(Math.abs(steps - Math.rint(steps)) * period <= tolerance))
                throw new EpiError("`x` is not a regular sequence.\n" + value
                        + " is not a whole number of periods after " + values[0]);
        }
        int size = values.length == 0
                ? 0
                : Positions.size(Math.rint((values[values.length - 1] - values[0]) / period) + 1);
        return Dbl.tabulate(size, k -> values[0] + k * period)
                .withAttributes(x.isObject() ? x.attributes().withoutShape() : Attributes.NONE);
    }

    @Builtin(
            name = "uncount",
            args = "data, weights, !..., .remove = TRUE, .id = NULL",
            help = "Repeats each row as many times as a column says.")
    static Value uncount(Context context, Grouped data, Lazy weights, boolean remove, @Nullable String id) {
        Quosure counts = Quosure.of(context, weights);
        Vector times = Rows.recycled(
                CommonType.cast(DataMask.of(data.frame).eval(context, counts).asVector(), Int.of(), "`weights`"),
                data.frame.nrow(),
                "`weights`");
        if (Vectors.any(times.ints(), count -> count < 0))
            throw new EpiError("`weights` must be whole numbers that are not negative or missing.");
        int[] rows = Tidy.repeated(times.ints(), data.frame.length(), "The uncounted table");
        Lst columns = Tidy.sliced(data.frame, rows);
        if (remove && counts.expr() instanceof Symbol name) columns = columns.with(name.name(), Null.VALUE);
        if (id != null)
            columns = columns.with(
                    id,
                    Int.of(Arrays.stream(times.ints())
                            .flatMap(count -> IntStream.rangeClosed(1, count))
                            .toArray()));
        return data.with(columns, rows.length);
    }
}
