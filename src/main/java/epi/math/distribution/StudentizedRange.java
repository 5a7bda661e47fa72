package epi.math.distribution;

/** Tukey's distribution: the largest of some ranges of normal means, over an estimated sd. */
public record StudentizedRange(double means, double df, double ranges) implements Distribution {
    private static final double STEP = 0.125;

    public StudentizedRange(double means, double df) {
        this(means, df, 1);
    }

    @Override
    public double density(double x, boolean log) {
        return Tails.fromPlain((cdf(x + 1e-5) - cdf(x - 1e-5)) / 2e-5, log);
    }

    /** The trapezoid rule, which converges geometrically for these smooth, vanishing integrands. */
    @Override
    public double cdf(double q, boolean lower, boolean log) {
        if (!(df >= 2 && means >= 2 && ranges >= 1) || Double.isNaN(q)) return Double.NaN;
        if (q <= 0) return Tails.below(lower, log);
        if (q == Tails.INF) return Tails.above(lower, log);
        if (df > 25_000) return Tails.fromTail(normalRange(q), lower, log);
        double step = Math.min(0.08, 0.4 / Math.sqrt(2 * df));
        double sum = 0;
        double weights = 0;
        for (int direction = -1; direction <= 1; direction += 2) {
            for (int i = direction < 0 ? -1 : 0; ; i += direction) {
                double logScale = i * step;
                double weight = Math.exp(df * (logScale - Math.expm1(2 * logScale) / 2));
                if (weight < 1e-17) break;
                sum += weight * normalRange(q * Math.exp(logScale));
                weights += weight;
            }
        }
        return Tails.fromTail(Math.min(1, sum / weights), lower, log);
    }

    private double normalRange(double width) {
        if (width > 17) return 1;
        double sum = 0;
        for (double z = -8.5; z <= 8.5; z += STEP) {
            double between = Normal.STANDARD.cdf(z) - Normal.STANDARD.cdf(z - width);
            sum += Normal.STANDARD.density(z) * Math.pow(between, means - 1);
        }
        return Math.pow(Math.min(1, means * STEP * sum), ranges);
    }

    /** The secant search of Copenhaver and Holland (1988), whose stopping rule shows in R's digits. */
    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (!(df >= 2 && means >= 2 && ranges >= 1)) return Double.NaN;
        if (!Tails.interior(p, log)) return Tails.edge(p, lower, log, 0, Tails.INF);
        double target = Tails.lower(p, lower, log);
        double x0 = firstGuess(target);
        double f0 = cdf(x0) - target;
        double x1 = f0 > 0 && x0 > 1 ? x0 - 1 : x0 + 1;
        for (int step = 0; step < 50; step++) {
            double f1 = cdf(x1) - target;
            double next = Math.max(0, x1 - f1 * (x1 - x0) / (f1 - f0));
            if (Math.abs(next - x1) < 1e-4) return next;
            x0 = x1;
            f0 = f1;
            x1 = next;
        }
        return Inversion.continuous(this, p, lower, log, 0, Tails.INF, 3);
    }

    /** Algorithm AS 190.2 of Lund and Lund (1983). */
    private double firstGuess(double p) {
        // R's last digits depend on its start, which is fitted here as a shift over Odeh and Evans's (1974)
        // denominator.
        double y = Math.sqrt(-2 * Math.log(0.5 - 0.5 * p));
        double denominator = (((0.00385607 * y + 0.10353775) * y + 0.53110346) * y + 0.58858157) * y + 0.09934846;
        double t = Normal.standardQuantile(0.5 + 0.5 * p) + (0.644465 - 0.183808 * y * y * y) / denominator;
        if (df < 120) t += (t + t * t * t) / df / 4;
        double q = 0.8832 - 0.2368 * t;
        if (df < 120) q += (1.208 * t - 1.214) / df;
        return t * (q * Math.log(means - 1) + 1.4142);
    }
}
