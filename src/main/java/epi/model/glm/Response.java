package epi.model.glm;

import epi.math.linear.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * What a model is fitted to: counts, measurements, proportions or rates, with their prior weights.
 *
 * @param sizes the trials or person-time of each row, if they were given apart from the weights (which include them)
 */
public record Response(double[] y, double[] weights, double @Nullable [] sizes) {
    public static Response of(double[] y) {
        return new Response(y, Vectors.filled(y.length, 1), null);
    }

    /** Events out of trials, or in person-time. Only as many events are read as there are sizes. */
    public static Response ofCounts(double[] events, double[] sizes, double @Nullable [] weights) {
        int n = sizes.length;
        double[] y = new double[n];
        for (int i = 0; i < n; i++) y[i] = sizes[i] == 0 ? 0 : events[i] / sizes[i];
        return new Response(y, weights == null ? sizes : Vectors.of(n, i -> weights[i] * sizes[i]), sizes);
    }

    /** The number of rows with any weight. */
    public int observations() {
        int count = 0;
        for (double weight : weights) if (weight != 0) count++;
        return count;
    }

    public double weightedMean() {
        return Vectors.dot(y, weights) / Vectors.sum(weights);
    }
}
