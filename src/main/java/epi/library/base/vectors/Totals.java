package epi.library.base.vectors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.ArrayShapes;
import epi.math.CompensatedSum;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import epi.value.Whole;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Sums, means and extremes of whole vectors. */
public final class Totals {
    private Totals() {}

    /** The elements that are not NA. */
    public static Vector present(Vector x) {
        return x.anyNa() ? x.select(Positions.where(x.length(), i -> !x.isNa(i))) : x;
    }

    private static Vector pooled(Dots dots, boolean naRm, boolean allowText) {
        List<Vector> parts = new ArrayList<>();
        for (Value value : dots.values()) {
            if (!(value.isNull() || value.isAtomic()) || (value instanceof Str && !allowText)) {
                throw new EpiError("invalid 'type' (" + value.typeName()
                        + ") of argument\nNumbers are needed, and this is " + value.describe());
            }
            parts.add(value.asVector());
        }
        Vector all = parts.size() == 1 ? parts.get(0) : Combining.concat(parts);
        return naRm ? present(all) : all;
    }

    @Builtin(
            name = "sum",
            args = "..., na.rm = FALSE",
            group = "Summary",
            help = "The sum of all the values; of a condition, how often it holds.")
    public static Value sum(Context context, Dots dots, boolean naRm) {
        Vector x = pooled(dots, naRm, false);
        if (x instanceof Dbl) return Dbl.of(CompensatedSum.of(x.doubles()).value());
        long total = 0;
        for (int i = 0; x instanceof Whole whole && i < x.length(); i++) {
            if (whole.isNa(i)) return Int.of(Na.INT);
            total += whole.get(i);
        }
        return Math.abs(total) > Integer.MAX_VALUE ? Dbl.of((double) total) : Int.of((int) total);
    }

    @Builtin(name = "prod", args = "..., na.rm = FALSE", group = "Summary", help = "The product of all the values.")
    static double prod(Dots dots, boolean naRm) {
        double product = 1;
        // The rounding errors are carried along, as R's wider arithmetic keeps them.
        double error = 0;
        for (double x : pooled(dots, naRm, false).doubles()) {
            double next = product * x;
            error = error * x + Math.fma(product, x, -next);
            product = next;
        }
        return Double.isFinite(error) ? product + error : product;
    }

    @Builtin(
            name = {"min", "max"},
            args = "..., na.rm = FALSE",
            group = "Summary",
            help = "The least or the greatest of all the values.")
    static Value extreme(Context context, Dots dots, boolean naRm) {
        return best(context, pooled(dots, naRm, true), context.name().equals("max") ? 1 : -1);
    }

    private static Vector best(Context context, Vector x, int sign) {
        if (x.length() == 0) {

            context.warn("no non-missing arguments to " + (sign > 0 ? "max; returning -Inf" : "min; returning Inf"));
            return x instanceof Str ? Str.NA : Dbl.of(sign * Double.NEGATIVE_INFINITY);
        }
        double[] numbers = x instanceof Str text ? Ordering.ranks(text, false).doubles() : x.doubles();
        int best = 0;
        for (int i = 1; i < numbers.length && !Na.is(numbers[best]); i++) {
            if (Double.isNaN(numbers[i]) || sign * numbers[i] > sign * numbers[best]) best = i;
        }
        return x.slice(best, best + 1).as(x.type().widest(Type.INTEGER));
    }

    @Builtin(
            name = "range",
            args = "..., na.rm = FALSE, finite = FALSE",
            group = "Summary",
            help = "The least and the greatest of all the values.")
    static Value range(Context context, Dots dots, boolean naRm, boolean finite) {
        Vector all = pooled(Dots.of(Combining.flatten(dots.toList(), true, false)), naRm || finite, true);
        Vector x = finite && all instanceof Dbl numbers
                ? all.select(Positions.where(all.length(), i -> Double.isFinite(numbers.get(i))))
                : all;
        return Combining.concat(best(context, x, -1), best(context, x, 1));
    }

    @Builtin(
            name = {"any", "all"},
            args = "..., na.rm = FALSE",
            group = "Summary",
            help = "Whether any, or all, of the values are TRUE.")
    static Value quantifier(Context context, Dots dots, boolean naRm) {
        Vector x = pooled(dots, naRm, false);
        if (x instanceof Dbl && x.length() > 0) context.warn("coercing argument of type 'double' to logical");
        int decisive = context.name().equals("any") ? 1 : 0;
        for (int flag : x.logicals()) {
            if (flag == decisive) return Lgl.ofCode(decisive);
        }
        return x.anyNa() ? Lgl.NA : Lgl.ofCode(1 - decisive);
    }

    @Builtin(
            name = "mean",
            args = "x, trim = 0, na.rm = FALSE, ...",
            generic = true,
            help = "The average; of a condition, the proportion for which it holds.")
    static double mean(Context context, Value x, double trim, boolean naRm, Dots dots) {
        if (!x.isNumeric() && !(x instanceof Lgl)) {
            context.warn("argument is not numeric or logical: returning NA\nIt is " + x.describe());
            return Na.DOUBLE;
        }
        if (trim > 0.5 || (dots.size() > 0 && dots.names() == null)) {
            context.note("mean() averages its first argument only. For several numbers, write mean(c(...)).");
        }
        if (dots.names() != null) {
            context.note("mean() has no argument '" + dots.name(dots.size() - 1)
                    + "', and passes over it. Missing values are dropped by na.rm = TRUE.");
        }
        double[] numbers = (naRm ? present(x.asVector()) : x.asVector()).doubles();
        int n = numbers.length;
        if (trim > 0 && n > 0 && !Dbl.of(numbers).anyNa()) {
            numbers = numbers.clone();
            Arrays.sort(numbers);
            int cut = Math.min((int) Math.floor(n * trim), (n - 1) / 2);
            numbers = Arrays.copyOfRange(numbers, cut, n - cut);
        }
        return CompensatedSum.mean(numbers);
    }

    @Builtin(
            name = {"rowSums", "colSums", "rowMeans", "colMeans"},
            args = "x, na.rm = FALSE, dims = 1",
            help = "The sum or mean of each row or column.")
    static Value margins(Context context, Vector given, boolean naRm, int dims) {
        Vector x = given.isFrame() ? context.invoke("as.matrix", given).asVector() : given;
        int[] dim = x.dim();
        if (dim == null || dim.length < 2) {
            throw new EpiError(
                    "'x' must be an array of at least two dimensions\nA single column is kept as a matrix by drop = FALSE");
        }
        if (x instanceof Str || x instanceof Lst) throw new EpiError("'x' must be numeric");
        if (dims < 1 || dims >= dim.length) throw new EpiError("invalid 'dims'");
        boolean byRow = context.name().startsWith("row");
        boolean means = context.name().endsWith("Means");
        int rows = Positions.product(Arrays.copyOf(dim, dims));
        int columns = Positions.product(Arrays.copyOfRange(dim, dims, dim.length));
        double[] numbers = x.doubles();
        Vector result = Dbl.tabulate(byRow ? rows : columns, k -> {
            CompensatedSum sum = new CompensatedSum();
            int count = 0;
            for (int i = 0; i < (byRow ? columns : rows); i++) {
                double value = numbers[byRow ? k + i * rows : i + k * rows];
                if (!naRm || !Double.isNaN(value)) {
                    sum.add(value);
                    count++;
                }
            }
            return means ? sum.over(count) : sum.value();
        });
        return ArrayShapes.shaped(result, x, byRow ? Positions.range(0, dims) : Positions.range(dims, dim.length));
    }
}
