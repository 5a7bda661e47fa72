package epi.library.stats.series;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.optimise.RootFinding;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.smooth.SeasonalLoess;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import org.jspecify.annotations.Nullable;

/** A series split into season, trend and what is left. */
final class SeasonalParts {
    private SeasonalParts() {}

    @Builtin(
            name = "decompose",
            args = "x, type = c('additive', 'multiplicative'), filter = NULL",
            help = "Splits a series into a moving average, a repeating seasonal figure and a remainder.")
    static Value classical(Context context, Vector x, String type, double @Nullable [] given) {
        SeriesClock clock = SeriesClock.of(x);
        double[] y = TimeSeries.single(x).doubles();
        int period = (int) clock.frequency();
        if (period < 2 || y.length < 2L * period) throw new EpiError("time series has no or less than 2 periods");
        if (period != clock.frequency()) throw new EpiError("decompose() in epi needs a whole number as the frequency");
        if (x.anyNa()) throw new EpiError("time series contains internal NAs");
        double[] weights = given != null
                ? given
                : Vectors.of(period | 1, k -> (period % 2 == 0 && k % period == 0 ? 0.5 : 1) / period);
        double[] trend = context.invoke("stats::filter", x, Dbl.of(weights)).doubles();
        DoubleBinaryOperator without = type.equals("additive") ? (a, b) -> a - b : (a, b) -> a / b;
        double[] means = seasonalMeans(Vectors.of(y.length, i -> without.applyAsDouble(y[i], trend[i])), period);
        double[] figure = Vectors.map(means, mean -> without.applyAsDouble(mean, Vectors.mean(means)));
        return Lst.builder()
                .add("x", x)
                .add("seasonal", clock.series(Vectors.of(y.length, i -> figure[i % period])))
                .add("trend", clock.series(trend))
                .add(
                        "random",
                        clock.series(Vectors.of(
                                y.length,
                                i -> without.applyAsDouble(without.applyAsDouble(y[i], figure[i % period]), trend[i]))))
                .add("figure", figure)
                .add("type", type)
                .build("decomposed.ts");
    }

    private static double[] seasonalMeans(double[] y, int period) {
        return Vectors.of(
                period,
                k -> Vectors.mean(
                        Vectors.present(Vectors.of((y.length - k + period - 1) / period, i -> y[k + i * period]))));
    }

    @Builtin(name = "plot.decomposed.ts", args = "x, ...", help = "Draws a series above its parts.")
    static void plotClassical(Context context, Lst x, Named options) {
        Value parts = context.invoke(
                "ts.union",
                Dots.NONE
                        .and("observed", x.get("x"))
                        .and("trend", x.get("trend"))
                        .and("seasonal", x.get("seasonal"))
                        .and("random", x.get("random")));
        SeriesPlots.stacked(
                context,
                parts.asVector(),
                options.orElse("main", "Decomposition of " + x.text("type") + " time series"));
    }

    @Builtin(
            name = "stl",
            args =
                    "x, s.window, s.degree = 0, t.window = NULL, t.degree = 1, l.window, l.degree, s.jump, t.jump, l.jump, robust = FALSE, inner, outer, !na.action",
            help =
                    "Splits a series into season, trend and remainder by loess. s.window is \"periodic\", or the years over which the season may change.")
    static Value byLoess(Context context, Vector x, Value window, Named options) {
        SeriesClock clock = SeriesClock.of(x);
        double[] y = TimeSeries.single(x).doubles();
        int n = y.length;
        int period = (int) clock.frequency();
        if (period < 2 || n <= 2L * period) throw new EpiError("series is not periodic or has less than two periods");
        if (!Vectors.allFinite(y)) throw new EpiError("missing values in object");
        boolean periodic = window instanceof Str
                && !Context.choose("s.window", window, "periodic").isEmpty();
        double years = periodic ? 10.0 * n + 1 : RootFinding.scalar(window);
        if (!(years >= 2))
            throw new EpiError("'s.window' must be \"periodic\" or a number of periods, best odd and at least 7");
        double[] windows = {
            years,
            options.number("t.window", (int) Math.ceil(1.5 * clock.frequency() / (1 - 1.5 / years)) | 1),
            options.number("l.window", (int) Math.rint(clock.frequency()) | 1)
        };
        int[] degrees = {
            periodic ? 0 : options.integer("s.degree", 0),
            options.integer("t.degree", 1),
            options.integer("l.degree", options.integer("t.degree", 1))
        };
        String[] names = {"s", "t", "l"};
        double[] jumps = Vectors.of(3, k -> options.number(names[k] + ".jump", Math.ceil(windows[k] / 10)));
        List<SeasonalLoess.Smoother> three =
                Positions.each(3, k -> new SeasonalLoess.Smoother((int) windows[k], degrees[k], (int) jumps[k]));
        boolean robust = options.flag("robust", false);
        int inner = options.integer("inner", robust ? 1 : 2);
        int outer = options.integer("outer", robust ? 15 : 0);
        SeasonalLoess.Parts parts =
                new SeasonalLoess(period, three.get(0), three.get(1), three.get(2)).fit(y, inner, outer);
        double[] means = seasonalMeans(parts.seasonal(), period);
        double[] seasonal = periodic ? Vectors.of(n, i -> means[i % period]) : parts.seasonal();
        Matrix columns = Matrix.ofColumns(
                n, List.of(seasonal, parts.trend(), Vectors.of(n, i -> y[i] - seasonal[i] - parts.trend()[i])));
        return Lst.builder()
                .add("time.series", clock.series(LabelledMatrices.value(columns, null, new String[] {
                    "seasonal", "trend", "remainder"
                })))
                .add("weights", parts.weights())
                .add("call", context.matchedCall())
                .add("win", Dbl.named(windows, names))
                .add("deg", Int.of(degrees).withNames(names))
                .add("jump", Dbl.named(jumps, names))
                .add("inner", inner)
                .add("outer", outer)
                .build("stl");
    }

