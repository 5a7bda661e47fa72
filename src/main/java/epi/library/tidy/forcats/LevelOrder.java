package epi.library.tidy.forcats;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.Rows;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lambdas;
import epi.math.linear.Vectors;
import epi.print.Text;
import epi.value.Coercion;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The order of a factor's levels. */
final class LevelOrder {
    private LevelOrder() {}

    private static int[] order(Vector key, boolean decreasing) {
        return Ordering.order(List.of(key), new boolean[] {decreasing}, true, false);
    }

    @Builtin(
            name = "fct_relevel",
            args = ".f, ..., after = 0L",
            help = "Moves levels to the front, or after so many others.")
    static Value relevel(Context context, Levelled f, Dots dots, double after) {
        Lst wanted = DynamicDots.values(context, dots);
        Vector names = wanted.length() == 1 && Lambdas.isOne(wanted.get(0))
                ? context.invoke(Lambdas.of(context, wanted.get(0), "..."), f.labels())
                        .asVector()
                : Combining.flatten(wanted, true, false);
        if (names.length() > 0 && !(names instanceof Str))
            throw new EpiError("The levels must be given as text, not " + names.describe() + ".");
        String[] texts = names.strings();
        int[] found = Groups.match(Str.of(texts), f.labels());
        List<String> unknown = Items.map(Positions.where(found.length, k -> found[k] < 0), k -> texts[k]);
        if (!unknown.isEmpty())
            context.warn(unknown.size() + " unknown level" + (unknown.size() == 1 ? "" : "s") + " in `f`: "
                    + String.join(", ", unknown));
        int[] moved = Vectors.filter(found, at -> at >= 0);
        int[] rest = Positions.except(f.size(), moved);
        int cut = (int) Math.max(0, Math.min(after, rest.length));
        return f.reordered(Positions.concat(
                Positions.concat(Arrays.copyOf(rest, cut), moved), Arrays.copyOfRange(rest, cut, rest.length)));
    }

    @Builtin(name = "fct_inorder", args = "f, ordered = NA", help = "Levels in the order of their first appearance.")
    static Value inOrder(Levelled f, Vector ordered) {
        return Levelled.ordered(
                f.reordered(IntStream.concat(IntStream.of(f.positions()), IntStream.range(0, f.size()))
                        .filter(at -> at >= 0)
                        .distinct()
                        .toArray()),
                ordered);
    }

    @Builtin(
            name = "fct_infreq",
            args = "f, w = NULL, ordered = NA",
            help = "Levels from the most common to the least.")
    static Value inFrequency(Levelled f, double @Nullable [] weights, Vector ordered) {
        return Levelled.ordered(f.reordered(order(Dbl.of(f.totals(weights)), true)), ordered);
    }

    @Builtin(name = "fct_inseq", args = "f, ordered = NA", help = "Levels in the order of the numbers that they are.")
    static Value inSequence(Levelled f, Vector ordered) {
        Dbl numbers =
                Dbl.tabulate(f.size(), k -> Coercion.parseNumber(f.levels().get(k)));
        if (Vectors.all(numbers.data(), Double::isNaN))
            throw new EpiError("At least one existing level must be coercible to numeric.");
        return Levelled.ordered(f.reordered(order(numbers, false)), ordered);
    }

    @Builtin(name = "fct_rev", args = "f", help = "Levels in reverse.")
    static Value reverse(Levelled f) {
        return f.reordered(Positions.of(f.size(), k -> f.size() - 1 - k));
    }

    @Builtin(name = "fct_shift", args = "f, n = 1L", help = "Levels moved to the left, wrapping around.")
    static Value shift(Levelled f, int n) {
        return f.reordered(Positions.of(f.size(), k -> Math.floorMod(k + n, f.size())));
    }

    private static int[] shuffled(Context context, int size) {
        return Vectors.map(context.invoke("sample.int", Int.of(size)).ints(), k -> k - 1);
    }

    @Builtin(name = "fct_shuffle", args = "f", help = "Levels in a random order.")
    static Value shuffle(Context context, Levelled f) {
        return f.reordered(shuffled(context, f.size()));
    }

