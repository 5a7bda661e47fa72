package epi.model.missing;

import epi.math.linear.Vectors;

/** How closely two incomplete variables go together, by which the predictors of an imputation are chosen. */
public final class PairwiseCorrelation {
    private PairwiseCorrelation() {}

    /** Pearson's correlation on the rows where both are known; 0 if either is constant there. */
    public static double of(double[] a, double[] b) {
        int[] both = Vectors.which(a.length, i -> !Double.isNaN(a[i] + b[i]));
        double[] x = Vectors.select(a, both);
        double[] y = Vectors.select(b, both);
        double meanX = Vectors.mean(x);
        double meanY = Vectors.mean(y);
        double r = Vectors.sum(x.length, i -> (x[i] - meanX) * (y[i] - meanY))
                / Math.sqrt(Vectors.squaresAboutMean(x) * Vectors.squaresAboutMean(y));
        return Double.isFinite(r) ? r : 0;
    }
}
