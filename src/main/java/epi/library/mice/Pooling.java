package epi.library.mice;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.fit.Fitted;
import epi.library.support.Prose;
import epi.library.support.Variables;
import epi.library.tidy.broom.TidyColumns;
import epi.math.distribution.Normal;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import epi.model.inference.Wald;
import epi.model.missing.Pooled;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** An analysis repeated on each completed data set, and its results combined by Rubin's rules. */
final class Pooling {
    /** Observed: where the imputations agree, R's degrees of freedom are 0.9999 of Barnard and Rubin's. */
    private static final double LEAST_SHARE = 1e-4;

    private Pooling() {}

    @Builtin(name = "with.mids", args = "data, expr, ~...", help = "Evaluates an analysis in each completed data set.")
    static Value with(Context context, Lst data, Lazy analysis) {
        Value written =
                analysis.expr() instanceof Symbol && analysis.value() instanceof Lst stored && stored.isExpression()
                        ? stored.get(0)
                        : analysis.expr();
        Lst analyses = Lst.tabulate(
                (int) data.number("m"),
                k -> context.eval(
                        written,
                        Variables.scope(context, MultipleImputation.completed(context, data, k + 1), analysis.env())));
        return Lst.builder()
                .add("call", context.matchedCall().withFunction(Symbol.of("with.mids")))
                .add("call1", data.get("call"))
                .add("nmis", data.get("nmis"))
                .add("analyses", analyses)
                .build("mira");
    }

    static Lst analyses(Value object) {
        if (object.inherits("mira")) return object.asList().list("analyses");
        if (object instanceof Lst list && (!list.isObject() || list.inherits("list")) && list.length() > 0) return list;
        throw new EpiError("Argument 'object' not a list\nGive the result of with(imp, ...), or a list of fits");
    }

    @Builtin(
            name = "as.mira",
            args = "fitlist",
            help = "A list of fits, one for each imputation, as with() would give it.")
    static Value asRepeated(Context context, Value fits) {
        return Lst.builder()
                .add("call", context.matchedCall())
                .add("call1", Null.VALUE)
                .add("nmis", Null.VALUE)
                .add("analyses", analyses(fits))
                .build("mira");
    }

    @Builtin(name = "getfit", args = "x, i = -1L, !simplify = FALSE", help = "One of the repeated analyses, or all.")
    static Value fit(Value x, int number) {
        return number == -1
                ? analyses(x).withClass("mira", "list")
                : Indexing.element(analyses(x), new Value[] {Int.of(number)}, true);
    }

    @Builtin(name = "print.mira", args = "x, ~...", help = "Prints each of the repeated analyses.")
    static void print(Context context, Lst x) {
        if (x.has("analyses")) context.invoke("print.listof", x);
        else context.print(x.withAttr("class", null));
    }

    private static Lst tidied(Context context, Value fit, Dots options) {
        return context.invoke(
                        "tidy",
                        Dots.of(fit)
                                .and("effects", Fitted.of(context, fit).hasRandomEffects() ? Str.of("fixed") : null)
                                .and(options))
                .asList();
    }

    /** The degrees of freedom that complete data would have. A Cox model's are counted from its events. */
    static double completeDf(Context context, Value object, @Nullable Double given) {
        if (given != null) return Math.max(1, given);
        Fitted fit = Fitted.of(context, object);
        double df = fit.declaredDf();
        if (Double.isNaN(df) && context.attempt(() -> fit.ask("nobs")) instanceof Vector n)
            df = n.doubles()[0] - fit.names().length;
        return Double.isNaN(df) ? Double.POSITIVE_INFINITY : Math.max(1, df);
    }

    @Builtin(
            name = "summary.mira",
            args = "object, type = c('tidy', 'glance', 'summary'), ...",
            help = "The estimates from every imputation.")
    static Value summary(Context context, Value object, String type, Dots options) {
        if (type.equals("summary")) return analyses(object).map(fit -> context.invoke("summary", fit));
        return context.invoke(
                "dplyr::bind_rows",
                analyses(object)
                        .map(fit -> type.equals("glance")
                                ? context.invoke("glance", fit)
                                : new TidyColumns()
                                        .addAll(tidied(context, fit, options))
                                        .add("nobs", context.invoke("nobs", fit))
                                        .add("df.residual", completeDf(context, fit, null))
                                        .build()));
    }

