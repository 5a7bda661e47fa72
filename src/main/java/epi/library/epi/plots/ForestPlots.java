package epi.library.epi.plots;

import epi.draw.Brush;
import epi.draw.Colours;
import epi.draw.Pretty;
import epi.draw.canvas.Canvas;
import epi.draw.canvas.Devices;
import epi.draw.canvas.Scale;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.graphics.Styles;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Epi's plots of estimates with their confidence intervals. */
public final class ForestPlots {
    private ForestPlots() {}

    private static Vector estimates(Context context, Value given, Named style) {
        if (given.isFrame()) return estimates(context, context.invoke("as.matrix", given), style);
        if (given instanceof Lst) {
            return context.invoke(
                            "ci.exp",
                            Dots.of(given)
                                    .and("Exp", isRatioModel(given))
                                    .and(style.only("subset", "ctr.mat", "alpha", "diffs")
                                            .dots()))
                    .asVector();
        }
        if (given.asVector().ncol() < 3) {
            throw new EpiError("'ests' must have three columns: the estimate and its two limits");
        }
        return given.asVector();
    }

    private static boolean isRatioModel(Value given) {
        return given.inherits("glm") || given.inherits("coxph") || given.inherits("clogistic");
    }

    private static double[] heights(Named style, int count) {
        double[] y = style.numbers("y", Vectors.of(count, i -> count - i));
        if (y.length != count) throw new EpiError("'y' must have one position for each estimate");
        return y;
    }

    @Builtin(
            name = "plotEst",
            args =
                    "ests, y = dim(ests)[1]:1, txt = rownames(ests), txtpos = y, ylim = range(y) - c(0.5, 0), xlab = '', xtic = nice(ests, log = xlog), xlim = range(xtic), xlog = FALSE, pch = 16, "
                            + "cex = 1, lwd = 2, col = 'black', col.txt = 'black', font.txt = 1, col.lines = col, col.points = col, vref = NULL, grid = FALSE, col.grid = gray(0.9), restore.par = TRUE, ...",
            help = "Draws a forest plot of estimates and their intervals.")
    static void plotEst(Context context, Value given, Named style) {
        Vector estimates = estimates(context, given, style);
        boolean log = context.has("xlog") ? style.flag("xlog", false) : isRatioModel(given);
        double[] y = heights(style, estimates.nrow());
        double[] ticks =
                style.has("xtic") ? style.numbers("xtic") : nice(style.numbers("xlim", estimates.doubles()), log);
        if (log && context.has("xlog") && !style.has("xtic") && Vectors.finiteRange(estimates.doubles())[0] < 1) {
            context.warn(
                    "some ratios are below 1, where R's own ticks would stop\nThe ticks here cover them; give 'xtic' for the same figure in both");
        }
        Value labels = style.or("txt", Str.labels(estimates.dimnames(0)));
        Plot plot = Plot.of(context, style).plain().with("log", log ? "x" : "").with("yaxs", "r");
        Runnable drawing = () -> {
            Canvas canvas = plot.canvas();
            plot.using("font", "font.txt")
                    .makeRoomFor(
                            labels,
                            Math.max(
                                    canvas.characterHeight() * 2,
                                    canvas.regions()
                                            .margins()
                                            .points(canvas.boxes().lineHeight())[1]));
            plot.start(
                    Vectors.finiteRange(ticks),
                    new double[] {Vectors.finiteRange(y)[0] - 0.5, Vectors.finiteRange(y)[1]});
            plot.axis(1, ticks, Dbl.of(ticks));
            plot.titles();
            plot.using("col", "col.grid")
                    .orElse("col", "#E6E6E6")
                    .vertical(
                            !(style.get("grid") instanceof Lgl)
                                    ? style.numbers("grid")
                                    : style.flag("grid", false) ? ticks : new double[0]);
            plot.vertical(style.numbers("vref"));
            intervals(Plot.of(context, style), estimates, y);
            double[] at = style.numbers("txtpos", y);
            plot.using("col", "col.txt")
                    .using("font", "font.txt")
                    .with("xpd", Lgl.TRUE)
                    .with("adj", 1)
                    .text(
                            Vectors.filled(at.length, canvas.userX(canvas.plot().left() - canvas.characterWidth())),
                            at,
                            labels);
        };
        if (style.flag("restore.par", true)) {
            plot.keepingParameters(drawing);
        } else {
            drawing.run();
        }
    }

    @Builtin(
            name = {"linesEst", "pointsEst"},
            args =
                    "ests, y = dim(ests)[1]:1, pch = 16, cex = 1, lwd = 2, col = 'black', col.lines = col, col.points = col, ...",
            help = "Adds estimates to a forest plot.")
    static void add(Context context, Value given, Named style) {
        Vector estimates = estimates(context, given, style);
        intervals(Plot.of(context, style), estimates, heights(style, estimates.nrow()));
    }

