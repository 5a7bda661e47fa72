package epi.library.tidy.stringr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.value.EpiError;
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
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Whether, where and what a pattern matches. */
final class Finding {
    private static final String[] ENDS = {"start", "end"};

    private Finding() {}

    @Builtin(
            name = {"str_detect", "str_starts", "str_ends"},
            args = "string, pattern, negate = FALSE",
            help = "Whether each string has the pattern: anywhere, at its start or at its end.")
    static Lgl detect(Context context, Value string, Value given, boolean negate) {
        TextPattern pattern = TextPattern.nonEmpty(given);
        String name = context.name();
        return Lgl.ofCodes(Recycled.of(context, string, pattern.length()).codes(pattern, (i, text) -> {
            Matcher matcher = pattern.matcher(i, text);
            boolean found = name.equals("str_starts")
                    ? matcher.lookingAt()
                    : name.equals("str_ends") ? ends(matcher, text.length()) : matcher.find();
            return found != negate ? 1 : 0;
        }));
    }

    private static boolean ends(Matcher matcher, int length) {
        matcher.useTransparentBounds(true).useAnchoringBounds(false);
        return IntStream.rangeClosed(0, length)
                .anyMatch(from -> matcher.region(length - from, length).matches());
    }

    @Builtin(
            name = {"str_subset", "str_which"},
            args = "string, pattern, negate = FALSE",
            help = "The strings that have the pattern, or their positions.")
    static Value subset(Context context, Value string, Value pattern, boolean negate) {
        Lgl found = detect(context, string, pattern, negate);
        int[] positions = Positions.where(found.length(), found::isTrue);
        return context.name().equals("str_which")
                ? Int.fromPositions(positions)
                : Str.of(context.strings(string)).recycled(found.length()).select(positions);
    }

    @Builtin(
            name = "str_like",
            args = "string, pattern, ignore_case = TRUE",
            help = "Whether each string matches a pattern of SQL's LIKE.")
    static Lgl like(Context context, Value string, Value like, boolean ignoreCase) {
        Str regex = Recycled.of(context, like)
                .map((i, text) -> (ignoreCase ? "(?i)^" : "^")
                        + Pattern.compile("(?s)\\\\?.")
                                .matcher(text)
                                .replaceAll(part -> Matcher.quoteReplacement(
                                        part.group().equals("%")
                                                ? ".*"
                                                : part.group().equals("_")
                                                        ? "."
                                                        : Pattern.quote(part.group()
                                                                .substring(part.group()
                                                                                .length()
                                                                        - 1))))
                        + "$");
        return detect(context, string, regex, false);
    }

    @Builtin(name = "str_count", args = "string, pattern = \"\"", help = "The number of matches in each string.")
    static int[] count(Context context, Value string, Value given) {
        TextPattern pattern = TextPattern.of(given);
        return Recycled.of(context, string, pattern.length())
                .codes(pattern, (i, text) -> pattern.all(i, text).size());
    }

    @Builtin(
            name = "str_extract",
            args = "string, pattern, group = NULL",
            help = "The first match in each string, or one of its groups.")
    static Str extract(Context context, Value string, Value given, @Nullable Vector group) {
        TextPattern pattern = TextPattern.of(given);
        if (group != null && group.length() != 1) throw new EpiError("`group` must be one number or name.");
        int number = group == null
                ? 0
                : group instanceof Str name ? pattern.groupNames().indexOf(name.get(0)) + 1 : group.ints()[0];
        if (group != null
                && (number < (group instanceof Str ? 1 : 0)
                        || number > pattern.groupNames().size()))
            throw new EpiError("The pattern has no group " + group.strings()[0] + ".");
        return Recycled.of(context, string, pattern.length()).map((i, text) -> {
            Matcher matcher = pattern.isNa(i) ? null : pattern.matcher(i, text);
            return matcher != null && matcher.find() ? matcher.group(number) : null;
        });
    }

