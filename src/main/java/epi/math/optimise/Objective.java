package epi.math.optimise;

import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;

/** A function to minimise, with its gradient. */
public record Objective(ToDoubleFunction<double[]> function, UnaryOperator<double[]> derivative) {
    public double value(double[] x) {
        return function.applyAsDouble(x);
    }

    public double[] gradient(double[] x) {
        return derivative.apply(x);
    }

    /** Takes the gradient by central differences with the given steps, staying within the bounds. */
    public static Objective differenced(ToDoubleFunction<double[]> f, double[] steps, double[] lower, double[] upper) {
        return new Objective(f, x -> {
            double[] gradient = new double[x.length];
            for (int i = 0; i < x.length; i++) {
                double up = Math.min(steps[i], upper[i] - x[i]);
                double down = Math.min(steps[i], x[i] - lower[i]);
                gradient[i] = (f.applyAsDouble(moved(x, i, up)) - f.applyAsDouble(moved(x, i, -down))) / (up + down);
                if (!Double.isFinite(gradient[i])) {
                    throw new ArithmeticException("non-finite finite-difference value for parameter " + (i + 1));
                }
            }
            return gradient;
        });
    }

    /** Central differences of the gradient, made symmetric; column by column. */
    public double[] hessian(double[] x, double[] steps) {
        int n = x.length;
        double[] hessian = new double[n * n];
        for (int i = 0; i < n; i++) {
            double[] up = gradient(moved(x, i, steps[i]));
            double[] down = gradient(moved(x, i, -steps[i]));
            for (int j = 0; j < n; j++) {
                double half = (up[j] - down[j]) / (4 * steps[i]);
                hessian[i * n + j] += half;
                hessian[j * n + i] += half;
            }
        }
        return hessian;
    }

    private static double[] moved(double[] x, int i, double by) {
        double[] y = x.clone();
        y[i] += by;
        return y;
    }

    /** x + step * direction. */
    static double[] along(double[] x, double step, double[] direction) {
        double[] y = new double[x.length];
        for (int i = 0; i < y.length; i++) y[i] = x[i] + step * direction[i];
        return y;
    }
}
