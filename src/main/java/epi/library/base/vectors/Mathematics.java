package epi.library.base.vectors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.math.CompensatedSum;
import epi.math.Rounding;
import epi.math.linear.RowBlocks;
import epi.math.linear.Vectors;
import epi.value.Coercion;
import epi.value.Dbl;
import epi.value.Elementary;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import epi.value.Whole;
import java.util.Objects;
import java.util.function.DoubleBinaryOperator;
import org.jspecify.annotations.Nullable;

/** Functions of each number in a vector. */
final class Mathematics {
    private Mathematics() {}

    private static double[] numbers(Context context, Value x) {
        if (!(x instanceof Dbl || x instanceof Whole)) {
            throw new EpiError("non-numeric argument to mathematical function\n" + context.name() + "() was given "
                    + x.describe());
        }
        return x.doubles();
    }

    @Builtin(
            name = {
                "sqrt", "exp", "expm1", "log2", "log10", "log1p", "floor", "ceiling", "sign", "sin", "cos", "tan",
                "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh"
            },
            args = "x",
            group = "Math",
            help = "The mathematical function of that name, on each element.")
    static Value elementary(Context context, Value x) {
        double[] numbers = numbers(context, x);
        double[] result = new double[numbers.length];
        Elementary function = Objects.requireNonNullElse(Elementary.named(context.name()), Elementary.LOG);
        boolean[] invalid = {false};
        RowBlocks.of(result.length).forEach((block, from, to) -> {
            for (int i = from; i < to; i++) {
                result[i] = Double.isNaN(numbers[i]) ? numbers[i] : function.apply(numbers[i]);
                if (Double.isNaN(result[i]) && !Double.isNaN(numbers[i])) invalid[0] = true;
            }
        });
        if (invalid[0]) context.warn("NaNs produced");
        return Dbl.of(result).withAttributes(x.attributes());
    }

    @Builtin(
            name = {"sinpi", "cospi", "tanpi"},
            args = "x",
            group = "Math",
            help = "The sine, cosine or tangent of pi times x, exact at whole and half turns.")
    static Value ofHalfTurns(Context context, Value x) {
        double[] numbers = numbers(context, x);
        String name = context.name();
        double[] result = Vectors.map(numbers, turn -> Double.isNaN(turn) ? turn : circular(name, turn));
        if (Vectors.any(result.length, i -> Double.isNaN(result[i]) && !Double.isNaN(numbers[i])))
            context.warn("NaNs produced");
        return Dbl.of(result).withAttributes(x.attributes());
    }

    private static double circular(String name, double x) {
        double turn = Math.IEEEremainder(x, 2);
        double sine = turn % 1 == 0 ? 0 : Math.sin(Math.PI * turn);
        double cosine = Math.abs(turn) == 0.5 ? 0 : Math.cos(Math.PI * turn);
        if (!name.equals("tanpi")) return name.equals("sinpi") ? sine : cosine;
        return cosine == 0 ? Double.NaN : turn % 0.25 == 0 ? Math.rint(sine / cosine) + 0.0 : sine / cosine;
    }

    @Builtin(name = "abs", args = "x", group = "Math", help = "The size of each number, without its sign.")
    static Value abs(Context context, Value x) {
        return x instanceof Whole whole
                ? Int.tabulate(x.length(), i -> Math.abs(whole.get(i))).withAttributes(x.attributes())
                : elementary(context, x);
    }

    @Builtin(name = "trunc", args = "x, ~...", group = "Math", help = "Each number without its fraction.")
    static Value trunc(Context context, Value x) {
        return elementary(context, x);
    }

    @Builtin(
            name = {"log", "logb"},
            args = "x, base",
            group = "Math",
            help = "The logarithm, natural unless a base is given.")
    static Value log(Context context, Value x, @KeepsNull @Nullable Value base) {
        return base == null ? elementary(context, x) : paired(context, x, base, Elementary::logarithm);
    }

    @Builtin(name = "atan2", args = "y, x", help = "The angle of each point (x, y).")
    static Value atan2(Context context, Value y, Value x) {
        return paired(context, y, x, Math::atan2);
    }

    private static Vector paired(Context context, Value x, Value y, DoubleBinaryOperator function) {
        double[] a = numbers(context, x);
        double[] b = numbers(context, y);
        int n = a.length == 0 || b.length == 0 ? 0 : Math.max(a.length, b.length);
        double[] result = new double[n];
        boolean invalid = false;
        for (int i = 0; i < n; i++) {
            double first = a[i % a.length];
            double second = b[i % b.length];
            boolean missing = Double.isNaN(first) || Double.isNaN(second);
            result[i] = missing ? first + second : function.applyAsDouble(first, second);
            invalid |= Double.isNaN(result[i]) && !missing;
        }
        if (invalid) context.warn("NaNs produced");
        return Dbl.of(result).withAttributes(n == a.length ? x.attributes() : y.attributes());
    }

