package epi.model.planning;

import epi.math.distribution.Binomial;
import epi.math.distribution.Normal;
import java.util.function.DoubleUnaryOperator;

/**
 * A normal test of an effect, whose standard errors under no effect and under this one are given for a single unit of size.
 * The textbook formulas for size and power are all of this form (Woodward 2014, chapter 8).
 */
public record PlannedTest(double effect, double nullError, double error) {
    public double size(double critical, double power) {
        return Math.pow((critical * nullError + Normal.standardQuantile(power) * error) / effect, 2);
    }

    public double power(double critical, double size) {
        return Normal.STANDARD.cdf((Math.abs(effect) * Math.sqrt(size) - critical * nullError) / error);
    }

    public double detectable(double critical, double size, double power) {
        return (critical * nullError + Normal.standardQuantile(power) * error) / Math.sqrt(size);
    }

    public static PlannedTest ofVariance(double effect, double variance) {
        return new PlannedTest(effect, Math.sqrt(variance), Math.sqrt(variance));
    }

    public static PlannedTest oneProportion(double supposed, double actual) {
        return new PlannedTest(
                actual - supposed, Math.sqrt(supposed * (1 - supposed)), Math.sqrt(actual * (1 - actual)));
    }

    /** The unit is one person with the second proportion, and {@code ratio} with the first. */
    public static PlannedTest twoProportions(double first, double second, double ratio) {
        double pooled = (ratio * first + second) / (ratio + 1);
        return new PlannedTest(
                first - second,
                Math.sqrt((1 + 1 / ratio) * pooled * (1 - pooled)),
                Math.sqrt(first * (1 - first) / ratio + second * (1 - second)));
    }

    /** Lwanga and Lemeshow (1991), for entry spread over a study of the given length, or for follow-up without end if that is NaN. */
    public static PlannedTest twoRates(double first, double second, double ratio, double length) {
        DoubleUnaryOperator variance = rate -> Double.isNaN(length)
                ? rate * rate
                : Math.pow(rate, 3) * length / (rate * length + Math.expm1(-rate * length));
        return new PlannedTest(
                first - second,
                Math.sqrt((1 + 1 / ratio) * variance.applyAsDouble((first + second) / 2)),
                Math.sqrt(variance.applyAsDouble(first) + variance.applyAsDouble(second) / ratio));
    }

    /** Dupont (1988), Biometrics 44, 1157-1168. The unit is a case with its controls, whose exposures have the given correlation.
     * The exposure of cases is taken from the odds ratio alone, which reproduces epiR's sizes. */
    public static PlannedTest matchedSets(double oddsRatio, double amongControls, double correlation, int controls) {
        double p0 = amongControls;
        double p1 = oddsRatio * p0 / (1 + p0 * (oddsRatio - 1));
        double shared = correlation * Math.sqrt(p1 * (1 - p1) * p0 * (1 - p0));
        double withExposed = p0 + shared / p1;
        double withUnexposed = p0 - shared / (1 - p1);
        if (!(Math.min(withExposed, withUnexposed) >= 0 && Math.max(withExposed, withUnexposed) <= 1))
            throw new IllegalArgumentException("no exposures have this correlation and this odds ratio");
        double effect = 0;
        double nullVariance = 0;
        double variance = 0;
        for (int exposed = 1; exposed <= controls; exposed++) {
            double share = p1 * new Binomial(controls, withExposed).density(exposed - 1)
                    + (1 - p1) * new Binomial(controls, withUnexposed).density(exposed);
            double byChance = exposed / (controls + 1.0);
            double actual = exposed * oddsRatio / (exposed * oddsRatio + controls + 1 - exposed);
            effect += share * (actual - byChance);
            nullVariance += share * byChance * (1 - byChance);
            variance += share * actual * (1 - actual);
        }
        return new PlannedTest(effect, Math.sqrt(nullVariance), Math.sqrt(variance));
    }

    /** The smaller sample that is as precise when drawn from a population of this size; NaN means no limit. */
    public static double fromPopulation(double sample, double population) {
        return Double.isNaN(population) ? sample : sample * population / (sample + population - 1);
    }
}
