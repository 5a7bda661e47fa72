package epi.library.stats.series;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.eval.arguments.Lazy;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.stats.tests.Samples;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.series.ArimaModel;
import epi.model.series.ArimaProcess;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** ARIMA models: fitting, forecasting and simulating. */
final class ArimaFunctions {
    private ArimaFunctions() {}

    @ModelClass(name = "Arima")
    static final class ArimaFit extends Fitted {
        @Override
        public Vector coefficients() {
            return value().vector("coef");
        }

        @Override
        protected Matrix variance() {
            return LabelledMatrices.of(value().get("var.coef"));
        }

        @Override
        protected LogLikelihood logLik() {
            return new LogLikelihood(
                    value().vector("aic").anyNa() ? Na.DOUBLE : number("loglik"), names().length + 1, (int)
                            number("nobs"));
        }
    }

    private static int[] orders(Value given, String name) {
        int[] three = given.ints();
        if (three.length != 3 || Vectors.any(three, k -> k < 0 || k > 100))
            throw new EpiError("'" + name + "' must be a non-negative numeric vector of length 3");
        return three;
    }

    /** The regressors, after a column of ones if there is a mean. */
    private static Matrix regressors(Context context, @Nullable Value given, int rows, boolean mean) {
        Matrix x = given == null ? Matrix.zeros(rows, 0) : LabelledMatrices.of(context.invoke("as.matrix", given));
        if (x.rows() != rows) throw new EpiError("lengths of 'x' and 'xreg' do not match");
        if (!Vectors.allFinite(x.data())) throw new EpiError("the regressors have missing or infinite values");
        return mean ? Matrix.of(rows, x.cols() + 1, (i, j) -> j == 0 ? 1 : x.get(i, j - 1)) : x;
    }

    @Builtin(
            name = "arima",
            args =
                    "x, order = c(0L, 0L, 0L), seasonal, xreg = NULL, include.mean = TRUE, ~transform.pars, !fixed = NULL, !init = NULL, method = c('CSS-ML', 'ML', 'CSS'), !n.cond, ~SSinit, ~optim.method, ~optim.control, kappa = 1e6",
            help =
                    "Fits an ARIMA model, with seasons and regressors if given. The search goes further than R's, so the last decimal may differ.")
    static Value fit(
            Context context,
            Vector x,
            Value orderGiven,
            @Nullable Value seasons,
            @Nullable Vector xreg,
            boolean withMean,
            String method,
            double prior) {
        SeriesClock clock = SeriesClock.of(x);
        double[] y = Samples.numbers(TimeSeries.single(x), "x");
        int[] order = orders(orderGiven, "order");
        int[] seasonal = seasons == null
                ? new int[3]
                : orders(seasons instanceof Lst list ? list.get("order") : seasons, "seasonal");
        int period = (int)
                (seasons instanceof Lst list
                                && list.get("period") instanceof Vector own
                                && own.length() > 0
                                && own.doubles()[0] >= 1
                        ? own.doubles()[0]
                        : Math.max(1, clock.frequency()));
        if (Arrays.stream(seasonal).sum() > 0 && period > y.length)
            throw new EpiError("too few non-missing observations");
        boolean exact = !method.equals("CSS");
        if (!exact && x.anyNa()) throw new EpiError("with missing values, give method = \"ML\"");
        boolean mean = withMean && order[1] + seasonal[1] == 0;
        ArimaModel model = new ArimaModel(order, seasonal, period, y, regressors(context, xreg, y.length, mean), prior);
        ArimaModel.Fit fit = model.fit(exact, method.equals("CSS-ML") && !x.anyNa());
        if (!fit.converged()) context.warn("possible convergence problem: optim gave code = 1");
        if (!Vectors.all(fit.covariance().diagonal(), variance -> variance > 0)) {
            context.note("the likelihood has no clear maximum, as when a root lies on the unit circle. R may stop at"
                    + " other estimates. Try another order of differencing");
        }
        int[] sizes = {order[0], order[2], seasonal[0], seasonal[2]};
        List<String> terms = new ArrayList<>();
        for (int k = 0; k < 4; k++) {
            for (int lag = 1; lag <= sizes[k]; lag++)
                terms.add(List.of("ar", "ma", "sar", "sma").get(k) + lag);
        }
        if (mean) terms.add("intercept");
        if (xreg != null) {
            String[] own = xreg.isFrame() ? xreg.names() : xreg.dimnames(1);
            int count = model.x().cols() - (mean ? 1 : 0);
            terms.addAll(List.of(
                    own != null ? own : Str.array(count, j -> context.label("xreg") + (count > 1 ? j + 1 : ""))));
        }
        String[] names = terms.toArray(String[]::new);
        ArimaProcess process = model.process(fit.coefficients());
        ArimaProcess.Filtered last = model.filtered(fit.coefficients(), true);
        return Lst.builder()
                .add("coef", Dbl.named(fit.coefficients(), names))
                .add("sigma2", fit.variance())
                .add("var.coef", LabelledMatrices.value(fit.covariance(), names, names))
                .add("mask", Lgl.tabulate(names.length, k -> true))
                .add("loglik", fit.logLikelihood())
                .add("aic", exact ? Dbl.of(2 * (names.length + 1 - fit.logLikelihood())) : Lgl.NA)
                .add("arma", Positions.concat(sizes, period, order[1], seasonal[1]))
                .add("residuals", clock.series(fit.residuals()))
                .add("call", context.matchedCall())
                .add("series", context.label("x"))
                .add("code", fit.converged() ? 0 : 1)
                .add("n.cond", exact ? 0 : model.conditioned())
                .add("nobs", fit.used())
                .add(
                        "model",
                        Lst.builder()
                                .add("phi", process.ar())
                                .add("theta", process.ma())
                                .add("Delta", process.past())
                                .add("next.state", last.state())
                                .add("next.variance", LabelledMatrices.value(last.spread()))
                                .build())
                .build("Arima");
    }

