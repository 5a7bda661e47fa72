package epi.library.stats.nonlinear;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.library.fit.AnovaTable;
import epi.library.fit.CoefficientTable;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Models;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.glm.GaussNewton;
import epi.model.glm.Profile;
import epi.model.inference.Wald;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Least squares for a curve written as an expression in its parameters. */
final class NonlinearModels {
    private NonlinearModels() {}

    @Builtin(
            name = "nls.control",
            args =
                    "maxiter = 50, tol = 1e-5, minFactor = 1/1024, ~printEval, warnOnly = FALSE, !scaleOffset = 0, !nDcentral = FALSE",
            help = "When the iterations of nls stop.")
    static Value control(int maxiter, double tol, double minFactor, boolean warnOnly) {
        if (!(minFactor > 0)) throw new EpiError("'minFactor' must be positive");
        return Lst.builder()
                .add("maxiter", maxiter)
                .add("tol", tol)
                .add("minFactor", minFactor)
                .add("warnOnly", warnOnly)
                .build();
    }

    @Builtin(
            name = "nls",
            args =
                    "formula, data, start, control, algorithm = c('default', 'port'), !trace = FALSE, subset, weights, na.action, model = FALSE, lower, upper",
            help = "Fits a nonlinear curve by least squares, from starting values for its parameters.")
    static Value fit(
            Context context,
            Value given,
            @Nullable Value data,
            @Nullable Vector startGiven,
            @Nullable Lst control,
            String algorithm,
            @Nullable Lazy subset,
            @Nullable Lazy weights,
            @KeepsNull @Nullable Value naAction,
            boolean keepModel,
            @Nullable Vector lower,
            @Nullable Vector upper) {
        Call formula = Models.formula(context, given);
        Value response = Formulas.left(formula);
        if (response == null) throw new EpiError("nls() in epi needs a response on the left of ~");
        Vector start = startGiven != null ? startGiven : StandardCurves.start(context, formula, data, subset);
        Vector first = start == null ? null : context.invoke("unlist", start).asVector();
        if (start == null
                || first == null
                || (start.names() == null && start.length() > 0)
                || first.length() != start.length()) {
            throw new EpiError(
                    "nls() needs one starting value for each parameter\nWrite for instance start = list(a = 1, b = 0.5)");
        }
        String[] names = LabelledMatrices.names(start);
        Value table = Models.data(context, data);
        Env outer = scope(context, formula, table);
        int length = context.eval(response, outer).length();
        List<Value> variables = Formulas.variableNames(formula).stream()
                .filter(name -> !List.of(names).contains(name)
                        && context.eval(Symbol.of(name), outer).length() == length)
                .<Value>map(Symbol::of)
                .toList();
        ModelFrame frame = Models.frame(
                        context,
                        Formulas.of(null, Formulas.join("+", variables), formula.attr(".Environment")),
                        table,
                        subset,
                        naAction)
                .extra("weights", Models.expr(weights))
                .build();
        Env env = Env.of(frame.value(), outer);
        double[] y = context.eval(response, env).doubles();
        double[] prior = frame.weightsOrOnes();
        if (Vectors.any(prior, weight -> weight < 0)) {
            throw new EpiError("missing or negative weights not allowed");
        }
        int points =
                curve(context, formula, Dbl.named(first.doubles(), names), env).length();
        if (points != 1 && points != y.length) {
            throw new EpiError("the curve has " + points + " values, and the response has " + y.length);
        }
        UnaryOperator<double[]> curve = parameters -> curve(context, formula, Dbl.named(parameters, names), env)
                .recycled(y.length)
                .doubles();
        UnaryOperator<double[]> residuals = parameters -> {
            double[] fitted = curve.apply(parameters);
            return Vectors.of(y.length, i -> Math.sqrt(prior[i]) * (y[i] - fitted[i]));
        };
        Lst settings = context.invoke("nls.control", control == null ? Dots.NONE : Dots.fromList(control))
                .asList();
        GaussNewton search = new GaussNewton(
                residuals,
                settings.vector("maxiter").ints()[0],
                number(settings, "tol"),
                number(settings, "minFactor"));
        boolean bounded = algorithm.equals("port");
        if (!bounded && (lower != null || upper != null))
            context.warn("upper and lower bounds ignored unless algorithm = \"port\"");
        if (bounded)
            context.note(
                    "the bounded search is epi's own, so the last digits and the message on convergence can differ from R's.");
        GaussNewton.Fit fit = !bounded
                ? search.fit(first.doubles())
                : search.fitWithin(
                        first.doubles(),
                        bounds(lower, Double.NEGATIVE_INFINITY, names.length),
                        bounds(upper, Double.POSITIVE_INFINITY, names.length));
        String failure = fit.failure();
        if (failure != null && number(settings, "warnOnly") == 0) {
            throw new EpiError(failure + "\nTry other starting values");
        }
        if (failure != null) context.warn(failure);
        if (startGiven == null) {
            context.note("the curve's starting values are not R's, so the last digits and the iterations differ.");
        }
        double[] fitted = curve.apply(fit.parameters());
        double[] weighted = residuals.apply(fit.parameters());
        int used = Vectors.count(y.length, i -> prior[i] > 0);
        return Lst.builder()
                .add("coefficients", Dbl.named(fit.parameters(), names))
                .add("fitted.values", Dbl.of(fitted).withAttr("label", Str.of("Fitted values")))
                .add("residuals", Dbl.tabulate(y.length, i -> y[i] - fitted[i]).withAttr("label", Str.of("Residuals")))
                .add("deviance", Vectors.dot(weighted, weighted))
                .add("df.residual", used - names.length)
                .add("nobs", used)
                .add(
                        "cov.unscaled",
                        LabelledMatrices.value(fit.gradient().triangle().inverseOfCross(), names, names))
                .add(
                        "convInfo",
                        Lst.builder()
                                .add("isConv", failure == null)
                                .add("finIter", fit.iterations())
                                .add("finTol", fit.offset())
                                .add(
                                        "stopMessage",
                                        failure != null ? failure : bounded ? "relative convergence (4)" : "converged")
                                .addIfPresent("algorithm", bounded ? Str.of(algorithm) : null)
                                .build())
                .add("data", data == null ? Call.of("parent.frame") : context.expr("data"))
                .add("formula", formula)
                .add("call", context.matchedCall())
                .addIfPresent("weights", weights == null ? null : Dbl.of(prior))
                .addIfPresent("na.action", frame.naAction())
                .addIfPresent(
                        "model",
                        keepModel
                                ? Lst.of(frame.value().data())
                                        .withNames(frame.value().names())
                                : null)
                .build("nls");
    }

