package epi.library.stats;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Weighted covariances, and distances between rows. */
final class Distances {
    private Distances() {}

    private static Vector numbers(Context context, Value x) {
        Vector matrix = context.invoke("as.matrix", x).asVector();
        if (matrix instanceof Str) throw new EpiError("'x' must be numeric");
        return matrix;
    }

    @Builtin(
            name = "cov.wt",
            args = "x, wt, cor = FALSE, !center = TRUE, method = c('unbiased', 'ML')",
            help = "Weighted means and covariances of columns.")
    static Value weighted(
            Context context, Value given, double @Nullable [] weights, boolean correlations, String method) {
        Vector matrix = numbers(context, given);
        Matrix x = Matrices.of(matrix);
        double[] raw = weights == null ? Vectors.filled(x.rows(), 1) : weights;
        double total = Vectors.sum(raw);
        if (!Vectors.allFinite(x.data())) throw new EpiError("'x' must contain finite values only");
        if (raw.length != x.rows() || !(total > 0) || Arrays.stream(raw).anyMatch(w -> w < 0)) {
            throw new EpiError("'wt' must hold a weight for each row, none negative and not all zero");
        }
        double[] shares = Vectors.of(raw.length, i -> raw[i] / total);
        double[] means = Vectors.of(x.cols(), j -> Vectors.dot(shares, x.column(j)));
        Matrix centred = Matrix.of(x.rows(), x.cols(), (i, j) -> Math.sqrt(shares[i]) * (x.get(i, j) - means[j]));
        String[] names = matrix.dimnames(1);
        Value covariance = Matrices.value(
                centred.cross(centred).scale(method.equals("ML") ? 1 : 1 / (1 - Vectors.dot(shares, shares))),
                names,
                names);
        return Lst.builder()
                .add("cov", covariance)
                .add("center", Dbl.of(means).withNames(names))
                .add("n.obs", x.rows())
                .addIfPresent("wt", weights == null ? null : Dbl.of(shares))
                .addIfPresent("cor", correlations ? context.invoke("cov2cor", covariance) : null)
                .build();
    }

    @Builtin(
            name = "dist",
            args = "x, method = c('euclidean', 'maximum', 'manhattan'), !diag = FALSE, !upper = FALSE, ~p",
            help = "The distance between each two rows.")
    static Value distances(Context context, Value given, String method) {
        Vector matrix = numbers(context, given);
        Matrix x = Matrices.of(matrix);
        double[] found = new double[Positions.size(x.rows() * (x.rows() - 1.0) / 2)];
        for (int a = 0, k = 0; a < x.rows(); a++) {
            Interruption.check();
            for (int b = a + 1; b < x.rows(); b++) found[k++] = between(x.row(a), x.row(b), method);
        }
        return Dbl.of(found)
                .withAttr("Size", Int.of(x.rows()))
                .withAttr("Labels", Str.labels(matrix.dimnames(0)))
                .withAttr("method", Str.of(method))
                .withClass("dist");
    }

    /** A sum over the columns that both rows have is scaled up to all the columns. */
    private static double between(double[] a, double[] b, String method) {
        double[] gaps = Arrays.stream(Vectors.of(a.length, j -> Math.abs(a[j] - b[j])))
                .filter(gap -> !Double.isNaN(gap))
                .toArray();
        if (gaps.length == 0) return Na.DOUBLE;
        double scale = (double) a.length / gaps.length;
        return switch (method) {
            case "maximum" -> Vectors.maxAbs(gaps);
            case "manhattan" -> scale * Vectors.sum(gaps);
            default -> Math.sqrt(scale * Vectors.dot(gaps, gaps));
        };
    }

    @Builtin(name = "as.matrix.dist", args = "x, ~...", help = "Distances as a square matrix.")
    static Vector square(Vector x) {
        int n = x.attrOrNull("Size").asVector().ints()[0];
        double[] values = x.doubles();
        Matrix square = Matrix.zeros(n, n);
        for (int a = 0, k = 0; a < n; a++) {
            for (int b = a + 1; b < n; b++, k++) {
                square.set(a, b, values[k]);
                square.set(b, a, values[k]);
            }
        }
        String[] labels = (x.attr("Labels") instanceof Str names ? names : Int.range(1, n)).strings();
        return Matrices.value(square, labels, labels);
    }

    @Builtin(
            name = "print.dist",
            args = "x, digits = getOption('digits'), !...",
            help = "Prints distances as a lower triangle.")
    static Value print(Context context, Vector x, int digits) {
        Vector square = square(x);
        int n = square.nrow();
        if (n < 2) {
            context.out("dist(0)\n");
            return context.invisible(x);
        }
        String[] texts = new Prose(context).numbers(square.bare(), digits);
        Str labels = Str.of(Objects.requireNonNull(square.dimnames(0)));
        new Prose(context)
                .printText(
                        Str.tabulate(
                                        (n - 1) * (n - 1),
                                        k -> k % (n - 1) < k / (n - 1) ? "" : texts[k / (n - 1) * n + k % (n - 1) + 1])
                                .asMatrix(
                                        n - 1,
                                        n - 1,
                                        labels.slice(1, n).strings(),
                                        labels.slice(0, n - 1).strings()),
                        true);
        return context.invisible(x);
    }
}
