package epi.library.tidy.janitor;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.Grouping;
import epi.frame.Rows;
import epi.library.support.Regex;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.tidyselect.Selection;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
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
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.BiPredicate;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** Tidying a table as it comes from a spreadsheet. */
final class Cleaning {
    /** Excel's day number of 1 January 1970, in its two systems. */
    private static final int EPOCH_1900 = 25569;

    private static final int EPOCH_1904 = 24107;

    private Cleaning() {}

    @Builtin(
            name = "make_clean_names",
            args =
                    "string, case = c(\"snake\", \"small_camel\", \"lower_camel\", \"big_camel\", \"upper_camel\", \"screaming_snake\", \"all_caps\", \"title\", \"sentence\", \"none\"), replace, !ascii = TRUE, !use_make_names = TRUE, allow_dupes = FALSE, !...",
            help = "Names of lower-case words, digits and underscores, all different.")
    static String[] clean(Context context, String[] names, String style, @Nullable Vector given, boolean allowRepeats) {
        Vector replacements =
                given != null ? given : Str.of("", "", "_percent_", "_number_").withNames("'", "\"", "%", "#");
        Map<String, Integer> seen = new HashMap<>();
        return Items.strings(names, name -> {
            String text = Objects.requireNonNullElse(name, "NA");
            for (int k = 0; k < replacements.length(); k++) {
                text = Regex.of(replacements.name(k), false, true, false, context)
                        .pattern()
                        .matcher(text)
                        .replaceAll(Matcher.quoteReplacement(replacements.strings()[k]));
            }
            String cleaned = cased(words(text, style.equals("none")), style);
            int count = seen.merge(cleaned, 1, Integer::sum);
            while (!allowRepeats && count > 1) {
                cleaned += "_" + count;
                count = seen.merge(cleaned, 1, Integer::sum);
            }
            return cleaned;
        });
    }

    private static List<String> words(String name, boolean keepCase) {
        String ascii = Normalizer.normalize(
                        name.replace("ß", "ss")
                                .replace("æ", "ae")
                                .replace("Æ", "AE")
                                .replace('ø', 'o')
                                .replace('Ø', 'O')
                                .replace('ł', 'l')
                                .replace('µ', 'm')
                                .replace('μ', 'm'),
                        Normalizer.Form.NFD)
                .replaceAll("\\p{M}", "");
        String text = ascii.replaceFirst("^[^\\p{L}\\p{N}]+", "").replaceFirst("^(?=\\d|$)", "X");
        String parted = keepCase
                ? text
                : text.replaceAll(
                        "(?<=[\\p{Ll}\\d])(?=\\p{Lu}\\p{Ll})|(?<=\\p{Ll})(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}\\p{Ll})",
                        " ");
        return Items.where(parted.split("[^\\p{L}\\p{N}]+", -1), word -> !word.isEmpty());
    }

    private static String cased(List<String> words, String style) {
        StringJoiner name =
                new StringJoiner(style.endsWith("camel") ? "" : style.matches("title|sentence") ? " " : "_");
        for (int k = 0; k < words.size(); k++) {
            String lower = words.get(k).toLowerCase(Locale.ROOT);
            boolean capital = style.matches("title|(big|upper)_camel")
                    || (style.endsWith("camel") && k > 0)
                    || (style.equals("sentence") && k == 0);
            name.add(
                    style.equals("none")
                            ? words.get(k)
                            : style.matches("screaming_snake|all_caps")
                                    ? lower.toUpperCase(Locale.ROOT)
                                    : capital
                                            ? lower.substring(0, 1).toUpperCase(Locale.ROOT) + lower.substring(1)
                                            : lower);
        }
        return name.toString();
    }

    @Builtin(name = "clean_names", args = "dat, ...", help = "Gives the columns such names as make_clean_names makes.")
    static Value cleanNames(Context context, Vector data, Dots dots) {
        if (data.names() == null)
            throw new EpiError(
                    "`clean_names()` needs something that has names, and was given " + data.describe() + " without.");
        return context.invoke(
                "names<-",
                data,
                context.invoke("make_clean_names", Dots.of(Str.of(data.names())).and(dots)));
    }

