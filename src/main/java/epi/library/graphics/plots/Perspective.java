package epi.library.graphics.plots;

import epi.draw.Colours;
import epi.draw.Pretty;
import epi.draw.canvas.Param;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.graphics.Styles;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Ordering;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A surface seen from a point in space. */
final class Perspective {
    private static final double TICK = 0.03;

    private final Plot plot;
    private final Named style;
    private final Surfaces.Grid grid;

    /** The two ends of x, y and z. */
    private final double[][] limits;

    /** Takes a row (x, y, z, 1) into the cube around the origin, and onto the page. */
    private final Matrix cube;

    private final Matrix view;

    private Perspective(Plot plot) {
        this.plot = plot;
        style = plot.style();
        grid = Surfaces.Grid.of(style).ofPoints();
        limits = new double[][] {
            style.numbers("xlim", Vectors.finiteRange(grid.x())),
            style.numbers("ylim", Vectors.finiteRange(grid.y())),
            style.numbers("zlim", Vectors.finiteRange(grid.z()))
        };
        for (int axis = 0; axis < 3; axis++) {
            if (limits[axis].length != 2 || !(limits[axis][0] < limits[axis][1]))
                throw new EpiError("invalid '" + "xyz".charAt(axis) + "' limits");
        }
        double[] halves = Vectors.of(3, axis -> (limits[axis][1] - limits[axis][0]) / 2);
        cube = Matrix.identity(4);
        for (int axis = 0; axis < 3; axis++) {
            double factor = (axis == 2 ? style.number("expand", 1) : 1)
                    / (style.flag("scale", true) ? halves[axis] : Vectors.maxAbs(halves));
            cube.set(axis, axis, factor);
            cube.set(3, axis, -(limits[axis][0] + halves[axis]) * factor);
        }
        double distance = style.number("d", 1);
        Matrix away = Matrix.identity(4);
        away.set(3, 2, -style.number("r", Math.sqrt(3)) - distance);
        Matrix lens = Matrix.identity(4);
        lens.set(2, 3, -1 / distance);
        view = cube.times(turn(0, -90))
                .times(turn(1, -style.number("theta", 0)))
                .times(turn(0, style.number("phi", 15)))
                .times(away)
                .times(lens);
    }

    private static Matrix turn(int axis, double degrees) {
        int from = (axis + 1) % 3;
        int to = (axis + 2) % 3;
        Matrix turn = Matrix.identity(4);
        turn.set(from, from, Math.cos(Math.toRadians(degrees)));
        turn.set(to, to, turn.get(from, from));
        turn.set(from, to, Math.sin(Math.toRadians(degrees)));
        turn.set(to, from, -turn.get(from, to));
        return turn;
    }

    /** A point's place across and up the page, and its depth. */
    private static double[] seen(Matrix view, double... point) {
        double[] moved = Vectors.of(4, j -> view.get(3, j) + Vectors.sum(3, i -> point[i] * view.get(i, j)));
        return new double[] {moved[0] / moved[3], moved[1] / moved[3], moved[3]};
    }

    private Matrix seen(double[][] points) {
        return Matrix.ofRows(Stream.of(points).map(point -> seen(view, point)).toArray(double[][]::new));
    }

    /** A corner of the box; bit k of its number picks the end of axis k. */
    private double[] corner(int number) {
        return Vectors.of(3, axis -> limits[axis][(number >> axis) & 1]);
    }

    private void draw() {
        Matrix corners = seen(IntStream.range(0, 8).mapToObj(this::corner).toArray(double[][]::new));
        plot.styled(style.without("xlim", "ylim").with("asp", 1))
                .start(Vectors.finiteRange(corners.column(0)), Vectors.finiteRange(corners.column(1)));
        boolean boxed = style.flag("box", true);
        int nearest = IntStream.range(0, 8)
                .boxed()
                .min(Comparator.comparingDouble(k -> corners.get(k, 2)))
                .orElseThrow();
        if (boxed) edges(corners, nearest, false);
        facets();
        if (boxed) edges(corners, nearest, true);
        if (boxed && plot.hasAxes()) axes(corners);
        plot.styled(style.without("xlab", "ylab")).titles();
    }

    /** The edges of the box that lie behind the surface, or dotted those that meet in front of it. */
    private void edges(Matrix corners, int nearest, boolean front) {
        for (int edge = 0; edge < 8 * 3; edge++) {
            int[] ends = {edge / 3, (edge / 3) | (1 << (edge % 3))};
            if (ends[0] == ends[1] || front != (ends[0] == nearest || ends[1] == nearest)) continue;
            plot.plain()
                    .with("lty", front ? 3 : 1)
                    .lines(
                            corners.selectRows(ends).column(0),
                            corners.selectRows(ends).column(1));
        }
    }

    private double[][] facet(int number) {
        int cell = number % (grid.rows() - 1) + number / (grid.rows() - 1) * grid.rows();
        return IntStream.of(cell, cell + 1, cell + 1 + grid.rows(), cell + grid.rows())
                .mapToObj(k -> new double[] {grid.x()[k % grid.rows()], grid.y()[k / grid.rows()], grid.z()[k]})
                .toArray(double[][]::new);
    }

    /** From the back to the front, so that near facets hide far ones. */
    private void facets() {
        int[] colours = plot.colours("col", Colours.rgb(1, 1, 1));
        double[] nearness = Vectors.of(
                (grid.rows() - 1) * (grid.columns() - 1),
                k -> -seen(view, facet(k)[0][0], facet(k)[0][1], limits[2][0])[2]);
        for (int k : Ordering.order(Dbl.of(nearness))) {
            Matrix outline = seen(facet(k));
            if (!Vectors.allFinite(outline.data())) continue;
            int colour = Styles.cycled(colours, k);
            double light = brightness(facet(k));
            int lit = Colours.withAlpha(
                    Colours.rgb(
                            light * Colours.red(colour) / 255,
                            light * Colours.green(colour) / 255,
                            light * Colours.blue(colour) / 255),
                    Colours.alpha(colour) / 255.0);
            plot.with("col", Styles.text(lit)).polygon(outline.column(0), outline.column(1));
        }
    }

