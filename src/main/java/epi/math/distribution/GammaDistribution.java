package epi.math.distribution;

/** The gamma distribution. */
public record GammaDistribution(double shape, double scale) implements Distribution {
    private boolean invalid() {
        return !(shape >= 0 && scale > 0);
    }

    @Override
    public double density(double x, boolean log) {
        if (invalid()) return Double.NaN;
        if (shape == 0) return Tails.spike(x, 0, log);
        if (x < 0 || (x == 0 && shape > 1)) return Tails.zero(log);
        if (x == 0) return shape < 1 ? Tails.INF : Tails.fromPlain(1 / scale, log);
        if (shape < 1) {
            return Tails.fromLog(Special.logPoisson(shape, x / scale) + Math.log(shape) - Math.log(x), log);
        }
        return Tails.fromLog(Special.logPoisson(shape - 1, x / scale) - Math.log(scale), log);
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        return invalid() || Double.isNaN(x) ? Double.NaN : Incomplete.gamma(shape, x / scale, lower, log);
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (invalid()) return Double.NaN;
        if (shape == 0 && Tails.interior(p, log)) return 0;
        double c = 1 / (9 * shape);
        double cube = 1 - c + Normal.STANDARD.quantile(p, lower, log) * Math.sqrt(c);
        double guess = cube > 0.3
                ? shape * cube * cube * cube
                : Math.exp((Tails.logLower(p, lower, log) + Special.logGamma(shape + 1)) / shape);
        return Inversion.continuous(this, p, lower, log, 0, Tails.INF, guess * scale);
    }
}
