package epi.library.tidy.broom;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.Terms;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.stats.linear.LinearFit;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.design.LeastSquares;
import epi.model.glm.Influence;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** {@code augment} of models: the rows of the data, with what the fit says of each. */
final class Augmenting {
    private static final String DATA = "x, data, newdata = NULL, ";
    private static final String HELP = "A model's data, or new data, with fitted values and residuals.";

    private final Context context;
    private final @Nullable Lst newdata;
    private final Lst rows;
    private final Fitted fit;
    private final TidyColumns table;

    /** The classes of which the session has been told that they are served by another's method. */
    private static final class Borrowers {
        private final Set<String> warned = new HashSet<>();
    }

    private Augmenting(Context context, Lst x, @Nullable Lst data, @Nullable Lst newdata, boolean dropsIncomplete) {
        this.context = context;
        this.newdata = newdata;
        Fitted given = Fitted.of(context, x);
        Lst all =
                newdata != null ? newdata : data != null ? data : given.frame().value();
        if (!all.isFrame())
            throw new EpiError(
                    "'" + (newdata != null ? "newdata" : "data") + "' must be a data frame, not " + all.describe());
        int used = x.get(
                        x.has("linear.predictors") ? "linear.predictors" : x.has("fitted") ? "fitted" : "fitted.values")
                .asVector()
                .nrow();
        int[] missing = Vectors.map(x.get("na.action").ints(), row -> row - 1);
        boolean whole = newdata == null && missing.length > 0 && all.nrow() == used + missing.length;
        boolean padded = whole && x.get("na.action").inherits("exclude");
        if (whole && !padded && dropsIncomplete) {
            Lst kept = Frames.rows(all, Positions.except(all.nrow(), missing));
            all = isNumbered(all) ? kept.withAttr("row.names", Int.range(1, used)) : kept;
        }
        if (newdata == null && !padded && all.nrow() != used) {
            throw new EpiError("the data have " + all.nrow() + " rows, and the model was fitted to " + used
                    + (whole
                            ? "\nIt left out those with missing values. Give the data as 'newdata', or fit with na.action = na.exclude"
                            : ""));
        }
        rows = all;
        fit = padded ? given : Fitted.of(context, x.with("na.action", Null.VALUE));
        table = start(rows);
    }

    private static boolean isNumbered(Lst frame) {
        return Frames.hasAutomaticRowNames(frame)
                || Arrays.equals(
                        Frames.rowLabels(frame).data(),
                        Int.range(1, frame.nrow()).strings());
    }

    private static TidyColumns start(Lst frame) {
        return new TidyColumns()
                .add(".rownames", isNumbered(frame) ? Null.VALUE : Frames.rowLabels(frame))
                .addAll(frame);
    }

    private static Value unnamed(Value column) {
        return column.isMatrix() || column.isFactor()
                ? column.withAttr("names", null)
                : column.asVector().bare();
    }

    private Value predict(Dots options) {
        return context.invoke(
                "predict", Dots.of(fit.value()).and("newdata", newdata).and(options));
    }

    private Augmenting addFitted(Dots options, boolean withErrors) {
        Value found = predict(options.and("se.fit", withErrors ? Lgl.TRUE : null));
        table.add(".fitted", unnamed(withErrors ? found.asList().get("fit") : found));
        if (withErrors) table.add(".se.fit", unnamed(found.asList().get("se.fit")));
        return this;
    }

    private Augmenting addResiduals(Dots options) {
        if (newdata == null)
            table.add(
                    ".resid",
                    unnamed(context.invoke("residuals", Dots.of(fit.value()).and(options))));
        return this;
    }

    /** New data have residuals if they hold the response. */
    private Augmenting addDifferences() {
        if (newdata == null) return addResiduals(Dots.NONE);
        Terms terms = fit.terms();
        if (Items.all(Formulas.variableNames(terms.variables()[0]), rows::has)) {
            Value response = context.eval(
                    terms.variables()[0], Env.of(rows, Objects.requireNonNullElse(terms.environment(), context.env())));
            table.add(
                    ".resid",
                    unnamed(context.invoke("-", response, table.build().get(".fitted"))));
        }
        return this;
    }

    /** R's measures leave out the rows that have no weight. */
    private Value inEveryRow(Value measure, double filler) {
        Vector values = measure.asVector().bare();
        if (values.length() == rows.nrow()) return values;
        double[] weights = fit.ask("weights").doubles();
        double[] all = Vectors.filled(weights.length, filler);
        int[] weighted = Vectors.which(weights.length, i -> weights[i] != 0);
        for (int k = 0; k < weighted.length; k++) all[weighted[k]] = values.doubles()[k];
        return Dbl.of(all);
    }

