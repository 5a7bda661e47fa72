package epi.library.stats.smooth;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.tests.Samples;
import epi.library.support.Prose;
import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import epi.print.Deparser;
import epi.print.Text;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Step functions, among them the empirical distribution function. */
final class StepFunctions {
    private StepFunctions() {}

    private static double[] variable(Closure f, String name) {
        return Null.or(f.env().get(name)).doubles();
    }

    @Builtin(name = "ecdf", args = "x", help = "The empirical distribution function of a sample.")
    static Value ecdf(Context context, Vector x) {
        double[] sorted = Vectors.sorted(Vectors.present(x.doubles()));
        if (sorted.length == 0) throw new EpiError("'x' must have 1 or more non-missing values");
        double[] knots = RadixOrder.distinct(sorted);
        double[] shares = Vectors.of(knots.length, k -> (Linear.interval(sorted, knots[k]) + 1.0) / sorted.length);
        return Interpolation.interpolant(
                        context,
                        Lst.builder().add("x", knots).add("y", shares).add("nobs", sorted.length),
                        "constant",
                        0,
                        1,
                        0)
                .withClass("ecdf", "stepfun", "function")
                .withAttr("call", context.call());
    }

    @Builtin(
            name = "stepfun",
            args = "x, y, f = as.numeric(right), !ties = \"ordered\", right = FALSE",
            help = "The function that steps through the heights y at the points x.")
    static Value stepfun(Context context, double[] x, double[] y, double f, boolean right) {
        if (y.length != x.length + 1 || x.length == 0) throw new EpiError("'y' must be one longer than 'x'");
        if (Vectors.any(x.length - 1, i -> x[i] > x[i + 1])) {
            throw new EpiError("'x' must be ordered increasingly");
        }
        double[] heights = Arrays.copyOfRange(y, right ? 0 : 1, y.length - (right ? 1 : 0));
        return Interpolation.interpolant(
                        context,
                        Lst.builder().add("x", x).add("y", heights).add("levels", y),
                        "constant",
                        y[0],
                        y[x.length],
                        f)
                .withClass("stepfun", "function")
                .withAttr("call", context.call());
    }

    @Builtin(name = "knots", args = "Fn, ~...", help = "The points at which a step function jumps.")
    static double[] knots(Closure f) {
        return variable(f, "x");
    }

    @Builtin(
            name = "quantile.ecdf",
            args = "x, ...",
            help = "Quantiles of the sample behind an empirical distribution function.")
    static Value quantile(Context context, Closure x, Dots options) {
        double[] knots = knots(x);
        double[] shares = variable(x, "y");
        int n = (int) variable(x, "nobs")[0];
        return context.invoke(
                "quantile",
                Dots.of(Dbl.tabulate(n, i -> knots[Linear.interval(shares, (i + 0.5) / n) + 1]))
                        .and(options));
    }

    @Builtin(
            name = "print.stepfun",
            args = "x, digits = getOption(\"digits\") - 2L, ~...",
            help = "Prints where a step function jumps.")
    static void print(Context context, Closure x, int digits) {
        Prose prose = new Prose(context);
        prose.call(x.inherits("ecdf") ? "Empirical CDF \nCall: " : "Step function\nCall: ", x.attrOrNull("call"));
        prose.line(" x[1:" + knots(x).length + "] = " + excerpt(prose, knots(x), digits));
        double[] levels = variable(x, "levels");
        if (levels.length > 0) prose.line(levels.length + " plateau levels = " + excerpt(prose, levels, digits));
    }

    private static String excerpt(Prose prose, double[] x, int digits) {
        return IntStream.range(0, x.length)
                .filter(i -> i < 3 || i >= x.length - 2)
                .mapToObj(i -> (i > 3 && i == x.length - 2 ? " ..., " : "")
                        + Text.padLeft(prose.number(x[i], digits), digits + 1))
                .collect(Collectors.joining(", "));
    }

    @Builtin(
            name = "summary.ecdf",
            args = "object, ~...",
            help = "Summarises the distinct values of an empirical distribution.")
    static void summary(Context context, Closure x) {
        context.out("Empirical CDF:\t  " + knots(x).length + " unique values with summary\n");
        context.print(context.invoke("summary", Dbl.of(knots(x))));
    }

