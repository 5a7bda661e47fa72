package epi.library.lmertest;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.AnovaTable;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Models;
import epi.library.fit.Scopes;
import epi.library.lme4.MixedCall;
import epi.library.lme4.MixedFitting;
import epi.library.lme4.MixedFormula;
import epi.library.lme4.MixedInference;
import epi.library.lme4.MixedView;
import epi.library.stats.linear.SingleTerms;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.PValues;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.mixed.LinearMixed;
import epi.model.mixed.Satterthwaite;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tests of the fixed effects with Satterthwaite's degrees of freedom, and of the random terms by likelihood ratios. */
final class MixedTests {
    static final String DDF = "ddf = c('Satterthwaite', 'Kenward-Roger', 'lme4')";

    private MixedTests() {}

    @Builtin(
            name = "lmerTest::lmer",
            args = MixedFitting.LINEAR,
            help = "Fits a linear mixed model whose summary has P-values.")
    static Value lmer(Context context, MixedFitting.Shared given, boolean restricted) {
        return tested(context, MixedFitting.linear(context, given, restricted));
    }

    @Builtin(
            name = "lmerTest::as_lmerModLmerTest",
            args = "model, ~tol",
            help = "A fit of lme4's lmer, with lmerTest's tests.")
    static Value tested(Context context, Value model) {
        return linear(context, model).value().withClass("lmerModLmerTest", "lmerMod", "merMod");
    }

    static MixedView linear(Context context, Value model) {
        MixedView fit = MixedView.of(context, model);
        if (!fit.isLinear()) throw new EpiError(context.name() + "() needs a fit of lmer, not of glmer");
        return fit;
    }

    static Satterthwaite tests(MixedView fit, String method) {
        if (!method.equals("Satterthwaite"))
            throw new EpiError("epi does not support ddf = \"" + method + "\"\nIt has \"Satterthwaite\"");
        return ((LinearMixed) fit.setup().model(fit.isRestricted(), 1)).satterthwaite(fit.point());
    }

    @Builtin(
            name = "lmerTest::summary.lmerModLmerTest",
            args = "object, ..., " + DDF,
            help = "The summary of a mixed model, with t tests.")
    static Value summary(Context context, Lst object, Dots options, String method) {
        Lst summary =
                context.invoke("summary.merMod", Dots.of(object).and(options)).asList();
        if (method.equals("lme4")) return summary.with("objClass", "lmerMod");
        MixedView fit = linear(context, object);
        Satterthwaite tests = tests(fit, method);
        int p = fit.names().length;
        Matrix table = Matrix.ofColumns(
                5,
                IntStream.range(0, p)
                        .mapToObj(j -> tests.test(Vectors.of(p, k -> k == j ? 1 : 0)))
                        .map(t -> new double[] {t.estimate(), t.error(), t.df(), t.statistic(), t.p()})
                        .toList());
        String[] headings = {"Estimate", "Std. Error", "df", "t value", "Pr(>|t|)"};
        return summary.with("coefficients", LabelledMatrices.value(table.transpose(), fit.names(), headings))
                .with("methTitle", summary.text("methTitle") + ". t-tests use Satterthwaite's method")
                .withClass("summary.lmerModLmerTest", "summary.merMod");
    }

    private static AnovaTable table(MixedView fit, String method, String[] labels, IntFunction<Matrix> hypothesis) {
        Satterthwaite tests = tests(fit, method);
        List<Satterthwaite.Joint> rows = Positions.each(labels.length, t -> tests.test(hypothesis.apply(t)));
        double variance = Math.pow(fit.number("sigma"), 2);
        return new AnovaTable(labels)
                .add("Sum Sq", t -> rows.get(t).f() * variance * rows.get(t).numerator())
                .add("Mean Sq", t -> rows.get(t).f() * variance)
                .addCounts("NumDF", Vectors.of(labels.length, t -> rows.get(t).numerator()))
                .add("DenDF", t -> rows.get(t).denominator())
                .add("F value", t -> rows.get(t).f())
                .add(
                        "Pr(>F)",
                        t -> PValues.f(
                                rows.get(t).f(),
                                rows.get(t).numerator(),
                                rows.get(t).denominator()));
    }

