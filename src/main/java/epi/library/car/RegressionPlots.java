package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Models;
import epi.library.graphics.Panels;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.design.LeastSquares;
import epi.model.glm.GlmFit;
import epi.model.glm.Response;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Plots of what each term and each row contributes to a regression. */
final class RegressionPlots {
    private RegressionPlots() {}

    private static String[] rowLabels(LinearFit fit) {
        return LabelledMatrices.names(fit.value().vector("fitted.values"));
    }

    /** The terms that a formula such as {@code ~ . - age}, or a name, picks from a model. */
    private static int[] chosenTerms(LinearFit fit, @Nullable Value choice) {
        Terms terms = fit.terms();
        if (choice == null) return Vectors.range(terms.size());
        String[] labels = choice instanceof Str names
                ? names.data()
                : Terms.of(Formulas.update(terms.formula(), Models.formula(fit.context(), choice)), null)
                        .labels();
        int[] found = Groups.match(labels, terms.labels());
        if (Vectors.any(found, t -> t < 0))
            throw new EpiError("only terms of the model can be plotted\nThey are " + Names.listed(terms.labels()));
        return found;
    }

    @Builtin(
            name = "avPlots",
            args = "model, terms, intercept = FALSE, ...",
            help = "For each coefficient, plots the response against its column, both adjusted for the other columns.")
    static Value addedVariables(Context context, Lst model, @Nullable Value terms, boolean intercept, Dots options) {
        LinearFit fit = LinearFit.of(context, model);
        ModelMatrix matrix = fit.matrix();
        IntStream slopes = Arrays.stream(chosenTerms(fit, terms)).flatMap(t -> Arrays.stream(matrix.columnsOf(t)));
        int[] columns = IntStream.concat(
                        IntStream.range(0, intercept && fit.terms().hasIntercept() ? 1 : 0), slopes)
                .filter(j -> Arrays.binarySearch(fit.kept(), j) >= 0)
                .toArray();
        Lst.Builder drawn = Lst.builder();
        Panels.draw(
                context,
                columns.length,
                k -> drawn.add(
                        fit.names()[columns[k]],
                        addedVariable(context, model, fit.names()[columns[k]], options.without("main"))));
        return context.invisible(drawn.build());
    }

    @Builtin(
            name = "avPlot",
            args = "model, variable, ...",
            help = "Plots the response against one column of the design, both adjusted for the other columns.")
    static Value addedVariable(Context context, Lst model, String variable, Dots dots) {
        LinearFit fit = LinearFit.of(context, model);
        int at = Str.of(fit.keptNames()).indexOf(variable);
        if (at < 0) throw new EpiError(variable + " is not a column of the model matrix.");
        int column = fit.kept()[at];
        Design design = fit.matrix().design();
        Design others = design.select(Positions.pick(fit.kept(), Positions.except(fit.rank(), at)));
        double[] own = design.column(column);
        double[] explained = others.times(LeastSquares.once(others, fit.weights(), own, Qr.DEFAULT_TOLERANCE)
                .coefficients());
        double slope = fit.numbers("coefficients")[column];
        double[] residuals = fit.numbers("residuals");
        double[] x = Vectors.of(own.length, i -> own[i] - explained[i]);
        Scatter plot = new Scatter(
                context,
                x,
                fit.isGlm()
                        ? pearsonResiduals(fit.refit(fit.model(others)))
                        : Vectors.of(x.length, i -> slope * x[i] + residuals[i]),
                rowLabels(fit));
        Named options = new Named(dots);
        plot.draw(variable + " | others", fit.responseLabel() + " | others", options);
        if (fit.isGlm()) {
            plot.curve(x, plot.polynomial(1), false);
        } else {
            plot.line(0, slope, false);
        }
        plot.identify(options, residuals, x);
        return context.invisible(
                LabelledMatrices.table(plot.labels(), new String[] {variable, fit.responseLabel()}, x, plot.y()));
    }

    private static double[] pearsonResiduals(GlmFit fit) {
        Response response = fit.model().response();
        return Vectors.of(
                fit.mu().length,
                i -> (response.y()[i] - fit.mu()[i])
                        * Math.sqrt(response.weights()[i]
                                / fit.model().family().errors().variance(fit.mu()[i])));
    }

