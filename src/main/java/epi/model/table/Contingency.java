package epi.model.table;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;

/** The margins of a two-way table of counts, and what they lead one to expect. */
public record Contingency(Matrix counts, double[] rowSums, double[] columnSums, double total) {
    public static Contingency of(Matrix counts) {
        return new Contingency(counts, counts.rowSums(), counts.columnSums(), Vectors.sum(counts.data()));
    }

    public Matrix expected() {
        return counts.sameShape((i, j) -> rowSums[i] * columnSums[j] / total);
    }

    /** Pearson's statistic, with each difference reduced by a correction for continuity. */
    public static double pearson(double[] observed, double[] expected, double correction) {
        return Vectors.sum(
                observed.length, k -> Math.pow(Math.abs(observed[k] - expected[k]) - correction, 2) / expected[k]);
    }

    /** The covariance of two cells, given the margins. */
    double covariance(int i, int j, int k, int l) {
        double rows = rowSums[i] * ((i == k ? total : 0) - rowSums[k]);
        return rows * columnSums[j] * ((j == l ? total : 0) - columnSums[l]) / (total * total * (total - 1));
    }
}
