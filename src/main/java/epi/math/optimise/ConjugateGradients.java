package epi.math.optimise;

import epi.math.linear.Vectors;

/** The conjugate gradient method with its three usual updates, as in Nash (1990), algorithm 22. */
public enum ConjugateGradients {
    FLETCHER_REEVES,
    POLAK_RIBIERE,
    BEALE_SORENSON;

    private static final double ACCEPTANCE = 1e-4;
    private static final double SHRINK = 0.2;
    private static final double GROW = 1.7;

    /** The point that has been reached, and what it cost. */
    private static final class Search {
        private final Objective f;
        private double[] x;
        private double value;
        private int evaluations = 1;

        Search(Objective f, double[] start) {
            this.f = f;
            x = start;
            value = f.value(start);
            if (!Double.isFinite(value))
                throw new ArithmeticException("function cannot be evaluated at initial parameters");
        }

        /** Backtracks to an acceptable point, then tries half that step, as R's evaluations show. Returns the step, or 0 if there was no way to move. */
        double along(double[] direction, double slope, double first) {
            double[] from = x;
            for (double step = first; ; step *= SHRINK) {
                x = Objective.along(from, step, direction);
                if (VariableMetric.indistinguishable(x, from)) return 0;
                double reached = f.value(x);
                evaluations++;
                if (!Double.isFinite(reached) || reached > value + ACCEPTANCE * slope * step) continue;
                value = reached;
                double[] other = Objective.along(from, step / 2, direction);
                double there = f.value(other);
                evaluations++;
                if (there < value) {
                    x = other;
                    value = there;
                }
                return step;
            }
        }
    }

    public Minimum minimise(Objective f, double[] start, double absolute, double relative, int limit) {
        int n = start.length;
        double tolerance = relative * n * Math.sqrt(relative);
        Search search = new Search(f, start);
        double[] reported = start;
        double[] direction = new double[n];
        double[] previous = new double[n];
        double step = 1;
        int cycle = 0;
        for (int gradients = 1; ; gradients++) {
            if (gradients > limit) return new Minimum(reported, search.value, search.evaluations, gradients, false);
            reported = search.x;
            double[] gradient = f.gradient(reported);
            double[] change = Objective.along(gradient, -1, previous);
            double top = Vectors.dot(gradient, this == FLETCHER_REEVES ? gradient : change);
            double bottom = this == BEALE_SORENSON ? Vectors.dot(direction, change) : Vectors.dot(previous, previous);
            direction = Objective.along(
                    Objective.along(new double[n], -1, gradient), bottom > 0 ? top / bottom : 1, direction);
            previous = gradient;
            cycle++;
            step = top > tolerance
                    ? Math.min(1, GROW * search.along(direction, Vectors.dot(direction, gradient), step))
                    : 0;
            boolean stuck = step == 0 || search.value <= absolute;
            if (stuck && cycle == 1) return new Minimum(reported, search.value, search.evaluations, gradients, true);
            if (stuck || cycle == n) {
                direction = new double[n];
                previous = new double[n];
                step = 1;
                cycle = 0;
            }
        }
    }
}
