package epi.model.survival;

import epi.math.distribution.ChiSquared;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.Arrays;

/** The G-rho tests of Harrington and Fleming (1982); observed and expected have a row for each group and a column for each stratum. */
public record LogRank(Matrix observed, Matrix expected, Matrix variance) {
    /** Groups are numbered from 0; rho is 0 for the log-rank test. */
    public static LogRank of(FollowUp data, int[] groups, double rho) {
        int count = RadixOrder.groupCount(groups);
        int[][] strata = data.byExit();
        LogRank test = new LogRank(
                Matrix.zeros(count, strata.length), Matrix.zeros(count, strata.length), Matrix.zeros(count, count));
        for (int s = 0; s < strata.length; s++) test.addStratum(data, groups, strata[s], s, rho);
        return test;
    }

    private void addStratum(FollowUp data, int[] groups, int[] rows, int stratum, double rho) {
        double[] atRisk = new double[variance.rows()];
        for (int row : rows) atRisk[groups[row]]++;
        double survival = 1;
        for (int from = 0, to = 0; from < rows.length; from = to) {
            double weight = rho == 0 ? 1 : Math.pow(survival, rho);
            double deaths = 0;
            for (; to < rows.length && data.stop()[rows[to]] == data.stop()[rows[from]]; to++) {
                deaths += data.status()[rows[to]];
                observed.add(groups[rows[to]], stratum, weight * data.status()[rows[to]]);
            }
            double n = rows.length - from;
            for (int g = 0; g < atRisk.length && deaths > 0; g++) {
                expected.add(g, stratum, weight * deaths * atRisk[g] / n);
                double spread = n > 1 ? weight * weight * deaths * atRisk[g] * (n - deaths) / (n * (n - 1)) : 0;
                for (int h = 0; h < atRisk.length; h++) variance.add(g, h, spread * ((g == h ? 1 : 0) - atRisk[h] / n));
            }
            survival *= (n - deaths) / n;
            for (int k = from; k < to; k++) atRisk[groups[rows[k]]]--;
        }
    }

    /** The groups that had anyone at risk at an event. */
    private int[] informative() {
        return Vectors.which(expected.rows(), g -> Vectors.sum(expected.row(g)) > 0);
    }

    public int degreesOfFreedom() {
        return Math.max(0, informative().length - 1);
    }

    public double pValue() {
        return degreesOfFreedom() == 0 ? 1 : new ChiSquared(degreesOfFreedom()).upper(chiSquared());
    }

    public double chiSquared() {
        int[] groups = Arrays.copyOf(informative(), degreesOfFreedom());
        double[] excess = Vectors.of(
                groups.length, k -> Vectors.sum(observed.row(groups[k])) - Vectors.sum(expected.row(groups[k])));
        return Cox.quadratic(excess, variance.select(groups, groups));
    }
}
