package epi.model.survival.followup;

import epi.math.interpolate.Linear;
import epi.math.linear.Interruption;
import epi.math.linear.Vectors;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Death rates per day, in an array whose first dimension varies fastest.
 *
 * @param cuts for each dimension that advances with time, where each of its cells starts; null for one such as sex
 */
public record RateTable(double[] rates, int[] dim, double[] @Nullable [] cuts) {
    /** The hazard that gathers between two times of follow-up, for one who starts at a place: a value or a level from 0 in each dimension. */
    public double hazard(double[] start, double from, double to) {
        return passage(start, from, to).hazard;
    }

    /** A stretch of follow-up: its hazard, and the time that one alive at its start may expect to live in it. */
    public record Passage(double hazard, double lived) {}

    public Passage passage(double[] start, double from, double to) {
        double hazard = 0;
        double lived = 0;
        for (double time = from; time < to; ) {
            double until = to;
            int cell = 0;
            for (int d = dim.length - 1; d >= 0; d--) {
                double[] edges = cuts[d];
                int level = (int) start[d];
                if (edges != null) {
                    level = Math.max(0, Linear.interval(edges, start[d] + time));
                    // Rounding may leave a step just short of its edge.
                    while (level + 1 < edges.length && edges[level + 1] - start[d] <= time) level++;
                    if (level + 1 < edges.length) until = Math.min(until, edges[level + 1] - start[d]);
                }
                cell = cell * dim[d] + level;
            }
            lived += Math.exp(-hazard)
                    * (rates[cell] == 0 ? until - time : -Math.expm1(-rates[cell] * (until - time)) / rates[cell]);
            hazard += rates[cell] * (until - time);
            time = until;
        }
        return new Passage(hazard, lived);
    }

    /**
     * The expected survival of a group at each of some increasing times, among which must be all its earlier exits.
     *
     * It is NaN once nobody is followed.
     *
     * @param conditional whether to average the hazards of those followed, rather than their chances of survival
     */
    public double[] survival(List<double[]> starts, double[] exits, double[] times, boolean conditional) {
        double[] alive = Vectors.filled(exits.length, 1);
        double[] curve = new double[times.length];
        for (int k = 0; k < times.length; k++) {
            Interruption.check();
            double sum = 0;
            double total = 0;
            for (int i = 0; i < exits.length; i++) {
                if (exits[i] < times[k]) continue;
                double hazard = hazard(starts.get(i), k == 0 ? 0 : times[k - 1], times[k]);
                total += conditional ? 1 : alive[i];
                alive[i] *= Math.exp(-hazard);
                sum += conditional ? hazard : alive[i];
            }
            curve[k] = (k == 0 ? 1 : curve[k - 1])
                    * (total == 0 ? Double.NaN : conditional ? Math.exp(-sum / total) : sum / total);
        }
        return curve;
    }
}
