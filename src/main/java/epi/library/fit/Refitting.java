package epi.library.fit;

import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.Terms;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;

/** Fits a model again by changing its call. */
public final class Refitting {
    private Refitting() {}

    public static Call withFormula(Context context, Value fit, Call change) {
        return Models.call(fit)
                .withArg("formula", Formulas.update(Models.formula(context, context.invoke("formula", fit)), change));
    }

    /** A call kept to the rows of a fit, which fewer variables might not have lost. */
    public static Call onRowsOf(Fitted fit, Call call) {
        return fit.value().has("na.action") ? call.withArg("subset", fit.frame().rowLabels()) : call;
    }

    /** The fit with a changed formula, which must use as many rows. */
    public static Lst refit(Context context, Lst fit, Call change) {
        Env env = Objects.requireNonNullElse(Models.terms(context, fit).environment(), context.env());
        Lst other = context.eval(withFormula(context, fit, change), env == context.global() ? context.env() : env)
                .asList();
        int before = context.invoke("nobs", fit).ints()[0];
        int after = context.invoke("nobs", other).ints()[0];
        if (before != after) {
            throw new EpiError("number of rows in use has changed: remove missing values?"
                    + cause(context, fit, before, other, after));
        }
        return other;
    }

    /** A change of formula cannot take a main effect from under its interaction. */
    static Fitted.Size without(Fitted fit, IntPredicate left) {
        Terms terms = fit.terms();
        int[] dropped = Positions.where(terms.size(), t -> left.test(t + 1));
        if (Vectors.any(
                Positions.except(terms.size(), dropped),
                kept -> Vectors.any(dropped, t -> terms.isMarginal(t, kept)))) {
            throw new EpiError(
                    "Anova() in epi has type III tests of this model with interactions only for test.statistic = \"Wald\"");
        }
        Lst quiet = fit.value().with("call", onRowsOf(fit, fit.quietCall()));
        Call change = Scopes.change("-", Positions.pick(terms.labels(), dropped));
        LogLikelihood smaller =
                Fitted.of(fit.context(), refit(fit.context(), quiet, change)).likelihood();
        return new Fitted.Size(smaller.criterion(0), -smaller.df());
    }

    /** The error for comparing models on different rows, which names the variables whose missing values did it. */
    public static EpiError differentRows(Context context, Value first, int firstRows, Value second, int secondRows) {
        return new EpiError("models were not all fitted to the same size of dataset"
                + cause(context, first, firstRows, second, secondRows));
    }

    private static String cause(Context context, Value first, int firstRows, Value second, int secondRows) {
        Value smaller = firstRows < secondRows ? first : second;
        Value larger = firstRows < secondRows ? second : first;
        Value culprits = context.attempt(() -> {
            Lst all = Models.frameAgain(context, smaller, Models.terms(context, smaller))
                    .naAction(Null.VALUE)
                    .build()
                    .value();
            List<String> shared = Arrays.asList(Models.terms(context, larger).columnNames());
            return Str.of(LabelledMatrices.names(all))
                    .select(Positions.where(
                            all.length(),
                            j -> !shared.contains(all.name(j))
                                    && all.get(j).asVector().anyNa()));
        });
        return "\nOne has " + firstRows
                + " rows and another " + secondRows
                + (culprits instanceof Str names && names.length() > 0
                        ? ", because of missing values in " + Names.listed(names.data())
                        : "")
                + ". Fit them all to the same complete rows";
    }
}
