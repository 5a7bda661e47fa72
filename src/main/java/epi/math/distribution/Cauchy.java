package epi.math.distribution;

/** The Cauchy distribution. */
public record Cauchy(double location, double scale) implements Distribution {
    @Override
    public double density(double x, boolean log) {
        if (scale <= 0) return Double.NaN;
        double z = (x - location) / scale;
        return Tails.fromPlain(1 / (Math.PI * scale * (1 + z * z)), log);
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        if (scale <= 0) return Double.NaN;
        double z = (x - location) / scale;
        return Tails.fromTail(Math.atan2(1, Math.abs(z)) / Math.PI, lower == (z < 0), log);
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (scale < 0) return Double.NaN;
        if (!Tails.interior(p, log)) return Tails.edge(p, lower, log, -Tails.INF, Tails.INF);
        double left = Tails.lower(p, lower, log);
        if (left == 0.5) return location;
        if (left < 0.5) return location - scale / Math.tan(Math.PI * left);
        return location + scale / Math.tan(Math.PI * Tails.lower(p, !lower, log));
    }
}