    @Builtin(
            name = "lmerTest::anova.lmerModLmerTest",
            args = "object, ..., type = 'III', " + DDF,
            help = "F tests of the fixed terms of type I, II or III, or likelihood ratio tests between models.")
    static Value anova(Context context, Lst object, Dots dots, String typeGiven, String method) {
        if (dots.without("test").size() > 0 || method.equals("lme4")) {
            Named options = new Named(dots);
            return MixedInference.anova(
                    context,
                    object,
                    dots.without("refit", "model.names"),
                    options.flag("refit", true),
                    options.has("model.names") ? options.texts("model.names") : null);
        }
        List<String> types = List.of("I", "II", "III", "1", "2", "3");
        if (!types.contains(typeGiven)) throw new EpiError("'type' must be \"I\", \"II\" or \"III\"");
        int type = types.indexOf(typeGiven) % 3;
        MixedView fit = linear(context, object);
        Terms terms = fit.terms();
        Matrix x = fit.matrix().design().toMatrix();
        int[] assign = fit.assignment();
        return table(fit, method, terms.labels(), t -> {
                    int[] own = Vectors.which(assign.length, j -> assign[j] == t + 1);
                    IntPredicate above = j -> assign[j] > 0 && contains(fit, assign[j] - 1, t);
                    if (type > 0 && !Vectors.any(assign.length, above)) return picking(own, assign.length);
                    if (type == 2)
                        return Satterthwaite.marginal(x, coded(fit, "contr.sum"), coded(fit, "contr.treatment"), own);
                    int[] before = Vectors.which(
                            assign.length, j -> type == 0 ? assign[j] <= t : assign[j] != t + 1 && !above.test(j));
                    return Satterthwaite.sequential(x, before, own);
                })
                .build("Type " + types.get(type) + " Analysis of Variance Table with Satterthwaite's method");
    }

    private static Matrix picking(int[] columns, int count) {
        return Matrix.identity(count).selectRows(columns);
    }

    /** Whether a term is another with more factors, and no more numeric variables. */
    private static boolean contains(MixedView fit, int outer, int inner) {
        Terms terms = fit.terms();
        Lst factors = fit.value().list("contrasts");
        return terms.isMarginal(inner, outer)
                && Vectors.all(
                        terms.variablesOf(outer),
                        v -> terms.coding(v, inner) > 0 || factors.has(terms.columnNames()[v]));
    }

    private static Matrix coded(MixedView fit, String coding) {
        Lst own = fit.value().list("contrasts");
        Lst chosen = Lst.along(own, k -> Str.of(coding));
        Matrix x = ModelMatrix.of(Models.host(fit.context()), fit.terms(), fit.frame(), chosen)
                .design()
                .toMatrix();
        if (x.cols() != fit.names().length)
            throw new EpiError("epi has no type III tests where some cells are empty\nUse type = 2");
        return x;
    }

    @Builtin(
            name = "lmerTest::drop1.lmerModLmerTest",
            args = "object, scope, " + DDF + ", ~force_get_contrasts, ...",
            help = "F tests of the fixed terms that may be dropped.")
    static Value drop(Context context, Lst object, @Nullable Value scope, String method, Dots dots) {
        if (method.equals("lme4"))
            return context.invoke(
                    "drop1.merMod", Dots.of(object).and("scope", scope).and(dots));
        MixedView fit = linear(context, object);
        String[] labels = SingleTerms.of(context, object, scope, false, 0, 2).labels();
        List<String> all = List.of(fit.terms().labels());
        int[] assign = fit.assignment();
        return table(
                        fit,
                        method,
                        labels,
                        t -> picking(
                                Vectors.which(assign.length, j -> assign[j] == all.indexOf(labels[t]) + 1),
                                assign.length))
                .build(
                        "Single term deletions using Satterthwaite's method:",
                        "\nModel:",
                        Deparser.line(object.get("formula")));
    }

    @Builtin(
            name = {"contest1D", "contestMD"},
            args = "model, L, !rhs = 0, " + DDF + ", confint = FALSE, level = 0.95, ~...",
            help = "The t test of one linear combination of the fixed effects, or the F test of several.")
    static Value ofDimension(Context context, Value model, Vector given, String method, boolean limits, double level) {
        return contest(context, model, given, context.name().equals("contestMD"), limits, level, method);
    }

