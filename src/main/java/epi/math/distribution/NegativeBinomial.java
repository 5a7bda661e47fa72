package epi.math.distribution;

/** The failures before a given number of successes; the geometric distribution if size is 1. */
public record NegativeBinomial(double size, double mean) implements Distribution {
    public static NegativeBinomial ofProbability(double size, double prob) {
        return new NegativeBinomial(size, prob > 0 && prob <= 1 ? size * (1 - prob) / prob : -1);
    }

    private boolean invalid() {
        return !(size >= 0 && mean >= 0);
    }

    @Override
    public double density(double x, boolean log) {
        if (invalid()) return Double.NaN;
        if (size > 1e15 || size == 0) return new Poisson(size == 0 ? 0 : mean).density(x, log);
        if (x < 0 || !Tails.isWhole(x)) return Tails.zero(log);
        double n = size + Math.rint(x);
        double total = size + mean;
        // Counting failures rather than successes keeps the count exact when size is huge.
        double binomial = Special.logBinomial(Math.rint(x), n, mean / total, size / total);
        return Tails.fromLog(binomial + Math.log(size / n), log);
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        if (invalid() || Double.isNaN(x)) return Double.NaN;
        if (size > 1e15 || size == 0) return new Poisson(size == 0 ? 0 : mean).cdf(x, lower, log);
        if (x < 0) return Tails.below(lower, log);
        if (x == Tails.INF) return Tails.above(lower, log);
        double total = size + mean;
        return Incomplete.beta(size / total, mean / total, size, Tails.floorCount(x) + 1, lower, log);
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (invalid()) return Double.NaN;
        return Inversion.discrete(this, p, lower, log, 0, mean == 0 ? 0 : Tails.INF, mean);
    }
}
