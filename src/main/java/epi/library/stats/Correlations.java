package epi.library.stats;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.MissingValues;
import epi.library.base.Types;
import epi.math.CompensatedSum;
import epi.value.Attributes;
import epi.value.Coercion;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/** Variances, covariances and correlations. */
final class Correlations {
    private Correlations() {}

    @Builtin(name = "sd", args = "x, na.rm = FALSE", help = "The standard deviation, with n - 1 in the denominator.")
    static double sd(Context context, Vector x, boolean naRm) {
        if (x.isFrame()) {
            throw new EpiError("is.atomic(x) is not TRUE\nFor each column of a data frame, use sapply(d, sd)");
        }
        return Math.sqrt(variance(context, x.isFactor() ? x : x.bare(), null, naRm, null)
                .asVector()
                .doubles()[0]);
    }

    @Builtin(
            name = "var",
            generic = true,
            args = "x, y = NULL, na.rm = FALSE, use",
            help = "The variance, with n - 1 in the denominator; of several columns, their covariances.")
    static Value variance(Context context, Vector x, @Nullable Vector y, boolean naRm, @Nullable String use) {
        if (x.isFactor()) {
            throw new EpiError(
                    "Calling var(x) on a factor x is defunct.\nIf the labels are numbers, use as.numeric(as.character(x))");
        }
        return matrix(
                context,
                numbers(context, x),
                y == null ? null : numbers(context, y),
                use != null ? use : naRm ? "na.or.complete" : "everything",
                "pearson",
                false);
    }

    private static Vector numbers(Context context, Vector given) {
        if (given.isNull()) {
            throw new EpiError("'x' is NULL\nIs the name of a column misspelt?");
        }
        Vector x = given.isFrame() ? context.invoke("as.matrix", given).asVector() : given;
        return Coercion.to(Type.DOUBLE, x, context)
                .withAttributes(x.isMatrix() ? x.attributes().shape() : Attributes.NONE);
    }

    @Builtin(
            name = {"cov", "cor"},
            args = "x, y = NULL, use = \"everything\", method = c(\"pearson\", \"kendall\", \"spearman\")",
            help = "The covariance or correlation of two vectors, or of each pair of columns.")
    static Value association(Context context, Vector x, @Nullable Vector y, String use, String method) {
        if (y == null && !x.isFrame() && !x.isMatrix()) {
            throw new EpiError("supply both 'x' and 'y' or a matrix-like 'x'");
        }
        requireNumbers(x, "x");
        if (y != null) {
            requireNumbers(y, "y");
        }
        return matrix(
                context,
                numbers(context, x),
                y == null ? null : numbers(context, y),
                use,
                method,
                context.name().equals("cor"));
    }

    private static void requireNumbers(Vector x, String name) {
        Lst columns = x.isFrame() ? (Lst) x : Lst.of(x);
        for (int j = 0; j < columns.length(); j++) {
            if (!Types.isNumeric(columns.get(j)) && !(columns.get(j) instanceof Lgl)) {
                throw new EpiError("'" + name + "' must be numeric\n"
                        + (x.isFrame() ? "Its column '" + columns.name(j) + "'" : "It") + " is "
                        + columns.get(j).describe());
            }
        }
    }

    private static Value matrix(
            Context context, Vector x, @Nullable Vector other, String given, String method, boolean scaled) {
        Vector y = other == null ? x : other;
        String use = Context.choose(
                "use",
                Str.of(given),
                "all.obs",
                "complete.obs",
                "pairwise.complete.obs",
                "everything",
                "na.or.complete");
        if (x.nrow() != y.nrow()) {
            throw new EpiError("incompatible dimensions\nThey have " + x.nrow() + " and " + y.nrow() + " rows");
        }
        if (use.equals("all.obs") && (x.anyNa() || y.anyNa())) {
            throw new EpiError("missing observations in cov/cor");
        }
        int[] rows = use.equals("complete.obs") || use.equals("na.or.complete")
                ? complete(x, y)
                : Positions.range(0, x.nrow());
        if (rows.length == 0 && use.equals("complete.obs")) {
            throw new EpiError("no complete element pairs");
        }
        int p = x.ncol();
        Dbl values = Dbl.tabulate(p * y.ncol(), k -> {
            Vector a = Frames.column(x, k % p).select(rows);
            Vector b = Frames.column(y, k / p).select(rows);
            int[] both = complete(a, b);
            boolean pairwise = use.startsWith("pairwise");
            if (scaled && other == null && k % p == k / p && !pairwise && rows.length > 1) {
                return 1;
            }
            if (both.length < 2 || (both.length < rows.length && !pairwise)) {
                return Na.DOUBLE;
            }
            return measure(context, a.select(both), b.select(both), method, scaled);
        });
        return x.isMatrix() || y.isMatrix() ? values.asMatrix(p, y.ncol(), x.dimnames(1), y.dimnames(1)) : values;
    }

    private static int[] complete(Vector x, Vector y) {
        return Positions.where(x.nrow(), MissingValues.complete(Dots.of(x, y))::isTrue);
    }

    private static double measure(Context context, Vector first, Vector second, String method, boolean scaled) {
        double[] a = (method.equals("spearman") ? context.invoke("rank", first).asVector() : first).doubles();
        double[] b = (method.equals("spearman") ? context.invoke("rank", second).asVector() : second).doubles();
        ToDoubleBiFunction<double[], double[]> product =
                method.equals("kendall") ? Correlations::concordance : Correlations::covariance;
        if (!scaled) {
            return product.applyAsDouble(a, b);
        }
        double spread = Math.sqrt(product.applyAsDouble(a, a)) * Math.sqrt(product.applyAsDouble(b, b));
        if (spread == 0) {
            context.warn("the standard deviation is zero");
        }
        return spread == 0 ? Na.DOUBLE : Math.max(-1, Math.min(1, product.applyAsDouble(a, b) / spread));
    }

    private static double covariance(double[] a, double[] b) {
        double meanA = CompensatedSum.mean(a);
        double meanB = CompensatedSum.mean(b);
        CompensatedSum sum = new CompensatedSum();
        for (int i = 0; i < a.length; i++) {
            sum.add((a[i] - meanA) * (b[i] - meanB));
        }
        return sum.over(a.length - 1);
    }

    /** Concordant less discordant pairs, each counted both ways. */
    private static double concordance(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            for (int j = 0; j < i; j++) {
                sum += 2 * Math.signum(a[i] - a[j]) * Math.signum(b[i] - b[j]);
            }
        }
        return sum;
    }
}
