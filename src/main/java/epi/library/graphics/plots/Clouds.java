package epi.library.graphics.plots;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Xy;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Function;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Many points or many variables at a glance. */
final class Clouds {
    private Clouds() {}

    @Builtin(
            name = "smoothScatter",
            args = "x, y = NULL, nbin = 128, colramp, nrpoints = 100, !bandwidth, ...",
            help = "A scatter plot as a smooth density of colour, with the most isolated points drawn.")
    static void smooth(
            Context context,
            Value first,
            @Nullable Value second,
            int[] bins,
            @Nullable Function ramp,
            double isolated,
            Named options) {
        Xy given = Xy.of(context, first, second);
        int[] finite = Vectors.which(given.x().length, i -> Double.isFinite(given.x()[i] + given.y()[i]));
        if (finite.length < 2) throw new EpiError("at least two finite points are needed");
        Dbl x = Dbl.of(given.x()).select(finite);
        Dbl y = Dbl.of(given.y()).select(finite);
        Value limits = context.invoke("c", context.invoke("extendrange", x), context.invoke("extendrange", y));
        double[] ends = limits.doubles();
        Lst grid = context.invoke(
                        "kde2d",
                        Dots.of(x, y, Dbl.of((ends[1] - ends[0]) / 8, (ends[3] - ends[2]) / 8), Int.of(bins), limits))
                .asList();
        Matrix z = LabelledMatrices.of(grid.get("z"));
        Function colours = ramp != null
                ? ramp
                : context.function(context.invoke("colorRampPalette", Str.of("white", "#9ECAE1", "#08306B")));
        Named style = options.orElse("xlab", given.xLabel()).orElse("ylab", given.yLabel());
        context.invoke(
                "image",
                Dots.of(grid.get("x"), grid.get("y"), context.invoke("^", grid.get("z"), Dbl.of(0.25)))
                        .and("col", context.invoke(colours, Int.of(64)))
                        .and(style.without("pch", "cex", "col").dots()));
        Dbl heights = Dbl.tabulate(
                finite.length,
                i -> z.get((int) ((x.get(i) - ends[0]) / (ends[1] - ends[0]) * (z.rows() - 1)), (int)
                        ((y.get(i) - ends[2]) / (ends[3] - ends[2]) * (z.cols() - 1))));
        int[] rare = Arrays.copyOf(Ordering.order(heights), (int) Math.max(0, Math.min(isolated, finite.length)));
        context.invoke(
                "points", style.only("pch", "cex", "col").orElse("pch", ".").after(x.select(rare), y.select(rare)));
        context.invoke("box");
    }

    @Builtin(
            name = "grDevices::chull",
            args = "x, y = NULL",
            help = "The points on the convex hull, clockwise from the lowest of the rightmost.")
    static Value hull(Context context, Value first, @Nullable Value second) {
        Xy points = Xy.of(context, first, second);
        double[] x = points.x();
        double[] y = points.y();
        if (!Vectors.allFinite(x) || !Vectors.allFinite(y)) throw new EpiError("finite coordinates are needed");
        int[] rising = Ordering.order(Dbl.of(x), Dbl.of(y));
        // Andrew's (1979) two chains: along the bottom to the left, and back along the top.
        List<Integer> hull = new ArrayList<>();
        for (int[] order : List.of(Positions.of(x.length, k -> rising[x.length - 1 - k]), rising)) {
            List<Integer> chain = new ArrayList<>();
            for (int p : order) {
                while (chain.size() > 1) {
                    int a = chain.get(chain.size() - 2);
                    int b = chain.get(chain.size() - 1);
                    if ((x[b] - x[a]) * (y[p] - y[a]) < (y[b] - y[a]) * (x[p] - x[a])) break;
                    chain.remove(chain.size() - 1);
                }
                chain.add(p);
            }
            hull.addAll(chain.subList(0, Math.max(0, chain.size() - 1)));
        }
        if (hull.size() > 1 && x[hull.get(1)] == x[hull.get(0)]) Collections.rotate(hull, -1);
        return Int.fromPositions(x.length == 1 ? rising : Items.ints(hull, p -> p));
    }

