package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Terms;
import epi.library.fit.AnovaTable;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.fit.Fitted.Size;
import epi.library.stats.linear.LinearFit;
import epi.library.support.PValues;
import epi.library.survival.SurvivalFit;
import epi.library.survival.cox.CoxModel;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Tests of each term after the others: after those that do not contain it (type II), or after all (type III). */
final class TermTests {
    private final Context context;
    private final Fitted fit;
    private final Terms terms;
    private final boolean third;

    private TermTests(Fitted fit, boolean third) {
        this.context = fit.context();
        this.fit = fit;
        this.terms = fit.terms();
        this.third = third;
    }

    @Builtin(name = "Anova", generic = true, args = """
            mod, type = 'II', test.statistic = NULL, error, error.estimate = c('pearson', 'dispersion', 'deviance'), white.adjust = FALSE, vcov. = NULL, singular.ok, !error.df, ~...""", help = "Type II or III tests of the terms of a model.")
    static Value anova(
            Context context,
            Lst mod,
            String type,
            Value testGiven,
            @Nullable Lst error,
            String errorEstimate,
            Vector white,
            @Nullable Value covarianceGiven,
            @Nullable Boolean singularOk) {
        Fitted fit = Fitted.of(context, mod);
        TermTests tests = new TermTests(fit, isThird(type));
        Value covariance = covarianceGiven != null ? covarianceGiven : Hypotheses.whiteCovariance(context, mod, white);
        if (!(singularOk != null ? singularOk : !tests.third)
                && fit.coefficients().anyNa()) {
            throw new EpiError("there are aliased coefficients in the model");
        }
        boolean linear = fit.tests() == Fitted.Tests.F;
        if (error != null && (!linear || covariance != null))
            throw new EpiError("Anova() in epi takes 'error' only for the sums of squares of a linear model");
        if (linear)
            return covariance == null && fit instanceof LinearFit
                    ? tests.sumsOfSquares(LinearFit.of(context, error != null ? error : mod))
                    : tests.wald(covariance, true);
        boolean likelihood = fit.tests() == Fitted.Tests.LIKELIHOOD_RATIO && !mod.inherits("svycoxph");
        String test = likelihood
                ? Context.choose("test.statistic", testGiven, "LR", "Wald", "F")
                : Context.choose("test.statistic", testGiven, "Chisq", "Wald", "F");
        if (!likelihood || test.equals("Wald")) return tests.wald(covariance, test.equals("F"));
        return test.equals("F") && fit instanceof LinearFit model
                ? tests.devianceF(model, errorEstimate)
                : tests.likelihoodRatio();
    }

    static boolean isThird(String type) {
        if (!List.of("II", "III", "2", "3").contains(type))
            throw new EpiError("'type' should be one of “II”, “III”, 2, 3");
        return type.equals("III") || type.equals("3");
    }

    private String title(String kind) {
        return kind + " Table (Type " + (third ? "III" : "II") + " tests)";
    }

    private String response() {
        return "Response: " + fit.responseLabel();
    }

    /** The terms, counted from 1, that have coefficients. */
    private int[] tested(int[] assign, boolean withIntercept) {
        return Arrays.stream(assign)
                .filter(term -> term > 0 || (withIntercept && third))
                .distinct()
                .toArray();
    }

    /** Whether a term is left out of both models in the test of another. */
    private boolean isRelative(int other, int term) {
        return !third && other > 0 && terms.isMarginal(term - 1, other - 1);
    }

    /** For each term, how much a measure of misfit rises as it joins its relatives among those left out. */
    private List<Size> rises(int[] tested, java.util.function.Function<IntPredicate, Size> without) {
        Size whole = without.apply(other -> false);
        return Items.map(tested, term -> {
            Size before = Vectors.any(tested, other -> isRelative(other, term))
                    ? without.apply(other -> isRelative(other, term))
                    : whole;
            Size after = without.apply(other -> other == term || isRelative(other, term));
            double df = after.df() - before.df();
            return new Size(df == 0 ? Na.DOUBLE : Math.max(0, after.value() - before.value()), df);
        });
    }

    private AnovaTable table(int[] tested, boolean withResiduals) {
        return new AnovaTable(Str.array(
                tested.length + (withResiduals ? 1 : 0),
                t -> t == tested.length
                        ? "Residuals"
                        : tested[t] == 0 ? "(Intercept)" : terms.labels()[tested[t] - 1]));
    }

