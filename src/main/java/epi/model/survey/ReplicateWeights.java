package epi.model.survey;

import epi.math.linear.Cholesky;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * Other sets of weights for a sample, among which an estimate varies as it would among samples (Rust and Rao 1996).
 *
 * @param weights a column for each replicate, with the sampling weights in it
 * @param multipliers of each replicate's squared deviation
 * @param aboutEstimate whether deviations are from the estimate, rather than from the mean of the replicates
 * @param discarded told how many replicates gave no estimate
 */
public record ReplicateWeights(Matrix weights, double[] multipliers, boolean aboutEstimate, IntConsumer discarded)
        implements Variation {
    @Override
    public Matrix covariance(double[] estimate, Supplier<Matrix> influence, UnaryOperator<double[]> estimator) {
        int p = estimate.length;
        if (Vectors.all(estimate, Double::isNaN)) return Matrix.filled(p, p, Double.NaN);
        Matrix all = Matrix.zeros(p, weights.cols());
        for (int r = 0; r < weights.cols(); r++) {
            Interruption.check();
            all.setColumn(r, estimator.apply(weights.column(r)));
        }
        int[] known = Vectors.which(
                all.cols(), r -> Vectors.all(p, j -> Double.isNaN(estimate[j]) || !Double.isNaN(all.get(j, r))));
        if (known.length < all.cols()) discarded.accept(all.cols() - known.length);
        if (known.length == 0) return Matrix.filled(p, p, Double.NaN);
        int[] counted = Vectors.filter(known, r -> multipliers[r] > 0);
        double[] centre =
                aboutEstimate ? estimate : Vectors.of(p, j -> Vectors.mean(Vectors.select(all.row(j), counted)));
        Matrix deviations = Matrix.of(
                counted.length, p, (k, j) -> Math.sqrt(multipliers[counted[k]]) * (all.get(j, counted[k]) - centre[j]));
        return deviations.cross(deviations);
    }

    /** One less than the rank of the weights. */
    public int df() {
        Matrix tall = weights.rows() < weights.cols() ? weights.transpose() : weights;
        return Cholesky.dropping(tall.cross(tall), 1e-10).rank() - 1;
    }
}
