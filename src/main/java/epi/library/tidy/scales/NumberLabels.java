package epi.library.tidy.scales;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.math.Rounding;
import epi.math.linear.Vectors;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.regex.Matcher;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Numbers as labels. Each format is a function of the numbers, and has a {@code label_} form that makes such a function. */
public final class NumberLabels {
    private static final String MARKS = "decimal.mark = \".\", trim = TRUE";
    private static final String STYLES = "style_positive = \"none\", style_negative = \"hyphen\", scale_cut = NULL";
    private static final String NUMBER =
            "accuracy = NULL, scale = 1, prefix = \"\", suffix = \"\", big.mark = \" \", decimal.mark = \".\", "
                    + STYLES + ", trim = TRUE, digits = 7, drop0trailing = FALSE, !...";
    private static final String REST = MARKS + ", " + STYLES + ", digits = 7, drop0trailing = FALSE, !...";
    private static final double NEGLIGIBLE = 1e-8;
    private static final int USUAL_DIGITS = 7;

    private NumberLabels() {}

    private static double[] numbers(Vector x) {
        if (!x.isNumeric() || x.isFactor()) throw new EpiError("`x` must be numeric, not " + x.describe() + ".");
        return x.doubles();
    }

    /** The power of ten, at most 1, that shows the smallest gap to two digits; or to one, if every number would end in 0. */
    public static double accuracyFor(double[] x) {
        double[] sorted = DoubleStream.of(x)
                .filter(Double::isFinite)
                .map(value -> value + 0.0)
                .distinct()
                .sorted()
                .toArray();
        double gap = IntStream.range(1, sorted.length)
                .mapToDouble(i -> sorted[i] - sorted[i - 1])
                .min()
                .orElse(0);
        if (gap < NEGLIGIBLE) return 1;
        double fine = Math.pow(10, Math.floor(Math.log10(gap)) - 1);
        return Math.min(1, Vectors.all(sorted, value -> Math.rint(value / fine) % 10 == 0) ? 10 * fine : fine);
    }

    @Builtin(name = "number", args = "x, " + NUMBER, help = "Numbers as text, rounded to an accuracy.")
    static Value number(Vector x, Named options) {
        return labels(x, options);
    }

    @Builtin(
            name = "comma",
            args = "x, accuracy = NULL, scale = 1, prefix = \"\", suffix = \"\", big.mark = \",\", " + REST,
            help = "Numbers with commas between thousands.")
    static Value comma(Vector x, Named options) {
        return labels(x, options);
    }

    @Builtin(
            name = "percent",
            args = "x, accuracy = NULL, scale = 100, prefix = \"\", suffix = \"%\", big.mark = \" \", " + REST,
            help = "Proportions as percentages.")
    static Value percent(Vector x, Named options) {
        return labels(x, options);
    }

    @Builtin(
            name = "dollar",
            args =
                    "x, accuracy = NULL, scale = 1, prefix = \"$\", suffix = \"\", big.mark = \",\", largest_with_cents = 100000, "
                            + REST,
            help = "Amounts of money, with cents if any has them.")
    static Value dollar(Vector x, Named options) {
        double scale = options.number("scale", 1);
        double[] amounts = DoubleStream.of(numbers(x))
                .filter(Double::isFinite)
                .map(value -> value * scale)
                .toArray();
        boolean cents = Vectors.any(amounts, value -> value != Math.rint(value))
                && Vectors.all(amounts, value -> Math.abs(value) < options.number("largest_with_cents", 0));
        Named marked = options.text("decimal.mark", ".").equals(",")
                        && options.text("big.mark", "").equals(",")
                ? options.with("big.mark", " ")
                : options;
        return labels(
                x,
                options.has("scale_cut") || options.has("accuracy")
                        ? marked
                        : marked.with("accuracy", cents ? 0.01 : 1));
    }

    /** {@code options} are the arguments of {@code number}. */
    public static Vector labels(Vector x, Named options) {
        double[] values = numbers(x);
        double scale = options.number("scale", 1);
        Vector cuts = options.or("scale_cut", Dbl.of(0)).asVector();
        double[] limits = cuts.doubles();
        int[] band = Positions.of(
                values.length,
                i -> Math.max(
                        0, Positions.where(limits.length, k -> Math.abs(values[i] * scale) >= limits[k]).length - 1));
        String[] texts = new String[values.length];
        for (int k = 0; k < limits.length; k++) {
            int current = k;
            int[] members = Positions.where(values.length, i -> band[i] == current);
            String[] own = sameScale(
                    Dbl.of(values).select(members).data(),
                    members,
                    limits[k] == 0 ? scale : scale / limits[k],
                    cuts.name(k),
                    options);
            for (int m = 0; m < members.length; m++) texts[members[m]] = own[m];
        }
        return Str.of(texts)
                .withAttr(
                        "names",
                        x.attr("names") == null && x.dim() != null && !x.isMatrix()
                                ? namesOfArray(x)
                                : x.attr("names"));
    }

