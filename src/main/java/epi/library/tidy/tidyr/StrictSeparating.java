package epi.library.tidy.tidyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.tidyselect.Selection;
import epi.math.linear.Vectors;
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
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The separate_wider functions, which refuse text that does not fit unless they are told what to do with it. */
final class StrictSeparating {
    private StrictSeparating() {}

    /** Which columns are cut, and how the results are named. */
    record Target(Value data, Lazy cols, @Nullable String namesSep, Value namesRepair, boolean colsRemove) {}

    /** The pieces of one text, how many were found, and what was left over. */
    private record Cut(String[] pieces, int found, String remainder) {}

    private static Value widened(Context context, Target target, BiFunction<String, String[], Lst> cut, boolean debug) {
        Grouped data = Grouped.of(context, target.data);
        Selection chosen = Selection.of(context, data.frame, target.cols);
        if (debug)
            context.warn(
                    "Debug mode activated: adding variables that end in _ok, and others, which say where the text does not fit.");
        Lst.Builder columns = Lst.builder();
        for (int j = 0; j < data.frame.length(); j++) {
            String name = data.frame.name(j);
            Lst made = chosen.contains(j) ? cut.apply(name, context.strings(data.frame.get(j))) : Lst.EMPTY;
            int own = made.length() - (debug && chosen.contains(j) ? 3 : 0);
            for (int k = 0; k < own; k++)
                columns.add(
                        target.namesSep == null ? made.name(k) : name + target.namesSep + made.name(k), made.get(k));
            if (!chosen.contains(j) || !target.colsRemove || debug) columns.add(name, data.frame.get(j));
            for (int k = own; k < made.length(); k++)
                columns.add(name + Objects.requireNonNullElse(target.namesSep, "_") + made.name(k), made.get(k));
        }
        return Tidy.tibble(
                context, data, Tidy.repaired(context, columns.build(), target.namesRepair), data.frame.nrow());
    }

    private static Lst checked(
            String column, List<Cut> cuts, String[] names, int wanted, String unit, String tooFew, String tooMany) {
        IntPredicate few = i -> cuts.get(i).found >= 0 && cuts.get(i).found < wanted;
        IntPredicate many = i -> cuts.get(i).found > wanted;
        for (boolean shorter : new boolean[] {true, false}) {
            int[] rows = Positions.where(cuts.size(), shorter ? few : many);
            if (rows.length > 0 && (shorter ? tooFew : tooMany).equals("error")) {
                throw new EpiError("Expected " + wanted + " " + unit + " in each element of `" + column + "`.\n"
                        + rows.length + (rows.length == 1 ? " value was" : " values were") + " too "
                        + (shorter ? "short" : "long") + ", the first in row " + (rows[0] + 1)
                        + ". Say what to do with " + (shorter ? "too_few" : "too_many"));
            }
        }
        String[][] pieces = cuts.stream().map(Cut::pieces).toArray(String[][]::new);
        Lst.Builder made = Lst.builder()
                .addAll(Separating.named(
                        names, k -> Separating.column(pieces, k, names.length, tooFew.equals("align_end"))));
        if (tooFew.equals("debug") || tooMany.equals("debug")) {
            made.add("ok", Lgl.tabulate(cuts.size(), i -> !few.test(i) && !many.test(i)))
                    .add(
                            unit.equals("characters") ? "width" : unit,
                            Int.tabulate(cuts.size(), i -> cuts.get(i).found < 0 ? Na.INT : cuts.get(i).found))
                    .add(
                            "remainder",
                            Str.tabulate(cuts.size(), i -> cuts.get(i).found < 0 ? null : cuts.get(i).remainder));
        }
        return made.build();
    }

    private static List<Cut> each(String[] texts, java.util.function.Function<String, Cut> cut) {
        return Items.map(texts, text -> text == null ? new Cut(new String[0], -1, "") : cut.apply(text));
    }

    private static String[] namesOf(Vector parts) {
        return Str.array(parts.length(), k -> parts.name(k).isEmpty() ? null : parts.name(k));
    }

