package epi.math.distribution;

import java.util.function.DoubleUnaryOperator;

/** The Poisson distribution. */
public record Poisson(double mean) implements Distribution {
    @Override
    public double density(double x, boolean log) {
        if (mean < 0) return Double.NaN;
        if (x < 0 || !Tails.isWhole(x)) return Tails.zero(log);
        return Tails.fromLog(Special.logPoisson(Math.rint(x), mean), log);
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        if (!(mean >= 0) || Double.isNaN(x)) return Double.NaN;
        if (x < 0) return Tails.below(lower, log);
        return Incomplete.gamma(Tails.floorCount(x) + 1, mean, !lower, log);
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (mean < 0 || Double.isInfinite(mean)) return Double.NaN;
        return Inversion.discrete(this, p, lower, log, 0, mean == 0 ? 0 : Tails.INF, mean);
    }

    /** The expectation of a bounded function of a Poisson count. */
    static double mixture(double mean, DoubleUnaryOperator term) {
        if (!(mean >= 0 && mean < 1e10)) return Double.NaN;
        double reach = 10 * Math.sqrt(mean) + 30;
        double sum = 0;
        for (double k = Math.max(0, Math.floor(mean - reach)); k < mean + 10 * reach; k++) {
            double part = Math.exp(Special.logPoisson(k, mean)) * term.applyAsDouble(k);
            sum += part;
            if (k > mean + reach && !(Math.abs(part) > 1e-17 * Math.abs(sum))) break;
        }
        return sum;
    }
}
