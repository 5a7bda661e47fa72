package epi.library.tidy.stringr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.tidy.rlang.DynamicDots;
import epi.print.Text;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Joining, padding, trimming, wrapping and the case of strings. */
public final class Shaping {
    private static final Pattern SPACES = Pattern.compile("\\p{IsWhite_Space}+");
    private static final Pattern LEADING = Pattern.compile("^\\p{IsWhite_Space}+");
    private static final Pattern TRAILING = Pattern.compile("\\p{IsWhite_Space}+\\z");

    private Shaping() {}

    @Builtin(
            name = "str_c",
            args = "..., sep = \"\", collapse = NULL",
            help = "Joins strings element by element. NA in any gives NA.")
    static Value join(Context context, Dots dots, String sep, @Nullable String collapse) {
        List<String[]> parts = Stream.of(DynamicDots.values(context, dots).data())
                .filter(part -> !part.isNull())
                .map(context::strings)
                .toList();
        int size = parts.isEmpty() ? 0 : Recycled.common(Items.ints(parts, part -> part.length));
        Str joined = Str.tabulate(size, i -> {
            StringJoiner text = new StringJoiner(sep);
            for (String[] part : parts) {
                if (part[i % part.length] == null) return null;
                text.add(part[i % part.length]);
            }
            return text.toString();
        });
        return collapse == null ? joined : flatten(context, joined, collapse, null, false);
    }

    @Builtin(
            name = "str_flatten",
            args = "string, collapse = \"\", last = NULL, na.rm = FALSE",
            help = "Joins all the strings into one.")
    static Value flatten(Context context, Value string, String collapse, @Nullable String last, boolean naRm) {
        List<String> texts = Items.where(context.strings(string), text -> text != null || !naRm);
        int n = texts.size();
        if (Items.any(texts, Objects::isNull)) return Str.NA;
        return Str.of(
                last == null || n < 2
                        ? String.join(collapse, texts)
                        : String.join(collapse, texts.subList(0, n - 1)) + last + texts.get(n - 1));
    }

    @Builtin(
            name = "str_flatten_comma",
            args = "string, last = NULL, na.rm = FALSE",
            help = "Joins the strings with commas.")
    static Value flattenWithCommas(Context context, Value string, @Nullable String last, boolean naRm) {
        return flatten(
                context, string, ", ", last != null && string.length() == 2 ? last.replaceFirst("^,", "") : last, naRm);
    }

    @Builtin(
            name = {"str_length", "str_width"},
            args = "string",
            help = "The number of characters in each string, or the columns that it takes.")
    static int[] length(Context context, Value string) {
        boolean width = context.name().equals("str_width");
        return Recycled.of(context, string)
                .codes(null, (i, text) -> width ? Text.width(text) : text.codePointCount(0, text.length()));
    }

    @Builtin(name = "str_dup", args = "string, times", help = "Each string repeated.")
    static Value duplicate(Context context, Value string, int[] times) {
        return Recycled.of(context, string, times.length)
                .map((i, text) -> times[i % times.length] < 0 ? null : text.repeat(times[i % times.length]));
    }

    @Builtin(
            name = "str_trim",
            args = "string, side = c(\"both\", \"left\", \"right\")",
            help = "Without white space at the ends.")
    static Str trim(Context context, Value string, String side) {
        return Recycled.of(context, string).map((i, text) -> {
            String left = side.equals("right") ? text : LEADING.matcher(text).replaceFirst("");
            return side.equals("left") ? left : TRAILING.matcher(left).replaceFirst("");
        });
    }

    @Builtin(name = "str_squish", args = "string", help = "Trimmed, with one space for each run of white space.")
    static Str squish(Context context, Value string) {
        return Recycled.of(context, string)
                .map((i, text) -> SPACES.matcher(text).replaceAll(" ").strip());
    }

    @Builtin(
            name = "str_pad",
            args = "string, width, side = c(\"left\", \"right\", \"both\"), pad = \" \", use_width = TRUE",
            help = "Filled out to a width.")
    static Value pad(Context context, Value string, int[] widths, String side, Value given, boolean useWidth) {
        if (!(given instanceof Str) && !given.isNumeric())
            throw new EpiError("`pad` must be a character vector, not " + given.describe() + ".");
        String[] pads = context.strings(given);
        return Recycled.of(context, string, widths.length, pads.length).map((i, text) -> {
            String pad = pads[i % pads.length];
            if (pad == null || widths[i % widths.length] == Na.INT) return null;
            if (Text.width(pad) != 1)
                throw new EpiError("each string in `pad` should consist of code points of total width 1");
            int lacking = Math.max(
                    0,
                    widths[i % widths.length] - (useWidth ? Text.width(text) : text.codePointCount(0, text.length())));
            int left = side.equals("left") ? lacking : side.equals("both") ? lacking / 2 : 0;
            return pad.repeat(left) + text + pad.repeat(lacking - left);
        });
    }

