package epi.library.tidy.tidyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tidyselect.Selection;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Cutting a column of text into several columns or rows, and pasting columns together. */
final class Separating {
    private Separating() {}

    /** A column for each name that is not NA. */
    static Lst named(String[] names, IntFunction<Vector> column) {
        Lst.Builder columns = Lst.builder();
        for (int k = 0; k < names.length; k++) {
            if (names[k] != null) columns.add(names[k], column.apply(k));
        }
        return columns.build();
    }

    /** At most so many pieces, or all for -1; none for NA. */
    static String[] split(@Nullable String text, Pattern separator, int most) {
        if (text == null) return new String[0];
        List<String> pieces = new ArrayList<>();
        Matcher found = separator.matcher(text);
        int from = 0;
        while (pieces.size() != most - 1 && found.find()) {

            if (found.start() == text.length() && (separator.pattern().isEmpty() || !pieces.isEmpty())) break;
            pieces.add(text.substring(from, found.start()));
            from = found.end();
        }
        pieces.add(text.substring(from));
        return pieces.toArray(new String[0]);
    }

    static Lst pieces(Context context, String[] texts, String[] into, Vector sep, String extra, String fill) {
        if (sep.isNumeric()) return atPositions(texts, into, sep.ints());
        Pattern separator = Tidy.pattern(context, Str.of(sep.strings()).text(0));
        String[][] pieces = Stream.of(texts)
                .map(text -> split(text, separator, extra.equals("merge") ? into.length : -1))
                .toArray(String[][]::new);
        int[] many = Positions.where(texts.length, i -> pieces[i].length > into.length);
        int[] few = Positions.where(texts.length, i -> texts[i] != null && pieces[i].length < into.length);
        if (many.length > 0 && extra.equals("warn"))
            context.warn("Expected " + into.length + " pieces. Additional pieces discarded in " + rows(many));
        if (few.length > 0 && fill.equals("warn"))
            context.warn("Expected " + into.length + " pieces. Missing pieces filled with `NA` in " + rows(few));
        return named(into, k -> column(pieces, k, into.length, fill.equals("left")));
    }

    static Str column(String[][] pieces, int k, int count, boolean alignEnd) {
        return Str.tabulate(pieces.length, i -> {
            int at = alignEnd ? k - Math.max(0, count - pieces[i].length) : k;
            return at >= 0 && at < pieces[i].length ? pieces[i][at] : null;
        });
    }

    private static String rows(int[] positions) {
        return positions.length + " rows ["
                + Arrays.stream(positions)
                        .limit(20)
                        .mapToObj(i -> Integer.toString(i + 1))
                        .collect(Collectors.joining(", "))
                + (positions.length > 20 ? ", ...]." : "].");
    }

    private static Lst atPositions(String[] texts, String[] into, int[] cuts) {
        if (into.length != cuts.length + 1)
            throw new EpiError("`into` must have one name more than `sep` has positions.");
        return named(
                into,
                k -> Str.tabulate(texts.length, i -> {
                    if (texts[i] == null) return null;
                    int length = texts[i].length();
                    IntUnaryOperator offset = c -> c < 0
                            ? 0
                            : c == cuts.length
                                    ? length
                                    : Math.max(0, Math.min(length, cuts[c] < 0 ? length + cuts[c] : cuts[c]));
                    return texts[i].substring(
                            Math.min(offset.applyAsInt(k - 1), offset.applyAsInt(k)), offset.applyAsInt(k));
                }));
    }

    /** What each group of a pattern takes. Groups that are given the same name are pasted together. */
    static Lst captured(Context context, String[] texts, String[] into, String regex) {
        Pattern pattern = Tidy.pattern(context, regex);
        if (pattern.matcher("").groupCount() != into.length) {
            throw new EpiError("`regex` should define " + into.length + " groups; "
                    + pattern.matcher("").groupCount() + " found.");
        }
        List<Optional<MatchResult>> matches = Items.map(
                texts,
                text -> text == null
                        ? Optional.<MatchResult>empty()
                        : pattern.matcher(text).results().findFirst());
        String[] names = Stream.of(into).filter(Objects::nonNull).distinct().toArray(String[]::new);
        return named(
                names,
                k -> Str.tabulate(
                        texts.length,
                        i -> matches.get(i)
                                .map(match -> IntStream.range(0, into.length)
                                        .filter(g -> names[k].equals(into[g]))
                                        .mapToObj(g -> Objects.requireNonNullElse(match.group(g + 1), ""))
                                        .collect(Collectors.joining()))
                                .orElse(null)));
    }

    private static Value placed(Context context, Grouped data, int at, Lst made, boolean remove, boolean convert) {
        Lst columns = Tidy.inserted(
                data.frame, at, made.map(column -> Tidy.converted(context, column.asVector(), convert)), remove);
        int first = at + (remove ? 0 : 1);
        return data.with(Tidy.without(
                columns,
                Positions.where(
                        columns.length(),
                        j -> (j < first || j >= first + made.length()) && made.indexOf(columns.name(j)) >= 0)));
    }