    @Builtin(name = "str_extract_all", args = "string, pattern, simplify = FALSE", help = "Every match in each string.")
    static Value extractAll(Context context, Value string, Value given, boolean simplify) {
        TextPattern pattern = TextPattern.of(given);
        List<Str> matches = Recycled.of(context, string, pattern.length())
                .each(pattern, Str.NA, (i, text) -> Str.of(Items.map(pattern.all(i, text), MatchResult::group)));
        return simplify ? matrix(matches, 0, "") : Lst.of(matches);
    }

    /** A row for each, filled out to the longest. */
    static Vector matrix(List<Str> rows, int leastColumns, @Nullable String filling) {
        int n = rows.size();
        int columns = Math.max(leastColumns, Items.most(rows, Str::length, 0));
        return Str.tabulate(
                        Positions.product(n, columns),
                        k -> k / n < rows.get(k % n).length() ? rows.get(k % n).get(k / n) : filling)
                .withDim(n, columns);
    }

    private static Str groups(MatchResult match) {
        return Str.tabulate(match.groupCount() + 1, match::group);
    }

    private static Vector groupMatrix(List<Str> rows, TextPattern pattern) {
        if (!pattern.isRegex()) throw new EpiError("`pattern` must be a regular expression.");
        List<String> names = new ArrayList<>(List.of(""));
        names.addAll(pattern.groupNames());
        Vector matrix = matrix(rows, names.size(), null);
        boolean named = !String.join("", names).isEmpty() && matrix.ncol() == names.size();
        return named ? matrix.asMatrix(rows.size(), names.size(), null, names.toArray(new String[0])) : matrix;
    }

    @Builtin(
            name = "str_match",
            args = "string, pattern",
            help = "A matrix of the first match in each string, and its groups.")
    static Value match(Context context, Value string, Value given) {
        TextPattern pattern = TextPattern.nonEmpty(given);
        return groupMatrix(
                Recycled.of(context, string, pattern.length())
                        .each(
                                pattern,
                                Str.NA,
                                (i, text) -> pattern.matcher(i, text)
                                        .results()
                                        .findFirst()
                                        .map(Finding::groups)
                                        .orElse(Str.NA)),
                pattern);
    }

    @Builtin(
            name = "str_match_all",
            args = "string, pattern",
            help = "For each string, a matrix of its matches and their groups.")
    static Value matchAll(Context context, Value string, Value given) {
        TextPattern pattern = TextPattern.nonEmpty(given);
        return Lst.of(Recycled.of(context, string, pattern.length())
                .each(
                        pattern,
                        groupMatrix(List.of(Str.NA), pattern),
                        (i, text) -> groupMatrix(Items.map(pattern.all(i, text), Finding::groups), pattern.only(i))));
    }

    private static int[] span(String text, MatchResult match) {
        return new int[] {text.codePointCount(0, match.start()) + 1, text.codePointCount(0, match.end())};
    }

    private static Vector spans(List<int[]> rows) {
        return Int.tabulate(2 * rows.size(), k -> rows.get(k % rows.size())[k / rows.size()])
                .asMatrix(rows.size(), 2, null, ENDS.clone());
    }

    @Builtin(
            name = {"str_locate", "str_locate_all"},
            args = "string, pattern",
            help = "Where the first match starts and ends, or every match.")
    static Value locate(Context context, Value string, Value given) {
        TextPattern pattern = TextPattern.of(given);
        int[] nowhere = {Na.INT, Na.INT};
        List<List<int[]>> found = Recycled.of(context, string, pattern.length())
                .each(
                        pattern,
                        List.of(nowhere),
                        (i, text) -> Items.map(pattern.all(i, text), match -> span(text, match)));
        return context.name().equals("str_locate")
                ? spans(Items.map(found, all -> all.isEmpty() ? nowhere : all.get(0)))
                : Lst.of(Items.map(found, Finding::spans));
    }

    @Builtin(name = "invert_match", args = "loc", help = "The stretches between the matches that str_locate_all found.")
    static Value invert(Vector loc) {
        if (!loc.isMatrix() || loc.ncol() != 2) throw new EpiError("`loc` must be a matrix of starts and ends.");
        int[] ends = loc.ints();
        int n = loc.nrow();
        return spans(IntStream.rangeClosed(0, n)
                .mapToObj(i -> new int[] {i == 0 ? 0 : ends[n + i - 1] + 1, i == n ? -1 : ends[i] - 1})
                .toList());
    }

