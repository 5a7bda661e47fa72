package epi.library.base.text;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.vectors.Joining;
import epi.print.Cells;
import epi.print.Deparser;
import epi.print.NumberFormat;
import epi.print.Printf;
import epi.print.Style;
import epi.print.Text;
import epi.value.Coercion;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.Elementary;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import epi.value.Whole;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Values as text of a common layout. */
public final class Formatting {
    private static final Pattern NUMBER = Pattern.compile("( *[-+]?)(\\d+)(?:\\.(\\d*))?(e[-+]\\d+)?(.*)");

    /** What is done to a number once it is text. */
    private record Marks(
            String big, String decimal, @Nullable String zero, boolean dropZeros) {
        boolean isPlain() {
            return big.isEmpty() && decimal.equals(".") && zero == null && !dropZeros;
        }

        String apply(String text) {
            Matcher number = NUMBER.matcher(text);
            if (!number.matches()) return text;
            if (zero != null && Coercion.parseNumber(text) == 0) {
                return Text.padRight(Text.padLeft(zero, number.end(2)), text.length());
            }
            StringBuilder whole = new StringBuilder(number.group(2));
            for (int at = whole.length() - 3; at > 0; at -= 3) whole.insert(at, big);
            boolean scientific = number.group(4) != null;
            String fraction = number.group(3) == null || !dropZeros || scientific
                    ? number.group(3)
                    : number.group(3).replaceFirst("0+$", "");
            String exponent = number.group(4) == null
                            || (dropZeros && fraction != null && number.group(4).equals("e+00"))
                    ? ""
                    : number.group(4);
            return number.group(1)
                    + whole
                    + (fraction == null || (dropZeros && fraction.isEmpty()) ? "" : decimal + fraction)
                    + exponent
                    + number.group(5);
        }

        /** Marks that lengthen a number use up its padding, as far as the longest allows. */
        String[] applyToAll(String[] texts) {
            int before = Text.widest(texts);
            int longest = Text.widest(Str.array(texts.length, i -> apply(texts[i])));
            return Str.array(
                    texts.length, i -> Text.padLeft(apply(texts[i]), dropZeros ? 0 : Math.max(before, longest)));
        }
    }

    private Formatting() {}

    @Builtin(
            name = "format",
            args =
                    "x, trim = FALSE, digits = NULL, nsmall = 0L, justify = c(\"left\", \"right\", \"centre\", \"none\"), width = NULL, na.encode = TRUE, scientific = NA, big.mark = \"\", !big.interval = 3L, !small.mark = \"\", !small.interval = 5L, decimal.mark = \".\", zero.print = NULL, drop0trailing = FALSE, ~...",
            generic = true,
            help = "Values as text in a common layout, as print would show them.")
    static Value format(
            Context context,
            Value x,
            boolean trim,
            @Nullable Integer digits,
            int nsmall,
            String justify,
            @Nullable Integer width,
            boolean naEncode,
            Vector scientific,
            String bigMark,
            String decimalMark,
            @Nullable String zeroPrint,
            boolean dropZeros) {
        if (!(x instanceof Vector vector) || x.isNull()) {
            return x instanceof Env
                    ? Str.of("<environment>")
                    : x instanceof Symbol ? Str.of(Deparser.label(x)) : Str.of(Deparser.lines(x, Deparser.USUAL_WIDTH));
        }
        int least = width == null ? 0 : width;
        String[] texts;
        if (x instanceof Lst list) {
            texts = elements(context, list);
        } else if (x instanceof Str || x.isFactor()) {
            texts = justified(vector.strings(), least, justify, naEncode);
        } else {
            if (digits != null && digits == 0) throw new EpiError("invalid value 0 for 'digits' argument");
            if (nsmall < 0 || nsmall > 20) throw new EpiError("invalid 'nsmall' argument");
            Style style = context.style().withDigits(digits);
            int scipen = penalty(scientific, style);
            NumberFormat layout =
                    x instanceof Dbl ? NumberFormat.of(vector.doubles(), style.digits(), scipen, nsmall) : null;
            String[] bare = layout == null
                    ? Cells.of(vector, style)
                    : Str.array(x.length(), i -> layout.text(vector.doubles()[i]));
            int common = Math.max(least, trim ? 0 : Math.max(Text.widest(bare), layout == null ? 0 : layout.width()));
            String[] padded = Str.array(bare.length, i -> Text.padLeft(bare[i], common));
            Marks marks = new Marks(bigMark, decimalMark, zeroPrint, dropZeros);
            texts = marks.isPlain()
                    ? padded
                    : trim ? Str.array(padded.length, i -> marks.apply(padded[i])) : marks.applyToAll(padded);
        }
        return Str.of(texts).shapedAs(x);
    }

