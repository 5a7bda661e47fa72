package epi.library.graphics.plots;

import epi.draw.Brush;
import epi.draw.Colours;
import epi.draw.Contours;
import epi.draw.Font;
import epi.draw.Label;
import epi.draw.LineType;
import epi.draw.Pen;
import epi.draw.Pretty;
import epi.draw.canvas.Canvas;
import epi.draw.canvas.Regions;
import epi.draw.palette.Palettes;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Panels;
import epi.library.graphics.Plot;
import epi.library.graphics.PlotMath;
import epi.library.graphics.Styles;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Heat maps and contour plots of a matrix. */
final class Surfaces {
    private Surfaces() {}

    /** Heights on a grid, from a matrix alone, a list of x, y and z, or the three. */
    record Grid(double[] x, double[] y, double[] z, int rows, int columns) {
        static Grid of(Named given) {
            Named parts = given.get("x") instanceof Lst list && !list.isFrame()
                    ? Named.of(list)
                    : given.has("z") ? given : given.using("z", "x").without("x");
            Vector z = parts.required("z").asVector();
            if (!z.isMatrix() || z instanceof Str || z.length() == 0) {
                throw new EpiError("'z' must be a numeric matrix");
            }
            Grid grid = new Grid(
                    parts.numbers("x", evenly(z.nrow())),
                    parts.numbers("y", evenly(z.ncol())),
                    z.doubles(),
                    z.nrow(),
                    z.ncol());
            if (!rises(grid.x) || !rises(grid.y)) throw new EpiError("increasing 'x' and 'y' values expected");
            return grid;
        }

        /** This grid, if x and y are the places of the heights rather than the edges of cells. */
        Grid ofPoints() {
            if (x.length != rows || y.length != columns || rows < 2 || columns < 2)
                throw new EpiError("dimensions of 'x', 'y' and 'z' do not match");
            return this;
        }

        private static double[] evenly(int count) {
            return Vectors.of(count, i -> i / Math.max(1.0, count - 1));
        }

        private static boolean rises(double[] values) {
            return IntStream.range(1, values.length).allMatch(i -> values[i] > values[i - 1]);
        }
    }

    /** The edges of cells that are given by their edges or their midpoints. */
    private static double[] edges(double[] given, int cells) {
        if (given.length == cells + 1) return given;
        if (given.length != cells) throw new EpiError("dimensions of z are not length(x)(-1) times length(y)(-1)");
        if (cells == 1) return new double[] {given[0] - 1, given[0] + 1};
        return Vectors.of(
                cells + 1,
                i -> i == 0
                        ? 1.5 * given[0] - given[1] / 2
                        : i == cells ? 1.5 * given[i - 1] - given[i - 2] / 2 : (given[i - 1] + given[i]) / 2);
    }

    @Builtin(
            name = "image",
            args =
                    "x, y, z, zlim, xlim, ylim, col = hcl.colors(12, 'YlOrRd', rev = TRUE), add = FALSE, xaxs = 'i', yaxs = 'i', xlab, ylab, breaks, !oldstyle = FALSE, ~useRaster, ...",
            generic = true,
            help = "Draws a matrix as coloured cells.")
    static void image(Context context, Dots rest) {
        Plot plot = Plot.checked(context, rest);
        Named style = plot.style();
        Grid grid = Grid.of(style);
        double[] x = edges(grid.x, grid.rows);
        double[] y = edges(grid.y, grid.columns);
        int[] colours =
                style.has("col") ? plot.colours("col", Colours.GREY) : Vectors.reversed(Palettes.hcl("YlOrRd", 12));
        double[] range = style.numbers("zlim", Vectors.finiteRange(grid.z));
        double[] breaks = style.numbers(
                "breaks",
                Vectors.of(
                        colours.length + 1,
                        i -> i == colours.length ? range[1] : range[0] + (range[1] - range[0]) * i / colours.length));
        if (breaks.length != colours.length + 1) throw new EpiError("must have one more break than colour");
        boolean add = style.flag("add", false);
        if (!add) plot.start(Vectors.finiteRange(x), Vectors.finiteRange(y));
        Brush brush = plot.brush();
        Canvas canvas = plot.canvas();
        for (int cell = 0; cell < grid.z.length; cell++) {
            double height = grid.z[cell];
            if (!(height >= breaks[0] && height <= breaks[colours.length])) continue;
            int colour = colours[Vectors.count(colours.length - 1, k -> breaks[k + 1] < height)];
            int i = cell % grid.rows;
            int j = cell / grid.rows;
            // A hairline of the same colour hides the seams between cells.
            brush.rectangle(
                    canvas.x(x[i]),
                    canvas.y(y[j]),
                    canvas.x(x[i + 1]),
                    canvas.y(y[j + 1]),
                    Colours.alpha(colour) == 255 ? new Pen(colour, 0.7, LineType.SOLID, Pen.Cap.BUTT) : Pen.NONE,
                    colour);
        }
        if (!add) {
            (style.has("z") && style.has("x")
                            ? plot.orElse("xlab", context.label("x")).orElse("ylab", context.label("y"))
                            : plot)
                    .decorate();
        }
    }