    private static List<Str> pieces(Context context, Value string, Value given, double most) {
        if (!(most >= 1)) throw new EpiError("`n` must be a number larger than or equal to 1.");
        TextPattern pattern = TextPattern.of(given);
        return Recycled.of(context, string, pattern.length()).each(pattern, Str.NA, (i, text) -> {
            List<String> pieces = new ArrayList<>();
            int from = 0;
            for (MatchResult match : pattern.all(i, text)) {
                boolean last = pieces.size() + 1 >= most;
                if (pattern.matchesPieces(i)) pieces.add(last ? text.substring(match.start()) : match.group());
                else if (!last) pieces.add(text.substring(from, match.start()));
                if (last) break;
                from = match.end();
            }
            if (!pattern.matchesPieces(i)) pieces.add(text.substring(from));
            return Str.of(pieces);
        });
    }

    @Builtin(
            name = "str_split",
            args = "string, pattern, n = Inf, simplify = FALSE",
            help = "The pieces of each string.")
    static Value split(Context context, Value string, Value pattern, double n, Vector simplify) {
        List<Str> pieces = pieces(context, string, pattern, n);
        if (simplify.length() != 1) throw new EpiError("`simplify` must be `TRUE`, `FALSE`, or `NA`.");
        return simplify.logicals()[0] == 0
                ? Lst.of(pieces)
                : matrix(pieces, Double.isFinite(n) ? (int) n : 0, simplify.isNa(0) ? null : "");
    }

    @Builtin(name = "str_split_fixed", args = "string, pattern, n", help = "A matrix of so many pieces of each string.")
    static Value splitFixed(Context context, Value string, Value pattern, double n) {
        return split(context, string, pattern, n, Lgl.TRUE);
    }

    @Builtin(name = "str_split_1", args = "string, pattern", help = "The pieces of one string.")
    static Value splitOne(Context context, Value string, Value pattern) {
        if (!(string instanceof Str text) || text.length() != 1 || text.isNa(0) || pattern.length() != 1)
            throw new EpiError("`string` must be a single string, not " + string.describe() + ".");
        return pieces(context, string, pattern, Double.POSITIVE_INFINITY).get(0);
    }

    @Builtin(
            name = "str_split_i",
            args = "string, pattern, i",
            help = "One piece of each string; a negative number counts from the end.")
    static Value splitAt(Context context, Value string, Value pattern, int at) {
        if (at == 0) throw new EpiError("`i` must not be 0.");
        List<Str> pieces = pieces(context, string, pattern, Double.POSITIVE_INFINITY);
        return Str.tabulate(pieces.size(), i -> {
            int n = pieces.get(i).length();
            return Math.abs(at) > n ? null : pieces.get(i).get(at > 0 ? at - 1 : n + at);
        });
    }

    @Builtin(
            name = "word",
            args = "string, start = 1L, end, sep",
            help = "The words of each string from one to another.")
    static Value word(
            Context context, Value string, int[] starts, int @Nullable [] givenEnds, @Nullable Value separator) {
        int[] ends = givenEnds == null ? starts : givenEnds;
        TextPattern pattern = TextPattern.of(separator == null ? Str.of(" ") : separator);
        return Recycled.of(context, string, starts.length, ends.length, pattern.length())
                .map((i, text) -> {
                    List<MatchResult> gaps = pattern.all(i, text);
                    int n = gaps.size() + 1;
                    int start = starts[i % starts.length];
                    int end = ends[i % ends.length];
                    int from = Math.max(1, start < 0 ? start + n + 1 : start);
                    int to = end < 0 ? end + n + 1 : end;
                    if (start == Na.INT || from > n || to > n || to < 1) return null;
                    return from > to
                            ? ""
                            : text.substring(
                                    from == 1 ? 0 : gaps.get(from - 2).end(),
                                    to == n ? text.length() : gaps.get(to - 1).start());
                });
    }
}