    @Builtin(
            name = "remove_empty",
            args = "dat, which = c(\"rows\", \"cols\"), cutoff = 1, ~quiet",
            help = "Drops the rows, the columns or both that are wholly NA, or have no more than a share of values.")
    static Value removeEmpty(Context context, Value given, String[] which, double cutoff) {
        Lst frame = Grouped.requireFrame(context, given);
        for (String each : which) Context.choose("which", each, "rows", "cols");
        BiPredicate<Integer, Integer> keeps =
                (present, count) -> cutoff == 1 ? present > 0 : (double) present / count > cutoff;
        List<Vector> all = Rows.columnsOf(frame);
        Lgl rows = Lgl.tabulate(
                frame.nrow(),
                i -> !Arrays.asList(which).contains("rows")
                        || keeps.test(Items.count(all, column -> !Rows.isMissing(column, i)), all.size()));
        Lst shorter = (Lst) context.rows(frame, rows);
        return context.invoke(
                "[",
                shorter,
                Lgl.tabulate(
                        all.size(),
                        j -> !Arrays.asList(which).contains("cols")
                                || keeps.test(
                                        Vectors.count(
                                                shorter.nrow(),
                                                i -> !Rows.isMissing(
                                                        shorter.get(j).asVector(), i)),
                                        shorter.nrow())));
    }

    @Builtin(
            name = "remove_constant",
            args = "dat, na.rm = FALSE, ~quiet",
            help = "Drops the columns that have one value throughout.")
    static Value removeConstant(Context context, Value given, boolean dropMissing) {
        Lst frame = Grouped.requireFrame(context, given);
        return context.invoke(
                "[",
                frame,
                Lgl.tabulate(
                        frame.length(),
                        j -> context.invoke("n_distinct", Dots.of(frame.get(j)).and("na.rm", dropMissing))
                                        .ints()[0]
                                > 1));
    }

    @Builtin(
            name = "get_dupes",
            args = "dat, ...",
            help = "The rows that share their values in these columns with another, with a count.")
    static Value duplicates(Context context, Grouped data, Dots dots) {
        Lst frame = data.frame;
        int[] chosen = dots.size() == 0
                ? Positions.range(0, frame.length())
                : Selection.of(context, frame, dots).positions();
        Grouping groups = Grouping.sorted(Rows.columnsOf(frame.select(chosen)), frame.nrow());
        Int counts = Int.tabulate(frame.nrow(), i -> groups.size(groups.codes()[i]));
        int[] rows = Vectors.filter(
                Grouping.order(List.of(counts, Int.of(groups.codes())), new boolean[] {true, false}, true),
                i -> counts.get(i) > 1);
        if (rows.length == 0) context.message("No duplicate combinations found");
        Lst columns = Lst.builder()
                .addAll(frame.pick(chosen))
                .add("dupe_count", counts)
                .addAll(frame.pick(Positions.except(frame.length(), chosen)))
                .build();
        return Grouped.of(context, data.with(columns)).rows(rows);
    }

    @Builtin(
            name = "row_to_names",
            args = "dat, row_number, !..., remove_row = TRUE, remove_rows_above = TRUE",
            help = "Makes the names of the columns from one of the rows.")
    static Value rowToNames(Context context, Value given, int row, boolean removeRow, boolean removeAbove) {
        Lst frame = Grouped.requireFrame(context, given);
        if (row < 1 || row > frame.nrow()) throw new EpiError("`row_number` must be from 1 to " + frame.nrow() + ".");
        Lst named = frame.withNames(Str.array(frame.length(), j -> context.strings(frame.get(j))[row - 1]));
        Lgl kept = Lgl.tabulate(frame.nrow(), i -> i >= row || (i == row - 1 ? !removeRow : !removeAbove));
        return context.rows(named, kept);
    }

    @Builtin(
            name = "excel_numeric_to_date",
            args =
                    "date_num, date_system = c(\"modern\", \"mac pre-2011\"), !include_time = FALSE, ~round_seconds, ~tz",
            help = "The dates that Excel's day numbers stand for.")
    static Value dates(double[] days, String system) {
        // Excel counts a 29 February 1900 that never was, as its day 60.
        return Dbl.tabulate(days.length, i -> {
                    double day = Math.floor(days[i]);
                    return !system.equals("modern")
                            ? day - EPOCH_1904
                            : day == 60 ? Na.DOUBLE : day + (day < 60 ? 1 : 0) - EPOCH_1900;
                })
                .withClass("Date");
    }

    /** A half that binary arithmetic has left a little short still goes up. */
    static double halfUp(double x, int digits) {
        return !Double.isFinite(x)
                ? x
                : new BigDecimal(x)
                        .round(new MathContext(15))
                        .setScale(Math.max(-400, Math.min(400, digits)), RoundingMode.HALF_UP)
                        .doubleValue();
    }

    @Builtin(name = "round_half_up", args = "x, digits = 0", help = "Rounds, with halves away from zero.")
    static Value round(Vector x, int digits) {
        if (!x.isNumeric() && !(x instanceof Lgl)) throw new EpiError("non-numeric argument to mathematical function");
        double[] values = x.doubles();
        return Dbl.tabulate(values.length, i -> halfUp(values[i], digits)).withAttributes(x.attributes());
    }
}
