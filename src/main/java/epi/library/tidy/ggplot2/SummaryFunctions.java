package epi.library.tidy.ggplot2;

import epi.chart.data.LayerData;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.library.support.RandomState;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.rlang.Lifecycle;
import epi.math.distribution.StudentT;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import epi.model.resample.Resampling;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The summaries of {@code stat_summary}. */
final class SummaryFunctions {
    private SummaryFunctions() {}

    static java.util.function.Function<double[], LayerData> of(Context context, Named options) {
        Named given = options;
        for (String old : List.of("fun.y", "fun.ymin", "fun.ymax")) {
            if (!given.has(old)) continue;
            String name = old.equals("fun.y") ? "fun" : old.replace(".y", ".");
            Lifecycle.deprecated(
                    context,
                    "The `" + old + "` argument of `stat_summary()`",
                    "ggplot2 3.3.0",
                    "Write `" + name + "` instead.");
            given = given.using(name, old);
        }
        Dots more = StatCatalogue.arguments(given, "fun.args");
        if (!given.has("fun.data") && (given.has("fun") || given.has("fun.min") || given.has("fun.max"))) {
            List<UnaryOperator<double[]>> parts = new ArrayList<>();
            for (String name : List.of("fun", "fun.min", "fun.max")) {
                parts.add(
                        given.has(name)
                                ? PlotParts.numeric(context, given.required(name), name, more)
                                : y -> new double[] {Na.DOUBLE});
            }
            return y -> {
                double[] centre = parts.get(0).apply(y);
                return LayerData.of(centre.length)
                        .with("y", centre)
                        .with("ymin", parts.get(1).apply(y))
                        .with("ymax", parts.get(2).apply(y));
            };
        }
        if (!given.has("fun.data")) context.message("No summary function supplied, defaulting to `mean_se()`");
        Function summary = Lambdas.of(context, given.or("fun.data", Str.of("mean_se")), "fun.data");
        return y -> {
            Lst columns =
                    PlotParts.listOf(context.invoke(summary, Dots.of(Dbl.of(y)).and(more)));
            if (columns.names() == null)
                throw new EpiError(
                        "`fun.data` must give a data frame with columns such as y, ymin and ymax.\nFor one number, use `fun`");
            return LayerData.of(columns.get(0).length()).withAll(columns);
        };
    }

    private static Value interval(double centre, double low, double high) {
        return Lst.builder().add("y", centre).add("ymin", low).add("ymax", high).frame();
    }

    /** The mean, and so many standard deviations on each side of it. */
    private static Value around(double[] x, double deviations) {
        double mean = Vectors.mean(x);
        double reach = x.length < 2 ? Na.DOUBLE : deviations * Math.sqrt(Vectors.variance(x));
        return interval(mean, mean - reach, mean + reach);
    }

    @Builtin(name = "mean_se", args = "x, mult = 1", help = "The mean, and mult standard errors on each side.")
    static Value standardError(double[] x, double mult) {
        return around(Vectors.present(x), mult / Math.sqrt(Vectors.present(x).length));
    }

    @Builtin(
            name = "mean_sdl",
            args = "x, mult = 2, na.rm = TRUE",
            help = "The mean, and mult standard deviations on each side.")
    static Value deviation(double[] x, double mult, boolean dropMissing) {
        return around(dropMissing ? Vectors.present(x) : x, mult);
    }

    @Builtin(
            name = "mean_cl_normal",
            args = "x, mult, conf.int = 0.95, na.rm = TRUE",
            help = "The mean with its t interval.")
    static Value normal(double[] all, @Nullable Double mult, double level, boolean dropMissing) {
        double[] x = dropMissing ? Vectors.present(all) : all;
        int n = x.length;
        return around(
                x,
                (mult != null ? mult : n < 2 ? Na.DOUBLE : new StudentT(n - 1).quantile((1 + level) / 2, true, false))
                        / Math.sqrt(n));
    }

    @Builtin(
            name = "mean_cl_boot",
            args = "x, conf.int = 0.95, B = 1000, !na.rm = TRUE",
            help = "The mean with its percentile bootstrap interval.")
    static Value bootstrap(Context context, double[] all, double level, int replicates) {
        double[] x = Vectors.present(all);
        if (x.length < 2) return around(x, 0);
        return percentiles(
                Vectors.mean(x), Resampling.means(RandomState.stream(context), x, Positions.size(replicates)), level);
    }

    @Builtin(
            name = "median_hilow",
            args = "x, conf.int = 0.95, !na.rm = TRUE",
            help = "The median, and the quantiles that enclose a share of the values.")
    static Value median(double[] x, double level) {
        double[] sorted = Vectors.sorted(Vectors.present(x));
        return percentiles(sorted.length == 0 ? Na.DOUBLE : Quantiles.ofSorted(sorted, 0.5, 7), sorted, level);
    }

    private static Value percentiles(double centre, double[] values, double level) {
        if (!(level >= 0 && level <= 1)) throw new EpiError("`conf.int` must be between 0 and 1.");
        if (values.length == 0) return interval(centre, Na.DOUBLE, Na.DOUBLE);
        Arrays.sort(values);
        return interval(
                centre, Quantiles.ofSorted(values, (1 - level) / 2, 7), Quantiles.ofSorted(values, (1 + level) / 2, 7));
    }
}
