package epi.library.stats.formulas;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.formula.FrameBuilder;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Models;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Model frames and design matrices as users see them. */
public final class ModelFrameFunctions {
    private ModelFrameFunctions() {}

    @Builtin(
            name = "model.frame",
            args = "formula, data = NULL, subset = NULL, na.action, drop.unused.levels = FALSE, xlev = NULL, ...",
            generic = true,
            help = "The variables of a formula or a fit, on the rows that a model would use.")
    static Value modelFrame(
            Context context,
            Value formula,
            @Nullable Value data,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value action,
            boolean dropUnused,
            Value xlev,
            Dots extras) {
        if (formula.isFrame() && formula.attr("terms") != null && data == null) return formula;

        if (formula instanceof Lst fit && !fit.isFrame()) {
            if (data == null && subset == null && action == null) {
                return Models.frameOf(context, fit).value();
            }
            Call call = Models.call(fit);
            if (data != null) call = call.withArg("data", data);
            if (subset != null) call = call.withArg("subset", subset.expr());
            if (action != null) call = call.withArg("na.action", action.isNull() ? Str.of("na.pass") : action);
            return Models.frameAgain(context, fit.with("call", call), Models.terms(context, fit))
                    .dropUnusedLevels(false)
                    .levels(fit.get("xlevels"))
                    .build()
                    .value();
        }
        FrameBuilder builder = Models.frame(context, formula, data, subset, action)
                .dropUnusedLevels(dropUnused)
                .levels(xlev);
        for (int k = 0; k < extras.size(); k++) builder.extra(extras.name(k), extras.expr(k));
        return builder.build().value();
    }

    @Builtin(
            name = "model.matrix",
            args = "object, data = NULL, contrasts.arg = NULL, xlev = NULL, ~...",
            generic = true,
            help = "The design matrix of a formula or a fit.")
    static Value modelMatrix(Context context, Value object, Value data, Value contrasts, Value xlev) {
        Value table = Models.data(context, data);
        Terms terms = object instanceof Lst
                ? Models.terms(context, object)
                : Terms.of(Models.formula(context, object), table);
        ModelFrame frame = table instanceof Lst made && made.attr("terms") != null
                ? new ModelFrame(made)
                : Models.builder(context, terms, table, null).levels(xlev).build();
        return ModelMatrix.of(Models.host(context), terms, frame, contrasts).toValue(frame.rowLabels());
    }

    @Builtin(
            name = {"model.matrix.lm", "model.matrix.polr", "model.matrix.multinom"},
            args = "object, ...",
            help = "The design matrix of a fitted model.")
    static Value fittedMatrix(Context context, Lst object, Dots dots) {
        if (dots.size() == 0 && object.has("x")) return object.get("x");
        ModelFrame frame = new ModelFrame(
                context.invoke("model.frame", Dots.of(object).and(dots)).asList());
        if (object.inherits("glm") && dots.indexOf("data") >= 0) {
            Models.noteBasisOfFit(context, frame.terms());
            if (Stream.of(frame.value().data())
                    .skip(1)
                    .anyMatch(x -> x.isFactor() && Vectors.any(Factors.counts(x.asVector()), n -> n == 0))) {
                context.note("a level that the new data lack keeps its column; R drops it.");
            }
        }
        return ModelMatrix.of(Models.host(context), Models.terms(context, object), frame, object.get("contrasts"))
                .toValue(frame.rowLabels());
    }

    @Builtin(
            name = "model.response",
            args = "data, type = c('any', 'numeric', 'double')",
            help = "The response of a model frame.")
    public static Value response(Lst data, String type) {
        ModelFrame frame = new ModelFrame(data);
        if (!frame.terms().hasResponse()) return Null.VALUE;
        Vector y = frame.response();
        if (!type.equals("any") && !y.isFactor()) y = y.as(Type.DOUBLE).withAttributes(y.attributes());
        if (y.inherits("AsIs")) {
            y = y.withClass(Items.kept(y.classes(), name -> !name.equals("AsIs")));
        }
        if (y.ncol() == 1) {
            return y.withAttributes(y.attributes().withoutShape()).withAttr("names", frame.rowLabels());
        }
        return y.dimnames(0) != null ? y : y.withAttr("dimnames", Lst.of(frame.rowLabels(), Str.labels(y.dimnames(1))));
    }

    @Builtin(name = "model.weights", args = "x", help = "The weights of a model frame, or NULL.")
    static Value weights(Lst x) {
        return x.get("(weights)");
    }

    @Builtin(name = "model.offset", args = "x", help = "The sum of the offsets of a model frame, or NULL.")
    static double @Nullable [] offset(Lst x) {
        return new ModelFrame(x).offset();
    }

    @Builtin(
            name = "model.extract",
            args = "frame, component",
            help = "The response, offset or another extra column of a model frame.")
    static Value extract(Lst frame, Lazy component) {
        String name = component.expr() instanceof Str text ? text.text(0) : Formulas.columnName(component.expr());
        if (name.equals("response")) return response(frame, "any");
        double[] offset = name.equals("offset") ? offset(frame) : null;
        return (offset != null ? Dbl.of(offset) : frame.get("(" + name + ")"))
                .withAttr("names", Frames.rowLabels(frame));
    }

