package epi.library.epi.plots;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.epi.intervals.Intervals;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code Termplot} and {@code mat2pol}. */
final class EffectPanels {
    private EffectPanels() {}

    @Builtin(
            name = "Termplot",
            args =
                    "obj, plot = TRUE, xlab = NULL, ylab = NULL, xeq = TRUE, yshr = 1, alpha = 0.05, terms = NULL, max.pt = NULL",
            help = "Each term of a model as rates or rate ratios, in panels with one logarithmic scale.")
    static Value terms(
            Context context,
            Value fit,
            boolean draw,
            String[] xlab,
            String[] ylab,
            boolean sameUnits,
            double shrink,
            double alpha,
            Value chosen,
            @Nullable Integer most) {
        Lst terms = context.invoke(
                        "termplot",
                        Dots.of(fit).and("se", true).and("plot", false).and("terms", chosen))
                .asList();
        List<Matrix> tables = Positions.each(terms.length(), t -> {
            Lst term = terms.get(t).asList();
            int n = term.nrow();
            int[] rows = most == null || most >= n || most < 2
                    ? Vectors.range(n)
                    : Positions.of(most, k -> (int) Math.rint(k * (n - 1.0) / (most - 1)));
            return Matrix.ofColumn(term.numbers("x"))
                    .beside(Intervals.limits(
                            term.numbers("y"),
                            term.numbers("se"),
                            Intervals.quantile(alpha, Double.POSITIVE_INFINITY),
                            Math::exp))
                    .selectRows(rows);
        });
        if (draw) {
            List<double[]> ranges = Items.map(tables, table -> Vectors.finiteRange(table.column(2), table.column(3)));
            double reach = Math.pow(Items.greatest(ranges, range -> range[1] / range[0], 1), shrink / 2);
            Dbl widths = Dbl.tabulate(
                    tables.size(),
                    t -> sameUnits
                            ? tables.get(t).get(tables.get(t).rows() - 1, 0)
                                    - tables.get(t).get(0, 0)
                            : 1);
            // A panel that is narrower than its margins cannot be drawn.
            double least = Vectors.sum(widths.data()) / tables.size() * 0.6;
            Plot.of(context, Named.NONE).keepingLayout(() -> {
                context.invoke(
                        "layout",
                        Int.range(1, tables.size()).withDim(1, tables.size()),
                        Dbl.of(Vectors.map(widths.data(), width -> Math.max(width, least))));
                for (int t = 0; t < tables.size(); t++) {
                    Matrix table = tables.get(t);
                    double centre = Math.sqrt(ranges.get(t)[0] * ranges.get(t)[1]);
                    Plot plot = Plot.of(context, Named.NONE)
                            .with("xlab", xlab.length > 0 ? xlab[t % xlab.length] : terms.name(t))
                            .with("ylab", ylab.length > 0 ? ylab[t % ylab.length] : "");
                    plot.with("log", "y")
                            .frame(Vectors.finiteRange(table.column(0)), new double[] {centre / reach, centre * reach});
                    for (int j = 1; j < 4; j++)
                        plot.with("lwd", j == 1 ? 3 : 1).lines(table.column(0), table.column(j));
                }
            });
        }
        String[] headings = Str.array(4, j -> j == 0 ? "" : Intervals.headings("Estimate", alpha)[j - 1]);
        return context.invisible(Lst.tabulate(tables.size(), t -> LabelledMatrices.value(tables.get(t), null, headings))
                .withNames(terms.names()));
    }

    @Builtin(
            name = "mat2pol",
            args = "pm, perm, x, col, yl = c(0, 1), append = FALSE, ...",
            help = "Plots the columns of a matrix as stacked areas.")
    static Value stack(
            Context context,
            Vector shares,
            int @Nullable [] perm,
            double @Nullable [] given,
            @Nullable Vector colours,
            double[] limits,
            boolean append,
            Named style) {
        if (!shares.isMatrix()) throw new EpiError("'pm' must be a matrix");
        Matrix parts = LabelledMatrices.of(shares);
        int n = parts.rows();
        int[] order = perm == null ? Vectors.range(parts.cols()) : Subscripts.bounded(Int.of(perm), shares, 1);
        double[] x = given != null
                ? given
                : shares.dimnames(0) != null
                        ? Str.labels(shares.dimnames(0)).doubles()
                        : Int.range(1, n).doubles();
        if (x.length != n) throw new EpiError("'x' must have a value for each row");
        Matrix tops = Matrix.of(n, order.length + 1, (i, j) -> Vectors.sum(j, k -> parts.get(i, order[k])));
        Plot plot = Plot.of(context, style.orElse("xaxs", "i").orElse("yaxs", "i"));
        if (!append) plot.frame(Vectors.finiteRange(x), limits);
        Vector fills = (colours != null
                        ? colours
                        : context.invoke("rainbow", Int.of(parts.cols())).asVector())
                .recycled(order.length);
        for (int j = 0; j < order.length; j++) {

            plot.plain()
                    .with("col", fills.element(j))
                    .with("border", Lgl.NA)
                    .polygon(Vectors.outline(x, x), Vectors.outline(tops.column(j), tops.column(j + 1)));
        }
        String[] names = shares.dimnames(1);
        return context.invisible(LabelledMatrices.value(
                tops,
                shares.dimnames(0),
                names == null ? null : Str.array(tops.cols(), j -> j == 0 ? "" : names[order[j - 1]])));
    }
}
