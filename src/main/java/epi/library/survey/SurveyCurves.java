package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.fit.Models;
import epi.library.support.Named;
import epi.library.support.Variables;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Weighted Kaplan-Meier curves. */
final class SurveyCurves {
    private SurveyCurves() {}

    private static Lst curve(Context context, Vector outcome, double[] weights) {
        Env scope = Env.of(Lst.builder().add("y", outcome).add("w", weights).build(), context.base());
        Call call = Call.of("survfit", Formulas.of(Symbol.of("y"), Dbl.of(1), scope))
                .withArg("weights", Symbol.of("w"))
                .withArg("se.fit", Lgl.FALSE);
        Lst fit = context.eval(call, scope).asList();
        double[] times = fit.numbers("time");
        double[] shares = fit.numbers("surv");
        return Lst.builder()
                .add("time", Vectors.of(times.length + 1, k -> k == 0 ? 0 : times[k - 1]))
                .add("surv", Vectors.of(times.length + 1, k -> k == 0 ? 1 : shares[k - 1]))
                .build("svykm");
    }

    @Builtin(
            name = "svykm",
            args = "formula, design, !se = FALSE, ~...",
            help = "Weighted Kaplan-Meier curves, without standard errors.")
    static Value curves(Context context, Value given, Survey survey) {
        Call formula = Models.formula(context, given);
        Value left = Formulas.left(formula);
        Env scope = Variables.scope(context, survey.variables(), context.env());
        Vector outcome = (left == null ? Null.VALUE : context.eval(left, scope)).asVector();
        if (!outcome.inherits("Surv") || !Equality.identical(outcome.attrOrNull("type"), Str.of("right")))
            throw new EpiError("response must be a right-censored Surv object");
        Lst groups = Survey.variables(
                context, Formulas.of(null, Formulas.right(formula), formula.attr(".Environment")), survey.variables());
        double[] weights = survey.weights();
        Int factor = Factors.dropUnused(
                groups.length() == 0
                        ? context.factor(Int.of(1).recycled(weights.length))
                        : (Int) context.invoke("interaction", groups));
        int[] positions = Factors.positions(factor);
        Lst all = Lst.tabulate(Factors.levels(factor).length, g -> {
            int[] rows = Vectors.which(weights.length, i -> positions[i] == g && weights[i] > 0);
            return curve(
                    context,
                    context.invoke("[", outcome, Int.fromPositions(rows)).asVector(),
                    Vectors.select(weights, rows));
        });
        Lst result = groups.length() == 0
                ? all.get(0).asList()
                : all.withNames(Factors.levels(factor)).withClass("svykmlist");
        return result.withAttr("call", context.matchedCall()).withAttr("formula", formula);
    }

    @Builtin(
            name = "quantile.svykm",
            args = "x, probs = NULL, !ci = FALSE, ~level, ~...",
            help = "The times at which these shares still survive.")
    static Vector quantiles(Lst x, double @Nullable [] given) {
        double[] probs = given != null ? given : new double[] {0.75, 0.5, 0.25};
        double[] times = x.numbers("time");
        double[] shares = x.numbers("surv");
        return Dbl.named(
                Vectors.map(
                        probs,
                        p -> IntStream.range(0, times.length)
                                .filter(k -> shares[k] <= p)
                                .mapToDouble(k -> times[k])
                                .findFirst()
                                .orElse(Double.POSITIVE_INFINITY)),
                Dbl.of(probs).strings());
    }

    private static void printQuartiles(Context context, Lst curve) {
        double[] q = quantiles(curve, null).doubles();
        context.invoke(
                "cat",
                Str.of("Q1 ="),
                Dbl.of(q[0]),
                Str.of(" median ="),
                Dbl.of(q[1]),
                Str.of(" Q3 ="),
                Dbl.of(q[2]),
                Str.of("\n"));
    }

    @Builtin(
            name = {"print.svykm", "print.svykmlist"},
            args = "x, ~...",
            help = "Prints the quartiles of weighted curves.")
    static void print(Context context, Lst x) {
        boolean single = x.inherits("svykm");
        context.out(single ? "Weighted survival curve: " : "Weighted survival curves:\n");
        context.print(x.attrOrNull("call"));
        if (single) printQuartiles(context, x);
        for (int g = 0; !single && g < x.length(); g++) {
            context.out(x.name(g) + " : ");
            printQuartiles(context, x.get(g).asList());
        }
    }

    @Builtin(
            name = {"plot.svykm", "lines.svykm", "plot.svykmlist"},
            args = "x, ..., pars = NULL, !ci = FALSE",
            help = "Draws weighted curves; pars is a list of settings with a value for each curve.")
    static void plot(Context context, Lst x, Named dots, @Nullable Lst each) {
        Lst curves = x.inherits("svykm") ? Lst.of(x) : x;
        double last =
                Items.greatest(curves.data(), one -> Vectors.maxAbs(one.asList().numbers("time")), 1);
        boolean fresh = context.name().startsWith("plot");
        for (int g = 0; g < curves.length(); g++) {
            Named style = dots.orElse("type", "s");
            for (int k = 0; each != null && k < each.length(); k++)
                style = style.with(
                        each.name(k), each.get(k).asVector().recycled(g + 1).slice(g, g + 1));
            boolean first = fresh && g == 0;
            style = first
                    ? style.orElse("xlab", "time")
                            .orElse("ylab", "Proportion surviving")
                            .orElse("ylim", 0, 1)
                            .orElse("xlim", 0, last)
                    : style.only("type", "col", "lty", "lwd");
            Lst curve = curves.get(g).asList();
            context.invoke(first ? "plot" : "lines", style.after(curve.get("time"), curve.get("surv")));
        }
    }
}