    @Builtin(name = "coef.Arima", args = "object, ~...", help = "The coefficients of an ARIMA model.")
    static Value coefficients(Lst fit) {
        return fit.get("coef");
    }

    @Builtin(name = "print.Arima", args = "x, digits, se = TRUE, ~...", help = "Prints an ARIMA model.")
    static void print(Context context, Lst x, @Nullable Integer given, boolean withErrors) {
        int digits = new Prose(context).digits(given, 3);
        Prose prose = new Prose(context);
        prose.line("\nCall:\n" + String.join("\n", Deparser.lines(x.get("call"), 75)) + "\n");
        Vector estimates = x.vector("coef");
        if (estimates.length() > 0) {
            prose.line("Coefficients:");
            Vector shown = !withErrors
                    ? estimates
                    : LabelledMatrices.value(
                            Matrix.ofRows(estimates.doubles(), LabelledMatrices.standardErrors(x.get("var.coef"))),
                            new String[] {"", "s.e."},
                            estimates.names());
            context.invoke("print", Dots.of(Prose.round(shown, digits)).and("print.gap", 2));
        }
        String likelihood = "log likelihood = " + prose.rounded(x.number("loglik"), 2);
        prose.line("\nsigma^2 estimated as " + prose.number(x.number("sigma2"), digits) + ":  "
                + (x.vector("aic").anyNa()
                        ? "part " + likelihood
                        : likelihood + ",  aic = " + prose.rounded(x.number("aic"), 2)));
    }

    @Builtin(
            name = "predict.Arima",
            args = "object, n.ahead = 1L, newxreg = NULL, se.fit = TRUE, ~...",
            help = "Forecasts from an ARIMA model, with their standard errors.")
    static Value forecast(Context context, Lst fit, int ahead, @Nullable Vector newxreg, boolean withErrors) {
        Lst model = fit.list("model");
        if (!model.has("next.state")) throw new EpiError("this model was not fitted by epi's arima()\nFit it again");
        int steps = newxreg != null && !context.has("n.ahead") ? newxreg.nrow() : ahead;
        if (steps < 1) throw new EpiError("'n.ahead' must be at least 1");
        int first = Arrays.stream(fit.get("arma").ints()).limit(4).sum();
        Vector all = fit.vector("coef");
        Matrix x = regressors(
                context, newxreg, steps, first < all.length() && all.name(first).equals("intercept"));
        if (x.cols() != all.length() - first)
            throw new EpiError("'xreg' and 'newxreg' have different numbers of columns");
        Matrix errors = new ArimaProcess(model.numbers("phi"), model.numbers("theta"), model.numbers("Delta"))
                .forecast(model.numbers("next.state"), LabelledMatrices.of(model.get("next.variance")), steps);
        SeriesClock clock =
                SeriesClock.of(fit.get("residuals")).from(fit.get("residuals").length());
        Vector predicted = clock.series(Vectors.along(
                errors.column(0), x.times(all.slice(first, all.length()).doubles()), 1));
        return !withErrors
                ? predicted
                : Lst.builder()
                        .add("pred", predicted)
                        .add(
                                "se",
                                clock.series(Vectors.map(errors.column(1), v -> Math.sqrt(v * fit.number("sigma2")))))
                        .build();
    }

