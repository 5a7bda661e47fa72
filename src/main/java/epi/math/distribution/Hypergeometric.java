package epi.math.distribution;

/** The white balls among those drawn from an urn without replacement. */
public record Hypergeometric(double white, double black, double drawn) implements Distribution {
    private boolean invalid() {
        return !(white >= 0 && black >= 0 && drawn >= 0 && drawn <= white + black)
                || !(Tails.isWhole(white) && Tails.isWhole(black) && Tails.isWhole(drawn));
    }

    public double min() {
        return Math.max(0, drawn - black);
    }

    public double max() {
        return Math.min(drawn, white);
    }

    @Override
    public double density(double x, boolean log) {
        if (invalid()) return Double.NaN;
        double k = Math.rint(x);
        if (!Tails.isWhole(x) || k < min() || k > max()) return Tails.zero(log);
        if (min() == max()) return Tails.one(log);
        double total = white + black;
        double p = drawn / total;
        double q = (total - drawn) / total;
        double both = Special.logBinomial(k, white, p, q) + Special.logBinomial(drawn - k, black, p, q);
        return Tails.fromLog(both - Special.logBinomial(drawn, total, p, q), log);
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        if (invalid() || Double.isNaN(x)) return Double.NaN;
        double k = Tails.floorCount(x);
        if (k < min()) return Tails.below(lower, log);
        if (k >= max()) return Tails.above(lower, log);
        if (k * (white + black) > drawn * white) {
            return Tails.fromLogUpper(
                    new Hypergeometric(/* white= */ black, /* black= */ white, drawn).logLeft(drawn - k - 1),
                    lower,
                    log);
        }
        return Tails.fromLogUpper(logLeft(k), !lower, log);
    }

    private double logLeft(double k) {
        double sum = 1;
        double term = 1;
        for (double j = k; j > min() && term > 1e-17 * sum; j--) {
            term *= j * (black - drawn + j) / ((drawn + 1 - j) * (white + 1 - j));
            sum += term;
        }
        return density(k, true) + Math.log(sum);
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (invalid()) return Double.NaN;
        return Inversion.discrete(this, p, lower, log, min(), max(), min());
    }
}
