package epi.library.tidy.janitor;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.frame.Grouping;
import epi.frame.Rows;
import epi.library.support.Named;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tidyselect.Selection;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tables of counts that are data frames. */
final class Tabyls {
    private Tabyls() {}

    /** The counts are kept beside the table, for what is later added to it. */
    static Lst marked(Lst table, String type, Value variables) {
        Lst plain = Frames.of(table);
        return plain.withClass("tabyl", "data.frame")
                .withAttr("core", plain)
                .withAttr("tabyl_type", Str.of(type))
                .withAttr("var_names", variables);
    }

    @Builtin(
            name = "tabyl",
            args = "dat, var1, var2, var3, show_na = TRUE, show_missing_levels = TRUE, !...",
            help = "Counts by one, two or three columns, as a data frame.")
    static Value tabyl(
            Context context,
            Vector data,
            @Nullable Lazy first,
            @Nullable Lazy second,
            @Nullable Lazy third,
            boolean showMissing,
            boolean showEmpty) {
        Lst.Builder chosen = Lst.builder();
        if (!data.isFrame()) chosen.add(context.label("dat"), data);
        for (Lazy each :
                Stream.of(first, second, third).filter(Objects::nonNull).toList()) {
            int at = Selection.single(context, Grouped.requireFrame(context, data), Quosure.of(context, each));
            chosen.add(data.name(at), data.element(at));
        }
        if (chosen.size() == 0)
            throw new EpiError("if calling on a data.frame, specify unquoted column names(s) to tabulate.");
        Lst all = chosen.frame();
        Lst columns = showMissing
                ? all
                : Rows.ofFrame(
                        all,
                        Positions.where(all.nrow(), i -> !Items.any(Rows.columnsOf(all), column -> column.isNa(i))));
        if (columns.length() == 1) return oneWay(columns, showEmpty);
        return columns.length() == 2
                ? twoWay(context, columns, Positions.range(0, columns.nrow()), showEmpty)
                : threeWay(context, columns, showEmpty);
    }

    private static Grouping categories(Vector x, boolean showEmpty) {
        Grouping found = Grouping.sorted(List.of(x.withAttr("names", null)), x.length());
        return showEmpty && x.isFactor() ? found.withEmptyLevels() : found;
    }

    private static Value oneWay(Lst columns, boolean showEmpty) {
        Grouping groups = categories(columns.get(0).asVector(), showEmpty);
        Vector values = groups.keys().get(0);
        double valid = IntStream.range(0, groups.count())
                .filter(g -> !values.isNa(g))
                .map(groups::size)
                .sum();
        Lst table = Lst.builder()
                .add(columns.name(0), values)
                .add("n", Int.tabulate(groups.count(), groups::size))
                .add("percent", Dbl.tabulate(groups.count(), g -> (double) groups.size(g) / columns.nrow()))
                .addIfPresent(
                        "valid_percent",
                        values.anyNa()
                                ? Dbl.tabulate(groups.count(), g -> values.isNa(g) ? Na.DOUBLE : groups.size(g) / valid)
                                : null)
                .build();
        return marked(table, "one_way", Null.VALUE);
    }

    /** The table of some rows. If empty levels are shown, so are the categories that only other rows have. */
    private static Lst twoWay(Context context, Lst all, int[] rows, boolean showEmpty) {
        Lst columns = showEmpty ? all : Rows.ofFrame(all, rows);
        Grouping down = categories(columns.get(0).asVector(), showEmpty);
        Grouping across = categories(columns.get(1).asVector(), showEmpty);
        double[][] counts = new double[across.count()][Rows.feasible(down.count(), across.count(), "The table")];
        for (int i : showEmpty ? rows : Positions.range(0, rows.length)) counts[across.codes()[i]][down.codes()[i]]++;
        String[] labels = context.strings(across.keys().get(0));
        Lst.Builder table = Lst.builder().add(all.name(0), down.keys().get(0));
        for (int k = 0; k < labels.length; k++)
            table.add(labels[k] == null ? "NA_" : labels[k].isEmpty() ? "emptystring_" : labels[k], counts[k]);
        return marked(
                table.build(),
                "two_way",
                Lst.builder().add("row", all.name(0)).add("col", all.name(1)).build());
    }

    private static Value threeWay(Context context, Lst columns, boolean showEmpty) {
        Grouping layers = categories(columns.get(2).asVector(), false);
        Str labels = Str.of(
                Items.map(context.strings(layers.keys().get(0)), label -> Objects.requireNonNullElse(label, "NA_")));
        // janitor rearranges the alphabetical list by the order of a factor's labels, which is level order for two of
        // them.
        int[] alphabetical = Ordering.order(labels);
        int[] order = columns.get(2).isFactor() && !layers.keys().get(0).anyNa()
                ? Positions.pick(alphabetical, alphabetical)
                : Positions.range(0, layers.count());
        return Lst.tabulate(order.length, k -> twoWay(context, columns, layers.rows(order[k]), showEmpty))
                .withNames(labels.select(order).data());
    }

    @Builtin(name = "print.tabyl", args = "x, ...", help = "Prints the table without row names.")
    static void print(Context context, Lst x, Dots dots) {
        context.invoke(
                "print",
                new Named(Dots.of(x.withClass("data.frame")).and(dots))
                        .orElse("row.names", Lgl.FALSE)
                        .dots());
    }

    @Builtin(name = "untabyl", args = "dat", help = "The table as a plain data frame.")
    static Value plain(Lst x) {
        return Frames.of(x);
    }

    @Builtin(
            name = {"chisq.test", "fisher.test"},
            args = "x, ...",
            help = "As in stats, and also for a two-way tabyl.")
    static Value test(Context context, Lazy x, Dots dots) {
        if (!(x.value() instanceof Lst table) || !table.inherits("tabyl"))
            return context.invoke(
                    "stats::" + context.name(), Dots.of(x.promise()).and(dots));
        if (table.attr("core") == null
                || !(table.attr("tabyl_type") instanceof Str type
                        && type.text(0).equals("two_way"))) {
            throw new EpiError(context.name() + ".tabyl() must be applied to a two-way tabyl object");
        }
        if (table.attr("totals") != null)
            context.warn(
                    "janitor::" + context.name()
                            + ".tabyl() detected a totals row and/or column. The totals were removed from the tabyl before the test was run.");
        Lst core = TabylCounts.tested(context, table);
        Lst counts = core.pick(Positions.range(1, core.length()));
        Vector matrix = Combining.concat(Rows.columnsOf(counts))
                .asMatrix(
                        core.nrow(),
                        counts.length(),
                        Str.array(core.nrow(), Str.of(context.strings(core.get(0)))::text),
                        counts.names());
        return context.invoke(
                "stats::" + context.name(),
                Dots.of(context.labelled(x.expr(), matrix)).and(dots.without("tabyl_results")));
    }
}
