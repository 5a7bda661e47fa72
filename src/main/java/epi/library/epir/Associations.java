package epi.library.epir;

import epi.math.distribution.Binomial;
import epi.math.linear.Vectors;
import epi.model.inference.ChiSquare;
import epi.model.inference.Interval;
import epi.model.strata.Attributable;
import epi.model.strata.ExactOdds;
import epi.model.strata.Fourfold;
import epi.model.strata.Measure;
import epi.model.strata.ScoreIntervals;
import epi.model.strata.Strata;
import epi.value.Dbl;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** The measures of association that {@code epi.2by2} keeps in {@code massoc.detail}. */
final class Associations {
    private final StudyDesign design;
    private final List<Fourfold> tables;
    private final Fourfold crude;
    private final double level;
    private final double units;
    private final Lst.Builder detail = Lst.builder();

    Associations(StudyDesign design, List<Fourfold> tables, double level, double units) {
        this.design = design;
        this.tables = tables;
        this.crude = by(Measure.ODDS_RATIO).crude();
        this.level = level;
        this.units = units;
    }

    private Strata by(Measure measure) {
        return new Strata(tables, measure);
    }

    private boolean stratified() {
        return tables.size() > 1;
    }

    Lst build() {
        if (design == StudyDesign.PERSON_TIME) rates();
        if (design.hasRisks()) {
            both(design.ratio, "wald", this::riskRatio);
            both(design.ratio, "taylor", this::riskRatio);
            both(design.ratio, "score", t -> ScoreIntervals.riskRatio(t, level));
            pooled(design.ratio + ".mh.wald", by(Measure.RISK_RATIO).mantelHaenszel(level));
        }
        if (design != StudyDesign.PERSON_TIME) oddsRatios();
        if (design.hasRisks()) risks();
        tests();
        return detail.build();
    }

    static Lst frame(List<Interval> rows) {
        return Lst.builder()
                .add("est", Dbl.tabulate(rows.size(), i -> rows.get(i).estimate()))
                .add("lower", Dbl.tabulate(rows.size(), i -> rows.get(i).lower()))
                .add("upper", Dbl.tabulate(rows.size(), i -> rows.get(i).upper()))
                .frame();
    }

    private void both(String measure, String method, java.util.function.Function<Fourfold, Interval> estimate) {
        both(measure, method, estimate, estimate);
    }

    private void both(
            String measure,
            String method,
            java.util.function.Function<Fourfold, Interval> ofStratum,
            java.util.function.Function<Fourfold, Interval> ofAll) {
        detail.lazy(measure + ".strata." + method, () -> frame(Items.map(tables, ofStratum)));
        if (stratified()) detail.lazy(measure + ".crude." + method, () -> frame(List.of(ofAll.apply(crude))));
    }

    private void pooled(String name, Interval estimate) {
        if (stratified()) detail.add(name, frame(List.of(estimate)));
    }

    private Interval riskRatio(Fourfold t) {
        return t.a() * t.c() == 0 ? Interval.UNKNOWN : Measure.RISK_RATIO.wald(t, level);
    }

    private Interval rateRatio(Fourfold t) {
        return t.a() * t.c() == 0
                ? Interval.UNKNOWN
                : Interval.binomial(t.a(), t.cases(), level).map(share -> share / (1 - share) * t.d() / t.b());
    }

    private Interval exactOddsRatio(Fourfold t) {
        return t.hasZero() ? Interval.UNKNOWN : ExactOdds.interval(t, level);
    }

    /** The risk, odds or rate of a group, from its cases and its second column. */
    Interval frequency(double cases, double second) {
        if (design == StudyDesign.PERSON_TIME)
            return Interval.poisson(cases, level).times(units / second);
        if (design.hasRisks()) {
            return Interval.binomial(cases, cases + second, level).times(units);
        }
        Binomial count = new Binomial(cases + second, cases / (cases + second));
        return Interval.central(cases, count, level).map(value -> value / (cases + second - value));
    }

    /** The population fraction with epiR's limits, which come from those of the two frequencies. */
    private Interval fractionFromLimits(Fourfold t) {
        Interval all = frequency(t.cases(), t.others());
        Interval unexposed = frequency(t.c(), t.d());
        double one = 1 - unexposed.lower() / all.lower();
        double other = 1 - unexposed.upper() / all.upper();
        return new Interval(1 - unexposed.estimate() / all.estimate(), Math.min(one, other), Math.max(one, other));
    }

    private void rates() {
        both("IRR", "wald", this::rateRatio);
        pooled("IRR.mh.wald", by(Measure.RATE_RATIO).mantelHaenszel(level));
        both("ARate", "wald", t -> Measure.RATE_DIFFERENCE.wald(t, level).times(units));
        pooled(
                "ARate.mh.wald",
                by(Measure.RATE_DIFFERENCE).mantelHaenszel(level).times(units));
        both(
                "PARate",
                "wald",
                t -> new Attributable(t, level).excess(Measure.RATE_DIFFERENCE).times(units));
        both("AFRate", "wald", t -> Attributable.fractionOf(rateRatio(t)));
        both("PAFRate", "wald", this::fractionFromLimits);
    }

