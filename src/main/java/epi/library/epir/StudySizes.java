package epi.library.epir;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.tests.Htest;
import epi.math.distribution.Normal;
import epi.model.planning.PlannedTest;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Value;
import epi.value.Vector;

/** The size or the power of a study that compares two groups. Whichever of n and power is NA is worked out. */
final class StudySizes {
    private static final String PLAN =
            "n, power, r = 1, design = 1, sided.test = 2, nfractional = FALSE, conf.level = 0.95";

    static final String INVERSE =
            "this is the power at which the formula for the size gives this size. epiR prints another.";

    private StudySizes() {}

    /** What all the designs are told. */
    record Plan(Vector n, Vector power, double r, double design, int sidedTest, boolean nfractional, double confLevel) {
        double total() {
            return number(n);
        }

        double wanted() {
            return number(power);
        }

        double critical() {
            Htest.checkLevel(confLevel);
            if (sidedTest != 1 && sidedTest != 2) throw new EpiError("'sided.test' must be 1 or 2");
            return Normal.standardQuantile(1 - (1 - confLevel) / sidedTest);
        }

        boolean seeksSize() {
            if (!(r > 0 && design > 0)) throw new EpiError("'r' and 'design' must be positive");
            return isSizeSought(total(), wanted());
        }

        double whole(double size) {
            return nfractional ? size : Math.ceil(size);
        }

        /** The unrounded size of a group, in a study that has {@code 1 + r} times as many. */
        double unit(PlannedTest test, double population) {
            return PlannedTest.fromPopulation(test.size(critical(), wanted()) * design * (1 + r), population) / (1 + r);
        }

        /** The size of that group in a simple random sample as precise as the study that was given. */
        double effectiveUnit() {
            return total() / design / (1 + r);
        }

        void noteDesign(Context context) {
            if (design != 1) context.note("the design effect lowers the power here, which in epiR it does not.");
        }

        double achieved(PlannedTest test, double population) {
            if (!Double.isNaN(population))
                throw new EpiError("epi works out power only for an unlimited population\nLeave out 'N'");
            return test.power(critical(), effectiveUnit());
        }
    }

    static double number(Vector given) {
        if (given.length() != 1)
            throw new EpiError("give one number, or NA, for each quantity\nUse sapply() for several");
        return given.doubles()[0];
    }

    static boolean isSizeSought(double n, double power) {
        if (Double.isNaN(n) == Double.isNaN(power))
            throw new EpiError(
                    "exactly one of 'n' and 'power' must be NA\nFor this design epi does not work out the effect that can be detected");
        if (!(Double.isNaN(n) ? power > 0 && power < 1 : n > 0))
            throw new EpiError("'power' must be between 0 and 1, and 'n' positive");
        return Double.isNaN(n);
    }

    private static double effect(Vector given) {
        if (Double.isNaN(number(given)))
            throw new EpiError(
                    "for this design epi works out the size or the power, but not the effect that can be detected\nGive the effect, and NA for 'n' or 'power'");
        return number(given);
    }

    static double proportion(Vector given) {
        double p = effect(given);
        if (!(p >= 0 && p <= 1)) throw new EpiError("a proportion must be between 0 and 1");
        return p;
    }

    private static Lst.Builder sizes(String first, double a, String second, double b, double power) {
        return Lst.builder().add("n.total", a + b).add(first, a).add(second, b).add("power", power);
    }

