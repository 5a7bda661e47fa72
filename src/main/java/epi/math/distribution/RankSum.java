package epi.math.distribution;

import epi.math.linear.Interruption;
import java.util.Arrays;

/** The exact null distributions of Wilcoxon's statistics, tabulated on 0, 1, 2, .... */
public final class RankSum implements Distribution {
    private final double[] mass;

    private RankSum(double[] mass) {
        this.mass = mass;
    }

    /** The Mann-Whitney count for samples of m and n. */
    public static RankSum twoSample(int m, int n) {
        if (m <= 0 || n <= 0) return new RankSum(new double[0]);
        if ((double) m * m * n * n > 4e9) {
            throw new IllegalArgumentException("the samples are too large for the exact rank-sum distribution");
        }
        int small = Math.min(m, n);
        // row[i] is the distribution for samples of i and j, for the j reached so far.
        double[][] row = new double[small + 1][];
        Arrays.fill(row, new double[] {1});
        for (int j = 1; j <= Math.max(m, n); j++) {
            Interruption.check();
            for (int i = 1; i <= small; i++) {
                double[] next = new double[i * j + 1];
                double share = (double) i / (i + j);
                for (int u = 0; u < row[i].length; u++) next[u] = (1 - share) * row[i][u];
                for (int u = 0; u < row[i - 1].length; u++) next[u + j] += share * row[i - 1][u];
                row[i] = next;
            }
        }
        return new RankSum(row[small]);
    }

    /** The signed-rank sum of n differences. */
    public static RankSum signed(int n) {
        if (n <= 0) return new RankSum(new double[0]);
        if (n > 2000) {
            throw new IllegalArgumentException("the sample is too large for the exact signed-rank distribution");
        }
        double[] mass = new double[n * (n + 1) / 2 + 1];
        mass[0] = 1;
        for (int rank = 1; rank <= n; rank++) {
            Interruption.check();
            for (int s = rank * (rank + 1) / 2; s >= 0; s--) {
                mass[s] = (mass[s] + (s >= rank ? mass[s - rank] : 0)) / 2;
            }
        }
        return new RankSum(mass);
    }

    @Override
    public double density(double x, boolean log) {
        if (mass.length == 0) return Double.NaN;
        boolean inside = Tails.isWhole(x) && x >= 0 && x <= mass.length - 1;
        return Tails.fromPlain(inside ? mass[(int) Math.rint(x)] : 0, log);
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        if (mass.length == 0) return Double.NaN;
        double left = Tails.floorCount(x) + 1;
        // Both distributions are symmetric, so the shorter tail can be summed from the left.
        double terms = Math.min(left, mass.length - left);
        double sum = 0;
        for (int k = 0; k < terms; k++) sum += mass[k];
        return Tails.fromTail(sum, lower == (terms == left), log);
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (mass.length == 0) return Double.NaN;
        return Inversion.discrete(this, p, lower, log, 0, mass.length - 1, 0);
    }
}
