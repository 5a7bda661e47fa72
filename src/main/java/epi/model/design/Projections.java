package epi.model.design;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What least squares leaves, or explains, when only the columns' span matters. */
public final class Projections {
    private Projections() {}

    /** Gives the residuals of any response on these columns, which are decomposed once. */
    public static UnaryOperator<double[]> residualsOn(Matrix x) {
        return Qr.of(x)::residuals;
    }

    /** The weighted least-squares coefficients of each column of y on those of x, with 0 for an aliased one. */
    public static Matrix coefficients(Matrix x, Matrix y, double[] weights) {
        if (x.rows() != y.rows() || weights.length != x.rows()) {
            throw new IllegalArgumentException("the matrices and any weights must have the same number of rows");
        }
        LeastSquares solver = new LeastSquares(Design.of(x), Qr.DEFAULT_TOLERANCE);
        return Matrix.byColumns(
                x.cols(), y.cols(), j -> solver.solve(weights, y.column(j)).coefficients());
    }

    /** The columns that are not combinations of earlier ones. */
    public static int[] independent(Matrix x, double tolerance) {
        return Qr.of(x, tolerance).kept();
    }

    /** The least-squares polynomial's value at each point. */
    public static double[] polynomial(double[] x, double[] y, int degree) {
        double centre = Vectors.mean(x);
        return Qr.of(Matrix.of(x.length, degree + 1, (i, j) -> Math.pow(x[i] - centre, j)))
                .fitted(y);
    }

    /** The independent columns of what is left once a straight line is taken out. */
    public static Matrix withoutTrend(Matrix columns, double[] time, double[] weights) {
        if (weights.length != time.length || columns.rows() != time.length) {
            throw new IllegalArgumentException("detrending needs one time and one weight for each row");
        }
        Design line = Design.of(Matrix.of(time.length, 2, (i, j) -> j == 0 ? 1 : time[i]));
        Matrix left = Matrix.byColumns(
                time.length,
                columns.cols(),
                j -> LinearModel.of(line, weights, columns.column(j), Qr.DEFAULT_TOLERANCE)
                        .residuals());
        return left.selectColumns(Qr.of(left, 1e-6).kept());
    }

    /** A row for each combination of the larger design's coefficients that is zero under the smaller design. Both have full rank. */
    public static Matrix restrictions(Matrix larger, Matrix smaller) {
        Qr outer = Qr.of(larger);
        Matrix within = Matrix.zeros(larger.cols(), smaller.cols());
        boolean nested = smaller.cols() < larger.cols();
        for (int j = 0; j < smaller.cols(); j++) {
            nested &= Vectors.maxAbs(outer.residuals(smaller.column(j))) <= 1e-7 * Vectors.maxAbs(smaller.column(j));
            within.setColumn(j, outer.coefficients(smaller.column(j)));
        }
        if (!nested) throw new IllegalArgumentException("Models are not nested");
        return Qr.of(within)
                .q(larger.cols())
                .selectColumns(Vectors.which(larger.cols(), j -> j >= smaller.cols()))
                .transpose();
    }

    /** The least-squares fit at new rows, and then its variances for errors of variance 1; null if the columns are dependent. */
    public static double @Nullable [][] curve(Matrix x, double[] y, Matrix at) {
        Cholesky normal = Cholesky.dropping(x.cross(x), 1e-10);
        if (normal.rank() < x.cols()) return null;
        Matrix unscaled = normal.inverse();
        return new double[][] {at.times(normal.solve(x.transpose().times(y))), unscaled.quadraticForms(at)};
    }
}
