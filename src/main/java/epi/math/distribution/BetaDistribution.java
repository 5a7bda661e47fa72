package epi.math.distribution;

/** The beta distribution, central or not. */
public record BetaDistribution(double a, double b, double ncp) implements Distribution {
    public BetaDistribution(double a, double b) {
        this(a, b, 0);
    }

    /** Where all the mass sits if a shape is zero or infinite; otherwise NaN. */
    private double atom() {
        if (a == 0 || b == 0) return a == 0 ? 0 : 1;
        if (a == Tails.INF) return b == Tails.INF ? 0.5 : 1;
        return b == Tails.INF ? 0 : Double.NaN;
    }

    @Override
    public double density(double x, boolean log) {
        if (a < 0 || b < 0) return Double.NaN;
        if (ncp != 0) {
            double mixed = Poisson.mixture(ncp / 2, k -> new BetaDistribution(a + k, b).density(x));
            return Tails.fromPlain(mixed, log);
        }
        if (x < 0 || x > 1) return Tails.zero(log);
        if (!Double.isNaN(atom())) return Tails.spike(x, atom(), log);
        if (x == 0 || x == 1) {
            double near = x == 0 ? a : b;
            return near < 1 ? Tails.INF : Tails.fromPlain(near > 1 ? 0 : x == 0 ? b : a, log);
        }
        double value = a <= 2 || b <= 2
                ? (a - 1) * Math.log(x) + (b - 1) * Math.log1p(-x) - Special.logBeta(a, b)
                : Math.log(a + b - 1) + Special.logBinomial(a - 1, a + b - 2, x, 1 - x);
        return Tails.fromLog(value, log);
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        return cdf(x, 1 - x, lower, log);
    }

    double cdf(double x, double complement, boolean lower, boolean log) {
        if (!(a >= 0 && b >= 0) || Double.isNaN(x)) return Double.NaN;
        if (!Double.isNaN(atom())) return x < atom() ? Tails.below(lower, log) : Tails.above(lower, log);
        if (ncp == 0) return Incomplete.beta(x, complement, a, b, lower, log);
        double p = Poisson.mixture(ncp / 2, k -> Incomplete.beta(x, complement, a + k, b, lower, false));
        return Tails.fromPlain(Math.min(1, p), log);
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (a < 0 || b < 0) return Double.NaN;
        if (!Double.isNaN(atom()) && Tails.interior(p, log)) return atom();
        return Inversion.continuous(this, p, lower, log, 0, 1, a / (a + b));
    }
}
