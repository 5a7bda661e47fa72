package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.frame.CommonType;
import epi.frame.Grouping;
import epi.frame.Rows;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Quosure;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Rows of each group by position, by rank or at random. */
final class Slicing {
    private Slicing() {}

    /** How many rows to take: so many, or so large a share; if negative, all but that. */
    record Amount(@Nullable Double n, @Nullable Double prop) {
        int of(int size, boolean mayExceed) {
            if (n != null && prop != null) throw new EpiError("Must supply `n` or `prop`, but not both.");
            if (n != null && (Double.isNaN(n) || n != Math.rint(n)))
                throw new EpiError("`n` must be a round number, not " + Deparser.brief(Dbl.of(n)) + ".");
            double wanted = prop != null ? prop * size : n != null ? n : 1;
            double count = wanted < 0 ? Math.ceil(size + wanted) : Math.floor(wanted);
            return Positions.size(Math.max(0, mayExceed ? count : Math.min(size, count)));
        }
    }

    /** The rows that each group gives of its own, group after group. */
    private static int[] chosen(Grouped data, BiFunction<Integer, int[], int[]> within) {
        IntStream.Builder all = IntStream.builder();
        for (int g = 0; g < data.groups().count(); g++) {
            int[] rows = data.groups().rows(g);
            for (int at : within.apply(g, rows)) all.add(rows[at]);
        }
        return all.build().toArray();
    }

    private static void requireNone(Context context, Dots dots) {
        if (dots.size() == 0) return;
        throw new EpiError(
                dots.name(0).isEmpty()
                        ? "`n` must be explicitly named.\nDid you mean " + context.name() + "(n = "
                                + Deparser.brief(dots.expr(0)) + ")?"
                        : "`...` must be empty.\n" + context.name() + "() has no argument '" + dots.name(0) + "'"
                                + (dots.name(0).equals(".by") ? ": did you mean 'by'?" : ""));
    }

    @Builtin(
            name = "slice",
            args = ".data, ..., .by = NULL, .preserve = FALSE",
            generic = true,
            help = "The rows at these positions in each group; negative ones are left out.")
    static Value slice(Context context, Value given, Dots dots, @Nullable Lazy by, boolean preserve) {
        Grouped data = Grouped.of(context, given, by);
        List<List<Value>> results = new ArrayList<>();
        try (Evaluation evaluation = new Evaluation(context, data)) {
            for (DynamicDots.Argument argument : DynamicDots.quosures(context, dots)) {
                if (!argument.name().isEmpty())
                    throw new EpiError(
                            "Arguments in `...` must be passed by position, not name.\nslice() has no argument '"
                                    + argument.name() + "'");
                results.add(evaluation.inEachGroup(Evaluation.Step.of(argument)));
            }
        }
        int[] rows = chosen(
                data,
                (g, own) -> positions(Items.map(results, result -> result.get(g).asVector()), own.length));
        return data.rows(rows, preserve);
    }

    private static int[] positions(List<Vector> given, int size) {
        for (Vector part : given) {
            if (!part.isNumeric() && !CommonType.isUnspecified(part)) {
                throw new EpiError("Can't subset elements with " + part.describe()
                        + ".\nslice() takes positions; filter() takes conditions");
            }
        }
        int[] wanted = Vectors.filter(
                CommonType.cast(Combining.concat(given), Int.of(), "a position").ints(), at -> at != Na.INT && at != 0);
        if (Vectors.all(wanted, at -> at > 0))
            return Arrays.stream(wanted)
                    .filter(at -> at <= size)
                    .map(at -> at - 1)
                    .toArray();
        if (Vectors.any(wanted, at -> at > 0)) throw new EpiError("Negative and positive locations can't be combined.");
        return Positions.except(
                size,
                Arrays.stream(wanted)
                        .filter(at -> -at <= size)
                        .map(at -> -at - 1)
                        .toArray());
    }

    @Builtin(
            name = {"slice_head", "slice_tail"},
            args = ".data, ..., n, prop, by = NULL",
            help = "The first or last rows of each group.")
    static Value ends(Context context, Value given, Dots dots, Amount amount, @Nullable Lazy by) {
        requireNone(context, dots);
        Grouped data = Grouped.of(context, given, by);
        boolean head = context.name().equals("slice_head");
        return data.rows(chosen(data, (g, rows) -> {
            int count = amount.of(rows.length, false);
            return head ? Positions.range(0, count) : Positions.range(rows.length - count, rows.length);
        }));
    }

