package epi.library.tidy.tibble;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.CommonType;
import epi.frame.Rows;
import epi.library.tidy.rlang.NameRepair;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** New rows and columns at any place in a data frame. */
final class Insertions {
    private static final Str UNIQUE = Str.of("check_unique");

    private Insertions() {}

    /** How many rows or columns come before the new ones. */
    private static int place(@Nullable Vector before, @Nullable Vector after, int extent, @Nullable Str names) {
        if (before != null && after != null) throw new EpiError("Can't specify both `.before` and `.after`.");
        Vector given = before != null ? before : after;
        if (given == null) return extent;
        if (given.length() != 1 || given.isNa(0)) throw new EpiError("`.before` and `.after` must be one position.");
        int position = given instanceof Str name && names != null ? names.indexOf(name.get(0)) + 1 : given.ints()[0];
        if (given instanceof Str && position <= 0)
            throw new EpiError("Can't find column `" + given.strings()[0] + "` in `.data`.");
        return Math.max(0, Math.min(extent, before != null ? position - 1 : position));
    }

    private static int[] order(int old, int added, int at) {
        return Positions.concat(
                Positions.concat(Positions.range(0, at), Positions.range(old, old + added)), Positions.range(at, old));
    }

    @Builtin(
            name = {"add_row", "add_case"},
            args = ".data, ..., .before = NULL, .after = NULL",
            help = "With more rows; columns that are not given are NA.")
    static Lst addRow(Context context, Value data, Dots dots, @Nullable Vector before, @Nullable Vector after) {
        Lst frame = Tibbles.requireFrame(data, ".data");
        if (frame.inherits("grouped_df"))
            throw new EpiError("Can't add rows to grouped data frames.\nUse ungroup() first");
        Lst added = Tibbles.built(context, dots, dots.size() == 0 ? 1 : null, UNIQUE, false);
        for (int j = 0; j < added.length(); j++) {
            if (frame.indexOf(added.name(j)) < 0)
                throw new EpiError(
                        "New rows can't add columns.\nCan't find column `" + added.name(j) + "` in `.data`.");
        }
        Vector all = CommonType.combined(List.of(frame, added), i -> i == 0 ? "`.data`" : "the new rows");
        Lst ordered =
                Rows.ofFrame((Lst) all, order(frame.nrow(), added.nrow(), place(before, after, frame.nrow(), null)));
        return ordered.withAttributes(frame.attributes().with("row.names", Frames.rowNames(ordered)));
    }

    @Builtin(
            name = "add_column",
            args = ".data, ..., .before = NULL, .after = NULL, .name_repair = \"check_unique\"",
            help = "With more columns.")
    static Lst addColumn(
            Context context, Value data, Dots dots, @Nullable Vector before, @Nullable Vector after, Value repair) {
        Lst frame = Tibbles.requireFrame(data, ".data");
        Lst added = Tibbles.built(context, dots, null, repair, false);
        Lst all = frame.plus(added.map(column -> Rows.recycled(column.asVector(), frame.nrow(), "New columns")));
        int[] order = order(frame.length(), added.length(), place(before, after, frame.length(), frame.namesVector()));
        String[] names = NameRepair.of(context, Str.array(order.length, j -> all.name(order[j])), repair);
        return TibbleIndexing.withColumns(frame, all.select(order).withNames(names), frame.nrow());
    }
}
