package epi.library.stats.describe;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Weighted covariances, and distances between rows. */
public final class Distances {
    private Distances() {}

    public static Vector numbers(Context context, Value x) {
        Vector matrix = context.invoke("as.matrix", x).asVector();
        if (matrix instanceof Str) throw new EpiError("'x' must be numeric");
        return matrix;
    }

    @Builtin(
            name = "cov.wt",
            args = "x, wt, cor = FALSE, center = TRUE, method = c('unbiased', 'ML')",
            help = "Weighted means and covariances of columns.")
    static Value weighted(
            Context context,
            Value given,
            @KeepsNull double @Nullable [] weights,
            boolean correlations,
            Vector centre,
            String method) {
        Vector matrix = numbers(context, given);
        Matrix x = LabelledMatrices.of(matrix);
        double[] raw = weights == null ? Vectors.filled(x.rows(), 1) : weights;
        double total = Vectors.sum(raw);
        if (!Vectors.allFinite(x.data())) throw new EpiError("'x' must contain finite values only");
        if (raw.length != x.rows() || !(total > 0) || Vectors.any(raw, w -> w < 0)) {
            throw new EpiError("'wt' must hold a weight for each row, none negative and not all zero");
        }
        double[] shares = Vectors.of(raw.length, i -> raw[i] / total);
        if (!(centre instanceof Lgl) && centre.length() != x.cols())
            throw new EpiError("length of 'center' must equal the number of columns in 'x'");
        boolean estimated = centre instanceof Lgl flag && flag.isTrue(0);
        double[] means = estimated
                ? Vectors.of(x.cols(), j -> Vectors.dot(shares, x.column(j)))
                : centre.recycled(x.cols()).doubles();
        Matrix centred = x.sameShape((i, j) -> Math.sqrt(shares[i]) * (x.get(i, j) - means[j]));
        String[] names = matrix.dimnames(1);
        Value covariance = LabelledMatrices.value(
                centred.cross(centred).scale(method.equals("ML") ? 1 : 1 / (1 - Vectors.dot(shares, shares))),
                names,
                names);
        return Lst.builder()
                .add("cov", covariance)
                .add("center", estimated ? Dbl.named(means, names) : Dbl.named(centre.doubles(), centre.names()))
                .add("n.obs", x.rows())
                .addIfPresent("wt", weights == null ? null : Dbl.of(shares))
                .addIfPresent("cor", correlations ? context.invoke("cov2cor", covariance) : null)
                .build();
    }

    @Builtin(
            name = "dist",
            args =
                    "x, method = c('euclidean', 'maximum', 'manhattan', 'canberra', 'binary', 'minkowski'), diag = FALSE, upper = FALSE, p = 2",
            help = "The distance between each two rows.")
    static Value distances(Context context, Value given, String method, boolean diagonal, boolean upper, double power) {
        Vector matrix = numbers(context, given);
        Matrix x = LabelledMatrices.of(matrix);
        double[] found = new double[Positions.size(x.rows() * (x.rows() - 1.0) / 2)];
        for (int a = 0, k = 0; a < x.rows(); a++) {
            Interruption.check();
            for (int b = a + 1; b < x.rows(); b++) found[k++] = between(x.row(a), x.row(b), method, power);
        }
        return triangle(found, matrix, diagonal, upper)
                .withAttr("method", Str.of(method))
                .withAttr("call", context.matchedCall())
                .withClass("dist");
    }

    private static Vector triangle(double[] distances, Vector rows, boolean diagonal, boolean upper) {
        return Dbl.of(distances)
                .withAttr("Size", Int.of(rows.nrow()))
                .withAttr("Labels", Str.labels(rows.dimnames(0)))
                .withAttr("Diag", Lgl.of(diagonal))
                .withAttr("Upper", Lgl.of(upper));
    }

    @Builtin(
            name = "as.dist",
            args = "m, diag = FALSE, upper = FALSE",
            help = "The lower triangle of a square matrix, as distances.")
    static Value asDistances(Context context, Value given, boolean diagonal, boolean upper) {
        if (given.inherits("dist")) return given;
        Vector square = numbers(context, given);
        int n = square.nrow();
        if (square.ncol() != n) throw new EpiError("non-square matrix");
        return triangle(
                        Vectors.select(square.doubles(), Vectors.which(n * n, k -> k % n > k / n)),
                        square,
                        diagonal,
                        upper)
                .withClass("dist");
    }

    /** A sum over the columns that both rows have is scaled up to all the columns. */
    private static double between(double[] a, double[] b, String method, double power) {
        IntToDoubleFunction difference = j -> switch (method) {
            case "canberra" -> Math.abs(a[j] - b[j]) / (Math.abs(a[j]) + Math.abs(b[j]));
            case "binary" ->
                (a[j] == 0 && b[j] == 0) || Double.isInfinite(a[j]) || Double.isInfinite(b[j])
                        ? Double.NaN
                        : 1 - Math.abs(Math.signum(a[j] * b[j]));
            default -> Math.abs(a[j] - b[j]);
        };
        double[] gaps = Vectors.present(Vectors.of(a.length, difference));
        if (gaps.length == 0)
            return method.equals("binary") && Vectors.allFinite(a) && Vectors.allFinite(b) ? 0 : Na.DOUBLE;
        double scale = (double) a.length / gaps.length;
        return switch (method) {
            case "maximum" -> Vectors.maxAbs(gaps);
            case "manhattan", "canberra" -> scale * Vectors.sum(gaps);
            case "binary" -> Vectors.mean(gaps);
            case "minkowski" -> Math.pow(scale * Vectors.sum(gaps.length, j -> Math.pow(gaps[j], power)), 1 / power);
            default -> Math.sqrt(scale * Vectors.dot(gaps, gaps));
        };
    }

    @Builtin(name = "as.matrix.dist", args = "x, ~...", help = "Distances as a square matrix.")
    static Vector square(Vector x) {
        int n = x.attrOrNull("Size").ints()[0];
        double[] values = x.doubles();
        Matrix square = Matrix.zeros(n, n);
        for (int a = 0, k = 0; a < n; a++) {
            for (int b = a + 1; b < n; b++, k++) {
                square.set(a, b, values[k]);
                square.set(b, a, values[k]);
            }
        }
        String[] labels = (x.attr("Labels") instanceof Str names ? names : Int.range(1, n)).strings();
        return LabelledMatrices.value(square, labels, labels);
    }

    @Builtin(
            name = "print.dist",
            args = "x, diag = NULL, upper = NULL, digits = getOption('digits'), !...",
            help = "Prints distances as a lower triangle.")
    static void print(
            Context context, Vector x, @Nullable Boolean diagonalGiven, @Nullable Boolean upperGiven, int digits) {
        Vector square = square(x);
        int n = square.nrow();
        if (n < 2) {
            context.out("dist(0)\n");
            return;
        }
        String[] texts = new Prose(context).numbers(square.bare(), digits);
        boolean diagonal =
                Objects.requireNonNullElse(diagonalGiven, x.attrOrNull("Diag").isTrue());
        boolean upper =
                Objects.requireNonNullElse(upperGiven, x.attrOrNull("Upper").isTrue());
        Vector shown = Str.tabulate(n * n, k -> k % n > k / n || (k % n == k / n ? diagonal : upper) ? texts[k] : "")
                .withAttributes(square.attributes());
        new Prose(context)
                .plain(
                        diagonal || upper
                                ? shown
                                : Indexing.block(shown, Positions.range(1, n), Positions.range(0, n - 1)),
                        true,
                        1);
    }
}