    private static double[] bounds(@Nullable Vector given, double otherwise, int count) {
        return given == null || given.length() == 0
                ? Vectors.filled(count, otherwise)
                : Dbl.of(given.doubles()).recycled(count).doubles();
    }

    private static Env scope(Context context, Value formula, Value data) {
        Env enclosure = Formulas.environment(formula, context.env());
        return data instanceof Env env ? env : data instanceof Lst list ? Env.of(list, enclosure) : enclosure;
    }

    private static Vector curve(Context context, Call formula, Vector parameters, Env variables) {
        Env env = new Env(variables);
        for (int j = 0; j < parameters.length(); j++) {
            env.set(parameters.name(j), Dbl.of(parameters.doubles()[j]));
        }
        return Dbl.of(context.eval(Formulas.right(formula), env).doubles());
    }

    private static double number(Value fit, String field) {
        return fit.asList().number(field);
    }

    @Builtin(
            name = "predict.nls",
            args = "object, newdata, !se.fit = FALSE, ~scale, ~df, !interval = 'none', ~level, ~type, ~...",
            help = "The fitted curve at the data, or at new values.")
    static Value predict(Context context, Lst object, @Nullable Value newdata) {
        if (newdata == null) return context.invoke("fitted", object).asVector().bare();
        Call formula = Models.formula(context, object.get("formula"));
        return curve(
                context,
                formula,
                object.vector("coefficients"),
                scope(context, formula, Models.data(context, newdata)));
    }

    @ModelClass(name = "nls", methods = "vcov")
    static final class CurveFit extends Fitted {
        @Override
        protected Matrix variance() {
            return LabelledMatrices.of(value().get("cov.unscaled")).scale(Math.pow(sigma(value()), 2));
        }
    }