    @Builtin(
            name = {"crPlots", "crPlot"},
            args = "model, terms, ...",
            help =
                    "Plots each term's component plus the residuals against its variable, with a line and a smooth curve.")
    static void componentsPlusResiduals(Context context, Lst model, @Nullable Value choice, Dots dots) {
        LinearFit fit = LinearFit.of(context, model.with("na.action", Null.VALUE));
        Terms terms = fit.terms();
        if (Vectors.any(terms.size(), t -> terms.variablesOf(t).length > 1))
            throw new EpiError("C+R plots not available for models with interactions.");
        Matrix partial = LabelledMatrices.of(
                context.invoke("residuals", Dots.of(fit.value()).and("type", "partial")));
        int[] chosen = chosenTerms(fit, choice);
        Named options = new Named(dots.without("main"));
        Panels.draw(context, chosen.length, k -> {
            Scatter plot = against(
                    fit,
                    chosen[k],
                    partial.column(chosen[k]),
                    "Component+Residual(" + fit.responseLabel() + ")",
                    options);
            if (plot == null) return;
            plot.curve(plot.x(), plot.polynomial(1), true);
            plot.smooth(options);
        });
    }

    /** Plots values against a main effect, or the first column of its basis. A factor gets boxes, and the result is then null. */
    private static @Nullable Scatter against(LinearFit fit, int term, double[] values, String ylab, Named options) {
        Vector variable = fit.frame().variable(fit.terms().variablesOf(term)[0]);
        String label = fit.terms().labels()[term];
        Context context = fit.context();
        if (!variable.isNumeric()) {
            context.invoke(
                    "boxplot",
                    Dots.of(context.invoke("split", Dbl.of(values), variable))
                            .and("xlab", label)
                            .and("ylab", ylab));
            return null;
        }
        double[] x = LabelledMatrices.of(variable).column(0);
        if (variable.ncol() > 1 && !variable.inherits("poly")) {
            int[] columns = fit.matrix().columnsOf(term);
            x = fit.matrix()
                    .design()
                    .select(columns)
                    .times(Vectors.select(fit.estimates().aliasedAsZero().values(), columns));
        }
        Scatter plot = new Scatter(context, x, values, rowLabels(fit));
        plot.draw(variable.ncol() > 1 ? "Linear part of " + label : label, ylab, options);
        return plot;
    }

    @Builtin(
            name = "residualPlots",
            args = "model, terms, fitted = TRUE, plot = TRUE, tests = TRUE, type = 'pearson', !groups, ...",
            help = "Plots the residuals against each predictor and the fitted values, and tests each for curvature.")
    static Value residualPlots(
            Context context,
            Lst model,
            @Nullable Value choice,
            boolean withFitted,
            boolean plot,
            boolean tests,
            String type,
            Dots dots) {
        LinearFit fit = LinearFit.of(context, model);
        Terms terms = fit.terms();
        int[] chosen = Vectors.filter(chosenTerms(fit, choice), t -> terms.variablesOf(t).length == 1);
        Named options = new Named(dots.without("main"));
        if (plot)
            Panels.draw(context, chosen.length + (withFitted ? 1 : 0), k -> {
                if (k == chosen.length) {
                    residualPlot(context, model, type, options.dots());
                } else {
                    addTrend(fit, against(fit, chosen[k], residuals(fit, type), residualLabel(type), options), options);
                }
            });
        List<String> labels = new ArrayList<>();
        List<double[]> rows = new ArrayList<>();
        for (int term : chosen) {
            Vector variable = fit.frame().variable(terms.variablesOf(term)[0]);
            labels.add(terms.labels()[term]);
            rows.add(
                    variable.isNumeric() && variable.ncol() == 1
                            ? curvature(fit, variable.doubles(), fit.residualDf() - 1)
                            : Vectors.filled(2, Na.DOUBLE));
        }
        if (withFitted && !fit.isGlm()) {
            labels.add("Tukey test");
            rows.add(curvature(fit, fit.numbers("fitted.values"), Double.POSITIVE_INFINITY));
        }
        if (!tests || rows.isEmpty()) return context.invisible(Null.VALUE);
        Vector table = LabelledMatrices.value(
                Matrix.ofRows(2, rows), labels.toArray(new String[0]), new String[] {"Test stat", "Pr(>|Test stat|)"});
        context.invoke("printCoefmat", Dots.of(table).and("has.Pvalue", true).and("na.print", ""));
        return context.invisible(table);
    }

