package epi.library.tidy.ggplot2;

import epi.chart.data.Aesthetics;
import epi.chart.stat.Binning;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The ways to cut a variable into groups for a plot, and its resolution. */
final class CuttingFunctions {
    private CuttingFunctions() {}

    private static Value cut(Context context, double[] x, double[] breaks, Dots rest) {
        return context.invoke(
                "cut",
                Dots.of(Dbl.of(x), Dbl.of(breaks)).and("include.lowest", true).and(rest));
    }

    @Builtin(
            name = "cut_interval",
            args = "x, n = NULL, length = NULL, ...",
            help = "Cuts into n groups of equal range, or groups of one length.")
    static Value byInterval(Context context, double[] x, @Nullable Integer count, @Nullable Double length, Dots rest) {
        double[] range = Vectors.finiteRange(x);
        if (count != null && length == null)
            return cut(context, x, Aesthetics.grid(range[0], range[1], count + 1), rest);
        if (count == null && length != null) return cut(context, x, Binning.edges(range, length, 0), rest);
        throw new EpiError("Specify exactly one of `n` and `length`.");
    }

    @Builtin(name = "cut_number", args = "x, n, ...", help = "Cuts into n groups of about equal size.")
    static Value byNumber(Context context, double[] x, int count, Dots rest) {
        double[] breaks = context.invoke(
                        "quantile", Dbl.of(Vectors.present(x)), Dbl.of(Aesthetics.grid(0, 1, count + 1)))
                .doubles();
        if (Arrays.stream(breaks).distinct().count() < breaks.length)
            throw new EpiError("Insufficient data values to produce " + count + " bins.");
        return cut(context, x, breaks, rest);
    }

    @Builtin(
            name = "cut_width",
            args = "x, width, center = NULL, boundary = NULL, closed = c('right', 'left'), ...",
            help = "Cuts into groups of one width.")
    static Value byWidth(
            Context context,
            double[] x,
            double width,
            @Nullable Double centre,
            @Nullable Double boundary,
            String closed,
            Dots rest) {
        if (centre != null && boundary != null)
            throw new EpiError("Only one of `boundary` and `center` may be specified.");
        return cut(
                context,
                x,
                Binning.edges(
                        Vectors.finiteRange(x),
                        width,
                        boundary != null ? boundary : (centre == null ? 0 : centre) - width / 2),
                rest.and("right", closed.equals("right")));
    }

    @Builtin(name = "resolution", args = "x, zero = TRUE, ~discrete", help = "The least gap between distinct values.")
    static double resolution(Vector x, boolean zero) {
        return x instanceof Int || Arrays.stream(x.doubles()).distinct().count() < 2
                ? 1
                : Aesthetics.resolution(zero ? Arrays.copyOf(x.doubles(), x.length() + 1) : x.doubles());
    }
}
