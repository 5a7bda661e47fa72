package epi.math.distribution;

/** The binomial distribution. */
public record Binomial(double size, double prob) implements Distribution {
    private boolean invalid() {
        return !(size >= 0 && Tails.isWhole(size) && prob >= 0 && prob <= 1);
    }

    @Override
    public double density(double x, boolean log) {
        if (invalid()) return Double.NaN;
        if (!Tails.isWhole(x)) return Tails.zero(log);
        return Tails.fromLog(Special.logBinomial(Math.rint(x), Math.rint(size), prob, 1 - prob), log);
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        if (invalid() || Double.isNaN(x)) return Double.NaN;
        double k = Tails.floorCount(x);
        if (k < 0) return Tails.below(lower, log);
        if (k >= Math.rint(size)) return Tails.above(lower, log);
        return Incomplete.beta(prob, 1 - prob, k + 1, Math.rint(size) - k, !lower, log);
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (invalid()) return Double.NaN;
        return Inversion.discrete(this, p, lower, log, 0, Math.rint(size), size * prob);
    }
}