    @Builtin(name = "fct_anon", args = "f, prefix = \"\"", help = "Levels replaced by numbers, at random.")
    static Value anonymise(Context context, Levelled f, String prefix) {
        int digits = Integer.toString(f.size()).length();
        Str numbers = Str.tabulate(
                f.size(),
                k -> prefix + Text.padLeft(Integer.toString(k + 1), digits).replace(' ', '0'));
        return f.mapped(Arrays.asList(numbers.data()), shuffled(context, f.size()), -1);
    }

    @Builtin(name = "lvls_reorder", args = "f, idx, ordered = NA", help = "Levels in the order of these positions.")
    static Value reorderByPosition(Levelled f, int[] positions, Vector ordered) {
        if (!Arrays.equals(IntStream.of(positions).sorted().toArray(), Positions.range(1, f.size() + 1)))
            throw new EpiError("`idx` must contain one integer for each level of `f`.");
        return Levelled.ordered(f.reordered(Vectors.map(positions, k -> k - 1)), ordered);
    }

    /** How the levels are summarised and sorted. */
    record Summary(@Nullable Value fun, Dots dots, @Nullable Boolean naRm, Vector fallback, boolean descending) {
        Value sorted(Context context, Value given, String usual, Vector... columns) {
            Levelled f = Levelled.of(context, given);
            int n = f.positions().length;
            if (Items.any(columns, column -> column.length() != n))
                throw new EpiError("`.f` and the values to order it by must have the same length.");
            IntPredicate missing = i -> Items.any(columns, column -> column.isNa(i));
            long removed = Boolean.FALSE.equals(naRm) ? 0 : Vectors.count(n, missing);
            if (naRm == null && removed > 0) {
                context.warn(
                        "`" + context.name() + "()` removing " + removed + " missing value" + (removed == 1 ? "" : "s")
                                + ".\nUse `.na_rm = TRUE` to silence this message, or `.na_rm = FALSE` to keep them");
            }
            int[][] members = Groups.members(
                    Positions.of(n, i -> removed > 0 && missing.test(i) ? -1 : f.positions()[i]), f.size());
            Lst summaries = Lst.tabulate(f.size(), k -> {
                if (members[k].length == 0) return fallback;
                Dots arguments = Dots.of(Items.values(columns, column -> Rows.slice(column, members[k])))
                        .and(dots);
                Value summary = fun == null
                        ? context.invoke(usual, arguments)
                        : context.invoke(Lambdas.of(context, fun, ".fun"), arguments);
                if (summary.length() != 1 || !summary.isAtomic())
                    throw new EpiError("`.fun` must return a single value per group");
                return summary.asVector().bare();
            });
            return f.reordered(order(Combining.flatten(summaries, true, false), descending));
        }
    }

    @Builtin(
            name = "fct_reorder",
            args = ".f, .x, .fun, ..., .na_rm = NULL, .default = Inf, .desc = FALSE",
            help = "Levels in the order of a summary, at first the median, of another variable.")
    static Value reorder(
            Context context,
            Value f,
            Vector x,
            @Nullable Value fun,
            Dots dots,
            @Nullable Boolean naRm,
            Vector fallback,
            boolean descending) {
        return new Summary(fun, dots, naRm, fallback, descending).sorted(context, f, "median", x);
    }

    @Builtin(
            name = "fct_reorder2",
            args = ".f, .x, .y, .fun, ..., .na_rm = NULL, .default = -Inf, .desc = TRUE",
            help = "Levels in the order of y at the largest x, as lines end in a plot.")
    static Value reorderByTwo(
            Context context,
            Value f,
            Vector x,
            Vector y,
            @Nullable Value fun,
            Dots dots,
            @Nullable Boolean naRm,
            Vector fallback,
            boolean descending) {
        return new Summary(fun, dots, naRm, fallback, descending).sorted(context, f, "last2", x, y);
    }

    @Builtin(
            name = {"first2", "last2"},
            args = ".x, .y",
            help = "The y that goes with the smallest x, or the largest.")
    static Value end(Context context, Vector x, Vector y) {
        if (x.length() != y.length()) throw new EpiError("`.x` and `.y` must have the same length.");
        int[] known = Vectors.filter(order(x, context.name().equals("last2")), i -> !x.isNa(i) && !y.isNa(i));
        return Rows.slice(y, new int[] {known.length == 0 ? -1 : known[0]});
    }
}
