package epi.library.stats.series;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.tests.Samples;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.series.ExponentialSmoother;
import epi.print.Deparser;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Exponential smoothing, with trend and season. */
final class SmoothedForecasts {
    private static final String[] RATES = {"alpha", "beta", "gamma"};

    private SmoothedForecasts() {}

    private static boolean isOff(@Nullable Value rate) {
        return rate instanceof Lgl flag && flag.length() == 1 && !flag.isTrue(0);
    }

    @Builtin(
            name = "HoltWinters",
            args =
                    "x, alpha = NULL, beta = NULL, gamma = NULL, seasonal = c('additive', 'multiplicative'), start.periods = 2, l.start = NULL, b.start = NULL, s.start = NULL, !optim.start, !optim.control",
            help =
                    "Smooths a series' level, trend and season exponentially. Rates not given are fitted; FALSE leaves a part out.")
    static Value smooth(Context context, Vector x, Named options) {
        SeriesClock clock = SeriesClock.of(x);
        double[] y = Samples.numbers(TimeSeries.single(x), "x");
        if (!Vectors.allFinite(y) || y.length < 3)
            throw new EpiError("the series must have three or more values, none missing");
        double[] given = Vectors.of(3, k -> options.number(RATES[k], Double.NaN));
        if (given[0] == 0 || Vectors.any(given, rate -> rate < 0 || rate > 1))
            throw new EpiError("'alpha', 'beta' and 'gamma' must be within the unit interval, and 'alpha' above 0");
        boolean trended = !isOff(options.get("beta"));
        boolean seasonal = !isOff(options.get("gamma"));
        String type = options.choice("seasonal", "additive", "multiplicative");
        int skipped = seasonal ? (int) clock.frequency() : trended ? 2 : 1;
        double[] line = {y[trended ? 1 : 0], y[1] - y[0]};
        double[] season = {0};
        if (seasonal) {
            Lst parts = SeasonalParts.classical(
                            context,
                            SeriesClock.part(x, 0, (int) Math.min(
                                    y.length, Math.max(1, (long) skipped * options.integer("start.periods", 2)))),
                            type,
                            null)
                    .asList();
            double[] trend = Vectors.present(parts.numbers("trend"));
            double middle = (trend.length + 1) / 2.0;
            double slope = Vectors.sum(trend.length, t -> (t + 1 - middle) * trend[t])
                    / Vectors.sum(trend.length, t -> Math.pow(t + 1 - middle, 2));
            line = new double[] {Vectors.mean(trend) - slope * middle, slope};
            season = options.numbers("s.start", parts.numbers("figure"));
            if (season.length != skipped) throw new EpiError("'s.start' must have a value for each season");
        }
        ExponentialSmoother smoother = new ExponentialSmoother(
                Arrays.copyOfRange(y, skipped, y.length),
                options.number("l.start", line[0]),
                trended ? options.number("b.start", line[1]) : 0,
                season,
                seasonal && !type.equals("additive"));
        double[] rates = smoother.best(given, new double[] {0.3, 0.1, 0.1});
        ExponentialSmoother.Run run = smoother.run(rates);
        int[] columns = Vectors.which(4, j -> j < 2 || (j == 2 ? trended : seasonal));
        int[] kept = Vectors.which(run.last().length, k -> k == 0 || (k == 1 ? trended : seasonal));
        Lst.Builder result = Lst.builder()
                .add(
                        "fitted",
                        clock.from(skipped)
                                .series(LabelledMatrices.value(
                                        run.fit().selectColumns(columns),
                                        null,
                                        Positions.pick(new String[] {"xhat", "level", "trend", "season"}, columns))))
                .add("x", clock.series(y));
        for (int k = 0; k < 3; k++)
            result.add(
                    RATES[k],
                    options.or(
                            RATES[k],
                            Dbl.of(rates[k])
                                    .withNames(
                                            Vectors.count(3, j -> Double.isNaN(given[j])) > 1
                                                    ? new String[] {RATES[k]}
                                                    : null)));
        return result.add(
                        "coefficients",
                        Dbl.of(Vectors.select(run.last(), kept))
                                .withNames(Items.strings(kept, k -> k == 0 ? "a" : k == 1 ? "b" : "s" + (k - 1))))
                .add("seasonal", type)
                .add("SSE", run.squares())
                .add("call", context.matchedCall())
                .build("HoltWinters");
    }