    private Value withInfluence(Dots residualType) {
        if (newdata != null) return table.build();
        Lst influence = context.invoke("influence", Dots.of(fit.value()).and("do.coef", Lgl.FALSE))
                .asList();
        return table.add(".hat", inEveryRow(influence.get("hat"), 0))
                .add(".sigma", inEveryRow(influence.get("sigma"), 0))
                .add(".cooksd", inEveryRow(fit.ask("cooks.distance"), 0))
                .add(
                        ".std.resid",
                        inEveryRow(
                                context.invoke("rstandard", Dots.of(fit.value()).and(residualType)), Na.DOUBLE))
                .build();
    }

    private static Dots type(String type) {
        return Dots.NONE.and("type", type);
    }

    private static void warnIfBorrowed(Context context, Lst x) {
        String own = x.classes()[0];
        String served = context.name().substring("augment.".length());
        if (!own.equals(served)
                && context.state(Borrowers.class, Borrowers::new).warned.add(own)) {
            context.warn("`augment()` has no method for class `" + own + "`, and uses that of `" + served + "`");
        }
    }

    @Builtin(name = "augment", args = DATA + "~...", generic = true, help = HELP)
    static Value any(Context context, Value x, @Nullable Lst data, @Nullable Lst newdata) {
        if (x.isNull()) return new TidyColumns().build();
        if (!Fitted.of(context, x).hasAdapter()
                || !Items.any(List.of("linear.predictors", "fitted", "fitted.values"), x.asList()::has)
                || x.asList().get("fitted.values").asVector().ncol() > 1)
            throw CoefficientTidiers.noMethod("augment", x);
        return new Augmenting(context, x.asList(), data, newdata, false)
                .addFitted(Dots.NONE, false)
                .addResiduals(Dots.NONE)
                .table
                .build();
    }

    @Builtin(
            name = "augment.lm",
            args = DATA + "se_fit = FALSE, interval = c('none', 'confidence', 'prediction'), conf.level = 0.95, ~...",
            help = HELP)
    static Value linear(
            Context context,
            Lst x,
            @Nullable Lst data,
            @Nullable Lst newdata,
            boolean withErrors,
            String interval,
            double level) {
        warnIfBorrowed(context, LinearFit.of(context, x).value());
        Augmenting result = new Augmenting(context, x, data, newdata, false).addFitted(Dots.NONE, false);
        if (!interval.equals("none")) {
            ConfidenceIntervals.checkLevel(level);
            Dots options = Dots.NONE.and("interval", interval).and("level", level);
            Vector limits = (newdata == null
                            ? context.muffling("warning", "muffleWarning", () -> result.predict(options))
                            : result.predict(options))
                    .asVector();
            List<String> names = List.of(".fitted", ".lower", ".upper");
            for (int j = 0; j < 3; j++)
                result.table.add(names.get(j), Frames.column(limits, j).withNames(limits.dimnames(0)));
        }
        if (withErrors) {
            Value errors =
                    result.predict(Dots.NONE.and("se.fit", Lgl.TRUE)).asList().get("se.fit");
            result.table.add(".se.fit", errors.withAttr("names", Frames.rowLabels(result.rows)));
        }
        return result.addDifferences().withInfluence(Dots.NONE);
    }

    @Builtin(
            name = "augment.glm",
            args =
                    DATA
                            + "type.predict = c('link', 'response', 'terms'), type.residuals = c('deviance', 'pearson'), se_fit = FALSE, ~...",
            help = HELP)
    static Value generalised(
            Context context,
            Lst x,
            @Nullable Lst data,
            @Nullable Lst newdata,
            String scale,
            String residuals,
            boolean withErrors) {
        warnIfBorrowed(context, x);
        return new Augmenting(context, x, data, newdata, false)
                .addFitted(type(scale), withErrors)
                .addResiduals(type(residuals))
                .withInfluence(type(residuals));
    }

    @Builtin(
            name = "augment.gam",
            args = DATA + "type.predict = 'link', type.residuals = 'deviance', ~...",
            help = HELP)
    static Value additive(
            Context context, Lst x, @Nullable Lst data, @Nullable Lst newdata, String scale, String residuals) {
        Augmenting result = new Augmenting(context, x, data, newdata, false)
                .addFitted(type(scale), true)
                .addResiduals(type(residuals));
        if (newdata != null) return result.table.build();
        return result.table
                .add(".hat", result.fit.ask("influence"))
                .add(".sigma", Lgl.NA)
                .add(".cooksd", result.fit.ask("cooks.distance"))
                .build();
    }

