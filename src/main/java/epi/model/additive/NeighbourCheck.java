package epi.model.additive;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.math.random.Sampling;
import java.util.Arrays;

/**
 * Whether residuals that are neighbours in a term's covariates are more alike than others, as they are if its basis is too small
 * (Wood 2017, section 5.9).
 */
public record NeighbourCheck(int[] first, int[] second) {
    /** On a line, each point is paired with the next. Otherwise it is paired with the nearest, in standardised covariates. */
    public static NeighbourCheck of(Matrix x) {
        int n = x.rows();
        if (x.cols() == 1) {
            int[] order = Vectors.order(n, i -> x.get(i, 0));
            return new NeighbourCheck(Arrays.copyOf(order, n - 1), Arrays.copyOfRange(order, 1, n));
        }
        double[] variances = Vectors.of(x.cols(), j -> Vectors.variance(x.column(j)));
        int[] nearest = new int[n];
        for (int i = 0; i < n; i++) {
            double least = Double.POSITIVE_INFINITY;
            for (int other = 0; other < n; other++) {
                double distance = 0;
                for (int j = 0; j < x.cols(); j++) {
                    double gap = x.get(i, j) - x.get(other, j);
                    distance += gap * gap / variances[j];
                }
                if (other != i && distance < least) {
                    least = distance;
                    nearest[i] = other;
                }
            }
        }
        return new NeighbourCheck(Vectors.range(n), nearest);
    }

    /** The variance estimated from differences between neighbours, over the mean square. */
    public double index(double[] residuals) {
        double sum = 0;
        for (int k = 0; k < first.length; k++) {
            double gap = residuals[first[k]] - residuals[second[k]];
            sum += gap * gap;
        }
        return sum / (2 * first.length) / (Vectors.dot(residuals, residuals) / residuals.length);
    }

    /** The share of shuffles with a lower index. */
    public double p(double[] residuals, int shuffles, RandomStream stream) {
        double observed = index(residuals);
        int n = residuals.length;
        int[] inOrder = Vectors.range(n);
        // On a line, a shuffle is differenced as it comes.
        NeighbourCheck pairs = first.length < n
                ? new NeighbourCheck(Arrays.copyOf(inOrder, n - 1), Arrays.copyOfRange(inOrder, 1, n))
                : this;
        int lower = 0;
        for (int k = 0; k < shuffles; k++) {
            if (pairs.index(Vectors.select(residuals, Sampling.uniform(stream, n, n, false))) < observed) lower++;
        }
        return (double) lower / shuffles;
    }
}