    @Builtin(
            name = "tsdiag",
            args = "object, gof.lag = 10, ~...",
            help = "Draws the residuals of an ARIMA model, their autocorrelations, and Ljung and Box's P-values.")
    static void diagnose(Context context, Lst fit, int lags) {
        Vector residuals = fit.vector("residuals");
        Value before = context.invoke("par", Dots.NONE.and("mfrow", Int.of(3, 1)));
        try {
            SeriesPlots.overlaid(
                    context,
                    SeriesClock.of(residuals)
                            .series(Vectors.map(residuals.doubles(), e -> e / Math.sqrt(fit.number("sigma2")))),
                    Named.NONE
                            .with("type", "h")
                            .with("main", "Standardized Residuals")
                            .with("ylab", ""));
            context.invoke(
                    "acf", Dots.of(Dbl.of(Vectors.present(residuals.doubles()))).and("main", "ACF of Residuals"));
            Dbl p = Dbl.tabulate(
                    lags,
                    k -> context.invoke("Box.test", residuals, Int.of(k + 1), Str.of("Ljung-Box"))
                            .asList()
                            .number("p.value"));
            context.invoke(
                    "plot",
                    Dots.of(p)
                            .and("ylim", Dbl.of(0, 1))
                            .and("xlab", "lag")
                            .and("ylab", "p value")
                            .and("main", "p values for Ljung-Box statistic"));
            context.invoke("abline", Dots.NONE.and("h", 0.05).and("lty", 2).and("col", "blue"));
        } finally {
            context.invoke("par", before);
        }
    }

    @Builtin(
            name = "arima.sim",
            args = "model, n, rand.gen, innov, n.start = NA, start.innov, ...",
            help = "Simulates an ARIMA series from list(ar, ma, order).")
    static Value simulate(
            Context context,
            Lst model,
            int n,
            @Nullable Value generator,
            @Nullable Lazy given,
            Vector burnGiven,
            @Nullable Lazy early,
            Dots extra) {
        double[] ar = model.get("ar").doubles();
        double[] ma = model.get("ma").doubles();
        int[] order =
                model.has("order") ? orders(model.get("order"), "model$order") : new int[] {ar.length, 0, ma.length};
        if (order[0] != ar.length || order[2] != ma.length)
            throw new EpiError("inconsistent specification of 'ar' or 'ma' order");
        if (n < 1) throw new EpiError("'n' must be strictly positive");
        double kept = ArimaProcess.persistence(ar);
        if (!(kept < 1)) throw new EpiError("'ar' part of model is not stationary");
        // Counting R's draws shows that it runs in until a shock has shrunk to exp(-6).
        int burn = Positions.size(
                burnGiven.length() == 1 && !burnGiven.anyNa()
                        ? burnGiven.doubles()[0]
                        : ar.length + ma.length + (Vectors.maxAbs(ar) == 0 ? 0 : Math.ceil(-6 / Math.log(kept))));
        if (burn < ar.length + ma.length) throw new EpiError("burn-in 'n.start' must be as long as 'ar + ma'");
        Function draw = context.function(generator != null ? generator : Str.of("rnorm"));
        double[] head = (early != null
                        ? early.value()
                        : context.invoke(draw, Dots.of(Int.of(burn)).and(extra)))
                .doubles();
        double[] rest = (given != null
                        ? given.value()
                        : context.invoke(draw, Dots.of(Int.of(n)).and(extra)))
                .doubles();
        if (head.length < burn || rest.length < n)
            throw new EpiError("there are too few innovations: " + burn + " are needed to start, and then " + n);
        double[] shocks = Vectors.of(burn + n, t -> t < burn ? head[t] : rest[t - burn]);
        double[] moved = Vectors.of(
                burn + n, t -> t < ma.length ? 0 : shocks[t] + Vectors.sum(ma.length, k -> ma[k] * shocks[t - 1 - k]));
        double[] y = Arrays.copyOfRange(TimeSeries.recursive(moved, ar, new double[ar.length]), burn, burn + n);
        for (int d = 0; d < order[1]; d++)
            y = TimeSeries.recursive(Vectors.concat(new double[] {0}, y), new double[] {1}, new double[1]);
        return new SeriesClock(1, 1).series(y);
    }
}
