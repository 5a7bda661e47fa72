package epi.math.distribution;

/** A probability distribution. Every method answers NaN if the parameters are not valid. */
public interface Distribution {
    /** The density, or the probability mass, at x. */
    double density(double x, boolean log);

    /** P(X &le; x) if lower, else P(X &gt; x); accurate far into either tail. */
    double cdf(double x, boolean lower, boolean log);

    /** The inverse of {@link #cdf(double, boolean, boolean)}. */
    double quantile(double p, boolean lower, boolean log);

    default double density(double x) {
        return density(x, false);
    }

    default double cdf(double x) {
        return cdf(x, true, false);
    }

    default double quantile(double p) {
        return quantile(p, true, false);
    }

    /** P(X &gt; x). */
    default double upper(double x) {
        return cdf(x, false, false);
    }
}