    @Builtin(
            name = "stars",
            args =
                    "x, !full = TRUE, scale = TRUE, labels, draw.segments = FALSE, col.segments, col.stars = NA, nrow = NULL, ncol = NULL, main = NULL, cex = 0.8, !key.loc = NULL, !locations = NULL",
            help = "A star for each row, with a ray for each column.")
    static void stars(Context context, Value given, Dots rest) {
        Named options = new Named(rest);
        Vector table = context.invoke("data.matrix", given).asVector();
        Matrix x = LabelledMatrices.of(table);
        int p = x.cols();
        int across = options.integer("ncol", (int) Math.ceil(x.rows()
                / (double) options.integer("nrow", (int) Math.ceil(Math.sqrt(x.rows())))));
        if (x.rows() == 0 || p < 3 || across < 1) throw new EpiError("stars() needs a row, and three or more columns");
        List<double[]> spans = Positions.each(
                p, j -> options.flag("scale", true) ? Vectors.finiteRange(x.column(j)) : new double[] {0, 1});
        context.invoke(
                "plot",
                Dots.of(Dbl.of(-1.2, 2.4 * across - 1.2), Dbl.of(-2.6 * Math.floorDiv(x.rows() - 1, across) - 1.4, 1.2))
                        .and("type", "n")
                        .and("asp", 1)
                        .and("axes", false)
                        .and("xlab", "")
                        .and("ylab", "")
                        .and("main", options.get("main")));
        String[] labels = options.texts("labels", table.labels(0));
        for (int i : Vectors.range(x.rows())) {
            double cx = 2.4 * (i % across);
            double cy = -2.6 * Math.floorDiv(i, across);
            double[] rays = Vectors.of(
                    p,
                    j -> spans.get(j)[1] > spans.get(j)[0] && Double.isFinite(x.get(i, j))
                            ? (x.get(i, j) - spans.get(j)[0]) / (spans.get(j)[1] - spans.get(j)[0])
                            : 0);
            for (int j = 0; options.flag("draw.segments", false) && j < p; j++) {
                int own = j;
                IntToDoubleFunction angle = k -> 2 * Math.PI * (own + (k - 1) / 10.0) / p;
                context.invoke(
                        "polygon",
                        Dots.of(
                                        Dbl.tabulate(
                                                12,
                                                k -> cx
                                                        + Math.signum(k)
                                                                * rays[own]
                                                                * Math.cos(angle.applyAsDouble(k))),
                                        Dbl.tabulate(
                                                12,
                                                k -> cy
                                                        + Math.signum(k)
                                                                * rays[own]
                                                                * Math.sin(angle.applyAsDouble(k))))
                                .and(
                                        "col",
                                        options.or("col.segments", Int.range(1, p))
                                                .asVector()
                                                .recycled(p)
                                                .element(j)));
            }
            if (!options.flag("draw.segments", false)) {
                Dots tips = Dots.of(
                        Dbl.tabulate(p, j -> cx + rays[j] * Math.cos(2 * Math.PI * j / p)),
                        Dbl.tabulate(p, j -> cy + rays[j] * Math.sin(2 * Math.PI * j / p)));
                context.invoke(
                        "polygon",
                        tips.and(
                                "col",
                                options.or("col.stars", Lgl.NA)
                                        .asVector()
                                        .recycled(x.rows())
                                        .element(i)));
                context.invoke("segments", Dots.of(Dbl.of(cx), Dbl.of(cy)).and(tips));
            }
            if (i < labels.length)
                context.invoke(
                        "text",
                        Dots.of(Dbl.of(cx), Dbl.of(cy - 1.2), Str.of(labels[i]))
                                .and("cex", options.number("cex", 0.8)));
        }
    }

    @Builtin(
            name = "plot.design",
            args = "x, y = NULL, fun, data = NULL, ...",
            help = "The mean of a response at each level of some factors, from response ~ factors or a data frame.")
    static void design(
            Context context,
            Value given,
            @Nullable Value second,
            @Nullable Value summary,
            @Nullable Value data,
            Named options) {
        Lst frame = (given instanceof Call
                        ? context.invoke("model.frame", Dots.of(given).and("data", data != null ? data : second))
                        : given)
                .asList();
        Lst responses = frame.where(j -> frame.get(j).isNumeric());
        Lst factors = frame.where(j -> frame.get(j).isFactor());
        if (responses.length() != 1 || factors.length() == 0 || (second != null && !(given instanceof Call)))
            throw new EpiError("plot.design() in epi takes one numeric response and some factors");
        Function centre = context.function(summary != null ? summary : Str.of("mean"));
        Lst means = factors.map(factor -> context.invoke("tapply", responses.get(0), factor, centre));
        context.invoke(
                "plot",
                options.with("type", "n")
                        .with("xaxt", "n")
                        .orElse("xlab", "Factors")
                        .orElse("ylab", (summary == null ? "mean" : context.label("fun")) + " of " + responses.name(0))
                        .after(
                                Dbl.of(0.5, means.length() + 0.5),
                                Dbl.of(Vectors.finiteRange(
                                        Combining.flatten(means, true, false).doubles()))));
        context.invoke(
                "axis",
                Dots.of(Int.of(1), Int.range(1, means.length()), Str.labels(factors.names()))
                        .and("tick", false));
        context.invoke("abline", Dots.NONE.and("h", context.invoke(centre, responses.get(0))));
        for (int j = 0; j < means.length(); j++) {
            Dots places = Dots.of(
                    Dbl.of(j + 1).recycled(means.get(j).length()),
                    Dbl.of(means.get(j).doubles()));
            context.invoke("lines", places.and("type", "o").and("pch", 3));
            context.invoke(
                    "text", places.and("labels", Factors.levels(factors.get(j))).and("pos", 2));
        }
    }
}