    @Builtin(
            name = "separate_wider_delim",
            args =
                    "data, cols, delim, !..., names = NULL, names_sep = NULL, names_repair = \"check_unique\", too_few = c(\"error\", \"debug\", \"align_start\", \"align_end\"), too_many = c(\"error\", \"debug\", \"drop\", \"merge\"), cols_remove = TRUE",
            help = "Cuts columns into several at a delimiter.")
    static Value atDelimiter(
            Context context, Target target, Vector delim, String @Nullable [] given, String tooFew, String tooMany) {
        if (given == null && target.namesSep == null)
            throw new EpiError("Must specify at least one of `names` or `names_sep`.");
        Pattern separator = Separating.delimiter(context, delim);
        return widened(
                context,
                target,
                (column, texts) -> {
                    int count = given != null
                            ? given.length
                            : Items.most(texts, text -> Separating.split(text, separator, -1).length, 0);
                    List<Cut> cuts = each(texts, text -> {
                        int rest = separator
                                .matcher(text)
                                .results()
                                .skip(Math.max(0, count - 1L))
                                .findFirst()
                                .map(MatchResult::start)
                                .orElse(text.length());
                        return new Cut(
                                Separating.split(text, separator, tooMany.equals("merge") ? count : -1),
                                Separating.split(text, separator, -1).length,
                                text.substring(rest));
                    });
                    return checked(
                            column,
                            cuts,
                            given != null ? given : Int.range(1, count).strings(),
                            count,
                            "pieces",
                            tooFew,
                            tooMany);
                },
                tooFew.equals("debug") || tooMany.equals("debug"));
    }

    @Builtin(
            name = "separate_wider_position",
            args =
                    "data, cols, widths, !..., names_sep = NULL, names_repair = \"check_unique\", too_few = c(\"error\", \"debug\", \"align_start\"), too_many = c(\"error\", \"debug\", \"drop\"), cols_remove = TRUE",
            help = "Cuts columns into several of given widths.")
    static Value atWidths(Context context, Target target, Vector widths, String tooFew, String tooMany) {
        if (!widths.isNumeric() || widths.names() == null || Vectors.any(widths.ints(), width -> width < 1)) {
            throw new EpiError("`widths` must be a (partially) named vector of positive whole numbers.");
        }
        int[] ends = widths.ints().clone();
        Arrays.parallelPrefix(ends, Integer::sum);
        int total = ends[ends.length - 1];
        return widened(
                context,
                target,
                (column, texts) -> checked(
                        column,
                        each(
                                texts,
                                text -> new Cut(
                                        IntStream.range(0, ends.length)
                                                .filter(k -> ends[k] - widths.ints()[k] < text.length())
                                                .mapToObj(k -> text.substring(
                                                        ends[k] - widths.ints()[k], Math.min(ends[k], text.length())))
                                                .toArray(String[]::new),
                                        text.length(),
                                        text.substring(Math.min(total, text.length())))),
                        namesOf(widths),
                        total,
                        "characters",
                        tooFew,
                        tooMany),
                tooFew.equals("debug") || tooMany.equals("debug"));
    }

    @Builtin(
            name = "separate_wider_regex",
            args =
                    "data, cols, patterns, !..., names_sep = NULL, names_repair = \"check_unique\", too_few = c(\"error\", \"debug\", \"align_start\"), cols_remove = TRUE",
            help = "Cuts columns into the parts that a series of patterns match.")
    static Value atPatterns(Context context, Target target, Str patterns, String tooFew) {
        int count = patterns.length();
        // The whole text against all the patterns, and failing that its start against ever fewer.
        List<Pattern> attempts = IntStream.rangeClosed(0, count + 1)
                .mapToObj(used -> Tidy.pattern(
                        context,
                        IntStream.range(0, Math.min(used, count))
                                .mapToObj(k -> "(?<p" + k + ">" + patterns.text(k) + ")")
                                .collect(Collectors.joining("", "^", used > count ? "$" : ""))))
                .toList();
        return widened(
                context,
                target,
                (column, texts) -> checked(
                        column,
                        each(texts, text -> {
                            int used = count + 1;
                            while (!attempts.get(used).matcher(text).find() || used == count) used--;
                            Matcher match = attempts.get(used).matcher(text);
                            int end = match.find() ? match.end() : 0;
                            int found = Math.min(used, count);
                            return new Cut(Str.array(found, k -> match.group("p" + k)), found, text.substring(end));
                        }),
                        namesOf(patterns),
                        count,
                        "matches",
                        tooFew,
                        "error"),
                tooFew.equals("debug"));
    }
}
