package epi.model.rank;

import epi.math.distribution.Special;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;

/** The null distributions of the Kolmogorov-Smirnov statistics, as upper tails. */
public final class Kolmogorov {
    private Kolmogorov() {}

    /** The limit for a statistic already multiplied by the root of the effective sample size. */
    public static double asymptotic(double x, boolean twoSided) {
        if (!twoSided) return Math.exp(-2 * x * x);
        if (x <= 0) return 1;
        // R sums the first series only to its first term, and its P-values show it.
        if (x < 1) return 1 - Math.sqrt(2 * Math.PI) / x * Math.exp(-Math.PI * Math.PI / (8 * x * x));
        return 2 * Vectors.sum(10, k -> (k % 2 == 0 ? 1 : -1) * Math.exp(-2 * x * x * (k + 1) * (k + 1)));
    }

    /** Birnbaum and Tingey (1951) for one side; Marsaglia, Tsang and Wang (2003) for two. */
    public static double oneSample(double d, int n, boolean twoSided) {
        if (!twoSided) {
            return d
                    * Vectors.sum(
                            (int) (n * (1 - d)) + 1,
                            j -> Math.exp(Special.logChoose(n, j)
                                    + (n - j) * Math.log(Math.max(0, 1 - d - (double) j / n))
                                    + (j - 1) * Math.log(d + (double) j / n)));
        }
        int k = (int) (n * d) + 1;
        int size = 2 * k - 1;
        double h = k - n * d;
        Matrix steps = Matrix.of(size, size, (i, j) -> {
            if (i - j + 1 < 0) return 0;
            double entry = 1 - (j == 0 ? Math.pow(h, i + 1.0) : 0) - (i == size - 1 ? Math.pow(h, size - j) : 0);
            if (j == 0 && i == size - 1 && h > 0.5) entry += Math.pow(2 * h - 1, size);
            return entry / Special.gamma(i - j + 2.0);
        });
        Matrix state = Matrix.of(size, 1, (i, j) -> i == k - 1 ? 1 : 0);
        for (int step = 1; step <= n; step++) state = steps.times(state).scale((double) step / n);
        return 1 - state.get(k - 1, 0);
    }

    /** By counting lattice paths, which can leave the band only where the pooled, sorted sample has no tie. */
    public static double twoSample(double d, int m, double[] pooled, boolean twoSided) {
        int n = pooled.length - m;
        double limit = d - 0.5 / m / n;
        double[] crossed = new double[n + 1];
        for (int i = 0; i <= m; i++) {
            Interruption.check();
            for (int j = i == 0 ? 1 : 0; j <= n; j++) {
                double gap = (double) i / m - (double) j / n;
                boolean visible = i + j == pooled.length || pooled[i + j - 1] != pooled[i + j];
                boolean outside = visible && (twoSided ? Math.abs(gap) : gap) >= limit;
                crossed[j] = outside ? 1 : (i * crossed[j] + (j > 0 ? j * crossed[j - 1] : 0)) / (i + j);
            }
        }
        return crossed[n];
    }
}
