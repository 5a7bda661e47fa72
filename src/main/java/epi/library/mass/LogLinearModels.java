package epi.library.mass;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.Terms;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Vectors;
import epi.model.table.LogLinear;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Log-linear models for tables, given by their margins or by a formula. */
final class LogLinearModels {
    private LogLinearModels() {}

    @Builtin(
            name = "stats::loglin",
            args = "table, margin, start = NULL, fit = FALSE, eps = 0.1, iter = 20, param = FALSE, print = TRUE",
            help = "Fits a log-linear model to a table, given the margins that it must reproduce.")
    static Lst byMargins(
            Context context,
            Vector table,
            Value margin,
            double @Nullable [] start,
            boolean withFit,
            double eps,
            int iter,
            boolean withEffects,
            boolean print) {
        int[] dim = table.attrOrNull("dim").ints();
        if (dim.length == 0 || dim.length > 30) {
            throw new EpiError("'table' must be a table or an array, of at most 30 dimensions");
        }
        if (!Vectors.all(table.doubles(), count -> count >= 0 && Double.isFinite(count))) {
            throw new EpiError("the counts must be finite and not negative");
        }
        if (start != null && start.length != table.length()) {
            throw new EpiError("'start' and 'table' must be same length");
        }
        Value labels = table.attrOrNull("dimnames");
        String[] names = labels.isNull() ? null : labels.asVector().names();
        Lst given = context.invoke("as.list", margin).asList();
        LogLinear model = new LogLinear(
                dim, table.doubles(), Items.map(given.data(), one -> dimensions(one.asVector(), dim.length, names)));
        LogLinear.Fit fit = model.fit(start != null ? start : Vectors.filled(table.length(), 1), eps, iter);
        if (!(fit.deviation() < eps)) context.warn("algorithm did not converge");
        if (print) {
            context.out(
                    fit.iterations() + " iterations: deviation " + new Prose(context).number(fit.deviation()) + " \n");
        }
        return Lst.builder()
                .add("lrt", model.deviance(fit.expected()))
                .add("pearson", model.pearson(fit.expected()))
                .add("df", (double) model.residualDf())
                .add(
                        "margin",
                        names == null
                                ? margin
                                : given.map(one -> Str.of(names).select(dimensions(one.asVector(), dim.length, names))))
                .addIfPresent("fit", withFit ? Dbl.of(fit.expected()).withAttributes(table.attributes()) : null)
                .addIfPresent("param", withEffects ? effects(model, fit.expected(), labels, names) : null)
                .build();
    }

    private static int[] dimensions(Vector margin, int count, String @Nullable [] names) {
        int[] found = margin instanceof Str named
                ? Groups.match(named, Str.of(names == null ? new String[0] : names))
                : Vectors.map(margin.ints(), d -> d - 1);
        if (Vectors.any(found, d -> d < 0 || d >= count)) {
            throw new EpiError("'margin' must contain names or numbers corresponding to 'table'");
        }
        return Arrays.stream(found).distinct().toArray();
    }

    private static Value effects(LogLinear model, double[] expected, Value labels, String @Nullable [] names) {
        Lst.Builder effects = Lst.builder();
        for (LogLinear.Effect effect : model.effects(expected)) {
            int[] own = effect.dimensions();
            Vector values = Dbl.of(effect.values());
            if (own.length == 1 && labels instanceof Lst all) values = values.withAttr("names", all.get(own[0]));
            if (own.length > 1) {
                values = values.withDim(Positions.pick(model.dim(), own))
                        .withAttr(
                                "dimnames",
                                labels instanceof Lst all
                                        ? all.select(own).withNames(names == null ? null : Positions.pick(names, own))
                                        : null);
            }
            effects.add(
                    own.length == 0
                            ? "(Intercept)"
                            : String.join(
                                    ".", Items.strings(own, d -> names == null ? String.valueOf(d + 1) : names[d])),
                    values);
        }
        return effects.build();
    }

