package epi.math.distribution;

/** The F distribution, central or not. */
public record FisherF(double df1, double df2, double ncp) implements Distribution {
    public FisherF(double df1, double df2) {
        this(df1, df2, 0);
    }

    @Override
    public double density(double x, boolean log) {
        if (df1 <= 0 || df2 <= 0) return Double.NaN;
        if (x < 0 || x == Tails.INF) return Tails.zero(log);
        if (df2 == Tails.INF) {
            return Tails.fromLog(new ChiSquared(df1, ncp).density(x * df1, true) + Math.log(df1), log);
        }
        if (df1 == Tails.INF) {
            return Tails.fromLog(new ChiSquared(df2).density(df2 / x, true) + Math.log(df2 / x / x), log);
        }
        double total = df2 + df1 * x;
        double beta = ncp == 0 && df1 * x > df2
                ? new BetaDistribution(df2 / 2, df1 / 2).density(df2 / total, true)
                : new BetaDistribution(df1 / 2, df2 / 2, ncp).density(df1 * x / total, true);
        return Tails.fromLog(beta + Math.log(df1 * df2) - 2 * Math.log(total), log);
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        if (df1 <= 0 || df2 <= 0) return Double.NaN;
        if (x <= 0) return Tails.below(lower, log);
        if (x == Tails.INF) return Tails.above(lower, log);
        if (df2 == Tails.INF) return new ChiSquared(df1, ncp).cdf(x * df1, lower, log);
        if (df1 == Tails.INF) return new ChiSquared(df2).cdf(df2 / x, !lower, log);
        double total = df2 + df1 * x;
        return new BetaDistribution(df1 / 2, df2 / 2, ncp).cdf(df1 * x / total, df2 / total, lower, log);
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (df1 <= 0 || df2 <= 0) return Double.NaN;
        return Inversion.continuous(this, p, lower, log, 0, Tails.INF, 1);
    }
}
