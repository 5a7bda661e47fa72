package epi.value;

import org.jspecify.annotations.Nullable;

/** The binary operators on numbers. */
public enum Operator {
    ADD("+"),
    SUBTRACT("-"),
    MULTIPLY("*"),
    DIVIDE("/"),
    POWER("^"),
    MODULO("%%"),
    QUOTIENT("%/%"),
    EQUAL("=="),
    UNEQUAL("!="),
    LESS("<"),
    GREATER(">"),
    AT_MOST("<="),
    AT_LEAST(">="),
    AND("&"),
    OR("|");

    private final String symbol;

    Operator(String symbol) {
        this.symbol = symbol;
    }

    public String symbol() {
        return symbol;
    }

    public static @Nullable Operator of(String symbol) {
        for (Operator operator : values()) {
            if (operator.symbol.equals(symbol)) return operator;
        }
        return null;
    }

    public boolean isArithmetic() {
        return compareTo(QUOTIENT) <= 0;
    }

    public boolean isLogical() {
        return this == AND || this == OR;
    }

    public boolean isComparison() {
        return !isArithmetic() && !isLogical();
    }

    /** The result of an arithmetic operator. */
    public double apply(double a, double b) {
        return switch (this) {
            case ADD -> a + b;
            case SUBTRACT -> a - b;
            case MULTIPLY -> a * b;
            case DIVIDE -> a / b;
            case POWER -> power(a, b);
            case MODULO -> modulo(a, b);
            case QUOTIENT -> quotient(a, b);
            default -> throw new IllegalStateException(symbol + " is not arithmetic");
        };
    }

    /** The result of a comparison: 0, 1 or NA. */
    public int compare(double a, double b) {
        if (Double.isNaN(a) || Double.isNaN(b)) return Na.INT;
        boolean holds =
                switch (this) {
                    case EQUAL -> a == b;
                    case UNEQUAL -> a != b;
                    case LESS -> a < b;
                    case GREATER -> a > b;
                    case AT_MOST -> a <= b;
                    case AT_LEAST -> a >= b;
                    default -> throw new IllegalStateException(symbol + " is not a comparison");
                };
        return holds ? 1 : 0;
    }

    private static double power(double a, double b) {
        if (b == 2) return a * a;
        if (a == 1 || b == 0) return 1;
        return Double.isNaN(a) || Double.isNaN(b) ? a + b : Math.pow(a, b);
    }

    private static double modulo(double a, double b) {
        if (Double.isNaN(a) || Double.isNaN(b)) return a + b;
        double remainder = a == (int) a && b == (int) b && b != 0 ? (int) a % (int) b : a % b;
        return remainder != 0 && (remainder < 0) != (b < 0) ? remainder + b : remainder + 0.0;
    }

    private static double quotient(double a, double b) {
        double ratio = a / b;
        if (!Double.isFinite(ratio) || Math.abs(ratio) > 1e15) return ratio;
        return Double.isInfinite(b) ? (a != 0 && (a < 0) != (b < 0) ? -1 : 0) : Math.rint((a - modulo(a, b)) / b);
    }
}
