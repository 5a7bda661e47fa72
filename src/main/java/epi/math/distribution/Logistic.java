package epi.math.distribution;

/** The logistic distribution. */
public record Logistic(double location, double scale) implements Distribution {
    @Override
    public double density(double x, boolean log) {
        if (scale <= 0) return Double.NaN;
        double z = Math.abs((x - location) / scale);
        double e = Math.exp(-z);
        return log ? -z - 2 * Math.log1p(e) - Math.log(scale) : e / (scale * (1 + e) * (1 + e));
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        if (scale <= 0) return Double.NaN;
        double z = (lower ? x - location : location - x) / scale;
        if (!log) return 1 / (1 + Math.exp(-z));
        return Math.min(z, 0) - Math.log1p(Math.exp(-Math.abs(z)));
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (scale < 0) return Double.NaN;
        if (!Tails.interior(p, log)) return Tails.edge(p, lower, log, -Tails.INF, Tails.INF);
        double logit = log ? p - Tails.logComplement(p) : Math.log(p / (1 - p));
        return location + scale * (lower ? logit : -logit);
    }
}
