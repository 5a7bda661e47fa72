package epi.math.optimise;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.ArrayDeque;
import java.util.Deque;

/** The method L-BFGS-B of Byrd, Lu, Nocedal and Zhu (1995), with its curvature model held as a plain matrix. */
public final class BoundedBfgs {
    private static final double EPSILON = Math.ulp(1.0);

    private final Objective f;
    private final double[] lower;
    private final double[] upper;
    private final Deque<Update> memory = new ArrayDeque<>();
    private Point current;
    private int evaluations;

    private record Update(double[] move, double[] change) {}

    private record Point(double[] x, double value, double[] gradient) {}

    /** Why the search ended. */
    public enum Ending {
        FLAT_GRADIENT,
        SMALL_GAIN,
        ITERATIONS,
        LINE_SEARCH
    }

    public BoundedBfgs(Objective f, double[] start, double[] lower, double[] upper) {
        this.f = f;
        this.lower = lower;
        this.upper = upper;
        current = evaluate(start);
    }

    private Point evaluate(double[] near) {
        double[] x = Vectors.of(near.length, i -> Math.max(lower[i], Math.min(upper[i], near[i])));
        double value = f.value(x);
        if (!Double.isFinite(value)) throw new ArithmeticException("L-BFGS-B needs finite values of 'fn'");
        evaluations++;
        return new Point(x, value, f.gradient(x));
    }

    public Minimum result(Ending ending) {
        return new Minimum(
                current.x,
                current.value,
                evaluations,
                evaluations,
                ending == Ending.FLAT_GRADIENT || ending == Ending.SMALL_GAIN);
    }

    /** Searches until the relative gain is within {@code factor} rounding errors, or the projected gradient is flat. */
    public Ending run(int remembered, double factor, double flat, int limit) {
        for (int iteration = 0; projectedGradient() > flat; ) {
            Point from = current;
            if (!advance(iteration == 0)) {
                current = from;
                if (memory.isEmpty()) return Ending.LINE_SEARCH;
                memory.clear();
                continue;
            }
            if (++iteration > limit) return Ending.ITERATIONS;
            double size = Math.max(1, Math.max(Math.abs(from.value), Math.abs(current.value)));
            if (projectedGradient() > flat && from.value - current.value <= factor * EPSILON * size) {
                return Ending.SMALL_GAIN;
            }
            Update update = new Update(
                    Objective.along(current.x, -1, from.x), Objective.along(current.gradient, -1, from.gradient));
            if (Vectors.dot(update.move, update.change) > -EPSILON * Vectors.dot(update.move, from.gradient)) {
                memory.addLast(update);
            }
            if (memory.size() > remembered) memory.removeFirst();
        }
        return Ending.FLAT_GRADIENT;
    }

    private double projectedGradient() {
        double[] x = current.x;
        return Vectors.maxAbs(Vectors.of(
                x.length, i -> Math.max(x[i] - upper[i], Math.min(x[i] - lower[i], current.gradient[i]))));
    }

    private boolean advance(boolean first) {
        Point from = current;
        Matrix model = model();
        double[] corner = cauchyPoint(model);
        double[] direction = Objective.along(memory.isEmpty() ? corner : refined(model, corner), -1, from.x);
        int bounds = Vectors.count(lower.length, i -> Double.isFinite(lower[i]))
                + Vectors.count(upper.length, i -> Double.isFinite(upper[i]));
        double longest = first && bounds > 0 ? 1 : Math.min(1e10, room(from.x, direction));
        double step = first && bounds < 2 * lower.length ? 1 / Math.sqrt(Vectors.dot(direction, direction)) : 1;
        return LineSearch.search(
                t -> {
                    current = evaluate(Objective.along(from.x, t, direction));
                    return new LineSearch.Trial(t, current.value, Vectors.dot(current.gradient, direction));
                },
                new LineSearch.Trial(0, from.value, Vectors.dot(from.gradient, direction)),
                Math.min(step, longest),
                longest);
    }

    private Matrix model() {
        int n = lower.length;
        Update last = memory.peekLast();
        Matrix model = Matrix.identity(n)
                .scale(last == null ? 1 : Vectors.dot(last.change, last.change) / Vectors.dot(last.move, last.change));
        for (Update update : memory) {
            double[] image = model.times(update.move);
            double modelled = Vectors.dot(update.move, image);
            double seen = Vectors.dot(update.move, update.change);
            model = model.plus(Matrix.of(
                    n, n, (i, j) -> update.change[i] * update.change[j] / seen - image[i] * image[j] / modelled));
        }
        return model;
    }

    private double room(double[] x, double[] direction, int i) {
        return direction[i] == 0
                ? Double.POSITIVE_INFINITY
                : ((direction[i] > 0 ? upper[i] : lower[i]) - x[i]) / direction[i];
    }

    private double room(double[] x, double[] direction) {
        double least = Double.POSITIVE_INFINITY;
        for (int i = 0; i < x.length; i++) least = Math.min(least, room(x, direction, i));
        return least;
    }

    private double[] modelGradient(Matrix model, double[] x) {
        return Objective.along(current.gradient, 1, model.times(Objective.along(x, -1, current.x)));
    }

    /** The model's first minimum on the path of steepest descent, which bends at the bounds. */
    private double[] cauchyPoint(Matrix model) {
        double[] x = current.x;
        double[] direction = Vectors.of(x.length, i -> -current.gradient[i]);
        while (Vectors.maxAbs(direction) > 0) {
            double best =
                    Math.max(0, -Vectors.dot(modelGradient(model, x), direction) / model.quadraticForm(direction));
            double bend = room(x, direction);
            if (!(best >= bend)) return Objective.along(x, best, direction);
            double[] next = Objective.along(x, bend, direction);
            for (int i = 0; i < x.length; i++) {
                if (room(x, direction, i) > bend) continue;
                next[i] = direction[i] > 0 ? upper[i] : lower[i];
                direction[i] = 0;
            }
            x = next;
        }
        return x;
    }

    /** Moves the variables that are off their bounds towards the model's minimum. */
    private double[] refined(Matrix model, double[] corner) {
        int[] free = Vectors.which(corner.length, i -> corner[i] > lower[i] && corner[i] < upper[i]);
        double[] step = Cholesky.dropping(model.select(free, free), 0)
                .solve(Vectors.select(modelGradient(model, corner), free));
        double[] direction = new double[corner.length];
        for (int k = 0; k < free.length; k++) direction[free[k]] = -step[k];
        return Objective.along(corner, Math.min(1, room(corner, direction)), direction);
    }
}