    @Builtin(
            name = "residuals.nls",
            args = "object, type = c('response', 'pearson'), ~...",
            help = "The residuals about a curve; Pearson's are divided by their standard deviations.")
    static Value residuals(Lst object, String type) {
        Vector plain = object.vector("residuals");
        if (type.equals("response"))
            return Models.padded(object.get("na.action"), plain).withAttr("label", Str.of("Residuals"));
        double[] weights = object.has("weights") ? object.numbers("weights") : Vectors.filled(plain.length(), 1);
        double deviation = sigma(object);
        return Models.padded(
                        object.get("na.action"),
                        Dbl.tabulate(weights.length, i -> plain.doubles()[i] * Math.sqrt(weights[i]) / deviation))
                .withAttr("label", Str.of("Standardized residuals"));
    }

    @Builtin(name = "sigma.nls", args = "object, ~...", help = "The residual standard deviation about a curve.")
    static double sigma(Lst object) {
        return Math.sqrt(number(object, "deviance") / number(object, "df.residual"));
    }

    @Builtin(name = "logLik.nls", args = "object, !REML = FALSE, ~...", help = "The normal log-likelihood of a curve.")
    static Value logLikelihood(Lst object) {
        return LogLikelihood.normal(
                        number(object, "deviance"),
                        object.get("weights").doubles(),
                        object.get("coefficients").length(),
                        number(object, "nobs"))
                .toValue();
    }

    @Builtin(
            name = "confint.nls",
            args = "object, parm, level = 0.95, ~...",
            help = "Profile intervals for the parameters of a curve.")
    static Value intervals(Context context, Lst object, @KeepsNull @Nullable Value parm, double level) {
        Fitted fit = Fitted.of(context, object);
        int[] rows = ConfidenceIntervals.startSolving(fit, parm, level);
        Estimates estimates = fit.estimates();
        if (Math.abs(heldDeviance(context, object, 0, estimates.values()[0]) / number(object, "deviance") - 1) > 1e-6) {
            throw new EpiError("the data have changed since the curve was fitted\nFit it again");
        }

        double cutoff = Wald.critical(level, fit.declaredDf());

        String[] labels = Items.strings(new Prose(context).limitLabels(level), label -> label.replace(" ", ""));
        return ConfidenceIntervals.profiled(
                estimates.names(),
                rows,
                labels,
                (j, side) -> Profile.limit(
                        estimates.values()[j],
                        estimates.standardErrors()[j],
                        side * cutoff,
                        value -> (heldDeviance(context, object, j, value) - fit.number("deviance"))
                                / Math.pow(sigma(object), 2)));
    }

    /** The least sum of squares with one parameter held at a value; NaN if that fit fails. */
    private static double heldDeviance(Context context, Lst fit, int held, double value) {
        Vector estimates = fit.vector("coefficients");
        Call formula = Models.formula(context, fit.get("formula"));
        Env env = scope(context, formula, Null.VALUE);
        Value right = context.eval(
                Call.of(
                        "substitute",
                        Formulas.right(formula),
                        Lst.builder().add(estimates.name(held), value).build()),
                env);
        int[] free = Positions.except(estimates.length(), held);
        Call call = Models.call(fit)
                .withArg("formula", Formulas.of(Formulas.left(formula), right, env))
                .withArg(
                        "start",
                        estimates.select(free).withNames(Positions.pick(LabelledMatrices.names(estimates), free)));
        Value refit = context.attempt(() -> context.eval(call, env));
        return refit == null ? Double.NaN : number(refit, "deviance");
    }

