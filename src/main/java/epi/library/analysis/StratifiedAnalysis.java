package epi.library.analysis;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.epi.plots.ForestPlots;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.model.inference.ChiSquare;
import epi.model.inference.Interval;
import epi.model.strata.Fourfold;
import epi.model.strata.Measure;
import epi.model.strata.Strata;
import epi.model.strata.Trend;
import epi.value.Call;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;

/** Stratified two by two tables: confounding, effect modification, trend and standardised ratios. */
final class StratifiedAnalysis {
    private static final List<String> CODES = List.of("RR", "OR", "IRR", "RD", "IRD");
    private static final List<Measure> MEASURES = List.of(Measure.values());
    private static final List<String> WORDS =
            List.of("risk ratio", "odds ratio", "rate ratio", "risk difference", "rate difference");

    private StratifiedAnalysis() {}

    static Measure measure(String code) {
        return MEASURES.get(CODES.indexOf(code));
    }

    static String words(String code) {
        return WORDS.get(CODES.indexOf(code));
    }

    /** A yes-or-no outcome has no person-time, and its non-cases must not pass for it. */
    static Counts counts(Context context, Value x, Named options, boolean time, boolean exposedFirst) {
        if (time
                && x instanceof Call formula
                && !Counts.variables(context, formula, options)
                        .requiredResponse()
                        .values()
                        .isMatrix()) {
            throw new EpiError("rates need person-time\nWrite the left side as cbind(events, time)");
        }
        Counts counts = Counts.of(context, x, options, exposedFirst);
        if (!time
                && !Vectors.all(counts.others().data(), count -> count == Math.rint(count))
                && !context.has("weights")) {
            context.note(
                    "the second column is taken for non-cases but is not whole; if it is person-time, ask for rates");
        }
        return counts;
    }

    @Builtin(
            name = "strat2by2",
            args = "x, data = NULL, measure = c('RR', 'OR', 'IRR', 'RD', 'IRD'), scale = 1, " + Counts.ARGUMENTS,
            help =
                    "Stratum-specific, crude, Mantel-Haenszel and Woolf estimates with tests of association and homogeneity, from case ~ exposure | strata or a table.")
    static Value analyse(Context context, Value x, Named options) {
        String code = options.choice("measure", CODES.toArray(String[]::new));
        Measure measure = measure(code);
        double level = Findings.level(options.number("alpha", 0.05));
        double scale = measure.isRatio() ? 1 : options.number("scale", 1);
        Counts counts = counts(context, x, options, measure.usesTime(), true);
        Strata strata = new Strata(counts.tables(), measure);
        Findings findings = counts.findings(
                "Stratified analysis of the " + words(code) + (scale == 1 ? "" : " per " + Digits.text(scale, 7, 7)));
        Findings.Rows each = new Findings.Rows();
        for (int s = 0; s < counts.strata().length; s++) {
            Fourfold t = strata.tables().get(s);
            Interval interval = strata.isWeighable(t) || !measure.isRatio()
                    ? measure.wald(t, level)
                    : new Interval(measure.of(t), Double.NaN, Double.NaN);
            each.add(
                    counts.strata()[s],
                    Findings.numbers(t.a(), measure.exposedBase(t), t.c(), measure.unexposedBase(t)),
                    interval.times(scale).toArray());
        }
        Strata woolf = strata.corrected();
        if (!woolf.tables().equals(strata.informative())) {
            findings.say("Woolf's estimate and test add a half to the cells of strata with a zero");
        }
        double crude = measure.of(strata.crude());
        double adjusted = strata.mantelHaenszel();
        Findings.Rows summary = new Findings.Rows()
                .add("Crude", measure.wald(strata.crude(), level).times(scale))
                .add("Mantel-Haenszel", strata.mantelHaenszel(level).times(scale))
                .add("Mantel-Haenszel, test-based", strata.testBased(level).times(scale))
                .add(
                        "Woolf (precision-weighted)",
                        woolf.precisionWeighted(level).times(scale));
        Findings.Rows tests = new Findings.Rows().add("Association (Mantel-Haenszel)", strata.association());
        if (woolf.tables().size() > 1) tests.add("Homogeneity (Woolf)", woolf.woolf());
        if (woolf.tables().size() > 1 && measure == Measure.ODDS_RATIO) {
            tests.add("Homogeneity (Breslow-Day)", strata.breslowDay(false))
                    .add("Homogeneity (Breslow-Day-Tarone)", strata.breslowDay(true));
        }
        String base = measure.usesTime() ? "Time" : measure == Measure.ODDS_RATIO ? "Controls" : "Total";
        return findings.add(
                        "strata",
                        each.table(
                                Findings.names("Cases+", base + "+", "Cases-", base + "-"),
                                Findings.limits(code, level)))
                .add("summary", summary.table(Findings.limits(code, level)))
                .add(
                        "change",
                        new Findings.Rows()
                                .add(
                                        "Crude against Mantel-Haenszel",
                                        Findings.numbers(crude / adjusted, 100 * (crude - adjusted) / adjusted))
                                .table(Findings.names("Ratio", "Percent")))
                .tests(tests)
                .build("strat2by2");
    }

