package epi.library.base.text;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Regex;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finding, replacing and splitting by patterns. */
final class Searching {
    private Searching() {}

    private static String first(Context context, String argument, String[] values) {
        if (values.length == 0) throw new EpiError("invalid '" + argument + "' argument");
        if (values.length > 1) {
            context.warn("argument '" + argument + "' has length > 1 and only the first element will be used");
        }
        return values[0];
    }

    private static Regex regex(Context context, String[] pattern, boolean ignoreCase, boolean perl, boolean fixed) {
        String source = first(context, "pattern", pattern);
        if (source == null) throw new EpiError("the pattern is NA");
        return Regex.of(source, fixed, perl, ignoreCase, context);
    }

    @Builtin(
            name = "grepl",
            args = "pattern, x, ignore.case = FALSE, perl = FALSE, fixed = FALSE, ~useBytes",
            help = "Whether each string matches a pattern.")
    static Lgl matches(Context context, String[] pattern, String[] x, boolean ignoreCase, boolean perl, boolean fixed) {
        Regex regex = regex(context, pattern, ignoreCase, perl, fixed);
        return Lgl.tabulate(x.length, i -> x[i] != null && regex.occursIn(x[i]));
    }

    @Builtin(
            name = "grep",
            args =
                    "pattern, x, ignore.case = FALSE, perl = FALSE, value = FALSE, fixed = FALSE, ~useBytes, invert = FALSE",
            help = "The positions of the strings that match a pattern, or the strings.")
    static Value grep(
            Context context,
            String[] pattern,
            Vector x,
            boolean ignoreCase,
            boolean perl,
            boolean value,
            boolean fixed,
            boolean invert) {
        String[] texts = context.strings(x);
        Lgl found = matches(context, pattern, texts, ignoreCase, perl, fixed);
        int[] positions = Positions.where(texts.length, i -> found.isTrue(i) != invert);
        return value ? Indexing.named(Str.of(texts).withNames(x.names()), positions) : Int.fromPositions(positions);
    }

    @Builtin(
            name = {"sub", "gsub"},
            args = "pattern, replacement, x, ignore.case = FALSE, perl = FALSE, fixed = FALSE, ~useBytes",
            help = "Replaces the first match of a pattern in each string, or every match.")
    static Value substitute(
            Context context,
            String[] pattern,
            String[] replacement,
            Value x,
            boolean ignoreCase,
            boolean perl,
            boolean fixed) {
        Regex regex = regex(context, pattern, ignoreCase, perl, fixed);
        String template = first(context, "replacement", replacement);
        int most = context.name().equals("sub") ? 1 : Integer.MAX_VALUE;
        boolean literal = fixed || template == null || template.indexOf('\\') < 0;
        String[] texts = context.strings(x);
        return Str.tabulate(texts.length, i -> {
                    List<MatchResult> found = texts[i] == null ? List.of() : regex.findAll(texts[i], most);
                    if (found.isEmpty()) return texts[i];
                    if (template == null) return null;
                    return replaced(texts[i], found, match -> literal ? template : filled(template, match, perl));
                })
                .withAttributes(Strings.kept(x));
    }

    private static String replaced(
            String text, List<MatchResult> matches, java.util.function.Function<MatchResult, String> replacement) {
        StringBuilder result = new StringBuilder(text.length() + 8);
        int at = 0;
        for (MatchResult match : matches) {
            result.append(text, at, match.start()).append(replacement.apply(match));
            at = match.end();
        }
        return result.append(text, at, text.length()).toString();
    }

    private static String filled(String template, MatchResult match, boolean perl) {
        StringBuilder text = new StringBuilder();
        char casing = 'E';
        for (int i = 0; i < template.length(); i++) {
            boolean escaped = template.charAt(i) == '\\' && i + 1 < template.length();
            char c = template.charAt(escaped ? ++i : i);
            if (escaped && c >= '1' && c <= '9') {
                String group = c - '0' > match.groupCount() ? "" : Objects.requireNonNullElse(match.group(c - '0'), "");
                text.append(
                        casing == 'U'
                                ? group.toUpperCase(Locale.ROOT)
                                : casing == 'L' ? group.toLowerCase(Locale.ROOT) : group);
            } else if (escaped && perl && "ULE".indexOf(c) >= 0) {
                casing = c;
            } else {
                text.append(c);
            }
        }
        return text.toString();
    }

