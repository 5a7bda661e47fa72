package epi.library.stats.describe;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.frames.MissingValues;
import epi.library.base.vectors.Types;
import epi.math.CompensatedSum;
import epi.math.linear.Vectors;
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
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Variances, covariances and correlations. */
final class Correlations {
    private Correlations() {}

    @Builtin(name = "sd", args = "x, na.rm = FALSE", help = "The standard deviation, with n - 1 in the denominator.")
    static double sd(Context context, Vector x, boolean naRm) {
        if (x.isFrame()) {
            throw new EpiError("is.atomic(x) is not TRUE\nFor each column of a data frame, use sapply(d, sd)");
        }
        return Math.sqrt(
                variance(context, x.isFactor() ? x : x.bare(), null, naRm, null).doubles()[0]);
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
        if (given.isNull()) throw new EpiError("'x' is NULL\nIs the name of a column misspelt?");
        Vector x = given.isFrame() ? context.invoke("as.matrix", given).asVector() : given;
        return Coercion.to(Type.DOUBLE, x, context)
                .withAttributes(x.isMatrix() ? x.attributes().shape() : Attributes.NONE);
    }

    @Builtin(
            name = {"cov", "cor"},
            generic = true,
            args = "x, y = NULL, use = \"everything\", method = c(\"pearson\", \"kendall\", \"spearman\")",
            help = "The covariance or correlation of two vectors, or of each pair of columns.")
    static Value association(Context context, Vector x, @Nullable Vector y, String use, String method) {
        if (y == null && !x.isFrame() && !x.isMatrix()) {
            throw new EpiError("supply both 'x' and 'y' or a matrix-like 'x'");
        }
        requireNumbers(x, "x");
        if (y != null) requireNumbers(y, "y");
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
                "use", given, "all.obs", "complete.obs", "pairwise.complete.obs", "everything", "na.or.complete");
        if (x.nrow() != y.nrow()) {
            throw new EpiError("incompatible dimensions\nThey have " + x.nrow() + " and " + y.nrow() + " rows");
        }
        if (use.equals("all.obs") && (x.anyNa() || y.anyNa())) throw new EpiError("missing observations in cov/cor");
        int[] rows = use.equals("complete.obs") || use.equals("na.or.complete")
                ? complete(x, y)
                : Positions.range(0, x.nrow());
        if (rows.length == 0 && use.equals("complete.obs")) throw new EpiError("no complete element pairs");
        int p = x.ncol();
        Column[] left = columns(context, x, rows, method);
        Column[] right = other == null ? left : columns(context, y, rows, method);
        boolean pairwise = use.startsWith("pairwise");
        Dbl values = Dbl.tabulate(p * y.ncol(), k -> {
            Column a = left[k % p];
            Column b = right[k / p];
            if (scaled && a == b && !pairwise && rows.length > 1) return 1;
            if (a.complete && b.complete) return measure(context, a, b, scaled);
            int[] both = complete(a.values, b.values);
            return pairwise
                    ? measure(
                            context,
                            Column.of(context, a.values.select(both), method),
                            Column.of(context, b.values.select(both), method),
                            scaled)
                    : Na.DOUBLE;
        });
        return x.isMatrix() || y.isMatrix() ? values.asMatrix(p, y.ncol(), x.dimnames(1), y.dimnames(1)) : values;
    }

    private static int[] complete(Vector x, Vector y) {
        return Positions.where(x.nrow(), MissingValues.complete(Dots.of(x, y))::isTrue);
    }

    /** A variable with the scores that the method multiplies: deviations of values or ranks, or for Kendall's the values. */
    private record Column(Vector values, boolean complete, boolean kendall, double[] scores, double square) {
        static Column of(Context context, Vector values, String method) {
            boolean kendall = method.equals("kendall");
            double[] numbers =
                    (method.equals("spearman") ? context.invoke("rank", values).asVector() : values).doubles();
            double mean = kendall ? 0 : CompensatedSum.mean(numbers);
            double[] scores = Vectors.of(numbers.length, i -> numbers[i] - mean);
            return new Column(
                    values,
                    !values.anyNa(),
                    kendall,
                    scores,
                    kendall ? concordance(scores, scores) : covariance(scores, scores));
        }
    }

    private static Column[] columns(Context context, Vector x, int[] rows, String method) {
        return IntStream.range(0, x.ncol())
                .mapToObj(j -> Column.of(context, Frames.column(x, j).select(rows), method))
                .toArray(Column[]::new);
    }

    private static double measure(Context context, Column a, Column b, boolean scaled) {
        if (a.scores.length < 2) return Na.DOUBLE;
        double product =
                a == b ? a.square : a.kendall ? concordance(a.scores, b.scores) : covariance(a.scores, b.scores);
        double spread = Math.sqrt(a.square) * Math.sqrt(b.square);
        if (scaled && spread == 0) context.warn("the standard deviation is zero");
        return !scaled ? product : spread == 0 ? Na.DOUBLE : Math.max(-1, Math.min(1, product / spread));
    }

    private static double covariance(double[] a, double[] b) {
        CompensatedSum sum = new CompensatedSum();
        for (int i = 0; i < a.length; i++) sum.add(a[i] * b[i]);
        return sum.over(a.length - 1);
    }

    /** Concordant less discordant pairs, each counted both ways. */
    private static double concordance(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            for (int j = 0; j < i; j++) sum += 2 * Math.signum(a[i] - a[j]) * Math.signum(b[i] - b[j]);
        }
        return sum;
    }
}