    @Builtin(name = "augment.rlm", args = DATA + "!se_fit = FALSE, ~...", help = HELP)
    static Value robust(Context context, Lst x, @Nullable Lst data, @Nullable Lst newdata) {
        Augmenting result = new Augmenting(context, x, data, newdata, false)
                .addFitted(Dots.NONE, false)
                .addDifferences();
        if (newdata != null) return result.table.build();
        Fitted fit = result.fit;
        double[] prior = fit.numbers("weights");
        double[] own = fit.numbers("w");
        double[] weights = Vectors.of(prior.length, i -> prior[i] * own[i]);
        Design design = fit.matrix().design();
        Influence influence = Influence.of(
                design,
                weights,
                LeastSquares.once(design, weights, weights, Qr.DEFAULT_TOLERANCE)
                        .triangle(),
                fit.numbers("wresid"));
        return result.table
                .add(".hat", fit.padded(Dbl.of(influence.leverage())))
                .add(".sigma", fit.padded(Dbl.of(influence.sigma())))
                .add(".cooksd", Na.DOUBLE)
                .add(".std.resid", Na.DOUBLE)
                .build();
    }

    @Builtin(name = "augment.loess", args = DATA + "se_fit = FALSE, ~...", help = HELP)
    static Value local(Context context, Lst x, @Nullable Lst data, @Nullable Lst newdata, boolean withErrors) {
        Augmenting result = new Augmenting(context, x, data, newdata, false).addFitted(Dots.NONE, false);
        if (withErrors)
            result.table.add(
                    ".se.fit",
                    result.predict(Dots.NONE.and("se", Lgl.TRUE)).asList().get("se.fit"));
        return result.addDifferences().table.build();
    }

    @Builtin(name = "augment.polr", args = DATA + "!type.predict = 'class', ~...", help = HELP)
    static Value ordinal(Context context, Lst x, @Nullable Lst data, @Nullable Lst newdata) {
        return new Augmenting(context, x, data, newdata, false)
                .addFitted(Dots.NONE, false)
                .table
                .build();
    }

    @Builtin(
            name = {"augment.coxph", "augment.survreg"},
            args = DATA + "type.predict, type.residuals, ~...",
            help = HELP)
    static Value survival(
            Context context,
            Lst x,
            @Nullable Lst data,
            @Nullable Lst newdata,
            @Nullable String scale,
            @Nullable String residuals) {
        return new Augmenting(context, x, data, newdata, true)
                .addFitted(scale == null ? Dots.NONE : type(scale), true)
                .addResiduals(residuals == null ? Dots.NONE : type(residuals))
                .table
                .build();
    }

    @Builtin(name = "augment.nls", args = DATA + "~...", help = HELP)
    static Value curve(Context context, Lst x, @Nullable Lst data, @Nullable Lst newdata) {
        Lst rows = data != null || newdata != null ? data : variablesOfCurve(context, x);
        return new Augmenting(context, x, rows, newdata, true)
                .addFitted(Dots.NONE, false)
                .addResiduals(Dots.NONE)
                .table
                .build();
    }

    /** The predictors and then the response. Parameters and constants are not columns. */
    private static Lst variablesOfCurve(Context context, Lst x) {
        Call formula = Models.formula(context, x.get("formula"));
        Env outer = Formulas.environment(formula, context.env());
        Value data = Models.data(context, context.eval(Null.or(Models.call(x).arg("data")), outer));
        Env scope = data instanceof Env env ? env : Env.of(data.asList(), outer);
        Value response = Null.or(Formulas.left(formula));
        int length = context.eval(response, scope).length();
        List<Value> variables = Formulas.variableNames(Call.of("+", Formulas.right(formula), response)).stream()
                .filter(name -> !List.of(Fitted.of(context, x).names()).contains(name))
                .<Value>map(Symbol::of)
                .filter(name -> context.eval(name, scope).length() == length)
                .toList();
        Lst frame = Models.frameAgain(
                        context, x, Terms.of(Formulas.of(null, Formulas.join("+", variables), outer), null))
                .build()
                .value();
        return frame.withAttr("row.names", Int.range(1, frame.nrow()));
    }

    @Builtin(
            name = "augment.prcomp",
            args = "x, data = NULL, newdata, ~...",
            help = "Data with their principal components.")
    static Value components(Context context, Lst x, @Nullable Lst data, @Nullable Lst newdata) {
        Vector scores =
                context.invoke("predict", Dots.of(x).and("newdata", newdata)).asVector();
        TidyColumns table = new TidyColumns()
                .add(".rownames", Str.of(scores.labelsOrNumbers(0)))
                .addAll(newdata != null ? newdata : data != null ? data : Lst.EMPTY);
        for (int j = 0; j < scores.ncol(); j++)
            table.add(".fittedPC" + (j + 1), Frames.column(scores, j).bare());
        return table.build();
    }

    @Builtin(name = "augment.smooth.spline", args = "x, data = NULL, ~...", help = HELP)
    static Value spline(Context context, Lst x, @Nullable Lst data) {
        return new TidyColumns()
                .addAll(data != null ? data : x.list("data"))
                .add(".fitted", unnamed(context.invoke("fitted", x)))
                .add(".resid", unnamed(context.invoke("residuals", x)))
                .build();
    }
}