    @Builtin(
            name = "epi.sscc",
            args =
                    "N = NA, OR, p1 = NA, p0, n, power, r = 1, phi.coef = 0, design = 1, sided.test = 2, nfractional = FALSE, conf.level = 0.95, method = c('unmatched', 'matched'), fleiss = FALSE",
            help = "The size or the power of a case-control study, with r controls for each case.")
    static Value caseControl(
            Context context,
            Vector population,
            Vector ratio,
            Vector amongCases,
            Vector amongControls,
            Plan plan,
            double correlation,
            String method,
            boolean corrected) {
        double oddsRatio = effect(ratio);
        double p0 = proportion(amongControls);
        double r = plan.r;
        boolean seeksSize = plan.seeksSize();
        if (!(oddsRatio > 0)) throw new EpiError("'OR' must be positive");
        boolean matched = method.equals("matched");
        if (matched && (r != Math.rint(r) || r > 1000))
            throw new EpiError("for a matched study 'r' must be a whole number, up to 1000");
        double p1 = oddsRatio * p0 / (1 + p0 * (oddsRatio - 1));
        PlannedTest test = matched
                ? PlannedTest.matchedSets(oddsRatio, p0, correlation, (int) r)
                : PlannedTest.twoProportions(p1, p0, r);
        if (!matched && r != 1)
            context.note(
                    "as in epiR, the variances are those of r cases for each control. The textbook formula is that of epi.sscohortc(), with the two prevalences of exposure and 1 / r.");
        if (!seeksSize) {
            if (corrected && !matched) throw new EpiError("epi applies Fleiss's correction only to the size");
            plan.noteDesign(context);
            double cases = plan.whole(plan.total() / (1 + r));
            return sizes(
                            "n.case",
                            cases,
                            "n.control",
                            plan.total() - cases,
                            matched && population.anyNa()
                                    ? test.power(plan.critical(), cases / plan.design)
                                    : plan.achieved(test, number(population)))
                    .add("OR", oddsRatio)
                    .build();
        }
        double cases = plan.unit(test, number(population));
        if (corrected && !matched) {
            double plain = test.size(plan.critical(), plan.wanted());
            double factor = Math.pow(
                            1
                                    + Math.sqrt(1
                                            + 2
                                                    * (r + 1)
                                                    / (plain * (1 + r) * r * Math.abs(proportion(amongCases) - p0))),
                            2)
                    / 4;
            cases = plan.unit(
                    new PlannedTest(test.effect() / Math.sqrt(factor), test.nullError(), test.error()),
                    number(population));
        }
        return sizes(
                        "n.case",
                        plan.whole(cases),
                        "n.control",
                        matched ? r * plan.whole(cases) : plan.whole(r * cases),
                        plan.wanted())
                .add("OR", oddsRatio)
                .build();
    }

    @Builtin(
            name = "epi.sscohortc",
            args =
                    "N = NA, irexp1, irexp0, ~pexp, n, power, r = 1, design = 1, sided.test = 2, !finite.correction = FALSE, nfractional = FALSE, conf.level = 0.95",
            help = "The size or the power of a cohort study of risks, with r exposed for each one unexposed.")
    static Value cohort(Context context, Vector population, Vector exposed, Vector unexposed, Plan plan) {
        double p1 = proportion(exposed);
        double p0 = proportion(unexposed);
        PlannedTest test = PlannedTest.twoProportions(p1, p0, plan.r);
        boolean cohort = context.name().equals("epi.sscohortc");
        if (!cohort && !plan.seeksSize()) plan.noteDesign(context);
        double unit = plan.seeksSize()
                ? plan.unit(test, number(population))
                : cohort ? plan.effectiveUnit() : plan.total() / (1 + plan.r);
        return sizes(
                        "n.exp1",
                        cohort && plan.seeksSize() ? plan.r * plan.whole(unit) : plan.whole(plan.r * unit),
                        "n.exp0",
                        plan.whole(unit),
                        plan.seeksSize() ? plan.wanted() : plan.achieved(test, number(population)))
                .add(cohort ? "irr" : "pr", p1 / p0)
                .add("or", p1 / (1 - p1) / (p0 / (1 - p0)))
                .build();
    }

    @Builtin(
            name = "epi.ssxsectn",
            args = "N = NA, pdexp1, pdexp0, ~pexp, " + PLAN,
            help = "The size or the power of a cross-sectional study, with r exposed for each one unexposed.")
    static Value crossSection(Context context, Vector population, Vector exposed, Vector unexposed, Plan plan) {
        return cohort(context, population, exposed, unexposed, plan);
    }

