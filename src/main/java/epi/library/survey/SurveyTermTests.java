package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Terms;
import epi.library.fit.AnovaTable;
import epi.library.fit.CoefficientTable;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.fit.Refitting;
import epi.library.fit.Scopes;
import epi.library.stats.linear.SingleTerms;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survey.RaoScott;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Str;
import epi.value.Value;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Joint tests of a model's terms, by Wald's statistic or by Rao and Scott's working likelihood ratio. */
final class SurveyTermTests {
    private SurveyTermTests() {}

    @Builtin(
            name = "regTermTest",
            args =
                    "model, test.terms, null = NULL, df = NULL, method = c('Wald', 'LRT'), lrt.approximation = c('saddlepoint', 'satterthwaite')",
            help = "Tests that the coefficients of some terms are all zero.")
    static Lst test(
            Context context,
            Lst model,
            Value wanted,
            double @Nullable [] hypothesis,
            @Nullable Double given,
            String method,
            String approximation) {
        Fitted fit = Fitted.of(context, model);
        Terms terms = Terms.of(
                wanted instanceof Str text
                        ? Models.formula(context, Str.of("~" + String.join("+", text.data())))
                        : Models.formula(context, wanted),
                null);
        int[] found = Vectors.map(Vectors.range(terms.size()), t -> Scopes.find(fit.terms(), terms, t) + 1);
        if (found.length == 0 || Vectors.any(found, t -> t == 0))
            throw new EpiError("'test.terms' must be terms of the model\nThey are "
                    + Names.listed(fit.terms().labels()));
        IntPredicate tested = term -> Vectors.any(found, t -> t == term);
        int[] assign = fit.assignment();
        Estimates all = fit.estimates();
        int[] columns = Vectors.filter(all.estimable(), j -> tested.test(assign[j]));
        Estimates some = all.select(columns);
        double df = given != null
                ? given
                : model.has("degf.resid")
                        ? model.number("degf.resid")
                        : fit.modelsHazard() ? model.number("n") - all.size() : fit.declaredDf();
        Lst.Builder result = Lst.builder()
                .add("mcall", model.get("call"))
                .add("test.terms", terms.labels())
                .add("df", some.size())
                .add("ddf", df);
        if (method.equals("Wald")) {
            if (hypothesis != null && hypothesis.length != 1 && hypothesis.length != some.size())
                throw new EpiError("'null' needs a value for each coefficient tested");
            double chi = hypothesis == null
                    ? some.wald()
                    : some.wald(Dbl.of(hypothesis).recycled(some.size()).doubles());
            return (Double.isFinite(df)
                            ? result.add("Ftest", chi / some.size())
                                    .add("p", PValues.f(chi / some.size(), some.size(), df))
                            : result.add("chisq", chi).add("p", PValues.chiSquared(chi, some.size())))
                    .build("regTermTest");
        }
        if (hypothesis != null || !model.has("survey.design"))
            throw new EpiError("regTermTest() in epi has method = \"LRT\" only for survey models, and without 'null'");
        Matrix naive = Estimates.of(fit.coefficients(), model.get(fit.modelsHazard() ? "inv.info" : "naive.cov"))
                .select(columns)
                .covariance();
        double[] effects = RaoScott.effects(naive, some.covariance());
        double chi = fit.modelsHazard()
                ? 2 * (model.numbers("ll")[1] - partialLikelihood(context, model, terms.labels()))
                : fit.without(tested).value() - model.number("deviance");
        return result.add("chisq", chi)
                .add("lambda", effects)
                .add(
                        "p",
                        approximation.equals("saddlepoint")
                                ? RaoScott.upperTail(chi, effects, df)
                                : RaoScott.matchedTail(chi, effects, df))
                .build("regTermTestLRT");
    }

    /** Of a Cox model without some terms. */
    private static double partialLikelihood(Context context, Lst model, String[] left) {
        Terms terms = Models.terms(context, model);
        int strata = terms.termsWith(terms.special("strata")).length;
        if (left.length == terms.size() - strata) return model.numbers("ll")[0];
        return Refitting.refit(context, model, Scopes.change("-", left)).numbers("ll")[1];
    }

