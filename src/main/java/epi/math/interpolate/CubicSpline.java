package epi.math.interpolate;

import java.util.Arrays;

/** A piecewise cubic through points with increasing x, held as the slope at each point. */
public final class CubicSpline {
    private final double[] x;
    private final double[] y;
    private final double[] slopes;
    private final boolean straightOutside;

    private CubicSpline(double[] x, double[] y, double[] slopes, boolean straightOutside) {
        this.x = x;
        this.y = y;
        this.slopes = slopes;
        this.straightOutside = straightOutside;
    }

    /** The spline of Forsythe, Malcolm and Moler: each end follows the cubic through four points. */
    public static CubicSpline fmm(double[] x, double[] y) {
        return new CubicSpline(x, y, smoothSlopes(x, y, false), false);
    }

    public static CubicSpline natural(double[] x, double[] y) {
        return new CubicSpline(x, y, smoothSlopes(x, y, true), true);
    }

    /** The monotone interpolant of Fritsch and Carlson (1980). */
    public static CubicSpline monotone(double[] x, double[] y) {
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
        return new CubicSpline(x, y, slopes, true);
    }

    /** The fmm spline with its slopes limited as by Hyman (1983), for monotone y. */
    public static CubicSpline hyman(double[] x, double[] y) {
        double[] chord = chords(x, y);
        double[] slopes = smoothSlopes(x, y, false);
        for (int i = 0; i < x.length && x.length > 1; i++) {
            double before = chord[Math.max(0, i - 1)];
            double after = chord[Math.min(i, chord.length - 1)];
            double most = 3 * Math.min(Math.abs(before), Math.abs(after));
            boolean rising = (before * after > 0 ? after : slopes[i]) >= 0;
            slopes[i] = rising ? Math.min(Math.max(0, slopes[i]), most) : Math.max(Math.min(0, slopes[i]), -most);
        }
        return new CubicSpline(x, y, slopes, false);
    }

    private static double[] chords(double[] x, double[] y) {
        double[] chord = new double[x.length - 1];
        for (int i = 0; i < chord.length; i++) chord[i] = (y[i + 1] - y[i]) / (x[i + 1] - x[i]);
        return chord;
    }

    /** Solves the tridiagonal conditions for a continuous second derivative. */
    private static double[] smoothSlopes(double[] x, double[] y, boolean natural) {
        int n = x.length;
        double[] chord = chords(x, y);
        double[] right = new double[n];
        if (n < 3) {
            Arrays.fill(right, n == 2 ? chord[0] : 0);
            return right;
        }
        double[] above = new double[n];
        for (int i = 0; i < n; i++) {
            double below = i == 0 ? 0 : i == n - 1 ? 1 : x[i + 1] - x[i];
            above[i] = i == 0 ? 1 : i == n - 1 ? 0 : x[i] - x[i - 1];
            double diagonal = 2 * (below + above[i]);
            int edge = Math.min(i, n - 2);
            if (i > 0 && i < n - 1) {
                right[i] = 3 * (below * chord[i - 1] + above[i] * chord[i]);
            } else if (natural) {
                right[i] = 3 * chord[edge];
            } else {
                double width = x[edge + 1] - x[edge];
                diagonal = 1;
                right[i] =
                        2 * chord[edge] + (n == 3 ? 0 : width * width * thirdDifference(x, chord, Math.min(i, n - 4)));
            }
            if (i > 0) {
                diagonal -= below * above[i - 1];
                right[i] -= below * right[i - 1];
            }
            above[i] /= diagonal;
            right[i] /= diagonal;
        }
        for (int i = n - 2; i >= 0; i--) right[i] -= above[i] * right[i + 1];
        return right;
    }

    private static double thirdDifference(double[] x, double[] chord, int i) {
        double first = (chord[i + 1] - chord[i]) / (x[i + 2] - x[i]);
        double second = (chord[i + 2] - chord[i + 1]) / (x[i + 3] - x[i + 1]);
        return (second - first) / (x[i + 3] - x[i]);
    }

    public double at(double point) {
        return derivative(point, 0);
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
