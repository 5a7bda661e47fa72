package epi.model.survival;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A Cox model with splines whose roughness is penalised (Eilers and Marx, 1996; Gray, 1992).
 *
 * @param fit with the likelihoods free of the penalty, and the inverse of the penalised information as variance
 * @param sandwich that variance on both sides of the unpenalised information
 */
public record PenalisedCox(Cox.Fit fit, Matrix sandwich, int rounds) {
    private static final int MOST_ROUNDS = 10;

    /** The columns of one B-spline basis, of which the first has been left out. */
    public record Spline(int[] columns, SmoothingSearch search) {}

    public static PenalisedCox of(Cox cox, int width, List<Spline> splines, Cox.Control control) {
        List<double[]> thetas = new ArrayList<>();
        List<double[]> estimates = new ArrayList<>();
        double empty = cox.fit(new double[width], new Cox.Control(control.tolerance(), 0, control.infinite()))
                .logLikelihood();
        int iterations = 0;
        for (int round = 1; ; round++) {
            double[] theta = splines.stream()
                    .mapToDouble(spline -> spline.search.theta())
                    .toArray();
            double[] start = IntStream.range(0, thetas.size())
                    .boxed()
                    .min(Comparator.comparingDouble(k ->
                            Vectors.sum(theta.length, s -> Math.pow(thetas.get(k)[s] - theta[s], 2))))
                    .map(estimates::get)
                    .orElse(new double[width]);
            Matrix penalty = penalty(width, splines);
            Cox.Fit fit = cox.fit(start, control, penalty);
            iterations += fit.iterations();
            thetas.add(theta);
            estimates.add(fit.coefficients());
            Matrix variance = fit.variance();
            PenalisedCox found = new PenalisedCox(
                    new Cox.Fit(
                            fit.coefficients(),
                            variance,
                            empty,
                            fit.logLikelihood() + penalty.quadraticForm(fit.coefficients()) / 2,
                            Double.NaN,
                            iterations,
                            fit.converged(),
                            fit.runaway()),
                    variance.plus(variance.sandwich(penalty).scale(-1)),
                    round);
            boolean done = true;
            for (Spline spline : splines) done &= spline.search.accepts(found.degreesOfFreedom(spline.columns));
            if (done || round == MOST_ROUNDS) return found;
        }
    }

    /** The sum of squared second differences of each spline's coefficients, weighted by theta / (1 - theta). */
    private static Matrix penalty(int width, List<Spline> splines) {
        Matrix penalty = Matrix.zeros(width, width);
        double[] difference = {1, -2, 1};
        for (Spline spline : splines) {
            double weight = spline.search.theta() / (1 - spline.search.theta());
            for (int k = -1; k + 2 < spline.columns.length; k++) {
                for (int a = k < 0 ? 1 : 0; a < 3; a++) {
                    for (int b = k < 0 ? 1 : 0; b < 3; b++) {
                        penalty.add(
                                spline.columns[k + a], spline.columns[k + b], weight * difference[a] * difference[b]);
                    }
                }
            }
        }
        return penalty;
    }

    /** The effective number of parameters in some columns. */
    public double degreesOfFreedom(int[] columns) {
        return Vectors.sum(Cholesky.dropping(fit.variance().select(columns, columns), 1e-12)
                .inverse()
                .times(sandwich.select(columns, columns))
                .diagonal());
    }
}
