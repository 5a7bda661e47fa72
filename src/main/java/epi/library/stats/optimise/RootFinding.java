package epi.library.stats.optimise;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.math.optimise.Brent;
import epi.math.optimise.Quadrature;
import epi.print.Printf;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Value;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Roots, optima and integrals of functions of one variable. */
public final class RootFinding {
    public static final double TOLERANCE = 0x1p-13;

    private RootFinding() {}

    /** A root, and how many times the interval had to be widened to hold it. */
    public record Found(Brent.Root root, int widenings, double lower, double upper) {}

    public static double scalar(Value value) {
        if (value.length() != 1 || !(value.isNumeric() || value instanceof Lgl)) {
            throw new EpiError("the function must return one number, but returned " + value.describe() + " of length "
                    + value.length());
        }
        return value.doubles()[0];
    }

    /** The function with each value that is not finite replaced by the largest number. */
    private static DoubleUnaryOperator guarded(Context context, DoubleUnaryOperator f) {
        return x -> {
            double y = f.applyAsDouble(x);
            if (Double.isFinite(y)) return y;
            context.warn("NA/Inf replaced by maximum value");
            return y < 0 ? -Double.MAX_VALUE : Double.MAX_VALUE;
        };
    }

    private static DoubleUnaryOperator of(Context context, Function f, Dots extra) {
        return x -> scalar(context.invoke(f, Dots.of(Dbl.of(x)).and(extra)));
    }

    private static Brent.Point at(DoubleUnaryOperator f, double x) {
        double y = f.applyAsDouble(x);
        return new Brent.Point(x, Math.max(-Double.MAX_VALUE, Math.min(Double.MAX_VALUE, y)));
    }

    public static Found find(
            DoubleUnaryOperator f, double lower, double upper, String extension, double tolerance, int limit) {
        return find(f, at(f, lower), at(f, upper), extension, tolerance, limit);
    }

    private static Found find(
            DoubleUnaryOperator f, Brent.Point left, Brent.Point right, String extension, double tolerance, int limit) {
        double lower = left.x();
        double upper = right.x();
        if (!(lower < upper)) throw new EpiError("lower < upper is not fulfilled");
        Brent.Point[] ends = {left, right};
        if (Double.isNaN(ends[0].y() + ends[1].y())) throw new EpiError("f() is NA at an end of the interval");
        double[] strides = {-0.01 * Math.max(1e-4, Math.abs(lower)), 0.01 * Math.max(1e-4, Math.abs(upper))};
        int rising = extension.equals("upX") ? 1 : extension.equals("downX") ? -1 : 0;
        int widenings = 0;
        while (!extension.equals("no")) {
            boolean[] wrong = {rising * ends[0].y() > 0, rising * ends[1].y() < 0};
            if (rising == 0) Arrays.fill(wrong, Math.signum(ends[0].y()) * ends[1].y() > 0);
            if (!wrong[0] && !wrong[1]) break;
            if (++widenings > limit) throw new EpiError("no sign change found in " + limit + " iterations");
            for (int side = 0; side < 2; side++) {
                if (!wrong[side]) continue;
                Brent.Point further = at(f, ends[side].x() + strides[side]);
                if (!Double.isNaN(further.y())) ends[side] = further;
                strides[side] *= Double.isNaN(further.y()) ? 0.5 : 2;
            }
        }
        if (Math.signum(ends[0].y()) * ends[1].y() > 0) {
            throw new EpiError("f() values at end points not of opposite sign");
        }
        return new Found(Brent.root(f, ends[0], ends[1], tolerance, limit), widenings, ends[0].x(), ends[1].x());
    }

    /** The function's values at the ends of the interval, if the caller has them. */
    record KnownEnds(@Nullable Double fLower, @Nullable Double fUpper) {}

