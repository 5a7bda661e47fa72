package epi.model.strata;

import epi.math.linear.Vectors;
import epi.model.inference.ChiSquare;
import epi.model.inference.Interval;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The analysis of a series of two by two tables. Strata that cannot compare the two groups are passed over. */
public record Strata(List<Fourfold> tables, Measure measure) {
    public Fourfold crude() {
        return tables.stream().reduce(new Fourfold(0, 0, 0, 0), Fourfold::plus);
    }

    private boolean compares(Fourfold t) {
        return measure.usesTime() ? t.b() > 0 && t.d() > 0 : t.exposed() > 0 && t.unexposed() > 0;
    }

    private double sum(ToDoubleFunction<Fourfold> term) {
        return tables.stream().filter(this::compares).mapToDouble(term).sum();
    }

    private double size(Fourfold t) {
        return measure.usesTime() ? t.others() : t.total();
    }

    private double forExposed(Fourfold t) {
        return t.a() * measure.unexposedBase(t) / size(t);
    }

    private double forUnexposed(Fourfold t) {
        return t.c() * measure.exposedBase(t) / size(t);
    }

    /** The Mantel-Haenszel weight of a difference. */
    public double weight(Fourfold t) {
        return measure.exposedBase(t) * measure.unexposedBase(t) / size(t);
    }

    /** The weight of a stratum's own estimate in the Mantel-Haenszel average, for a ratio or a difference. */
    public double share(Fourfold t) {
        return measure.isRatio() ? forUnexposed(t) : weight(t);
    }

    public double mantelHaenszel() {
        double r = sum(this::forExposed);
        double s = sum(this::forUnexposed);
        return measure.isRatio() ? r / s : (r - s) / sum(this::weight);
    }

    /** With the variances of Robins, Breslow and Greenland (1986), Greenland and Robins (1985) and Sato (1989), which hold in sparse strata. */
    public Interval mantelHaenszel(double level) {
        double r = sum(this::forExposed);
        double s = sum(this::forUnexposed);
        double estimate = mantelHaenszel();
        double variance =
                switch (measure) {
                    case ODDS_RATIO ->
                        sum(t -> ((t.a() + t.d()) / r + (t.b() + t.c()) / s)
                                        / t.total()
                                        * (forExposed(t) / r + forUnexposed(t) / s))
                                / 2;
                    case RISK_RATIO -> sum(t -> (t.cases() * weight(t) - t.a() * t.c()) / t.total()) / (r * s);
                    case RATE_RATIO -> sum(t -> t.cases() * weight(t) / t.others()) / (r * s);
                    case RISK_DIFFERENCE -> sum(t -> sato(t, estimate)) / Math.pow(sum(this::weight), 2);
                    case RATE_DIFFERENCE -> weightedVariance(measure::variance);
                };
        return measure.interval(estimate, variance, level);
    }

    private static double sato(Fourfold t, double difference) {
        double n1 = t.exposed();
        double n0 = t.unexposed();
        double p = (n1 * n1 * t.c() - n0 * n0 * t.a() + n1 * n0 * (n0 - n1) / 2) / (t.total() * t.total());
        return difference * p + (t.a() * t.d() + t.c() * t.b()) / (2 * t.total());
    }

    /** The variance of the Mantel-Haenszel difference, given that of each stratum. */
    public double weightedVariance(ToDoubleFunction<Fourfold> variance) {
        return sum(t -> weight(t) * weight(t) * variance.applyAsDouble(t)) / Math.pow(sum(this::weight), 2);
    }

    /** The Mantel-Haenszel test of no association, without a continuity correction. */
    public ChiSquare association() {
        double excess = sum(t -> forExposed(t) - forUnexposed(t));
        double variance = sum(t -> measure.usesTime()
                ? t.cases() * t.b() * t.d() / (t.others() * t.others())
                : t.exposed() * t.unexposed() * t.cases() * t.others() / (t.total() * t.total() * (t.total() - 1)));
        return new ChiSquare(excess * excess / variance, 1);
    }

    /** The same with half a case taken from the excess. */
    public ChiSquare correctedAssociation() {
        double excess = Math.abs(sum(t -> forExposed(t) - forUnexposed(t)));
        return new ChiSquare(association().statistic() * (excess > 0 ? Math.pow(1 - 0.5 / excess, 2) : 1), 1);
    }

    /** Miettinen's interval, whose width comes from the test statistic. */
    public Interval testBased(double level) {
        double estimate = mantelHaenszel();
        if (!Double.isFinite(measure.toScale(estimate))) return new Interval(estimate, Double.NaN, Double.NaN);
        return measure.interval(
                estimate, Math.pow(measure.toScale(estimate), 2) / association().statistic(), level);
    }

