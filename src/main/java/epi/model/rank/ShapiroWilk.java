package epi.model.rank;

import epi.math.distribution.Normal;
import epi.math.linear.Vectors;
import java.util.Arrays;

/** The W test of normality, by Royston's (1995) algorithm AS R94. */
public record ShapiroWilk(double w, double pValue) {
    public static ShapiroWilk of(double[] sample) {
        double[] x = sample.clone();
        Arrays.sort(x);
        int n = x.length;
        double[] a = coefficients(n);
        double mean = Vectors.sum(x) / n;
        double slope = Vectors.sum(a.length, i -> a[i] * (x[n - 1 - i] - x[i]));
        double w = Math.min(
                1, slope * slope / (2 * Vectors.dot(a, a)) / Vectors.sum(n, i -> (x[i] - mean) * (x[i] - mean)));
        return new ShapiroWilk(w, significance(w, n));
    }

    private static double[] coefficients(int n) {
        if (n == 3) return new double[] {Math.sqrt(0.5)};
        double[] m = Vectors.of(n / 2, i -> -Normal.standardQuantile((i + 0.625) / (n + 0.25)));
        double squares = 2 * Vectors.dot(m, m);
        double u = 1 / Math.sqrt(n);
        double[] ends = {
            m[0] / Math.sqrt(squares) + polynomial(u, 0, 0.221157, -0.147981, -2.07119, 4.434685, -2.706056),
            m[1] / Math.sqrt(squares) + polynomial(u, 0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633)
        };
        int adjusted = n > 5 ? 2 : 1;
        double scale = Math.sqrt(
                (squares - 2 * Vectors.dot(m, 0, m, 0, adjusted)) / (1 - 2 * Vectors.dot(ends, 0, ends, 0, adjusted)));
        return Vectors.of(m.length, i -> i < adjusted ? ends[i] : m[i] / scale);
    }

    private static double significance(double w, int n) {
        if (n == 3) return Math.max(0, 6 / Math.PI * (Math.asin(Math.sqrt(w)) - Math.PI / 3));
        double y = Math.log1p(-w);
        if (n > 11) {
            double log = Math.log(n);
            return new Normal(
                            polynomial(log, -1.5861, -0.31082, -0.083751, 0.0038915),
                            Math.exp(polynomial(log, -0.4803, -0.082676, 0.0030302)))
                    .upper(y);
        }
        double gamma = polynomial(n, -2.273, 0.459);
        if (y >= gamma) return 1e-99;
        return new Normal(
                        polynomial(n, 0.544, -0.39978, 0.025054, -6.714e-4),
                        Math.exp(polynomial(n, 1.3822, -0.77857, 0.062767, -0.0020322)))
                .upper(-Math.log(gamma - y));
    }

    private static double polynomial(double x, double... ascending) {
        return Vectors.sum(ascending.length, k -> ascending[k] * Math.pow(x, k));
    }
}
