package epi.library.stats.series;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.tests.Htest;
import epi.library.stats.tests.Samples;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Value;
import epi.value.Vector;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The correlation of a series with its own past. */
final class Autocorrelations {
    private Autocorrelations() {}

    /** The autocovariances from lag 0; pairs with a missing value are left out. */
    private static double[] covariances(Vector series, int lags, boolean demean, boolean allowMissing) {
        if (series.ncol() > 1) throw new EpiError("give one series at a time");
        if (series.anyNa() && !allowMissing) {
            throw new EpiError("missing values in object\nGive na.action = na.pass to use the complete pairs");
        }
        double[] x = Samples.numbers(series, "x");
        double mean = demean ? Vectors.mean(Vectors.present(x)) : 0;
        return Vectors.of(lags + 1, lag -> {
            double[] products = Vectors.present(Vectors.of(x.length - lag, i -> (x[i] - mean) * (x[i + lag] - mean)));
            return Vectors.sum(products) / (products.length + lag);
        });
    }

    /** By the recursion of Durbin and Levinson. */
    private static double[] partial(double[] c) {
        double[] partial = new double[c.length - 1];
        double[] fit = new double[0];
        for (int k = 0; k < partial.length; k++) {
            double[] last = fit;
            int order = k;
            partial[k] = (c[k + 1] - Vectors.sum(k, j -> last[j] * c[order - j]))
                    / (c[0] - Vectors.sum(k, j -> last[j] * c[j + 1]));
            fit = Vectors.of(k + 1, j -> j == order ? partial[order] : last[j] - partial[order] * last[order - 1 - j]);
        }
        return partial;
    }

    @Builtin(
            name = "acf",
            args =
                    "x, lag.max = NULL, type = c('correlation', 'covariance', 'partial'), plot = TRUE, na.action, demean = TRUE, ...",
            help = "The autocorrelations of a series, with their plot.")
    static Value acf(
            Context context,
            Vector x,
            @Nullable Integer most,
            String type,
            boolean plot,
            @Nullable Value naAction,
            boolean demean,
            Dots options) {
        int n = x.length();
        if (n < 2) throw new EpiError("the series must have at least two values");
        double[] c = covariances(
                x,
                Math.min(n - 1, most != null ? most : (int) (10 * Math.log10(n))),
                demean,
                naAction != null && context.label("na.action").equals("na.pass"));
        boolean partial = type.equals("partial");
        double[] values =
                partial ? partial(c) : Vectors.of(c.length, lag -> type.equals("covariance") ? c[lag] : c[lag] / c[0]);
        double frequency = x.attr("tsp") instanceof Dbl period ? period.get(2) : 1;
        Lst result = Lst.builder()
                .add("acf", Dbl.of(values).withDim(values.length, 1, 1))
                .add("type", type)
                .add("n.used", n)
                .add(
                        "lag",
                        Dbl.tabulate(values.length, k -> (partial ? k + 1 : k) / frequency)
                                .withDim(values.length, 1, 1))
                .add("series", context.label("x"))
                .add("snames", Null.VALUE)
                .build("acf");
        if (!plot) return result;
        plot(context, result, 0.95, options);
        return context.invisible(result);
    }

    @Builtin(
            name = "pacf",
            args = "x, lag.max = NULL, plot = TRUE, na.action, ...",
            help = "The partial autocorrelations of a series, with their plot.")
    static Value pacf(
            Context context, Vector x, @Nullable Integer most, boolean plot, @Nullable Value naAction, Dots options) {
        return acf(context, x, most, "partial", plot, naAction, true, options);
    }