    /** Whether a stratum has a finite estimate and variance, as weighting by precision needs. */
    public boolean isWeighable(Fourfold t) {
        return Double.isFinite(measure.toScale(measure.of(t)) + measure.variance(t))
                && (measure == Measure.RISK_DIFFERENCE ? !t.hasZero() : t.a() * t.c() > 0 && measure.variance(t) > 0);
    }

    /** With half a case added where a zero makes a stratum unweighable, and half a non-case if there are any. */
    public Strata corrected() {
        Fourfold halves = measure.usesTime() ? new Fourfold(0.5, 0, 0.5, 0) : new Fourfold(0.5, 0.5, 0.5, 0.5);
        return new Strata(
                informative().stream()
                        .map(t -> isWeighable(t) ? t : t.plus(halves))
                        .toList(),
                measure);
    }

    /** The strata that say something about the measure. */
    public List<Fourfold> informative() {
        return tables.stream()
                .filter(t -> compares(t)
                        && (!measure.isRatio() || t.cases() > 0)
                        && (measure != Measure.ODDS_RATIO || t.others() > 0))
                .toList();
    }

    /** Woolf's average, weighted by the inverse of each variance. */
    public Interval precisionWeighted(double level) {
        double precision = sum(t -> 1 / measure.variance(t));
        return measure.interval(
                measure.fromScale(sum(t -> measure.toScale(measure.of(t)) / measure.variance(t)) / precision),
                1 / precision,
                level);
    }

    /** Woolf's test that the measure is the same in every stratum. */
    public ChiSquare woolf() {
        double common = measure.toScale(precisionWeighted(0.95).estimate());
        return new ChiSquare(
                sum(t -> Math.pow(measure.toScale(measure.of(t)) - common, 2) / measure.variance(t)), sum(t -> 1) - 1);
    }

    /** Observed less fitted exposed cases under a common odds ratio, and the variance of that. */
    private record Residual(double excess, double variance) {}

    private List<Residual> residuals() {
        double common = new Strata(tables, Measure.ODDS_RATIO).mantelHaenszel();
        return tables.stream()
                .map(t -> {
                    if (!(t.smallestExpected() > 0)) return new Residual(0, 0);
                    Fourfold fitted = t.fitted(common);
                    return new Residual(t.a() - fitted.a(), 1 / fitted.reciprocals());
                })
                .toList();
    }

    /** Breslow and Day's test of equal odds ratios, with or without Tarone's correction. */
    public ChiSquare breslowDay(boolean tarone) {
        List<Residual> used = residuals().stream().filter(r -> r.variance > 0).toList();
        if (used.size() < 2) return new ChiSquare(Double.NaN, 0);
        double statistic =
                used.stream().mapToDouble(r -> r.excess * r.excess / r.variance).sum();
        double drift = Math.pow(used.stream().mapToDouble(Residual::excess).sum(), 2)
                / used.stream().mapToDouble(Residual::variance).sum();
        return new ChiSquare(tarone ? Math.max(0, statistic - drift) : statistic, used.size() - 1);
    }

    /** Breslow and Day's (1980, 4.31) test for a trend in the odds ratio, with centred scores so that their origin cannot matter. */
    public ChiSquare oddsRatioTrend(double[] scores) {
        List<Residual> all = residuals();
        double[] variances = all.stream().mapToDouble(Residual::variance).toArray();
        double centre = Vectors.dot(scores, variances) / Vectors.sum(variances);
        double slope = Vectors.sum(scores.length, i -> (scores[i] - centre) * all.get(i).excess);
        return new ChiSquare(
                slope * slope / Vectors.sum(scores.length, i -> Math.pow(scores[i] - centre, 2) * variances[i]), 1);
    }

    /**
     * The ratio of the two groups' risks, rates or odds, both averaged with weights that are taken as fixed.
     */
    public Interval standardised(double[] weights, double level) {
        double[] exposed = new double[2];
        double[] unexposed = new double[2];
        for (int i = 0; i < weights.length; i++) {
            Fourfold t = tables.get(i);
            if (weights[i] == 0) continue;
            if (measure.exposedBase(t) * measure.unexposedBase(t) == 0) {
                throw new IllegalArgumentException("stratum " + (i + 1)
                        + " has weight in the standard but an empty denominator: merge it with a neighbour");
            }
            accumulate(exposed, weights[i], t.a(), measure.exposedBase(t));
            accumulate(unexposed, weights[i], t.c(), measure.unexposedBase(t));
        }
        return Interval.logNormal(
                exposed[0] / unexposed[0],
                exposed[1] / (exposed[0] * exposed[0]) + unexposed[1] / (unexposed[0] * unexposed[0]),
                level);
    }

    private void accumulate(double[] meanAndVariance, double weight, double cases, double base) {
        double level = cases / base;
        double spread = measure.usesTime() ? 1 : measure == Measure.ODDS_RATIO ? 1 + level : 1 - level;
        meanAndVariance[0] += weight * level;
        meanAndVariance[1] += weight * weight * level * spread / base;
    }
}
