package epi.library.stats.linear;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.fit.Refitting;
import epi.library.stats.formulas.FormulaFunctions;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.value.Arithmetic;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Operator;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The parts that any fitted model gives up. */
public final class ModelGenerics {
    private ModelGenerics() {}

    private static Lst fit(Value object) {
        if (object instanceof Lst || object.isNull()) return object.asList();
        throw new EpiError("a fitted model is needed here, not " + object.describe());
    }

    @Builtin(name = "coef", args = "object, complete, ~...", generic = true, help = "The coefficients of a model.")
    static Value coef(Value object, @Nullable Boolean complete) {
        Value coefficients = Indexing.field(fit(object), "coefficients");
        if ((complete != null ? complete : !object.inherits("aov")) || coefficients.isMatrix()) return coefficients;
        Vector all = coefficients.asVector();
        return Indexing.named(all, Positions.where(all.length(), j -> !all.isNa(j)));
    }

    @Builtin(
            name = {"coefficients", "resid", "fitted.values"},
            args = "object, ...",
            help = "Other names for coef, residuals and fitted.")
    static Value synonym(Context context, Value object, Dots dots) {
        return context.invoke(
                context.name().equals("resid")
                        ? "residuals"
                        : context.name().equals("coefficients") ? "coef" : "fitted",
                Dots.of(object).and(dots));
    }

    @Builtin(name = "fitted", args = "object, ~...", generic = true, help = "The fitted values of a model.")
    static Value fitted(Value object) {
        return padded(object, fit(object).has("fitted.values") ? "fitted.values" : "fitted");
    }

    @Builtin(
            name = {"residuals", "weights"},
            args = "object, ~...",
            generic = true,
            help = "The residuals, or the weights, of a model.")
    static Value byRow(Context context, Value object) {
        return padded(object, context.name());
    }

    private static Value padded(Value object, String field) {
        return Models.padded(
                fit(object).get("na.action"), fit(object).get(field).asVector());
    }

    @Builtin(
            name = "weights.glm",
            args = "object, type = c('prior', 'working'), ~...",
            help = "The prior or working weights of a generalised linear model.")
    static Value glmWeights(Lst object, String type) {
        return padded(object, type.equals("prior") ? "prior.weights" : "weights");
    }

    @Builtin(
            name = "residuals.lm",
            args = "object, type = c('working', 'response', 'deviance', 'pearson', 'partial'), ~...",
            help = "The residuals of a linear model.")
    static Value lmResiduals(Context context, Lst object, String type) {
        return type.equals("working") || type.equals("response")
                ? padded(object, "residuals")
                : glmResiduals(context, object, type);
    }

    @Builtin(
            name = "residuals.glm",
            args = "object, type = c('deviance', 'pearson', 'working', 'response', 'partial'), ~...",
            help = "The residuals of a generalised linear model.")
    static Value glmResiduals(Context context, Lst object, String type) {
        LinearFit fit = LinearFit.of(context, object);
        if (fit.isGlm() && fit.residualDf() == 0 && type.equals("deviance")) {
            return fit.padded(Dbl.of(new double[fit.rows()]));
        }
        Vector residuals = fit.padded(fit.byRow(fit.residuals(type.equals("partial") ? "working" : type)));
        if (!type.equals("partial")) return residuals;
        return Arithmetic.apply(
                Objects.requireNonNull(Operator.of("+")),
                context.invoke("predict", Dots.of(object).and("type", "terms")),
                residuals.bare(),
                context);
    }

    @Builtin(
            name = "weighted.residuals",
            args = "obj, drop0 = TRUE",
            help = "The deviance residuals of the rows that have weight.")
    static Value weightedResiduals(Context context, Lst object, boolean dropZero) {
        Vector residuals = glmResiduals(context, object, "deviance").asVector();
        LinearFit fit = LinearFit.of(context, object);
        double[] weights = fit.padded(Dbl.of(fit.priorWeights())).doubles();
        return Indexing.named(residuals, Positions.where(weights.length, i -> !dropZero || weights[i] != 0));
    }

    @Builtin(
            name = {"deviance", "df.residual", "na.action"},
            args = "object, ~...",
            generic = true,
            help = "The deviance, the residual degrees of freedom, or the rows dropped for missing values.")
    static Value field(Context context, Value object) {
        Value found = object instanceof Lst list ? list.get(context.name()) : Null.VALUE;
        return found.isNull() && context.name().equals("na.action") ? object.attrOrNull("na.action") : found;
    }

    @Builtin(
            name = "deviance.lm",
            args = "object, ~...",
            help = "The residual deviance: for a linear model, the residual sum of squares.")
    static Value deviance(Context context, Lst object) {
        return object.has("deviance")
                ? object.get("deviance")
                : Dbl.of(LinearFit.of(context, object).deviance());
    }

