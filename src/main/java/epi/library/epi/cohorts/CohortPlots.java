package epi.library.epi.cohorts;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.graphics.Styles;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The frame that has age on its left and calendar time on its right, and what is drawn in it. */
final class CohortPlots {
    private static final String OPTION = "apc.frame.par";

    private CohortPlots() {}

    @Builtin(
            name = "apc.frame",
            args = """
            a.lab, cp.lab, r.lab, rr.lab, rr.ref, a.tic, cp.tic, r.tic, rr.tic, tic.fac = 1.3, a.txt = 'Age', cp.txt = 'Calendar time',
            r.txt = 'Rate per 100,000 person-years', rr.txt = 'Rate ratio', ref.line = TRUE, gap, col.grid = '#D9D9D9', sides = c(1, 2, 4)""",
            help = "An empty frame for rates by age beside rate ratios by cohort and period.")
    static Value frame(Context context, Named o) {
        double[] ages = o.required("a.lab").doubles();
        double[] dates = o.required("cp.lab").doubles();
        double[] rates = o.required("r.lab").doubles();
        if (ages.length * dates.length * rates.length == 0) throw new EpiError("each axis needs labels");
        double unit = o.number("rr.ref", rates[Math.max(0, rates.length / 2 - 1)]);
        double[] ageTicks = o.numbers("a.tic", ages);
        double[] dateTicks = o.numbers("cp.tic", dates);
        double[] rateTicks = o.numbers("r.tic", rates);
        double[] left = Vectors.finiteRange(ages, ageTicks);
        double[] right = Vectors.finiteRange(dates, dateTicks);
        double[] heights = Vectors.finiteRange(rates, rateTicks);
        double offset = right[0] - left[1] - o.number("gap", (left[1] - left[0]) / 10);
        UnaryOperator<double[]> moved = x -> Vectors.map(x, date -> date - offset);
        Plot plot = Plot.of(context, Named.NONE);
        plot.with("log", "y")
                .with("xaxs", "i")
                .with("yaxs", "i")
                .start(new double[] {left[0], right[1] - offset}, heights);
        Plot grid = plot.with("col", o.get("col.grid"));
        for (double[] at : List.of(ages, ageTicks, moved.apply(dates), moved.apply(dateTicks))) grid.vertical(at);
        for (double[] span : List.of(left, moved.apply(right))) {
            for (double[] at : List.of(rates, rateTicks))
                grid.segments(Vectors.filled(at.length, span[0]), at, Vectors.filled(at.length, span[1]), at);
            plot.lines(
                    new double[] {span[0], span[1], span[1], span[0], span[0]},
                    new double[] {heights[0], heights[0], heights[1], heights[1], heights[0]});
        }
        if (o.flag("ref.line", true)) plot.lines(moved.apply(right), new double[] {unit, unit});
        double[] ratios = o.numbers("rr.lab", Vectors.map(rates, rate -> rate / unit));
        Plot minor = plot.with("tcl", -0.5 / o.number("tic.fac", 1.3));
        for (double side : o.numbers("sides")) {
            int s = (int) side;
            if (s % 2 == 1) {
                plot.axis(s, Vectors.concat(ages, moved.apply(dates)), Combining.concat(labels(ages), labels(dates)));
                minor.axis(s, ageTicks, Lgl.FALSE);
                minor.axis(s, moved.apply(dateTicks), Lgl.FALSE);
                title(context, o.get("a.txt"), s, Dbl.of(Vectors.mean(left)));
                title(context, o.get("cp.txt"), s, Dbl.of(Vectors.mean(right) - offset));
            } else {
                plot.axis(
                        s,
                        s == 2 ? rates : Vectors.map(ratios, ratio -> ratio * unit),
                        labels(s == 2 ? rates : ratios));
                minor.axis(
                        s,
                        s == 4 && o.has("rr.tic") ? Vectors.map(o.numbers("rr.tic"), ratio -> ratio * unit) : rateTicks,
                        Lgl.FALSE);
                title(context, o.get(s == 2 ? "r.txt" : "rr.txt"), s, null);
            }
        }
        Vector result = Dbl.of(offset, unit).withNames("cp.offset", "RR.fac");
        context.invoke("options", Dots.NONE.and(OPTION, result));
        return context.invisible(result);
    }

    private static Str labels(double[] values) {
        return Str.tabulate(values.length, k -> Digits.text(values[k], 7, 2));
    }

    private static void title(Context context, @Nullable Value text, int side, @Nullable Value at) {
        double line = context.invoke("par", Str.of("mgp")).doubles()[0];
        context.invoke(
                "mtext",
                Dots.of(Null.or(text))
                        .and("side", side)
                        .and("line", line)
                        .and("at", at)
                        .and("las", 0)
                        .and("cex", context.invoke("par", Str.of("cex"))));
    }

    private static double[] placement(Context context, @Nullable Value given) {
        double[] placement = (given != null ? given : context.option(OPTION)).doubles();
        if (placement.length != 2)
            throw new EpiError("there is no frame to draw in\nCall apc.frame() or plot the fit first");
        return placement;
    }

    @Builtin(
            name = {
                "pc.points",
                "pc.lines",
                "pc.matpoints",
                "pc.matlines",
                "pc.matshade",
                "cp.points",
                "cp.lines",
                "cp.matpoints",
                "cp.matlines",
                "cp.matshade"
            },
            args = "x, y, ...",
            help = "Draws rate ratios against calendar time in the frame of apc.frame.")
    static void add(Context context, Value x, Value y, Dots style) {
        double[] placement = placement(context, null);
        context.invoke(
                context.name().substring(3),
                Dots.of(context.invoke("-", x, Dbl.of(placement[0])), context.invoke("*", y, Dbl.of(placement[1])))
                        .and(style));
    }