    @Builtin(
            name = "pool",
            args = "object, dfcom = NULL, !rule = NULL, !custom.t = NULL",
            help = "Combines the estimates from imputed data sets by Rubin's rules.")
    static Value pool(Context context, Value object, @Nullable Double given) {
        Lst fits = analyses(object);
        int m = fits.length();
        if (m == 1) {
            context.warn("Number of multiple imputations m = 1. No pooling done.");
            return fits.get(0);
        }
        List<Lst> tables = Items.map(fits.data(), fit -> tidied(context, fit, Dots.NONE));
        Lst first = tables.get(0);
        if (!first.has("std.error") || !first.has("term"))
            throw new EpiError("pool() needs estimates with standard errors, which "
                    + fits.get(0).describe() + " lacks");
        if (Items.any(tables, table -> !Arrays.equals(table.texts("term"), first.texts("term"))))
            throw new EpiError("the fits do not all have the same coefficients, so they cannot be pooled");
        int p = first.nrow();
        String error = first.has("robust.se") ? "robust.se" : "std.error";
        Matrix estimates = Matrix.of(m, p, (k, j) -> tables.get(k).numbers("estimate")[j]);
        Matrix variances = Matrix.of(m, p, (k, j) -> Math.pow(tables.get(k).numbers(error)[j], 2));
        double df = completeDf(context, fits.get(0), given);
        if (given != null) context.note("'dfcom' is used as given; R passes it over for a model that has its own.");
        List<Pooled> pooled =
                Positions.each(p, j -> Pooled.of(estimates.column(j), variances.column(j), df, LEAST_SHARE));
        double[] within = Vectors.of(p, j -> Vectors.mean(variances.column(j)));
        double[] between = Vectors.of(p, j -> Vectors.variance(estimates.column(j)));
        Lst.Builder columns = Lst.builder();
        for (String key : List.of("term", "y.level", "response")) {
            if (!first.has(key)) continue;
            Vector labels = first.vector(key).bare();
            columns.add(
                    key,
                    key.equals("term")
                            ? Factors.withLevels(
                                    Factors.from(labels),
                                    labels.select(Groups.of(labels).firsts()).strings())
                            : labels);
        }
        columns.add("m", Int.of(m).recycled(p))
                .add("estimate", Vectors.of(p, j -> pooled.get(j).estimate()))
                .add("ubar", within)
                .add("b", between)
                .add("t", Vectors.of(p, j -> pooled.get(j).variance()))
                .add("dfcom", Vectors.filled(p, df))
                .add("df", Vectors.of(p, j -> pooled.get(j).df()))
                .add("riv", Vectors.of(p, j -> (1 + 1.0 / m) * between[j] / within[j]))
                .add(
                        "lambda",
                        Vectors.of(
                                p,
                                j -> (1 + 1.0 / m) * between[j] / pooled.get(j).variance()))
                .add("fmi", Vectors.of(p, j -> pooled.get(j).missingInformation()));
        return Lst.builder()
                .add("call", context.matchedCall())
                .add("m", m)
                .add("pooled", columns.frame())
                .add(
                        "glanced",
                        context.attempt(
                                () -> context.invoke("as.data.frame", summary(context, object, "glance", Dots.NONE))))
                .build("mipo", "data.frame");
    }

    @Builtin(
            name = "glance.mipo",
            args = "x, ~...",
            help = "The numbers of imputations and rows, and the pooled R squared.")
    static Value glance(Context context, Lst x) {
        Lst.Builder row = Lst.builder().add("nimp", (int) x.number("m"));
        Lst glanced = x.list("glanced");
        if (glanced.has("nobs")) row.add("nobs", glanced.vector("nobs").slice(0, 1));
        if (glanced.has("adj.r.squared")) {
            row.add("r.squared", explained(context, x, false).doubles()[0]);
            row.add("adj.r.squared", explained(context, x, true).doubles()[0]);
        }
        return row.frame();
    }

    @Builtin(name = "print.mipo", args = "x, ...", help = "Prints pooled estimates with their variances.")
    static void printPooled(Context context, Lst x, Dots options) {
        context.out("Class: mipo    m = " + x.text("m") + " \n");
        context.print(x.get("pooled"), options);
    }