    private void oddsRatios() {
        both("OR", "wald", t -> t.hasZero() ? Interval.UNKNOWN : Measure.ODDS_RATIO.wald(t, level));
        both("OR", "score", t -> ScoreIntervals.oddsRatio(t, level));
        both("OR", "mle", this::exactOddsRatio);
        pooled("OR.mh.wald", by(Measure.ODDS_RATIO).mantelHaenszel(level));
        if (design != StudyDesign.CASE_CONTROL) return;
        both(
                "AFest",
                "wald",
                t -> Attributable.fractionOf(exactOddsRatio(t)),
                t -> Attributable.fractionOf(ScoreIntervals.oddsRatio(t, level)));
        both("PAFest", "wald", t -> new Attributable(t, level).caseControlFraction(), this::fractionFromLimits);
    }

    private void risks() {
        Strata strata = by(Measure.RISK_DIFFERENCE);
        // epiR crosses the cells in this variance. Its interval is kept so that results agree, and printing it adds a
        // note.
        double crossed = strata.weightedVariance(t -> t.a() * t.d() / (t.exposed() * t.exposed() * (t.exposed() - 1))
                + t.c() * t.b() / (t.unexposed() * t.unexposed() * (t.unexposed() - 1)));
        for (String name : List.of("ARisk", "NNT")) {
            DoubleUnaryOperator scale =
                    name.equals("NNT") ? difference -> 1 / difference : difference -> difference * units;
            both(name, "wald", t -> Measure.RISK_DIFFERENCE.wald(t, level).map(scale));
            both(name, "score", t -> ScoreIntervals.riskDifference(t, level).map(scale));
            pooled(
                    name + ".mh.wald",
                    Interval.normal(strata.mantelHaenszel(), crossed, level).map(scale));
            pooled(name + ".mh.sato", strata.mantelHaenszel(level).map(scale));
            pooled(
                    name + ".mh.green",
                    Interval.normal(
                                    strata.mantelHaenszel(),
                                    strata.weightedVariance(Measure.RISK_DIFFERENCE::variance),
                                    level)
                            .map(scale));
        }
        Runnable fraction = () -> both("AFRisk", "wald", t -> Attributable.fractionOf(riskRatio(t)));
        if (design == StudyDesign.COHORT) fraction.run();
        both(
                "PARisk",
                "wald",
                t -> new Attributable(t, level).excess(Measure.RISK_DIFFERENCE).times(units));
        both(
                "PARisk",
                "piri",
                t -> new Attributable(t, level).excessByDeltaMethod().times(units));
        if (design != StudyDesign.COHORT) fraction.run();
        both("PAFRisk", "wald", t -> new Attributable(t, level).cohortFraction(), this::fractionFromLimits);
    }

    private static Lst.Builder sided(List<ChiSquare> tests, double[] p) {
        return Lst.builder()
                .add("test.statistic", Dbl.tabulate(p.length, i -> tests.get(i).statistic()))
                .add("df", Dbl.tabulate(p.length, i -> tests.get(i).df()))
                .add("p.value.1s", Vectors.of(p.length, i -> p[i] / 2))
                .add("p.value.2s", p);
    }

    private static Lst.Builder sided(List<ChiSquare> tests) {
        return sided(tests, Items.doubles(tests, ChiSquare::p));
    }

    private void association(String scope, List<Fourfold> parts) {
        double[] phi = Items.doubles(parts, t -> Math.sqrt(t.pearson(false).statistic() / t.total()));
        detail.add(
                "chi2." + scope + ".uncor",
                sided(Items.map(parts, t -> t.pearson(false)))
                        .add("phi.coef", phi)
                        .frame());
        detail.add(
                "chi2." + scope + ".yates",
                sided(Items.map(parts, t -> t.pearson(true))).frame());
        detail.lazy(
                "chi2." + scope + ".fisher",
                () -> sided(
                                Collections.nCopies(parts.size(), new ChiSquare(Na.DOUBLE, Na.DOUBLE)),
                                Items.doubles(parts, ExactOdds::p))
                        .frame());
    }

    private void tests() {
        association("strata", tables);
        detail.add("chi2.correction", Items.any(tables, t -> t.smallestExpected() < 5));
        if (!stratified()) return;
        association("crude", List.of(crude));
        detail.add(
                "chi2.mh",
                sided(List.of(by(design == StudyDesign.PERSON_TIME ? Measure.RATE_RATIO : Measure.ODDS_RATIO)
                                .association()))
                        .frame());
        if (design == StudyDesign.PERSON_TIME) return;
        boolean cohort = design == StudyDesign.COHORT;
        if (design.hasRisks()) {
            homogeneity(
                    cohort ? "wRR.homog" : "PR.homog.woolf",
                    by(Measure.RISK_RATIO).woolf());
        }
        homogeneity(
                cohort ? "wOR.homog" : "OR.homog.woolf",
                new Strata(Items.map(tables, Fourfold::plusHalves), Measure.ODDS_RATIO).woolf());
        homogeneity(
                cohort ? "bOR.homog" : "OR.homog.brday", by(Measure.ODDS_RATIO).breslowDay(false));
    }

    private void homogeneity(String name, ChiSquare test) {
        detail.add(
                name,
                Lst.builder()
                        .add("test.statistic", test.statistic())
                        .add("df", test.df())
                        .add("p.value", test.p())
                        .frame());
    }
}
