package epi.library.epitools;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import epi.model.strata.ConditionalOdds;
import epi.model.strata.ExactOdds;
import epi.model.strata.Fourfold;
import epi.model.strata.Measure;
import epi.model.strata.MidP;
import epi.model.strata.Strata;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Odds, risk and rate ratios of each level of exposure against the first. */
final class Ratios {
    private static final String COMMON = "conf.level = 0.95, rev = c('neither', 'rows', 'columns', 'both'), ";
    private static final String[] LIMITS = {"estimate", "lower", "upper"};

    private final Context context;
    private final Named options;
    private final String kind;
    private final String method;
    private final boolean rates;
    private final Vector table;
    private final double level;

    private Ratios(Context context, Named options, String kind, String method) {
        this.context = context;
        this.options = options;
        this.kind = kind;
        this.method = method;
        this.rates = kind.equals("rate");
        this.table = ExposureTables.of(context, options, rates);
        this.level = options.number("conf.level", 0.95);
    }

    @Builtin(
            name = "oddsratio",
            args = "x, y = NULL, method = c('midp', 'fisher', 'wald', 'small'), " + COMMON
                    + "correction = FALSE, verbose = FALSE",
            help = "Odds ratios against the first row; cases are the second column.")
    static Value odds(Context context, Named rest) {
        return new Ratios(context, rest, "odds", rest.choice("method", "midp", "fisher", "wald", "small")).result();
    }

    @Builtin(
            name = "riskratio",
            args = "x, y = NULL, method = c('wald', 'small', 'boot'), " + COMMON
                    + "correction = FALSE, verbose = FALSE, replicates = 5000",
            help = "Risk ratios against the first row; cases are the second column.")
    static Value risks(Context context, Named rest) {
        return new Ratios(context, rest, "risk", rest.choice("method", "wald", "small", "boot")).result();
    }

    @Builtin(
            name = "rateratio",
            args = "x, y = NULL, method = c('midp', 'wald'), " + COMMON + "verbose = FALSE",
            help = "Rate ratios against the first row, from cases and person-time.")
    static Value rates(Context context, Named rest) {
        return new Ratios(context, rest, "rate", rest.choice("method", "midp", "wald")).result();
    }

    @Builtin(
            name = {
                "oddsratio.midp",
                "oddsratio.fisher",
                "oddsratio.wald",
                "oddsratio.small",
                "riskratio.wald",
                "riskratio.small",
                "riskratio.boot",
                "rateratio.midp",
                "rateratio.wald"
            },
            args = "x, y = NULL, " + COMMON
                    + "correction = FALSE, verbose = FALSE, replicates = 5000, interval = c(0, 1000)",
            help = "A ratio against the first row, by the method in its name.")
    static Value byName(Context context, Named rest) {
        return new Ratios(
                        context,
                        rest,
                        context.name().substring(0, 4),
                        context.name().substring(context.name().indexOf('.') + 1))
                .result();
    }

    @Builtin(
            name = "rate2by2.test",
            args = "x, y = NULL, !rr = 1, rev = c('neither', 'rows', 'columns', 'both')",
            help = "Tests of the rate of each level against the first.")
    static Value testRates(Context context, Dots rest) {
        return test(context, rest);
    }

    @Builtin(
            name = "tab2by2.test",
            args = "x, y = NULL, correction = FALSE, rev = c('neither', 'rows', 'columns', 'both')",
            help = "Tests of each level against the first.")
    static Value test(Context context, Dots rest) {
        Ratios ratios =
                new Ratios(context, new Named(rest), context.name().startsWith("rate") ? "rate" : "odds", "wald");
        return Lst.builder()
                .add("x", ratios.table)
                .add("p.value", ratios.pValues())
                .addIfPresent("correction", ratios.correction())
                .build();
    }

    private @Nullable Value correction() {
        return rates ? null : Lgl.of(options.flag("correction", false));
    }

    private Lst result() {
        boolean verbose = options.flag("verbose", false);
        Vector data = ExposureTables.withTotals(table, !rates);
        Lst.Builder result =
                Lst.builder().addIfPresent("x", verbose ? table : null).add("data", data);
        if (verbose && !rates) result.add("p.exposed", shares(data, true)).add("p.outcome", shares(data, false));
        result.add(
                "measure",
                ExposureTables.byLevel(
                        table,
                        kind + " ratio with " + Digits.text(100 * level, 15, 0) + "% C.I.",
                        LIMITS,
                        row -> row == 0
                                ? new double[] {1, Na.DOUBLE, Na.DOUBLE}
                                : estimate(ExposureTables.against(table, row, rates))
                                        .toArray()));
        String description =
                switch (method) {
                    case "wald" -> "Unconditional MLE & normal approximation (Wald) CI";
                    case "small" -> "small sample-adjusted UMLE & normal approx (Wald) CI";
                    case "fisher" -> "Conditional MLE & exact CI from 'fisher.test'";
                    case "boot" -> "Unconditional MLE & bootstrap CI";
                    default -> (rates ? "Median unbiased" : "median-unbiased") + " estimate & mid-p exact CI";
                };
        return result.addIfPresent("conf.level", verbose && !method.equals("boot") ? Dbl.of(level) : null)
                .addIfPresent(
                        "replicates", verbose && method.equals("boot") ? options.or("replicates", Dbl.of(5000)) : null)
                .add("p.value", pValues())
                .addIfPresent("correction", correction())
                .build()
                .withAttr("method", Str.of(description));
    }