    @Builtin(
            name = "ccf",
            args = "x, y, lag.max = NULL, type = c('correlation', 'covariance'), plot = TRUE, !na.action, ...",
            help = "The correlations of x at each lag with y, with their plot.")
    static Value crossCorrelations(
            Context context,
            Vector first,
            Vector second,
            @Nullable Integer most,
            String type,
            boolean plot,
            Named options) {
        int n = first.length();
        if (n < 2
                || second.length() != n
                || (first.inherits("ts")
                        && second.inherits("ts")
                        && !Equality.identical(first.attrOrNull("tsp"), second.attrOrNull("tsp"))))
            throw new EpiError("ccf() in epi needs two series that cover the same times");
        if (first.anyNa() || second.anyNa()) throw new EpiError("missing values in object");
        double[] x = context.invoke("scale", first.bare(), Lgl.TRUE, Lgl.FALSE).doubles();
        double[] y = context.invoke("scale", second.bare(), Lgl.TRUE, Lgl.FALSE).doubles();
        int reach = Math.min(n - 1, most != null ? most : (int) (10 * Math.log10(n / 2.0)));
        double divisor = type.equals("covariance") ? n : Math.sqrt(Vectors.dot(x, x) * Vectors.dot(y, y));
        double frequency = first.attr("tsp") instanceof Dbl period ? period.get(2) : 1;
        int count = 2 * reach + 1;
        Lst result = Lst.builder()
                .add(
                        "acf",
                        Dbl.tabulate(
                                        count,
                                        k -> Vectors.dot(
                                                        x,
                                                        Math.max(0, k - reach),
                                                        y,
                                                        Math.max(0, reach - k),
                                                        n - Math.abs(k - reach))
                                                / divisor)
                                .withDim(count, 1, 1))
                .add("type", type)
                .add("n.used", n)
                .add("lag", Dbl.tabulate(count, k -> (k - reach) / frequency).withDim(count, 1, 1))
                .add("series", "X")
                .add("snames", context.label("x") + " & " + context.label("y"))
                .build("acf");
        if (!plot) return result;
        plot(context, result, 0.95, options.orElse("main", result.get("snames")).dots());
        return context.invisible(result);
    }

    @Builtin(
            name = "plot.acf",
            args = "x, ci = 0.95, ...",
            help = "Plots autocorrelations, with the limits expected of white noise.")
    static void plot(Context context, Lst x, double level, Dots options) {
        String type = x.text("type");
        double limit =
                type.equals("covariance") ? 0 : level == 0 ? 0 : Wald.critical(level) / Math.sqrt(x.number("n.used"));
        Dots defaults = Dots.NONE
                .and("type", "h")
                .and("xlab", "Lag")
                .and("ylab", type.equals("partial") ? "Partial ACF" : "ACF")
                .and("main", "Series  " + x.text("series"))
                .and("ylim", context.invoke("range", x.get("acf"), Dbl.of(-limit, limit)));
        context.invoke(
                "plot",
                Dots.of(x.vector("lag").bare(), x.vector("acf").bare())
                        .and(defaults.without(Objects.requireNonNullElse(options.names(), new String[0])))
                        .and(options));
        context.invoke("abline", Dots.NONE.and("h", Dbl.of(0)));
        if (limit > 0) {
            context.invoke(
                    "abline",
                    Dots.NONE.and("h", Dbl.of(-limit, limit)).and("col", "blue").and("lty", 2));
        }
    }

    @Builtin(name = "print.acf", args = "x, digits = 3L, ~...", help = "Prints autocorrelations by lag.")
    static void print(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        String type = x.text("type");
        prose.line("\n" + (type.equals("partial") ? "Partial autocorrelations" : "Auto" + type + "s") + " of series ‘"
                + x.text("series") + "’, by lag\n");
        Vector values = x.vector("acf").bare();
        prose.print(
                (type.equals("covariance") ? values : Prose.round(values, digits))
                        .withNames(Items.strings(prose.numbers(x.get("lag"), 3), String::strip)),
                digits);
    }

    @Builtin(
            name = "Box.test",
            args = "x, lag = 1, type = c('Box-Pierce', 'Ljung-Box'), fitdf = 0",
            help = "Tests whether a series is white noise.")
    static Value portmanteau(Context context, Vector x, int lags, String type, int fitted) {
        double n = Vectors.present(Samples.numbers(x, "x")).length;
        if (lags < 1 || lags >= n) {
            throw new EpiError("'lag' must be at least 1 and less than the length of the series");
        }
        double[] c = covariances(x, lags, true, true);
        double statistic = n
                * Vectors.sum(
                        lags, k -> Math.pow(c[k + 1] / c[0], 2) * (type.startsWith("L") ? (n + 2) / (n - k - 1) : 1));
        return Htest.chiSquared("X-squared", statistic, lags - fitted)
                .about(type.startsWith("L") ? "Box-Ljung test" : "Box-Pierce test", context.label("x"))
                .build();
    }
}
