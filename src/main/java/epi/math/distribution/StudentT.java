package epi.math.distribution;

/** Student's t distribution, central or not. */
public record StudentT(double df, double ncp) implements Distribution {
    public StudentT(double df) {
        this(df, 0);
    }

    @Override
    public double density(double x, boolean log) {
        if (df <= 0) return Double.NaN;
        if (df == Tails.INF) return new Normal(ncp, 1).density(x, log);
        if (ncp != 0 && Math.abs(x) > 1e-7 && Double.isFinite(x)) {
            double wider = new StudentT(df + 2, ncp).cdf(x * Math.sqrt(1 + 2 / df));
            return Tails.fromPlain(Math.abs(df / x * (wider - cdf(x))), log);
        }
        double constant = -Special.logBeta(df / 2, 0.5) - 0.5 * Math.log(df) - ncp * ncp / 2;
        return Tails.fromLog(constant - (df + 1) / 2 * Math.log1p(x * x / df), log);
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        if (!(df > 0) || Double.isNaN(x)) return Double.NaN;
        if (df > 1e15 || Double.isInfinite(x)) return new Normal(ncp, 1).cdf(x, lower, log);
        if (ncp != 0) return noncentral(x, lower, log);
        if (x == 0) return Tails.fromPlain(0.5, log);
        boolean small = lower == (x < 0);
        if (Math.abs(x) > 1e100) {
            double logTail = -df * (Math.log(Math.abs(x)) - Math.log(df) / 2) - Special.logBeta(df / 2, 0.5);
            return Tails.fromLogUpper(logTail - Math.log(df), !small, log);
        }
        double total = df + x * x;
        double both = Incomplete.beta(df / total, x * x / total, df / 2, 0.5, true, log && small);
        return log && small ? both - Math.log(2) : Tails.fromTail(both / 2, small, log);
    }

    /** The twin Poisson series of Lenth (1989). */
    private double noncentral(double t, boolean lower, boolean log) {
        if (Math.abs(ncp) > 1e3) {
            // Too many terms; this is Abramowitz and Stegun 26.7.10.
            return new Normal(ncp, Math.sqrt(1 + t * t / (2 * df))).cdf(t * (1 - 1 / (4 * df)), lower, log);
        }
        if (t < 0) return new StudentT(df, -ncp).noncentral(-t, !lower, log);
        double x = t * t / (df + t * t);
        double y = df / (df + t * t);
        double series = Poisson.mixture(ncp * ncp / 2, k -> {
            double odd = ncp / Math.sqrt(2) * Math.exp(Special.logGamma(k + 1) - Special.logGamma(k + 1.5));
            return Incomplete.beta(x, y, k + 0.5, df / 2, lower, false)
                    + odd * Incomplete.beta(x, y, k + 1, df / 2, lower, false);
        });
        double p = series / 2 + (lower ? Normal.STANDARD.upper(ncp) : 0);
        return Tails.fromPlain(Math.min(1, Math.max(0, p)), log);
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (!(df > 0)) return Double.NaN;
        double z = Normal.STANDARD.quantile(p, lower, log);
        if (df > 1e15 || (ncp == 0 && z == 0)) return z + ncp;
        double guess = ncp + z + (z * z * z + z) / (4 * df);
        return Inversion.continuous(this, p, lower, log, -Tails.INF, Tails.INF, guess);
    }
}