    @Builtin(
            name = "plot.strat2by2",
            args = "x, ...",
            help = "A forest plot of the strata, the crude and the Mantel-Haenszel estimate.")
    static void plot(Context context, Lst x, Named rest) {
        Vector strata = x.vector("strata");
        Vector summary = x.vector("summary");
        int count = strata.nrow();
        String code = summary.labels(1)[0];
        boolean ratio = measure(code).isRatio();
        Value estimates = context.invoke(
                "rbind",
                Indexing.block(strata, Positions.range(0, count), new int[] {4, 5, 6}),
                Frames.rowsOf(summary, new int[] {0, 1}));
        Named style = rest.orElse("xlog", Lgl.of(ratio))
                .orElse("xtic", ForestPlots.nice(rest.numbers("xlim", estimates.doubles()), rest.flag("xlog", ratio)))
                .orElse("vref", ratio ? 1 : 0)
                .orElse(
                        "xlab",
                        Character.toUpperCase(words(code).charAt(0))
                                + words(code).substring(1))
                .orElse("y", Vectors.of(count + 2, i -> count + 2 - i + (i < count ? 0.5 : 0)))
                .orElse("pch", Vectors.of(count + 2, i -> i < count ? 16 : 18))
                .orElse("cex", Vectors.of(count + 2, i -> i < count ? 1.2 : 2));
        context.invoke("plotEst", style.after(estimates));
    }

    @Builtin(
            name = "std.ratio",
            args = "x, data = NULL, measure = c('RR', 'OR', 'IRR'), std = NULL, " + Counts.ARGUMENTS,
            help =
                    "Ratios standardised to the exposed (internal), the unexposed (external), everyone, or given weights.")
    static Value standardised(Context context, Value x, Named options) {
        String code = options.choice("measure", "RR", "OR", "IRR");
        Measure measure = measure(code);
        double level = Findings.level(options.number("alpha", 0.05));
        Counts counts = counts(context, x, options, measure.usesTime(), true);
        Strata strata = new Strata(counts.tables(), measure);
        double[] exposed = Items.doubles(strata.tables(), measure::exposedBase);
        double[] unexposed = Items.doubles(strata.tables(), measure::unexposedBase);
        Findings.Rows rows = new Findings.Rows()
                .add("Crude", measure.wald(strata.crude(), level))
                .add("Internal (the exposed)", strata.standardised(exposed, level))
                .add("External (the unexposed)", strata.standardised(unexposed, level))
                .add(
                        "Both groups",
                        strata.standardised(Vectors.of(exposed.length, s -> exposed[s] + unexposed[s]), level));
        if (options.has("std")) {
            rows.add(
                    "Given standard",
                    strata.standardised(StandardRates.byStratum(options.required("std"), counts), level));
        }
        return counts.findings("The " + words(code) + " by its standard population")
                .add("summary", rows.table(Findings.limits(code, level)))
                .build("std.ratio");
    }