    @Builtin(
            name = "loglm",
            args =
                    "formula, data, !subset, !na.action, start = NULL, ~fitted, ~fit, ~keep.frequencies, param = TRUE, eps = 0.1, iter = 40, print = FALSE",
            help = "Fits a log-linear model, given by a formula, to a table or a data frame of counts.")
    static Value byFormula(
            Context context,
            Value given,
            @Nullable Value data,
            double @Nullable [] start,
            boolean param,
            double eps,
            int iter,
            boolean print) {
        Call formula = Models.formula(context, given);
        Value response = Formulas.left(formula) == Symbol.of(".") ? null : Formulas.left(formula);
        Value right = withNumbersAsNames(Formulas.right(formula));
        Terms terms = Terms.of(Formulas.of(response, right, formula.attr(".Environment")), null);
        Value counts = response == null
                ? Null.or(data)
                : context.eval(
                        response,
                        data instanceof Lst list
                                ? Env.of(list, terms.environment())
                                : Objects.requireNonNullElse(terms.environment(), context.env()));
        Vector table =
                counts.attr("dim") != null || response == null ? counts.asVector() : tabulated(context, terms, data);
        Lst.Builder margins = Lst.builder();
        for (int t = 0; t < terms.size(); t++) {
            int term = t;
            if (Vectors.any(terms.size(), other -> terms.isMarginal(term, other))) continue;
            Value labels = table.attrOrNull("dimnames");
            List<String> names = List.of(labels.isNull() ? new String[0] : LabelledMatrices.names(labels.asVector()));
            margins.add(
                    "",
                    Arrays.stream(terms.variablesOf(t))
                            .mapToObj(v -> terms.columnNames()[v])
                            .mapToInt(name ->
                                    name.matches("[0-9]{1,2}") ? Integer.parseInt(name) : names.indexOf(name) + 1)
                            .toArray());
        }
        Lst fit = byMargins(
                context, table, margins.build().withAttr("names", null), start, true, eps, iter, param, print);
        return Lst.builder()
                .addAll(fit.with("fit", Null.VALUE))
                .add("fitted", fit.get("fit"))
                .add("frequencies", table)
                .add("call", context.matchedCall())
                .add("formula", formula)
                .add("deviance", fit.get("lrt"))
                .add("nobs", table.length())
                .add("terms", terms.value())
                .build("loglm");
    }

    private static Value withNumbersAsNames(Value expr) {
        if (expr instanceof Call call) {
            return call.functionName().equals("^")
                    ? call.withArgs(withNumbersAsNames(call.arg(0)), call.arg(1))
                    : call.withArgs(Items.values(call.args(), LogLinearModels::withNumbersAsNames));
        }
        return expr.isNumeric() ? Symbol.of(expr.strings()[0]) : expr;
    }

    /** Each row of the data must be one cell, or the degrees of freedom would be those of another table. */
    private static Vector tabulated(Context context, Terms terms, @Nullable Value data) {
        List<Value> factors = List.of(terms.withoutResponse().variables());
        Value margins = Formulas.of(null, Formulas.join("+", factors), terms.environment());
        Vector rows =
                context.invoke("xtabs", Dots.of(margins).and("data", data)).asVector();
        if (Vectors.any(rows.doubles(), count -> count != 1)) {
            throw new EpiError(
                    "loglm() in epi needs one row of data for each cell of the table\nTabulate with xtabs() first, or use glm() with the poisson family");
        }
        Value formula = Formulas.of(terms.variables()[0], Formulas.join("+", factors), terms.environment());
        return context.invoke("xtabs", Dots.of(formula).and("data", data))
                .asVector()
                .withAttr("call", null)
                .withClass("table");
    }

    private static double number(Value fit, String field) {
        return fit.asList().number(field);
    }

    @Builtin(
            name = {"print.loglm", "summary.loglm"},
            args = "x, !fitted = FALSE, ~...",
            help = "Prints the tests of fit of a log-linear model.")
    static Value print(Context context, Lst x) {
        double[] statistics = {number(x, "lrt"), number(x, "pearson")};
        double df = number(x, "df");
        context.out("Call:\n");
        context.print(x.get("call"));
        context.out("\nStatistics:\n");
        context.print(LabelledMatrices.table(
                new String[] {"Likelihood Ratio", "Pearson"},
                new String[] {"X^2", "df", "P(> X^2)"},
                statistics,
                Vectors.filled(2, df),
                Vectors.of(2, k -> df > 0 ? 1 - new ChiSquared(df).cdf(statistics[k]) : 1)));
        return context.invisible(x);
    }

