package epi.model.prediction;

import epi.math.linear.Vectors;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** A receiver operating characteristic curve, for a marker that is higher in cases. */
public final class Roc {
    private final double[] controls;
    private final double[] cases;
    private final double[] sortedControls;
    private final double[] sortedCases;

    public Roc(double[] controls, double[] cases) {
        if (controls.length == 0 || cases.length == 0) {
            throw new IllegalArgumentException("there must be both cases and controls");
        }
        this.controls = controls;
        this.cases = cases;
        sortedControls = Vectors.sorted(controls);
        sortedCases = Vectors.sorted(cases);
    }

    /** The midpoints between the marker's values, between two infinities. */
    public double[] thresholds() {
        double[] values = DoubleStream.concat(Arrays.stream(controls), Arrays.stream(cases))
                .map(value -> value + 0.0)
                .sorted()
                .distinct()
                .toArray();
        return Vectors.of(values.length + 1, i -> {
            if (i == 0 || i == values.length) return i == 0 ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
            double middle = values[i - 1] / 2 + values[i] / 2;
            return middle > values[i - 1] ? middle : values[i];
        });
    }

    /** A test is positive at the threshold or above it. */
    public double sensitivity(double threshold) {
        return (cases.length - Vectors.countBelow(sortedCases, threshold)) / (double) cases.length;
    }

    public double specificity(double threshold) {
        return Vectors.countBelow(sortedControls, threshold) / (double) controls.length;
    }

    private static double shareBelow(double[] sorted, double value) {
        return (Vectors.countBelow(sorted, value) + Vectors.countBelow(sorted, Math.nextUp(value)))
                / (2.0 * sorted.length);
    }

    private double[] casePlacements() {
        return Vectors.of(cases.length, i -> shareBelow(sortedControls, cases[i]));
    }

    private double[] controlPlacements() {
        return Vectors.of(controls.length, i -> 1 - shareBelow(sortedCases, controls[i]));
    }

    public double area() {
        return Vectors.sum(casePlacements()) / cases.length;
    }

    public double variance() {
        return covariance(this);
    }

    /** The covariance of the areas of two markers in the same people, by DeLong, DeLong and Clarke-Pearson (1988). */
    public double covariance(Roc other) {
        return ofMeans(casePlacements(), other.casePlacements())
                + ofMeans(controlPlacements(), other.controlPlacements());
    }

    private static double ofMeans(double[] x, double[] y) {
        double n = x.length;
        double meanX = Vectors.sum(x) / n;
        double meanY = Vectors.sum(y) / n;
        return Vectors.sum(x.length, i -> (x[i] - meanX) * (y[i] - meanY)) / (n * (n - 1));
    }

    /** The area under the line through the points, between two values of x. */
    public static double areaBetween(double[] x, double[] y, double from, double to) {
        return Vectors.sum(x.length - 1, i -> {
            double left = Math.max(from, Math.min(x[i], x[i + 1]));
            double right = Math.min(to, Math.max(x[i], x[i + 1]));
            return right <= left
                    ? 0
                    : (right - left) * (y[i] + (y[i + 1] - y[i]) * ((left + right) / 2 - x[i]) / (x[i + 1] - x[i]));
        });
    }
}
