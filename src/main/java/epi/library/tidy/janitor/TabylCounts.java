package epi.library.tidy.janitor;

import epi.eval.Context;
import epi.frame.Rows;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Finds a tabyl's counts again after verbs have sorted its rows, moved its columns or dropped some. */
final class TabylCounts {
    private TabylCounts() {}

    static List<String> totals(Lst table) {
        return List.of(table.attrOrNull("totals").strings());
    }

    private static Lst core(Lst table) {
        return table.attrOrNull("core").asList();
    }

    private static Str rowLabels(Context context, Lst table) {
        return table.length() == 0 ? Str.of() : Str.of(context.strings(table.get(0)));
    }

    private static Str columnLabels(Lst table) {
        return Str.tabulate(table.length(), j -> j == 0 ? "" : table.name(j));
    }

    /** The line of totals is the one whose label the counts lack, or failing that the last. */
    private static int[] withoutTotal(Str labels, Str counted, boolean totalled) {
        if (!totalled || labels.length() == 0) return Positions.range(0, labels.length());
        int[] found = Groups.match(labels, counted);
        int[] added = Positions.where(found.length, i -> found[i] < 0);
        return Positions.except(found.length, added.length == 1 ? added[0] : found.length - 1);
    }

    /** The rows that are not totals. */
    static int[] rows(Context context, Lst table) {
        return withoutTotal(
                rowLabels(context, table),
                rowLabels(context, core(table)),
                totals(table).contains("row"));
    }

    /** The columns that are not totals, with that of the labels. */
    static int[] columns(Lst table) {
        return withoutTotal(
                columnLabels(table), columnLabels(core(table)), totals(table).contains("col"));
    }

    /** Where each line stood when it was counted, with the total last. Lines that have been renamed are taken to be in place. */
    private static int[] origins(Str labels, int[] body, Str counted) {
        int[] found = Groups.match(labels.select(body), counted);
        boolean moved = Arrays.stream(found).filter(at -> at >= 0).distinct().count() == found.length;
        int[] first = Groups.match(counted, counted);
        if (found.length != first.length
                || (!moved && Vectors.any(found.length, k -> found[k] >= 0 && found[k] != first[k]))) {
            throw new EpiError(
                    "The table no longer has the rows and columns that were counted.\nCall adorn_ns() before dropping or renaming them, or give the counts as `ns`");
        }
        int[] origins = Positions.of(labels.length(), i -> body.length);
        for (int k = 0; k < body.length; k++) origins[body[k]] = moved ? found[k] : k;
        return origins;
    }

    /** The counts with their totals, in the present order of the table's rows and columns. */
    static Lst arranged(Context context, Lst table, Lst totalled) {
        int[] down = origins(rowLabels(context, table), rows(context, table), rowLabels(context, core(table)));
        int[] across = origins(columnLabels(table), columns(table), columnLabels(core(table)));
        return Rows.ofFrame(Frames.of(totalled.pick(across)), down);
    }

    /** What a test is about: the counts that the table shows, or those behind its percentages. */
    static Lst tested(Context context, Lst table) {
        Lst shown = Rows.ofFrame(Frames.of(table.pick(columns(table))), rows(context, table));
        boolean counts = Stream.of(shown.data())
                .skip(1)
                .allMatch(column -> column.isNumeric() && Vectors.all(column.doubles(), x -> x == Math.rint(x)));
        if (counts) return shown;
        if (shown.nrow() == core(table).nrow() && shown.length() == core(table).length()) return core(table);
        throw new EpiError(
                context.name() + "() needs the counts of this part of the table.\nTest it before adorn_percentages()");
    }
}
