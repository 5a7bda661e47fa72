package epi.library.survival.helpers;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lgl;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** {@code statefig}: boxes for states, and arrows for the transitions between them. */
final class StateFigure {
    private static final int ARC_POINTS = 200;

    private StateFigure() {}

    private static Matrix centres(Vector layout, int states) {
        if (layout.isMatrix() && layout.ncol() == 2 && layout.nrow() == states) return LabelledMatrices.of(layout);
        int[] counts = layout.ints();
        if (Vectors.any(counts, count -> count < 1) || IntStream.of(counts).sum() != states) {
            throw new EpiError("'layout' must place each of the " + states + " states");
        }
        boolean byRows = layout.isMatrix() && layout.ncol() == 1;
        List<double[]> centres = new ArrayList<>();
        for (int group = 0; group < counts.length; group++) {
            for (int k = 0; k < counts[group]; k++) {
                double along = (group + 0.5) / counts.length;
                double across = (k + 0.5) / counts[group];
                centres.add(byRows ? new double[] {across, 1 - along} : new double[] {along, 1 - across});
            }
        }
        return Matrix.ofRows(2, centres);
    }

    @Builtin(
            name = "statefig",
            args =
                    "layout, connect, margin = 0.03, box = TRUE, cex = 1, col = 1, lwd = 1, lty = 1, bcol, acol, alwd, alty, offset = 0",
            help = "Draws states as boxes, and their transitions as arrows.")
    static Value draw(Context context, Vector layout, Vector connect, Named o) {
        String[] names =
                !connect.isMatrix() ? null : connect.dimnames(0) != null ? connect.dimnames(0) : connect.dimnames(1);
        if (names == null || connect.nrow() != connect.ncol())
            throw new EpiError("connect must be a square matrix with the state names as dimnames");
        int n = names.length;
        Matrix centres = centres(layout, n);
        double margin = o.number("margin", 0.03);
        Plot plot = Plot.of(context, o.only("cex", "col", "lwd", "lty"));
        plot.start(new double[] {0, 1}, new double[] {0, 1});
        Dots labels = Dots.of(Str.of(names)).and("cex", o.get("cex"));
        double[] widths = Vectors.map(context.invoke("strwidth", labels).doubles(), width -> width / 2 + margin);
        double[] heights = Vectors.map(context.invoke("strheight", labels).doubles(), height -> height / 2 + margin);
        double[] x = centres.column(0);
        double[] y = centres.column(1);
        plot.text(x, y, Str.of(names));
        if (o.flag("box", true)) {
            plot.with("border", o.or("bcol", o.required("col")))
                    .with("col", Lgl.NA)
                    .rectangles(
                            Vectors.along(x, widths, -1),
                            Vectors.along(y, heights, -1),
                            Vectors.along(x, widths, 1),
                            Vectors.along(y, heights, 1));
        }
        double[] bends = connect.doubles();
        int[] moves = Vectors.which(n * n, cell -> bends[cell] != 0 && cell % n != cell / n);
        for (int k = 0; k < moves.length; k++) {
            int[] ends = {moves[k] % n, moves[k] / n};
            Matrix arc = arc(centres.row(ends[0]), centres.row(ends[1]), bends[moves[k]] - 1, o.number("offset", 0));
            Matrix clear = arc.selectRows(Vectors.which(
                    arc.rows(),
                    i -> Vectors.all(
                            ends,
                            s -> Math.abs(arc.get(i, 0) - x[s]) > widths[s] + margin / 2
                                    || Math.abs(arc.get(i, 1) - y[s]) > heights[s] + margin / 2)));
            Dots style = Dots.NONE;
            for (String name : List.of("col", "lwd", "lty")) {
                style = style.and(
                        name,
                        o.or("a" + name, o.required(name))
                                .asVector()
                                .recycled(moves.length)
                                .element(k));
            }
            int last = clear.rows() - 1;
            if (last < 3) continue;
            Plot.of(context, new Named(style)).lines(clear.column(0), clear.column(1));
            context.invoke(
                    "arrows",
                    Dots.of(
                                    Dbl.of(clear.get(last - 3, 0)),
                                    Dbl.of(clear.get(last - 3, 1)),
                                    Dbl.of(clear.get(last, 0)),
                                    Dbl.of(clear.get(last, 1)))
                            .and("length", 0.1)
                            .and("angle", 20)
                            .and(style));
        }
        return context.invisible(LabelledMatrices.value(centres, names, new String[] {"x", "y"}));
    }

    /** Part of a circle that bulges to the right by a share of half the chord, and is moved to the left by an offset. */
    private static Matrix arc(double[] from, double[] to, double bulge, double offset) {
        double[] half = {(to[0] - from[0]) / 2, (to[1] - from[1]) / 2};
        double[] right = {half[1], -half[0]};
        double angle = bulge == 0 ? 1e-6 : 2 * Math.atan(bulge);
        return Matrix.of(ARC_POINTS, 2, (i, j) -> {
            double turn = angle * (2.0 * i / (ARC_POINTS - 1) - 1);
            double aside = (Math.cos(turn) - Math.cos(angle)) / Math.sin(angle) - offset / Math.hypot(half[0], half[1]);
            return from[j] + half[j] * (1 + Math.sin(turn) / Math.sin(angle)) + right[j] * aside;
        });
    }
}