    /** The test of adding a variable's square: by t for a linear model, and by the deviance otherwise. */
    private static double[] curvature(LinearFit fit, double[] variable, double df) {
        Matrix x = fit.matrix().design().select(fit.kept()).toMatrix();
        double centre = Vectors.mean(variable);
        double shift = fit.terms().hasIntercept() ? centre : 0;
        GlmFit larger = fit.refit(fit.model(Design.of(Matrix.of(
                x.rows(), x.cols() + 1, (i, j) -> j < x.cols() ? x.get(i, j) : Math.pow(variable[i] - shift, 2)))));
        if (larger.solution().rank() == fit.rank()) return Vectors.filled(2, Na.DOUBLE);
        double gain = Math.max(0, fit.deviance() - larger.deviance());
        if (fit.isGlm()) return new double[] {gain, PValues.chiSquared(gain, 1)};
        double t = Math.copySign(
                Math.sqrt(gain / (larger.deviance() / larger.residualDf())),
                larger.solution().coefficients()[x.cols()]);
        return new double[] {t, PValues.twoSided(t, df)};
    }

    private static double[] residuals(LinearFit fit, String type) {
        if (!type.equals("rstudent") && !type.equals("rstandard"))
            return fit.residuals(Context.choose("type", type, "pearson", "deviance", "working", "response"));
        return fit.context()
                .invoke(type, fit.value().with("na.action", Null.VALUE))
                .doubles();
    }

    private static String residualLabel(String type) {
        return type.substring(0, 1).toUpperCase(Locale.ROOT) + type.substring(1) + " residuals";
    }

    private static void addTrend(LinearFit fit, @Nullable Scatter plot, Named options) {
        if (plot == null) return;
        fit.context().invoke("abline", Dots.NONE.and("h", Dbl.of(0)).and("lty", 2));
        if (fit.isGlm()) {
            plot.smooth(options);
        } else {
            plot.curve(plot.x(), plot.polynomial(2), false);
        }
    }

    @Builtin(
            name = "residualPlot",
            args = "model, !variable = 'fitted', type = 'pearson', ...",
            help = "Plots the residuals against the fitted values or the linear predictor.")
    static void residualPlot(Context context, Lst model, String type, Dots dots) {
        LinearFit fit = LinearFit.of(context, model);
        Scatter plot = new Scatter(
                context,
                fit.numbers(fit.isGlm() ? "linear.predictors" : "fitted.values"),
                residuals(fit, type),
                rowLabels(fit));
        plot.draw(fit.isGlm() ? "Linear Predictor" : "Fitted values", residualLabel(type), new Named(dots));
        addTrend(fit, plot, new Named(dots));
    }

    private static Vector measure(Context context, Lst model, String name) {
        return context.invoke(name, model.with("na.action", Null.VALUE)).asVector();
    }