    @Builtin(
            name = "round",
            args = "x, digits = 0, ~...",
            group = "Math",
            help = "Rounds to decimal places; an exact half goes to the even neighbour.")
    static Value round(Context context, Value x, Value digits) {
        return paired(context, x, digits, Rounding::toDecimals);
    }

    @Builtin(name = "signif", args = "x, digits = 6", group = "Math", help = "Rounds to significant digits.")
    static Value signif(Context context, Value x, Value digits) {
        return paired(context, x, digits, Rounding::toSignificant);
    }

    @Builtin(
            name = "zapsmall",
            args = "x, digits = getOption(\"digits\"), !mFUN, zero.digits = 0L",
            help = "Rounds so that numbers negligible beside the largest become zero.")
    static Value zapsmall(Context context, Value x, int digits, double zeroDigits) {
        double largest = Vectors.maxAbs(Vectors.present(numbers(context, x)));
        return round(context, x, Dbl.of(largest > 0 ? Math.max(zeroDigits, digits - Math.log10(largest)) : digits));
    }

    @Builtin(
            name = {"cumsum", "cumprod", "cummax", "cummin"},
            args = "x",
            group = "Math",
            help = "The running sum, product, maximum or minimum.")
    static Value cumulative(Context context, Vector x) {
        double[] numbers = Coercion.to(Type.DOUBLE, x, context).doubles();
        double[] result = new double[numbers.length];
        CompensatedSum sum = new CompensatedSum();
        String name = context.name();
        for (int i = 0; i < result.length; i++) {
            sum.add(numbers[i]);
            result[i] = i == 0
                    ? numbers[0]
                    : Double.isNaN(result[i - 1])
                            ? result[i - 1]
                            : switch (name) {
                                case "cumsum" -> sum.value();
                                case "cumprod" -> result[i - 1] * numbers[i];
                                case "cummax" -> numbers[i] <= result[i - 1] ? result[i - 1] : numbers[i];
                                default -> numbers[i] >= result[i - 1] ? result[i - 1] : numbers[i];
                            };
        }
        Vector totals = x instanceof Whole && !name.equals("cumprod")
                ? Coercion.to(
                        Type.INTEGER,
                        Dbl.of(result),
                        message -> context.warn("integer overflow in 'cumsum'; use 'cumsum(as.numeric(.))'"))
                : Dbl.of(result);
        return totals.withAttr("names", x.namesVector());
    }

    @Builtin(
            name = "diff",
            args = "x, lag = 1L, differences = 1L, ~...",
            generic = true,
            help = "The differences between each element, or row, and an earlier one.")
    static Value diff(Context context, Vector x, int lag, int differences) {
        if (lag < 1 || differences < 1) throw new EpiError("'lag' and 'differences' must be integers >= 1");
        if (x instanceof Lst || x instanceof Str) {
            throw new EpiError("non-numeric argument to binary operator\ndiff() was given " + x.describe());
        }
        Vector result = x.isFactor() ? x.bare() : x;
        for (int k = 0; k < differences; k++) {
            int n = result.nrow();
            if (n <= lag) return x.slice(0, 0);
            result = context.invoke("-", rows(context, result, lag, n), rows(context, result, 0, n - lag))
                    .asVector();
        }
        return result;
    }

    @Builtin(
            name = {"is.finite", "is.infinite", "is.nan"},
            args = "x",
            generic = true,
            help = "Whether each number is finite, infinite, or NaN as opposed to NA.")
    static Value finiteness(Context context, Vector x) {
        if (x instanceof Lst) {
            throw new EpiError("default method not implemented for type 'list'\nUse sapply(x, " + context.name() + ")");
        }
        double[] numbers = x.doubles();
        String name = context.name();
        return Lgl.tabulate(
                        x.length(),
                        i -> !(x instanceof Str)
                                && (name.equals("is.finite")
                                        ? Double.isFinite(numbers[i])
                                        : name.equals("is.nan")
                                                ? Double.isNaN(numbers[i]) && !Na.is(numbers[i])
                                                : Double.isInfinite(numbers[i])))
                .shapedAs(x);
    }

    private static Vector rows(Context context, Vector x, int from, int to) {
        return x.isMatrix()
                ? Frames.rowsOf(x, Positions.range(from, to))
                : Joining.take(context, x, Positions.range(from, to));
    }

    @Builtin(name = "Re", args = "z", help = "A number as it is: epi has no complex numbers.")
    static Value realPart(Vector z) {
        if (z instanceof Str || z instanceof Lst) throw new EpiError("non-numeric argument to function");
        return Dbl.of(z.doubles()).withAttributes(z.attributes());
    }
}