    @Builtin(name = "fitted.loglm", args = "object, ~...", help = "The expected counts of a log-linear model.")
    static Value fitted(Lst object) {
        return object.get("fitted").withClass().withAttr("call", null);
    }

    @Builtin(
            name = "coef.loglm",
            args = "object, ~...",
            help = "The effects of a log-linear model, each summing to zero.")
    static Value coefficients(Lst object) {
        return object.get("param");
    }

    @Builtin(
            name = "residuals.loglm",
            args = "object, type = c('deviance', 'pearson', 'response'), ~...",
            help = "The residual in each cell of a log-linear model.")
    static Value residuals(Lst object, String type) {
        double[] y = object.numbers("frequencies");
        double[] mu = object.numbers("fitted");
        return Dbl.tabulate(
                        y.length,
                        i -> mu[i] == 0
                                ? 0
                                : switch (type) {
                                    case "response" -> y[i] - mu[i];
                                    case "pearson" -> (y[i] - mu[i]) / Math.sqrt(mu[i]);
                                    default ->
                                        Math.signum(y[i] - mu[i])
                                                * Math.sqrt(2
                                                        * Math.abs((y[i] > 0 ? y[i] * Math.log(y[i] / mu[i]) : 0)
                                                                - y[i]
                                                                + mu[i]));
                                })
                .withAttributes(fitted(object).attributes());
    }

    @Builtin(
            name = "extractAIC.loglm",
            args = "fit, ~scale, k = 2, ~...",
            help = "The number of parameters and the AIC of a log-linear model.")
    static Value information(Lst fit, double k) {
        double used = number(fit, "nobs") - number(fit, "df");
        return Dbl.of(used, number(fit, "deviance") + k * used);
    }

    @Builtin(
            name = "anova.loglm",
            args = "object, ..., ~test",
            help = "Likelihood ratio tests between nested log-linear models.")
    static Value compare(Context context, Lst object, Dots others) {
        if (others.size() == 0) return object;
        List<Value> fits = new ArrayList<>(List.of(Dots.of(object).and(others).values()));
        if (!Items.all(fits, fit -> fit.inherits("loglm") && number(fit, "nobs") == number(object, "nobs"))) {
            throw new EpiError("anova() needs log-linear models of the same table");
        }
        fits.sort(Comparator.comparingDouble(fit -> -number(fit, "df")));
        int n = fits.size() + 1;
        double[] deviance = Vectors.of(n, m -> m < n - 1 ? number(fits.get(m), "deviance") : 0);
        double[] df = Vectors.of(n, m -> m < n - 1 ? number(fits.get(m), "df") : 0);
        double[] fall = Vectors.of(n, m -> m == 0 ? Na.DOUBLE : deviance[m - 1] - deviance[m]);
        double[] spent = Vectors.of(n, m -> m == 0 ? Na.DOUBLE : df[m - 1] - df[m]);
        double[] p = Vectors.of(n, m -> m == 0 ? Na.DOUBLE : spent[m] == 0 ? 1 : PValues.chiSquared(fall[m], spent[m]));
        return LabelledMatrices.table(
                        Str.array(n, m -> m < n - 1 ? "Model " + (m + 1) : "Saturated"),
                        new String[] {"Deviance", "df", "Delta(Dev)", "Delta(df)", "P(> Delta(Dev)"},
                        deviance,
                        df,
                        fall,
                        spent,
                        Prose.round(p, 5))
                .withAttr(
                        "formulae",
                        Lst.of(Items.values(fits, fit -> fit.asList().get("formula"))))
                .withClass("anova.loglm");
    }

    @Builtin(name = "print.anova.loglm", args = "x, ~...", help = "Prints tests between log-linear models.")
    static void printTests(Context context, Vector x) {
        context.out("LR tests for hierarchical log-linear models\n\n");
        Lst formulas = x.attrOrNull("formulae").asList();
        for (int m = 0; m < formulas.length(); m++) {
            context.out("Model " + (m + 1) + ":\n " + Deparser.text(formulas.get(m)) + " \n");
        }
        context.out("\n");
        context.invoke(
                "print", Dots.of(x.withClass().withAttr("formulae", null)).and("na.print", ""));
    }
}