    @Builtin(
            name = "summary.mipo",
            args = "object, type = c('tests', 'all'), conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE, ~...",
            help = "Pooled estimates with their tests and intervals.")
    static Lst summaryPooled(
            Context context, Lst object, String type, boolean limits, double level, boolean exponentiate) {
        Lst table = object.list("pooled");
        int p = table.nrow();
        IntFunction<Wald> test =
                j -> new Wald(table.numbers("estimate")[j], Math.sqrt(table.numbers("t")[j]), table.numbers("df")[j]);
        DoubleUnaryOperator scale = x -> exponentiate ? Math.exp(x) : x;
        Lst.Builder columns = Lst.builder();
        for (int j = 0; j < table.indexOf(type.equals("all") ? "estimate" : "m"); j++)
            columns.add(table.name(j), table.get(j));
        columns.add("estimate", Vectors.map(table.numbers("estimate"), scale))
                .add("std.error", Vectors.of(p, j -> test.apply(j).error()))
                .add("statistic", Vectors.of(p, j -> test.apply(j).statistic()))
                .add("df", table.get("df"))
                .add("p.value", Vectors.of(p, j -> test.apply(j).p()));
        if (limits) {
            double[] lower = Vectors.of(
                    p, j -> scale.applyAsDouble(test.apply(j).interval(level).lower()));
            double[] upper = Vectors.of(
                    p, j -> scale.applyAsDouble(test.apply(j).interval(level).upper()));
            String[] labels = new Prose(context).limitLabels(level);
            columns.add(labels[0], lower)
                    .add(labels[1], upper)
                    .add("conf.low", lower)
                    .add("conf.high", upper);
        }
        if (type.equals("all")) {
            columns.copy(table, "riv", "lambda", "fmi", "ubar", "b", "t", "dfcom");
        }
        return columns.frame().withClass("mipo.summary", "data.frame");
    }

    @Builtin(
            name = "tidy.mipo",
            args = "x, conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE, ~...",
            help = "Pooled estimates as a data frame.")
    static Value tidy(Context context, Lst x, boolean limits, double level, boolean exponentiate) {
        Lst all = summaryPooled(context, x, "all", limits, level, exponentiate);
        Lst.Builder columns = Lst.builder().add("term", context.strings(all.get("term")));
        columns.copyPresent(
                all,
                "y.level",
                "estimate",
                "std.error",
                "statistic",
                "p.value",
                "conf.low",
                "conf.high",
                "b",
                "df",
                "dfcom",
                "fmi",
                "lambda",
                "m",
                "riv",
                "ubar");
        return columns.frame();
    }

    @Builtin(
            name = "pool.scalar",
            args = "Q, U, n = Inf, k = 1, !rule = 'rubin1987'",
            help = "Rubin's rules for one quantity and its variances.")
    static Value scalar(Vector estimates, Vector variances, double n, double k) {
        if (estimates.length() != variances.length()) throw new EpiError("'Q' and 'U' must have the same length");
        Pooled pooled = Pooled.of(estimates.doubles(), variances.doubles(), n - k, LEAST_SHARE);
        double within = Vectors.mean(variances.doubles());
        return Lst.builder()
                .add("m", estimates.length())
                .add("qhat", estimates)
                .add("u", variances)
                .add("qbar", pooled.estimate())
                .add("ubar", within)
                .add("b", Vectors.variance(estimates.doubles()))
                .add("t", pooled.variance())
                .add("df", pooled.df())
                .add("r", pooled.variance() / within - 1)
                .add("fmi", pooled.missingInformation())
                .build();
    }

    @Builtin(
            name = "pool.r.squared",
            args = "object, adjusted = FALSE",
            help = "The R squared of linear models, pooled on Fisher's scale.")
    static Value explained(Context context, Lst object, boolean adjusted) {
        Lst glanced = (object.inherits("mipo") ? object.get("glanced") : summary(context, object, "glance", Dots.NONE))
                .asList();
        if (!glanced.has("adj.r.squared"))
            throw new EpiError("r^2 can only be calculated for results of the 'lm' modeling function");
        double[] z = Vectors.map(
                glanced.numbers(adjusted ? "adj.r.squared" : "r.squared"),
                r2 -> Math.log((1 + Math.sqrt(r2)) / (1 - Math.sqrt(r2))) / 2);
        Pooled pooled = Pooled.of(z, Vectors.map(glanced.numbers("nobs"), n -> 1 / (n - 3)), Double.POSITIVE_INFINITY);
        Interval found = Interval.normal(pooled.estimate(), pooled.variance(), 2 * Normal.STANDARD.cdf(1.96) - 1)
                .map(v -> Math.pow(Math.tanh(Math.max(0, v)), 2));
        return Dbl.of(found.estimate(), found.lower(), found.upper(), pooled.missingInformation())
                .asMatrix(
                        1, 4, new String[] {adjusted ? "adj R^2" : "R^2"}, new String[] {"est", "lo 95", "hi 95", "fmi"
                        });
    }
}
