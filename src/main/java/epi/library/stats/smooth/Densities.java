package epi.library.stats.smooth;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.graphics.Xy;
import epi.library.graphics.plots.ScatterPlots;
import epi.library.graphics.plots.Smoothing;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.model.smooth.Bandwidths;
import epi.model.smooth.Kernel;
import epi.print.Deparser;
import epi.print.Printf;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Locale;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Kernel density estimates, and the rules that choose their bandwidths. */
public final class Densities {
    private Densities() {}

    @Builtin(
            name = {"bw.nrd0", "bw.nrd", "bw.SJ", "bw.ucv", "bw.bcv"},
            args = "x, !nb = 1000L, !lower, !upper, method = c('ste', 'dpi')",
            help = "A bandwidth for density().")
    static double bandwidth(Context context, double[] x, String method) {
        return chooseBandwidth(
                context, x, context.name().substring("bw.".length()) + (method.equals("dpi") ? "-dpi" : ""));
    }

    public static double chooseBandwidth(Context context, double[] x, String rule) {
        if (x.length < 2) throw new EpiError("need at least 2 points to select a bandwidth automatically");
        double sd = Smoothing.statistic(context, "sd", x);
        double quartiles = Smoothing.statistic(context, "IQR", x);
        double robust = Math.min(sd, quartiles / 1.34);
        return switch (rule.toLowerCase(Locale.ROOT)) {
            case "nrd0" ->
                0.9
                        * DoubleStream.of(robust, sd, Math.abs(x[0]))
                                .filter(scale -> scale > 0)
                                .findFirst()
                                .orElse(1)
                        * Math.pow(x.length, -0.2);
            case "nrd" -> 1.06 * robust * Math.pow(x.length, -0.2);
            case "ucv", "bcv" -> new Bandwidths(x).crossValidated(sd, rule.equalsIgnoreCase("bcv"));
            case "sj", "sj-ste", "sj-dpi" ->
                new Bandwidths(x).sheatherJones(Math.min(sd, quartiles / 1.349), rule.endsWith("dpi"));
            default -> throw new EpiError("unknown bandwidth rule");
        };
    }

    @Builtin(
            name = "density",
            args =
                    "x, bw = 'nrd0', adjust = 1, kernel = c('gaussian', 'epanechnikov', 'rectangular', 'triangular', 'biweight', 'cosine', 'optcosine'), weights = NULL, !window, !width, "
                            + "!give.Rkern = FALSE, subdensity = FALSE, warnWbw, n = 512, from, to, cut = 3, !ext = 4, !old.coords = FALSE, na.rm = FALSE, !...",
            generic = true,
            help = "A kernel estimate of a density.")
    static Value density(Context context, Value values, Vector bw, double adjust, String kernel, Dots rest) {
        if (!values.isNumeric()) throw new EpiError("argument 'x' must be numeric");
        Named options = new Named(rest);
        double[] all = values.doubles();
        int[] present = Positions.where(all.length, i -> !Double.isNaN(all[i]));
        if (present.length < all.length && !options.flag("na.rm", false)) {
            throw new EpiError("'x' contains missing values\nna.rm = TRUE leaves them out");
        }
        int[] finite = Positions.where(all.length, i -> Double.isFinite(all[i]));
        double[] weights = options.numbers("weights", Vectors.filled(all.length, 1.0 / all.length));
        if (weights.length != all.length) throw new EpiError("'x' and 'weights' have unequal length");
        if (!Vectors.all(weights, weight -> weight >= 0)) {
            throw new EpiError("'weights' must be present and not negative");
        }
        double total = Vectors.sum(weights);
        if (options.has("weights") && Math.abs(total - 1) > 1.5e-8 && !options.flag("subdensity", false)) {
            context.warn("sum(weights) != 1  -- will not get true density");
        }
        if (bw instanceof Str
                && options.has("weights")
                && options.flag("warnWbw", Vectors.finiteRange(weights)[0] < Vectors.finiteRange(weights)[1])) {
            context.warn("Selecting bandwidth *not* using 'weights'");
        }
        double rescale = Math.abs(total - 1) < 1.5e-8 ? 1 / Vectors.sum(Vectors.select(weights, present)) : 1;
        double[] x = Vectors.select(all, finite);
        double bandwidth = adjust
                * (bw instanceof Str rule && rule.length() > 0
                        ? chooseBandwidth(context, x, rule.text(0))
                        : Named.NONE.with("bw", bw).number("bw", 0));
        if (!(bandwidth > 0) || Double.isInfinite(bandwidth)) throw new EpiError("'bw' is not positive.");
        double from = options.number("from", Vectors.finiteRange(x)[0] - options.number("cut", 3) * bandwidth);
        double to = options.number("to", Vectors.finiteRange(x)[1] + options.number("cut", 3) * bandwidth);
        int count = options.integer("n", 512);
        if (!(from <= to) || count < 1) throw new EpiError("invalid 'from', 'to' or 'n'");
        double[] at =
                Vectors.of(count, i -> i == 0 ? from : i == count - 1 ? to : from + i * ((to - from) / (count - 1)));
        double[] y = Kernel.valueOf(kernel.toUpperCase(Locale.ROOT))
                .estimate(x, Vectors.of(x.length, i -> weights[finite[i]] * rescale), bandwidth, at);
        return Lst.builder()
                .add("x", at)
                .add("y", y)
                .add("bw", bandwidth)
                .add("n", present.length)
                .add("old.coords", false)
                .add("call", context.matchedCall().withFunction(Symbol.of("density.default")))
                .add("data.name", context.label("x"))
                .add("has.na", false)
                .build("density");
    }

    @Builtin(name = "print.density", args = "x, digits = NULL, ~...", help = "Prints a summary of a density estimate.")
    static void print(Context context, Lst x, @Nullable Value digits) {
        Named fields = Named.of(x);
        context.out("\nCall:\n\t" + Deparser.line(x.get("call")) + "\n\nData: " + fields.text("data.name", "") + " ("
                + fields.integer("n", 0) + " obs.);\tBandwidth 'bw' = "
                + Printf.general(fields.number("bw", 0), digits == null ? 4 : digits.ints()[0]) + "\n\n");
        Value summary =
                context.invoke("summary", Lst.builder().copy(x, "x", "y").frame());
        context.invoke("print", Dots.of(summary).and("digits", digits));
    }

    @Builtin(
            name = "plot.density",
            args = "x, main = NULL, xlab = NULL, ylab = 'Density', type = 'l', zero.line = TRUE, ...",
            help = "Draws a density estimate.")
    static void plot(Context context, Lst x, Dots rest) {
        Named fields = Named.of(x);
        Plot plot = Plot.checked(context, rest)
                .orElse("main", Deparser.line(x.get("call")).replaceFirst("^density.default", "density"));
        ScatterPlots.draw(
                plot,
                new Xy(
                        x.vector("x"),
                        x.vector("y"),
                        "N = " + fields.integer("n", 0) + "   Bandwidth = " + Printf.general(fields.number("bw", 0), 4),
                        ""));
        if (plot.style().flag("zero.line", true)) {
            plot.plain().with("col", "gray").with("lwd", 0.25).horizontal(0);
        }
    }
}
