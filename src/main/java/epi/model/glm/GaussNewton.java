package epi.model.glm;

import epi.math.linear.Cholesky;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Nonlinear least squares, with step halving and the relative offset criterion of Bates and Watts.
 *
 * @param residuals the weighted residuals at given parameters
 */
public record GaussNewton(UnaryOperator<double[]> residuals, int limit, double tolerance, double smallestStep) {
    private static final double DIFFERENCE = 0x1p-26;

    /** The gradient is that of the fitted values. The failure is null after convergence. */
    public record Fit(
            double[] parameters,
            Qr gradient,
            int iterations,
            double offset,
            @Nullable String failure) {}

    private double[] finiteResiduals(double[] parameters) {
        double[] values = residuals.apply(parameters);
        if (!Vectors.allFinite(values)) {
            throw new ArithmeticException("Missing value or an infinity produced when evaluating the model");
        }
        return values;
    }

    private Matrix slopes(double[] parameters, double[] here) {
        Matrix gradient = Matrix.zeros(here.length, parameters.length);
        for (int j = 0; j < parameters.length; j++) {
            double delta = parameters[j] == 0 ? DIFFERENCE : Math.abs(parameters[j]) * DIFFERENCE;
            double[] moved = parameters.clone();
            moved[j] += delta;
            double[] there = finiteResiduals(moved);
            gradient.setColumn(j, Vectors.of(here.length, i -> (here[i] - there[i]) / delta));
        }
        return gradient;
    }

    public Fit fit(double[] start) {
        int p = start.length;
        double[] parameters = start;
        double share = 1;
        for (int iteration = 0; ; iteration++) {
            Interruption.check();
            double[] here = finiteResiduals(parameters);
            Qr gradient = Qr.of(slopes(parameters, here));
            if (gradient.rank() < p) {
                throw new ArithmeticException(
                        iteration == 0
                                ? "singular gradient matrix at initial parameter estimates"
                                : "singular gradient");
            }
            double[] rotated = gradient.qty(here);
            double offset = Math.sqrt(
                    Vectors.dot(rotated, 0, rotated, 0, p) / Vectors.dot(rotated, p, rotated, p, here.length - p));
            if (offset <= tolerance) return new Fit(parameters, gradient, iteration, offset, null);
            if (iteration >= limit) {
                return new Fit(
                        parameters, gradient, iteration, offset, "number of iterations exceeded maximum of " + limit);
            }
            double[] step = gradient.coefficients(here);
            for (; ; share /= 2) {
                if (share < smallestStep) {
                    return new Fit(parameters, gradient, iteration, offset, "step factor reduced below 'minFactor'");
                }
                double[] next = parameters.clone();
                for (int j = 0; j < p; j++) next[j] += share * step[j];
                double[] there = residuals.apply(next);
                if (Vectors.dot(there, there) <= Vectors.dot(here, here)) {
                    parameters = next;
                    break;
                }
            }
            share = Math.min(1, 2 * share);
        }
    }

    /** Within bounds, by the damped steps of Marquardt (1963) in the parameters that are not pressed against one. */
    public Fit fitWithin(double[] start, double[] lower, double[] upper) {
        int p = start.length;
        if (Vectors.any(p, j -> !(start[j] >= lower[j] && start[j] <= upper[j])))
            throw new ArithmeticException("Convergence failure: initial par violates constraints");
        double[] parameters = start;
        double damping = 1e-3;
        for (int iteration = 0; ; iteration++) {
            Interruption.check();
            double[] at = parameters;
            double[] here = finiteResiduals(at);
            Matrix slopes = slopes(at, here);
            double[] pull = slopes.transpose().times(here);
            int[] free = Vectors.which(p, j -> pull[j] < 0 ? at[j] > lower[j] : at[j] < upper[j] && pull[j] > 0);
            Matrix curvature = slopes.cross(slopes).select(free, free);
            double squares = Vectors.dot(here, here);
            double gain = 0;
            for (; gain <= 0 && damping < 1e12 && free.length > 0; damping *= gain > 0 ? 0.1 : 10) {
                double extra = damping;
                double[] step = Cholesky.dropping(
                                Matrix.of(
                                        free.length,
                                        free.length,
                                        (i, j) -> curvature.get(i, j) * (i == j ? 1 + extra : 1)),
                                1e-14)
                        .solve(Vectors.select(pull, free));
                double[] next = at.clone();
                for (int k = 0; k < free.length; k++)
                    next[free[k]] = Math.max(lower[free[k]], Math.min(upper[free[k]], at[free[k]] + step[k]));
                double[] there = residuals.apply(next);
                if (Vectors.dot(there, there) < squares) {
                    gain = squares - Vectors.dot(there, there);
                    parameters = next;
                }
            }
            boolean settled = gain <= 1e-14 * squares;
            if (!settled && iteration < 10 * limit) continue;
            Qr gradient = Qr.of(slopes);
            if (gradient.rank() < p) throw new ArithmeticException("singular gradient");
            return new Fit(
                    parameters,
                    gradient,
                    iteration,
                    gain / squares,
                    settled ? null : "iteration limit reached without convergence");
        }
    }
}
