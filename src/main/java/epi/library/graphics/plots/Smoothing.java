package epi.library.graphics.plots;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.graphics.Xy;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.model.smooth.Lowess;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Value;
import org.jspecify.annotations.Nullable;

/** Smooth curves through a scatter plot. */
public final class Smoothing {
    private Smoothing() {}

    public static double statistic(Context context, String function, double[] x) {
        return context.invoke(function, Dbl.of(x)).doubles()[0];
    }

    /** The finite points in order of x. */
    static Xy sorted(double[] x, double[] y) {
        int[] order = Vectors.filter(Ordering.order(Dbl.of(x)), i -> Double.isFinite(x[i] + y[i]));
        return new Xy(Dbl.of(x).select(order), Dbl.of(y).select(order), "", "");
    }

    @Builtin(
            name = "stats::lowess",
            args = "x, y = NULL, f = 2/3, iter = 3L, delta = 0.01 * diff(range(x))",
            help = "Cleveland's robust smoother of a scatter plot.")
    static Value lowess(
            Context context, Value x, @Nullable Value y, double span, int iterations, @Nullable Double delta) {
        Xy xy = Xy.of(context, x, y);
        if (xy.x().length == 0 || !(span > 0) || iterations < 0) {
            throw new EpiError("lowess needs some points, f > 0 and iter >= 0");
        }
        if (!Vectors.allFinite(xy.x())) {
            throw new EpiError("'delta' must be finite and > 0\n'x' has missing values; remove them first");
        }
        Xy points = sorted(xy.x(), xy.y());
        if (points.x().length < xy.x().length) {
            context.note("lowess() left out the points whose y is missing; R would give NA for most of the curve");
        }
        double[] range = Vectors.finiteRange(points.x());
        return Lst.builder()
                .add("x", points.xData())
                .add(
                        "y",
                        Lowess.smooth(
                                points.x(),
                                points.y(),
                                span,
                                iterations,
                                delta != null ? delta : 0.01 * (range[1] - range[0])))
                .build();
    }

    static void addLowess(Plot plot, double[] x, double[] y, double span, int iterations) {
        Xy points = sorted(x, y);
        double[] range = Vectors.finiteRange(points.x());
        plot.lines(points.x(), Lowess.smooth(points.x(), points.y(), span, iterations, 0.01 * (range[1] - range[0])));
    }

    @Builtin(
            name = "panel.smooth",
            args =
                    "x, y, col = par('col'), bg = NA, pch = par('pch'), cex = 1, col.smooth = 2, span = 2/3, iter = 3, ...",
            help = "Adds points and their lowess curve.")
    static void panel(Context context, Value x, Value y, Dots rest) {
        Xy xy = Xy.of(context, x, y);
        Plot plot = Plot.checked(context, rest);
        plot.points(xy.x(), xy.y());
        addLowess(
                plot.using("col", "col.smooth"),
                xy.x(),
                xy.y(),
                plot.style().number("span", 1),
                plot.style().integer("iter", 3));
    }

    @Builtin(
            name = "stats::scatter.smooth",
            args =
                    "x, y = NULL, span = 2/3, !degree = 1, family = c('symmetric', 'gaussian'), evaluation = 50, ..., lpars = list()",
            help = "A scatter plot with a local linear smooth.")
    static void scatterSmooth(Context context, Value x, @Nullable Value y, double span, String family, Dots rest) {
        Xy xy = Xy.of(context, x, y);
        Plot plot = Plot.checked(context, rest);
        Xy points = sorted(xy.x(), xy.y());
        if (points.x().length < 3) throw new EpiError("a smooth needs at least three points");
        double[] range = Vectors.finiteRange(points.x());
        int count = Math.max(2, plot.style().integer("evaluation", 50));
        double[] at = Vectors.of(count, i -> range[0] + (range[1] - range[0]) * i / (count - 1));
        double[] curve = Lowess.curve(points.x(), points.y(), span, family.equals("symmetric") ? 3 : 0, at);
        ScatterPlots.draw(plot.orElse("ylim", Vectors.finiteRange(xy.y(), curve)), xy);
        plot.styled(Named.of(plot.style().or("lpars", Null.VALUE).asList())).lines(at, curve);
    }
}
