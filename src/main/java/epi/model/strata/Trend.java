package epi.model.strata;

import epi.math.linear.Vectors;
import java.util.List;

/** Mantel's (1963) extension test for a trend in risk or rate over scored levels of exposure, summed over strata. */
public final class Trend {
    private Trend() {}

    /**
     * One stratum.
     *
     * @param sizes the people, or the person-time, at each level
     */
    public record Levels(double[] cases, double[] sizes) {}

    /** The standard normal statistic, positive when risk rises with the score. */
    public static double z(List<Levels> strata, double[] scores, boolean personTime) {
        double excess = 0;
        double variance = 0;
        for (Levels stratum : strata) {
            double size = Vectors.sum(stratum.sizes);
            double cases = Vectors.sum(stratum.cases);
            if (size <= (personTime ? 0 : 1)) continue;
            double mean = Vectors.dot(stratum.sizes, scores) / size;
            double spread = Vectors.sum(scores.length, i -> stratum.sizes[i] * Math.pow(scores[i] - mean, 2)) / size;
            excess += Vectors.dot(stratum.cases, scores) - cases * mean;
            variance += cases * spread * (personTime ? 1 : (size - cases) / (size - 1));
        }
        return excess / Math.sqrt(variance);
    }
}