    @Builtin(
            name = "contour",
            args =
                    "x, y, z, nlevels = 10, levels = pretty(zlim, nlevels), labels = NULL, xlim, ylim, zlim, labcex = 0.6, drawlabels = TRUE, ~method, ~vfont, add = FALSE, ...",
            generic = true,
            help = "Draws the contour lines of a matrix.")
    static void contour(Context context, Dots rest) {
        Plot plot = Plot.checked(context, rest);
        Named style = plot.style();
        Grid grid = Grid.of(style).ofPoints();
        double[] range = style.numbers("zlim", Vectors.finiteRange(grid.z));
        double[] levels = style.numbers(
                "levels",
                Pretty.covering(range[0], range[1], style.integer("nlevels", 10))
                        .values());
        List<Label> labels = PlotMath.labels(context, style.or("labels", Dbl.of(levels)));
        if (!style.flag("add", false)) plot.frame(Vectors.finiteRange(grid.x), Vectors.finiteRange(grid.y));
        Font font = plot.par().font().scaled(style.number("labcex", 0.6));
        for (int k = 0; k < levels.length; k++) {
            for (Contours.Line line : Contours.at(levels[k], grid.x, grid.y, grid.z)) {
                double[] x = plot.canvas().x(line.x());
                double[] y = plot.canvas().y(line.y());
                Pen pen = plot.pens().apply(k);
                if (style.flag("drawlabels", true) && !labels.isEmpty()) {
                    interrupt(plot.brush(), x, y, labels.get(k % labels.size()), font, pen.colour());
                }
                plot.brush().polyline(x, y, pen);
            }
        }
    }

    @Builtin(
            name = "filled.contour",
            args =
                    "x, y, z, xlim, ylim, zlim, levels, nlevels = 20, color.palette, col, plot.title, plot.axes, key.title, key.axes, key.border, asp = NA, xaxs = 'i', yaxs = 'i', las = 1, axes = TRUE, frame.plot, ...",
            help = "Colours the bands between the contours of a matrix, with a key.")
    static void filled(Context context, Dots rest) {
        Named style = new Named(rest);
        Grid grid = Grid.of(style).ofPoints();
        double[] range = style.numbers("zlim", Vectors.finiteRange(grid.z));
        double[] levels = style.numbers(
                "levels",
                Pretty.covering(range[0], range[1], style.integer("nlevels", 20))
                        .values());
        int count = levels.length - 1;
        if (count < 1 || !Grid.rises(levels)) throw new EpiError("invalid contour levels: must be strictly increasing");
        Value palette = style.has("color.palette")
                ? context.invoke(context.function(style.required("color.palette")), Int.of(count))
                : Styles.text(Vectors.reversed(Palettes.hcl("YlOrRd", count)));
        Plot plot = Plot.of(context, style.without("plot.title", "plot.axes", "key.title", "key.axes", "key.border"));
        Plot key = Plot.of(context, style.only("xaxs", "yaxs", "las").with("col", style.or("col", palette)));
        Canvas canvas = plot.canvas();
        // The arguments for titles and axes draw when they are evaluated.
        BiConsumer<String, Runnable> drawn = (name, usual) -> {
            if (context.has(name)) rest.get(name);
            else usual.run();
        };
        Panels.keepingLayout(canvas, () -> {
            context.invoke("layout", Dots.of(Int.of(2, 1).withDim(1, 2)).and("widths", Dbl.of(5, 1)));
            canvas.setRegions(canvas.regions().withMargins(Regions.Margins.lines(5.1, 0, 4.1, 4.1)));
            key.start(new double[] {0, 1}, Vectors.finiteRange(levels));
            key.with("border", style.get("key.border"))
                    .rectangles(
                            new double[] {0},
                            Arrays.copyOf(levels, count),
                            new double[] {1},
                            Arrays.copyOfRange(levels, 1, levels.length));
            drawn.accept("key.axes", () -> key.plain().axis(4));
            drawn.accept("key.title", () -> {});
            canvas.setRegions(canvas.regions().withMargins(Regions.Margins.lines(5.1, 4.1, 4.1, 1)));
            plot.start(Vectors.finiteRange(grid.x), Vectors.finiteRange(grid.y));
            for (int k = 0; k < count; k++) {
                Plot band = key.nth(k).using("border", "col").with("lwd", 0.7);
                for (Contours.Line patch : Contours.between(levels[k], levels[k + 1], grid.x, grid.y, grid.z))
                    band.polygon(patch.x(), patch.y());
            }
            drawn.accept("plot.axes", () -> {
                for (int side = 1; side <= 2 && plot.hasAxes(); side++)
                    plot.plain().axis(side);
            });
            if (style.flag("frame.plot", plot.hasAxes())) plot.plain().box();
            drawn.accept("plot.title", plot::titles);
        });
    }

    /** Writes a label along the middle of a line that is long enough, and blanks the points under it. */
    private static void interrupt(Brush brush, double[] x, double[] y, Label label, Font font, int colour) {
        int from = x.length / 2;
        int to = from;
        while (to < x.length
                && Math.hypot(x[to] - x[from], y[to] - y[from])
                        < label.set(font).width() + font.size() / 2) {
            to++;
        }
        if (to >= x.length - 1) return;
        brush.label(
                (x[from] + x[to]) / 2,
                (y[from] + y[to]) / 2,
                label,
                font,
                colour,
                new Brush.Placing(0.5, 0.5, Math.toDegrees(Math.atan((y[to] - y[from]) / (x[to] - x[from])))));
        Arrays.fill(x, from + 1, Math.max(to, from + 2), Double.NaN);
    }
}