    /** Each element of a list on its own, with the arguments of the present call. */
    private static String[] elements(Context context, Lst list) {
        Dots rest = context.arguments()
                .select(Positions.range(1, context.arguments().size()))
                .without("trim", "justify", "width")
                .and("trim", true)
                .and("justify", "none");
        return Str.array(
                list.length(),
                i -> String.join(
                        ", ",
                        context.invoke(
                                        "format",
                                        Dots.of(Joining.unlist(list.get(i), true, false))
                                                .and(rest))
                                .strings()));
    }

    /** The penalty against scientific notation that the argument {@code scientific} stands for. */
    private static int penalty(Vector scientific, Style style) {
        if (scientific.isNa(0)) return style.scipen();
        if (scientific instanceof Lgl flag) return flag.isTrue(0) ? -100 : 310;
        return scientific.ints()[0];
    }

    public static String[] justified(String[] texts, int least, String side, boolean naEncode) {
        int width = Math.max(least, Text.widest(Items.kept(texts, text -> text != null || naEncode)));
        return Str.array(
                texts.length,
                i -> texts[i] == null && !naEncode
                        ? null
                        : Text.justify(texts[i] == null ? "NA" : texts[i], width, side));
    }

    @Builtin(
            name = "format.AsIs",
            args = "x, width = 12L, ...",
            help = "A value that I() protects, as text; the elements of a list are cut short.")
    static Value formatAsIs(Context context, Value x, int width, Dots dots) {
        Value texts =
                context.invoke("format", Dots.of(Printing.without(x, "AsIs")).and(dots));
        return x instanceof Lst
                ? Strings.mapped(context, texts, text -> Strings.joined(context, Str.of(text), width, ""))
                : texts;
    }

    @Builtin(
            name = "prettyNum",
            args =
                    "x, big.mark = \"\", !big.interval = 3L, !small.mark = \"\", !small.interval = 5L, decimal.mark = \".\", !input.d.mark, preserve.width = c(\"common\", \"individual\", \"none\"), zero.print = NULL, drop0trailing = FALSE, ...",
            help = "Each number on its own, with marks between the thousands.")
    static Value prettyNum(
            Context context,
            Vector x,
            String bigMark,
            String decimalMark,
            String widths,
            @Nullable String zeroPrint,
            boolean dropZeros,
            Dots dots) {
        Marks marks = new Marks(bigMark, decimalMark, zeroPrint, dropZeros);
        if (x instanceof Str texts && widths.equals("common"))
            return Str.of(marks.applyToAll(Str.array(x.length(), texts::text))).shapedAs(x);
        return Str.tabulate(
                        x.length(),
                        i -> marks.apply(
                                context.invoke("format", Dots.of(x.element(i)).and(dots))
                                        .strings()[0]))
                .shapedAs(x);
    }

