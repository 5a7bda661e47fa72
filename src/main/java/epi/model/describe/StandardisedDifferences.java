package epi.model.describe;

import epi.math.linear.Matrix;
import epi.math.linear.Svd;
import epi.math.linear.Vectors;
import java.util.Arrays;

/** How far apart two groups are, in units of their pooled spread (Austin 2009; for several categories, Yang and Dalton 2012). */
public final class StandardisedDifferences {
    private static final double RANK_TOLERANCE = 1e-8;

    private StandardisedDifferences() {}

    public static double ofMeans(double[] first, double[] second) {
        return Math.abs(Vectors.mean(first) - Vectors.mean(second))
                / Math.sqrt((Vectors.variance(first) + Vectors.variance(second)) / 2);
    }

    /** The Mahalanobis distance between two sets of shares, from the counts of each category. */
    public static double ofCounts(double[] first, double[] second) {
        double[] p = shares(first);
        double[] q = shares(second);
        if (Double.isNaN(Vectors.sum(p) + Vectors.sum(q))) return Double.NaN;
        if (Arrays.equals(p, q)) return 0;
        // Groups with no category in common are infinitely far apart, which a generalised inverse would hide.
        if (!Vectors.any(p.length, k -> p[k] > 0 && q[k] > 0)) return Double.NaN;
        Matrix pooled =
                Matrix.of(p.length, p.length, (k, l) -> ((k == l ? p[k] + q[k] : 0) - p[k] * p[l] - q[k] * q[l]) / 2);
        double[] difference = Vectors.of(p.length, k -> p[k] - q[k]);
        return Math.sqrt(Svd.of(pooled).pseudoInverse(RANK_TOLERANCE).quadraticForm(difference));
    }

    private static double[] shares(double[] counts) {
        double total = Vectors.sum(counts);
        return Vectors.map(counts, count -> count / total);
    }
}
