package epi.library.graphics.plots;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Additions;
import epi.library.graphics.Plot;
import epi.library.graphics.Xy;
import epi.library.support.Named;
import epi.math.distribution.Normal;
import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Value;
import epi.value.Vector;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Plots of quantiles against those of the normal distribution, or of another sample. */
public final class NormalPlots {
    private NormalPlots() {}

    @Builtin(
            name = "stats::ppoints",
            args = "n, a = if (n <= 10) 3/8 else 1/2",
            help = "The probabilities at which to plot n ordered values.")
    static double[] probabilityPoints(Vector n, @Nullable Double offset) {
        int count = Math.max(0, n.length() == 1 ? n.ints()[0] : n.length());
        double a = offset != null ? offset : count <= 10 ? 0.375 : 0.5;
        return Vectors.of(count, i -> (i + 1 - a) / (count + 1 - 2 * a));
    }

    /** The quantile that each value would have by its rank; NA stays NA. */
    static double[] scores(double[] y, DoubleUnaryOperator quantile) {
        int[] order = Ordering.order(Dbl.of(y));
        double[] probabilities = probabilityPoints(Int.of(Vectors.count(y.length, i -> !Double.isNaN(y[i]))), null);
        double[] scores = Vectors.filled(y.length, Na.DOUBLE);
        for (int rank = 0; rank < probabilities.length; rank++) {
            scores[order[rank]] = quantile.applyAsDouble(probabilities[rank]);
        }
        return scores;
    }

    @Builtin(
            name = "stats::qqnorm",
            args =
                    "y, ylim, main = 'Normal Q-Q Plot', xlab = 'Theoretical Quantiles', ylab = 'Sample Quantiles', plot.it = TRUE, datax = FALSE, ...",
            generic = true,
            help = "Plots the values against the normal quantiles of their ranks.")
    static Value qqnorm(Context context, Vector y, Named style) {
        if (!y.isNumeric() || Vectors.all(y.doubles(), Double::isNaN)) {
            throw new EpiError("y is empty or has only NAs, or is not numeric");
        }
        Dbl scores = Dbl.of(scores(y.doubles(), Normal::standardQuantile));
        if (!style.flag("datax", false)) return quantilePlot(context, style, scores, y);
        return quantilePlot(
                context,
                style.using("xlab", "ylab")
                        .with("ylab", style.get("xlab"))
                        .using("xlim", "ylim")
                        .without("ylim"),
                y,
                scores);
    }

    private static Value quantilePlot(Context context, Named style, Vector x, Vector y) {
        if (style.flag("plot.it", true)) ScatterPlots.draw(Plot.of(context, style), new Xy(x, y, "", ""));
        return context.invisible(Lst.builder().add("x", x).add("y", y).build());
    }

    @Builtin(
            name = "stats::qqline",
            args = "y, datax = FALSE, distribution = qnorm, probs = c(0.25, 0.75), qtype = 7, ...",
            help = "Adds the line through the quartiles to a quantile plot.")
    static void qqline(
            Context context,
            Vector y,
            boolean swapped,
            Function distribution,
            Vector probabilities,
            Vector type,
            Dots rest) {
        double[] sample = context.invoke(
                        "quantile", Dots.of(y, probabilities).and("na.rm", true).and("type", type))
                .doubles();
        double[] theory = context.invoke(distribution, probabilities).doubles();
        if (sample.length != 2 || theory.length != 2) throw new EpiError("'probs' must be two probabilities");
        lineThrough(Plot.checked(context, rest), swapped ? sample : theory, swapped ? theory : sample);
    }

    static void lineThrough(Plot plot, double[] x, double[] y) {
        double slope = (y[1] - y[0]) / (x[1] - x[0]);
        Additions.sloping(plot, new double[] {y[0] - slope * x[0], slope});
    }

    @Builtin(
            name = "stats::qqplot",
            args = "x, y, plot.it = TRUE, xlab, ylab, ..., !conf.level = NULL",
            help = "Plots the quantiles of two samples against each other.")
    static Value qqplot(Context context, double[] x, double[] y, Named rest) {
        double[] first = Vectors.sorted(Vectors.present(x));
        double[] second = Vectors.sorted(Vectors.present(y));
        int count = Math.min(first.length, second.length);
        return quantilePlot(
                context,
                rest.orElse("xlab", context.label("x")).orElse("ylab", context.label("y")),
                thinned(first, count),
                thinned(second, count));
    }

    private static Dbl thinned(double[] sorted, int count) {
        double[] ranks = Int.range(1, sorted.length).doubles();
        return sorted.length == count
                ? Dbl.of(sorted)
                : Dbl.tabulate(
                        count, i -> Linear.at(ranks, sorted, 1 + (sorted.length - 1.0) * i / Math.max(1, count - 1)));
    }
}