    @Builtin(
            name = "strsplit",
            args = "x, split, fixed = FALSE, perl = FALSE, ~useBytes",
            help = "Each string cut at the matches of a pattern, as a list.")
    static Value split(Context context, Value x, String[] split, boolean fixed, boolean perl) {
        if (!(x instanceof Str texts)) {
            throw new EpiError("non-character argument\nIt is " + x.describe() + ": use as.character()");
        }
        List<Regex> patterns = Items.map(
                split.length == 0 ? new String[] {""} : split,
                each -> Regex.of(String.valueOf(each), fixed, perl, false, context));
        String source = split.length == 1 ? Objects.requireNonNullElse(split[0], "") : "";
        boolean oneCharacter = source.length() == 1 && (fixed || "\\^$.|?*+()[]{}".indexOf(source.charAt(0)) < 0);
        return Lst.along(texts, i -> {
            if (oneCharacter && !texts.isNa(i)) return cutAt(texts.text(i), source.charAt(0));
            List<String> pieces = new ArrayList<>();
            String rest = texts.text(i);
            while (!rest.isEmpty()) {
                MatchResult match = patterns.get(i % patterns.size()).find(rest, 0);
                int cut = match == null
                        ? rest.length()
                        : match.end() == 0 ? rest.offsetByCodePoints(0, 1) : match.start();
                pieces.add(rest.substring(0, cut));
                rest = rest.substring(match == null ? cut : Math.max(cut, match.end()));
            }
            return texts.isNa(i) ? Str.NA : Str.of(pieces);
        });
    }

    private static Str cutAt(String text, char separator) {
        int count = text.isEmpty() ? 0 : 1;
        for (int at = 0; at < text.length() - 1; at++) if (text.charAt(at) == separator) count++;
        String[] pieces = new String[count];
        for (int k = 0, from = 0; k < count; from += pieces[k++].length() + 1) {
            int to = text.indexOf(separator, from);
            pieces[k] = to < 0 ? text.substring(from) : text.substring(from, to);
        }
        return Str.of(pieces);
    }

    /** Where a match lies, in characters from one. */
    private record Span(int start, int length) {
        static Span of(String text, int from, int to) {
            return from < 0
                    ? new Span(0, 0)
                    : new Span(text.codePointCount(0, from) + 1, text.codePointCount(from, to));
        }
    }

    private static List<Span> spans(Regex regex, @Nullable String text, String function) {
        if (text == null) return List.of(new Span(Na.INT, Na.INT));
        List<MatchResult> found = regex.findAll(text, function.equals("gregexpr") ? Integer.MAX_VALUE : 1);
        if (found.size() > 1) found.removeIf(match -> match.start() == text.length());
        if (found.isEmpty()) return List.of(new Span(-1, -1));
        return function.equals("regexec")
                ? IntStream.rangeClosed(0, found.get(0).groupCount())
                        .mapToObj(g -> Span.of(
                                text, found.get(0).start(g), found.get(0).end(g)))
                        .toList()
                : Items.map(found, match -> Span.of(text, match.start(), match.end()));
    }

    private static Value positions(List<Span> spans, boolean bytes) {
        Value starts = Int.tabulate(spans.size(), i -> spans.get(i).start)
                .withAttr("match.length", Int.tabulate(spans.size(), i -> spans.get(i).length));
        return bytes ? starts.withAttr("index.type", Str.of("chars")).withAttr("useBytes", Lgl.TRUE) : starts;
    }

    @Builtin(
            name = {"regexpr", "gregexpr", "regexec"},
            args = "pattern, text, ignore.case = FALSE, perl = FALSE, fixed = FALSE, ~useBytes",
            help = "Where in each string a pattern matches: first, everywhere, or with its groups.")
    static Value locate(
            Context context, String[] pattern, String[] text, boolean ignoreCase, boolean perl, boolean fixed) {
        Regex regex = regex(context, pattern, ignoreCase, perl, fixed);
        boolean bytes = (pattern[0] + String.join("", text)).chars().allMatch(c -> c < 128);
        List<List<Span>> all = Items.map(text, one -> spans(regex, one, context.name()));
        return context.name().equals("regexpr")
                ? positions(Items.map(all, spans -> spans.get(0)), bytes)
                : Lst.tabulate(text.length, i -> positions(all.get(i), bytes));
    }