    @Builtin(
            name = "influencePlot",
            args = "model, scale = 10, ...",
            help =
                    "Plots studentised residuals against leverages, in circles whose areas are Cook's distances, and lists the extreme rows.")
    static Value influence(Context context, Lst model, double scale, Named dots) {
        Vector leverages = measure(context, model, "hatvalues");
        Scatter plot = new Scatter(
                context,
                leverages.doubles(),
                measure(context, model, "rstudent").doubles(),
                LabelledMatrices.names(leverages));
        double[] cook = measure(context, model, "cooks.distance").doubles();
        double largest = Vectors.max(Vectors.filter(cook, Double::isFinite), 1);
        Named options = dots.with("cex", Vectors.of(cook.length, i -> scale * Math.sqrt(cook[i] / largest)));
        plot.draw("Hat-Values", "Studentized Residuals", options.with("grid", false));
        double usual = Vectors.sum(plot.x()) / cook.length;
        context.invoke(
                "abline",
                Dots.NONE
                        .and("h", Dbl.of(-2, 0, 2))
                        .and("v", Dbl.of(2 * usual, 3 * usual))
                        .and("lty", 2));
        int[] rows = Arrays.stream(plot.identify(options, plot.y(), plot.x(), cook))
                .sorted()
                .toArray();
        if (rows.length == 0) return context.invisible(Null.VALUE);
        return Frames.of(
                Lst.builder()
                        .add("StudRes", Vectors.select(plot.y(), rows))
                        .add("Hat", Vectors.select(plot.x(), rows))
                        .add("CookD", Vectors.select(cook, rows))
                        .build(),
                Str.of(plot.labels()).select(rows));
    }

    @Builtin(
            name = {"influenceIndexPlot", "infIndexPlot"},
            args = "model, vars = c('Cook', 'Studentized', 'Bonf', 'hat'), ...",
            help = "Plots measures of influence against the number of the row.")
    static void byIndex(Context context, Lst model, String[] wanted, Dots dots) {
        LinearFit fit = LinearFit.of(context, model);
        Vector studentised = measure(context, model, "rstudent");
        int n = studentised.length();
        Named options = new Named(dots.without("main")).orElse("type", "h");
        Panels.draw(context, wanted.length, k -> {
            String name = Context.choose(
                    "vars",
                    wanted[k].toLowerCase(Locale.ROOT),
                    "cook's distance",
                    "studentized residuals",
                    "bonferroni p-value",
                    "hat-values");
            double[] values =
                    switch (name) {
                        case "cook's distance" ->
                            measure(context, model, "cooks.distance").doubles();
                        case "hat-values" ->
                            measure(context, model, "hatvalues").doubles();
                        case "studentized residuals" -> studentised.doubles();
                        default ->
                            Vectors.of(
                                    n,
                                    i -> Math.min(
                                            1,
                                            n
                                                    * PValues.twoSided(
                                                            studentised.doubles()[i],
                                                            RegressionChecks.outlierDf(fit))));
                    };
            Scatter plot = new Scatter(context, Int.range(1, n).doubles(), values, LabelledMatrices.names(studentised));
            plot.draw("Index", name, options);
            plot.identify(options, name.startsWith("bonferroni") ? studentised.doubles() : values);
        });
    }

    @Builtin(
            name = {"spreadLevelPlot", "slp"},
            args = "x, ...",
            help =
                    "Plots the size of a linear model's residuals against its fitted values, and suggests a power that would steady it.")
    static Value spreadAndLevel(Context context, Lst model, Dots dots) {
        double[] fitted = LinearFit.of(context, model).numbers("fitted.values");
        Vector residuals = measure(context, model, "rstudent");
        int[] rows = Vectors.which(fitted.length, i -> fitted[i] > 0);
        if (rows.length < fitted.length)
            context.warn((fitted.length - rows.length) + " negative fitted values removed");
        Scatter plot = new Scatter(
                context,
                Vectors.select(fitted, rows),
                Vectors.map(residuals.select(rows).doubles(), Math::abs),
                LabelledMatrices.names(residuals));
        plot.draw("Fitted Values", "Absolute Studentized Residuals", new Named(dots).with("log", "xy"));
        double[] line = QuantilePlots.robustLine(Vectors.map(plot.x(), Math::log), Vectors.map(plot.y(), Math::log));
        plot.curve(plot.x(), Vectors.of(rows.length, i -> Math.exp(line[0]) * Math.pow(plot.x()[i], line[1])), true);
        return Lst.builder().add("PowerTransformation", 1 - line[1]).build("spreadLevelPlot");
    }

    @Builtin(
            name = "print.spreadLevelPlot",
            args = "x, ~...",
            help = "Prints the power that a spread-level plot suggests.")
    static void printPower(Context context, Lst x) {
        context.out("\nSuggested power transformation:  " + new Prose(context).number(x.number("PowerTransformation"))
                + " \n");
    }
}