    @Builtin(name = "anova.nls", args = "object, ...", help = "F tests between nested curves.")
    static Value compare(Context context, Lst object, Dots others) {
        Value[] fits = Dots.of(object).and(others).values();
        if (fits.length < 2
                || !Items.all(fits, fit -> fit.inherits("nls") && number(fit, "nobs") == number(object, "nobs"))) {
            throw new EpiError(
                    "anova is only defined for sequences of \"nls\" objects\nThey must be fitted to the same rows");
        }
        double[] df = Vectors.of(fits.length, m -> number(fits[m], "df.residual"));
        double[] squares = Vectors.of(fits.length, m -> number(fits[m], "deviance"));
        IntUnaryOperator larger = m -> df[m] < df[m - 1] ? m : m - 1;
        IntToDoubleFunction f = m -> df[m] == df[m - 1]
                ? Na.DOUBLE
                : (squares[m - 1] - squares[m])
                        / (df[m - 1] - df[m])
                        / (squares[larger.applyAsInt(m)] / df[larger.applyAsInt(m)]);
        return AnovaTable.numbered(fits.length)
                .add("Res.Df", df)
                .add("Res.Sum Sq", squares)
                .addFromSecond("Df", m -> df[m - 1] - df[m])
                .addFromSecond("Sum Sq", m -> squares[m - 1] - squares[m])
                .addFromSecond("F value", f)
                .addFromSecond(
                        "Pr(>F)",
                        m -> PValues.f(f.applyAsDouble(m), Math.abs(df[m - 1] - df[m]), df[larger.applyAsInt(m)]))
                .build("Analysis of Variance Table\n", AnovaTable.listModels(context, List.of(fits)));
    }

    @Builtin(
            name = "summary.nls",
            args = "object, correlation = FALSE, !symbolic.cor = FALSE, ~...",
            help = "The parameters of a curve with their standard errors.")
    static Value summary(Context context, Lst object, boolean correlation) {
        double df = number(object, "df.residual");
        Vector table = Fitted.of(context, object).estimates().waldTable(df);
        return object.with("coefficients", table)
                .with("parameters", table)
                .with("sigma", sigma(object))
                .with("df", Int.of(table.nrow(), (int) df))
                .with("correlation", correlation ? context.invoke("cov2cor", object.get("cov.unscaled")) : Null.VALUE)
                .withClass("summary.nls");
    }

    private static void printConvergence(Prose prose, Lst fit, int digits) {
        if (!prose.context().options().flag("show.nls.convergence", true)) return;
        Lst search = fit.list("convInfo");
        boolean converged = number(search, "isConv") == 1;
        prose.context()
                .out(
                        search.has("algorithm")
                                ? "\nAlgorithm \"port\", convergence message: " + search.text("stopMessage") + "\n"
                                : "\nNumber of iterations " + (converged ? "to convergence: " : "till stop: ")
                                        + search.vector("finIter").ints()[0]
                                        + " \nAchieved convergence tolerance: "
                                        + prose.number(number(search, "finTol"), digits)
                                        + "\n"
                                        + (converged ? "" : "Reason stopped: " + search.text("stopMessage") + "\n"));
        prose.missingnessLine(fit);
    }

    @Builtin(name = "print.nls", args = "x, digits, ~...", help = "Prints the parameters of a curve.")
    static void print(Context context, Lst x, @Nullable Integer digitsGiven) {
        Prose prose = new Prose(context);
        int digits = prose.digits(digitsGiven, 3);
        context.out("Nonlinear regression model\n  model: " + Deparser.text(x.get("formula")) + "\n   data: "
                + Deparser.text(x.get("data")) + "\n");
        prose.print(x.get("coefficients"), digits);
        context.out((x.has("weights") ? " weighted" : "") + " residual sum-of-squares: "
                + prose.number(number(x, "deviance"), digits) + "\n");
        printConvergence(prose, x, digits);
    }

    @Builtin(name = "print.summary.nls", args = "x, digits, signif.stars, ...", help = "Prints the summary of a curve.")
    static void printSummary(
            Context context, Lst x, @Nullable Integer digitsGiven, @Nullable Boolean stars, Dots dots) {
        Prose prose = new Prose(context);
        int digits = prose.digits(digitsGiven, 3);
        context.out("\nFormula: " + Deparser.text(x.get("formula")) + "\n\nParameters:\n");
        new CoefficientTable(context, x.vector("coefficients"), digits)
                .stars(stars)
                .options(dots)
                .print();
        context.out("\nResidual standard error: "
                + prose.number(prose.signif(digits, number(x, "sigma"))[0]) + " on "
                + x.vector("df").ints()[1] + " degrees of freedom\n");
        prose.correlations(x, digits, false);
        printConvergence(prose, x, digits);
        context.out("\n");
    }
}