    @Builtin(name = "sigma", args = "object, ~...", generic = true, help = "The residual standard deviation.")
    static double sigma(LinearFit object) {
        return Math.sqrt(object.dispersion());
    }

    @Builtin(
            name = {"anova", "predict", "simulate", "effects"},
            args = "object, ~...",
            generic = true,
            help =
                    "Of a fitted model: its analysis of deviance, predictions, simulated responses or orthogonal effects.")
    @SuppressWarnings("DoNotCallSuggester")
    static Value onlyByMethod(Context context, Value object) {
        throw Models.noMethod(context.name(), object);
    }

    @Builtin(
            name = {"vcov.lm", "vcov.glm"},
            args = "object, complete, dispersion = NULL, ~...",
            help = "The covariance matrix of a model's coefficients.")
    static Value covariance(Context context, Lst object, @Nullable Boolean complete, @Nullable Double dispersion) {
        boolean all = complete != null ? complete : !object.inherits("aov");
        if (dispersion == null) return Fitted.vcov(context, object, all);
        LinearFit fit = LinearFit.of(context, object);
        Matrix covariance = fit.solution().unscaledCovariance().scale(dispersion);
        return all
                ? LabelledMatrices.spread(covariance, fit.kept(), fit.names(), Na.DOUBLE)
                : LabelledMatrices.value(covariance, fit.keptNames(), fit.keptNames());
    }

    @Builtin(
            name = {"vcov.summary.lm", "vcov.summary.glm"},
            args = "object, complete = TRUE, ~...",
            help = "The covariance matrix of the coefficients in a summary.")
    static Value summaryCovariance(Lst object, boolean complete) {
        double scale = object.has("sigma") ? Math.pow(object.number("sigma"), 2) : object.number("dispersion");
        Matrix covariance = LabelledMatrices.of(object.get("cov.unscaled")).scale(scale);
        Vector aliased = object.vector("aliased");
        if (!complete) {
            return Dbl.of(covariance.data())
                    .withAttributes(object.get("cov.unscaled").attributes());
        }
        return LabelledMatrices.spread(
                covariance,
                Positions.where(aliased.length(), j -> aliased.logicals()[j] == 0),
                LabelledMatrices.names(aliased),
                Na.DOUBLE);
    }

    @Builtin(
            name = "effects.lm",
            args = "object, !set.sign = FALSE, ~...",
            help = "The response in the orthogonal basis of the fit.")
    static Value effects(Lst object) {
        return object.get("effects").withAttr("assign", object.get("assign")).withClass("coef");
    }

    @Builtin(name = "getCall", args = "x, ~...", generic = true, help = "The call that made a fit.")
    static Value call(Value x) {
        return Models.call(x);
    }

    @Builtin(
            name = "variable.names",
            args = "object, full = FALSE, ~...",
            generic = true,
            help = "The names of a model's estimable coefficients; full = TRUE adds the others after them.")
    static String[] variableNames(LinearFit fit, boolean full) {
        return full
                ? Positions.pick(
                        fit.names(), Positions.concat(fit.kept(), Positions.except(fit.names().length, fit.kept())))
                : fit.keptNames();
    }

    @Builtin(
            name = "update",
            args = "object, formula., ..., evaluate = TRUE",
            generic = true,
            help = "Fits a model again, with a changed formula or other arguments.")
    static Value update(Context context, Value object, @Nullable Value formula, Dots dots, boolean evaluate) {
        Call call = Models.call(object);
        if (formula != null) {
            FormulaFunctions.noteParentheses(context, Models.formula(context, formula));
            call = Refitting.withFormula(context, object, Models.formula(context, formula));
        }
        for (int k = 0; k < dots.size(); k++) {
            if (dots.name(k).isEmpty()) {
                throw new EpiError("every further argument of update() needs a name, as in data = d");
            }
            call = call.withArg(dots.name(k), dots.expr(k).isNull() ? null : dots.expr(k));
        }
        return evaluate ? context.eval(call, context.env()) : call;
    }

    @Builtin(
            name = "case.names",
            args = "object, full = FALSE, ~...",
            generic = true,
            help = "The names of the rows that have weight in a fit.")
    static Value caseNames(LinearFit fit, boolean full) {
        double[] weights = fit.padded(Dbl.of(fit.priorWeights())).doubles();
        return Str.of(LabelledMatrices.names(fit.padded(fit.byRow(fit.priorWeights()))))
                .select(Positions.where(weights.length, i -> full || weights[i] != 0));
    }
}
