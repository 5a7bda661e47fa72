package epi.model.design;

import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;

/**
 * Huber's robust regression, by reweighted least squares with the scale taken anew from the median absolute residual.
 *
 * @param weigh the weight of each residual, given them in units of the scale
 */
public record MEstimator(Design x, double[] y, UnaryOperator<double[]> weigh) {
    /** Where Huber's weights begin to fall, for 95% efficiency on normal data. */
    public static final double HUBER_BEND = 1.345;

    private static final double NORMAL_QUARTILE = 0.6745;

    /** The changes are those of the residuals at each step, relative to their length. */
    public record Fit(LinearModel last, double[] weights, double scale, double[] changes, boolean converged) {}

    public Fit fit(double accuracy, int limit) {
        int n = y.length;
        double[] weights = Vectors.filled(n, 1);
        LinearModel model = LinearModel.of(x, weights, y, Qr.DEFAULT_TOLERANCE);
        if (model.solution().rank() < x.cols())
            throw new IllegalArgumentException("'x' is singular: singular fits are not implemented in 'rlm'");
        DoubleStream.Builder changes = DoubleStream.builder();
        double scale = Double.NaN;
        boolean converged = false;
        for (int step = 0; step < limit && !converged; step++) {
            double[] before = residuals(model);
            double[] sizes = Arrays.stream(before).map(Math::abs).sorted().toArray();
            double spread = (sizes[n / 2] + sizes[(n - 1) / 2]) / 2 / NORMAL_QUARTILE;
            scale = spread;
            if (spread == 0) return new Fit(model, weights, 0, changes.build().toArray(), true);
            weights = weigh.apply(Vectors.of(n, i -> before[i] / spread));
            if (weights.length != n) throw new IllegalArgumentException("'psi' must give a weight for each residual");
            model = LinearModel.of(x, weights, y, Qr.DEFAULT_TOLERANCE);
            double[] after = residuals(model);
            double change =
                    Math.sqrt(Vectors.sum(n, i -> Math.pow(after[i] - before[i], 2)) / Vectors.dot(before, before));
            changes.add(change);
            converged = change <= accuracy;
        }
        return new Fit(model, weights, scale, changes.build().toArray(), converged);
    }

    public double[] residuals(LinearModel model) {
        double[] fitted = x.times(model.solution().coefficients());
        return Vectors.of(y.length, i -> y[i] - fitted[i]);
    }

    /** What takes the place of the residual standard deviation in the covariance (Huber 1981, section 7.6), given the slopes of psi. */
    public static double effectiveDeviation(double[] residuals, double[] weights, double[] slopes, int rank) {
        int n = residuals.length;
        double mean = Vectors.sum(slopes) / n;
        double variance = Vectors.sum(n, i -> Math.pow(slopes[i] - mean, 2)) / (n - 1);
        return Math.sqrt(Vectors.sum(n, i -> Math.pow(residuals[i] * weights[i], 2)) / (n - rank))
                * (1 + rank * variance / (n * mean * mean))
                / mean;
    }
}
