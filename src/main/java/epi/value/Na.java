package epi.value;

/** The missing values of each type. A missing string is null. */
public final class Na {
    /** Missing integer or logical. */
    public static final int INT = Integer.MIN_VALUE;

    private static final int PAYLOAD = 1954;

    /** The NaN that R's files use for a missing number. */
    public static final double DOUBLE = Double.longBitsToDouble(0x7FF8000000000000L | PAYLOAD);

    private Na() {}

    /** True for NA, and false for any other NaN. */
    public static boolean is(double x) {
        return Double.isNaN(x) && (int) Double.doubleToRawLongBits(x) == PAYLOAD;
    }

    public static double toDouble(int x) {
        return x == INT ? DOUBLE : x;
    }

    /** Truncates; NA if the number is missing or out of range. */
    public static int toInt(double x) {
        return Math.abs(x) < 2147483648.0 ? (int) x : INT;
    }
}
