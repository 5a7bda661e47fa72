package epi.library.epi.plots;

import epi.draw.canvas.Canvas;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.support.Named;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/** The parts of a diagram of states. A box is its centre, width and height. */
final class BoxesAndArrows {
    private static final double GAP = 1;

    private BoxesAndArrows() {}

    static void box(Plot plot, double[] box, Value text) {
        plot.using("col", "col.bg")
                .using("border", "col.border")
                .rectangles(
                        new double[] {box[0] - box[2] / 2},
                        new double[] {box[1] - box[3] / 2},
                        new double[] {box[0] + box[2] / 2},
                        new double[] {box[1] + box[3] / 2});
        plot.using("col", "col.txt").text(new double[] {box[0]}, new double[] {box[1]}, text);
    }

    @Builtin(
            name = "tbox",
            args = "txt, x, y, wd, ht, font = 2, lwd = 2, col.txt, col.border, col.bg = 'transparent'",
            help = "Draws a box with text, for boxarr to join to others.")
    static Value textBox(Context context, Value text, double x, double y, double width, double height, Named style) {
        double[] box = {x, y, width, height};
        box(Plot.of(context, style), box, text);
        return context.invisible(Dbl.of(box));
    }

    @Builtin(
            name = "dbox",
            args = "x, y, wd, ht, ~font, lwd = 2, cwd = 5, col.cross, col.border, col.bg = 'transparent'",
            help = "Draws a box with a cross, for death.")
    static Value deathBox(Context context, double x, double y, double width, @Nullable Double given, Named style) {
        double height = given != null ? given : width;
        double[] box = {x, y, width, height};
        Plot plot = Plot.of(context, style);
        box(plot, box, Str.of(""));
        plot.using("col", "col.cross")
                .using("lwd", "cwd")
                .segments(
                        new double[] {x, x - width / 6},
                        new double[] {y - height / 3, y + height / 9},
                        new double[] {x, x + width / 6},
                        new double[] {y + height / 3, y + height / 9});
        return context.invisible(Dbl.of(box));
    }

    /** Draws from edge to edge, moved to the left by some distance. Gives a point along the way, and the direction. */
    static Lst arrow(Plot plot, double[] from, double[] to, double aside, double along) {
        double length = Math.hypot(to[0] - from[0], to[1] - from[1]);
        double dx = (to[0] - from[0]) / length;
        double dy = (to[1] - from[1]) / length;
        double start = Math.min(from[2] / Math.abs(dx), from[3] / Math.abs(dy)) / 2;
        double end = length - Math.min(to[2] / Math.abs(dx), to[3] / Math.abs(dy)) / 2;
        DoubleUnaryOperator x = distance -> from[0] + distance * dx - aside * dy;
        DoubleUnaryOperator y = distance -> from[1] + distance * dy + aside * dx;
        filledArrow(
                plot.style().only("col", "lwd", "lty", "length", "angle").orElse("lwd", 2),
                plot,
                new double[] {x.applyAsDouble(start + GAP), x.applyAsDouble(end - GAP)},
                new double[] {y.applyAsDouble(start + GAP), y.applyAsDouble(end - GAP)});
        double marked = start + along * (end - start);
        return Lst.builder()
                .add("x", x.applyAsDouble(marked))
                .add("y", y.applyAsDouble(marked))
                .add("d", new double[] {dx, dy})
                .build();
    }

    /** Measured in R's figures: the head's sides are a quarter of an inch long, at 17 degrees to the shaft. */
    private static void filledArrow(Named style, Plot on, double[] x, double[] y) {
        Plot plot = Plot.of(on.context(), style.orElse("col", "black"));
        Canvas canvas = plot.canvas();
        double back = Math.atan2(canvas.y(y[0]) - canvas.y(y[1]), canvas.x(x[0]) - canvas.x(x[1]));
        double side = style.number("length", 0.25) * Canvas.INCH;
        double spread = Math.toRadians(style.number("angle", 17));
        DoubleUnaryOperator barbX = turn -> canvas.userX(canvas.x(x[1]) + side * Math.cos(back + turn));
        DoubleUnaryOperator barbY = turn -> canvas.userY(canvas.y(y[1]) + side * Math.sin(back + turn));
        plot.lines(x, y);
        plot.using("border", "col")
                .polygon(
                        new double[] {barbX.applyAsDouble(spread), x[1], barbX.applyAsDouble(-spread)},
                        new double[] {barbY.applyAsDouble(spread), y[1], barbY.applyAsDouble(-spread)});
    }

    @Builtin(
            name = "boxarr",
            args = "b1, b2, offset = FALSE, pos = 0.45, ...",
            help = "Draws an arrow between two boxes, and gives a place for its label.")
    static Value between(Context context, double[] from, double[] to, double aside, double along, Named style) {
        if (from.length != 4 || to.length != 4)
            throw new EpiError("a box is its x, y, width and height, as tbox gives them");
        return context.invisible(arrow(Plot.of(context, style), from, to, aside, along));
    }

    @Builtin(
            name = "legendbox",
            args =
                    "x, y, state = 'State', py = 'Person-time', begin = 'no. begin', end = 'no. end', trans = 'Transitions', rates = '\\n(Rate)', font = 1, right, left, ...",
            help = "Draws a box that explains the numbers in a figure from boxes.")
    static void legend(Context context, double x, double y, Named style) {
        Plot plot = Plot.of(context, style.orElse("lwd", 2));
        Str text = Str.of(style.text("state", "") + "\n" + style.text("py", "") + "\n" + style.text("begin", "")
                + "     " + style.text("end", ""));
        double width = 1.1 * context.invoke("strwidth", text).doubles()[0];
        box(
                plot,
                new double[] {
                    x, y, width, 1.3 * context.invoke("strheight", text).doubles()[0]
                },
                text);
        String moves = style.text("trans", "") + style.text("rates", "");
        boolean left = style.flag("left", !style.flag("right", true));
        if (left) plot.with("pos", 2).text(x - width / 2, y, moves);
        if (style.flag("right", !left)) plot.with("pos", 4).text(x + width / 2, y, moves);
    }
}
