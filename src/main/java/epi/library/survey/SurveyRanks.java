package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.fit.Models;
import epi.library.stats.tests.Htest;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.ChiSquare;
import epi.model.inference.Wald;
import epi.model.survey.WeightedSample;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;

/** Rank tests on the population's estimated ranks (Lumley and Scott 2013). */
final class SurveyRanks {
    private SurveyRanks() {}

    /** The score test of a Cox model, with the design-based variance of the total of its score residuals. */
    @Builtin(
            name = "svylogrank",
            args = "formula, design, !rho = 0, !gamma = 0, ~method, ~...",
            help = "The design-based log-rank test.")
    static Value logRank(Context context, Value formula, Survey domain) {
        double[] all = domain.weights();
        Survey whole = domain.select(Vectors.which(all.length, i -> all[i] > 0));
        Lst plain = SurveyModels.weightedFit(
                context,
                "survival",
                "coxph",
                formula,
                whole,
                true,
                Dots.NONE
                        .and("iter.max", 0)
                        .and("ties", "breslow")
                        .and("model", true)
                        .and("robust", false));
        if (!plain.has("coefficients")) throw new EpiError("the formula must be as Surv(time, event) ~ group");
        WeightedSample.Statistic scores = SurveyModels.used(whole, plain)
                .sample()
                .total(LabelledMatrices.of(context.invoke(
                        "residuals",
                        Dots.of(plain.with("na.action", Null.VALUE)).and("type", "score"))));
        Vector times = Frames.column(plain.vector("y"), plain.vector("y").ncol() - 2);
        if (Groups.of(times).count() < times.length())
            context.note("tied times are handled as by Breslow; R's last digits differ.");
        double[] errors = LabelledMatrices.standardErrors(scores.covariance());
        double[] z = Vectors.of(errors.length, j -> scores.values()[j] / errors[j]);
        ChiSquare joint = Wald.jointly(scores.values(), scores.covariance());
        return Lst.of(
                        LabelledMatrices.table(
                                null,
                                z.length == 1
                                        ? new String[] {"score", "", "", ""}
                                        : new String[] {"score", "se", "z", "p"},
                                scores.values(),
                                errors,
                                z,
                                Vectors.map(z, v -> PValues.chiSquared(v * v, 1))),
                        Dbl.of(joint.statistic(), joint.p()).withNames("Chisq", "p"))
                .withClass("svylogrank");
    }

    @Builtin(
            name = "svyranktest",
            args = "formula, design, test = c('wilcoxon', 'vanderWaerden', 'median', 'KruskalWallis'), ~...",
            help = "Design-based Wilcoxon, Kruskal-Wallis, median and normal-scores tests.")
    static Value test(Context context, Value given, Survey whole, String test) {
        Call formula = Models.formula(context, given);
        Lst both = whole.variables(formula);
        if (both.length() != 2 || Formulas.left(formula) == null)
            throw new EpiError("the formula must be as y ~ group");
        if (both.get(0) instanceof Str) throw new EpiError("the response must be numbers or a factor");
        int[] rows = Vectors.which(
                whole.rows(),
                i -> !both.get(0).asVector().isNa(i) && !both.get(1).asVector().isNa(i));
        Survey survey = whole.select(rows);
        double[] ranks = survey.sample().midranks(Vectors.select(both.get(0).doubles(), rows));
        Value scores =
                switch (test) {
                    case "median" -> Dbl.of(Vectors.map(ranks, rank -> rank > 0.5 ? 1 : 0));
                    case "vanderWaerden" -> context.invoke("qnorm", Dbl.of(ranks));
                    default -> Dbl.of(ranks);
                };
        Int groups = Factors.dropUnused(context.factor(Frames.rowsOf(both.get(1).asVector(), rows)));
        int df = Factors.levels(groups).length - 1;
        if (df < 1) throw new EpiError("the test needs at least two groups");
        Lst data = Lst.builder()
                .add("score", scores)
                .add("group", groups.withClass("factor"))
                .frame();
        Lst fit = SurveyModels.fitGlm(
                context,
                Formulas.of(Symbol.of("score"), Symbol.of("group"), formula.attr(".Environment")),
                new Survey(context, survey.value().with("variables", data)),
                Str.of("gaussian"),
                true,
                Dots.NONE);
        double[] beta = fit.numbers("coefficients");
        Matrix covariance = LabelledMatrices.of(fit.get("cov.unscaled"));
        double residualDf = fit.number("df.residual");
        String title = "Design-based " + (test.equals("wilcoxon") ? "KruskalWallis" : test) + " test";
        if (df == 1) {
            Wald wald = new Wald(beta[1], Math.sqrt(covariance.get(1, 1)), residualDf);
            return new Htest()
                    .statistic("t", wald.statistic())
                    .named("parameter", "df", residualDf)
                    .p(wald.p())
                    .estimate("difference in mean rank score", wald.estimate(), 0)
                    .about("two.sided", title, Deparser.line(formula))
                    .build();
        }
        int[] contrasts = Positions.range(1, df + 1);
        double chiSquared =
                covariance.select(contrasts, contrasts).inverse().quadraticForm(Vectors.select(beta, contrasts));
        // R has the degrees of freedom as the statistic, and the statistic as the parameter.
        return Lst.builder()
                .add("statistic", Dbl.of(df).withNames("df"))
                .add("parameter", Dbl.of(chiSquared).withNames("Chisq"))
                .add("ddf", residualDf)
                .add(
                        "p.value",
                        context.invoke(
                                "pf",
                                Dots.of(Dbl.of(chiSquared / df), Dbl.of(df), Dbl.of(residualDf))
                                        .and("lower.tail", false)))
                .add("method", title)
                .add("data.name", Deparser.line(formula))
                .build("htest");
    }
}
