package epi.library.lmtest;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.formula.Terms;
import epi.library.fit.AnovaTable;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Models;
import epi.library.fit.Refitting;
import epi.library.fit.Scopes;
import epi.library.stats.linear.Anovas;
import epi.library.stats.linear.LinearFit;
import epi.library.support.PValues;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Likelihood ratio and Wald tests along a series of models. */
final class NestedTests {
    private NestedTests() {}

    /** Each further argument is a model, or a change to the one before: a formula, or the names or numbers of terms to drop. */
    private static List<Lst> series(Context context, Value first, Dots others) {
        List<Lst> fits = new ArrayList<>(List.of((first instanceof Call
                        ? context.invoke("lm", Dots.of(first).and("data", others.get("data")))
                        : first)
                .asList()));
        Value[] steps = others.without("data").size() == 0
                ? new Value[] {Formulas.of(null, Dbl.of(1), null)}
                : others.without("data").values();
        for (Value step : steps) {
            Lst before = fits.get(fits.size() - 1);
            Lst next = step instanceof Lst model ? model : changed(context, before, step);
            int had = Fitted.of(context, before).rows();
            int has = Fitted.of(context, next).rows();
            if (has != had) throw Refitting.differentRows(context, before, had, next, has);
            String kind = fits.get(0).classes()[0];
            if (!next.inherits(kind)) {
                context.warn("original model was of class \"" + kind + "\", updated model is of class \""
                        + next.classes()[0] + "\"");
            }
            fits.add(next);
        }
        return fits;
    }

    private static Lst changed(Context context, Lst fit, Value step) {
        Value change = step;
        if (!(step instanceof Call)) {
            String[] labels = Models.terms(context, fit).labels();
            int[] dropped = Subscripts.resolve(step, labels.length, Str.of(labels));
            if (Vectors.any(dropped, t -> t < 0 || t >= labels.length)) {
                throw new EpiError("a term to drop is not in the model\nIts terms are " + Names.listed(labels));
            }
            change = Scopes.change("-", Positions.pick(labels, dropped));
        }
        Call call = (Call) context.invoke("update", Dots.of(fit, change).and("evaluate", false));
        if (fit.has("na.action")) noteRows(context, fit, call);
        return context.eval(Refitting.onRowsOf(Fitted.of(context, fit), call), context.env())
                .asList();
    }

    @Builtin(name = "lrtest", args = "object, ..., name = NULL", help = "Likelihood ratio tests of nested models.")
    static Value likelihoodRatio(Context context, Value object, Dots dots, @Nullable Function name) {
        List<Lst> fits = series(context, object, dots);
        List<Fitted> models = Items.map(fits, fit -> Fitted.of(context, fit));
        List<LogLikelihood> likelihoods = Items.map(models, Fitted::likelihood);
        if (Items.all(
                models,
                fit -> fit instanceof LinearFit
                        && fit.getClass() == models.get(0).getClass())) {
            Anovas.noteIfNotNested(context, Items.map(models, LinearFit.class::cast));
        }
        double[] df = Items.doubles(likelihoods, LogLikelihood::df);
        double[] values = Items.doubles(likelihoods, LogLikelihood::value);
        if (IntStream.range(1, df.length).anyMatch(m -> df[m] == df[m - 1])) {
            context.note(
                    "two of these models have the same number of parameters, so the P-value between them means nothing");
        }
        IntToDoubleFunction ratio = m -> 2 * Math.abs(values[m] - values[m - 1]);
        return AnovaTable.numbered(fits.size())
                .add("#Df", df)
                .add("LogLik", values)
                .addFromSecond("Df", m -> df[m] - df[m - 1])
                .addFromSecond("Chisq", ratio)
                .addFromSecond(
                        "Pr(>Chisq)",
                        m -> Double.isNaN(ratio.applyAsDouble(m))
                                ? Na.DOUBLE
                                : new ChiSquared(Math.rint(Math.abs(df[m] - df[m - 1]))).upper(ratio.applyAsDouble(m)))
                .build("Likelihood ratio test\n", listed(context, fits, name));
    }

    private static String listed(Context context, List<Lst> fits, @Nullable Function name) {
        if (name == null) return AnovaTable.listModels(context, fits);
        return String.join(
                "\n",
                Str.array(
                        fits.size(),
                        m -> "Model " + (m + 1) + ": " + context.strings(context.invoke(name, fits.get(m)))[0]));
    }

    @Builtin(
            name = "waldtest",
            args = "object, ..., vcov = NULL, test = NULL, name = NULL",
            help = "Wald tests of nested models, with the model's covariance or another.")
    static Value wald(
            Context context,
            Value object,
            Dots dots,
            @Nullable Value covariance,
            Value testGiven,
            @Nullable Function name) {
        List<Lst> fits = series(context, object, dots);
        Fitted first = Fitted.of(context, fits.get(0));
        boolean f = testGiven.isNull()
                ? first instanceof LinearFit || first.tests() == Fitted.Tests.F
                : Context.choose("test", testGiven, "Chisq", "F").equals("F");
        if (fits.size() > 2 && covariance != null && !(covariance instanceof Function)) {
            throw new EpiError("to compare more than 2 models 'vcov' needs to be a function");
        }
        List<List<String>> names = Items.map(fits, fit -> {
            Estimates all = Fitted.of(context, fit).estimates();
            return List.of(all.select(all.estimable()).names());
        });
        int count = fits.size();
        double[] residual = Vectors.of(count, m -> {
            Fitted fit = Fitted.of(context, fits.get(m));
            return fit.ask("df.residual").isNull()
                    ? fit.ask("nobs").doubles()[0] - names.get(m).size()
                    : fit.declaredDf();
        });
        double[] statistics = Vectors.filled(count, Na.DOUBLE);
        double[] p = statistics.clone();
        for (int m = 1; m < count; m++) {
            int larger = names.get(m).size() > names.get(m - 1).size() ? m : m - 1;
            List<String> kept = names.get(2 * m - 1 - larger);
            if (!names.get(larger).containsAll(kept) || names.get(larger).size() == kept.size()) {
                throw new EpiError(
                        "nesting of models cannot be determined\nThe coefficients of one model must be among those of the next");
            }
            Estimates all = Fitted.of(context, fits.get(larger)).estimates(covariance, Dots.NONE);
            Estimates tested = all.select(Vectors.filter(all.estimable(), j -> !kept.contains(all.names()[j])));
            statistics[m] = tested.wald() / (f ? tested.size() : 1);
            p[m] = f
                    ? PValues.f(statistics[m], tested.size(), residual[larger])
                    : PValues.chiSquared(statistics[m], tested.size());
        }
        return AnovaTable.numbered(count)
                .add("Res.Df", residual)
                .addFromSecond("Df", m -> names.get(m).size() - names.get(m - 1).size())
                .add(f ? "F" : "Chisq", statistics)
                .add(f ? "Pr(>F)" : "Pr(>Chisq)", p)
                .build("Wald test\n", listed(context, fits, name));
    }

    /** R finds the right rows only if the dropped terms are the one reason why any are left out. */
    private static void noteRows(Context context, Lst fit, Call smaller) {
        ModelFrame own = Models.frameAgain(
                        context, fit, Terms.of(Models.formula(context, Null.or(smaller.arg("formula"))), null))
                .build();
        if (own.rows() > Models.frameOf(context, fit).rows()
                && (smaller.arg("subset") != null || !own.naAction().isNull())) {
            context.note(
                    "the smaller model is fitted to the rows of the larger; with these missing values R takes other rows, or fails.");
        }
    }
}
