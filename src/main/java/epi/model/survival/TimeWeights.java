package epi.model.survival;

import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;

/** How much the pairs at each event time count in a concordance. */
public enum TimeWeights {
    /** Every pair once, as in Harrell's C. */
    AT_RISK,
    /** Divided by the chance of being uncensored, as in Peto and Peto's test. */
    SURVIVAL,
    /** Divided by its square, as in Uno's C. */
    UNO,
    /** Every event time alike. */
    EQUAL;

    /** The weight at each record's exit; zero beyond a horizon. */
    public double[] of(FollowUp data, double horizon) {
        if (data.start() != null && (this == SURVIVAL || this == UNO))
            throw new IllegalArgumentException("this 'timewt' is not available with delayed entry");
        double[] weights = Vectors.of(data.size(), i -> data.stop()[i] <= horizon ? 1 : 0);
        if (this == AT_RISK) return weights;
        for (int[] rows : data.byExit()) {
            KaplanMeier curve = KaplanMeier.of(data.select(rows));
            double[] atRisk = curve.table().atRisk();
            for (int row : rows) {
                int k = Linear.interval(curve.table().time(), data.stop()[row]);
                double inverse = atRisk[0] * (k == 0 ? 1 : curve.survival()[k - 1]) / atRisk[k];
                weights[row] *= this == EQUAL ? 1 / atRisk[k] : Math.pow(inverse, this == UNO ? 2 : 1);
            }
        }
        return weights;
    }
}
