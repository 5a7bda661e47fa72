package epi.model.describe;

import epi.math.linear.Eigen;
import epi.math.linear.Matrix;
import epi.math.linear.Svd;
import epi.math.linear.Vectors;

/** How consistently the items of a scale measure one thing, from their covariances and correlations, which missing answers can set at odds. */
public record ScaleReliability(Matrix covariances, Matrix correlations) {
    public int items() {
        return covariances.rows();
    }

    public ScaleReliability without(int item) {
        int[] kept = Vectors.which(items(), j -> j != item);
        return new ScaleReliability(covariances.select(kept, kept), correlations.select(kept, kept));
    }

    public ScaleReliability standardised() {
        return new ScaleReliability(correlations, correlations);
    }

    private double total() {
        return Vectors.sum(covariances.data());
    }

    /** Cronbach (1951). */
    public double alpha() {
        return items() / (items() - 1.0) * (1 - Vectors.sum(covariances.diagonal()) / total());
    }

    /** Duhachek and Iacobucci (2004), Journal of Applied Psychology 89, 792-808. */
    public double alphaError(int people) {
        Matrix square = covariances.times(covariances);
        double trace = Vectors.sum(covariances.diagonal());
        double q = 2
                * Math.pow(items() / (items() - 1.0), 2)
                / Math.pow(total(), 3)
                * (total() * (Vectors.sum(square.diagonal()) + trace * trace) - 2 * trace * Vectors.sum(square.data()));
        return Math.sqrt(q / people);
    }

    /** The variance of each item that the others do not explain. */
    private double[] unexplained() {
        return Vectors.map(Svd.of(covariances).pseudoInverse(1e-8).diagonal(), precision -> 1 / precision);
    }

    /** Guttman's (1945) sixth lower bound. */
    public double lambdaSix() {
        return 1 - Vectors.sum(unexplained()) / total();
    }

    public double[] betweenItems() {
        return Vectors.select(covariances.data(), Vectors.which(items() * items(), k -> k % items() > k / items()));
    }

    /** Each item's correlation with the total, less the variance that it shares with no other. */
    public double[] withCommonTotal() {
        double[] own = unexplained();
        return Vectors.of(
                items(),
                j -> (Vectors.sum(covariances.column(j)) - own[j])
                        / Math.sqrt(covariances.get(j, j) * (total() - Vectors.sum(own))));
    }

    public double[] withTotal() {
        return Vectors.of(
                items(), j -> Vectors.sum(covariances.column(j)) / Math.sqrt(covariances.get(j, j) * total()));
    }

    public double[] withRest() {
        return Vectors.of(
                items(),
                j -> (Vectors.sum(covariances.column(j)) - covariances.get(j, j))
                        / Math.sqrt(covariances.get(j, j) * without(j).total()));
    }

    /** The sign of each item's loading on the first principal component, most of them positive. */
    public double[] directions() {
        double[] loadings =
                Eigen.ofSymmetric(standardised().covariances).vectors().column(0);
        return Vectors.map(loadings, loading -> loading * Vectors.sum(loadings) < 0 ? -1 : 1);
    }
}
