package epi.model.table;

import epi.math.distribution.Distribution;
import java.util.function.DoubleSupplier;

/** The direction of a test's alternative hypothesis. */
public enum Alternative {
    TWO_SIDED,
    LESS,
    GREATER;

    /** The P-value, from the probabilities of a result at most and at least as large as the one seen. */
    public double pValue(double atMost, double atLeast) {
        return this == LESS ? atMost : this == GREATER ? atLeast : Math.min(1, 2 * Math.min(atMost, atLeast));
    }

    public double pValue(Distribution continuous, double statistic) {
        return pValue(continuous.cdf(statistic), continuous.upper(statistic));
    }

    /** The probability left outside each finite confidence limit. */
    public double tail(double level) {
        return this == TWO_SIDED ? (1 - level) / 2 : 1 - level;
    }

    /** The interval, with the limit that a one-sided test lacks replaced by the end of the parameter's range. */
    public double[] interval(DoubleSupplier lower, DoubleSupplier upper, double min, double max) {
        return new double[] {this == LESS ? min : lower.getAsDouble(), this == GREATER ? max : upper.getAsDouble()};
    }
}
