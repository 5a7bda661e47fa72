package epi.library.stats.smooth;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.describe.Descriptives;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import epi.math.spline.BSplines;
import epi.model.smooth.SmoothingSpline;
import epi.model.survival.RadixOrder;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Cubic smoothing splines. */
final class SmoothingSplines {

    /** The logarithms to base 2 of 50, 100, 140 and 200, correctly rounded, since the count that they give is truncated. */
    private static final double[] BINARY_LOG_KNOTS = {
        5.643856189774724, 6.643856189774724, 7.129283016944966, 7.643856189774724
    };

    private SmoothingSplines() {}

    /** The data with tied values of x pooled. The sum of squares within the ties is what no curve can explain. */
    private record Pooled(double[] x, double[] y, double[] weights, double within) {
        static Pooled of(double[] x, double[] y, double[] weights, double tolerance) {
            double centre = Vectors.mean(x);
            double[] bins = Vectors.of(x.length, i -> Math.rint((x[i] - centre) / tolerance) + 0.0);
            int[] ranks = RadixOrder.denseRanks(bins);
            int[][] groups = Groups.members(ranks, RadixOrder.distinct(bins).length);
            double[] totals = Vectors.of(groups.length, g -> Vectors.sum(Vectors.select(weights, groups[g])));
            double[] means = Vectors.of(
                    groups.length,
                    g -> totals[g] == 0
                            ? 0
                            : Vectors.dot(Vectors.select(weights, groups[g]), Vectors.select(y, groups[g]))
                                    / totals[g]);
            return new Pooled(
                    Vectors.of(groups.length, g -> x[groups[g][0]]),
                    means,
                    totals,
                    Vectors.sum(x.length, i -> weights[i] * Math.pow(y[i] - means[ranks[i]], 2)));
        }

        double squares(SmoothingSpline.Fit fit) {
            return Vectors.sum(x.length, i -> weights[i] * Math.pow(y[i] - fit.fitted()[i], 2));
        }

        double generalisedScore(SmoothingSpline.Fit fit, double dfOffset, double penalty) {
            double total = Vectors.sum(weights);
            return (within + squares(fit))
                    / total
                    / Math.pow(1 - (dfOffset + penalty * Vectors.sum(fit.leverages())) / total, 2);
        }

        double deletionScore(SmoothingSpline.Fit fit) {
            return (within
                            + Vectors.sum(
                                    x.length,
                                    i -> weights[i] * Math.pow((y[i] - fit.fitted()[i]) / (1 - fit.leverages()[i]), 2)))
                    / x.length;
        }
    }

    @Builtin(
            name = ".nknots.smspl",
            args = "n",
            help = "How many knots a smoothing spline has for so many distinct points.")
    static int knotCount(int n) {
        double[] sizes = {50, 200, 800, 3200};
        if (n < sizes[0]) return n;
        if (n >= sizes[3]) return (int) (200 + Math.pow(n - sizes[3], 0.2));
        return (int) Math.pow(2, Linear.at(sizes, BINARY_LOG_KNOTS, n));
    }

    /** Three ways to say how smooth the curve is to be. */
    record Smoothness(
            @Nullable Double df,
            @Nullable Double spar,
            @Nullable Double lambda) {}

