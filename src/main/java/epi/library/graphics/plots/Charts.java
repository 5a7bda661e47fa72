package epi.library.graphics.plots;

import epi.draw.canvas.Canvas;
import epi.draw.canvas.Param;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.MarginText;
import epi.library.graphics.Plot;
import epi.library.graphics.PlotMath;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.print.Text;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;

/** Pie charts, dot charts and interaction plots. */
final class Charts {
    private Charts() {}

    @Builtin(
            name = "pie",
            args =
                    "x, labels = names(x), edges = 200, radius = 0.8, clockwise = FALSE, init.angle = if (clockwise) 90 else 0, density = NULL, angle = 45, col = NULL, border = NULL, lty = NULL, "
                            + "main = NULL, ...",
            help = "Draws a pie chart.")
    static void pie(Context context, Vector x, Named given) {
        double[] sizes = x.doubles();
        if (!x.isNumeric() || !Vectors.all(sizes, size -> size >= 0)) {
            throw new EpiError("'x' values must be positive.");
        }
        Plot plot = Plot.of(
                context,
                given.orElse(
                        "col",
                        given.has("density")
                                ? null
                                : Str.of("white", "lightblue", "mistyrose", "lightcyan", "lavender", "cornsilk")));
        plot.with("asp", 1).start(new double[] {-1, 1}, new double[] {-1, 1});
        Vector labels = given.or("labels", x.names() == null ? Int.range(1, sizes.length) : Str.labels(x.names()))
                .asVector();
        boolean clockwise = given.flag("clockwise", false);
        double radius = given.number("radius", 0.8);
        double total = Vectors.sum(sizes);
        double angle = Math.toRadians(given.number("init.angle", clockwise ? 90 : 0));
        for (int k = 0; k < sizes.length; k++) {
            double start = angle;
            double sweep = (clockwise ? -2 : 2) * Math.PI * sizes[k] / total;
            int steps = Math.max(2, (int) (given.number("edges", 200) * sizes[k] / total));
            plot.nth(k)
                    .polygon(
                            Vectors.of(steps + 2, i -> i > steps ? 0 : radius * Math.cos(start + sweep * i / steps)),
                            Vectors.of(steps + 2, i -> i > steps ? 0 : radius * Math.sin(start + sweep * i / steps)));
            angle += sweep;
            double across = radius * Math.cos(start + sweep / 2);
            double up = radius * Math.sin(start + sweep / 2);
            if (k >= labels.length() || PlotMath.labels(context, labels).get(k).isEmpty()) continue;
            plot.plain().lines(new double[] {across, 1.05 * across}, new double[] {up, 1.05 * up});
            plot.plain()
                    .with("cex", given.get("cex"))
                    .with("xpd", Lgl.TRUE)
                    .with("adj", across < 0 ? 1 : 0)
                    .text(new double[] {1.1 * across}, new double[] {1.1 * up}, Frames.rowsOf(labels, new int[] {k}));
        }
        plot.titles();
    }

