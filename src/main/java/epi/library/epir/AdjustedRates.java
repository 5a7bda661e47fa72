package epi.library.epir;

import epi.eval.Builtin;
import epi.library.stats.tests.Htest;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.math.distribution.Normal;
import epi.math.distribution.Poisson;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import epi.model.inference.Wald;
import epi.model.strata.Standardisation;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;

/** Standardised rates and ratios. */
final class AdjustedRates {
    private AdjustedRates() {}

    private static Lst rates(double[] events, double[] time, double units, double level) {
        return Associations.frame(Positions.each(
                events.length, i -> Interval.poisson(events[i], level).times(units / time[i])));
    }

    @Builtin(
            name = "epi.directadj",
            args = "obs, tar, std, units = 1, conf.level = 0.95",
            help =
                    "Crude and directly standardised rates, from matrices with a row for each population and a column for each age.")
    static Value direct(Vector observed, Vector atRisk, double[] standard, double units, double level) {
        Matrix events = LabelledMatrices.of(observed);
        Matrix time = LabelledMatrices.of(atRisk);
        int rows = events.rows();
        if (time.rows() != rows || time.cols() != events.cols() || standard.length != events.cols())
            throw new EpiError(
                    "'obs' and 'tar' must have the same rows and columns, and 'std' a number for each column");
        int cells = events.data().length;
        Lst totals = Lst.builder()
                .add("strata", observed.labelsOrNumbers(0))
                .add("obs", events.rowSums())
                .add("tar", time.rowSums())
                .build();
        return Lst.builder()
                .add(
                        "crude",
                        Lst.builder()
                                .add(
                                        "strata",
                                        Str.of(observed.labelsOrNumbers(0)).recycled(cells))
                                .add(
                                        "cov",
                                        Positions.pick(observed.labelsOrNumbers(1), Positions.of(cells, k -> k / rows)))
                                .add("obs", events.data())
                                .add("tar", time.data())
                                .addAll(rates(events.data(), time.data(), units, level))
                                .frame())
                .add(
                        "crude.strata",
                        Lst.builder()
                                .addAll(totals)
                                .addAll(rates(events.rowSums(), time.rowSums(), units, level))
                                .frame())
                .add(
                        "adj.strata",
                        Lst.builder()
                                .addAll(totals)
                                .addAll(Associations.frame(Positions.each(
                                        rows,
                                        i -> Standardisation.direct(events.row(i), time.row(i), standard)
                                                .gamma(level)
                                                .times(units))))
                                .frame())
                .build();
    }

    @Builtin(
            name = "epi.indirectadj",
            args = "obs, pop, std, units, conf.level = 0.95",
            help =
                    "Standardised mortality ratios and indirectly adjusted risks. std has the standard's risk at each age, and then overall.")
    static Value indirect(Vector observed, Vector people, double[] standard, double units, double level) {
        Matrix sizes = LabelledMatrices.of(people);
        double[] events = observed.doubles();
        int ages = sizes.cols();
        if (events.length != sizes.rows() || standard.length < ages || standard.length > ages + 1)
            throw new EpiError(
                    "'obs' must have a count for each row of 'pop', and 'std' a risk for each column and then one overall");
        Htest.checkLevel(level);
        double[] expected = sizes.times(Arrays.copyOf(standard, ages));
        double overall = standard.length > ages || ages == 1 ? standard[standard.length - 1] : Na.DOUBLE;
        List<Interval> ratios = Positions.each(
                events.length,
                i -> new Interval(
                                events[i],
                                new Poisson(events[i]).quantile((1 - level) / 2),
                                new Poisson(events[i]).quantile((1 + level) / 2))
                        .times(1 / expected[i]));
        Str names = Str.of(observed.labelsOrNumbers(0));
        return Lst.builder()
                .add("crude.strata", Frames.of(rates(events, sizes.rowSums(), units, level), names))
                .add(
                        "adj.strata",
                        Frames.of(Associations.frame(Items.map(ratios, ratio -> ratio.times(overall * units))), names))
                .add(
                        "smr.strata",
                        Frames.of(
                                Lst.builder()
                                        .add("obs", events)
                                        .add("exp", expected)
                                        .addAll(Associations.frame(ratios))
                                        .build(),
                                names))
                .build();
    }

    @Builtin(
            name = "epi.smr",
            args = "obs, exp, method = c('byar', 'chi2', 'rothman.greenland', 'vandenbroucke'), conf.level = 0.95",
            help =
                    "The ratio of observed to expected events, with an approximate interval or test. poisson.test() is exact.")
    static Value ratio(double observed, double expected, String method, double level) {
        if (!(observed >= 0 && expected > 0))
            throw new EpiError("'obs' must not be negative, and 'exp' must be positive");
        Htest.checkLevel(level);
        if (method.equals("chi2")) {
            double statistic = Math.pow(observed - expected, 2) / expected;
            return Lst.builder()
                    .add("test.statistic", statistic)
                    .add("df", 1.0)
                    .add("p.value", PValues.chiSquared(statistic, 1))
                    .frame();
        }
        Interval counts =
                switch (method) {
                    case "byar" ->
                        new Interval(
                                observed,
                                byar(observed, -Wald.critical(level)),
                                byar(observed + 1, Wald.critical(level)));
                    case "vandenbroucke" ->
                        Interval.normal(Math.sqrt(observed), 0.25, level).map(root -> root * root);
                    default -> Interval.logNormal(observed, 1 / observed, level);
                };
        Lst.Builder row = Lst.builder()
                .add("obs", observed)
                .add("exp", expected)
                .addAll(Associations.frame(List.of(counts.times(1 / expected))));
        if (method.equals("byar")) {
            double count = observed > expected ? observed : observed + 1;
            double z = 3 * Math.sqrt(count) * (1 - 1 / (9 * count) - Math.cbrt(expected / count));
            row.add("test.statistic", z).add("p.value", 2 * Normal.STANDARD.cdf(-Math.abs(z)));
        }
        return row.frame();
    }

    /** Breslow and Day (1987), equation 2.13. */
    private static double byar(double count, double z) {
        return count == 0 ? 0 : count * Math.pow(1 - 1 / (9 * count) + z / (3 * Math.sqrt(count)), 3);
    }

    @Builtin(
            name = "epi.empbayes",
            args = "obs, pop",
            help =
                    "The mean and variance of the areas' true risks by the method of moments, and the gamma prior that has them.")
    static Value prior(double[] events, double[] people) {
        if (events.length != people.length || events.length < 2)
            throw new EpiError("'obs' and 'pop' must have the same length, two or more");
        double total = Vectors.sum(people);
        double mean = Vectors.sum(events) / total;
        // Marshall (1991), Applied Statistics 40, 283-294.
        double variance = Vectors.sum(events.length, i -> people[i] * Math.pow(events[i] / people[i] - mean, 2)) / total
                - mean * events.length / total;
        return Dbl.of(mean, variance, mean / variance, mean * mean / variance, variance / (mean * mean))
                .withNames("gamma (mean)", "phi (variance)", "alpha (shape)", "nu (scale)", "inv.nu (rate)");
    }
}