    @Builtin(
            name = "lmerTest::contest",
            args =
                    "model, L, !rhs = 0, joint = TRUE, !collect = TRUE, confint = TRUE, level = 0.95, !check_estimability = FALSE, "
                            + DDF + ", ~...",
            help = "An F test, or t tests, of linear combinations of the fixed effects.")
    static Value contest(
            Context context, Value model, Vector given, boolean joint, boolean limits, double level, String method) {
        MixedView fit = linear(context, model);
        Matrix contrasts = LabelledMatrices.rows(given);
        if (contrasts.cols() != fit.names().length)
            throw new EpiError("'L' needs a column for each of the " + fit.names().length + " fixed effects");
        if (joint)
            return table(fit, method, new String[] {"1"}, t -> contrasts)
                    .build()
                    .withClass("data.frame");
        Satterthwaite tests = tests(fit, method);
        List<Wald> rows = Positions.each(contrasts.rows(), i -> tests.test(contrasts.row(i)));
        String[] names = given.isMatrix() ? given.dimnames(0) : null;
        AnovaTable table = (names == null ? AnovaTable.numbered(rows.size()) : new AnovaTable(names))
                .add("Estimate", i -> rows.get(i).estimate())
                .add("Std. Error", i -> rows.get(i).error())
                .add("df", i -> rows.get(i).df())
                .add("t value", i -> rows.get(i).statistic());
        if (limits) {
            table.add("lower", i -> rows.get(i).interval(level).lower())
                    .add("upper", i -> rows.get(i).interval(level).upper());
        }
        return table.add("Pr(>|t|)", i -> rows.get(i).p()).build().withClass("data.frame");
    }

    /** The random terms that are left without one of them, or without one of its slopes. */
    record Reduction(String label, List<MixedFormula.Bar> rest, LogLikelihood likelihood) {}

    static List<Reduction> reductions(MixedView fit, boolean bySlope) {
        List<MixedFormula.Bar> bars = fit.formula().bars();
        List<Reduction> found = new ArrayList<>();
        for (int b = 0; b < bars.size(); b++) {
            MixedFormula.Bar bar = bars.get(b);
            String label = Deparser.line(Call.of("(", bar.written()));
            Terms own = Terms.of(bar.columns(), null);
            boolean whole = !bySlope || own.size() == 0;
            for (String term : whole ? new String[] {""} : Scopes.droppable(own, null)) {
                List<MixedFormula.Bar> rest = new ArrayList<>(bars);
                if (whole) {
                    rest.remove(b);
                } else {
                    Terms smaller = own.without(List.of(own.labels()).indexOf(term));
                    rest.set(
                            b,
                            new MixedFormula.Bar(
                                    smaller.size() == 0 ? Dbl.of(1) : Formulas.right(smaller.formula()), bar.group()));
                }
                MixedCall other = fit.setup().with(rest);
                found.add(new Reduction(
                        whole ? label : term + " in " + label,
                        rest,
                        new LogLikelihood(
                                -other.model(fit.isRestricted(), 1).fit().criterion() / 2,
                                other.parameters(),
                                fit.rows())));
            }
        }
        return found;
    }

    static Call withRandomTerms(MixedView fit, List<MixedFormula.Bar> bars) {
        List<Value> written =
                new ArrayList<>(List.of(Formulas.right(fit.formula().fixed())));
        for (MixedFormula.Bar bar : bars) written.add(Call.of("(", bar.written()));
        return Formulas.of(Formulas.left(fit.formula().fixed()), Formulas.join("+", written), null);
    }

    @Builtin(
            name = {"lmerTest::ranova", "lmerTest::rand"},
            args = "model, reduce.terms = TRUE, ~...",
            help = "Likelihood ratio tests of the random terms.")
    static Value ranova(Context context, Value model, boolean reduce) {
        MixedView fit = linear(context, model);
        List<Reduction> reductions = reductions(fit, reduce);
        List<String> labels = new ArrayList<>(List.of("<none>"));
        List<LogLikelihood> fits = new ArrayList<>(List.of(fit.likelihood()));
        for (Reduction reduction : reductions) {
            labels.add(reduction.label);
            fits.add(reduction.likelihood);
        }
        IntToDoubleFunction ratio = i -> 2 * (fits.get(0).value() - fits.get(i).value());
        IntToDoubleFunction df = i -> fits.get(0).df() - fits.get(i).df();
        Call shown = withRandomTerms(fit, fit.formula().bars());
        return new AnovaTable(labels.toArray(String[]::new))
                .add("npar", i -> fits.get(i).df())
                .add("logLik", i -> fits.get(i).value())
                .add("AIC", i -> fits.get(i).criterion(2))
                .addFromSecond("LRT", ratio)
                .addFromSecond("Df", df)
                .addFromSecond("Pr(>Chisq)", i -> PValues.chiSquared(ratio.applyAsDouble(i), df.applyAsDouble(i)))
                .build(
                        "ANOVA-like table for random-effects: Single term deletions",
                        "\nModel:",
                        Deparser.line(Formulas.update(fit.formula().whole(), shown)));
    }
}
