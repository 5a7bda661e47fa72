package epi.library.stats.smooth;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.stats.optimise.RootFinding;
import epi.library.stats.tests.Samples;
import epi.math.interpolate.Linear;
import epi.math.interpolate.MonotoneSpline;
import epi.math.linear.Vectors;
import epi.math.spline.CubicSpline;
import epi.model.survival.RadixOrder;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** Lines, steps and splines through points. The functions that are returned are closures over their points. */
final class Interpolation {
    private static final String LINES = "method = c(\"linear\", \"constant\")";
    private static final String SPLINES = "method = c(\"fmm\", \"natural\", \"hyman\", \"monoH.FC\")";

    private Interpolation() {}

    /** Points in increasing order of distinct x. */
    private record Points(double[] x, double[] y) {
        static Points of(Context context, Vector x, @Nullable Vector y, @Nullable Value ties) {
            return of(context, x, y, ties, true);
        }

        static Points of(Context context, Vector x, @Nullable Vector y, @Nullable Value ties, boolean dropMissing) {
            double[][] given = coordinates(x, y);
            double[][] both = Samples.pairs(given[0], given[1]);
            if (!dropMissing) {
                if (Vectors.any(given[0], Double::isNaN))
                    throw new EpiError("approx(x,y, .., na.rm=FALSE): NA values in x are not allowed");
                both = given;
            }
            return merged(context, both, ties);
        }

        private static Points merged(Context context, double[][] both, @Nullable Value ties) {
            if (both[0].length == 0) throw new EpiError("zero non-NA points");
            if (ties instanceof Str text && text.text(0).equals("ordered")) return new Points(both[0], both[1]);
            double[] distinct = RadixOrder.distinct(both[0]);
            if (distinct.length == both[0].length) {
                return new Points(distinct, Vectors.select(both[1], RadixOrder.of(both[0])));
            }
            if (ties == null) context.warn("collapsing to unique 'x' values");
            Function merge =
                    context.function(ties == null ? Str.of("mean") : ties instanceof Lst list ? list.get(1) : ties);
            int[][] groups = Groups.members(RadixOrder.denseRanks(both[0]), distinct.length);
            return new Points(
                    distinct,
                    Vectors.of(
                            distinct.length,
                            g -> RootFinding.scalar(
                                    context.invoke(merge, Dbl.of(Vectors.select(both[1], groups[g]))))));
        }

        private static double[] column(Lst list, String name, int position) {
            return (list.has("x") && list.has("y") ? list.get(name) : list.get(position)).doubles();
        }

        double first() {
            return x[0];
        }

        double last() {
            return x[x.length - 1];
        }

        Lst.Builder variables() {
            return Lst.builder().add("x", x).add("y", y);
        }

        /** The value beyond one end: as given, or else as the rule for that end says. */
        double beyond(@Nullable Double given, int[] rule, int end) {
            return given != null ? given : rule[end % rule.length] == 1 ? Na.DOUBLE : y[end * (y.length - 1)];
        }
    }

    static double[][] coordinates(Vector x, @Nullable Vector y) {
        if (y != null) return new double[][] {x.doubles(), y.doubles()};
        if (x instanceof Lst list && list.length() > 1)
            return new double[][] {Points.column(list, "x", 0), Points.column(list, "y", 1)};
        if (x.ncol() > 1)
            return new double[][] {
                Frames.column(x, 0).doubles(), Frames.column(x, 1).doubles()
            };
        return new double[][] {Int.range(1, x.length()).doubles(), x.doubles()};
    }

    private static Vector grid(double from, double to, int n) {
        return Dbl.tabulate(n, i -> i == n - 1 && n > 1 ? to : from + i * ((to - from) / Math.max(1, n - 1)));
    }

    private static Value closure(Context context, String code, Lst.Builder variables) {
        return context.eval(Context.parse(code), Env.of(variables.build(), context.base()));
    }

