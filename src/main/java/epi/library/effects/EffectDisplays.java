package epi.library.effects;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.Terms;
import epi.library.fit.Estimates;
import epi.library.fit.Families;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.fit.Scopes;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.glm.Link;
import epi.model.glm.StandardLink;
import epi.model.inference.Wald;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Fitted values over some predictors, with the others held at typical values. */
final class EffectDisplays {
    private EffectDisplays() {}

    /** Whether there are limits, and how wide. */
    record Uncertainty(
            Value se, double confidenceLevel, @Nullable Value confint) {}

    @Builtin(
            name = "Effect",
            args = """
            focal.predictors, mod, xlevels = NULL, fixed.predictors = NULL, vcov. = NULL, se = TRUE, !residuals = FALSE, !partial.residuals = FALSE, given.values = NULL,
            typical = mean, offset = NULL, confidence.level = 0.95, transformation, confint = NULL, ~x.var, !sources, ~...""",
            help = "Fitted values over the focal predictors, with the others at typical values.")
    static Value focal(
            Context context,
            String[] focal,
            Fitted fit,
            Value xlevels,
            @Nullable Lst fixed,
            @Nullable Value covariance,
            Uncertainty uncertainty,
            Vector givenValues,
            Function usual,
            @Nullable Value offsetArgument,
            @Nullable Lst transformation) {
        Named held = settings(fixed, "given.values", "typical", "offset");
        Vector given = held.or("given.values", givenValues).asVector();
        Function typical = context.function(held.or("typical", usual));
        Value offsetGiven = held.has("offset") ? held.get("offset") : offsetArgument;
        Predictors predictors = new Predictors(fit);
        Lst.Builder chosen = Lst.builder();
        Lst.Builder variables = Lst.builder();
        for (String name : focal) {
            boolean categorical = predictors.isCategorical(name);
            Vector values = categorical
                    ? predictors.categories(name)
                    : numericLevels(
                            context,
                            predictors.values(name),
                            xlevels instanceof Lst byName ? byName.get(name) : xlevels);
            chosen.add(name, values);
            variables.add(
                    name,
                    Lst.builder()
                            .add("name", name)
                            .add("is.factor", categorical)
                            .add("levels", categorical ? Str.of(values.strings()) : values)
                            .build());
        }
        noteDepartures(context, fit, List.of(focal), predictors);
        Matrix design = predictors.design(chosen.build(), typical, given);
        double[] offsets = fit.frame().offset();
        double offset;
        if (offsetGiven != null && offsetGiven.isNumeric()) {
            offset = offsetGiven.doubles()[0];
        } else if (offsets == null) {
            offset = 0;
        } else {
            offset = context.invoke(
                            context.function(offsetGiven != null ? offsetGiven : Str.of("mean")), Dbl.of(offsets))
                    .doubles()[0];
        }
        Estimates all = fit.estimates(covariance, Dots.NONE).aliasedAsZero();

        double[] linear = design.times(all.values());
        double[] errors = all.covariance().errorsOf(design);
        int[] unknown = fit.notEstimable(Design.of(design));
        for (int row : unknown) {
            linear[row] = Na.DOUBLE;
            errors[row] = Na.DOUBLE;
        }
        if (unknown.length == linear.length) {
            context.warn("none of the values of the " + String.join("*", focal)
                    + " effect are estimable\nThe model has aliased coefficients: see alias()");
        }
        double level = settings(uncertainty.confint != null ? uncertainty.confint : uncertainty.se, "level", "compute")
                .number("level", uncertainty.confidenceLevel);
        boolean normal = Double.isNaN(fit.declaredDf())
                || List.of("binomial", "poisson").contains(Families.name(fit.familyObject()));
        double quantile = Wald.critical(level, normal ? Double.POSITIVE_INFINITY : fit.declaredDf());
        IntFunction<Value> limit =
                side -> Dbl.tabulate(linear.length, i -> linear[i] + offset + side * quantile * errors[i])
                        .asMatrix(linear.length, 1, Int.range(1, linear.length).strings(), null);
        Lst grid = Predictors.grid(chosen.build());
        for (int v = 0; v < focal.length; v++) {
            if (predictors.isCategorical(focal[v])) grid = grid.with(v, context.factor(grid.get(v)));
        }
        return Lst.builder()
                .add("term", String.join("*", focal))
                .add("formula", fit.terms().formula())
                .add("response", fit.responseLabel())
                .add("variables", variables.build())
                .add("fit", limit.apply(0))
                .add("x", grid)
                .add("model.matrix", LabelledMatrices.value(design, null, fit.names()))
                .add("offset", offset)
                .lazy(
                        "vcov",
                        () -> LabelledMatrices.value(
                                design.sandwich(all.covariance()),
                                Int.range(1, linear.length).strings(),
                                Int.range(1, linear.length).strings()))
                .add("se", errors)
                .add("lower", limit.apply(-1))
                .add("upper", limit.apply(1))
                .add("confidence.level", level)
                .add(
                        "transformation",
                        transformation != null
                                ? transformation
                                : Lst.builder()
                                        .add("link", fit.familyObject().get("linkfun"))
                                        .add("inverse", fit.familyObject().get("linkinv"))
                                        .build())
                .add("family", Families.name(fit.familyObject()))
                .add("link", fit.familyObject())
                .build("eff");
    }