    private static @Nullable Value namesOfArray(Vector x) {
        String[] names = x.dimnames(0);
        return names == null ? null : Str.of(names);
    }

    private static String[] sameScale(double[] values, int[] places, double scale, String unit, Named options) {
        double accuracy = options.has("accuracy")
                ? options.number("accuracy", 1)
                : accuracyFor(Vectors.map(values, value -> value * scale));
        if (!(accuracy > 0) || Double.isInfinite(accuracy))
            throw new EpiError("`accuracy` must be a positive number, such as 0.1.");
        double step = accuracy / scale;
        double[] rounded = Vectors.map(values, value -> Math.rint(value / step) * step * scale);
        int needed = DoubleStream.of(rounded)
                .filter(Double::isFinite)
                .mapToInt(value -> Digits.of(value, Math.max(1, options.integer("digits", USUAL_DIGITS)))
                        .decimals())
                .max()
                .orElse(0);
        int decimals = Math.max(needed, (int) -Math.floor(Math.log10(accuracy)));
        String[] digits = Items.strings(
                rounded,
                value -> Double.isFinite(value) ? marked(Digits.fixed(Math.abs(value), decimals), options) : "");
        int width = options.flag("trim", true) ? 0 : Text.widest(digits);
        String negative = options.choice("style_negative", "hyphen", "minus", "parens");
        String positive = options.choice("style_positive", "none", "plus", "space");
        String[] prefixes = options.texts("prefix", "");
        String[] suffixes = options.texts("suffix", "");
        return Str.array(values.length, i -> {
            if (!Double.isFinite(rounded[i])) return Double.isNaN(rounded[i]) ? null : Digits.nonFinite(rounded[i]);
            String text = prefixes[places[i] % prefixes.length]
                    + Text.padLeft(digits[i], width)
                    + unit
                    + suffixes[places[i] % suffixes.length];
            if (rounded[i] < 0)
                return negative.equals("parens") ? "(" + text + ")" : (negative.equals("minus") ? "−" : "-") + text;
            return rounded[i] == 0 || positive.equals("none")
                    ? text
                    : (positive.equals("plus") ? "+" : "\u2007") + text;
        });
    }

    private static String marked(String digits, Named options) {
        String[] parts = (options.flag("drop0trailing", false) && digits.contains(".")
                        ? digits.replaceFirst("\\.?0*$", "")
                        : digits)
                .split("\\.", -1);
        return parts[0].replaceAll("\\B(?=(\\d{3})+$)", Matcher.quoteReplacement(options.text("big.mark", "")))
                + (parts.length > 1 ? options.text("decimal.mark", ".") + parts[1] : "");
    }

    @Builtin(
            name = "pvalue",
            args = "x, accuracy = 0.001, decimal.mark = \".\", prefix = NULL, add_p = FALSE",
            help = "P-values, with < and > at the ends of the range.")
    static Value pValue(Vector x, double accuracy, String mark, String @Nullable [] given, boolean addP) {
        String[] prefixes =
                given != null ? given : addP ? new String[] {"p<", "p=", "p>"} : new String[] {"<", "", ">"};
        if (prefixes.length != 3) throw new EpiError("`prefix` must be a length 3 character vector.");
        double[] p = numbers(x);
        String[] texts = labels(
                        Dbl.tabulate(p.length, i -> Math.max(accuracy, Math.min(1 - accuracy, p[i]))),
                        Named.NONE.with("accuracy", accuracy).with("decimal.mark", mark))
                .strings();
        return Str.tabulate(
                        p.length,
                        i -> texts[i] == null
                                ? null
                                : prefixes[p[i] < accuracy ? 0 : p[i] > 1 - accuracy ? 2 : 1] + texts[i])
                .withAttr("names", x.attr("names"));
    }

