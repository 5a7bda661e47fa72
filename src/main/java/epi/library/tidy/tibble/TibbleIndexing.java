package epi.library.tidy.tibble;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.Rows;
import epi.math.linear.Vectors;
import epi.value.Attributes;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parts of a tibble. Names match exactly, and a single column stays a tibble. */
final class TibbleIndexing {
    private TibbleIndexing() {}

    /** Other columns in the same kind of frame. */
    static Lst withColumns(Lst frame, Lst columns, int rows) {
        Attributes attributes = frame.attributes().with("names", Str.of(columns.labels()));
        return columns.withAttributes(
                rows == frame.nrow() ? attributes : attributes.with("row.names", Int.range(1, rows)));
    }

    static Lst columns(Lst frame, int[] chosen) {
        return withColumns(
                frame,
                frame.select(chosen).withNames(Str.array(chosen.length, j -> frame.name(chosen[j]))),
                frame.nrow());
    }

    static @Nullable Value index(Dots indices, int at) {
        return at >= indices.size() || indices.isEmptyArgument(at) ? null : indices.get(at);
    }

    private static Value checked(Value index, int extent, String what) {
        if (index instanceof Lgl && index.length() != 1 && index.length() != extent) {
            throw new EpiError("Can't subset " + what + " with a logical subscript of size " + index.length()
                    + ".\nIt must be size 1 or " + extent);
        }
        return index.isFactor()
                ? Str.of(index.strings())
                : index.isAtomic() ? index.asVector().bare() : index;
    }

    /** Positions from 0, which may lie past the end. NA is negative. */
    static int[] rowPositions(Lst x, Value index) {
        Value plain = checked(index, x.nrow(), "rows");
        if (plain instanceof Str labels) return Groups.match(labels, Frames.rowLabels(x));
        return plain instanceof Lgl && x.nrow() == 0 ? new int[0] : Subscripts.resolve(plain, x.nrow(), null);
    }

    /** Positions from 0. Those past the end stand for new columns, if there may be any. */
    static int[] columnPositions(Lst x, @Nullable Value index, boolean extending) {
        if (index == null) return Positions.range(0, x.length());
        Value plain = checked(index, x.length(), "columns");
        if (plain instanceof Vector given && given.anyNa()) throw new EpiError("Can't use NA as a column index.");
        int[] chosen = plain instanceof Str names
                ? Positions.of(names.length(), k -> x.indexOf(names.text(k)))
                : Subscripts.resolve(plain, x.length(), null);
        int next = x.length();
        for (int k = 0; k < chosen.length; k++) {
            if (chosen[k] >= 0 && chosen[k] < x.length()) continue;
            if (extending && (chosen[k] < 0 || chosen[k] == next)) {
                chosen[k] = next++;
            } else if (plain instanceof Str names) {
                throw new EpiError("Can't subset columns that don't exist.\nColumn `" + names.text(k)
                        + "` doesn't exist." + suggestion(x, names.text(k)));
            } else {
                throw new EpiError("Can't subset columns past the end.\nLocation " + (chosen[k] + 1)
                        + " doesn't exist: there are only " + x.length() + " columns");
            }
        }
        return chosen;
    }

    private static String suggestion(Lst x, String name) {
        return Names.suggestion(name, List.of(x.labels()));
    }

    @Builtin(
            name = "[.tbl_df",
            args = "x, ..., drop = FALSE",
            help = "Rows and columns of a tibble, which stays one even with a single column.")
    static Value subset(Context context, Lst x, Dots indices, boolean drop) {
        if (indices.size() > 2) throw new EpiError("A tibble has two dimensions, not " + indices.size() + ".");
        Value first = index(indices, 0);
        if (indices.size() < 2
                && first != null
                && first.isMatrix()
                && first.asVector().ncol() > 1) return context.invoke("[", RowNames.plain(x), first);
        if (indices.size() < 2 && first instanceof Lgl && first.isMatrix())
            return context.invoke("[", RowNames.plain(x), first);
        Lst part =
                RowNames.remove(columns(x, columnPositions(x, indices.size() < 2 ? first : index(indices, 1), false)));
        if (indices.size() == 2 && first != null) {
            int[] rows = Vectors.map(rowPositions(x, first), row -> row < x.nrow() ? row : -1);
            part = Rows.ofFrame(part, rows);
        }
        return drop && indices.size() == 2 && part.length() == 1 ? part.get(0) : part;
    }

    @Builtin(name = "[[.tbl_df", args = "x, ..., ~exact", help = "A column of a tibble, or a cell.")
    static Value element(Lst x, Dots indices) {
        Value column = index(indices, Math.max(0, indices.size() - 1));
        if (column == null || column.length() != 1)
            throw new EpiError("Can't extract a column with `[[`.\nThe subscript must be one name or position");
        if (column instanceof Str name && indices.size() == 1) return x.get(name.text(0));
        int[] chosen = columnPositions(x, column, false);
        if (chosen.length != 1)
            throw new EpiError("Can't extract a column with `[[`.\nThe subscript must be a positive position");
        return indices.size() == 1
                ? x.get(chosen[0])
                : Rows.slice(x.get(chosen[0]).asVector(), oneRow(x, index(indices, 0)))
                        .withAttr("names", null);
    }

    @Builtin(name = "unique.tbl_df", args = "x, ...", help = "The distinct rows of a tibble.")
    static Value unique(Context context, Lst x, Dots rest) {
        return context.invoke(
                "[",
                x,
                context.invoke("!", context.invoke("duplicated", Dots.of(x).and(rest))),
                Lgl.TRUE);
    }

    static int[] oneRow(Lst x, @Nullable Value index) {
        int[] rows = index == null ? new int[0] : rowPositions(x, index);
        if (rows.length == 1 && rows[0] >= 0 && rows[0] < x.nrow()) return rows;
        throw new EpiError("Can't use this row with `[[`.\nThe subscript must be one position from 1 to " + x.nrow());
    }

    @Builtin(name = "$.tbl_df", args = "x, name", help = "A column of a tibble, by its whole name.")
    static Value field(Context context, Lst x, String name) {
        if (x.indexOf(name) < 0) context.warn("Unknown or uninitialised column: `" + name + "`." + suggestion(x, name));
        return x.get(name);
    }
}
