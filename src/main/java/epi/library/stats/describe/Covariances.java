package epi.library.stats.describe;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.FitFields;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Svd;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Objects;

/** What is made from a covariance matrix. */
final class Covariances {
    private Covariances() {}

    @Builtin(name = "cov2cor", args = "V", help = "The correlations in a covariance matrix.")
    static Value correlations(Context context, Vector v) {
        if (!v.isMatrix() || v.nrow() != v.ncol()) throw new EpiError("'V' is not a square numeric matrix");
        Matrix covariance = LabelledMatrices.of(v);
        if (Vectors.any(covariance.diagonal(), variance -> !(variance > 0))) {
            context.warn("diag(V) had non-positive or NA entries; the non-finite result may be dubious");
        }
        return Dbl.of(LabelledMatrices.correlation(covariance).data()).withAttributes(v.attributes());
    }

    @Builtin(
            name = "mahalanobis",
            args = "x, center, cov, inverted = FALSE, ...",
            help = "The squared distance of each row from a centre, in the metric of a covariance matrix.")
    static Value mahalanobis(Context context, Vector x, double[] centre, Value cov, boolean inverted, Dots others) {
        Vector table = x.isFrame() ? context.invoke("as.matrix", x).asVector() : x;
        Matrix rows = LabelledMatrices.rows(table);
        Matrix precision = LabelledMatrices.of(
                inverted ? cov : context.invoke("solve", Dots.of(cov).and("tol", others.get("tol"))));
        return Dbl.tabulate(
                        rows.rows(),
                        i -> precision.quadraticForm(
                                Vectors.of(rows.cols(), j -> rows.get(i, j) - centre[j % centre.length])))
                .withNames(table.dimnames(0));
    }

    @Builtin(
            name = "base::kappa",
            args = "z, exact = FALSE, !...",
            help =
                    "The ratio of the largest singular value of a matrix, or of a model's design, to the smallest that is not zero.")
    static double conditionNumber(Context context, Value z, boolean exact) {
        if (!exact) context.note("this condition number is exact; R gives a rough estimate unless exact = TRUE.");
        if (z.inherits("lm") && z.asList().vector("coefficients").anyNa()) {
            context.note(
                    "the model has aliased coefficients, so its design is singular; R gives a huge number made of rounding error.");
            return Double.POSITIVE_INFINITY;
        }
        double[] values = Vectors.filter(
                Svd.of(LabelledMatrices.of(
                                z.inherits("lm") ? z.asList().get("qr").attrOrNull(FitFields.TRIANGLE) : z))
                        .d(),
                value -> value > 0);
        return values.length == 0 ? Double.POSITIVE_INFINITY : values[0] / values[values.length - 1];
    }

    @Builtin(
            name = "lsfit",
            args = "x, y, !wt = NULL, intercept = TRUE, tolerance = 1e-7, !yname = NULL",
            help =
                    "The coefficients and residuals of least squares, from a vector or matrix of predictors. lm() gives more.")
    static Value leastSquares(Context context, Value given, double[] y, boolean intercept, double tolerance) {
        Vector table = Distances.numbers(context, given);
        Matrix x = LabelledMatrices.of(table);
        if (x.rows() != y.length) throw new EpiError("'x' must have a row for each value of 'y'");
        int[] rows = Vectors.which(y.length, i -> !Double.isNaN(y[i] + Vectors.sum(x.row(i))));
        if (rows.length < y.length) context.warn((y.length - rows.length) + " missing values deleted");
        int first = intercept ? 1 : 0;
        Qr qr = Qr.of(
                Matrix.of(rows.length, first + x.cols(), (i, j) -> j < first ? 1 : x.get(rows[i], j - first)),
                tolerance);
        if (qr.rank() < first + x.cols()) throw new EpiError("'X' matrix was collinear, or has too few rows");
        String[] names = Objects.requireNonNullElse(
                table.dimnames(1), Str.array(x.cols(), j -> "X" + (x.cols() > 1 ? j + 1 : "")));
        double[] left = qr.residuals(Vectors.select(y, rows));
        return Lst.builder()
                .add(
                        "coefficients",
                        Dbl.of(qr.coefficients(Vectors.select(y, rows)))
                                .withNames(intercept ? Items.concat(new String[] {"Intercept"}, names) : names))
                .add(
                        "residuals",
                        Dbl.of(left).select(Positions.of(y.length, i -> Math.max(-1, Arrays.binarySearch(rows, i)))))
                .add("intercept", intercept)
                .build();
    }
}
