package epi.library.base.text;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.print.Printf;
import epi.print.Text;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** C-style formatting of vectors. */
final class Sprintf {
    private static final Pattern CONVERSION = Pattern.compile(
            "%(?:(\\d+)\\$)?([-+ 0#]*)(\\d{1,4}|\\*)?(?:\\.(\\d{0,4}|\\*))?(?<!\\.(?=\\*))([a-zA-Z%]|)");

    private final Context context;
    private final Vector[] arguments;
    private final String[][] asText;
    private final double[][] asNumbers;
    private final boolean[] used;
    private final StringBuilder line = new StringBuilder();

    private Sprintf(Context context, Dots dots) {
        this.context = context;
        this.arguments = Arrays.stream(dots.values())
                .map(value -> value instanceof Symbol name ? Str.of(name.name()) : value.asVector())
                .toArray(Vector[]::new);
        this.asText = new String[arguments.length][];
        this.asNumbers = new double[arguments.length][];
        this.used = new boolean[arguments.length];
    }

    @Builtin(
            name = {"sprintf", "gettextf"},
            args = "fmt, ...",
            help = "Text from a template, where %s, %d and %.2f stand for the next value.")
    static Value sprintf(Context context, Value fmt, Dots dots) {
        if (!(fmt instanceof Str templates)) throw new EpiError("'fmt' is not a character vector");
        Sprintf sprintf = new Sprintf(context, dots);
        int n = fmt.length();
        for (Vector argument : sprintf.arguments) {
            n = n == 0 || argument.length() == 0 ? 0 : Math.max(n, argument.length());
        }
        for (Vector argument : sprintf.arguments) {
            if (n > 0 && n % argument.length() != 0) {
                throw new EpiError("arguments cannot be recycled to the same length");
            }
        }
        Piece[][] parsed = new Piece[Math.min(n, templates.length())][];
        Map<String, Piece[]> known = new HashMap<>();
        Arrays.setAll(parsed, i -> known.computeIfAbsent(templates.text(i), Sprintf::pieces));
        Str result = Str.tabulate(n, i -> sprintf.fill(parsed[i % parsed.length], i));
        int unused = Positions.where(dots.size(), k -> !sprintf.used[k]).length;
        if (n > 0 && unused > 0) {
            context.warn(
                    (unused == 1 ? "one argument" : "arguments") + " not used by format '" + templates.text(0) + "'");
        }
        return result;
    }

    private Vector argument(int k) {
        if (k < 0 || k >= arguments.length) throw new EpiError("too few arguments");
        used[k] = true;
        return arguments[k];
    }

    private int number(int k, int row) {
        return argument(k).ints()[row % argument(k).length()];
    }

    /**
     * A conversion as written, and the plain text before it. The last of a template has only text.
     *
     * @param position of its argument from 1, or 0 for the next
     */
    private record Piece(
            String before, String written, int position, Printf format, boolean starWidth, boolean starPrecision) {}

    private static int digits(@Nullable String written) {
        return written == null || written.isEmpty() || written.equals("*") ? 0 : Integer.parseInt(written);
    }

    private static Piece[] pieces(String template) {
        List<Piece> pieces = new ArrayList<>();
        Matcher match = CONVERSION.matcher(template);
        StringBuilder text = new StringBuilder();
        while (match.find()) {
            boolean percent = match.group().equals("%%");
            match.appendReplacement(text, percent ? "%" : "");
            if (percent) continue;
            if (match.group(5).isEmpty() || !"dioxXfeEgGs".contains(match.group(5))) {
                throw new EpiError("unrecognised format specification '" + template.substring(match.start())
                        + "'\nA percent sign is written %%");
            }
            pieces.add(new Piece(
                    text.toString(),
                    match.group(),
                    match.group(1) == null ? 0 : digits(match.group(1)) == 0 ? -1 : digits(match.group(1)),
                    new Printf(
                            match.group(2),
                            digits(match.group(3)),
                            match.group(4) == null ? -1 : digits(match.group(4)),
                            match.group(5).charAt(0)),
                    "*".equals(match.group(3)),
                    "*".equals(match.group(4))));
            text.setLength(0);
        }
        pieces.add(new Piece(match.appendTail(text).toString(), "", 0, new Printf("", 0, -1, 's'), false, false));
        return pieces.toArray(new Piece[0]);
    }

    private String fill(Piece[] pieces, int row) {
        line.setLength(0);
        int next = 0;
        for (Piece piece : pieces) {
            line.append(piece.before);
            if (piece.written.isEmpty()) break;
            Printf format = piece.format;
            if (piece.starWidth || piece.starPrecision) {
                int width = piece.starWidth ? number(next++, row) : format.width();
                int precision = piece.starPrecision ? number(next++, row) : format.precision();
                format = new Printf(
                        format.flags() + (width < 0 ? "-" : ""), Math.abs(width), precision, format.conversion());
            }
            line.append(convert(format, piece.written, piece.position == 0 ? next++ : piece.position - 1, row));
        }
        return line.toString();
    }

    private String convert(Printf format, String written, int k, int row) {
        Vector x = argument(k);
        int i = row % x.length();
        if (format.conversion() == 's') {
            if (asText[k] == null) asText[k] = context.strings(x);
            return inBytes(format, Objects.requireNonNullElse(asText[k][i], "NA"));
        }
        if (x instanceof Str) {
            throw new EpiError("invalid format '" + written + "'; use format %s for character objects");
        }
        if (asNumbers[k] == null) asNumbers[k] = x.doubles();
        double number = asNumbers[k][i];
        if ("dioxX".indexOf(format.conversion()) >= 0 && !Double.isNaN(number) && number != (int) number) {
            throw new EpiError("invalid format '" + written + "'; use format %f, %e, %g or %a for numeric objects");
        }
        return format.format(number);
    }

    /** Width and precision count the bytes of UTF-8, as they do in R; a character is never split. */
    private static String inBytes(Printf format, String given) {
        if (format.width() == 0 && format.precision() < 0) return given;
        String text = given;
        while (format.precision() >= 0 && bytes(text) > format.precision()) {
            text = text.substring(0, Math.min(format.precision(), text.offsetByCodePoints(text.length(), -1)));
        }
        return new Printf(format.flags(), format.width() - bytes(text) + Text.width(text), -1, 's').format(text);
    }

    private static int bytes(String text) {
        return text.getBytes(StandardCharsets.UTF_8).length;
    }
}