    @Builtin(name = "print.stl", args = "x, ...", help = "Prints the parts of a series.")
    static void print(Context context, Lst x, Dots options) {
        context.out(" Call:\n " + Deparser.line(x.get("call")) + "\n\nComponents\n");
        context.print(x.get("time.series"), options);
    }

    /** The three parts and then their sum. */
    private static Matrix withData(Lst fit) {
        Matrix parts = LabelledMatrices.of(fit.get("time.series"));
        if (parts.cols() != 3) throw new EpiError("this is not the result of stl()");
        return Matrix.of(parts.rows(), 4, (i, j) -> j < 3 ? parts.get(i, j) : Vectors.sum(parts.row(i)));
    }

    @Builtin(
            name = "summary.stl",
            args = "object, digits = getOption('digits'), ~...",
            help = "Prints the size of each part of a series.")
    static Value summary(Context context, Lst fit, int digits) {
        Prose prose = new Prose(context);
        Matrix parts = withData(fit);
        context.out(" Call:\n " + Deparser.line(fit.get("call")) + "\n\n Time.series components:\n");
        context.print(context.invoke(
                "summary",
                Dots.of(SeriesClock.values(fit.vector("time.series"))).and("digits", digits)));
        double[] ranges = Vectors.of(
                4, j -> context.invoke("IQR", Dbl.of(parts.column(j))).doubles()[0]);
        String[] sizes = prose.format(Math.max(2, context.digits() - 3), ranges);
        String[] shares = prose.numbers(Dbl.tabulate(4, j -> Prose.round(100 * ranges[j] / ranges[3], 1)), digits);
        prose.line(" IQR:");
        prose.plain(
                Str.tabulate(8, k -> (k % 2 == 0 ? sizes : shares)[k / 2])
                        .asMatrix(2, 4, new String[] {"", "   %"}, new String[] {
                            "STL.seasonal", "STL.trend", "STL.remainder", "data"
                        }),
                false,
                1);
        if (Vectors.all(fit.numbers("weights"), w -> w == 1)) {
            prose.line("\n Weights: all == 1");
        } else {
            prose.line("\n Weights:");
            context.print(context.invoke("summary", Dots.of(fit.get("weights")).and("digits", digits)));
        }
        context.out("\n Other components: ");
        context.invoke(
                "str",
                Dots.of(Indexing.named(fit.bare().withNames(fit.names()), Positions.range(3, 8)))
                        .and("give.attr", false));
        return context.invisible(fit);
    }

    @Builtin(name = "plot.stl", args = "x, ...", help = "Draws a series above its parts.")
    static void plot(Context context, Lst x, Named options) {
        Vector parts = LabelledMatrices.value(withData(x).selectColumns(new int[] {3, 0, 1, 2}), null, new String[] {
            "data", "seasonal", "trend", "remainder"
        });
        SeriesPlots.stacked(
                context, SeriesClock.of(x.get("time.series")).series(parts), options.orElse("xlab", "time"));
    }
}
