package epi.model.competing;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import java.util.Arrays;
import java.util.List;

/** Gray's (1988) test that the cumulative incidence of a cause is the same in several groups. */
public final class GrayTest {
    private final double rho;
    private final double[] score;
    private final Matrix variance;

    private GrayTest(int groups, double rho) {
        this.rho = rho;
        score = new double[groups - 1];
        variance = Matrix.zeros(groups - 1, groups - 1);
    }

    /** Chi-squared on one less than the groups; NaN if its variance is singular. Groups and strata are numbered from 0. */
    public static double statistic(double[] time, int[] status, int[] group, int[] stratum, double rho) {
        int groups = Arrays.stream(group).max().orElseThrow() + 1;
        GrayTest test = new GrayTest(groups, rho);
        for (int s : Arrays.stream(stratum).distinct().toArray()) {
            int[] rows = Vectors.which(time.length, i -> stratum[i] == s);
            double[] times = RadixOrder.distinct(Vectors.select(time, Vectors.filter(rows, i -> status[i] > 0)));
            test.add(Vectors.each(
                    groups, g -> CauseTable.of(time, status, Vectors.filter(rows, i -> group[i] == g), times)));
        }
        Cholesky factor = Cholesky.dropping(test.variance, 1e-10);
        return factor.rank() < groups - 1 ? Double.NaN : Vectors.dot(test.score, factor.solve(test.score));
    }

    private void add(List<CauseTable> tables) {
        int m = tables.get(0).own().length;
        double[] failures = Vectors.of(
                m, k -> tables.stream().mapToDouble(table -> table.own()[k]).sum());
        double[] size = Vectors.of(
                m, k -> tables.stream().mapToDouble(table -> table.size(k)).sum());
        // One less the common incidence, just before each time and at last after them all.
        double[] free = Vectors.filled(m + 1, 1);
        for (int k = 0; k < m; k++) {
            free[k + 1] = free[k] - failures[k] / size[k];
            int at = k;
            double[] risk = tables.stream()
                    .mapToDouble(table -> table.size(at) * (1 - table.incidenceBefore(at)))
                    .toArray();
            for (int g = 0; g < score.length; g++) {
                score[g] +=
                        Math.pow(free[k], rho) * (tables.get(g).own()[k] - failures[k] * risk[g] / Vectors.sum(risk));
            }
        }
        for (int r = 0; r < tables.size(); r++) {
            CauseTable table = tables.get(r);
            double[] later = new double[score.length];
            for (int k = m - 1; k >= 0; k--) {
                double own = table.size(k);
                if (own == 0) continue;
                double[] direct = new double[score.length];
                for (int g = 0; g < score.length; g++) {
                    direct[g] = Math.pow(free[k], rho) * tables.get(g).size(k) * ((g == r ? 1 : 0) - own / size[k]);
                }
                double ratio = table.survival()[k] > 0 ? free[k + 1] / table.survival()[k] : 0;
                addSquare(
                        Vectors.along(direct, later, 1 - ratio),
                        failures[k]
                                / size[k]
                                / own
                                * CauseTable.tieFactor(failures[k], size[k] * table.survivalBefore(k)));
                addSquare(
                        later,
                        ratio
                                * ratio
                                * table.other()[k]
                                / (own * own)
                                * CauseTable.tieFactor(table.other()[k], table.atRisk()[k]));
                if (failures[k] > 0) later = Vectors.along(later, direct, failures[k] / size[k] / free[k]);
            }
        }
    }

    private void addSquare(double[] v, double weight) {
        for (int i = 0; i < v.length; i++) for (int j = 0; j < v.length; j++) variance.add(i, j, weight * v[i] * v[j]);
    }
}