    @Builtin(
            name = "str_trunc",
            args = "string, width, side = c(\"right\", \"left\", \"center\"), ellipsis = \"...\"",
            help = "Cut to a number of characters, with an ellipsis.")
    static Value truncate(Context context, Value string, int width, String side, String ellipsis) {
        int kept = width - ellipsis.codePointCount(0, ellipsis.length());
        if (kept < 0)
            throw new EpiError("`width` (" + width + ") is shorter than `ellipsis` (" + (width - kept) + ").");
        int right = side.equals("left") ? kept : side.equals("center") ? kept / 2 : 0;
        return Recycled.of(context, string)
                .map((i, text) -> text.codePointCount(0, text.length()) <= width
                        ? text
                        : text.substring(0, text.offsetByCodePoints(0, kept - right))
                                + ellipsis
                                + text.substring(text.offsetByCodePoints(text.length(), -right)))
                .withAttr("names", string.attr("names"));
    }

    @Builtin(
            name = {"str_to_upper", "str_to_lower", "str_to_title", "str_to_sentence"},
            args = "string, locale = \"en\"",
            help = "In capitals or small letters, or with a capital for each word or sentence.")
    static Value changeCase(Context context, Value string, String language) {
        Locale locale = Locale.forLanguageTag(language.replace('_', '-'));
        String name = context.name();
        Pattern unit = Pattern.compile(name.endsWith("title") ? TextPattern.WORD : TextPattern.SENTENCE);
        Pattern initial = Pattern.compile("[\\p{L}\\p{N}]");
        return Recycled.of(context, string).map((i, text) -> switch (name) {
            case "str_to_upper" -> text.toUpperCase(locale);
            case "str_to_lower" -> text.toLowerCase(locale);
            default ->
                unit.matcher(text)
                        .replaceAll(part -> Matcher.quoteReplacement(
                                initial.matcher(part.group().toLowerCase(locale))
                                        .replaceFirst(letter -> letter.group().toUpperCase(locale))));
        });
    }

    @Builtin(name = "str_escape", args = "string", help = "A regular expression that matches the string as it stands.")
    static Value escape(Context context, Value string) {
        return Recycled.of(context, string).map((i, text) -> text.replaceAll("[.^$\\\\|*+?{}\\[\\]()]", "\\\\$0"));
    }

    @Builtin(name = "str_conv", args = "string, encoding", help = "Text that was in another encoding.")
    static Value convert(Context context, Value string, String encoding) {
        return context.invoke("iconv", string, Str.of(encoding), Str.of("UTF-8"));
    }

    @Builtin(
            name = "str_wrap",
            args = "string, width = 80, indent = 0, exdent = 0, whitespace_only = TRUE",
            help = "Each string as a paragraph with lines of even length.")
    static Value wrap(Context context, Value string, double width, int indent, int exdent, boolean whitespaceOnly) {
        if (indent < 0 || exdent < 0) throw new EpiError("`indent` and `exdent` must not be negative.");
        Pattern unit = Pattern.compile(whitespaceOnly ? "\\S+ ?" : TextPattern.LINE_PART);
        return Recycled.of(context, squish(context, string))
                .map((i, text) -> paragraph(
                        unit.matcher(text).results().map(MatchResult::group).toList(),
                        Math.min(Math.floor(width), Integer.MAX_VALUE),
                        indent,
                        exdent));
    }

    /** The breaks that make least the sum of squares of the room left on every line but the last (Knuth and Plass, 1981). */
    private static String paragraph(List<String> words, double width, int indent, int exdent) {
        int n = words.size();
        double[] cost = new double[n + 1];
        int[] start = new int[n + 1];
        Arrays.fill(cost, 1, n + 1, Double.POSITIVE_INFINITY);
        for (int from = 0; from < n; from++) {
            int used = from == 0 ? indent : exdent;
            for (int to = from + 1; to <= n; to++) {
                double room = width - used - Text.width(words.get(to - 1).stripTrailing());
                if (room < 0 && to > from + 1) break;
                used += Text.width(words.get(to - 1));
                double total = cost[from] + (to == n || room < 0 ? 0 : room * room);
                if (total < cost[to]) {
                    cost[to] = total;
                    start[to] = from;
                }
            }
        }
        Deque<String> lines = new ArrayDeque<>();
        for (int to = n; to > 0; to = start[to]) {
            lines.addFirst(Text.spaces(start[to] == 0 ? indent : exdent)
                    + String.join("", words.subList(start[to], to)).stripTrailing());
        }
        return String.join("\n", lines);
    }
}