    @Builtin(
            name = {"plot.apc", "apc.plot"},
            args = "x, r.txt = 'Rate', ...",
            help = "Plots the three effects of apc.fit in one frame.")
    static Value plot(Context context, Lst x, Value title, Dots style) {
        if (!x.inherits("apc")) throw new EpiError("'x' must be a result of apc.fit()");
        Matrix age = LabelledMatrices.of(x.get("Age"));
        Matrix period = LabelledMatrices.of(x.get("Per"));
        Matrix cohort = LabelledMatrices.of(x.get("Coh"));
        double[] rates = Vectors.finiteRange(age.column(1));
        double unit = Math.pow(10, Math.floor(Math.log10(rates[1])));
        double[] span = Vectors.finiteRange(
                rates, Vectors.map(Vectors.finiteRange(period.column(1), cohort.column(1)), ratio -> ratio * unit));
        double[] steps = IntStream.range(-36, 36)
                .mapToDouble(k -> unit * Math.pow(10, Math.floorDiv(k, 3)) * new int[] {1, 2, 5}[Math.floorMod(k, 3)])
                .toArray();
        Vector dates = context.invoke(
                        "pretty", Dbl.of(Vectors.finiteRange(cohort.column(0), period.column(0))), Int.of(10))
                .asVector();
        Value placement = context.invoke(
                "apc.frame",
                Dots.of(
                                context.invoke("pretty", Dbl.of(age.column(0))),
                                dates.slice(1, dates.length()),
                                Dbl.of(Vectors.filter(steps, step -> step > span[0] / 2.5 && step < span[1] * 2.5)))
                        .and("rr.ref", unit)
                        .and("r.txt", title));
        context.invoke("apc.lines", Dots.of(x).and(style));
        return context.passThrough(context.invoke("c", placement));
    }

    @Builtin(
            name = {"lines.apc", "apc.lines"},
            args = """
            x, P, C, scale = 'log', frame.par, drift = 0, c0, a0, p0, ci = FALSE, lwd = c(3, 1, 1), lty = 1, col = 'black', type = 'l',
            knots = FALSE, shade = FALSE, ...""",
            help = "Adds age, period and cohort effects to a frame, optionally with a drift moved among them.")
    static void lines(Context context, Vector x, Named o) {
        double[] placement = placement(context, o.get("frame.par"));
        Lst fit = x.inherits("apc")
                ? x.asList()
                : Lst.of(x, o.required("P"), o.required("C")).withNames("Age", "Per", "Coh");
        boolean logged = !x.inherits("apc")
                && o.choice("scale", "log", "ln", "rates", "inc", "RR").startsWith("l");
        double given = o.number("drift", 0);
        double drift = logged || given == 0 ? given : Math.log(given);
        List<String> parts = List.of("Age", "Per", "Coh");
        List<Matrix> tables = Items.map(parts, part -> LabelledMatrices.of(fit.get(part)));
        double a0 = o.number("a0", Quantiles.ofSorted(tables.get(0).column(0), 0.5, 7));
        double c0 = o.number("c0", Quantiles.ofSorted(tables.get(2).column(0), 0.5, 7));
        double[] origins = {a0, o.number("p0", a0 + c0), c0};
        for (int k = 0; k < 3; k++) {
            Matrix table = tables.get(k);
            if (table.cols() != 4)
                throw new EpiError("each effect needs four columns: its points, estimates and limits");
            int part = k;
            double[] at = Vectors.map(table.column(0), point -> part == 0 ? point : point - placement[0]);
            Matrix heights = Matrix.of(
                    at.length,
                    3,
                    (i, j) -> (logged ? Math.exp(table.get(i, j + 1)) : table.get(i, j + 1))
                            * Math.exp((part == 1 ? drift : -drift) * (table.get(i, 0) - origins[part]))
                            * (part == 0 ? 1 : placement[1]));
            Value colour = o.required("col").asVector().recycled(3).element(k);
            Plot pen = Plot.of(context, o)
                    .with("col", colour)
                    .with("lty", o.required("lty").asVector().recycled(3).element(k));
            boolean shaded = o.flag("shade", false);
            if (shaded)
                context.invoke(
                        "matshade",
                        Dots.of(Dbl.of(at), LabelledMatrices.value(heights)).and("col", colour));
            boolean limits = o.get("ci") instanceof Str letters
                    ? String.join("", letters.data())
                            .toUpperCase(Locale.ROOT)
                            .contains(parts.get(k).substring(0, 1))
                    : o.required("ci").asVector().recycled(3).logicals()[k] == 1;
            for (int j = 0; j < (limits && !shaded ? 3 : 1); j++) {
                pen.with("lwd", Styles.cycled(o.numbers("lwd"), j)).xy(at, heights.column(j), o.text("type", "l"));
            }
            if (o.flag("knots", false) && fit.has("Knots")) {
                Dbl knots = Dbl.of(Vectors.map(
                        fit.list("Knots").numbers(parts.get(k)), knot -> part == 0 ? knot : knot - placement[0]));
                context.invoke("rug", Dots.of(knots).and("side", k == 1 ? 3 : 1).and("col", colour));
            }
            double reference = k > 0 && fit.has("Ref") ? fit.numbers("Ref")[k - 1] : Double.NaN;
            if (!Double.isNaN(reference))
                pen.with("pch", 21)
                        .with("bg", "white")
                        .points(new double[] {reference - placement[0]}, new double[] {placement[1]});
        }
    }
}
