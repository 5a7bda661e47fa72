package epi.library.analysis;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.distribution.Poisson;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import epi.model.strata.Standardisation;
import epi.model.table.Alternative;
import epi.model.table.Proportions;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Objects;
import java.util.function.IntFunction;

/** Direct and indirect standardisation of the rates of several groups. */
final class StandardRates {
    private StandardRates() {}

    /** One number for each stratum, matched by name if they have names. */
    static double[] byStratum(Value given, Counts counts) {
        Vector values = given.asVector();
        String[] names = values.names();
        int[] order = names == null ? Positions.range(0, values.length()) : Groups.match(counts.strata(), names);
        double[] numbers = values.select(order).doubles();
        if (!values.isNumeric()
                || numbers.length != counts.strata().length
                || !Vectors.all(numbers, number -> number >= 0)) {
            throw new EpiError(
                    "'std' must name a group, or have a number for each stratum: " + Names.listed(counts.strata()));
        }
        return numbers;
    }

    private static int group(Value name, Counts counts) {
        int at = Str.of(counts.levels()).indexOf(name.strings()[0]);
        if (at < 0) throw new EpiError("'std' is not one of the groups " + Names.listed(counts.levels()));
        return at;
    }

    private static double[] rowSums(Matrix x) {
        return x.rowSums();
    }

    private static String per(double scale) {
        return scale == 1 ? "" : " per " + Digits.text(scale, 7, 7);
    }

    @Builtin(
            name = "std.rate",
            args = "x, data = NULL, std = NULL, scale = 1, " + Counts.ARGUMENTS,
            help =
                    "Directly standardised rates and their ratios, from cbind(events, time) ~ group | age; the standard is everyone, a group or given weights.")
    static Value direct(Context context, Value x, Named options) {
        double level = Findings.level(options.number("alpha", 0.05));
        double scale = options.number("scale", 1);
        Counts counts = StratifiedAnalysis.counts(context, x, options, true, false);
        Value std = options.get("std");
        double[] weights = std == null
                ? rowSums(counts.others())
                : std instanceof Str ? counts.others().column(group(std, counts)) : byStratum(std, counts);
        IntFunction<Standardisation.Direct> direct = k ->
                Standardisation.direct(counts.cases().column(k), counts.others().column(k), weights);
        Findings.Rows rates = new Findings.Rows();
        Findings.Rows ratios = new Findings.Rows();
        for (int k = 0; k < counts.levels().length; k++) {
            Standardisation.Direct rate = direct.apply(k);
            if (!Double.isFinite(rate.rate())) {
                throw new EpiError("the group '" + counts.levels()[k]
                        + "' has no person-time in a stratum of the standard\nMerge strata, or use smr()");
            }
            double cases = Vectors.sum(counts.cases().column(k));
            double time = Vectors.sum(counts.others().column(k));
            rates.add(
                    counts.levels()[k],
                    Findings.numbers(cases, time, scale * cases / time, scale * Math.sqrt(rate.variance())),
                    rate.gamma(level).times(scale).toArray());
            if (k > 0) {
                ratios.add(
                        counts.levels()[k] + " against " + counts.levels()[0],
                        rate.over(direct.apply(0), level).toArray(),
                        rate.against(direct.apply(0)).toArray());
            }
        }
        Findings findings = counts.findings("Rates" + per(scale) + ", directly standardised to "
                        + (std == null
                                ? "all groups together"
                                : std instanceof Str name ? name.text(0) : "the given weights"))
                .add(
                        "rates",
                        rates.table(
                                Findings.names("Cases", "Time", "Crude", "StdErr"),
                                Findings.limits("Standardised", level)));
        return (counts.levels().length > 1
                        ? findings.add(
                                "ratios",
                                ratios.table(Findings.limits("SRR", level), Findings.names("Chisq", "df", "P")))
                        : findings)
                .build("std.rate");
    }

    @Builtin(
            name = "smr",
            args = "x, data = NULL, std = NULL, std.crude = NULL, scale = 1, " + Counts.ARGUMENTS,
            help =
                    "Standardised mortality ratios with exact intervals, from cbind(events, time) ~ group | age and standard rates, or as smr(observed, expected).")
    static Value indirect(Context context, Value x, Named options) {
        double level = Findings.level(options.number("alpha", 0.05));
        if (x.isNumeric() && Objects.requireNonNullElse(x.dim(), new int[1]).length == 1) {
            return ratios(
                    new Findings("Observed against expected"),
                    LabelledMatrices.names(x.asVector()),
                    x.doubles(),
                    options.numbers("data"),
                    Double.NaN,
                    level);
        }
        Counts counts = StratifiedAnalysis.counts(context, x, options, true, false);
        Value std = options.get("std");
        double[] cases = std instanceof Str ? counts.cases().column(group(std, counts)) : rowSums(counts.cases());
        double[] time = std instanceof Str ? counts.others().column(group(std, counts)) : rowSums(counts.others());
        boolean external = std != null && !(std instanceof Str);
        double[] rates =
                std != null && external ? byStratum(std, counts) : Vectors.of(cases.length, s -> cases[s] / time[s]);
        double scale = options.number("scale", 1);
        int groups = counts.levels().length;
        Findings findings = counts.findings("Indirect standardisation to the rates of "
                + (external ? "the given standard" : std instanceof Str name ? name.text(0) : "all groups together"));
        if (!external) findings.say("The standard rates come from these data, and the intervals take them as known");
        if (scale != 1) findings.say("Rates are" + per(scale));
        return ratios(
                findings,
                counts.levels(),
                counts.cases().columnSums(),
                Vectors.of(
                        groups,
                        k -> Vectors.sum(
                                        rates.length,
                                        s -> counts.others().get(s, k) == 0
                                                ? 0
                                                : rates[s] * counts.others().get(s, k))
                                / (external ? scale : 1)),
                external ? options.number("std.crude", Double.NaN) : scale * Vectors.sum(cases) / Vectors.sum(time),
                level);
    }

    private static Value ratios(
            Findings findings, String[] groups, double[] observed, double[] expected, double crude, double level) {
        if (expected.length != observed.length
                || !Vectors.all(expected, count -> count > 0)
                || !Vectors.all(observed, count -> count >= 0)) {
            throw new EpiError("each observed count needs a positive expected count");
        }
        Findings.Rows ratios = new Findings.Rows();
        Findings.Rows rates = new Findings.Rows();
        for (int k = 0; k < groups.length; k++) {
            Interval ratio = Interval.poisson(observed[k], level).times(1 / expected[k]);
            ratios.add(
                    groups[k],
                    Findings.numbers(observed[k], expected[k]),
                    ratio.toArray(),
                    Findings.numbers(Proportions.exactP(
                            new Poisson(expected[k]), expected[k], Math.rint(observed[k]), Alternative.TWO_SIDED)));
            rates.add(groups[k], ratio.times(crude));
        }
        findings.add(
                "ratios",
                ratios.table(
                        Findings.names("Observed", "Expected"), Findings.limits("SMR", level), Findings.names("P")));
        return (Double.isNaN(crude)
                        ? findings
                        : findings.add("rates", rates.table(Findings.limits("Indirect rate", level))))
                .build("smr");
    }
}
