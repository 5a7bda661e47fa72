package epi.model.survival.parametric;

/** The standardised error distribution of an accelerated failure time model. */
public interface ErrorLaw {
    /** Roughly the variance, for starting values. Observed in the scale that survreg gives with maxiter = 0. */
    double variance();

    double logDensity(double z);

    double logTail(double z, boolean lower);

    double quantile(double p);

    /** The first derivative of the log density. */
    double slope(double z);

    /** The second derivative of the log density. */
    double curvature(double z);

    default double cdf(double z) {
        return Math.exp(logTail(z, true));
    }

    default double density(double z) {
        return Math.exp(logDensity(z));
    }
}