    /** The values asked for, or so many across the range, rounded as far as leaves them distinct. */
    private static Vector numericLevels(Context context, Vector values, Value asked) {
        if (asked.length() > 1) return asked.asVector().bare();
        int count = asked.isNull() ? 5 : asked.ints()[0];
        DoubleSummaryStatistics range = Arrays.stream(values.doubles()).summaryStatistics();
        double[] even =
                Vectors.of(count, k -> range.getMin() + k * (range.getMax() - range.getMin()) / Math.max(1, count - 1));
        for (int digits = 1; digits < 15; digits++) {
            Vector rounded = Dbl.of(new Prose(context).signif(digits, even));
            if (Groups.of(rounded).count() == count) return rounded;
        }
        return Dbl.of(even);
    }

    private static Value of(Context context, List<String> focal, Lst mod, Dots dots) {
        return context.invoke("Effect", Dots.of(Str.of(focal), mod).and(dots));
    }

    private static void noteDepartures(Context context, Fitted fit, List<String> focal, Predictors predictors) {
        Terms terms = fit.terms();
        boolean lacksMargin = Vectors.any(
                terms.size(),
                t -> terms.variablesOf(t).length > 1
                        && Vectors.any(terms.variablesOf(t), v -> terms.coding(v, t) == 2)
                        && Items.any(
                                predictors.in(terms.expression(t)),
                                name -> !focal.contains(name) && predictors.isCategorical(name)));
        if (lacksMargin) {
            context.note(
                    "the other factors are averaged over; in a term whose margins are not all in the model, R may hold one at its first level.");
        }
        if (Models.call(fit.value()).arg("weights") != null
                && fit.value().has("na.action")
                && Models.frameAgain(
                                        context,
                                        fit.value()
                                                .with(
                                                        "call",
                                                        Models.call(fit.value()).withArg("weights", null)),
                                        terms)
                                .build()
                                .rows()
                        > fit.rows()) {
            context.note("typical values come from the fitted rows; R includes those whose weight is missing.");
        }
    }

    private static int[] highOrder(Terms terms) {
        return Positions.where(terms.size(), t -> !Vectors.any(terms.size(), other -> terms.isMarginal(t, other)));
    }

    @Builtin(name = "effect", args = "term, mod, ...", help = "The fitted values for one term of a model.")
    static Value ofTerm(Context context, String term, Lst mod, Dots dots) {
        Terms terms = Models.terms(context, mod);
        Value expr = Context.parse(term.replace('*', ':'));
        int found = Scopes.find(terms, Terms.of(Formulas.of(null, expr, null), null), 0);
        if (!Vectors.any(highOrder(terms), t -> t == found)) {
            context.message("NOTE: " + term
                    + (found < 0 ? " does not appear in the model" : " is not a high-order term in the model"));
        }
        List<String> focal = new Predictors(Fitted.of(context, mod)).in(expr);
        return of(context, focal.isEmpty() ? List.of(term) : focal, mod, dots);
    }