    @Builtin(
            name = "dotchart",
            generic = true,
            args =
                    "x, labels = NULL, groups = NULL, gdata = NULL, offset = 1/8, cex = 1, pt.cex = cex, pch = 21, gpch = 21, bg = NULL, color = par('fg'), gcolor = par('fg'), lcolor = 'gray', ...",
            help = "Draws a Cleveland dot chart.")
    static void dotchart(Context context, Vector x, Named rest) {
        if (!x.isNumeric()) throw new EpiError("'x' must be a numeric vector or matrix");
        if (x.dim() != null && !x.isMatrix()) context.warn("'x' is neither a vector nor a matrix: using as.numeric(x)");
        Plot plot = Plot.of(context, rest);
        Named style = plot.style();
        int count = x.length();
        Value names = style.or("labels", Str.labels(x.dim() != null ? x.dimnames(0) : x.names()));
        Value labels = names.length() == 0
                ? Str.tabulate(count, i -> "")
                : Str.of(context.strings(names)).recycled(count);
        Int groups;
        if (style.has("groups")) {
            groups = context.factor(style.required("groups"));
        } else if (x.isMatrix()) {
            groups = Factors.of(Positions.of(count, i -> 1 + i / x.nrow()), x.labelsOrNumbers(1));
        } else {
            groups = null;
        }
        String[] headings = groups == null ? new String[0] : Factors.levels(groups);
        double[] y = Int.range(1, count).doubles().clone();
        double[] headingY = Vectors.filled(headings.length, Double.NaN);
        double top = groups == null ? count + 1 : -1;
        for (int level = headings.length; groups != null && level > 0; level--) {
            int wanted = level;
            int[] members = Positions.where(count, i -> groups.get(i) == wanted);
            if (members.length == 0) continue;
            top++;
            for (int i : members) y[i] = ++top;
            headingY[level - 1] = ++top;
        }
        double[] ylim = {0, groups == null ? top : top + 1};
        plot.keepingParameters(() -> {
            Canvas canvas = plot.canvas();
            canvas.setPar(canvas.par().with(Param.CEX, canvas.par().number(Param.CEX) * style.number("cex", 1)));
            Plot plain = plot.plain();
            double indent = groups == null ? 0 : style.number("offset", 0) * Canvas.INCH;
            plain.makeRoomFor(
                    Combining.concat(labels.asVector(), Str.of(headings)),
                    indent + (style.has("ylab") ? 3.5 : 1.5) * canvas.characterHeight());
            plain.with("yaxs", "i").start(Vectors.finiteRange(x.doubles(), style.numbers("gdata")), ylim);
            double left = canvas.boxes().figure().left() + (style.has("ylab") ? 3 : 1) * canvas.characterHeight();
            Plot margin = plain.with("xpd", Lgl.TRUE).with("adj", 0);
            margin.using("col", "color").text(Vectors.filled(count, canvas.userX(left + indent)), y, labels);
            margin.using("col", "gcolor")
                    .text(Vectors.filled(headings.length, canvas.userX(left)), headingY, Str.of(headings));
            plain.using("col", "lcolor").with("lty", 3).horizontal(y);
            Plot dots = plot.using("col", "color")
                    .with("cex", style.number("pt.cex", style.number("cex", 1)) / style.number("cex", 1));
            dots.points(x.doubles(), y);
            if (style.numbers("gdata").length == headings.length) {
                dots.using("col", "gcolor").using("pch", "gpch").points(style.numbers("gdata"), headingY);
            }
            plain.axis(1);
            plain.with("mgp", 3, 1, 0).with("ylab", (Value) null).finish();
            if (style.has("ylab")) {
                MarginText.text(
                        plain.with("side", 2)
                                .with(
                                        "line",
                                        (canvas.plot().left() - left)
                                                        / canvas.boxes().lineHeight()
                                                + 0.5),
                        style.required("ylab"));
            }
        });
    }

    @Builtin(
            name = "stats::interaction.plot",
            args =
                    "x.factor, trace.factor, response, fun = mean, type = 'l', legend = TRUE, trace.label = deparse1(substitute(trace.factor)), fixed = FALSE, xlab, ylab, ylim, "
                            + "lty = nc:1, col = 1, pch = c(1L:9, 0, letters), xpd = NULL, leg.bg = par('bg'), leg.bty = 'n', xtick = FALSE, ...",
            help = "Plots a summary of a response by two factors.")
    static void interaction(
            Context context, Value across, Value traces, Vector response, Function summary, Named rest) {
        Vector cells = context.invoke("tapply", response, Lst.of(across, traces), summary)
                .asVector();
        int rows = cells.nrow();
        int count = cells.ncol();
        Str names = Str.of(Factors.levels(context.factor(traces)));
        Plot plot = Plot.of(context, rest.orElse("pch", Str.tabulate(count, j -> Integer.toString((j + 1) % 10))))
                .orElse("lty", Vectors.of(count, j -> count - j))
                .orElse("xlab", context.label("x.factor"))
                .orElse(
                        "ylab",
                        (context.has("fun") ? context.label("fun") : "mean") + " of  " + context.label("response"));
        Named style = plot.style();
        boolean keyed = style.flag("legend", true);
        double span = rows - 1;
        double[] x = Int.range(1, rows).doubles();
        plot.with("xaxt", "n")
                .frame(
                        new double[] {
                            1 - 0.2 / rows * span,
                            rows + (keyed ? 0.2 + 0.02 * Text.widest(names.data()) : 0.2 / rows) * span
                        },
                        Vectors.finiteRange(cells.doubles()));
        if (plot.hasAxes()) plot.plain().using("tick", "xtick").axis(1, x, Str.labels(cells.dimnames(0)));
        String type = style.text("type", "l");
        for (int j = 0; j < count; j++) {
            plot.nth(j).xy(x, Frames.column(cells, j).doubles(), type);
        }
        if (!keyed) return;
        double[] values = cells.doubles();
        int[] order = style.flag("fixed", false)
                ? Positions.range(0, count)
                : Ordering.order(Dbl.tabulate(count, j -> -values[j * rows + rows - 1]));
        java.util.function.Function<String, Value> keys =
                name -> style.required(name).asVector().recycled(count).select(order);
        context.invoke(
                "legend",
                Dots.of(Str.of("topright"))
                        .and("legend", names.select(order))
                        .and("title", style.or("trace.label", Str.of(context.label("trace.factor"))))
                        .and("col", keys.apply("col"))
                        .and("lty", type.equals("p") ? null : keys.apply("lty"))
                        .and("pch", type.matches("[pbo]") ? keys.apply("pch") : null)
                        .and("bty", style.get("leg.bty"))
                        .and("bg", style.get("leg.bg")));
    }
}
