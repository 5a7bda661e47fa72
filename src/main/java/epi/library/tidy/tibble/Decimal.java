package epi.library.tidy.tibble;

import epi.math.Rounding;
import epi.math.linear.Vectors;
import epi.print.Text;
import epi.value.Digits;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Numbers aligned at the point, to so many significant digits but never fewer than the whole part. Zeros end a number only
 * where more digits follow them. {@code places}, if given, fixes the decimals instead; a negative one is their most.
 */
record Decimal(int significant, @Nullable Integer places) {
    // Measured from what R prints: the most that a number may differ from a round one and be shown as that.
    private static final double RELATIVE_NOISE = 2.7 * Math.ulp(1.0);
    private static final int NOISY_BITS = 4;

    static String label(Lst shown) {
        if (shown.get("digits").isNull())
            return shown.get("sigfig").isNull()
                    ? "num"
                    : "num:" + shown.vector("sigfig").ints()[0];
        int digits = shown.vector("digits").ints()[0];
        return "num:." + Math.abs(digits) + (digits >= 0 ? "!" : "");
    }

    String[] fixed(double[] values) {
        return aligned(Items.strings(values, this::text));
    }

    String[] scientific(double[] values) {
        int n = values.length;
        int[] powers = Positions.of(n, i -> hasPower(values[i]) ? power(values[i]) : 0);
        String[] mantissas = aligned(Str.array(n, i -> text(scaled(values[i], powers[i]))));
        boolean signed = Vectors.any(powers, power -> power < 0);
        int digits = Integer.toString(IntStream.of(powers).map(Math::abs).max().orElse(0))
                .length();
        return Str.array(n, i -> {
            String power = "e" + (powers[i] < 0 ? "-" : signed ? "+" : "")
                    + Text.padLeft(Integer.toString(Math.abs(powers[i])), digits);
            return mantissas[i] + (hasPower(values[i]) ? power : Text.spaces(power.length()));
        });
    }

    private static boolean hasPower(double x) {
        return Double.isFinite(x) && x != 0;
    }

    private int power(double x) {
        return Digits.of(x, significant).exponent();
    }

    /** By logarithms, whose rounding gives the zeros that R shows, as in 1.10e20. */
    private static double scaled(double x, int power) {
        return power == 0 ? x : Math.copySign(Math.pow(10, Math.log10(Math.abs(x)) - power), x);
    }

    private String text(double x) {
        if (!Double.isFinite(x)) return Digits.nonFinite(x);
        if (places != null && places >= 0) return Digits.fixed(x, places);
        if (x == 0) return "0";
        double rounded = places != null ? Rounding.toDecimals(x, -places) : Rounding.toSignificant(x, significant);
        int decimals = places != null
                ? -places
                : significant - 1 - Digits.of(rounded, 15).exponent();
        if (decimals <= 0) return Digits.fixed(x, 0) + (isSame(x, Math.rint(x)) ? "" : ".");
        return Digits.fixed(rounded, isSame(x, rounded) ? Digits.of(rounded, 15).decimals() : decimals);
    }

    private static boolean isSame(double x, double rounded) {
        return Math.abs(x - rounded) <= Math.min(RELATIVE_NOISE * Math.abs(x), NOISY_BITS * Math.ulp(x));
    }

    private static String[] aligned(String[] texts) {
        ToIntFunction<String> point = text -> (text + ".").indexOf('.');
        int before = Items.most(texts, point, 0);
        int after = Items.most(texts, text -> text.length() - point.applyAsInt(text), 0);
        return Items.strings(
                texts, text -> Text.padRight(Text.spaces(before - point.applyAsInt(text)) + text, before + after));
    }
}
