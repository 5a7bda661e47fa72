package epi.math.random;

/** Draws that are simple functions of others. Invalid parameters give NaN, and degenerate ones use no random number. */
public final class Variates {
    private Variates() {}

    public static double uniform(RandomStream stream, double min, double max) {
        if (!(min <= max && Double.isFinite(max - min))) return Double.NaN;
        return min == max ? min : min + (max - min) * stream.uniform();
    }

    public static double normal(RandomStream stream, double mean, double sd) {
        if (Double.isNaN(mean) || !(sd >= 0 && Double.isFinite(sd))) return Double.NaN;
        return sd == 0 || Double.isInfinite(mean) ? mean : mean + sd * stream.normal();
    }

    public static double exponential(RandomStream stream, double scale) {
        if (!(scale >= 0 && Double.isFinite(scale))) return Double.NaN;
        return scale == 0 ? 0 : scale * stream.exponential();
    }

    public static double gamma(RandomStream stream, double shape, double scale) {
        if (!(shape >= 0 && scale >= 0)) return Double.NaN;
        return scale == 0 ? 0 : scale * GammaVariate.draw(stream, shape);
    }

    public static double poisson(RandomStream stream, double mean) {
        return mean >= 0 && Double.isFinite(mean) ? PoissonVariate.draw(stream, mean) : Double.NaN;
    }

    public static double chiSquared(RandomStream stream, double df, double ncp) {
        return gamma(stream, poisson(stream, ncp / 2), 2) + gamma(stream, df / 2, 2);
    }

    /** A chi-squared variate over its degrees of freedom. */
    public static double meanSquare(RandomStream stream, double df) {
        return !(df > 0) ? Double.NaN : Double.isInfinite(df) ? 1 : gamma(stream, df / 2, 2) / df;
    }

    public static double student(RandomStream stream, double df) {
        return df > 0 ? stream.normal() / Math.sqrt(meanSquare(stream, df)) : Double.NaN;
    }
}
