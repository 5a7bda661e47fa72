package epi.library.tidy.skimr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.CommonType;
import epi.frame.Grouping;
import epi.frame.Rows;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.tibble.TibbleLayout;
import epi.library.tidy.tibble.Tibbles;
import epi.library.tidy.tidyselect.Selection;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import epi.print.Text;
import epi.value.Collation;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A summary of every column, with the statistics that suit its type. */
final class Skimming {
    private static final String BARS = "▁▂▃▅▆▇";
    private static final int BINS = 5;

    private Skimming() {}

    private static String typeOf(Vector x) {
        if (x.isFactor()) return "factor";
        return Stream.of("Date", "POSIXct", "difftime")
                .filter(x::inherits)
                .findFirst()
                .orElse(x.isNumeric() ? "numeric" : x instanceof Lst ? "list" : x.typeName());
    }

    @Builtin(
            name = {"skim", "skim_without_charts"},
            args = "data, ..., .data_name = NULL",
            help = "A row of summaries for each column, within any groups.")
    static Value skim(Context context, Vector given, Dots dots, @Nullable String dataName) {
        Grouped data = Grouped.of(
                context,
                given.isFrame()
                        ? given
                        : given.isMatrix()
                                ? context.invoke("as.data.frame", given)
                                : Lst.builder().add("data", given).frame());
        Lst others = data.others();
        Lst columns =
                dots.size() == 0 ? others : Selection.of(context, others, dots).from(others);
        Lst keys = data.keys();
        List<Lst> rows = new ArrayList<>();
        for (int j : Ordering.order(
                List.of(Str.tabulate(
                        columns.length(), k -> typeOf(columns.get(k).asVector()))),
                new boolean[1],
                true,
                true)) {
            for (int g = 0; g < data.groups().count(); g++) {
                Vector x = Rows.slice(columns.get(j).asVector(), data.groups().rows(g));
                Vector present = Rows.slice(x, Positions.where(x.nrow(), i -> !Rows.isMissing(x, i)));
                Lst own = statistics(context, present, typeOf(x));
                rows.add(Tibbles.of(
                        Lst.builder()
                                .add("skim_type", typeOf(x))
                                .add("skim_variable", columns.name(j))
                                .addAll(Rows.ofFrame(keys, new int[] {g}))
                                .add("n_missing", x.nrow() - present.nrow())
                                .add("complete_rate", 1 - (double) (x.nrow() - present.nrow()) / x.nrow())
                                .addAll(own.withNames(Str.array(own.length(), k -> typeOf(x) + "." + own.name(k))))
                                .build(),
                        1));
            }
        }
        if (rows.isEmpty()) throw new EpiError("there are no columns to skim");
        return CommonType.combined(rows, k -> "row " + (k + 1))
                .withClass("skim_df", "tbl_df", "tbl", "data.frame")
                .withAttr("data_rows", Int.of(data.frame.nrow()))
                .withAttr("data_cols", Int.of(data.frame.length()))
                .withAttr(
                        "df_name",
                        Str.of(
                                dataName != null
                                        ? dataName
                                        : context.label("data").equals(".") ? "Piped data" : context.label("data")))
                .withAttr("groups", Str.of(data.vars));
    }

    private static Lst statistics(Context context, Vector x, String type) {
        java.util.function.Function<String, Value> summary = name ->
                x.length() == 0 && !name.equals("mean") ? Rows.slice(x, new int[] {-1}) : context.invoke(name, x);
        int distinct = Groups.of(x).count();
        Lst.Builder row = Lst.builder();
        switch (type) {
            case "numeric" -> {
                double[] sorted = Vectors.sorted(x.doubles());
                row.add("mean", context.invoke("mean", x.bare())).add("sd", context.invoke("sd", x.bare()));
                for (int p = 0; p <= 100; p += 25)
                    row.add("p" + p, sorted.length == 0 ? Na.DOUBLE : Quantiles.ofSorted(sorted, p / 100.0, 7));
                if (context.name().equals("skim")) row.add("hist", histogram(Vectors.filter(sorted, Double::isFinite)));
            }
            case "factor" ->
                row.add("ordered", x.inherits("ordered"))
                        .add("n_unique", distinct)
                        .add("top_counts", commonest(x));
            case "logical" -> row.add("mean", summary.apply("mean")).add("count", commonest(Factors.from(x)));
            case "character" -> {
                IntSummaryStatistics lengths = Stream.of(x.strings())
                        .mapToInt(text -> text.codePointCount(0, text.length()))
                        .summaryStatistics();
                row.add("min", x.length() == 0 ? Na.INT : lengths.getMin())
                        .add("max", x.length() == 0 ? Na.INT : lengths.getMax())
                        .add("empty", (int) Items.count(x.strings(), String::isEmpty))
                        .add("n_unique", distinct)
                        .add("whitespace", Items.count(x.strings(), text -> text.isBlank() && !text.isEmpty()));
            }
            case "list" -> {
                IntSummaryStatistics lengths =
                        Stream.of(x.elements()).mapToInt(Value::length).summaryStatistics();
                row.add("n_unique", distinct)
                        .add("min_length", x.length() == 0 ? Na.INT : lengths.getMin())
                        .add("max_length", x.length() == 0 ? Na.INT : lengths.getMax());
            }
            default ->
                row.add("min", summary.apply("min"))
                        .add("max", summary.apply("max"))
                        .add("median", summary.apply("median"))
                        .add("n_unique", distinct);
        }
        return row.build();
    }

