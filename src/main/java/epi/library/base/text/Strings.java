package epi.library.base.text;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Regex;
import epi.print.Text;
import epi.value.Attributes;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Joining, measuring and cutting text. */
public final class Strings {
    private Strings() {}

    /** A function of each string that is not NA, with the names and dimensions of x. */
    public static Vector mapped(Context context, Value x, UnaryOperator<String> change) {
        String[] texts = context.strings(x);
        return Str.tabulate(texts.length, i -> texts[i] == null ? null : change.apply(texts[i]))
                .withAttributes(kept(x));
    }

    static Attributes kept(Value x) {
        return x instanceof Str ? x.attributes() : Attributes.NONE;
    }

    @Builtin(
            name = "paste",
            args = "..., sep = \" \", collapse = NULL, recycle0 = FALSE",
            help = "Joins values as text, element by element; collapse joins the results too.")
    public static Value paste(Context context, Dots dots, String sep, @Nullable String collapse, boolean recycle0) {
        String[][] parts = new String[dots.size()][];
        int n = 0;
        boolean anyEmpty = false;
        for (int k = 0; k < parts.length; k++) {
            parts[k] = context.strings(dots.get(k));
            n = Math.max(n, parts[k].length);
            anyEmpty |= parts[k].length == 0;
        }
        String[] joined = new String[recycle0 && anyEmpty ? 0 : n];
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < joined.length; i++) {
            text.setLength(0);
            for (int k = 0; k < parts.length; k++) {
                String part = parts[k].length == 0 ? "" : parts[k][i % parts[k].length];
                text.append(k == 0 ? "" : sep).append(part == null ? "NA" : part);
            }
            joined[i] = text.toString();
        }
        return collapse == null ? Str.of(joined) : Str.of(String.join(collapse, joined));
    }

    @Builtin(
            name = "paste0",
            args = "..., collapse = NULL, recycle0 = FALSE",
            help = "As paste, with nothing between the parts.")
    static Value paste0(Context context, Dots dots, @Nullable String collapse, boolean recycle0) {
        return paste(context, dots, "", collapse, recycle0);
    }

    @Builtin(
            name = "toString",
            args = "x, width = NULL, collapse = \", \", ~...",
            generic = true,
            help = "The elements in one string, parted by commas.")
    static String joined(Context context, Value x, @Nullable Integer width, String collapse) {
        String text = paste(context, Dots.of(x), "", collapse, false).strings()[0];
        return width == null || width == 0 || text.length() <= Math.max(6, width)
                ? text
                : text.substring(0, Math.max(6, width) - 4) + "....";
    }

    @Builtin(
            name = "nchar",
            args = "x, type = c(\"chars\", \"bytes\", \"width\"), ~allowNA, keepNA = NA",
            help = "The number of characters in each string.")
    static Value nchar(Context context, Vector x, String type, Vector keepNa) {
        if (x.isFactor()) throw new EpiError("'nchar()' requires a character vector");
        String[] texts = context.strings(x.withClass());
        int missing = (keepNa.isNa(0) ? type.equals("width") : keepNa.logicals()[0] == 0) ? 2 : Na.INT;
        return Int.tabulate(
                        texts.length,
                        i -> texts[i] == null
                                ? missing
                                : switch (type) {
                                    case "bytes" -> texts[i].getBytes(StandardCharsets.UTF_8).length;
                                    case "width" -> Text.width(texts[i]);
                                    default -> texts[i].codePointCount(0, texts[i].length());
                                })
                .shapedAs(x);
    }

    @Builtin(name = "nzchar", args = "x, keepNA = FALSE", help = "Whether each string is not empty.")
    static Value nonEmpty(Context context, Vector x, boolean keepNa) {
        String[] texts = context.strings(x);
        return Int.tabulate(
                        texts.length,
                        i -> keepNa && texts[i] == null
                                ? Na.INT
                                : Integer.signum(String.valueOf(texts[i]).length()))
                .as(Type.LOGICAL);
    }

    /** The offset after so many characters, within the text. */
    static int offset(String text, int characters) {
        return text.offsetByCodePoints(0, Math.max(0, Math.min(characters, text.codePointCount(0, text.length()))));
    }

    private static Vector pieces(String[] texts, int n, int[] start, int[] stop) {
        if (n > 0 && (start.length == 0 || stop.length == 0)) throw new EpiError("invalid substring arguments");
        return Str.tabulate(n, i -> {
            String text = texts[i % texts.length];
            int from = start[i % start.length];
            int to = stop[i % stop.length];
            return text == null || from == Na.INT || to == Na.INT
                    ? null
                    : to < from ? "" : text.substring(offset(text, from - 1), offset(text, to));
        });
    }

    @Builtin(
            name = "substr",
            args = "x, start, stop",
            help = "The characters of each string from one position to another.")
    static Value substr(Context context, Value x, int[] start, int[] stop) {
        return pieces(context.strings(x), x.length(), start, stop).withAttributes(kept(x));
    }

    @Builtin(
            name = "substring",
            args = "text, first, last = 1000000L",
            help = "As substr, but the text is recycled too, and the end is optional.")
    static Value substring(Context context, Value text, int[] first, int[] last) {
        int n = Positions.recycled(text.length(), first.length, last.length);
        return pieces(context.strings(text), n, first, last)
                .withAttributes(n == text.length() ? kept(text) : Attributes.NONE);
    }

    @Builtin(
            name = "substring<-",
            args = "text, first, last = 1000000L, value",
            help = "Overwrites characters of each string.")
    static Value setSubstringFrom(Str text, int[] first, int[] last, Str value) {
        return setSubstring(text, first, last, value);
    }

    @Builtin(
            name = "substr<-",
            args = "x, start, stop = 1000000L, value",
            help = "Overwrites characters of each string.")
    static Value setSubstring(Str x, int[] start, int[] stop, Str value) {
        return Str.tabulate(x.length(), i -> {
                    String text = x.get(i);
                    String given = value.get(i % value.length());
                    if (text == null || given == null) return null;
                    int from = offset(text, start[i % start.length] - 1);
                    int count = Math.max(0, Math.min(offset(text, stop[i % stop.length]) - from, given.length()));
                    return text.substring(0, from) + given.substring(0, count) + text.substring(from + count);
                })
                .withAttributes(x.attributes());
    }

    @Builtin(name = "strtrim", args = "x, width", help = "Each string cut to a width.")
    static Value trimTo(Context context, Value x, int[] width) {
        return substr(context, x, new int[] {1}, width);
    }

    @Builtin(
            name = {"toupper", "tolower"},
            args = "x",
            help = "Text in capitals, or in small letters.")
    static Value changeCase(Context context, Value x) {
        return casefold(context, x, context.name().equals("toupper"));
    }

    @Builtin(name = "casefold", args = "x, upper = FALSE", help = "Text in small letters, or in capitals.")
    static Value casefold(Context context, Value x, boolean upper) {
        return mapped(context, x, text -> translated(text, upper ? Character::toUpperCase : Character::toLowerCase));
    }

    private static String translated(String text, IntUnaryOperator change) {
        int[] codes = text.codePoints().map(change).toArray();
        return new String(codes, 0, codes.length);
    }

    @Builtin(name = "tools::toTitleCase", args = "text", help = "Text with a capital at each word but the small ones.")
    static Value titleCase(Context context, Value text) {
        Pattern word = Pattern.compile(
                "^\\p{Ll}(?=[\\p{Ll}\\d_.']+(?![\\w.']))|(?<=[\\s(-])(?!(?:a|an|and|are|as|at|be|but|by|en|for|if|in|is|nor|not|of|on|or|per|so|the|to|v|via|vs|from|into|than|that|with)\\b)\\p{Ll}(?=[\\p{Ll}\\d_.']+(?![\\w.']))");
        return mapped(
                context,
                text,
                line -> word.matcher(line).replaceAll(found -> found.group().toUpperCase(Locale.ROOT)));
    }

    @Builtin(name = "chartr", args = "old, new, x", help = "Replaces each of some characters by another.")
    static Value chartr(Context context, String old, String replacement, Value x) {
        List<Integer> from = expanded(old);
        List<Integer> to = expanded(replacement);
        if (from.size() > to.size()) throw new EpiError("'old' is longer than 'new'");
        return mapped(context, x, text -> translated(text, c -> from.contains(c) ? to.get(from.lastIndexOf(c)) : c));
    }

    private static List<Integer> expanded(String ranges) {
        int[] codes = ranges.codePoints().toArray();
        List<Integer> all = new ArrayList<>();
        for (int i = 0; i < codes.length; i++) {
            int first = codes[i];
            i += i + 2 < codes.length && codes[i + 1] == '-' ? 2 : 0;
            IntStream.rangeClosed(first, codes[i]).forEach(all::add);
        }
        return all;
    }

    @Builtin(
            name = "trimws",
            args = "x, which = c(\"both\", \"left\", \"right\"), whitespace = \"[ \\t\\r\\n]\"",
            help = "Text without the white space at its ends.")
    static Value trim(Context context, Value x, String which, String whitespace) {
        String left = "^(?:" + whitespace + ")+";
        String right = "(?:" + whitespace + ")+\\z";
        Pattern ends = Regex.of(
                        which.equals("left") ? left : which.equals("right") ? right : left + "|" + right,
                        false,
                        true,
                        false,
                        context)
                .pattern();
        return mapped(context, x, text -> ends.matcher(text).replaceAll(""));
    }

    @Builtin(name = "endsWith", args = "x, suffix", help = "Whether each string ends with another.")
    static Value endsWith(Context context, Value x, Value suffix) {
        return hasAffix(context, x, suffix);
    }

    @Builtin(name = "startsWith", args = "x, prefix", help = "Whether each string begins with another.")
    static Value hasAffix(Context context, Value x, Value affix) {
        if (!(x instanceof Str texts) || !(affix instanceof Str ends)) throw new EpiError("non-character object(s)");
        boolean start = context.name().equals("startsWith");
        return Lgl.ofCodes(Positions.of(Positions.recycled(x.length(), affix.length()), i -> {
            String text = texts.get(i % texts.length());
            String end = ends.get(i % ends.length());
            return text == null || end == null ? Na.INT : (start ? text.startsWith(end) : text.endsWith(end)) ? 1 : 0;
        }));
    }

    @Builtin(name = "strrep", args = "x, times", help = "Each string repeated.")
    static Value repeat(Context context, Vector x, int[] times) {
        String[] texts = context.strings(x);
        int n = Positions.recycled(texts.length, times.length);
        return Str.tabulate(
                        n,
                        i -> texts[i % texts.length] == null || times[i % times.length] == Na.INT
                                ? null
                                : texts[i % texts.length].repeat(Positions.size(times[i % times.length])))
                .withNames(n == x.length() ? x.names() : null);
    }

    @Builtin(
            name = {"sQuote", "dQuote"},
            args = "x, q = getOption(\"useFancyQuotes\")",
            help = "Text in single or double quotation marks.")
    static Value quoted(Context context, Value x, boolean fancy) {
        String marks =
                (context.name().equals("sQuote") ? List.of("''", "‘’") : List.of("\"\"", "“”")).get(fancy ? 1 : 0);
        return paste(context, Dots.of(Str.of(marks.substring(0, 1)), x, Str.of(marks.substring(1))), "", null, true);
    }

    @Builtin(name = "shQuote", args = "string, !type", help = "Text quoted for a Unix shell.")
    static Value shellQuoted(Context context, Value string) {
        return mapped(
                context,
                string,
                text -> text.contains("'")
                        ? "\"" + text.replaceAll("([\"$`\\\\])", "\\\\$1") + "\""
                        : "'" + text + "'");
    }

    @Builtin(
            name = "encodeString",
            args =
                    "x, width = 0L, quote = \"\", na.encode = TRUE, justify = c(\"left\", \"right\", \"centre\", \"none\")",
            help = "Text with its escapes, as print shows it.")
    static Value encode(Context context, Value x, Vector width, String quote, boolean naEncode, String justify) {
        String[] texts = context.strings(x);
        Str escaped = Str.tabulate(texts.length, i -> {
            if (texts[i] != null) return Text.escape(texts[i], quote);
            if (!naEncode) return null;
            if (quote.isEmpty()) return "<NA>";
            return "NA";
        });
        int common = width.length() == 0 || width.isNa(0) ? Text.widest(escaped.data()) : width.ints()[0];
        return mapped(context, escaped, text -> Text.justify(text, common, justify))
                .shapedAs(x);
    }

    @Builtin(
            name = "strwrap",
            args =
                    "x, width = 0.9 * getOption(\"width\"), indent = 0, exdent = 0, prefix = \"\", simplify = TRUE, initial = prefix",
            help = "Text broken into lines at spaces.")
    static Value wrap(
            String[] x, double width, int indent, int exdent, String prefix, boolean simplify, String initial) {
        Lst wrapped = Lst.tabulate(x.length, k -> {
            List<String> lines =
                    Text.wrap(x[k] == null ? "NA" : x[k], (int) Math.ceil(width) - Text.width(prefix), indent, exdent);
            return Str.tabulate(lines.size(), i -> (i + k == 0 ? initial : prefix) + lines.get(i));
        });
        return simplify ? Combining.flatten(wrapped, true, false).as(Type.CHARACTER) : wrapped;
    }

    @Builtin(name = "strtoi", args = "x, base = 10L", help = "Text read as whole numbers in a base.")
    static Value toInteger(Context context, String[] x, int base) {
        return Int.tabulate(x.length, i -> {
            String text = x[i] == null ? "" : x[i].stripLeading();
            int radix = context.has("base") ? base : impliedBase(text);
            try {
                return Integer.parseInt(radix == 16 ? text.replaceFirst("^([-+]?)0[xX]", "$1") : text, radix);
            } catch (NumberFormatException e) {
                return Na.INT;
            }
        });
    }

    private static int impliedBase(String text) {
        if (text.matches("[-+]?0[xX].*")) return 16;
        return text.matches("[-+]?0.+") ? 8 : 10;
    }
}
