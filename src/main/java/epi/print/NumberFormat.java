package epi.print;

import epi.value.Digits;
import epi.value.Str;

/** One layout for a set of numbers, in which each shows at least so many significant digits. */
public record NumberFormat(int width, int decimals, boolean scientific) {
    /** The narrower of fixed and scientific notation, with at least {@code nsmall} decimals if it is fixed. */
    public static NumberFormat of(double[] numbers, int digits, int scipen, int nsmall) {
        int left = 0;
        int decimals = 0;
        int significant = 0;
        int sign = 0;
        int exponentWidth = 4;
        int special = 0;
        for (double x : numbers) {
            if (!Double.isFinite(x)) {
                special = Math.max(special, Digits.nonFinite(x).length());
                continue;
            }
            Digits rounded = Digits.of(x, Math.max(1, digits));
            int whole = Math.max(1, rounded.exponent() + 1);
            // Rounding 9996 to three digits reaches 10^4, but fixed notation shows all four.
            if (whole > 1 && whole <= 22 && Math.abs(x) < Math.pow(10, whole - 1.0) - 0.5) whole--;
            left = Math.max(left, whole + (x < 0 ? 1 : 0));
            sign |= x < 0 ? 1 : 0;
            decimals = Math.max(decimals, digits == 0 ? 0 : rounded.decimals());
            significant = Math.max(significant, rounded.digits().length());
            exponentWidth = Math.abs(rounded.exponent()) >= 100 ? 5 : exponentWidth;
        }
        if (significant == 0) return new NumberFormat(special, 0, false);
        int scientificWidth = sign + significant + (significant > 1 ? 1 : 0) + exponentWidth;
        if (left + (decimals > 0 ? decimals + 1 : 0) > scientificWidth + scipen) {
            return new NumberFormat(Math.max(scientificWidth, special), significant - 1, true);
        }
        decimals = Math.max(decimals, nsmall);
        return new NumberFormat(Math.max(left + (decimals > 0 ? decimals + 1 : 0), special), decimals, false);
    }

    /** One number, without padding. */
    public String text(double x) {
        return !Double.isFinite(x)
                ? Digits.nonFinite(x)
                : scientific ? Digits.scientific(x, decimals) : Digits.fixed(x, decimals);
    }

    /** As {@code format(x, digits = digits)}: a common layout, padded to a common width. */
    public static String[] format(double[] numbers, int digits, int scipen) {
        NumberFormat format = of(numbers, digits, scipen, 0);
        return Str.array(numbers.length, i -> Text.padLeft(format.text(numbers[i]), format.width));
    }

    /** As {@code format(x, digits = digits)} on one number. */
    public static String format(double x, int digits, int scipen) {
        return of(new double[] {x}, digits, scipen, 0).text(x);
    }
}