    @Builtin(
            name = "allEffects",
            args = "mod, ...",
            help = "The fitted values for each term of a model that is not part of another.")
    static Value ofAll(Context context, Lst mod, Dots dots) {
        Fitted fit = Fitted.of(context, mod);
        Terms terms = fit.terms();
        if (terms.size() == 0) throw new EpiError("the model contains no terms (beyond a constant)");
        Predictors predictors = new Predictors(fit);
        Lst.Builder effects = Lst.builder();
        for (int t : highOrder(terms)) {
            effects.add(terms.labels()[t].replace(" ", ""), of(context, predictors.in(terms.expression(t)), mod, dots));
        }
        return effects.build("efflist");
    }

    static double[] onScale(Context context, Lst effect, String field, String type) {
        double[] values = effect.numbers(field);
        return !type.equals("link") && effect.list("transformation").get("inverse") instanceof Function inverse
                ? context.invoke(inverse, Dbl.of(values)).doubles()
                : values;
    }

    /** A data frame is on the scale of the family's mean, whatever transformation was asked for. */
    private static double[] asMeans(Link link, Lst effect, String field) {
        return link.inverse(effect.numbers(field));
    }

    private static Value table(Context context, Lst effect, String field, String type) {
        Lst levels = effect.list("variables")
                .map(variable -> Str.of(variable.asList().texts("levels")));
        return Dbl.of(onScale(context, effect, field, type))
                .withDim(Items.ints(levels.data(), Value::length))
                .withAttr("dimnames", levels);
    }

    private static String header(Context context, Lst effect) {
        double offset = effect.number("offset");
        return (effect.has("x.var") ? "\n " + effect.text("x.var") + " predictor effect\n" : "") + "\n "
                + effect.text("term") + " effect\n"
                + (offset == 0 ? "" : "\noffset =  " + new Prose(context).number(offset) + " \n\n");
    }

    @Builtin(
            name = "print.eff",
            args = "x, type = c('response', 'link'), ~...",
            help = "Prints the fitted values of an effect.")
    static void print(Context context, Lst x, String type) {
        context.out(header(context, x));
        context.print(table(context, x, "fit", type));
    }

    @Builtin(
            name = "summary.eff",
            args = "object, type = c('response', 'link'), ~...",
            help = "The fitted values of an effect with their limits.")
    static Value summary(Context context, Lst object, String type) {
        String level =
                new Prose(context).number(100 * object.number("confidence.level"), 3) + " Percent Confidence Limits\n";
        return Lst.builder()
                .add("header", header(context, object))
                .add("effect", table(context, object, "fit", type))
                .add("lower.header", "\n Lower " + level)
                .add("lower", table(context, object, "lower", type))
                .add("upper.header", "\n Upper " + level)
                .add("upper", table(context, object, "upper", type))
                .build("summary.eff");
    }

    @Builtin(
            name = "print.summary.eff",
            args = "x, ~...",
            help = "Prints the fitted values of an effect with their limits.")
    static void printSummary(Context context, Lst x) {
        for (Value part : x.data()) {
            if (part instanceof Str heading) {
                context.out(heading.text(0));
            } else {
                context.print(part);
            }
        }
    }

    @Builtin(
            name = {"print.efflist", "summary.efflist"},
            args = "object, ...",
            help = "Prints each effect of a model, or its summary.")
    static Value printAll(Context context, Lst object, Dots dots) {
        if (!object.inherits("predictorefflist")) {
            context.out(" model: " + Deparser.text(object.get(0).asList().get("formula")) + "\n");
        }
        for (Value effect : object.data()) {
            context.invoke(
                    "print",
                    context.name().startsWith("summary")
                            ? Dots.of(context.invoke("summary", Dots.of(effect).and(dots)))
                            : Dots.of(effect).and(dots));
        }
        return context.invisible(object);
    }

