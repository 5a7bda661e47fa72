package epi.print;

import epi.value.Digits;
import java.util.Locale;

/** One conversion of C's {@code printf}, such as {@code %-8.2f}. A precision of -1 is none. */
public record Printf(String flags, int width, int precision, char conversion) {
    /** As C's {@code %width.decimalsf}. */
    public static String fixed(double x, int width, int decimals) {
        return new Printf("", width, decimals, 'f').format(x);
    }

    /** As C's {@code %.digitsg}. */
    public static String general(double x, int digits) {
        return new Printf("", 0, digits, 'g').format(x);
    }

    private boolean has(char flag) {
        return flags.indexOf(flag) >= 0;
    }

    public String format(String text) {
        boolean cut = precision >= 0 && text.codePointCount(0, text.length()) > precision;
        return padded(cut ? text.substring(0, text.offsetByCodePoints(0, precision)) : text);
    }

    private String padded(String text) {
        if (width == 0) return text;
        return has('-') ? Text.padRight(text, width) : Text.padLeft(text, width);
    }

    /** A number under one of the conversions d, i, o, x, X, f, e, E, g and G. */
    public String format(double x) {
        boolean negative = x < 0 || (x == 0 && 1 / x < 0 && "feEgG".indexOf(conversion) >= 0);
        String sign = negative ? "-" : positiveSign(x);
        if (!Double.isFinite(x)) return padded(sign + Digits.nonFinite(Double.isNaN(x) ? x : Math.abs(x)));
        String digits = magnitude(Math.abs(x));
        if (Character.isUpperCase(conversion)) digits = digits.toUpperCase(Locale.ROOT);
        if (has('0') && !has('-')) digits = "0".repeat(Math.max(0, width - sign.length() - digits.length())) + digits;
        return padded(sign.isEmpty() ? digits : sign.concat(digits));
    }

    private String positiveSign(double x) {
        if (has('+') && !Double.isNaN(x)) return "+";
        return has(' ') ? " " : "";
    }

    private String magnitude(double size) {
        int places = precision < 0 ? 6 : precision;
        return switch (Character.toLowerCase(conversion)) {
            case 'f' -> Digits.fixed(size, places).concat(places == 0 && has('#') ? "." : "");
            case 'e' -> Digits.scientific(size, places);
            case 'g' -> significant(size, Math.max(1, places));
            case 'x' -> (has('#') ? "0x" : "") + Long.toHexString((long) size);
            case 'o' -> Long.toOctalString((long) size);
            default -> Text.padLeft(Digits.fixed(size, 0), precision).replace(' ', '0');
        };
    }

    private String significant(double size, int digits) {
        Digits rounded = Digits.of(size, digits);
        if (rounded.exponent() < -4 || rounded.exponent() >= digits) {
            return Digits.scientific(size, (has('#') ? digits : rounded.digits().length()) - 1);
        }
        int decimals = has('#') ? digits - 1 - rounded.exponent() : rounded.decimals();
        return Digits.fixed(size, decimals) + (decimals == 0 && has('#') ? "." : "");
    }
}
