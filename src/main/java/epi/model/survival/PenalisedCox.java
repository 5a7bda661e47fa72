package epi.model.survival;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * A survival model with a ridge, or with splines whose roughness is penalised (Eilers and Marx, 1996; Gray, 1992).
 *
 * @param fit with the likelihoods free of the penalty, and the inverse of the penalised information as variance
 * @param sandwich that variance on both sides of the unpenalised information
 */
public record PenalisedCox(Cox.Fit fit, Matrix sandwich, int rounds) {
    private static final int MOST_ROUNDS = 10;

    /** Some columns, whose penalty is a matrix times a weight that the search sets. */
    public record Penalty(int[] columns, Matrix shape, DoubleUnaryOperator weight, SmoothingSearch search) {
        /** Squared second differences of the coefficients of B-splines, of which the first has been left out. */
        public static Penalty ofSpline(int[] columns, SmoothingSearch search) {
            double[] difference = {1, -2, 1};
            Matrix rows = Matrix.of(
                    columns.length - 1, columns.length, (k, j) -> Math.abs(j - k) <= 1 ? difference[j - k + 1] : 0);
            return new Penalty(columns, rows.cross(rows), theta -> theta / (1 - theta), search);
        }

        public static Penalty ofRidge(int[] columns, double[] scales, SmoothingSearch search) {
            return new Penalty(
                    columns,
                    Matrix.of(columns.length, columns.length, (i, j) -> i == j ? scales[j] : 0),
                    theta -> theta,
                    search);
        }
    }

    public static PenalisedCox of(Cox cox, int width, List<Penalty> terms, Cox.Control control) {
        double empty = cox.fit(new double[width], new Cox.Control(control.tolerance(), 0, control.infinite()))
                .logLikelihood();
        return of((start, penalty) -> cox.fit(start, control, penalty), new double[width], empty, terms);
    }

    /** For any likelihood that can be maximised from a start, less half a quadratic form. */
    public static PenalisedCox of(
            BiFunction<double[], Matrix, Cox.Fit> model, double[] initial, double empty, List<Penalty> terms) {
        int width = initial.length;
        List<double[]> thetas = new ArrayList<>();
        List<double[]> estimates = new ArrayList<>();
        int iterations = 0;
        for (int round = 1; ; round++) {
            double[] theta =
                    terms.stream().mapToDouble(term -> term.search.theta()).toArray();
            double[] start = IntStream.range(0, thetas.size())
                    .boxed()
                    .min(Comparator.comparingDouble(k ->
                            Vectors.sum(theta.length, s -> Math.pow(thetas.get(k)[s] - theta[s], 2))))
                    .map(estimates::get)
                    .orElse(initial);
            Matrix penalty = penalty(width, terms);
            Cox.Fit fit = model.apply(start, penalty);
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
                    variance.minus(variance.sandwich(penalty)),
                    round);
            boolean done = true;
            for (Penalty term : terms) done &= term.search.accepts(found.degreesOfFreedom(term.columns));
            if (done || round == MOST_ROUNDS) return found;
        }
    }

    private static Matrix penalty(int width, List<Penalty> terms) {
        Matrix penalty = Matrix.zeros(width, width);
        for (Penalty term : terms) {
            double weight = term.weight.applyAsDouble(term.search.theta());
            for (int a = 0; a < term.columns.length; a++) {
                for (int b = 0; b < term.columns.length; b++)
                    penalty.add(term.columns[a], term.columns[b], weight * term.shape.get(a, b));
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
