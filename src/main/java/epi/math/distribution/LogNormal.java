package epi.math.distribution;

/** The log-normal distribution. */
public record LogNormal(double meanLog, double sdLog) implements Distribution {
    @Override
    public double density(double x, boolean log) {
        if (sdLog < 0) return Double.NaN;
        if (x <= 0) return Tails.zero(log);
        return Tails.fromLog(new Normal(meanLog, sdLog).density(Math.log(x), true) - Math.log(x), log);
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        return new Normal(meanLog, sdLog).cdf(Math.log(Math.max(0, x)), lower, log);
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        return Math.exp(new Normal(meanLog, sdLog).quantile(p, lower, log));
    }
}
