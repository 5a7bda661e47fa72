package epi.model.glm;

import epi.math.linear.Cholesky;
import epi.math.linear.Eigen;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.Arrays;

/**
 * Plummer's (2003) variances for every level of a factor, the reference too, from which any contrast can be had as if the
 * levels were independent.
 *
 * @param limits the least and greatest ratio of a contrast's floated standard error to its true one
 */
public record FloatingVariances(double[] variances, double[] limits) {
    /** By EM, from the covariance of the contrasts with the reference level. */
    public static FloatingVariances of(Matrix covariance, int iterations) {
        int m = covariance.rows();
        double shared = (Vectors.sum(covariance.data()) - Vectors.sum(covariance.diagonal())) / (m * (m - 1));
        double[] variances = Vectors.of(
                m + 1,
                i -> Math.abs(
                        i == 0
                                ? shared
                                : covariance.get(i - 1, i - 1)
                                        + shared
                                        - 2
                                                * (Vectors.sum(covariance.column(i - 1)) - covariance.get(i - 1, i - 1))
                                                / (m - 1)));
        double divergence = divergence(covariance, variances);
        for (int iteration = 0; iteration < iterations; iteration++) {
            double conditional = 1 / Vectors.sum(m + 1, i -> 1 / variances[i]);
            double[] weights = Vectors.of(m, i -> conditional / variances[i + 1]);
            double[] weighted = covariance.times(weights);
            variances[0] = conditional + Vectors.dot(weights, weighted);
            for (int i = 0; i < m; i++) variances[i + 1] = variances[0] + covariance.get(i, i) - 2 * weighted[i];
            double before = divergence;
            divergence = divergence(covariance, variances);
            if (Math.abs(before - divergence) < 1e-6) break;
        }
        double[] ratios = ratios(covariance, variances);
        return new FloatingVariances(variances, new double[] {1 / Math.sqrt(ratios[0]), 1 / Math.sqrt(ratios[m - 1])});
    }

    /** The true variance over the floated one, along the contrasts where that is stationary, largest first. */
    private static double[] ratios(Matrix covariance, double[] variances) {
        Matrix floated = Matrix.of(
                covariance.rows(), covariance.rows(), (i, j) -> variances[0] + (i == j ? variances[i + 1] : 0));
        return Eigen.ofSymmetric(
                        Cholesky.of(floated).upper().invertUpper().transpose().sandwich(covariance))
                .values();
    }

    /** Twice the Kullback-Leibler divergence of the floated distribution from the true. */
    private static double divergence(Matrix covariance, double[] variances) {
        return Arrays.stream(ratios(covariance, variances))
                .map(ratio -> ratio - Math.log(ratio) - 1)
                .sum();
    }
}