    @Builtin(
            name = "formatC",
            args =
                    "x, digits = NULL, width = NULL, format = NULL, flag = \"\", mode = NULL, big.mark = \"\", !big.interval = 3L, !small.mark = \"\", !small.interval = 5L, decimal.mark = \".\", !preserve.width = \"individual\", zero.print = NULL, !replace.zero = TRUE, drop0trailing = FALSE",
            help = "Each value on its own, in one of C's formats: \"d\", \"f\", \"e\", \"g\", \"fg\" or \"s\".")
    static Value formatC(
            Context context,
            Vector x,
            @Nullable Integer digits,
            @Nullable Integer widthGiven,
            @Nullable String format,
            String flag,
            @Nullable String mode,
            String bigMark,
            String decimalMark,
            @Nullable String zeroPrint,
            boolean dropZeros) {
        int width = widthGiven == null ? 0 : widthGiven;
        String flags = flag + (width < 0 ? "-" : "");
        if (x instanceof Str || x.isFactor() || "s".equals(format)) {
            if (!(x instanceof Str) && !x.isFactor()) {
                context.warn("coercing argument to \"character\" for format=\"s\"");
            }
            Str texts = Str.of(context.strings(x));
            int common = Math.max(Math.abs(width), Text.widest(Str.array(x.length(), texts::text)));
            return Str.tabulate(x.length(), i -> new Printf(flags, common, -1, 's').format(texts.text(i)))
                    .shapedAs(x);
        }
        String kind =
                format != null ? format : (mode == null ? x instanceof Whole : mode.equals("integer")) ? "d" : "g";
        if (!List.of("d", "f", "e", "E", "g", "G", "fg", "o", "x", "X").contains(kind)) {
            throw new EpiError("'format' must be one of (\"f\", \"e\", \"E\", \"g\", \"G\", \"fg\", \"d\", \"s\")");
        }
        int precision = digits == null || kind.equals("d") ? -1 : digits;
        int least = width == 0 && digits != null && !kind.equals("f")
                ? digits + (widthGiven == null ? 1 : 0)
                : Math.abs(width);
        Marks marks = new Marks(bigMark, decimalMark, zeroPrint, dropZeros);
        double[] numbers = x.doubles();
        int special = Arrays.stream(numbers)
                .filter(number -> !Double.isFinite(number))
                .mapToInt(number -> Digits.nonFinite(number).length())
                .max()
                .orElse(0);
        return Str.tabulate(numbers.length, i -> {
                    double number = kind.equals("d") && Double.isFinite(numbers[i])
                            ? Elementary.TRUNC.apply(numbers[i])
                            : numbers[i];
                    if (!Double.isFinite(number)) {
                        return new Printf(
                                        flags,
                                        Math.max(special, width == 0 && digits != null ? digits + 1 : least),
                                        -1,
                                        'f')
                                .format(number);
                    }
                    String text = (kind.equals("fg")
                                    ? fixedSignificant(number, flags, number == 0 ? 0 : least, precision)
                                    : new Printf(
                                            flags,
                                            least,
                                            precision < 0 && kind.matches("[feEgG]") ? 4 : precision,
                                            kind.charAt(0)))
                            .format(number);
                    String marked = marks.isPlain() ? text : marks.apply(text);
                    return marked.length() > text.length() && text.startsWith(" ")
                            ? Text.padLeft(marked.strip(), text.length())
                            : marked;
                })
                .withAttributes(
                        x.inherits("table")
                                ? x.withClass().attributes()
                                : x.isObject() ? x.attributes().shape() : x.attributes());
    }

    /** Fixed notation with so many significant digits, of which trailing zeros stay only under the flag #. */
    private static Printf fixedSignificant(double number, String flags, int width, int precision) {
        int digits = precision < 0 ? 4 : Math.max(1, precision);
        Digits rounded = Digits.of(number, digits);
        return new Printf(
                number == 0 ? flags.replace("#", "") : flags,
                width,
                flags.contains("#") && number != 0 ? Math.max(0, digits - 1 - rounded.exponent()) : rounded.decimals(),
                'f');
    }
}
