package epi.math.distribution;

/** The chi-squared distribution, central or not. */
public record ChiSquared(double df, double ncp) implements Distribution {
    public ChiSquared(double df) {
        this(df, 0);
    }

    private GammaDistribution component(double k) {
        return new GammaDistribution(df / 2 + k, 2);
    }

    @Override
    public double density(double x, boolean log) {
        if (ncp == 0) return component(0).density(x, log);
        return Tails.fromPlain(Poisson.mixture(ncp / 2, k -> component(k).density(x)), log);
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        if (ncp == 0) return component(0).cdf(x, lower, log);
        double p = Poisson.mixture(ncp / 2, k -> component(k).cdf(x, lower, false));
        return Tails.fromPlain(Math.min(1, p), log);
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (ncp == 0) return component(0).quantile(p, lower, log);
        return Inversion.continuous(this, p, lower, log, 0, Tails.INF, df + ncp);
    }
}