    @Builtin(
            name = {"slice_min", "slice_max"},
            args = ".data, order_by, ..., n, prop, by = NULL, with_ties = TRUE, na_rm = FALSE",
            help = "The rows of each group with the lowest or highest values.")
    static Value extremes(
            Context context,
            Value given,
            Lazy orderBy,
            Dots dots,
            Amount amount,
            @Nullable Lazy by,
            boolean withTies,
            boolean dropMissing) {
        requireNone(context, dots);
        Grouped data = Grouped.of(context, given, by);
        Vector key = Evaluation.perRow(context, data, Quosure.of(context, orderBy));
        Grouping groups = data.groups();
        int[] order = Grouping.order(
                List.of(Int.of(groups.codes()), key),
                new boolean[] {false, context.name().equals("slice_max")},
                true);
        int[] same = Groups.ofRows(Rows.keys(List.of(key)), order.length).codes();
        IntStream.Builder rows = IntStream.builder();
        for (int g = 0; g < groups.count(); g++) {
            int first = groups.starts()[g];
            int count = amount.of(groups.size(g), false);
            for (int at = first; at < groups.starts()[g + 1]; at++) {
                boolean wanted = at < first + count
                        || (withTies
                                && count > 0
                                && (same[order[at]] == same[order[at - 1]] || Rows.isMissing(key, order[at - 1])));
                if (!wanted || (dropMissing && Rows.isMissing(key, order[at]))) break;
                rows.add(order[at]);
            }
        }
        return data.rows(rows.build().toArray());
    }

    @Builtin(
            name = "slice_sample",
            args = ".data, ..., n, prop, by = NULL, weight_by = NULL, replace = FALSE",
            help = "Rows of each group drawn at random.")
    static Value sample(
            Context context,
            Value given,
            Dots dots,
            Amount amount,
            @Nullable Lazy by,
            @Nullable Lazy weightBy,
            boolean replace) {
        requireNone(context, dots);
        return drawn(context, Grouped.of(context, given, by), (g, size) -> amount.of(size, replace), weightBy, replace);
    }

    @Builtin(
            name = {"sample_n", "sample_frac"},
            args = "tbl, size = 1, replace = FALSE, weight = NULL, ~.env, !...",
            help = "So many rows, or such a share, of each group drawn at random.")
    static Value sampleSuperseded(Context context, Grouped data, Lazy size, boolean replace, @Nullable Lazy weight) {
        List<Value> sizes;
        try (Evaluation evaluation = new Evaluation(context, data)) {
            sizes = evaluation.inEachGroup(new Evaluation.Step("size", Quosure.of(context, size), null));
        }
        return drawn(
                context,
                data,
                (g, rows) -> {
                    if (sizes.get(g).length() != 1 || !sizes.get(g).isNumeric())
                        throw new EpiError("`size` must be a single number.");
                    double asked = sizes.get(g).doubles()[0];
                    double count = context.name().equals("sample_n") ? asked : Math.rint(asked * rows);
                    if (count > rows && !replace)
                        throw new EpiError("`size` must be less than or equal to " + rows
                                + " (size of data).\nSet replace = TRUE to sample with replacement");
                    return (int) count;
                },
                weight,
                replace);
    }

    private static Value drawn(
            Context context, Grouped data, IntBinaryOperator count, @Nullable Lazy weightBy, boolean replace) {
        Quosure weighting = Quosure.optional(context, weightBy);
        Vector weights = weighting == null ? Null.VALUE : Evaluation.perRow(context, data, weighting);
        return data.rows(chosen(data, (g, rows) -> {
            int size = count.applyAsInt(g, rows.length);
            if (size == 0) return new int[0];
            return Factors.positions(context.invoke(
                            "sample.int",
                            Int.of(rows.length),
                            Int.of(size),
                            Lgl.of(replace),
                            weights.isNull() ? weights : weights.select(rows))
                    .asVector());
        }));
    }

    @Builtin(
            name = {"top_n", "top_frac"},
            args = "x, n, wt",
            help =
                    "The rows of each group with the highest values, or for a negative n the lowest, in their present order.")
    static Value top(Context context, Grouped data, Lazy n, @Nullable Lazy wt) {
        Quosure key = Quosure.optional(context, wt);
        if (key == null) {
            key = new Quosure(Symbol.of(data.frame.name(data.frame.length() - 1)), context.env());
            context.message("Selecting by " + key.expr());
        }
        Value amount = Quosure.of(context, n).toValue();
        Value count = context.name().equals("top_n") ? amount : Call.of("*", amount, Call.of("n"));
        Value rank = Call.of(
                "min_rank",
                Call.of("if", Call.of(">", count, Dbl.of(0)), Call.of("desc", key.toValue()), key.toValue()));
        Quosure condition = new Quosure(Call.of("<=", rank, Call.of("abs", count)), context.base());
        return data.rows(Filtering.rowsWhere(context, data, List.of(new Evaluation.Step("", condition, null))));
    }
}
