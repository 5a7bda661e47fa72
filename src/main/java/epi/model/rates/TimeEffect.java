package epi.model.rates;

import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.math.spline.BSplines;
import epi.math.spline.NaturalSplines;
import epi.model.design.Projections;
import epi.model.survival.RadixOrder;
import java.util.Arrays;

/** Functions of one time scale, without the constant. */
@FunctionalInterface
public interface TimeEffect {
    Matrix at(double... x);

    static TimeEffect natural(double[] knots, boolean withConstant) {
        double[] sorted = distinct(knots);
        return x -> NaturalSplines.basis(x, inner(sorted), sorted[0], sorted[sorted.length - 1], withConstant);
    }

    /** B-splines of an order, between the outer knots. */
    static TimeEffect pieces(double[] knots, int order) {
        double[] sorted = distinct(knots);
        BSplines splines = BSplines.clamped(inner(sorted), sorted[0], sorted[sorted.length - 1], order);
        return x -> splines.basis(x, false);
    }

    /** A level for each value. Any other belongs to the nearest. */
    static TimeEffect steps(double[] values) {
        double[] levels = distinct(values);
        return x -> Matrix.of(x.length, levels.length - 1, (i, j) -> {
            boolean above = x[i] > (levels[j] + levels[j + 1]) / 2;
            return above && (j + 2 == levels.length || x[i] <= (levels[j + 1] + levels[j + 2]) / 2) ? 1 : 0;
        });
    }

    private static double[] distinct(double[] knots) {
        double[] sorted = RadixOrder.distinct(knots);
        if (sorted.length < 2)
            throw new IllegalArgumentException("each of age, period and cohort needs at least two different knots");
        return sorted;
    }

    private static double[] inner(double[] sorted) {
        return Arrays.copyOfRange(sorted, 1, sorted.length - 1);
    }

    /** The constant, and then these. */
    default TimeEffect withConstant() {
        return x -> Matrix.filled(x.length, 1, 1).beside(at(x));
    }

    /** Less their values at a point. */
    default TimeEffect relativeTo(double reference) {
        Matrix origin = at(reference);
        return x -> {
            Matrix plain = at(x);
            return Matrix.of(x.length, plain.cols(), (i, j) -> plain.get(i, j) - origin.get(0, j));
        };
    }

    /** The independent ones that are left once the weighted straight line through some points is taken out. */
    default TimeEffect detrended(double[] points, double[] weights) {
        double centre = Vectors.dot(points, weights) / Vectors.sum(weights);
        TimeEffect line = x -> Matrix.of(x.length, 2, (i, j) -> j == 0 ? 1 : x[i] - centre);
        Matrix own = at(points);
        Matrix trend = Projections.coefficients(line.at(points), own, weights);
        int[] kept = Vectors.filter(Qr.of(line.at(points).beside(own), 1e-7).kept(), j -> j >= 2);
        return x -> at(x).minus(line.at(x).times(trend)).selectColumns(Vectors.map(kept, j -> j - 2));
    }
}