    private static void intervals(Plot plot, Vector estimates, double[] y) {
        Scale scale = plot.canvas().xScale();
        // A limit of zero or infinity runs off the plot rather than hiding its interval.
        IntFunction<double[]> limits = j -> Vectors.map(
                Frames.column(estimates, j).doubles(),
                limit -> Double.isInfinite(scale.share(limit)) ? scale.at(2 * Math.signum(scale.share(limit))) : limit);
        plot.using("col", plot.style().has("col.lines") ? "col.lines" : "col")
                .segments(limits.apply(1), y, limits.apply(2), y);
        plot.using("col", plot.style().has("col.points") ? "col.points" : "col")
                .points(Frames.column(estimates, 0).doubles(), y);
    }

    @Builtin(
            name = "nice",
            args = "x, log = FALSE, !lpos = c(1, 2, 5), !xmx = 4, ~...",
            help = "Round tick marks that cover the values.")
    public static double[] nice(double[] x, boolean log) {
        double[] range = Vectors.finiteRange(log ? Vectors.filter(x, value -> value > 0) : x);
        if (range[0] > range[1]) {
            throw new EpiError("there are no " + (log ? "positive" : "finite") + " values to plot");
        }
        if (!log) return Pretty.covering(range[0], range[1], 5).values();
        int first = (int) Math.floor(Math.log10(range[0]));
        int last = (int) Math.ceil(Math.log10(range[1]));
        double[] all = IntStream.rangeClosed(first, last)
                .boxed()
                .flatMapToDouble(power -> (last - first > 5 ? IntStream.of(1) : IntStream.of(1, 2, 5))
                        .mapToDouble(digit -> Double.parseDouble(digit + "e" + power)))
                .toArray();
        return Vectors.select(
                all,
                Positions.where(
                        all.length,
                        i -> (i + 1 == all.length || all[i + 1] > range[0]) && (i == 0 || all[i - 1] < range[1])));
    }

    @Builtin(
            name = "matshade",
            args = "x, y, lty = 1, col = 1:(ncol(y)/3), col.shade = col, alpha = 0.15, plot = dev.cur() == 1, ...",
            help = "Draws curves with shaded confidence bands, from three columns each.")
    static void matshade(Context context, Vector x, Value bands, Named rest) {
        Vector y = context.invoke("as.matrix", bands).asVector();
        if (y.ncol() % 3 != 0) throw new EpiError("number of columns in y must be a multiple of 3");
        if (y.nrow() != x.length()) throw new EpiError("'x' and 'y' must have same number of rows");
        Named style = rest.orElse("col", Int.range(1, y.ncol() / 3));
        if (style.flag("plot", context.state(Devices.class, Devices::new).current() == Devices.NONE)) {
            context.invoke(
                    "matplot",
                    style.without("col.shade", "alpha", "plot")
                            .with("type", "n")
                            .orElse("xlab", context.label("x"))
                            .orElse("ylab", context.label("y"))
                            .after(x, y));
        }
        Plot plot = Plot.of(context, style);
        int[] shades = plot.colours(style.has("col.shade") ? "col.shade" : "col", Colours.BLACK);
        double[] alphas = style.numbers("alpha", 0.15);
        double[] at = x.doubles();
        Scale scale = plot.canvas().yScale();
        for (int k = 0; k < y.ncol() / 3; k++) {
            double[] one = Frames.column(y, 3 * k + 1).doubles();
            double[] other = Frames.column(y, 3 * k + 2).doubles();
            Plot shade = plot.with(
                            "col", Styles.text(Colours.withAlpha(shades[k % shades.length], alphas[k % alphas.length])))
                    .with("border", Lgl.NA);
            for (int[] run : Brush.runs(at, Vectors.of(at.length, i -> scale.share(one[i]) + scale.share(other[i])))) {
                int size = run[1] - run[0];
                IntUnaryOperator row = i -> i < size ? run[0] + i : run[1] - 1 - (i - size);
                shade.polygon(
                        Vectors.of(2 * size, i -> at[row.applyAsInt(i)]),
                        Vectors.of(2 * size, i -> (i < size ? one : other)[row.applyAsInt(i)]));
            }
        }
        for (int k = 0; k < y.ncol() / 3; k++) {
            if (plot.nth(k).style().number("lwd", 1) > 0) {
                plot.nth(k).lines(at, Frames.column(y, 3 * k).doubles());
            }
        }
    }
}