    private static String commonest(Vector factor) {
        int[] counts = Factors.counts(factor);
        String[] levels = Factors.levels(factor);
        return Arrays.stream(Grouping.order(List.of(Int.of(counts)), new boolean[] {true}, true))
                .limit(4)
                .mapToObj(k -> String.valueOf(levels[k])
                                .substring(
                                        0, Math.min(3, String.valueOf(levels[k]).length())) + ": " + counts[k])
                .collect(Collectors.joining(", "));
    }

    /** Five bins of equal width, closed on the right, each as one of six heights. One value alone lies in the middle. */
    private static String histogram(double[] sorted) {
        if (sorted.length == 0) return " ";
        double low = sorted[0];
        double width = (sorted[sorted.length - 1] - low) / BINS;
        int[] counts = new int[BINS];
        for (double x : sorted) {
            int bin = width == 0 ? BINS / 2 : 0;
            while (width > 0 && bin < BINS - 1 && x > low + (bin + 1) * width) bin++;
            counts[bin]++;
        }
        int most = Vectors.max(counts, 1);
        return Arrays.stream(counts)
                .mapToObj(count -> Character.toString(BARS.charAt(Math.max(
                        0, (int) Math.ceil((double) count / most * BARS.length() - 1e-9) - 1))))
                .collect(Collectors.joining());
    }

    @Builtin(name = "yank", args = "data, skim_type", help = "The part of a skim that is about one type of column.")
    static Lst part(Lst skim, String type) {
        String[] types = skim.texts("skim_type");
        int first = skim.indexOf("complete_rate") + 1;
        int[] kept = Positions.where(
                skim.length(), j -> j > 0 && (j < first || skim.name(j).startsWith(type + ".")));
        Lst columns = skim.select(kept)
                .withNames(Items.strings(
                        kept, j -> j < first ? skim.name(j) : skim.name(j).substring(type.length() + 1)));
        return Rows.ofFrame(
                Tibbles.of(columns, skim.nrow()), Positions.where(types.length, i -> types[i].equals(type)));
    }

    private static List<String> types(Lst skim) {
        return Stream.of(skim.texts("skim_type"))
                .distinct()
                .sorted(Collation::compare)
                .toList();
    }

    @Builtin(
            name = "summary.skim_df",
            args = "object, ~...",
            help = "Prints the size of the data, and how many columns each type has.")
    static void summary(Context context, Lst skim) {
        Lst.Builder rows = Lst.builder()
                .add("Name", skim.attr("df_name"))
                .add("Number of rows", skim.attr("data_rows"))
                .add("Number of columns", skim.attr("data_cols"))
                .add("_".repeat(23), " ")
                .add("Column type frequency:", " ");
        for (String type : types(skim))
            rows.add(
                    "  " + type,
                    Groups.of(part(skim, type).vector("skim_variable")).count());
        String[] groups = skim.attrOrNull("groups").strings();
        Lst all = rows.add("_".repeat(24), " ")
                .add("Group variables", groups.length == 0 ? "None" : String.join(", ", groups))
                .build();
        int width = Math.max("Values".length(), Text.widest(all.strings()));
        context.out(
                "── Data Summary " + "─".repeat(24) + "\n" + Text.spaces(27) + Text.padRight("Values", width) + "\n");
        for (int k = 0; k < all.length(); k++)
            context.out(Text.padRight(all.name(k), 27) + Text.padRight(all.strings()[k], width) + "\n");
    }

    @Builtin(
            name = "print.skim_df",
            args = "x, include_summary = TRUE, ~...",
            help = "Prints a table for each type of column.")
    static Value print(Context context, Lst skim, boolean withSummary) {
        if (!skim.has("skim_type")
                || !skim.has("skim_variable")
                || !skim.has("complete_rate")
                || skim.attr("df_name") == null) return context.passThrough(context.nextMethod());
        if (withSummary) summary(context, skim);
        for (String type : types(skim)) {
            String title = "── Variable type: " + type + " ";
            context.out("\n" + title + "─".repeat(Math.max(0, context.style().width() - title.length())) + "\n");
            TibbleLayout.bareLines(context, part(skim, type)).forEach(line -> context.out(line + "\n"));
        }
        return context.invisible(skim);
    }
}