    @Builtin(
            name = "get_all_vars",
            args = "formula, data = NULL, !...",
            help = "The untransformed variables that a formula uses.")
    static Value allVariables(Context context, Value formula, Value data) {
        Value table = Models.data(context, data);
        Terms terms = Terms.of(Models.formula(context, formula), table);
        List<Value> names = Items.map(Formulas.variableNames(terms.value()), Symbol::of);
        Terms plain = Terms.of(
                Formulas.of(null, names.isEmpty() ? Dbl.of(1) : Formulas.join("+", names), terms.environment()), null);
        return Models.builder(context, plain, table, Null.VALUE).build().value().withAttr("terms", null);
    }

    @Builtin(
            name = "makepredictcall",
            args = "var, call",
            generic = true,
            help = "The call that gives a data-dependent term the same basis on new data.")
    static Value predictionCall(Value variable, Call call) {
        String function = call.function() instanceof Call qualified && qualified.size() == 2
                ? Formulas.label(qualified.arg(1))
                : call.functionName();
        if (call.size() == 0) return call;
        Call bare = Call.of(call.function(), Dots.of(Objects.requireNonNullElse(call.arg("x"), call.arg(0))));
        return switch (function) {
            case "scale" ->
                bare.withArg("center", Objects.requireNonNullElse(variable.attr("scaled:center"), Lgl.FALSE))
                        .withArg("scale", Objects.requireNonNullElse(variable.attr("scaled:scale"), Lgl.FALSE));
            case "poly", "polym" ->
                variable.attr("coefs") == null ? call : call.withArg("coefs", variable.attr("coefs"));
            case "ns", "nsk" -> withAttributes(bare, variable, "knots", "Boundary.knots", "intercept");
            case "bs" -> withAttributes(bare, variable, "degree", "knots", "Boundary.knots", "intercept");
            case "pspline" ->
                withAttributes(bare, variable, "nterm", "Boundary.knots", "degree")
                        .withArg("df", Dbl.of(2));
            case "Ns" -> knotsFixed(call, variable);
            default -> call;
        };
    }

    /** Knots that came from the data must not move with new data. */
    private static Call knotsFixed(Call call, Value variable) {
        if (call.arg("df") == null) return call;
        return withAttributes(call.withArg("df", null), variable, "knots", "Boundary.knots");
    }

    private static Call withAttributes(Call call, Value variable, String... names) {
        Call result = call;
        for (String name : names) result = result.withArg(name, variable.attr(name));
        return result;
    }

    @Builtin(
            name = {"naresid", "napredict"},
            args = "omit, x, ~...",
            help = "Puts NA back in the rows that na.exclude left out.")
    static Value pad(Value omit, Vector x) {
        return Models.padded(omit, x);
    }

    @Builtin(name = "naprint", args = "x, ~...", help = "Says how many rows were dropped for missing values.")
    static String describeMissing(Value x) {
        return Prose.missingness(x);
    }

    @Builtin(
            name = "expand.model.frame",
            args = "model, extras, envir, na.expand = FALSE",
            help =
                    "The frame of a fit with further variables of its data; na.expand = TRUE keeps exactly the rows of the fit.")
    static Value expandedFrame(Context context, Lst model, Value extras, @Nullable Env envir, boolean sameRows) {
        Call formula = Models.terms(context, model).formula();
        Value added = extras instanceof Str names
                ? Context.parse(String.join("+", names.data()))
                : Formulas.right(Models.formula(context, extras));
        FrameBuilder builder = Models.frameAgain(
                context,
                model,
                Terms.of(
                        Formulas.of(
                                Formulas.left(formula),
                                Call.of("+", Formulas.right(formula), added),
                                envir != null ? envir : formula.attr(".Environment")),
                        null));
        if (sameRows) builder.subset(Models.frameOf(context, model).rowLabels());
        return (sameRows || Models.call(model).arg("na.action") == null ? builder.naAction(Null.VALUE) : builder)
                .build()
                .value();
    }

    @Builtin(
            name = ".getXlevels",
            args = "~Terms, m",
            help = "The levels of the factors among the predictors of a model frame.")
    static Value predictorLevels(Lst frame) {
        return new ModelFrame(frame).levels();
    }

    @Builtin(name = "is.empty.model", args = "x", help = "Whether a model has neither terms nor an intercept.")
    static boolean isEmpty(Context context, Value x) {
        Terms terms = Models.terms(context, x);
        return terms.size() == 0 && !terms.hasIntercept();
    }

    @Builtin(
            name = "DF2formula",
            args = "x, env = parent.frame()",
            help = "The formula of a data frame's first column on the others.")
    static Value frameFormula(Context context, Lst x, Env env) {
        return Models.formula(context, x.withAttr("terms", null).withAttr("formula", null))
                .withAttr(".Environment", env);
    }
}