    @Builtin(
            name = "smooth.spline",
            args =
                    "x, y = NULL, w = NULL, df, spar = NULL, lambda = NULL, cv = FALSE, all.knots = FALSE, nknots, ~keep.data, df.offset = 0, penalty = 1, !control.spar, tol, !keep.stuff = FALSE",
            help =
                    "A cubic smoothing spline, as smooth as df, spar or lambda says, or else as cross-validation chooses.")
    static Value smooth(
            Context context,
            Vector given,
            @Nullable Vector response,
            double @Nullable [] prior,
            Smoothness smoothness,
            boolean deletion,
            boolean allKnots,
            @Nullable Integer knotsGiven,
            double dfOffset,
            double penalty,
            @Nullable Double toleranceGiven) {
        double[][] points = Interpolation.coordinates(given, response);
        double[] x = points[0];
        double[] y = points[1];
        if (x.length != y.length) throw new EpiError("'x' and 'y' lengths differ");
        if (!Vectors.allFinite(x) || !Vectors.allFinite(y))
            throw new EpiError("missing or infinite values in inputs are not allowed");
        double[] weights = scaledWeights(prior, x.length);
        double tolerance =
                toleranceGiven != null ? toleranceGiven : 1e-6 * Descriptives.interquartileRange(Dbl.of(x), false, 7);
        if (!(tolerance > 0)) throw new EpiError("'tol' must be strictly positive and finite");
        Pooled data = Pooled.of(x, y, weights, tolerance);
        int n = data.x.length;
        if (n < 4) throw new EpiError("need at least four unique 'x' values");
        if (deletion && n < x.length) context.warn("cross-validation with non-unique 'x' values seems doubtful");
        double df = smoothness.df != null && smoothness.df > 1 && smoothness.df <= n ? smoothness.df : Double.NaN;
        if (smoothness.df != null && Double.isNaN(df))
            context.warn("not using invalid df; must have 1 < df <= n := #{unique x} = " + n);
        int count = allKnots ? n : Objects.requireNonNullElse(knotsGiven, knotCount(n));
        if (count < 4 || count > n)
            throw new EpiError("'nknots' must be at least 4, and at most the number of unique 'x' values");
        double range = data.x[n - 1] - data.x[0];
        double[] unit = Vectors.of(n, i -> (data.x[i] - data.x[0]) / range);
        SmoothingSpline spline = new SmoothingSpline(
                unit,
                data.y,
                data.weights,
                Vectors.of(count, k -> unit[k == count - 1 ? n - 1 : (int) (1 + k * ((n - 1.0) / (count - 1))) - 1]));
        ToDoubleFunction<SmoothingSpline.Fit> criterion = fit -> {
            if (!Double.isNaN(df)) return 3 + Math.pow(df - Vectors.sum(fit.leverages()), 2);
            return deletion ? data.deletionScore(fit) : data.generalisedScore(fit, dfOffset, penalty);
        };
        List<SmoothingSpline.Fit> tried = new ArrayList<>();
        DoubleUnaryOperator attempt = spar -> {
            tried.add(spline.fit(
                    smoothness.lambda != null ? smoothness.lambda : spline.balance() * Math.pow(256, 3 * spar - 1)));
            return criterion.applyAsDouble(tried.get(tried.size() - 1));
        };
        boolean searched = smoothness.lambda == null && smoothness.spar == null;
        double spar =
                searched ? SmoothingSpline.bestSpar(attempt) : Objects.requireNonNullElse(smoothness.spar, Na.DOUBLE);
        if (!searched)
            tried.add(spline.fit(
                    smoothness.lambda != null ? smoothness.lambda : spline.balance() * Math.pow(256, 3 * spar - 1)));
        // R reports the best spar with the last fit that it tried, which is within the tolerance of it.
        SmoothingSpline.Fit fit = tried.get(tried.size() - 1);
        Lst curve = Lst.builder()
                .add("knot", spline.basis().knots())
                .add("nk", spline.basis().size())
                .add("min", data.x[0])
                .add("range", range)
                .add("coef", fit.coefficients())
                .build("smooth.spline.fit");
        return Lst.builder()
                .add("x", data.x)
                .add("y", fit.fitted())
                .add("w", data.weights)
                .add("yin", data.y)
                .add("tol", tolerance)
                .add(
                        "data",
                        Lst.builder().add("x", x).add("y", y).add("w", weights).build())
                .add("no.weights", prior == null)
                .add("n", x.length)
                .add("lev", fit.leverages())
                .add("cv", deletion)
                .add(
                        "cv.crit",
                        deletion
                                ? deletionError(data, fit, x, y, weights)
                                : data.generalisedScore(fit, dfOffset, penalty))
                .add("pen.crit", data.squares(fit))
                .add("crit", criterion.applyAsDouble(fit))
                .add("df", Vectors.sum(fit.leverages()))
                .add("spar", spar)
                .add("ratio", spline.balance())
                .add("lambda", fit.lambda())
                .add("iparms", Int.of(searched ? tried.size() : 0).withNames("niter"))
                .add("fit", curve)
                .add("call", context.matchedCall())
                .build("smooth.spline");
    }