    @Builtin(name = "print.HoltWinters", args = "x, ~...", help = "Prints the rates of smoothing and the last state.")
    static void print(Context context, Lst x) {
        Prose prose = new Prose(context);
        prose.line("Holt-Winters exponential smoothing " + (isOff(x.get("beta")) ? "without" : "with") + " trend and "
                + (isOff(x.get("gamma"))
                        ? "without "
                        : (isOff(x.get("beta")) ? "with " : "") + x.text("seasonal") + " ")
                + "seasonal component.\n\nCall:\n" + String.join("", Deparser.lines(x.get("call"), 60))
                + "\n\nSmoothing parameters:");
        for (String rate : RATES)
            prose.line(" " + Text.padRight(rate, 5) + ": "
                    + (isOff(x.get(rate)) ? "FALSE" : prose.number(x.number(rate))));
        prose.line("\nCoefficients:");
        context.print(context.invoke("as.matrix", x.get("coefficients")));
    }

    @Builtin(
            name = "residuals.HoltWinters",
            args = "object, ~...",
            help = "The errors of the forecasts one step ahead.")
    static Vector residuals(Context context, Lst fit) {
        return context.invoke("-", fit.get("x"), forecasts(fit)).asVector();
    }

    private static Vector forecasts(Lst fit) {
        return SeriesClock.of(fit.get("fitted"))
                .series(LabelledMatrices.of(fit.get("fitted")).column(0));
    }

    @Builtin(
            name = "plot.HoltWinters",
            args = "x, predicted.values = NA, ...",
            help = "Draws a series with its smoothed values, and any forecasts.")
    static void plot(Context context, Lst fit, Vector ahead, Named options) {
        Dots all = Dots.of(fit.get("x"), forecasts(fit));
        Vector joined = context.invoke("ts.union", ahead.inherits("ts") ? all.and(ahead) : all)
                .asVector();
        SeriesPlots.overlaid(
                context,
                joined,
                options.orElse("col", 1, 2, 2, 4, 4)
                        .orElse("ylab", "Observed / Fitted")
                        .orElse("main", "Holt-Winters filtering"));
    }

    @Builtin(
            name = "predict.HoltWinters",
            args = "object, n.ahead = 1L, prediction.interval = FALSE, level = 0.95, ~...",
            help = "Forecasts by exponential smoothing.")
    static Value forecast(Context context, Lst fit, int steps, boolean withLimits, double level) {
        if (steps < 1) throw new EpiError("'n.ahead' must be at least 1");
        double[] state = fit.numbers("coefficients");
        int first = isOff(fit.get("beta")) ? 1 : 2;
        int period = state.length - first;
        boolean multiplied = period > 0 && !fit.text("seasonal").equals("additive");
        double[] centre = Vectors.of(steps, h -> {
            double line = state[0] + (first == 2 ? (h + 1) * state[1] : 0);
            return period == 0
                    ? line
                    : multiplied ? line * state[first + h % period] : line + state[first + h % period];
        });
        SeriesClock clock = SeriesClock.of(fit.get("x")).from(fit.get("x").length());
        if (!withLimits)
            return clock.series(LabelledMatrices.value(Matrix.ofColumn(centre), null, new String[] {"fit"}));
        if (multiplied) throw new EpiError("epi gives prediction intervals only for an additive season");
        // Yar and Chatfield (1990): how much of the error j steps back is still in the forecast.
        IntToDoubleFunction carried = j -> fit.number("alpha") * (1 + j * fit.number("beta"))
                + (period > 0 && j % period == 0 ? fit.number("gamma") * (1 - fit.number("alpha")) : 0);
        double variance = Vectors.variance(residuals(context, fit).doubles());
        double[] margins = new double[steps];
        double sum = 1;
        for (int h = 0; h < steps; sum += Math.pow(carried.applyAsDouble(++h), 2))
            margins[h] = Wald.critical(level) * Math.sqrt(variance * sum);
        return clock.series(LabelledMatrices.value(
                Matrix.ofColumns(
                        steps, List.of(centre, Vectors.along(centre, margins, 1), Vectors.along(centre, margins, -1))),
                null,
                new String[] {"fit", "upr", "lwr"}));
    }
}
