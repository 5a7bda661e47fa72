package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.CommonType;
import epi.frame.Join;
import epi.frame.Rows;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The rows of two data frames as sets, and editing one by the other. */
final class RowSets {
    private RowSets() {}

    /** The rows of both, and for each its number among the distinct ones. */
    private record Both(Lst rows, Groups distinct, BitSet inX, BitSet inY) {
        static Both of(Lst x, Value y) {
            if (!y.isFrame() || !Set.copyOf(Grouped.namesOf(x)).equals(Set.copyOf(Grouped.namesOf((Lst) y)))) {
                throw new EpiError("`x` and `y` are not compatible.\nThey must be data frames with the same columns");
            }
            Lst rows = (Lst) CommonType.combined(List.of(x, (Lst) y), side -> side == 0 ? "`x`" : "`y`");
            Both both =
                    new Both(rows, Groups.ofRows(Rows.keys(List.of(rows)), rows.nrow()), new BitSet(), new BitSet());
            for (int i = 0; i < rows.nrow(); i++)
                (i < x.nrow() ? both.inX : both.inY).set(both.distinct.codes()[i]);
            return both;
        }
    }

    @Builtin(
            name = {"union", "intersect", "setdiff", "symdiff", "setequal", "union_all"},
            args = "x, y, !...",
            generic = true,
            help = "Set operations on the rows of data frames, or on vectors.")
    static Value operate(Context context, Value x, Value y) {
        String name = context.name();
        if (!x.isFrame()) {
            return switch (name) {
                case "union_all" ->
                    CommonType.combined(List.of(x.asVector(), y.asVector()), side -> side == 0 ? "`x`" : "`y`");
                case "symdiff" ->
                    context.invoke("setdiff", context.invoke("union", x, y), context.invoke("intersect", x, y));
                default -> context.invoke(name, x, y);
            };
        }
        Both both = Both.of((Lst) x, y);
        if (name.equals("setequal")) return Lgl.of(both.inX.equals(both.inY));
        int[] kept = Positions.where(both.distinct.count(), g -> switch (name) {
            case "intersect" -> both.inX.get(g) && both.inY.get(g);
            case "setdiff" -> !both.inY.get(g);
            case "symdiff" -> both.inX.get(g) != both.inY.get(g);
            default -> true;
        });
        Lst rows = name.equals("union_all")
                ? both.rows
                : Rows.ofFrame(both.rows, Positions.pick(both.distinct.firsts(), kept));
        Lst result = Grouped.of(context, x).with(rows, rows.nrow());
        if (result.inherits("tbl_df") || !(Frames.rowNames(rows) instanceof Str names)) return result;
        return result.withAttr("row.names", names);
    }

    /** The columns of y in the types that they have in x. */
    private static Lst conformed(Lst x, Lst y) {
        return Lst.tabulate(y.length(), j -> {
                    if (x.indexOf(y.name(j)) < 0)
                        throw new EpiError("All columns in `y` must exist in `x`.\n`" + y.name(j) + "` does not");
                    return CommonType.cast(y.get(j).asVector(), x.vector(y.name(j)), "`y$" + y.name(j) + "`");
                })
                .withAttributes(y.attributes());
    }

    private static Join matches(Context context, Lst from, Lst to, String @Nullable [] by, Lst y) {
        if (by == null) context.message("Matching, by = \"" + y.name(0) + "\"");
        JoinBy keys = JoinBy.of(context, Str.of(by != null ? by : new String[] {y.name(0)}), from, to);
        return Join.of(JoinRows.conditions(keys, from, to), from.nrow(), to.nrow(), true);
    }

    private static Value appended(Grouped data, Lst x, Lst y, int[] rows) {
        Lst all = (Lst) CommonType.stacked(List.of(x, Rows.ofFrame(y, rows)), x);
        return data.with(all, all.nrow());
    }

    @Builtin(
            name = "rows_append",
            args = "x, y, !..., ~copy, !in_place = FALSE",
            help = "Adds the rows of y, in the types of x.")
    static Value append(Grouped data, Lst y) {
        return appended(data, data.frame, conformed(data.frame, y), Positions.range(0, y.nrow()));
    }

    @Builtin(
            name = "rows_insert",
            args = "x, y, by = NULL, !..., conflict = c(\"error\", \"ignore\"), ~copy, !in_place = FALSE",
            help = "Adds the rows of y, whose keys must be new.")
    static Value insert(Context context, Grouped data, Lst y, String @Nullable [] by, String conflict) {
        Join join = matches(context, y, data.frame, by, y);
        int[] known = Positions.where(y.nrow(), i -> join.count(i) > 0);
        if (known.length > 0 && conflict.equals("error"))
            throw new EpiError(
                    "`y` can't contain keys that already exist in `x`.\nIts row " + (known[0] + 1) + " does");
        return appended(data, data.frame, conformed(data.frame, y), Positions.except(y.nrow(), known));
    }

    @Builtin(
            name = {"rows_update", "rows_patch", "rows_upsert", "rows_delete"},
            args = "x, y, by = NULL, !..., unmatched = c(\"error\", \"ignore\"), ~copy, !in_place = FALSE",
            help =
                    "Changes the rows whose keys y has: replaces their values, fills their NAs, replaces or adds, or removes them.")
    static Value edit(Context context, Grouped data, Lst given, String @Nullable [] by, String unmatched) {
        String name = context.name();
        Join join = matches(context, given, data.frame, by, given);
        int[] fresh = Positions.where(given.nrow(), i -> join.count(i) == 0);
        if (fresh.length > 0 && unmatched.equals("error") && !name.equals("rows_upsert")) {
            throw new EpiError(
                    "`y` must contain keys that already exist in `x`.\nIts row " + (fresh[0] + 1) + " does not");
        }
        int[] source = Positions.of(data.frame.nrow(), i -> -1);
        for (int i = 0; i < given.nrow(); i++) {
            for (int k = 0; k < join.count(i); k++) {
                if (source[join.match(i, k)] >= 0 && !name.equals("rows_delete"))
                    throw new EpiError("`y` key values must be unique.\nIts row " + (i + 1) + " repeats one");
                source[join.match(i, k)] = i;
            }
        }
        if (name.equals("rows_delete")) return data.rows(Positions.where(source.length, i -> source[i] < 0));
        Lst y = conformed(data.frame, given);
        Lst frame = data.frame;
        for (int j = 0; j < y.length(); j++) {
            Vector old = frame.vector(y.name(j));
            int[] rows = Positions.where(
                    source.length, i -> source[i] >= 0 && (!name.equals("rows_patch") || Rows.isMissing(old, i)));
            frame = frame.with(
                    frame.indexOf(y.name(j)),
                    Rows.replaced(old, rows, Rows.slice(y.get(j).asVector(), Positions.pick(source, rows))));
        }
        return name.equals("rows_upsert") ? appended(data, frame, y, fresh) : data.with(frame);
    }
}