    private AnovaTable fTable(boolean withIntercept, Size error, String heading) {
        int[] tested = tested(fit.assignment(), withIntercept);
        List<Size> rows = new ArrayList<>(rises(tested, fit::without));

        rows.add(error);
        IntToDoubleFunction f = t -> t == tested.length
                ? Na.DOUBLE
                : rows.get(t).value() / rows.get(t).df() / (error.value() / error.df());
        return table(tested, true)
                .add("Sum Sq", t -> rows.get(t).value())
                .add("Df", t -> rows.get(t).df())
                .add(heading, f)
                .add("Pr(>F)", t -> PValues.f(f.applyAsDouble(t), rows.get(t).df(), error.df()));
    }

    private Value sumsOfSquares(LinearFit error) {
        return fTable(true, new Size(error.deviance(), error.residualDf()), "F value")
                .build(title("Anova") + "\n", response());
    }

    private Value devianceF(LinearFit model, String estimate) {
        double[] pearson = model.residuals("pearson");
        boolean byDispersion = estimate.equals("dispersion") && !model.hasFixedDispersion();
        double squares = estimate.equals("deviance")
                ? model.deviance()
                : byDispersion ? model.pearsonChiSquared() : Vectors.dot(pearson, pearson);
        String basis =
                estimate.equals("deviance") ? "deviance" : byDispersion ? "estimated dispersion" : "Pearson residuals";
        return fTable(false, new Size(squares, model.residualDf()), third ? "F values" : "F value")
                .build(title("Analysis of Deviance") + "\n", response(), "Error estimate based on " + basis + " \n");
    }

    private Value likelihoodRatio() {
        if (fit instanceof SurvivalFit survival) {
            if (terms.size() < 2 && fit instanceof CoxModel && !survival.isRobust()) return fit.ask("anova");
            if (survival.isRobust() || terms.special("strata").length > 0) {
                context.warn("LR tests not supported for models with clusters or strata\nWald tests substituted");
                if (survival.isRobust() && !(fit instanceof CoxModel))
                    context.note("these tests use the clusters; R ignores them.");
                return wald(null, false);
            }
        }
        int[] tested = tested(fit.assignment(), false);
        List<Size> rises = rises(tested, fit::without);
        double dispersion = fit.dispersion();
        AnovaTable table = table(tested, false)
                .add("LR Chisq", t -> rises.get(t).value() / dispersion)
                .add("Df", t -> rises.get(t).df())
                .add(
                        "Pr(>Chisq)",
                        t -> PValues.chiSquared(
                                rises.get(t).value() / dispersion, rises.get(t).df()));
        String title = title("Analysis of Deviance");
        return fit instanceof SurvivalFit ? table.build(title) : table.build(title + "\n", response());
    }

    private Value wald(@Nullable Value covariance, boolean f) {
        Estimates all = fit.estimates(covariance, Dots.NONE);
        int[] assign = fit.assignment();
        if (fit.ask("coef").isMatrix()) context.note("these are Wald tests, as asked; R gives likelihood ratio tests.");
        int[] tested = tested(Positions.pick(assign, all.estimable()), true);
        List<Size> rises = rises(tested, left -> {
            Estimates some = all.select(Vectors.filter(all.estimable(), j -> left.test(assign[j])));
            return new Size(some.wald(), some.size());
        });
        int last = tested.length;
        double residual = f ? fit.errorDf() : Double.NaN;
        IntToDoubleFunction statistic = t ->
                t == last ? Na.DOUBLE : rises.get(t).value() / (f ? rises.get(t).df() : 1);
        if (fit.hasRandomEffects()) {
            return table(tested, false)
                    .add("Chisq", statistic)
                    .add("Df", t -> rises.get(t).df())
                    .add(
                            "Pr(>Chisq)",
                            t -> PValues.chiSquared(
                                    rises.get(t).value(), rises.get(t).df()))
                    .build(title("Analysis of Deviance").replace("tests", "Wald chisquare tests") + "\n", response());
        }
        return table(tested, f)
                .add("Df", t -> t == last ? residual : rises.get(t).df())
                .add(f ? "F" : "Chisq", statistic)
                .add(f ? "Pr(>F)" : "Pr(>Chisq)", t -> {
                    if (t == last) return Na.DOUBLE;
                    if (f)
                        return PValues.f(
                                statistic.applyAsDouble(t), rises.get(t).df(), residual);
                    return PValues.chiSquared(
                            statistic.applyAsDouble(t), rises.get(t).df());
                })
                .build(title("Analysis of Deviance") + "\n", response());
    }
}
