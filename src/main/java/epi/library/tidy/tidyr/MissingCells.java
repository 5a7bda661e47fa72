package epi.library.tidy.tidyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.CommonType;
import epi.frame.Grouping;
import epi.frame.Rows;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.tidyselect.Selection;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.function.IntPredicate;

/** Dropping, replacing and carrying values over what is missing. */
final class MissingCells {
    private MissingCells() {}

    @Builtin(name = "drop_na", args = "data, ...", help = "The rows that have no NA in these columns, or in any.")
    static Value drop(Context context, Grouped data, Dots dots) {
        List<Vector> keys = Rows.keys(Rows.columnsOf(
                dots.size() == 0
                        ? data.frame
                        : Selection.of(context, data.frame, dots).from(data.frame)));
        boolean[] missing = new boolean[data.frame.nrow()];
        for (Vector key : keys) {
            for (int i = 0; i < missing.length; i++)
                missing[i] |= key instanceof Lst list ? list.get(i).isNull() : key.isNa(i);
        }
        return data.regroupedRows(Positions.where(missing.length, i -> !missing[i]));
    }

    @Builtin(
            name = "replace_na",
            args = "data, replace = NA, !...",
            help = "Replaces NA in a vector by a value, or in a data frame by a list of values for its columns.")
    static Value replace(Context context, Vector data, Vector replacement) {
        if (!data.isFrame()) return replaced(data, replacement, "replace", i -> true);
        if (!context.has("replace")) return data;
        if (!(replacement instanceof Lst byColumn))
            throw new EpiError("`replace` must be a list, not " + replacement.describe()
                    + ".\nFor a data frame, write list(column = value)");
        return Grouped.of(context, data).with(replaced((Lst) data, byColumn, i -> true));
    }

    static Lst replaced(Lst frame, Lst byColumn, IntPredicate within) {
        Lst result = frame;
        for (int k = 0; k < byColumn.length(); k++) {
            int at = frame.indexOf(byColumn.name(k));
            if (at >= 0)
                result = result.with(
                        at,
                        replaced(
                                frame.get(at).asVector(),
                                byColumn.get(k).asVector(),
                                "replace$" + byColumn.name(k),
                                within));
        }
        return result;
    }

    private static Vector replaced(Vector x, Vector value, String name, IntPredicate within) {
        if (value.nrow() != 1)
            throw new EpiError("Replacement for `" + name + "` must be length 1, not length " + value.nrow() + ".");
        int[] missing = Positions.where(x.nrow(), i -> Rows.isMissing(x, i) && within.test(i));
        if (missing.length == 0) return x;
        Vector target = CommonType.isUnspecified(x) ? Rows.slice(value, Positions.of(x.length(), i -> -1)) : x;
        return Rows.replaced(target, missing, CommonType.cast(value, target, "`" + name + "`"));
    }

    @Builtin(
            name = "fill",
            args = "data, ..., .direction = c(\"down\", \"up\", \"downup\", \"updown\")",
            help = "Fills NA with the last, or the next, value that there is in the group.")
    static Value fill(Context context, Grouped data, Dots dots, String direction) {
        Lst frame = data.frame;
        for (int at : Selection.of(context, frame, dots).positions()) {
            Vector column = carried(frame.get(at).asVector(), data.groups(), direction.startsWith("down"));
            frame = frame.with(
                    at, direction.length() > 4 ? carried(column, data.groups(), direction.endsWith("down")) : column);
        }
        return data.with(frame);
    }

    private static Vector carried(Vector x, Grouping groups, boolean down) {
        int[] latest = Positions.of(groups.count(), g -> -1);
        int[] source = new int[x.nrow()];
        for (int k = 0; k < source.length; k++) {
            int i = down ? k : source.length - 1 - k;
            int g = groups.codes()[i];
            if (!Rows.isMissing(x, i)) latest[g] = i;
            source[i] = latest[g] < 0 ? i : latest[g];
        }
        return Rows.slice(x, source).withAttributes(x.attributes());
    }
}