    private record Look(
            @Nullable Value xlim,
            @Nullable Value ylim,
            Value xlab,
            @Nullable Value ylab,
            @Nullable Value main,
            @Nullable Boolean verticals,
            @Nullable Boolean doPoints,
            Value pch,
            Value col,
            Value lty,
            Value lwd,
            Value col01line,
            @Nullable Value colPoints,
            @Nullable Value colHor,
            @Nullable Value colVert,
            Value cexPoints) {}

    @Builtin(
            name = {"plot.stepfun", "lines.stepfun"},
            args =
                    "x, !xval, xlim, ylim, xlab = \"x\", ylab, main, add = FALSE, verticals, do.points, pch = 19, col = par(\"col\"), lty = par(\"lty\"), lwd = par(\"lwd\"), col.01line = 'gray70', col.points, col.hor, col.vert, cex.points = 1, ...",
            help = "Draws a step function or an empirical distribution function.")
    static void plot(Context context, Closure f, boolean add, Look look, Dots others) {
        double[] knots = knots(f);
        int n = knots.length;
        boolean empirical = f.inherits("ecdf");
        double margin = n == 1
                ? 1
                : Math.max(
                        0.08 * (knots[n - 1] - knots[0]),
                        Samples.median(Vectors.of(n - 1, i -> knots[i + 1] - knots[i])));
        double[] edges = Vectors.of(
                n + 2, i -> i == 0 ? knots[0] - 100 * margin : i > n ? knots[n - 1] + 100 * margin : knots[i - 1]);
        Vector heights = context.invoke(f, Dbl.tabulate(n + 1, i -> (edges[i] + edges[i + 1]) / 2))
                .asVector();
        if (!add && context.name().startsWith("plot")) {
            Value across = look.xlim() != null ? look.xlim() : Dbl.of(knots[0] - margin, knots[n - 1] + margin);
            context.invoke(
                    "plot",
                    Dots.of(across, look.ylim() != null ? look.ylim() : context.invoke("range", heights))
                            .and("type", "n")
                            .and("xlab", look.xlab())
                            .and("ylab", look.ylab() != null ? look.ylab() : Str.of(empirical ? "Fn(x)" : "f(x)"))
                            .and(
                                    "main",
                                    look.main() != null ? look.main() : Str.of(Deparser.line(f.attrOrNull("call"))))
                            .and(others));
            if (empirical) {
                context.invoke(
                        "abline",
                        Dots.NONE
                                .and("h", Dbl.of(0, 1))
                                .and("col", look.col01line())
                                .and("lty", 2));
            }
        }
        Dots style = Dots.NONE.and("lty", look.lty()).and("lwd", look.lwd());
        context.invoke(
                "segments",
                Dots.of(Dbl.of(edges).slice(0, n + 1), heights, Dbl.of(edges).slice(1, n + 2), heights)
                        .and("col", Objects.requireNonNullElse(look.colHor(), look.col()))
                        .and(style));
        if (look.verticals() != null ? look.verticals() : !empirical) {
            context.invoke(
                    "segments",
                    Dots.of(Dbl.of(knots), heights.slice(0, n), Dbl.of(knots), heights.slice(1, n + 1))
                            .and("col", Objects.requireNonNullElse(look.colVert(), look.col()))
                            .and(style));
        }
        if (look.doPoints() != null ? look.doPoints() : n < 1000) {
            context.invoke(
                    "points",
                    Dots.of(Dbl.of(knots), context.invoke(f, Dbl.of(knots)))
                            .and("pch", look.pch())
                            .and("col", Objects.requireNonNullElse(look.colPoints(), look.col()))
                            .and("cex", look.cexPoints()));
        }
    }

    @Builtin(
            name = "summary.stepfun",
            args = "object, ~...",
            help = "Prints the knots and the heights of a step function.")
    static void summariseSteps(Context context, Closure x) {
        context.out("Step function with continuity 'f'= " + new Prose(context).number(variable(x, "f")[0]) + " ,  "
                + knots(x).length + " knots at\n");
        context.print(Dbl.of(knots(x)));
        context.out("  and\t" + variable(x, "levels").length + " plateau levels (y) at\n");
        context.print(Dbl.of(variable(x, "levels")));
    }

    @Builtin(name = "plot.ecdf", args = "x, ...", help = "Draws the empirical distribution function of a sample.")
    static void plotSample(Context context, Value x, Dots options) {
        Value steps = x instanceof Vector sample
                ? ecdf(context, sample).withAttr("call", Call.of("ecdf", context.expr("x")))
                : x;
        context.invoke("plot.stepfun", Dots.of(steps).and(options));
    }
}