    private static double[] scaledWeights(double @Nullable [] given, int n) {
        if (given == null) return Vectors.filled(n, 1);
        if (given.length != n || Vectors.any(given, weight -> !(weight >= 0)) || Vectors.sum(given) == 0)
            throw new EpiError("'w' must hold a weight for each point, none negative and not all zero");
        double scale = Vectors.count(n, i -> given[i] > 0) / Vectors.sum(given);
        return Vectors.of(n, i -> given[i] * scale);
    }

    /** The mean squared error in predicting each point from the others. */
    private static double deletionError(
            Pooled data, SmoothingSpline.Fit fit, double[] x, double[] y, double[] weights) {
        return Vectors.sum(x.length, i -> {
                    int at = Math.max(0, Linear.interval(data.x, x[i]));
                    return weights[i] == 0
                            ? 0
                            : weights[i]
                                    * Math.pow(
                                            (y[i] - fit.fitted()[at])
                                                    / (1 - fit.leverages()[at] * weights[i] / data.weights[at]),
                                            2);
                })
                / Vectors.sum(weights);
    }

    @Builtin(
            name = "predict.smooth.spline",
            args = "object, x, deriv = 0, ~...",
            help = "A smoothing spline, or a derivative of it, at given points. It is straight beyond the data.")
    static Lst predict(Context context, Lst object, @Nullable Vector given, int derivative) {
        if (derivative < 0) throw new EpiError("'deriv' must not be negative");
        Vector where = given != null ? given : object.vector("x");
        double[] x = LabelledMatrices.of(where).data();
        Lst curve = object.list("fit");
        BSplines basis = new BSplines(curve.numbers("knot"), 4);
        double[] coefficients = curve.numbers("coef");
        double range = curve.number("range");
        Vector values = Dbl.tabulate(x.length, i -> {
            double unit = (x[i] - curve.number("min")) / range;
            double inside = Math.max(0, Math.min(1, unit));
            if (Double.isNaN(unit)) return Na.DOUBLE;
            if (unit != inside && derivative > 1) return 0;
            double beyond = derivative == 0 ? (unit - inside) * Vectors.dot(basis.at(inside, 1), coefficients) : 0;
            return (Vectors.dot(basis.at(inside, derivative), coefficients) + beyond) / Math.pow(range, derivative);
        });
        return Lst.builder().add("x", where).add("y", values.shapedAs(where)).build();
    }

    @Builtin(
            name = {"fitted.smooth.spline", "residuals.smooth.spline"},
            args = "object, !...",
            help = "The fitted values or residuals of a smoothing spline, in the order of the data.")
    static Value atData(Context context, Lst object) {
        Lst data = object.list("data");
        Value fitted = predict(context, object, data.vector("x"), 0).get("y");
        return context.name().startsWith("fitted") ? fitted : context.invoke("-", data.get("y"), fitted);
    }

    @Builtin(
            name = "print.smooth.spline",
            args = "x, digits = getOption('digits'), ~...",
            help = "Prints how smooth a smoothing spline is.")
    static void print(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        UnaryOperator<String> shown = field -> prose.number(x.number(field), digits);
        prose.call("Call:\n", x.get("call"));
        prose.line("\nSmoothing Parameter  spar= " + shown.apply("spar") + "  lambda= " + shown.apply("lambda")
                + (x.number("iparms") > 0 ? " (" + shown.apply("iparms") + " iterations)" : "")
                + "\nEquivalent Degrees of Freedom (Df): " + shown.apply("df") + "\nPenalized Criterion ("
                + (x.number("no.weights") == 1 ? "" : "weighted ") + "RSS): " + shown.apply("pen.crit")
                + (x.number("cv") == 1 ? "\nPRESS(l.o.o. CV): " : "\nGCV: ") + shown.apply("cv.crit"));
    }
}