    /** The offsets of the matches in string i, as starts and ends in turn. */
    private static int[] offsets(String text, Vector matches, int i) {
        Vector own = matches instanceof Lst list ? list.get(i).asVector() : matches;
        int[] starts = own.ints();
        int[] lengths = own.attrOrNull("match.length").ints();
        int from = matches instanceof Lst ? 0 : i;
        int count = starts.length == 0 || starts[from] < 0 ? 0 : matches instanceof Lst ? starts.length : 1;
        return Positions.of(
                2 * count, k -> Strings.offset(text, starts[from + k / 2] - 1 + k % 2 * lengths[from + k / 2]));
    }

    /** As {@link #offsets}, or those of the text around the matches. */
    private static int[] cuts(String text, Vector matches, int i, boolean invert) {
        int[] inner = offsets(text, matches, i);
        return invert ? Positions.concat(Positions.concat(new int[] {0}, inner), text.length()) : inner;
    }

    @Builtin(
            name = "regmatches",
            args = "x, m, invert = FALSE",
            help = "The text at the positions that regexpr, gregexpr or regexec found.")
    static Value extract(Context context, Vector x, Vector m, boolean invert) {
        Str texts = Str.of(context.strings(x));
        if (x.length() != m.length()) throw new EpiError("'x' and 'm' must have the same length");
        Lst pieces = Lst.tabulate(texts.length(), i -> {
                    int[] cuts = cuts(texts.text(i), m, i, invert);
                    return Str.tabulate(cuts.length / 2, k -> texts.text(i).substring(cuts[2 * k], cuts[2 * k + 1]));
                })
                .withNames(x.names());
        return m instanceof Lst || invert ? pieces : Combining.flatten(pieces, false, true);
    }

    @Builtin(
            name = "regmatches<-",
            args = "x, m, invert = FALSE, value",
            help = "Replaces the text at the positions that regexpr or gregexpr found.")
    static Value replaceMatches(Context context, Str x, Vector m, boolean invert, Vector value) {
        String[] result = x.data().clone();
        int used = 0;
        for (int i = 0; i < result.length; i++) {
            int[] cuts = cuts(x.text(i), m, i, invert);
            if (cuts.length == 0) continue;
            String[] given = context.strings(value.element((m instanceof Lst || invert ? i : used++) % value.length()));
            StringBuilder text = new StringBuilder(x.text(i));
            for (int k = cuts.length / 2 - 1; k >= 0; k--) {
                text.replace(cuts[2 * k], cuts[2 * k + 1], given[k % given.length]);
            }
            result[i] = text.toString();
        }
        return Str.of(result).withAttributes(x.attributes());
    }

    @Builtin(
            name = "utils::strcapture",
            args = "pattern, x, proto, perl = FALSE, ~useBytes",
            help = "The groups that a pattern captures, as the columns of a data frame like a template.")
    static Value capture(Context context, String[] pattern, Vector given, Lst proto, boolean perl) {
        Regex regex = regex(context, pattern, false, perl, false);
        if (regex.pattern().matcher("").groupCount() != proto.length())
            throw new EpiError("The number of captures in 'pattern' != 'length(proto)'");
        MatchResult[] found = Arrays.stream(context.strings(given))
                .map(text -> text == null ? null : regex.find(text, 0))
                .toArray(MatchResult[]::new);
        return Frames.of(Lst.along(
                proto,
                g -> context.invoke(
                        "as." + proto.get(g).classes()[0],
                        Str.tabulate(
                                found.length,
                                i -> found[i] == null
                                        ? null
                                        : Objects.requireNonNullElse(found[i].group(g + 1), "")))));
    }

    @Builtin(name = "grepv", args = "pattern, x, ...", help = "The strings that match a pattern.")
    static Value matching(Context context, Value pattern, Value x, Dots dots) {
        return context.invoke("grep", Dots.of(pattern, x).and(dots).and("value", true));
    }

    @Builtin(
            name = "utils::glob2rx",
            args = "pattern",
            help = "The regular expression for a wildcard pattern such as *.csv.")
    static Value fromWildcard(Context context, Value pattern) {
        return Strings.mapped(
                context,
                pattern,
                glob -> ("^"
                                + glob.replaceAll("([.(\\[{])", "\\\\$1")
                                        .replace("*", ".*")
                                        .replace('?', '.') + "$")
                        .replaceFirst("\\.\\*\\$$", ""));
    }
}
