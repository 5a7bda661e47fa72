package epi.model.survival;

import epi.math.linear.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Records of follow-up over (start, stop].
 *
 * @param start null if every record is at risk from the beginning
 * @param status 0 if censored; otherwise the kind of event, from 1
 * @param weights null if every record counts once
 * @param strata numbered from 0; null if there is only one
 */
public record FollowUp(
        double @Nullable [] start, double[] stop, int[] status, double @Nullable [] weights, int @Nullable [] strata) {
    private static final double NEAR = Math.sqrt(Math.ulp(1.0));

    public static FollowUp of(double[] time, int[] status) {
        return new FollowUp(null, time, status, null, null);
    }

    public FollowUp withWeights(double @Nullable [] newWeights) {
        return new FollowUp(start, stop, status, newWeights, strata);
    }

    public FollowUp withStrata(int @Nullable [] newStrata) {
        return new FollowUp(start, stop, status, weights, newStrata);
    }

    public int size() {
        return stop.length;
    }

    public double entry(int row) {
        return start == null ? Double.NEGATIVE_INFINITY : start[row];
    }

    public double weight(int row) {
        return weights == null ? 1 : weights[row];
    }

    public int stratum(int row) {
        return strata == null ? 0 : strata[row];
    }

    public int events() {
        int count = 0;
        for (int kind : status) if (kind > 0) count++;
        return count;
    }

    public FollowUp select(int[] rows) {
        return new FollowUp(
                start == null ? null : Vectors.select(start, rows),
                Vectors.select(stop, rows),
                Vectors.select(status, rows),
                weights == null ? null : Vectors.select(weights, rows),
                strata == null ? null : Vectors.select(strata, rows));
    }

    /** The rows of each stratum, by time of exit. */
    public int[][] byExit() {
        return RadixOrder.split(RadixOrder.of(stop), strata, RadixOrder.groupCount(strata));
    }

    /** The rows of each stratum, by time of entry. */
    int[][] byEntry() {
        return RadixOrder.split(
                start == null ? Vectors.range(size()) : RadixOrder.of(start), strata, RadixOrder.groupCount(strata));
    }

    /** Makes times that differ only by rounding error equal, so that they count as tied. */
    public FollowUp withNearTiesJoined() {
        if (whole(stop) && (start == null || whole(start))) return this;
        int n = size();
        double[] all = Arrays.copyOf(stop, start == null ? n : 2 * n);
        if (start != null) System.arraycopy(start, 0, all, n, n);
        int[] order = RadixOrder.of(all);
        double[] sorted = Vectors.select(all, order);
        double total = 0;
        int distinct = 0;
        for (int k = 0; k < sorted.length; k++) {
            if (Double.isInfinite(sorted[k]) || (k > 0 && sorted[k] == sorted[k - 1])) continue;
            total += Math.abs(sorted[k]);
            distinct++;
        }
        double tolerance = NEAR * Math.max(1, total / distinct);
        for (int k = 1; k < sorted.length; k++) {
            if (sorted[k] - sorted[k - 1] <= tolerance) all[order[k]] = all[order[k - 1]];
        }
        if (start == null) return new FollowUp(null, all, status, weights, strata);
        for (int i = 0; i < n; i++) {
            if (all[i] == all[n + i]) {
                throw new IllegalArgumentException(
                        "record " + (i + 1)
                                + " has a follow-up of length zero, apart from rounding error; remove it, or use timefix = FALSE");
            }
        }
        return new FollowUp(Arrays.copyOfRange(all, n, 2 * n), Arrays.copyOf(all, n), status, weights, strata);
    }

    private static boolean whole(double[] times) {
        for (double time : times) if (time != Math.rint(time) || Math.abs(time) > 1e7) return false;
        return true;
    }
}