    /** Each cell as a share of the total below it, or of that to its right. */
    private static Vector shares(Vector data, boolean ofColumn) {
        Matrix cells = LabelledMatrices.of(data);
        return Dbl.of(cells.sameShape((i, j) -> cells.get(i, j)
                                / (ofColumn ? cells.get(cells.rows() - 1, j) : cells.get(i, cells.cols() - 1)))
                        .data())
                .withAttributes(data.attributes());
    }

    private Interval estimate(Fourfold t) {
        return switch (kind + " " + method) {
            case "odds wald" -> Measure.ODDS_RATIO.wald(t, level);
            case "risk wald" -> Measure.RISK_RATIO.wald(t, level);
            case "rate wald" -> Measure.RATE_RATIO.wald(t, level);
            case "risk small" ->
                Interval.logNormal(
                        t.a() / t.exposed() * (t.unexposed() + 1) / (t.c() + 1), Measure.RISK_RATIO.variance(t), level);
            case "odds small" -> {
                // epitools also warns here, for a reason of its own.
                context.warn(
                        "the small-sample odds ratio and its limits use different corrections, so it is not midway between them");
                yield Measure.ODDS_RATIO.wald(t.plusHalves(), level).about(t.a() * t.d() / ((t.b() + 1) * (t.c() + 1)));
            }
            case "odds fisher" -> ExactOdds.interval(t, level);
            case "risk boot" -> bootstrap(t);
            case "rate midp" -> found(MidP.rateRatio(t, level));
            default -> found(MidP.oddsRatio(t, Vectors.maxAbs(options.numbers("interval", 1000)), level));
        };
    }

    private Interval found(Interval midP) {
        if (Double.isNaN(midP.estimate())) {
            throw new EpiError(
                    "the mid-p estimate or a limit cannot be found\nA cell is empty or the ratio extreme; use method = \""
                            + (rates ? "wald" : "fisher") + "\"");
        }
        return midP;
    }

    private Interval bootstrap(Fourfold t) {
        Value replicates = options.or("replicates", Int.of(5000));
        double[] exposed = context.invoke("rbinom", replicates, Dbl.of(t.exposed()), Dbl.of(t.a() / t.exposed()))
                .doubles();
        double[] unexposed = context.invoke("rbinom", replicates, Dbl.of(t.unexposed()), Dbl.of(t.c() / t.unexposed()))
                .doubles();
        Dbl ratios = Dbl.tabulate(exposed.length, i -> exposed[i] / t.exposed() / (unexposed[i] / t.unexposed()));
        double[] limits = context.invoke(
                        "quantile",
                        Dots.of(ratios, Dbl.of((1 - level) / 2, (1 + level) / 2))
                                .and("na.rm", true))
                .doubles();
        return new Interval(Measure.RISK_RATIO.of(t), limits[0], limits[1]);
    }

    private static double twoSided(double oneSided) {
        return 2 * Math.min(oneSided, 1 - oneSided);
    }

    private Vector pValues() {
        String[] tests =
                rates ? new String[] {"midp.exact", "wald"} : new String[] {"midp.exact", "fisher.exact", "chi.square"};
        Vector result = ExposureTables.byLevel(table, "two-sided", tests, row -> {
            if (row == 0) return Vectors.filled(tests.length, Na.DOUBLE);
            Fourfold t = ExposureTables.against(table, row, rates);
            if (rates) {
                return new double[] {
                    twoSided(MidP.ofShare(t, t.b() / t.others())),
                    new Strata(List.of(t), Measure.RATE_RATIO).association().p()
                };
            }
            if (t.smallestExpected() < 5) context.warn("Chi-squared approximation may be incorrect");
            return new double[] {
                twoSided(ExactOdds.midP(t)),
                ExactOdds.p(t),
                t.pearson(options.flag("correction", false)).p()
            };
        });
        return rates && table.dimensionNames() == null
                ? result.withAttr(
                        "dimnames", result.attrOrNull("dimnames").asList().withNames("Predictor", "Outcome"))
                : result;
    }

