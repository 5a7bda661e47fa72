package epi.math.optimise;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;

/** The BFGS method with a backtracking search, as in Nash (1990), algorithm 21. */
public final class VariableMetric {
    private VariableMetric() {}

    /** Told how the search goes. The starting point is iteration 1. */
    public interface Observer {
        Observer NONE = new Observer() {};

        default void reached(int iteration, double value) {}

        default void ended(Minimum minimum) {}
    }

    public static Minimum minimise(Objective f, double[] start, double absolute, double relative, int limit) {
        return minimise(f, start, absolute, relative, limit, Observer.NONE);
    }

    public static Minimum minimise(
            Objective f, double[] start, double absolute, double relative, int limit, Observer observer) {
        int n = start.length;
        double[] x = start;
        double value = f.value(x);
        if (!Double.isFinite(value)) {
            throw new ArithmeticException("the function is not finite at the initial parameters");
        }
        if (limit == 0) return new Minimum(x, value, 1, 1, true);
        double[] gradient = f.gradient(x);
        Matrix inverse = Matrix.identity(n);
        int evaluations = 1;
        int gradients = 1;
        int sinceRestart = 0;
        while (gradients < limit) {
            observer.reached(gradients, value);
            if (sinceRestart == 0) inverse = Matrix.identity(n);
            double[] direction = inverse.times(gradient);
            double slope = -Vectors.dot(direction, gradient);
            boolean progressed = false;
            double step = 1;
            if (slope < 0) {
                double[] from = x;
                double reached = value;
                for (; ; step *= 0.2) {
                    x = Objective.along(from, -step, direction);
                    if (indistinguishable(x, from)) break;
                    reached = f.value(x);
                    evaluations++;
                    if (Double.isFinite(reached) && reached <= value + 1e-4 * slope * step) break;
                }
                progressed = !indistinguishable(x, from)
                        && reached > absolute
                        && Math.abs(reached - value) > relative * (Math.abs(value) + relative);
                if (!indistinguishable(x, from)
                        || Math.abs(reached - value) <= relative * (Math.abs(value) + relative)) {
                    value = reached;
                }
            }
            if (!progressed) {
                if (sinceRestart == 0) break;
                sinceRestart = 0;
                continue;
            }
            double[] next = f.gradient(x);
            gradients++;
            boolean updated = update(
                    inverse, Objective.along(new double[n], -step, direction), Objective.along(next, -1, gradient));
            gradient = next;
            sinceRestart = updated && sinceRestart < 2 * n ? sinceRestart + 1 : 0;
        }
        Minimum minimum = new Minimum(x, value, evaluations, gradients, gradients < limit);
        if (!minimum.converged()) observer.reached(gradients, value);
        observer.ended(minimum);
        return minimum;
    }

    private static boolean update(Matrix inverse, double[] move, double[] change) {
        double curvature = Vectors.dot(move, change);
        if (!(curvature > 0)) return false;
        double[] image = inverse.times(change);
        double scale = 1 + Vectors.dot(image, change) / curvature;
        for (int i = 0; i < move.length; i++) {
            for (int j = 0; j <= i; j++) {
                inverse.add(i, j, (scale * move[i] * move[j] - move[j] * image[i] - move[i] * image[j]) / curvature);
                inverse.set(j, i, inverse.get(i, j));
            }
        }
        return true;
    }

    static boolean indistinguishable(double[] a, double[] b) {
        for (int i = 0; i < a.length; i++) if (10 + a[i] != 10 + b[i]) return false;
        return true;
    }
}