    @Builtin(
            name = "scientific",
            args = "x, digits = 3, scale = 1, prefix = \"\", suffix = \"\", decimal.mark = \".\", !trim = TRUE, !...",
            help = "Numbers in scientific notation.")
    static Value scientific(Vector x, int digits, double scale, String prefix, String suffix, String mark) {
        double[] values = Vectors.map(numbers(x), value -> Rounding.toSignificant(value * scale, digits));
        int decimals = DoubleStream.of(values)
                .filter(Double::isFinite)
                .mapToInt(value -> Digits.of(value, USUAL_DIGITS).digits().length() - 1)
                .max()
                .orElse(0);
        return Str.tabulate(
                        values.length,
                        i -> Double.isNaN(values[i])
                                ? null
                                : prefix
                                        + (Double.isFinite(values[i])
                                                ? Digits.scientific(values[i], decimals)
                                                        .replace(".", mark)
                                                : Digits.nonFinite(values[i]))
                                        + suffix)
                .withAttr("names", x.attr("names"));
    }

    @Builtin(
            name = "ordinal",
            args = "x, prefix = \"\", suffix = \"\", big.mark = \" \", !rules, !...",
            help = "1st, 2nd, 3rd and so on.")
    static Value ordinal(Vector x, String prefix, String suffix, String mark) {
        String[] texts = labels(x, Named.NONE.with("accuracy", 1.0).with("big.mark", mark))
                .strings();
        return Str.tabulate(texts.length, i -> texts[i] == null ? null : prefix + texts[i] + ending(texts[i]) + suffix)
                .withAttr("names", x.attr("names"));
    }

    private static String ending(String number) {
        if (number.matches(".*1\\d")) return "th";
        return number.endsWith("1") ? "st" : number.endsWith("2") ? "nd" : number.endsWith("3") ? "rd" : "th";
    }

    @Builtin(
            name = {"cut_short_scale", "cut_long_scale"},
            args = "space = FALSE",
            help = "Where K, M, B and T begin, for scale_cut.")
    static Value cuts(Context context, boolean space) {
        Dbl limits =
                context.name().contains("short") ? Dbl.of(0, 1e3, 1e6, 1e9, 1e12) : Dbl.of(0, 1e3, 1e6, 1e12, 1e18);
        return limits.withNames(Stream.of("", "K", "M", "B", "T")
                .map(unit -> space ? " " + unit : unit)
                .toArray(String[]::new));
    }

    @Builtin(
            name = {
                "label_number",
                "label_comma",
                "label_percent",
                "label_dollar",
                "label_currency",
                "label_pvalue",
                "label_scientific",
                "label_ordinal",
                "number_format",
                "comma_format",
                "percent_format",
                "dollar_format",
                "pvalue_format",
                "scientific_format",
                "ordinal_format"
            },
            args = "...",
            help = "A function that labels numbers, as number, comma, percent and the others do with these arguments.")
    static Value labelling(Context context, Dots arguments) {
        Dots renamed = arguments
                .without("largest_with_fractional")
                .and("largest_with_cents", arguments.get("largest_with_fractional"));
        return MadeFunctions.calling(
                context,
                "x",
                "scales::" + context.name().replaceAll("label_|_format", "").replace("currency", "dollar"),
                renamed);
    }

    @Builtin(
            name = "unit_format",
            args = "accuracy = NULL, scale = 1, prefix = \"\", unit = \"m\", sep = \" \", suffix, ...",
            help = "A function that labels numbers with a unit.")
    static Value withUnit(
            Context context,
            @Nullable Vector accuracy,
            double scale,
            String prefix,
            String unit,
            String sep,
            @Nullable String suffix,
            Dots rest) {
        return MadeFunctions.calling(
                context,
                "x",
                "scales::number",
                Dots.of(
                                accuracy == null ? Null.VALUE : accuracy,
                                Dbl.of(scale),
                                Str.of(prefix),
                                Str.of(suffix == null ? sep + unit : suffix))
                        .and(rest));
    }

    @Builtin(
            name = {"label_wrap", "wrap_format"},
            args = "width",
            help = "A function that breaks long labels into lines.")
    static Value wrapping(Context context, int width) {
        return MadeFunctions.calling(context, "x", "scales::.wrap", Dots.of(Int.of(width)));
    }

    @Builtin(name = ".wrap", args = "x, width", help = "The labels that label_wrap gives.")
    static Value wrapped(Context context, Value x, int width) {
        String[] texts = context.strings(x);
        return Str.tabulate(
                texts.length,
                i -> texts[i] == null
                        ? "NA"
                        : String.join(
                                "\n",
                                context.invoke("strwrap", Str.of(texts[i]), Int.of(width))
                                        .strings()));
    }

    @Builtin(
            name = {"label_date", "date_format"},
            args = "format = \"%Y-%m-%d\", tz = \"UTC\", !locale = NULL",
            help = "A function that labels dates in a format.")
    static Value dates(Context context, String format, String tz) {
        return MadeFunctions.calling(
                context, "x", "base::format", Dots.of(Str.of(format)).and("tz", tz));
    }
}
