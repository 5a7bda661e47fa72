package epi.math.distribution;

/** The uniform distribution. */
public record Uniform(double min, double max) implements Distribution {
    @Override
    public double density(double x, boolean log) {
        if (max <= min) return Double.NaN;
        return Tails.fromPlain(x >= min && x <= max ? 1 / (max - min) : 0, log);
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        if (max < min) return Double.NaN;
        if (x >= max) return Tails.above(lower, log);
        if (x <= min) return Tails.below(lower, log);
        return Tails.fromPlain((lower ? x - min : max - x) / (max - min), log);
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (max < min) return Double.NaN;
        if (!Tails.interior(p, log)) return Tails.edge(p, lower, log, min, max);
        return min + Tails.lower(p, lower, log) * (max - min);
    }
}