    /** Those given, or else the labels if they are numbers, or else 1, 2, 3 and so on. */
    private static double[] scores(Named options, String[] labels) {
        double[] read = Str.of(labels).doubles();
        double[] scores = options.numbers(
                "scores",
                Vectors.allFinite(read) ? read : Int.range(1, labels.length).doubles());
        if (scores.length != labels.length || labels.length < 2 || !Vectors.allFinite(scores)) {
            throw new EpiError("a trend needs at least two levels and a score for each: " + Names.listed(labels));
        }
        return scores;
    }

    @Builtin(
            name = "mh.trend",
            args = "x, data = NULL, measure = c('OR', 'RR', 'IRR'), scores = NULL, " + Counts.ARGUMENTS,
            help = "Mantel's extension test for a trend over levels of exposure, adjusted for any strata.")
    static Value trend(Context context, Value x, Named options) {
        String code = options.choice("measure", "OR", "RR", "IRR");
        boolean time = measure(code).usesTime();
        double level = Findings.level(options.number("alpha", 0.05));
        Counts counts = counts(context, x, options, time, false);
        double[] scores = scores(options, counts.levels());
        Findings.Rows levels = new Findings.Rows();
        for (int k = 0; k < scores.length; k++) {
            Interval ratio = k == 0
                    ? new Interval(1, Na.DOUBLE, Na.DOUBLE)
                    : new Strata(counts.against(k), measure(code)).mantelHaenszel(level);
            levels.add(
                    counts.levels()[k],
                    Findings.numbers(
                            scores[k], Vectors.sum(counts.cases().column(k)), Vectors.sum(counts.sizes(k, time))),
                    ratio.toArray());
        }
        double z = Trend.z(
                Positions.each(
                        counts.strata().length,
                        s -> new Trend.Levels(
                                counts.cases().row(s),
                                Vectors.of(
                                        scores.length,
                                        k -> counts.others().get(s, k)
                                                + (time ? 0 : counts.cases().get(s, k))))),
                scores,
                time);
        return counts.findings("Mantel-Haenszel " + words(code) + "s against the first level, and their trend")
                .add(
                        "levels",
                        levels.table(
                                Findings.names("Score", "Cases", time ? "Time" : "Total"),
                                Findings.limits(code, level)))
                .tests(new Findings.Rows()
                        .add(
                                (z > 0 ? "Rising trend" : z < 0 ? "Falling trend" : "Trend") + " (Mantel extension)",
                                new ChiSquare(z * z, 1)))
                .build("mh.trend");
    }

    @Builtin(
            name = "or.trend",
            args = "x, data = NULL, scores = NULL, " + Counts.ARGUMENTS,
            help = "Breslow and Day's test for a trend in the odds ratio across ordered strata.")
    static Value oddsRatioTrend(Context context, Value x, Named options) {
        double level = Findings.level(options.number("alpha", 0.05));
        Counts counts = counts(context, x, options, false, true);
        Strata strata = new Strata(counts.tables(), Measure.ODDS_RATIO);
        double[] scores = scores(options, counts.strata());
        Findings.Rows each = new Findings.Rows();
        for (int s = 0; s < scores.length; s++) {
            each.add(
                    counts.strata()[s],
                    Findings.numbers(scores[s]),
                    Measure.ODDS_RATIO.wald(strata.tables().get(s), level).toArray());
        }
        return counts.findings("Trend in the odds ratio across strata")
                .add("strata", each.table(Findings.names("Score"), Findings.limits("OR", level)))
                .tests(new Findings.Rows()
                        .add("Trend", strata.oddsRatioTrend(scores))
                        .add("Homogeneity (Breslow-Day)", strata.breslowDay(false)))
                .build("or.trend");
    }
}
