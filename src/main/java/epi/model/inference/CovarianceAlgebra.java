package epi.model.inference;

import epi.math.linear.Cholesky;
import epi.math.linear.Eigen;
import epi.math.linear.Lu;
import epi.math.linear.Matrix;
import epi.math.linear.Svd;
import epi.math.linear.Vectors;
import java.util.function.IntPredicate;

/** What is derived from a covariance or an information matrix by decomposing it. */
public final class CovarianceAlgebra {
    private CovarianceAlgebra() {}

    /** The covariance of estimates with this information, which must be positive definite. */
    public static Matrix ofInformation(Matrix information) {
        return Cholesky.of(information).inverse();
    }

    /** The same, or the generalised inverse if some estimates are aliased. */
    public static Matrix ofAnyInformation(Matrix information) {
        Cholesky factor = Cholesky.dropping(information, 1e-13);
        return factor.rank() == information.rows()
                ? factor.inverse()
                : Svd.of(information).pseudoInverse(0x1p-52);
    }

    /** The information without the directions in which the estimates vary less than a share of the most. */
    public static Matrix truncated(Matrix information, double share) {
        return Svd.of(ofInformation(information)).pseudoInverse(share);
    }

    public static boolean isPositiveDefinite(Matrix x) {
        return Cholesky.dropping(x, 0).rank() == x.rows();
    }

    /** The symmetric square root. */
    public static Matrix root(Matrix covariance) {
        return Eigen.ofSymmetric(covariance).apply(value -> Math.sqrt(Math.max(0, value)));
    }

    /** Whether the variance along the last of so many principal axes is less than this share of that along the first. */
    public static boolean isFlatterThan(double share, Matrix covariance, int rank) {
        // The traces bound the ratio, and spare most fits the eigenvalues.
        Cholesky factor = Cholesky.dropping(covariance, share);
        double bound = Vectors.sum(covariance.diagonal())
                * Vectors.sum(factor.inverse().diagonal());
        if (factor.rank() == rank && share * bound < 1) return false;
        double[] spreads = Eigen.ofSymmetric(covariance).values();
        return spreads[rank - 1] / spreads[0] < share;
    }

    /** The generalised variance inflation of Fox and Monette (1992). It is the same from the covariance of the coefficients as from that of the columns. */
    public static double inflation(Matrix covariance, IntPredicate among) {
        return Math.exp(logDeterminant(covariance, among)
                + logDeterminant(covariance, among.negate())
                - logDeterminant(covariance, j -> true));
    }

    private static double logDeterminant(Matrix x, IntPredicate among) {
        int[] chosen = Vectors.which(x.rows(), among);
        return Lu.of(x.select(chosen, chosen)).logModulus();
    }

    /** Rows of independent standard variates, turned to have this covariance. */
    public static Matrix coloured(Matrix draws, Matrix covariance, double tolerance) {
        int p = covariance.rows();
        Eigen axes = Eigen.ofSymmetric(covariance);
        if (axes.values()[p - 1] < -tolerance * Math.abs(axes.values()[0])) {
            throw new IllegalArgumentException("'Sigma' is not positive definite");
        }
        return draws.times(Matrix.of(
                p,
                p,
                (k, j) -> Math.sqrt(Math.max(0, axes.values()[k]))
                        * axes.vectors().get(j, k)));
    }

    /** With means of exactly 0 and the identity as their sample covariance. */
    public static Matrix whitened(Matrix draws) {
        double[] means = Vectors.of(draws.cols(), j -> Vectors.mean(draws.column(j)));
        return Svd.of(draws.sameShape((i, j) -> draws.get(i, j) - means[j])).u().scale(Math.sqrt(draws.rows() - 1));
    }
}
