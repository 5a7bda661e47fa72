package epi.math.interpolate;

import epi.math.linear.Vectors;
import epi.math.spline.CubicSpline;

/** A shape-preserving piecewise cubic through points with increasing x, held as the slope at each point. */
public final class MonotoneSpline {
    private final double[] x;
    private final double[] y;
    private final double[] slopes;
    private final boolean straightOutside;

    private MonotoneSpline(double[] x, double[] y, double[] slopes, boolean straightOutside) {
        this.x = x;
        this.y = y;
        this.slopes = slopes;
        this.straightOutside = straightOutside;
    }

    /** The monotone interpolant of Fritsch and Carlson (1980). */
    public static MonotoneSpline monotone(double[] x, double[] y) {
        double[] chord = chords(x, y);
        double[] slopes = new double[x.length];
        for (int i = 0; i < x.length && x.length > 1; i++) {
            slopes[i] = (chord[Math.max(0, i - 1)] + chord[Math.min(i, chord.length - 1)]) / 2;
        }
        for (int i = 0; i < chord.length; i++) {
            double a = slopes[i] / chord[i];
            double b = slopes[i + 1] / chord[i];
            double p = 2 * a + b - 3;
            double q = a + 2 * b - 3;
            double shrink = chord[i] == 0 ? 0 : p > 0 && q > 0 && a * (p + q) < p * p ? 3 / Math.hypot(a, b) : 1;
            slopes[i] *= shrink;
            slopes[i + 1] *= shrink;
        }
        return new MonotoneSpline(x, y, slopes, true);
    }

    /** The fmm spline with its slopes limited as by Hyman (1983), for monotone y. */
    public static MonotoneSpline hyman(double[] x, double[] y) {
        CubicSpline smooth = CubicSpline.fmm(x, y);
        double[] chord = chords(x, y);
        double[] slopes = Vectors.map(x, point -> smooth.derivative(point, 1));
        for (int i = 0; i < x.length && x.length > 1; i++) {
            double before = chord[Math.max(0, i - 1)];
            double after = chord[Math.min(i, chord.length - 1)];
            double most = 3 * Math.min(Math.abs(before), Math.abs(after));
            boolean rising = (before * after > 0 ? after : slopes[i]) >= 0;
            slopes[i] = rising ? Math.min(Math.max(0, slopes[i]), most) : Math.max(Math.min(0, slopes[i]), -most);
        }
        return new MonotoneSpline(x, y, slopes, false);
    }

    private static double[] chords(double[] x, double[] y) {
        double[] chord = new double[x.length - 1];
        for (int i = 0; i < chord.length; i++) chord[i] = (y[i + 1] - y[i]) / (x[i + 1] - x[i]);
        return chord;
    }

    /** The derivative of order 0 to 3. */
    public double derivative(double point, int order) {
        int last = x.length - 1;
        if (last == 0 || (straightOutside && (point < x[0] || point > x[last]))) {
            int end = point < x[0] ? 0 : last;
            return order == 0 ? y[end] + slopes[end] * (point - x[end]) : order == 1 ? slopes[end] : 0;
        }
        int i = Math.max(0, Math.min(last - 1, Linear.interval(x, point)));
        double width = x[i + 1] - x[i];
        double chord = (y[i + 1] - y[i]) / width;
        double square = (3 * chord - 2 * slopes[i] - slopes[i + 1]) / width;
        double cube = (slopes[i] + slopes[i + 1] - 2 * chord) / (width * width);
        double t = point - x[i];
        return switch (order) {
            case 0 -> point == x[last] ? y[last] : y[i] + t * (slopes[i] + t * (square + t * cube));
            case 1 -> slopes[i] + t * (2 * square + 3 * t * cube);
            case 2 -> 2 * square + 6 * t * cube;
            default -> 6 * cube;
        };
    }
}
