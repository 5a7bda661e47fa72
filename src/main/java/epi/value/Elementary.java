package epi.value;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The functions of one number that R knows by these names in lower case. */
public enum Elementary {
    SQRT,
    EXP,
    EXPM1,
    LOG,
    LOG2,
    LOG10,
    LOG1P,
    FLOOR,
    CEILING,
    TRUNC,
    SIGN,
    ABS,
    SIN,
    COS,
    TAN,
    ASIN,
    ACOS,
    ATAN,
    SINH,
    COSH,
    TANH,
    ASINH,
    ACOSH,
    ATANH;

    private static final Elementary[] ALL = values();

    private final String label = name().toLowerCase(Locale.ROOT);

    public static @Nullable Elementary named(String name) {
        for (Elementary function : ALL) {
            if (function.label.equals(name)) return function;
        }
        return null;
    }

    public double apply(double x) {
        return switch (this) {
            case SQRT -> Math.sqrt(x);
            case EXP -> Math.exp(x);
            case EXPM1 -> Math.expm1(x);
            case LOG -> Math.log(x);
            case LOG2 -> logarithm(x, 2);
            case LOG10 -> Math.log10(x);
            case LOG1P -> Math.log1p(x);
            case FLOOR -> Math.floor(x);
            case CEILING -> Math.ceil(x);
            case TRUNC -> x < 0 ? Math.ceil(x) : Math.floor(x);
            case SIGN -> Math.signum(x);
            case ABS -> Math.abs(x);
            default -> trigonometric(x);
        };
    }

    private double trigonometric(double x) {
        return switch (this) {
            case SIN -> Math.sin(x);
            case COS -> Math.cos(x);
            case TAN -> Math.tan(x);
            case ASIN -> Math.asin(x);
            case ACOS -> Math.acos(x);
            case ATAN -> Math.atan(x);
            case SINH -> Math.sinh(x);
            case COSH -> Math.cosh(x);
            case TANH -> Math.tanh(x);
            case ASINH ->
                Math.copySign(
                        Math.abs(x) > 1e8
                                ? Math.log(2) + Math.log(Math.abs(x))
                                : Math.log1p(Math.abs(x) + x * x / (1 + Math.hypot(1, x))),
                        x);
            case ACOSH -> Math.log(x + Math.sqrt(x - 1) * Math.sqrt(x + 1));
            default -> (Math.log1p(x) - Math.log1p(-x)) / 2;
        };
    }

    /** Exact at the powers of 2 and 10. */
    public static double logarithm(double x, double base) {
        if (base == 2 && x >= Double.MIN_NORMAL && x == Math.scalb(1.0, Math.getExponent(x))) {
            return Math.getExponent(x);
        }
        return base == 10 ? Math.log10(x) : Math.log(x) / Math.log(base);
    }
}
