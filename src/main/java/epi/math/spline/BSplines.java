package epi.math.spline;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.Arrays;

/** The B-splines of one order (degree + 1) on a sorted sequence of knots, by the Cox-de Boor recurrence. */
public record BSplines(double[] knots, int order) {
    /** Repeats each boundary knot, so that the basis spans all piecewise polynomials between them. */
    public static BSplines clamped(double[] interior, double low, double high, int order) {
        double[] knots = Arrays.copyOf(interior, interior.length + 2 * order);
        Arrays.fill(knots, interior.length, interior.length + order, low);
        Arrays.fill(knots, interior.length + order, knots.length, high);
        Arrays.sort(knots);
        return new BSplines(knots, order);
    }

    public int size() {
        return knots.length - order;
    }

    /** A derivative of every basis function at x. Beyond the inner knots the outermost pieces continue. */
    public double[] at(double x, int derivative) {
        double[] result = new double[size()];
        if (derivative >= order) return result;
        int span = span(x);
        result[span] = 1;
        for (int k = 1; k < order; k++) {
            boolean differentiate = k >= order - derivative;
            for (int i = span - k + 1; i <= span; i++) {
                double share = result[i] / (knots[i + k] - knots[i]);
                result[i - 1] += (differentiate ? -k : knots[i + k] - x) * share;
                result[i] = (differentiate ? k : x - knots[i]) * share;
            }
        }
        return result;
    }

    private int span(double x) {
        int span = -1;
        for (int i = order - 1; i < size(); i++) {
            if (knots[i] < knots[i + 1] && (span < 0 || knots[i] <= x)) span = i;
        }
        if (span < 0) throw new IllegalArgumentException("the knots of a spline must not all be equal");
        return span;
    }

    /** The basis at each x, without its first function unless there is to be an intercept. A missing x gives a missing row. */
    public Matrix basis(double[] x, boolean intercept) {
        int skip = intercept ? 0 : 1;
        Matrix result = Matrix.zeros(x.length, size() - skip);
        for (int i = 0; i < x.length; i++) {
            double[] row = Double.isNaN(x[i]) ? Vectors.filled(size(), x[i]) : at(x[i], 0);
            for (int j = skip; j < row.length; j++) result.set(i, j - skip, row[j]);
        }
        return result;
    }
}
