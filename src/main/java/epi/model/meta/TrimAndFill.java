package epi.model.meta;

import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import java.util.function.IntToDoubleFunction;

/**
 * The number of studies missing from the left of a funnel plot (Duval and Tweedie 2000).
 *
 * @param centre the pooled estimate without as many of the largest studies
 */
public record TrimAndFill(int missing, double error, double centre) {
    /**
     * Trims until the count settles.
     *
     * @param ascending the estimates, in order
     * @param pooled the pooled estimate of so many of the first
     * @param byRun whether to count the rightmost run (R0), rather than use the sum of ranks (L0)
     */
    public static TrimAndFill of(double[] ascending, IntToDoubleFunction pooled, boolean byRun, int limit) {
        int k = ascending.length;
        int trimmed = 0;
        for (int round = 0; round < limit; round++) {
            double centre = pooled.applyAsDouble(k - trimmed);
            int[] order = RadixOrder.of(Vectors.map(ascending, y -> Math.abs(y - centre)));
            int run = 0;
            while (run < k && ascending[order[k - 1 - run]] >= centre) run++;
            double ranks = Vectors.sum(k, r -> ascending[order[r]] > centre ? r + 1 : 0);
            double estimate = byRun ? run - 1 : (4 * ranks - k * (k + 1.0)) / (2 * k - 1);
            int missing = (int) Math.min(k - 1, Math.max(0, Math.rint(estimate)));
            if (missing == trimmed) {
                double error = byRun
                        ? Math.sqrt(2 * Math.max(0, estimate) + 2)
                        : 4 * Math.sqrt(rankVariance(k, estimate)) / (2 * k - 1);
                return new TrimAndFill(missing, error, centre);
            }
            trimmed = missing;
        }
        throw new ArithmeticException("Trim and fill algorithm did not converge.");
    }

    /** The paper's variance of Wilcoxon's sum, for n studies seen and k missing. */
    private static double rankVariance(double n, double k) {
        return (n * (n + 1) * (2 * n + 1) + k * (10 * k * k + 27 * k + 17) + 6 * n * k * (n - 3 * k - 3)) / 24;
    }
}
