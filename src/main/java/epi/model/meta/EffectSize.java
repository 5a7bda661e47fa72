package epi.model.meta;

import epi.math.distribution.Special;
import epi.model.strata.Fourfold;
import epi.model.strata.Measure;

/** One study's estimate, on a scale where it is about normal, with its sampling variance (Viechtbauer 2010). */
public record EffectSize(double value, double variance) {
    public static EffectSize of(Measure measure, Fourfold table) {
        return new EffectSize(
                measure.isRatio() ? Math.log(measure.of(table)) : measure.of(table), measure.variance(table));
    }

    /** Peto's one-step log odds ratio. */
    public static EffectSize peto(Fourfold t) {
        double information =
                t.exposed() * t.unexposed() * t.cases() * t.others() / (t.total() * t.total() * (t.total() - 1));
        return new EffectSize((t.a() - t.exposed() * t.cases() / t.total()) / information, 1 / information);
    }

    /** The mean of a sample. */
    public record Sample(double mean, double sd, double n) {
        double variance() {
            return sd * sd / n;
        }
    }

    /** The difference "MD", Hedges's (1981) standardised difference "SMD", or the log ratio "ROM". */
    public static EffectSize ofMeans(String measure, Sample a, Sample b) {
        if (measure.equals("MD")) return new EffectSize(a.mean - b.mean, a.variance() + b.variance());
        if (measure.equals("ROM"))
            return new EffectSize(
                    Math.log(a.mean / b.mean), a.variance() / (a.mean * a.mean) + b.variance() / (b.mean * b.mean));
        double df = a.n + b.n - 2;
        double unbiasing = Math.exp(Special.logGamma(df / 2) - Special.logGamma((df - 1) / 2)) / Math.sqrt(df / 2);
        double g = unbiasing * (a.mean - b.mean) / Math.sqrt(((a.n - 1) * a.sd * a.sd + (b.n - 1) * b.sd * b.sd) / df);
        return new EffectSize(g, 1 / a.n + 1 / b.n + g * g / (2 * (a.n + b.n)));
    }

    /** Of x events among n people, or in n units of time; or of a correlation x in n pairs. */
    public static EffectSize ofOneGroup(String measure, double x, double n) {
        double p = x / n;
        return switch (measure) {
            case "PR" -> new EffectSize(p, p * (1 - p) / n);
            case "PLN" -> new EffectSize(Math.log(p), 1 / x - 1 / n);
            case "PLO" -> new EffectSize(Math.log(x / (n - x)), 1 / x + 1 / (n - x));
            case "PAS" -> new EffectSize(Math.asin(Math.sqrt(p)), 1 / (4 * n));
            case "PFT" ->
                new EffectSize(
                        (Math.asin(Math.sqrt(x / (n + 1))) + Math.asin(Math.sqrt((x + 1) / (n + 1)))) / 2,
                        1 / (4 * n + 2));
            case "IR" -> new EffectSize(p, p / n);
            case "IRLN" -> new EffectSize(Math.log(p), 1 / x);
            case "COR" -> new EffectSize(x, Math.pow(1 - x * x, 2) / (n - 1));
            case "ZCOR" -> new EffectSize(Math.log((1 + x) / (1 - x)) / 2, n > 3 ? 1 / (n - 3) : Double.NaN);
            default -> throw new IllegalArgumentException("unknown measure " + measure);
        };
    }

    public boolean isKnown() {
        return Double.isFinite(value) && Double.isFinite(variance);
    }

    /** Miller's (1978) inverse of Freeman and Tukey's transformation; 0 or 1 beyond the values that n people can give. */
    public static double proportionOfDoubleArcsine(double angle, double n) {
        double least = ofOneGroup("PFT", 0, n).value();
        if (angle <= least || angle >= Math.PI / 2 - least) return angle <= least ? 0 : 1;
        double sine = Math.sin(2 * angle);
        return (1 - Math.signum(Math.cos(2 * angle)) * Math.sqrt(1 - Math.pow(sine + (sine - 1 / sine) / n, 2))) / 2;
    }
}
