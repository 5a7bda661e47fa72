package epi.model.survival;

import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;

/**
 * A survival curve and its cumulative hazard, at the times of a risk table.
 *
 * @param logError the standard error of log survival
 */
public record KaplanMeier(
        RiskTable table, double[] survival, double[] logError, double[] hazard, double[] hazardError) {
    public static KaplanMeier of(FollowUp data) {
        return of(data, RiskTable.of(data), true, false);
    }

    /**
     * Estimates the curve in one of four ways.
     *
     * @param productLimit whether survival is Kaplan and Meier's product rather than exp(-hazard)
     * @param spreadTies whether tied events leave the risk set one by one, as by Fleming and Harrington
     */
    public static KaplanMeier of(FollowUp data, RiskTable table, boolean productLimit, boolean spreadTies) {
        int m = table.time().length;
        double[] counts = spreadTies ? eventCounts(data, table) : Vectors.filled(m, 1);
        KaplanMeier curve = new KaplanMeier(table, new double[m], new double[m], new double[m], new double[m]);
        double product = 1;
        double greenwood = 0;
        double hazard = 0;
        double hazardVariance = 0;
        for (int k = 0; k < m; k++) {
            double n = table.atRisk()[k];
            double d = table.events()[k];
            if (d > 0) {
                double left = n - d < 1e-12 * n ? 0 : n - d;
                product *= left / n;
                greenwood += d / (n * left);
                for (int step = 0; step < counts[k]; step++) {
                    double remaining = n - step * d / counts[k];
                    hazard += d / counts[k] / remaining;
                    hazardVariance += d / counts[k] / (remaining * remaining);
                }
            }
            curve.survival[k] = productLimit ? product : Math.exp(-hazard);
            curve.logError[k] = Math.sqrt(productLimit ? greenwood : hazardVariance);
            curve.hazard[k] = hazard;
            curve.hazardError[k] = Math.sqrt(hazardVariance);
        }
        return curve;
    }

    private static double[] eventCounts(FollowUp data, RiskTable table) {
        double[] counts = new double[table.time().length];
        for (int i = 0; i < data.size(); i++) {
            if (data.status()[i] > 0) counts[Linear.interval(table.time(), data.stop()[i])]++;
        }
        return counts;
    }

    /** The same curve with infinitesimal jackknife errors, for sampling weights or clusters. */
    public KaplanMeier robust(FollowUp data, int[] clusters, boolean productLimit) {
        double[] n = table.atRisk();
        double[] d = table.events();
        double[] ofHazard = jackknife(data, clusters, Vectors.of(n.length, k -> d[k] > 0 ? 1 / n[k] : 0));
        double[] ofLog = productLimit
                ? jackknife(
                        data, clusters, Vectors.of(n.length, k -> d[k] > 0 && survival[k] > 0 ? 1 / (n[k] - d[k]) : 0))
                : ofHazard;
        return new KaplanMeier(table, survival, ofLog, hazard, ofHazard);
    }

    /** A cluster's influence is a + w G(t), with w its weight at risk; so three running sums give the variance. */
    private double[] jackknife(FollowUp data, int[] clusters, double[] jump) {
        Influences influences = new Influences(RadixOrder.groupCount(clusters));
        int[] exits = RadixOrder.of(data.stop());
        int[] entries = data.withStrata(null).byEntry()[0];
        double[] errors = new double[jump.length];
        int entered = 0;
        int left = 0;
        for (int k = 0; k < jump.length; k++) {
            double time = table.time()[k];
            for (; entered < entries.length && data.entry(entries[entered]) < time; entered++) {
                influences.change(clusters[entries[entered]], data.weight(entries[entered]), 0);
            }
            for (; left < exits.length && data.stop()[exits[left]] < time; left++) {
                influences.change(clusters[exits[left]], -data.weight(exits[left]), 0);
            }
            if (jump[k] != 0) influences.drift -= jump[k] * table.events()[k] / table.atRisk()[k];
            for (; left < exits.length && data.stop()[exits[left]] == time; left++) {
                double weight = data.weight(exits[left]);
                influences.change(
                        clusters[exits[left]], -weight, data.status()[exits[left]] > 0 ? weight * jump[k] : 0);
            }
            errors[k] = Math.sqrt(Math.max(0, influences.sumOfSquares()));
        }
        return errors;
    }

    private static final class Influences {
        private final double[] base;
        private final double[] weight;
        private double baseSquares;
        private double products;
        private double weightSquares;
        double drift;

        Influences(int clusters) {
            base = new double[clusters];
            weight = new double[clusters];
        }

        void change(int cluster, double joining, double jump) {
            count(cluster, -1);
            base[cluster] += jump - joining * drift;
            weight[cluster] += joining;
            count(cluster, 1);
        }

        private void count(int cluster, int sign) {
            baseSquares += sign * base[cluster] * base[cluster];
            products += sign * base[cluster] * weight[cluster];
            weightSquares += sign * weight[cluster] * weight[cluster];
        }

        double sumOfSquares() {
            return baseSquares + drift * (2 * products + drift * weightSquares);
        }
    }
}