    @Builtin(
            name = "epitab",
            args =
                    "x, y = NULL, method = c('oddsratio', 'riskratio', 'rateratio'), " + COMMON
                            + "oddsratio = c('wald', 'fisher', 'midp', 'small'), riskratio = c('wald', 'boot', 'small'), "
                            + "rateratio = c('wald', 'midp'), pvalue = c('fisher.exact', 'midp.exact', 'chi2'), correction = FALSE, verbose = FALSE",
            help = "Counts, proportions, ratios and P-values in one table.")
    static Value epitab(Context context, Named options) {
        String ratio = options.choice("method", "oddsratio", "riskratio", "rateratio");
        String[] methods = ratio.equals("oddsratio")
                ? new String[] {"wald", "fisher", "midp", "small"}
                : ratio.equals("riskratio") ? new String[] {"wald", "boot", "small"} : new String[] {"wald", "midp"};
        Ratios ratios = new Ratios(
                context, options.with("verbose", true), ratio.substring(0, 4), options.choice(ratio, methods));
        if (ratio.equals("riskratio") && ratios.level != 0.95) {
            context.note("the limits use conf.level; R ignores it for risk ratios.");
        }
        String chosen = options.choice("pvalue", "fisher.exact", "midp.exact", "chi2");
        String test = ratios.rates ? chosen.equals("chi2") ? "wald" : "midp.exact" : chosen;
        Lst result = ratios.result();
        Matrix counts = LabelledMatrices.of(ratios.table);
        Matrix measure = LabelledMatrices.of(result.get("measure"));
        Matrix shares = ratios.rates
                ? counts
                : LabelledMatrices.of(result.get(ratio.equals("oddsratio") ? "p.exposed" : "p.outcome"));
        Matrix tests = LabelledMatrices.of(result.get("p.value"));
        int column = test.equals("midp.exact") ? 0 : test.equals("chi2") ? 2 : 1;
        String[] outcomes = Objects.requireNonNullElse(ratios.table.dimnames(1), new String[] {"", ""});
        String[] headings = {outcomes[0], "p0", outcomes[1], "p1", ratio, "lower", "upper", "p.value"};
        int[] kept = ratios.rates ? Positions.except(headings.length, 1, 3) : Positions.range(0, headings.length);
        Vector tab = ExposureTables.byLevel(
                ratios.table,
                Objects.requireNonNullElse(ratios.table.dimensionNames(), outcomes)[1],
                Positions.pick(headings, kept),
                i -> Vectors.select(
                        new double[] {
                            counts.get(i, 0),
                            shares.get(i, 0),
                            counts.get(i, 1),
                            shares.get(i, 1),
                            measure.get(i, 0),
                            measure.get(i, 1),
                            measure.get(i, 2),
                            tests.get(i, column)
                        },
                        kept));
        if (ratios.table.dimensionNames() == null) {
            tab = tab.withAttr("dimnames", tab.attrOrNull("dimnames").withAttr("names", null));
        }
        Lst.Builder fields = Lst.builder()
                .add("tab", tab)
                .add("measure", ratios.method)
                .add("conf.level", ratios.level)
                .add("pvalue", test);
        if (options.flag("verbose", false)) {
            fields.addAll(result.with("measure", Null.VALUE).with("conf.level", Null.VALUE));
        }
        return fields.build();
    }

    @Builtin(
            name = "or.midp",
            args = "x, conf.level = 0.95, byrow = TRUE, interval = c(0, 1000)",
            help = "The median-unbiased odds ratio of one table, with its mid-p interval.")
    static Value medianUnbiased(Context context, Vector x, Dots rest) {
        if (x.length() != 4) throw new EpiError("'x' must be four counts or a 2 by 2 table");
        Value table = x.isMatrix()
                ? x
                : context.invoke("matrix", Dots.of(x, Int.of(2)).and("byrow", rest.get("byrow")));
        Ratios ratios = new Ratios(context, new Named(rest).with("x", table), "odds", "midp");
        Interval found = ratios.estimate(ExposureTables.against(ratios.table, 1, false));
        return Lst.builder()
                .add("x", table)
                .add("estimate", found.estimate())
                .add("conf.int", Dbl.of(found.lower(), found.upper()))
                .add("conf.level", ratios.level)
                .build()
                .withAttr("method", Str.of("median-unbiased estimate & mid-p exact CI"));
    }

    @Builtin(
            name = "ormidp.test",
            args = "a1, a0, b1, b0, or = 1",
            help = "The mid-p test of an odds ratio, from the exposed and unexposed cases and then controls.")
    static Value midPTest(
            double exposedCases, double otherCases, double exposedControls, double otherControls, double ratio) {
        double p = twoSided(new ConditionalOdds(new Fourfold(exposedCases, exposedControls, otherCases, otherControls))
                .midP(ratio));
        return Lst.builder().add("one.sided", p / 2).add("two.sided", p).frame();
    }
}