    @Builtin(
            name = "epi.sscohortt",
            args = "FT = NA, irexp1, irexp0, " + PLAN,
            help = "The size or the power of a cohort study of rates that lasts for the time FT.")
    static Value rates(Context context, Vector length, Vector exposed, Vector unexposed, Plan plan) {
        PlannedTest test = PlannedTest.twoRates(effect(exposed), effect(unexposed), plan.r, number(length));
        double unit = Math.ceil(plan.seeksSize() ? plan.unit(test, Double.NaN) : plan.effectiveUnit());
        if (plan.r != 1) context.note("as in epiR's sizes, r is the number unexposed for each one exposed.");
        if (!plan.seeksSize()) context.note(INVERSE);
        return sizes(
                        "n.exp1",
                        unit,
                        "n.exp0",
                        plan.r * unit,
                        plan.seeksSize() ? plan.wanted() : plan.achieved(test, Double.NaN))
                .add("irr", number(exposed) / number(unexposed))
                .build();
    }

    @Builtin(
            name = "epi.sscompb",
            args = "N = NA, treat, control, " + PLAN,
            help =
                    "The size or the power of a test of one proportion against a known one. For two groups, use epi.sscohortc.")
    static Value binary(Context context, Vector population, Vector treated, Vector controls, Plan plan) {
        PlannedTest single = PlannedTest.oneProportion(proportion(treated), proportion(controls));
        PlannedTest test = new PlannedTest(single.effect() * Math.sqrt(1 + plan.r), single.nullError(), single.error());
        double unit = plan.seeksSize() ? plan.unit(test, number(population)) : plan.whole(plan.total() / (1 + plan.r));
        if (!plan.seeksSize()) plan.noteDesign(context);
        double ratio = number(treated) / number(controls);
        return sizes(
                        "n.treat",
                        plan.whole(unit),
                        "n.control",
                        plan.whole(plan.r * unit),
                        plan.seeksSize() ? plan.wanted() : plan.achieved(test, number(population)))
                .add("lambda", Dbl.of(Math.min(ratio, 1 / ratio), Math.max(ratio, 1 / ratio)))
                .build();
    }

    @Builtin(
            name = "epi.sscompc",
            args = "N = NA, treat, control, sigma, " + PLAN,
            help = "The size, the power or the detectable difference of a comparison of two means.")
    static Value continuous(Vector population, Vector treated, Vector controls, double sd, Plan plan) {
        double difference = Math.abs(number(treated) - number(controls));
        PlannedTest test = PlannedTest.ofVariance(difference, sd * sd * (1 + 1 / plan.r));
        double unit = plan.whole(plan.effectiveUnit());
        double power = plan.wanted();
        if (Double.isNaN(difference)) difference = detectable(test, plan);
        else if (plan.seeksSize()) unit = plan.unit(test, number(population));
        else power = plan.achieved(test, number(population));
        return sizes(
                        "n.treat",
                        plan.n.anyNa() ? plan.whole(plan.r * unit) : plan.r * unit,
                        "n.control",
                        plan.whole(unit),
                        power)
                .add("delta", difference)
                .build();
    }

    private static double detectable(PlannedTest test, Plan plan) {
        if (!(plan.total() > 0 && plan.wanted() > 0 && plan.wanted() < 1))
            throw new EpiError("to find the effect that can be detected, give 'n' and 'power'");
        return test.detectable(plan.critical(), plan.effectiveUnit(), plan.wanted());
    }

    @Builtin(
            name = "epi.sscomps",
            args = "treat, control, " + PLAN,
            help = "The events, the power or the detectable hazard ratio of a comparison of two proportions surviving.")
    static Value survival(Context context, Vector treated, Vector controls, Plan plan) {
        PlannedTest test = PlannedTest.ofVariance(
                Math.log(Math.log(number(treated)) / Math.log(number(controls))), 1 + 1 / plan.r);
        if (treated.anyNa() || controls.anyNa())
            return Lst.builder()
                    .add("hazard", Dbl.of(Math.exp(-detectable(test, plan)), Math.exp(detectable(test, plan))))
                    .build();
        if (!plan.seeksSize()) {
            context.note(INVERSE);
            return Lst.builder().add("power", plan.achieved(test, Double.NaN)).build();
        }
        double unit = plan.whole(plan.unit(test, Double.NaN));
        return Lst.builder()
                .add("n.crude", plan.whole(test.size(plan.critical(), plan.wanted()) * plan.design * (1 + plan.r)))
                .add("n.total", unit * (1 + plan.r))
                .add("n.treat", plan.r * unit)
                .add("n.control", unit)
                .build();
    }
}