    @Builtin(
            name = "approx",
            args = "x, y = NULL, xout, " + LINES
                    + ", n = 50, yleft, yright, rule = 1, f = 0, ties = mean, na.rm = TRUE",
            help = "Interpolates between points by straight lines or steps.")
    static Value approx(
            Context context,
            Vector x,
            @Nullable Vector y,
            @KeepsNull @Nullable Vector xout,
            String method,
            int n,
            @Nullable Double yleft,
            @Nullable Double yright,
            int[] rule,
            double f,
            @Nullable Value ties,
            boolean naRm) {
        Points points = Points.of(context, x, y, ties, naRm);
        boolean linear = method.equals("linear");
        if (linear && points.x.length < 2) throw new EpiError("need at least two non-NA values to interpolate");
        Vector where = xout != null ? xout : grid(points.first(), points.last(), n);
        double[] at = where.doubles();
        double[] values = Vectors.of(at.length, k -> {
            if (Double.isNaN(at[k])) return at[k];
            if (at[k] < points.first()) return points.beyond(yleft, rule, 0);
            if (at[k] > points.last()) return points.beyond(yright, rule, 1);
            int i = Linear.interval(points.x, at[k]);
            if (at[k] == points.x[i]) return points.y[i];
            if (linear) return Linear.at(points.x, points.y, at[k]);
            if (f == 1) return points.y[i + 1];
            return f == 0 ? points.y[i] : (1 - f) * points.y[i] + f * points.y[i + 1];
        });
        return Lst.builder().add("x", where).add("y", values).build();
    }

    @Builtin(
            name = "approxfun",
            args = "x, y = NULL, " + LINES + ", yleft, yright, rule = 1, f = 0, ties = mean, na.rm = TRUE",
            help = "The function that interpolates between points by straight lines or steps.")
    static Value approxfun(
            Context context,
            Vector x,
            @Nullable Vector y,
            String method,
            @Nullable Double yleft,
            @Nullable Double yright,
            int[] rule,
            double f,
            @Nullable Value ties,
            boolean naRm) {
        Points points = Points.of(context, x, y, ties, naRm);
        return interpolant(
                context, points.variables(), method, points.beyond(yleft, rule, 0), points.beyond(yright, rule, 1), f);
    }

    static Value interpolant(Context context, Lst.Builder points, String method, double left, double right, double f) {
        return closure(
                context,
                "function(v) approx(x, y, v, method, yleft = yleft, yright = yright, f = f, ties = \"ordered\", na.rm = FALSE)$y",
                points.add("method", method)
                        .add("yleft", left)
                        .add("yright", right)
                        .add("f", f));
    }

    private static double[] splineValues(Points points, String method, double[] at, int order) {
        if (order < 0 || order > 3) throw new EpiError("'deriv' must be between 0 and 3");
        if (method.equals("fmm") || method.equals("natural")) {
            CubicSpline spline = method.equals("fmm")
                    ? CubicSpline.fmm(points.x, points.y)
                    : CubicSpline.natural(points.x, points.y);
            return Vectors.of(at.length, k -> spline.derivative(at[k], order));
        }
        MonotoneSpline spline = method.equals("hyman")
                ? MonotoneSpline.hyman(points.x, points.y)
                : MonotoneSpline.monotone(points.x, points.y);
        return Vectors.of(at.length, k -> spline.derivative(at[k], order));
    }

    @Builtin(
            name = "spline",
            args = "x, y = NULL, n = 3 * length(x), " + SPLINES
                    + ", xmin = min(x), xmax = max(x), xout, ties = mean, deriv = 0",
            help = "Points on a cubic spline through the given ones, or on its derivative.")
    static Value spline(
            Context context,
            Vector x,
            @Nullable Vector y,
            @Nullable Integer n,
            String method,
            @Nullable Double from,
            @Nullable Double to,
            @Nullable Vector xout,
            @Nullable Value ties,
            int order) {
        Points points = Points.of(context, x, y, ties);
        Vector where = xout != null
                ? xout
                : grid(
                        from == null ? points.first() : from,
                        to == null ? points.last() : to,
                        n == null ? 3 * points.x.length : n);
        return Lst.builder()
                .add("x", where)
                .add("y", splineValues(points, method, where.doubles(), order))
                .build();
    }

    @Builtin(
            name = "splinefun",
            args = "x, y = NULL, " + SPLINES + ", ties = mean",
            help = "The cubic spline through some points, as a function.")
    static Value splinefun(Context context, Vector x, @Nullable Vector y, String method, @Nullable Value ties) {
        return closure(
                context,
                "function(x, deriv = 0L) spline(z, method = method, xout = x, ties = \"ordered\", deriv = deriv)$y",
                Lst.builder()
                        .add("z", Points.of(context, x, y, ties).variables().build())
                        .add("method", method));
    }
}
