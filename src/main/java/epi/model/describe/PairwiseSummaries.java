package epi.model.describe;

import epi.math.linear.Vectors;

/** Summaries over all the pairs of a sorted sample, found without listing the pairs. */
public final class PairwiseSummaries {
    private PairwiseSummaries() {}

    /** Gini's mean difference. */
    public static double meanDifference(double[] sorted) {
        double n = sorted.length;
        return 2 * Vectors.sum(sorted.length, i -> (2.0 * i - n + 1) * sorted[i]) / (n * (n - 1));
    }

    /** The median of the means of each two values, a value with itself included (Hodges and Lehmann 1963). */
    public static double pseudomedian(double[] sorted) {
        long pairs = sorted.length * (sorted.length + 1L) / 2;
        return (sumOfRank(sorted, (pairs + 1) / 2) + sumOfRank(sorted, pairs / 2 + 1)) / 4;
    }

    private static double sumOfRank(double[] sorted, long rank) {
        double low = Math.nextDown(2 * sorted[0]);
        double high = 2 * sorted[sorted.length - 1];
        for (double middle = low / 2 + high / 2; middle > low && middle < high; middle = low / 2 + high / 2) {
            long count = 0;
            for (int i = 0, j = sorted.length - 1; i <= j; ) {
                if (sorted[i] + sorted[j] > middle) j--;
                else count += j - i++ + 1;
            }
            if (count >= rank) high = middle;
            else low = middle;
        }
        return high;
    }
}
