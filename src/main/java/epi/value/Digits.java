package epi.value;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/**
 * The decimal digits of a finite number's magnitude, rounded from its exact binary value: {@code digits} without trailing
 * zeros, the first of which stands for 10 to the power {@code exponent}.
 */
public record Digits(String digits, int exponent) {
    private static final double[] POWERS = {
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22
    };

    public static Digits of(double x, int significant) {
        double size = Math.abs(x);
        if (size == 0 || size == 1) return new Digits(size == 0 ? "0" : "1", 0);
        int shift = significant - 1 - (int) Math.floor(Math.log10(size));
        long whole = significant <= 15 ? scaledAndRounded(size, shift) : -1;
        if (whole > 0 && whole > POWERS[significant - 1] && whole < POWERS[significant]) {
            while (whole % 10_000 == 0) {
                whole /= 10_000;
                shift -= 4;
            }
            return stripped(Long.toString(whole), shift);
        }
        BigDecimal rounded = new BigDecimal(size).round(new MathContext(significant, RoundingMode.HALF_EVEN));
        return stripped(rounded.unscaledValue().toString(), rounded.scale());
    }

    /** The whole number nearest to size times ten to a power; -1 at a tie, or if a double cannot tell. */
    private static long scaledAndRounded(double size, int shift) {
        if (Math.abs(shift) >= POWERS.length) return -1;
        double power = POWERS[Math.abs(shift)];
        double scaled = shift >= 0 ? size * power : size / power;
        double error = shift >= 0 ? Math.fma(size, power, -scaled) : Math.fma(-scaled, power, size) / power;
        double beyondHalf = scaled - Math.floor(scaled) - 0.5 + error;
        return scaled < 1e15 && Math.abs(beyondHalf) > 1e-9 ? (long) scaled + (beyondHalf > 0 ? 1 : 0) : -1;
    }

    private static Digits stripped(String whole, int shift) {
        int end = whole.length();
        while (end > 1 && whole.charAt(end - 1) == '0') end--;
        return new Digits(whole.substring(0, end), whole.length() - 1 - shift);
    }

    /** Digits needed after the point in fixed notation. */
    public int decimals() {
        return Math.max(0, digits.length() - exponent - 1);
    }

    /** A finite number with this many decimals, as C's {@code %.nf} writes it. */
    public static String fixed(double x, int decimals) {
        double size = Math.abs(x);
        long rounded = scaledAndRounded(size, decimals);
        String whole = rounded >= 0
                ? Long.toString(rounded)
                : new BigDecimal(size)
                        .setScale(decimals, RoundingMode.HALF_EVEN)
                        .unscaledValue()
                        .toString();
        StringBuilder text = new StringBuilder(whole.length() + decimals + 3);
        if (x < 0) text.append('-');
        for (int zeros = decimals + 1 - whole.length(); zeros > 0; zeros--) text.append('0');
        text.append(whole);
        return (decimals == 0 ? text : text.insert(text.length() - decimals, '.')).toString();
    }

    /** A finite number with this many decimals in its mantissa, as C's {@code %.ne} writes it. */
    public static String scientific(double x, int decimals) {
        Digits rounded = of(x, decimals + 1);
        String all = rounded.digits + "0".repeat(decimals + 1 - rounded.digits.length());
        int power = Math.abs(rounded.exponent);
        return (x < 0 ? "-" : "")
                + all.charAt(0)
                + (decimals > 0 ? "." + all.substring(1) : "")
                + (rounded.exponent < 0 ? "e-" : "e+")
                + (power < 10 ? "0" : "")
                + power;
    }

    /** NA, NaN, Inf or -Inf. */
    public static String nonFinite(double x) {
        if (Double.isNaN(x)) return Na.is(x) ? "NA" : "NaN";
        return x > 0 ? "Inf" : "-Inf";
    }

    /** One number to at most so many significant digits, in the narrower notation; {@code scipen} favours fixed. */
    public static String text(double x, int significant, int scipen) {
        if (!Double.isFinite(x)) return nonFinite(x);
        if (x == (int) x && Math.abs(x) < 1e5 && scipen >= 0) return Integer.toString((int) x);
        Digits rounded = of(x, significant);
        int count = rounded.digits.length();
        int decimals = rounded.decimals();
        int fixedWidth = Math.max(1, rounded.exponent + 1) + (decimals > 0 ? decimals + 1 : 0);
        int scientificWidth = count + (count > 1 ? 1 : 0) + (Math.abs(rounded.exponent) >= 100 ? 5 : 4);
        if (fixedWidth > scientificWidth + scipen) return scientific(x, count - 1);
        return decimals > 0 ? rounded.withPoint(x < 0) : fixed(x, 0);
    }

    private String withPoint(boolean negative) {
        StringBuilder text = new StringBuilder(24).append(negative ? "-" : "");
        return exponent < 0
                ? text.append("0.")
                        .append("0".repeat(-exponent - 1))
                        .append(digits)
                        .toString()
                : text.append(digits).insert(text.length() - decimals(), '.').toString();
    }
}
