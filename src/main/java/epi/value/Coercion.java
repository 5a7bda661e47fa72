package epi.value;

import org.jspecify.annotations.Nullable;

/** Reading numbers and logicals from text, and changes of type that warn of what they lose. */
public final class Coercion {
    private Coercion() {}

    /** As {@link Vector#as}, with a warning if a value becomes NA. */
    public static Vector to(Type type, Vector x, Warner warner) {
        Vector result = x.as(type);
        if ((type == Type.DOUBLE || type == Type.INTEGER) && !(x instanceof Whole) && x.type() != type) {
            for (int i = 0; i < x.length(); i++) {
                if (result.isNa(i) && !x.isNa(i) && x.element(i) instanceof Vector lost) {
                    String text = String.valueOf(lost.strings()[0]).strip();
                    if (text.isEmpty() || text.equals("NaN")) continue;
                    warner.warn(
                            Double.isNaN(parseNumber(text))
                                    ? "NAs introduced by coercion\n\"" + text + "\" is not a number"
                                    : "NAs introduced by coercion to integer range");
                    break;
                }
            }
        }
        return result;
    }

    public static int parseLogical(@Nullable String text) {
        return text == null
                ? Na.INT
                : switch (text) {
                    case "TRUE", "true", "True", "T" -> 1;
                    case "FALSE", "false", "False", "F" -> 0;
                    default -> Na.INT;
                };
    }

    /** The number that the text spells, as {@code as.numeric} reads it, or NA. */
    public static double parseNumber(@Nullable String text) {
        if (text == null) return Na.DOUBLE;
        String number = text.strip();
        boolean negative = number.startsWith("-");
        String body = negative || number.startsWith("+") ? number.substring(1) : number;
        double size = body.isEmpty() ? Na.DOUBLE : unsigned(body);
        return negative && !Double.isNaN(size) ? -size : size;
    }

    private static double unsigned(String body) {
        if (body.equalsIgnoreCase("inf") || body.equalsIgnoreCase("infinity")) return Double.POSITIVE_INFINITY;
        if (body.equalsIgnoreCase("nan")) return Double.NaN;
        if (body.startsWith("0x") || body.startsWith("0X")) {
            if (!body.matches("0[xX][0-9a-fA-F]+(\\.[0-9a-fA-F]*)?([pP][-+]?[0-9]+)?")) return Na.DOUBLE;
            return Double.parseDouble(body.indexOf('p') < 0 && body.indexOf('P') < 0 ? body + "p0" : body);
        }
        int whole = digitsEnd(body, 0);
        int end = whole < body.length() && body.charAt(whole) == '.' ? digitsEnd(body, whole + 1) : whole;
        if (whole == 0 && end <= 1) return Na.DOUBLE;
        if (end == body.length()) return Double.parseDouble(body);
        if ("eE".indexOf(body.charAt(end)) < 0) return Na.DOUBLE;
        int start = end + 1 < body.length() && "+-".indexOf(body.charAt(end + 1)) >= 0 ? end + 2 : end + 1;
        return start == body.length() || digitsEnd(body, start) != body.length() ? Na.DOUBLE : Double.parseDouble(body);
    }

    private static int digitsEnd(String text, int from) {
        int at = from;
        while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') at++;
        return at;
    }
}
