package epi.model.resample;

import epi.math.distribution.Normal;
import epi.math.linear.Vectors;

/** The finite bootstrap replicates of a statistic in increasing order, with the limits of Davison and Hinkley (1997, chapter 5). */
public record Replicates(double[] sorted) {
    public static Replicates of(double[] values) {
        return new Replicates(Vectors.sorted(Vectors.filter(values, Double::isFinite)));
    }

    public double mean() {
        return Vectors.sum(sorted) / sorted.length;
    }

    public double variance() {
        double mean = mean();
        return Vectors.sum(sorted.length, r -> Math.pow(sorted[r] - mean, 2)) / Math.max(0, sorted.length - 1);
    }

    /** Which order statistic, counted from 1, estimates a quantile. */
    public double rank(double p) {
        return (sorted.length + 1) * p;
    }

    /** Between order statistics it is straight on the scale of normal quantiles. */
    public double quantile(double p) {
        int n = sorted.length;
        int below = (int) rank(p);
        if (below < 1 || below >= n) return sorted[below < 1 ? 0 : n - 1];
        double low = Normal.standardQuantile(below / (n + 1.0));
        double high = Normal.standardQuantile((below + 1) / (n + 1.0));
        return sorted[below - 1]
                + (Normal.standardQuantile(p) - low) / (high - low) * (sorted[below] - sorted[below - 1]);
    }

    /** The quantile to take in place of p, after Efron's corrections for bias and skewness. */
    public double adjusted(double p, double estimate, double[] influence) {
        double bias = Normal.standardQuantile(
                Vectors.count(sorted.length, r -> sorted[r] < estimate) / (double) sorted.length);
        double acceleration = Vectors.sum(influence.length, i -> Math.pow(influence[i], 3))
                / (6 * Math.pow(Vectors.dot(influence, influence), 1.5));
        if (!Double.isFinite(bias))
            throw new ArithmeticException(
                    "estimated adjustment 'w' is infinite\nAll the replicates lie on one side of the estimate");
        if (!Double.isFinite(acceleration))
            throw new ArithmeticException("estimated adjustment 'a' is NA\nNo row has any influence on the statistic");
        double z = bias + Normal.standardQuantile(p);
        return Normal.STANDARD.cdf(bias + z / (1 - acceleration * z));
    }
}
