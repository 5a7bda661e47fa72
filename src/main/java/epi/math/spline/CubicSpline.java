package epi.math.spline;

import epi.math.linear.Vectors;
import java.util.Arrays;

/** An interpolating cubic spline through points with increasing x, held as its second derivatives there. */
public record CubicSpline(double[] x, double[] y, double[] curvature, boolean natural) {
    /** Straight beyond the ends. */
    public static CubicSpline natural(double[] x, double[] y) {
        return fit(x, y, true);
    }

    /** Forsythe, Malcolm and Moler's ends: the third derivative is that of the cubic through the last four points. */
    public static CubicSpline fmm(double[] x, double[] y) {
        return fit(x, y, false);
    }

    private static CubicSpline fit(double[] x, double[] y, boolean natural) {
        int n = x.length;
        double[] m = new double[n];
        if (n < 3) return new CubicSpline(x, y, m, natural);
        double[] below = new double[n];
        double[] diagonal = Vectors.filled(n, 1);
        double[] above = new double[n];
        for (int i = 1; i < n - 1; i++) {
            below[i] = x[i] - x[i - 1];
            above[i] = x[i + 1] - x[i];
            diagonal[i] = 2 * (below[i] + above[i]);
            m[i] = 6 * (difference(x, y, i, i + 1) - difference(x, y, i - 1, i));
        }
        if (!natural) {
            above[0] = -1;
            below[n - 1] = -1;
            if (n > 3) {
                m[0] = -6 * (x[1] - x[0]) * difference(x, y, 0, 3);
                m[n - 1] = 6 * (x[n - 1] - x[n - 2]) * difference(x, y, n - 4, n - 1);
            }
        }
        for (int i = 1; i < n; i++) {
            double factor = below[i] / diagonal[i - 1];
            diagonal[i] -= factor * above[i - 1];
            m[i] -= factor * m[i - 1];
        }
        m[n - 1] /= diagonal[n - 1];
        for (int i = n - 2; i >= 0; i--) m[i] = (m[i] - above[i] * m[i + 1]) / diagonal[i];
        return new CubicSpline(x, y, m, natural);
    }

    private static double difference(double[] x, double[] y, int first, int last) {
        if (first == last) return y[first];
        return (difference(x, y, first + 1, last) - difference(x, y, first, last - 1)) / (x[last] - x[first]);
    }

    public double at(double point) {
        return derivative(point, 0);
    }

    /** The value (order 0) or one of the first three derivatives. */
    public double derivative(double point, int order) {
        int n = x.length;
        if (n == 1) return order == 0 ? y[0] : 0;
        double inside = Math.max(x[0], Math.min(x[n - 1], point));
        if (natural && (point < inside || point > inside)) {
            double slope = derivative(inside, 1);
            return order == 0 ? at(inside) + slope * (point - inside) : order == 1 ? slope : 0;
        }
        int found = Arrays.binarySearch(x, point);
        int i = Math.max(0, Math.min(n - 2, found >= 0 ? found : -found - 2));
        double width = x[i + 1] - x[i];
        double t = point - x[i];
        double third = (curvature[i + 1] - curvature[i]) / width;
        double slope = (y[i + 1] - y[i]) / width - width * (2 * curvature[i] + curvature[i + 1]) / 6;
        return switch (order) {
            case 0 -> y[i] + t * (slope + t * (curvature[i] / 2 + t * third / 6));
            case 1 -> slope + t * (curvature[i] + t * third / 2);
            case 2 -> curvature[i] + t * third;
            default -> third;
        };
    }
}
