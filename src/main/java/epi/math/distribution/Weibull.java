package epi.math.distribution;

/** The Weibull distribution; the exponential if shape is 1. */
public record Weibull(double shape, double scale) implements Distribution {
    private boolean invalid() {
        return !(shape > 0 && scale > 0);
    }

    @Override
    public double density(double x, boolean log) {
        if (invalid()) return Double.NaN;
        if (x < 0 || x == Tails.INF) return Tails.zero(log);
        double hazard = shape * Math.pow(x / scale, shape - 1) / scale;
        double cumulative = Math.pow(x / scale, shape);
        return log ? Math.log(hazard) - cumulative : hazard * Math.exp(-cumulative);
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        if (invalid()) return Double.NaN;
        if (x <= 0) return Tails.below(lower, log);
        return Tails.fromLogUpper(-Math.pow(x / scale, shape), lower, log);
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (invalid()) return Double.NaN;
        if (!Tails.interior(p, log)) return Tails.edge(p, lower, log, 0, Tails.INF);
        return scale * Math.pow(-Tails.logLower(p, !lower, log), 1 / shape);
    }
}