    private double brightness(double[][] facet) {
        double power = style.number("shade", 0);
        if (power == 0) return 1;
        double[] u = Vectors.of(3, k -> (facet[2][k] - facet[0][k]) * cube.get(k, k));
        double[] v = Vectors.of(3, k -> (facet[3][k] - facet[1][k]) * cube.get(k, k));
        double[] normal = Vectors.of(3, k -> u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3]);
        double[] light = Arrays.copyOf(
                turn(0, -style.number("lphi", 0))
                        .times(turn(2, style.number("ltheta", -135)))
                        .row(1),
                3);
        return Math.pow((1 - Vectors.dot(normal, light) / Math.sqrt(Vectors.dot(normal, normal))) / 2, power);
    }

    /** The axes of x and y run from the lowest corner of the floor, and that of z rises from the leftmost. */
    private void axes(Matrix corners) {
        for (int axis = 0; axis < 3; axis++) {
            int column = axis == 2 ? 0 : 1;
            int start = IntStream.range(0, 4)
                    .boxed()
                    .min(Comparator.comparingDouble(k -> corners.get(k, column)))
                    .orElseThrow();
            axis(axis, corner(start));
        }
    }

    /** The place on the page of a value on an axis, moved out from the box by a share of its size. */
    private double[] beside(int axis, double[] corner, double value, double out) {
        return seen(
                view,
                Vectors.of(
                        3, k -> k == axis ? value : corner[k] + out * (2 * corner[k] - limits[k][0] - limits[k][1])));
    }

    private void axis(int axis, double[] corner) {
        Plot pen = plot.plain().with("xpd", Lgl.TRUE);
        double low = limits[axis][0];
        double span = limits[axis][1] - low;
        double[] from = beside(axis, corner, low + 0.1 * span, TICK);
        double[] to = beside(axis, corner, low + 0.9 * span, TICK);
        boolean detailed = style.choice("ticktype", "simple", "detailed").equals("detailed");
        if (!detailed)
            plot.context()
                    .invoke(
                            "arrows",
                            Dots.of(
                                            Dbl.of(from[0]),
                                            Dbl.of(from[1]),
                                            Dbl.of(to[0]),
                                            Dbl.of(to[1]),
                                            Dbl.of(0.1),
                                            Dbl.of(10))
                                    .and("xpd", true));
        for (double tick : detailed
                ? Pretty.within(low, low + span, style.integer("nticks", 5)).values()
                : new double[0]) {
            Matrix mark = Matrix.ofRows(
                    beside(axis, corner, tick, 0),
                    beside(axis, corner, tick, TICK),
                    beside(axis, corner, tick, 2.2 * TICK));
            pen.lines(Arrays.copyOf(mark.column(0), 2), Arrays.copyOf(mark.column(1), 2));
            pen.with("cex", plot.par().number(Param.CEX_AXIS))
                    .text(mark.get(2, 0), mark.get(2, 1), Digits.text(tick, 7, 0));
        }
        double[] middle = beside(axis, corner, low + span / 2, (detailed ? 5 : 2.5) * TICK);
        pen.with("srt", Math.toDegrees(Math.atan((to[1] - from[1]) / (to[0] - from[0]))))
                .with("cex", plot.par().number(Param.CEX_LAB))
                .text(new double[] {middle[0]}, new double[] {middle[1]}, style.required("xyz".charAt(axis) + "lab"));
    }

    @Builtin(
            name = "persp",
            args =
                    "x, y, z, xlim, ylim, zlim, xlab = NULL, ylab = NULL, zlab = NULL, main = NULL, sub = NULL, theta = 0, phi = 15, r, d = 1, scale = TRUE, expand = 1, col = 'white', border = NULL, ltheta = -135, lphi = 0, shade = NA, box = TRUE, axes = TRUE, nticks = 5, ticktype = 'simple', ...",
            generic = true,
            help = "Draws a matrix as a surface in perspective, and gives the projection for trans3d.")
    static Value persp(Context context, Dots rest) {
        Plot plot = Plot.checked(context, rest);
        boolean alone = !context.has("z");
        Perspective surface = new Perspective(plot.orElse("xlab", context.has("x") ? context.label("x") : "X")
                .orElse("ylab", context.has("y") ? context.label("y") : "Y")
                .orElse("zlab", alone ? "Z" : context.label("z")));
        surface.draw();
        return context.invisible(LabelledMatrices.value(surface.view));
    }

    @Builtin(
            name = "grDevices::trans3d",
            args = "x, y, z, pmat, !continuous = FALSE, ~verbose",
            help = "Where points in space lie in a figure from persp.")
    static Value project(double[] x, double[] y, double[] z, Vector projection) {
        if (projection.nrow() != 4 || projection.ncol() != 4 || x.length == 0 || y.length == 0 || z.length == 0)
            throw new EpiError("trans3d needs points, and the matrix that persp gives");
        Matrix view = LabelledMatrices.of(projection);
        Matrix places = Matrix.byRows(
                Math.max(x.length, Math.max(y.length, z.length)),
                i -> seen(view, Styles.cycled(x, i), Styles.cycled(y, i), Styles.cycled(z, i)));
        return Lst.builder()
                .add("x", places.column(0))
                .add("y", places.column(1))
                .build();
    }
}