    @Builtin(
            name = "separate",
            args =
                    "data, col, into, sep = \"[^[:alnum:]]+\", remove = TRUE, convert = FALSE, extra = \"warn\", fill = \"warn\", ~...",
            help = "Cuts a column into several, at a pattern or at positions.")
    static Value separate(
            Context context,
            Grouped data,
            Lazy col,
            String[] into,
            Vector sep,
            boolean remove,
            boolean convert,
            Value extra,
            Value fill) {
        int at = Selection.single(context, data.frame, Quosure.of(context, col));
        Lst made = pieces(
                context,
                context.strings(data.frame.get(at)),
                into,
                sep,
                Context.choose("extra", extra, "warn", "drop", "merge"),
                Context.choose("fill", fill, "warn", "right", "left"));
        return placed(context, data, at, made, remove, convert);
    }

    @Builtin(
            name = "extract",
            args = "data, col, into, regex = \"([[:alnum:]]+)\", remove = TRUE, convert = FALSE, ~...",
            help = "Makes a column of each group of a regular expression.")
    static Value extract(
            Context context, Grouped data, Lazy col, String[] into, String regex, boolean remove, boolean convert) {
        int at = Selection.single(context, data.frame, Quosure.of(context, col));
        return placed(
                context,
                data,
                at,
                captured(context, context.strings(data.frame.get(at)), into, regex),
                remove,
                convert);
    }

    @Builtin(
            name = "unite",
            args = "data, col, ..., sep = \"_\", remove = TRUE, na.rm = FALSE",
            help = "Pastes columns together into one.")
    static Value unite(
            Context context, Grouped data, Lazy col, Dots dots, String sep, boolean remove, boolean dropMissing) {
        int[] chosen = dots.size() == 0
                ? Positions.range(0, data.frame.length())
                : Selection.of(context, data.frame, dots).positions();
        List<Str> texts = Items.map(chosen, j -> Str.of(context.strings(data.frame.get(j))));
        Str united = Str.tabulate(
                data.frame.nrow(),
                i -> texts.stream()
                        .filter(text -> !dropMissing || !text.isNa(i))
                        .map(text -> text.text(i))
                        .collect(Collectors.joining(sep)));
        String name = Tidy.newName(context, col);
        int first = Arrays.stream(chosen).min().orElse(data.frame.length());
        Lst.Builder columns = Lst.builder();
        for (int j = 0; j <= data.frame.length(); j++) {
            int position = j;
            if (j == first) columns.add(name, united);
            if (j < data.frame.length()
                    && !data.frame.name(j).equals(name)
                    && !(remove && Vectors.any(chosen, k -> k == position))) {
                columns.add(data.frame.name(j), data.frame.get(j));
            }
        }
        return data.with(columns.build());
    }

    private static Lst lengthened(
            Context context,
            Lst frame,
            Selection chosen,
            java.util.function.Function<String, String[]> cut,
            boolean keepEmpty) {
        Lst listed = frame;
        for (int at : chosen.positions()) {
            listed = listed.with(
                    at,
                    Lst.of(Items.map(
                            context.strings(frame.get(at)), text -> text == null ? Str.NA : Str.of(cut.apply(text)))));
        }
        return Unnesting.unchopped(listed, chosen, keepEmpty, Null.VALUE);
    }

    @Builtin(
            name = "separate_rows",
            args = "data, ..., sep = \"[^[:alnum:].]+\", convert = FALSE",
            help = "Gives each piece of a column's text a row of its own.")
    static Value rows(Context context, Value given, Dots dots, String sep, boolean convert) {
        Grouped data = Grouped.of(context, given);
        Selection chosen = Selection.of(context, data.frame, dots);
        Pattern separator = Tidy.pattern(context, sep);
        Lst result = lengthened(context, data.frame, chosen, text -> split(text, separator, -1), false);
        for (int at : chosen.positions())
            result = result.with(at, Tidy.converted(context, result.get(at).asVector(), convert));
        return Tidy.tibble(context, data, result, result.nrow());
    }

    /** A delimiter is plain text, unless stringr's regex() made it. */
    static Pattern delimiter(Context context, Vector delim) {
        if (!(delim instanceof Str text) || text.length() != 1 || text.text(0).isEmpty())
            throw new EpiError("`delim` must be a single string that is not empty.");
        return delim.inherits("stringr_regex")
                ? Tidy.pattern(context, text.text(0))
                : Pattern.compile(text.text(0), Pattern.LITERAL);
    }

    @Builtin(
            name = "separate_longer_delim",
            args = "data, cols, delim, !...",
            help = "Gives each piece between delimiters a row of its own.")
    static Value longerAtDelimiter(Context context, Grouped data, Lazy cols, Vector delim) {
        Pattern separator = delimiter(context, delim);
        Lst result = lengthened(
                context,
                data.frame,
                Selection.of(context, data.frame, cols),
                text -> split(text, separator, -1),
                false);
        return data.with(result, result.nrow());
    }

    @Builtin(
            name = "separate_longer_position",
            args = "data, cols, width, !..., keep_empty = FALSE",
            help = "Gives each run of so many characters a row of its own.")
    static Value longerAtWidth(Context context, Value given, Lazy cols, int width, boolean keepEmpty) {
        if (width < 1) throw new EpiError("`width` must be a whole number of at least 1.");
        Grouped data = Grouped.of(context, given);
        Pattern run = Pattern.compile("(?s).{1," + width + "}");
        Lst result = lengthened(
                context,
                data.frame,
                Selection.of(context, data.frame, cols),
                text -> run.matcher(text).results().map(MatchResult::group).toArray(String[]::new),
                keepEmpty);
        return data.with(result, result.nrow());
    }
}
