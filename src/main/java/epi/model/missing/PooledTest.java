package epi.model.missing;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.CovarianceAlgebra;

/**
 * The Wald test that several parameters are zero, over imputed data sets (Li, Raghunathan and Rubin 1991).
 *
 * @param increase the mean relative increase in variance that is due to the missing values
 */
public record PooledTest(double f, int parameters, double df, double increase) {
    /** From a row of estimates for each data set and the mean of their covariances. */
    public static PooledTest of(Matrix estimates, Matrix within, double completeDf) {
        int m = estimates.rows();
        int k = estimates.cols();
        if (m < 2) throw new IllegalArgumentException("pooling needs the results of at least two imputations");
        double[] mean = Vectors.of(k, j -> Vectors.mean(estimates.column(j)));
        Matrix precision = CovarianceAlgebra.ofInformation(within);
        double r = (1 + 1.0 / m)
                * Vectors.sum(m, i -> precision.quadraticForm(Vectors.along(estimates.row(i), mean, -1)))
                / (m - 1)
                / k;
        return new PooledTest(
                precision.quadraticForm(mean) / (k * (1 + r)), k, denominator(k, k * (m - 1.0), r, completeDf), r);
    }

    /** From the chi-squared statistics alone (Li, Meng, Raghunathan and Rubin 1991). */
    public static PooledTest ofStatistics(double[] statistics, int k) {
        int m = statistics.length;
        double r = (1 + 1.0 / m) * Vectors.variance(Vectors.map(statistics, d -> Math.sqrt(Math.max(0, d))));
        double f = (Vectors.mean(statistics) / k - (m + 1.0) / (m - 1) * r) / (1 + r);
        return new PooledTest(Math.max(0, f), k, Math.pow(k, -3.0 / m) * (m - 1) * Math.pow(1 + 1 / r, 2), r);
    }

    /** From each data set's likelihood ratio statistic at its own estimates, and at the pooled ones (Meng and Rubin 1992). */
    public static PooledTest ofRatios(double[] own, double[] pooled, int k) {
        int m = own.length;
        double r = (m + 1.0) / (k * (m - 1)) * (Vectors.mean(own) - Vectors.mean(pooled));
        return new PooledTest(
                Vectors.mean(pooled) / (k * (1 + r)), k, denominator(k, k * (m - 1.0), r, Double.POSITIVE_INFINITY), r);
    }

    /** Reiter's (2007) degrees of freedom for small samples, where they are defined. */
    private static double denominator(int k, double t, double r, double completeDf) {
        double large =
                t > 4 ? 4 + (t - 4) * Math.pow(1 + (1 - 2 / t) / r, 2) : t * (1 + 1.0 / k) * Math.pow(1 + 1 / r, 2) / 2;
        if (!Double.isFinite(completeDf)) return large;
        double v = (completeDf + 1) / (completeDf + 3) * completeDf;
        double a = r * t / (t - 2);
        double two = v - 2 * (1 + a);
        double four = v - 4 * (1 + a);
        if (t < 4 || four <= 0) return 1 / (1 / large + (1 + r) / v);
        double terms = two / ((1 + a) * (1 + a) * four)
                + 8 * two / ((1 + a) * four * four)
                + 4 / ((1 + a) * four)
                + 4 / (four * two)
                + 16 * two / Math.pow(four, 3)
                + 8 / (four * four);
        return 4 + 1 / (1 / four + (a == 0 ? 0 : a * a * terms / (t - 4)));
    }
}
