package epi.library.base.factors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.vectors.Joining;
import epi.library.base.vectors.Totals;
import epi.library.support.FormulaVariables;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;

/** Sorting, ordering and ranking. */
final class Sorting {
    private Sorting() {}

    private static Vector key(Context context, Value x) {
        return x.isObject() && !x.isFactor() ? context.invoke("xtfrm", x).asVector() : x.asVector();
    }

    @Builtin(name = "xtfrm", args = "x", generic = true, help = "Numbers that sort as a vector does.")
    static Value sortKey(Context context, Vector x) {
        if (x.isFrame() && x.length() == 1) return sortKey(context, x.element(0).asVector());
        if (x.isFrame()) throw new EpiError("cannot xtfrm data frames\nOrder by its columns, as in order(d$a, d$b)");
        return x instanceof Str ? rank(context, x, Str.of("keep"), "min") : x.bare();
    }

    /** {@code naLast} is 1, 0, or NA to leave the missing out. */
    private static int[] order(List<Vector> keys, boolean[] decreasing, int naLast, boolean byCode) {
        for (Vector key : keys) {
            if (key.length() != keys.get(0).length()) throw new EpiError("argument lengths differ");
        }
        boolean[] directions = new boolean[keys.size()];
        for (int k = 0; k < directions.length; k++) directions[k] = decreasing[k % decreasing.length];
        int[] order = Ordering.order(keys, directions, naLast != 0, byCode);
        if (naLast != Na.INT || !Items.any(keys, Vector::anyNa)) return order;
        return Vectors.filter(order, i -> !Items.any(keys, key -> key.isNa(i)));
    }

    @Builtin(
            name = "order",
            args = "..., na.last = TRUE, decreasing = FALSE, method = c(\"auto\", \"shell\", \"radix\")",
            help = "The positions that would sort the first vector, with ties broken by the next.")
    static Value orderOf(Context context, Dots dots, Vector naLast, boolean[] decreasing, String method) {
        for (int k = 0; k < dots.size(); k++) {
            if (dots.get(k).isNull()) {
                throw new EpiError(
                        "argument " + (k + 1) + " is not a vector\nIt is NULL: is the name of a column misspelt?");
            }
        }
        List<Vector> keys = Items.map(dots.values(), x -> key(context, x));
        return Int.fromPositions(order(keys, decreasing, naLast.logicals()[0], method.equals("radix")));
    }

    @Builtin(
            name = "sort.list",
            args =
                    "x, !partial = NULL, na.last = TRUE, decreasing = FALSE, method = c(\"auto\", \"shell\", \"quick\", \"radix\")",
            help = "The positions that would sort one vector.")
    static Value orderOfOne(Context context, Value x, Vector naLast, boolean decreasing, String method) {
        return orderOf(context, Dots.of(x), naLast, new boolean[] {decreasing}, method);
    }

    @Builtin(
            name = {"sort", "sort.int"},
            args =
                    "x, decreasing = FALSE, na.last = NA, ~partial, method = c(\"auto\", \"shell\", \"quick\", \"radix\"), index.return = FALSE",
            generic = true,
            help = "The elements in order, without the missing ones.")
    static Value sort(
            Context context, Vector x, boolean decreasing, Vector naLast, String method, boolean indexReturn) {
        if (x instanceof Lst && !x.isObject() && x.length() > 0) throw new EpiError("'x' must be atomic");
        int[] order = x.length() == 0
                ? new int[0]
                : order(
                        List.of(key(context, x)),
                        new boolean[] {decreasing},
                        naLast.logicals()[0],
                        method.equals("radix"));
        Vector sorted = Joining.take(context, x, order);
        return indexReturn
                ? Lst.builder()
                        .add("x", sorted)
                        .add("ix", Int.fromPositions(order))
                        .build()
                : sorted;
    }

    @Builtin(name = "sort_by", args = "x, y, ...", help = "A vector or data frame in the order of other variables.")
    static Value sortBy(Context context, Vector x, Value y, Dots dots) {
        Value keys = y instanceof Call formula ? FormulaVariables.right(context, formula, x) : y;
        Value order =
                context.invoke("order", (keys instanceof Lst list ? Dots.of(list.data()) : Dots.of(keys)).and(dots));
        return x.isFrame() ? context.rows(x, order) : context.invoke("[", x, order);
    }

    @Builtin(
            name = "is.unsorted",
            args = "x, na.rm = FALSE, strictly = FALSE",
            help = "Whether a vector is out of order.")
    static Value isUnsorted(Context context, Vector x, boolean naRm, boolean strictly) {
        if (x.anyNa() && !naRm && x.length() > 1) return Lgl.NA;
        Vector key = Totals.present(key(context, x));
        return Lgl.of(!Arrays.equals(Ordering.order(key), Positions.range(0, key.length()))
                || (strictly && Groups.of(key).count() < key.length()));
    }

    @Builtin(
            name = "rank",
            args = "x, na.last = TRUE, ties.method = c(\"average\", \"first\", \"last\", \"random\", \"max\", \"min\")",
            help = "The place of each value when they are sorted.")
    static Value rank(Context context, Vector x, Vector naLast, String ties) {
        Vector key = x instanceof Str ? x : key(context, x);
        int[] present = Positions.where(x.length(), i -> !key.isNa(i));
        Vector values = key.select(present);
        int[] order = ties.equals("random")
                ? Ordering.order(
                        values, context.invoke("runif", Int.of(present.length)).asVector())
                : Ordering.order(values);
        double[] sorted = (values instanceof Str text ? Ordering.ranks(text, false) : values)
                .select(order)
                .doubles();
        boolean keep = naLast instanceof Str;
        int last = keep ? 1 : naLast.logicals()[0];
        int offset = last == 0 ? x.length() - present.length : 0;
        double[] ranks = new double[x.length()];
        for (int from = 0, to = 0; from < order.length; from = to) {
            while (to < order.length && sorted[to] == sorted[from]) to++;
            for (int i = from; i < to; i++) {
                ranks[present[order[i]]] = offset
                        + switch (ties) {
                            case "average" -> (from + 1 + to) / 2.0;
                            case "min" -> from + 1;
                            case "max" -> to;
                            case "last" -> from + to - i;
                            default -> i + 1;
                        };
            }
        }
        int next = last == 0 ? 0 : present.length;
        for (int i : Positions.except(ranks.length, present)) ranks[i] = keep ? Na.DOUBLE : ++next;
        Vector result = Dbl.of(ranks)
                .as(ties.equals("average") ? Type.DOUBLE : Type.INTEGER)
                .withAttr("names", x.namesVector());
        return last == Na.INT ? Indexing.named(result, present) : result;
    }
}
