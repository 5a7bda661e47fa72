package epi.model.strata;

import epi.math.distribution.BetaDistribution;
import epi.math.distribution.GammaDistribution;
import epi.math.distribution.Normal;
import java.util.function.DoubleUnaryOperator;

/** An estimate with its confidence limits. */
public record Interval(double estimate, double lower, double upper) {
    public static final Interval UNKNOWN = new Interval(Double.NaN, Double.NaN, Double.NaN);

    /** The normal quantile of a two-sided interval. */
    public static double z(double level) {
        if (!(level > 0 && level < 1))
            throw new IllegalArgumentException("the confidence level must lie between 0 and 1");
        return Normal.standardQuantile((1 + level) / 2);
    }

    public static Interval normal(double estimate, double variance, double level) {
        double margin = z(level) * Math.sqrt(variance);
        return new Interval(estimate, estimate - margin, estimate + margin);
    }

    /** For a ratio, given the variance of its logarithm. */
    public static Interval logNormal(double ratio, double variance, double level) {
        Interval log = normal(Math.log(ratio), variance, level);
        return new Interval(ratio, Math.exp(log.lower), Math.exp(log.upper));
    }

    /** Clopper and Pearson's interval for a proportion. */
    public static Interval binomial(double cases, double trials, double level) {
        double tail = Normal.STANDARD.upper(z(level));
        return new Interval(
                cases / trials,
                cases == 0 ? 0 : new BetaDistribution(cases, trials - cases + 1).quantile(tail),
                cases == trials ? 1 : new BetaDistribution(cases + 1, trials - cases).quantile(1 - tail));
    }

    /** Garwood's exact interval for the mean of a count. */
    public static Interval poisson(double count, double level) {
        double tail = Normal.STANDARD.upper(z(level));
        return new Interval(
                count,
                count == 0 ? 0 : new GammaDistribution(count, 1).quantile(tail),
                new GammaDistribution(count + 1, 1).quantile(1 - tail));
    }

    /** On another scale, with the limits kept in order. */
    public Interval map(DoubleUnaryOperator scale) {
        double from = scale.applyAsDouble(lower);
        double to = scale.applyAsDouble(upper);
        return new Interval(scale.applyAsDouble(estimate), from > to ? to : from, from > to ? from : to);
    }

    public Interval times(double factor) {
        return map(value -> value * factor);
    }

    public double[] toArray() {
        return new double[] {estimate, lower, upper};
    }
}
