package epi.model.rank;

import epi.math.distribution.Normal;
import epi.math.distribution.Special;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.Concordance;
import epi.model.survival.FollowUp;
import epi.model.survival.RiskSets;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/** The null distributions of Spearman's and Kendall's statistics. */
public final class RankCorrelation {
    private RankCorrelation() {}

    /** P(S &ge; s) for the sum of squared differences in rank, by algorithm AS 89 of Best and Roberts (1975). */
    public static double spearmanAtLeast(double s, int n) {
        if (s <= 0) return 1;
        if (s > n * ((double) n * n - 1) / 3) return 0;
        if (n <= 9) return countAtLeast(n, 0, 0, s) / Special.gamma(n + 1.0);
        double b = 1.0 / n;
        double x = (6 * (s - 1) * b / (1 / (b * b) - 1) - 1) * Math.sqrt(1 / b - 1);
        double y = x * x;
        double highest = 0.0072 - 0.0831 * b + y * b * (0.0131 - 4.6e-4 * y);
        double series = 0.2274
                + b * (0.2531 + 0.1745 * b)
                + y * (-0.0758 + b * (0.1033 + 0.3932 * b) - y * b * (0.0879 + 0.0151 * b - y * highest));
        return Math.max(0, Math.min(1, x * b * series / Math.exp(y / 2) + Normal.STANDARD.upper(x)));
    }

    private static double countAtLeast(int n, int position, int used, double needed) {
        if (needed <= 0) return Special.gamma(n - position + 1.0);
        double count = 0;
        for (int rank = 0; rank < n; rank++) {
            if ((used >> rank & 1) == 0) {
                count +=
                        countAtLeast(n, position + 1, used | 1 << rank, needed - (rank - position) * (rank - position));
            }
        }
        return count;
    }

    /** P(T &le; t) for the number of concordant pairs. */
    public static double kendallAtMost(double t, int n) {
        double[] mass = {1};
        for (int k = 2; k <= n; k++) {
            Interruption.check();
            double[] next = new double[mass.length + k - 1];
            for (int i = 0; i < mass.length; i++) for (int j = 0; j < k; j++) next[i + j] += mass[i] / k;
            mass = next;
        }
        return Vectors.sum(mass, 0, (int) Math.min(mass.length, t + 1));
    }

    /** Concordant less discordant pairs. */
    public static double kendallScore(double[] x, double[] y) {
        int[] events = new int[x.length];
        Arrays.fill(events, 1);
        Matrix counts = Concordance.of(new RiskSets(FollowUp.of(y, events)), x).counts();
        return counts.get(0, 1) - counts.get(0, 0);
    }

    /** The null variance of that score, allowing for ties. */
    public static double kendallVariance(Ranks x, Ranks y) {
        double n = x.values().length;
        DoubleUnaryOperator spread = t -> t * (t - 1) * (2 * t + 5);
        DoubleUnaryOperator pairs = t -> t * (t - 1);
        DoubleUnaryOperator triples = t -> t * (t - 1) * (t - 2);
        return (spread.applyAsDouble(n) - x.sumOverRuns(spread) - y.sumOverRuns(spread)) / 18
                + x.sumOverRuns(pairs) * y.sumOverRuns(pairs) / (2 * n * (n - 1))
                + x.sumOverRuns(triples) * y.sumOverRuns(triples) / (9 * triples.applyAsDouble(n));
    }
}