    @Builtin(
            name = "uniroot",
            args =
                    "f, interval, ..., lower = min(interval), upper = max(interval), f.lower, f.upper, extendInt = c(\"no\", \"yes\", \"downX\", \"upX\"), "
                            + "check.conv = FALSE, tol = .Machine$double.eps^0.25, maxiter = 1000, trace = 0",
            help = "Finds where a function is zero within an interval.")
    static Value uniroot(
            Context context,
            Function f,
            double @Nullable [] interval,
            Dots extra,
            double lower,
            double upper,
            KnownEnds known,
            String extension,
            boolean strict,
            double tolerance,
            int limit,
            int trace) {
        if (interval != null && interval.length != 2) throw new EpiError("'interval' must be a vector of length 2");
        DoubleUnaryOperator plain = of(context, f, extra);
        DoubleUnaryOperator inside = guarded(context, plain);
        Found found = find(
                x -> (x > lower && x < upper ? inside : plain).applyAsDouble(x),
                known.fLower != null ? new Brent.Point(lower, known.fLower) : at(plain, lower),
                known.fUpper != null ? new Brent.Point(upper, known.fUpper) : at(plain, upper),
                extension,
                tolerance,
                limit);
        if (trace > 0 && found.widenings > 0) {
            context.out("search in [" + Printf.general(lower, 6) + "," + Printf.general(upper, 6)
                    + "] ... extended to [" + Printf.general(found.lower, 6) + ", " + Printf.general(found.upper, 6)
                    + "] in " + found.widenings + " steps\n");
        }
        Brent.Root root = found.root;
        if (!root.converged() && strict) throw new EpiError("not converged in " + limit + " iterations");
        if (!root.converged()) context.warn("not converged in " + limit + " iterations");
        return Lst.builder()
                .add("root", root.x())
                .add("f.root", context.invoke(f, Dots.of(Dbl.of(root.x())).and(extra)))
                .add("iter", Math.max(0, root.evaluations() - 2) + found.widenings)
                .add("init.it", found.widenings > 0 ? found.widenings : Na.INT)
                .add("estim.prec", root.precision())
                .build();
    }

    @Builtin(
            name = {"optimize", "optimise"},
            args =
                    "f, interval, ..., lower = min(interval), upper = max(interval), maximum = FALSE, tol = .Machine$double.eps^0.25",
            help = "Finds a minimum or maximum of a function within an interval.")
    static Value optimize(
            Context context,
            Function f,
            double @Nullable [] interval,
            Dots extra,
            double lower,
            double upper,
            boolean maximum,
            double tolerance) {
        if (!(lower < upper && Double.isFinite(upper - lower))) {
            throw new EpiError(
                    "the " + (interval == null ? "limits" : "interval") + " must be finite, with lower < upper");
        }
        DoubleUnaryOperator plain = of(context, f, extra);
        DoubleUnaryOperator cost = guarded(context, x -> maximum ? -plain.applyAsDouble(x) : plain.applyAsDouble(x));
        double best = Brent.minimum(cost, lower, upper, tolerance);
        return Lst.builder()
                .add(maximum ? "maximum" : "minimum", best)
                .add("objective", context.invoke(f, Dots.of(Dbl.of(best)).and(extra)))
                .build();
    }

    @Builtin(
            name = "integrate",
            args =
                    "f, lower, upper, ..., subdivisions = 100L, rel.tol = .Machine$double.eps^0.25, abs.tol = rel.tol, stop.on.error = TRUE, ~keep.xy, ~aux",
            help = "Integrates a vectorised function; the limits may be infinite.")
    static Value integrate(
            Context context,
            Function f,
            double lower,
            double upper,
            Dots extra,
            int limit,
            double relative,
            double absolute,
            boolean strict) {
        if (Double.isNaN(lower) || Double.isNaN(upper)) throw new EpiError("a limit is NA or NaN");
        UnaryOperator<double[]> values = x -> {
            double[] y = context.invoke(f, Dots.of(Dbl.of(x)).and(extra)).doubles();
            if (y.length != x.length) {
                throw new EpiError(
                        "evaluation of function gave a result of wrong length: it must take a vector (see Vectorize)");
            }
            if (!Vectors.allFinite(y)) throw new EpiError("non-finite function value");
            return y;
        };
        Quadrature.Integral integral = Quadrature.integrate(values, lower, upper, absolute, relative, limit);
        String message =
                switch (integral.outcome()) {
                    case CONVERGED -> "OK";
                    case TOO_MANY_PIECES -> "maximum number of subdivisions reached";
                    case DIVERGENT -> "the integral is probably divergent";
                };
        if (strict && !message.equals("OK")) throw new EpiError(message);
        return Lst.builder()
                .add("value", integral.value())
                .add("abs.error", integral.error())
                .add("subdivisions", integral.pieces())
                .add("message", message)
                .add("call", context.matchedCall())
                .build("integrate");
    }

    @Builtin(
            name = "print.integrate",
            args = "x, digits = getOption(\"digits\"), ~...",
            help = "Prints an integral with its error.")
    static void printIntegral(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        String message = x.text("message");
        prose.line(
                message.equals("OK")
                        ? prose.number(scalar(x.get("value")), digits) + " with absolute error < "
                                + prose.number(scalar(x.get("abs.error")), 2)
                        : "failed with message ‘" + message + "’");
    }
}
