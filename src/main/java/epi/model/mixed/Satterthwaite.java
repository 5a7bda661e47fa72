package epi.model.mixed;

import epi.math.linear.Cholesky;
import epi.math.linear.Eigen;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Tests of the fixed effects with Satterthwaite's degrees of freedom, as Kuznetsova, Brockhoff and Christensen (2017) describe them.
 *
 * @param shifts each column is the change in the covariance along one of the independent standard errors of the variance parameters
 */
public record Satterthwaite(double[] beta, Matrix covariance, Matrix shifts) {
    /** An F statistic and its degrees of freedom. */
    public record Joint(double f, int numerator, double denominator) {}

    public Wald test(double[] contrast) {
        int p = beta.length;
        double variance = covariance.quadraticForm(contrast);
        double uncertainty = Vectors.sum(
                shifts.cols(), k -> Math.pow(new Matrix(p, p, shifts.column(k)).quadraticForm(contrast), 2));
        return new Wald(Vectors.dot(contrast, beta), Math.sqrt(variance), 2 * variance * variance / uncertainty);
    }

    /** The rows are turned into independent contrasts, and the F distribution is given the mean of their squares (Fai and Cornelius 1996). */
    public Joint test(Matrix contrasts) {
        if (contrasts.rows() == 0) return new Joint(Double.NaN, 0, Double.NaN);
        Matrix spread = contrasts.sandwich(covariance);
        int rank = Cholesky.dropping(spread, 1e-10).rank();
        Matrix turned = Eigen.ofSymmetric(spread).vectors().cross(contrasts);
        List<Wald> parts = Vectors.each(rank, k -> test(turned.row(k)));
        double f = Vectors.sum(rank, k -> Math.pow(parts.get(k).statistic(), 2)) / rank;
        double[] df = Vectors.of(rank, k -> parts.get(k).df());
        if (rank > 0 && !Vectors.any(rank, k -> Math.abs(df[k] - df[0]) > 1e-6)) return new Joint(f, rank, df[0]);
        double mean = Vectors.sum(rank, k -> df[k] / (df[k] - 2));
        return new Joint(f, rank, Vectors.any(rank, k -> df[k] <= 2) ? 2 : 2 * mean / (mean - rank));
    }

    /** The hypothesis that some columns of a design add nothing to those before them: rows of the unit triangle of X'X. */
    public static Matrix sequential(Matrix x, int[] before, int[] tested) {
        int[] used =
                IntStream.concat(Arrays.stream(before), Arrays.stream(tested)).toArray();
        Matrix chosen = x.selectColumns(used);
        Matrix triangle = Qr.of(chosen, 1e-12).triangle();
        Matrix all = triangle.times(expressed(x, chosen));
        int first = before.length;
        return Matrix.of(tested.length, x.cols(), (i, j) -> all.get(first + i, j) / triangle.get(first + i, first + i));
    }

    /** The hypothesis that some coefficients are zero when factors are coded to sum to zero, as differences from first levels. */
    public static Matrix marginal(Matrix x, Matrix summing, Matrix treatment, int[] tested) {
        Matrix own = expressed(treatment.selectColumns(tested), summing).selectRows(tested);
        return own.inverse().times(expressed(x, summing).selectRows(tested));
    }

    /** The coefficients of the regression of each column on a basis. */
    private static Matrix expressed(Matrix columns, Matrix basis) {
        Qr qr = Qr.of(basis, 1e-12);
        return Matrix.byColumns(basis.cols(), columns.cols(), j -> qr.coefficients(columns.column(j)));
    }
}
