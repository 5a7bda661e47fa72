package epi.model.design;

import epi.math.linear.Cholesky;
import epi.math.linear.Eigen;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;

/** The four tests of a multivariate linear hypothesis, with their usual approximations by F. */
public enum Manova {
    PILLAI,
    WILKS,
    HOTELLING_LAWLEY,
    ROY;

    /** A statistic, and the F that stands for it. */
    public record Test(double statistic, double f, double numeratorDf, double denominatorDf) {}

    /** From the sums of squares and products of the hypothesis and of the errors, and their degrees of freedom. */
    public Test test(Matrix hypothesis, Matrix errors, double q, double df) {
        Cholesky factor = Cholesky.dropping(errors, 1e-10);
        int p = errors.rows();
        if (factor.rank() < p) throw new IllegalArgumentException("residuals have rank " + factor.rank() + " < " + p);
        double[] roots = Eigen.ofSymmetric(
                        factor.upper().invertUpper().transpose().sandwich(hypothesis))
                .values();
        double s = Math.min(p, q);
        double larger = Math.max(p, q);
        return switch (this) {
            case PILLAI -> {
                double trace = Vectors.sum(p, k -> roots[k] / (1 + roots[k]));
                yield scaled(trace, trace / (s - trace), s * larger, s * (df - p + s));
            }
            case WILKS -> {
                double lambda = Math.exp(-Vectors.sum(p, k -> Math.log1p(roots[k])));
                double t = p * p + q * q > 5 ? Math.sqrt((p * p * q * q - 4) / (p * p + q * q - 5)) : 1;
                yield scaled(lambda, Math.pow(lambda, -1 / t) - 1, p * q, (df - (p - q + 1) / 2) * t - (p * q - 2) / 2);
            }
            case HOTELLING_LAWLEY ->
                scaled(Vectors.sum(roots), Vectors.sum(roots) / s, s * larger, s * (df - p - 1) + 2);
            case ROY -> scaled(roots[0], roots[0], larger, df - larger + q);
        };
    }

    private static Test scaled(double statistic, double ratio, double numeratorDf, double denominatorDf) {
        return new Test(statistic, ratio * denominatorDf / numeratorDf, numeratorDf, denominatorDf);
    }
}