    @Builtin(
            name = "as.data.frame.eff",
            args = "x, ~row.names, ~optional, type = c('response', 'link'), ~...",
            help = "An effect as a data frame of fitted values, standard errors and limits.")
    static Value asFrame(Context context, Lst x, String type) {
        double[] errors = x.numbers("se");
        Link link = type.equals("link")
                ? StandardLink.IDENTITY
                : Families.of(context, x.list("link")).link();
        double[] slope = link.slope(x.numbers("fit"));
        return Lst.builder()
                .addAll(x.list("x"))
                .add("fit", asMeans(link, x, "fit"))
                .add("se", Vectors.of(errors.length, i -> errors[i] * Math.abs(slope[i])))
                .add("lower", asMeans(link, x, "lower"))
                .add("upper", asMeans(link, x, "upper"))
                .frame();
    }

    @Builtin(
            name = "as.data.frame.efflist",
            args = "x, ~row.names, ~optional, type = c('response', 'link'), ~...",
            help = "A data frame for each effect of a model.")
    static Value asFrames(Context context, Lst x, String type) {
        return x.withClass().map(effect -> asFrame(context, effect.asList(), type));
    }

    @Builtin(
            name = "predictorEffect",
            args = "predictor, mod, focal.levels = 50, xlevels = NULL, ...",
            help = "The fitted values over one predictor and those with which it interacts.")
    static Value ofPredictor(Context context, String predictor, Lst mod, Vector focalLevels, Value xlevels, Dots dots) {
        Fitted fit = Fitted.of(context, mod);
        Predictors predictors = new Predictors(fit);
        Set<String> focal = new LinkedHashSet<>(List.of(predictor));
        for (int t = 0; t < fit.terms().size(); t++) {
            List<String> members = predictors.in(fit.terms().expression(t));
            if (members.contains(predictor)) focal.addAll(members);
        }
        Lst levels = Lst.forNames(
                focal,
                name -> name.equals(predictor)
                        ? focalLevels
                        : xlevels instanceof Lst byName ? byName.get(name) : xlevels);
        return of(context, List.copyOf(focal), mod, dots.and("xlevels", levels))
                .asList()
                .with("x.var", predictor)
                .withClass("predictoreff", "eff");
    }

    @Builtin(
            name = "predictorEffects",
            args = "mod, predictors = ~ ., focal.levels = 50, xlevels = NULL, ...",
            help = "The fitted values over each predictor and those with which it interacts.")
    static Value ofPredictors(Context context, Lst mod, Value chosen, Vector focalLevels, Value xlevels, Dots dots) {
        Fitted fit = Fitted.of(context, mod);
        Predictors predictors = new Predictors(fit);
        return Lst.forNames(
                        chosen instanceof Str names
                                ? List.of(names.data())
                                : predictors.in(Formulas.right(
                                        Formulas.update(fit.terms().formula(), Models.formula(context, chosen)))),
                        name -> ofPredictor(
                                context,
                                name,
                                mod,
                                focalLevels instanceof Lst byName
                                        ? byName.has(name) ? byName.vector(name) : Int.of(50)
                                        : focalLevels,
                                xlevels,
                                dots))
                .withClass("predictorefflist", "efflist");
    }

    /** The entries of an argument that is a list of options, of which only these are known. */
    private static Named settings(@Nullable Value given, String... known) {
        if (!(given instanceof Lst list)) return Named.NONE;
        Dots others = Dots.fromList(list).without(known);
        if (others.size() > 0) {
            throw new EpiError("Effect() in epi does not support the option '" + others.name(0) + "'");
        }
        return Named.of(list);
    }

    @Builtin(
            name = "vcov.eff",
            args = "object, ~...",
            help = "The covariance of the fitted values of an effect, on the scale of the link.")
    static Value covariance(Lst object) {
        return object.get("vcov");
    }
}
