package epi.model.survival;

import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;

/** The weight at risk, with an event and censored at each distinct time of exit, ignoring strata. */
public record RiskTable(double[] time, double[] atRisk, double[] events, double[] censored) {
    public static RiskTable of(FollowUp data) {
        return of(data, new boolean[data.size()]);
    }

    /** A continued record is followed at once by another of the same person, so its end is not a censoring. */
    public static RiskTable of(FollowUp data, boolean[] continued) {
        double[] time = RadixOrder.distinct(Vectors.select(
                data.stop(), Vectors.which(data.size(), i -> !continued[i] || data.status()[i] > 0)));
        int m = time.length;
        double[] atRisk = new double[m];
        double[] events = new double[m];
        double[] censored = new double[m];
        int[] records = new int[m];
        for (int i = 0; i < data.size(); i++) {
            int last = Linear.interval(time, data.stop()[i]);
            int before = data.start() == null ? -1 : Linear.interval(time, data.entry(i));
            if (last == before) continue;
            atRisk[last] += data.weight(i);
            records[last]++;
            if (before >= 0) {
                atRisk[before] -= data.weight(i);
                records[before]--;
            }
            if (data.status()[i] > 0) {
                events[last] += data.weight(i);
            } else if (!continued[i]) {
                censored[last] += data.weight(i);
            }
        }
        for (int k = m - 2; k >= 0; k--) {
            records[k] += records[k + 1];
            atRisk[k] = records[k] == 0 ? 0 : atRisk[k] + atRisk[k + 1];
        }
        return new RiskTable(time, atRisk, events, censored);
    }

    /** Marks the records that end when the next record of the same person begins. */
    public static boolean[] continued(FollowUp data, int[] ids) {
        boolean[] continued = new boolean[ids.length];
        for (int[] rows : data.withStrata(ids).byExit()) {
            for (int k = 1; k < rows.length; k++) {
                continued[rows[k - 1]] = data.entry(rows[k]) == data.stop()[rows[k - 1]];
            }
        }
        return continued;
    }
}