    @Builtin(
            name = {"print.regTermTest", "print.regTermTestLRT"},
            args = "x, ~...",
            help = "Prints a test of terms.")
    static void print(Context context, Lst x) {
        Prose prose = new Prose(context);
        DoubleFunction<String> number = value -> prose.number(value);
        boolean f = Double.isFinite(x.number("ddf"));
        String p = "p= " + PValues.format(context, x.number("p"), prose.digits(null, 2)) + " \n";
        context.out((x.has("lambda") ? "Working (Rao-Scott" + (f ? "+F" : "") + ") LRT" : "Wald test") + " for "
                + String.join(" ", x.texts("test.terms")) + "\n in " + Deparser.text(x.get("mcall")) + "\n");
        if (!x.has("lambda")) {
            context.out((f ? "F =  " : "Chisq =  ") + number.apply(x.number(f ? "Ftest" : "chisq")) + "  on  "
                    + x.text("df") + (f ? "  and  " + x.text("ddf") : "") + "  df: " + p);
            return;
        }
        double[] effects = x.numbers("lambda");
        double mean = Vectors.mean(effects);
        String factors = String.join(" ", Items.strings(prose.signif(2, Vectors.map(effects, e -> e / mean)), number));
        context.out("Working 2logLR =  " + number.apply(x.number("chisq") / mean) + " " + p
                + (effects.length == 1 ? "df=1" : "(scale factors:  " + factors + " )")
                + (f ? ";  denominator df= " + x.text("ddf") : "") + "\n");
    }

    @Builtin(
            name = {"anova.svyglm", "anova.svycoxph"},
            args =
                    "object, object2 = NULL, test = c('F', 'Chisq'), method = c('LRT', 'Wald'), ~tolerance, !..., ~force",
            help = "Tests the terms of a survey model in turn, or those that another model lacks.")
    static Value anova(Context context, Lst object, @Nullable Lst other, String test, String method) {
        Double df = test.equals("F") ? null : Double.valueOf(Double.POSITIVE_INFINITY);
        Terms terms = Models.terms(context, object);
        if (other == null) {
            String[] labels = terms.labels();
            return Lst.tabulate(labels.length, t -> {
                        Lst fit = t == labels.length - 1
                                ? object
                                : Refitting.refit(
                                        context,
                                        object,
                                        Scopes.change("-", Arrays.copyOfRange(labels, t + 1, labels.length)));
                        return test(context, fit, Str.of(labels[t]), null, df, method, "saddlepoint");
                    })
                    .withAttr("method", Str.of(method))
                    .withClass("seqanova.svyglm");
        }
        Terms second = Models.terms(context, other);
        if (second.size() < terms.size()) return anova(context, other, object, test, method);
        int[] extra = Vectors.which(second.size(), t -> Scopes.find(terms, second, t) < 0);
        if (extra.length != second.size() - terms.size() || !Equality.identical(object.get("y"), other.get("y")))
            throw new EpiError(
                    "models not nested\nThe terms of one must be among those of the other, on the same rows");
        return test(context, other, Str.of(second.labels()).select(extra), null, df, method, "saddlepoint");
    }

    @Builtin(name = "print.seqanova.svyglm", args = "x, ~...", help = "Prints the tests of terms added in turn.")
    static void printSequence(Context context, Lst x) {
        boolean ratio = x.attrOrNull("method").strings()[0].equals("LRT");
        context.out("Anova table: " + (ratio ? " (Rao-Scott LRT)" : "(Wald tests)") + "\n");
        if (x.length() == 0) return;
        IntFunction<Lst> at = t -> x.get(t).asList();
        context.print(at.apply(0).get("mcall"));
        AnovaTable table = new AnovaTable(Str.array(x.length(), t -> at.apply(t).text("test.terms")))
                .add("stats", t -> at.apply(t).number(at.apply(t).has("chisq") ? "chisq" : "Ftest"));
        if (ratio) table.add("DEff", t -> Vectors.mean(at.apply(t).numbers("lambda")));
        table.add("df", t -> at.apply(t).number("df"));
        if (Double.isFinite(at.apply(0).number("ddf")))
            table.add("ddf", t -> at.apply(t).number("ddf"));
        new CoefficientTable(
                        context,
                        table.add("p", t -> at.apply(t).number("p")).build(),
                        new Prose(context).digits(null, 2))
                .pValues(true)
                .print();
    }

    @Builtin(
            name = {"drop1.svyglm", "drop1.svycoxph"},
            args = "object, scope, ~test, ~...",
            help = "Design-based Wald tests of the terms that may be dropped.")
    static Value drop(Context context, Lst object, @Nullable Value scope) {
        String[] labels = SingleTerms.of(context, object, scope, false, 0, 2).labels();
        List<Lst> tests = Items.map(labels, label -> test(context, object, Str.of(label), null, null, "Wald", ""));
        context.note(
                "these are design-based Wald tests; R compares weighted deviances as if the rows were independent.");
        return new AnovaTable(labels)
                .add("Df", t -> tests.get(t).number("df"))
                .add("F value", t -> tests.get(t).number("Ftest"))
                .add("Pr(>F)", t -> tests.get(t).number("p"))
                .build("Single term deletions", "\nModel:", Deparser.text(context.invoke("formula", object)));
    }
}
