package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.CommonType;
import epi.frame.Rows;
import epi.frame.UniqueNames;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.NameRepair;
import epi.library.tidy.tibble.Tibbles;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Data frames one below another, or side by side. */
public final class Stacks {
    private Stacks() {}

    /** Lists among the arguments count as their elements, unless they are named throughout and so are a frame's columns. */
    private static Lst flattened(Lst given, boolean byColumns) {
        Lst.Builder all = Lst.builder();
        for (int i = 0; i < given.length(); i++) {
            if (given.get(i) instanceof Lst list
                    && !list.isFrame()
                    && Rows.isColumn(list)
                    && (given.length() == 1 || byColumns || !isNamed(list))) {
                all.addAll(list);
            } else {
                all.add(given.name(i), given.get(i));
            }
        }
        return all.build();
    }

    private static boolean isNamed(Vector x) {
        return x.names() != null && !Vectors.any(x.length(), i -> x.name(i).isEmpty());
    }

    @Builtin(
            name = "bind_rows",
            args = "..., .id = NULL",
            help = "Stacks data frames, matching columns by name and filling with NA.")
    static Value bindRows(Context context, Dots dots, @Nullable String id) {
        return rows(context, flattened(DynamicDots.values(context, dots), false), id);
    }

    /** The elements as data frames, stacked; with a first column that tells them apart, if it is named. */
    public static Lst rows(Context context, Lst given, @Nullable String id) {
        Lst parts =
                given.pick(Positions.where(given.length(), i -> !given.get(i).isNull()));
        boolean columns = parts.length() > 0
                && isNamed(parts)
                && Items.all(
                        parts.data(), part -> part.isAtomic() && part.asVector().names() == null);
        if (columns) return asFrame(parts, 0);
        List<Vector> frames = Positions.each(parts.length(), i -> asFrame(parts.get(i), i));
        if (frames.isEmpty()) return Tibbles.of(Lst.EMPTY, 0);
        Lst all = (Lst) CommonType.combined(frames, i -> "`.." + (i + 1) + "`");
        for (Vector frame : frames) warnOfRelabelling(context, (Lst) frame, all);
        Lst result = all;
        if (id != null) {
            boolean named = isNamed(parts);
            String[] labels = Items.strings(
                    Positions.repeated(frames.size(), i -> frames.get(i).nrow()),
                    i -> named ? parts.name(i) : Integer.toString(i + 1));
            result = Lst.builder()
                    .add(id, labels)
                    .addAll(all.withAttributes(all.attributes().only("names")).with(id, Null.VALUE))
                    .build();
        }
        return Grouped.of(context, frames.get(0))
                .with(result, all.nrow())
                .withAttr(
                        "row.names",
                        frames.get(0).inherits("tbl_df") ? Int.range(1, all.nrow()) : Frames.rowNames(all));
    }

    /** Files that code a variable differently are stacked under the labels of the first. */
    private static void warnOfRelabelling(Context context, Lst frame, Lst all) {
        for (int j = 0; j < frame.length(); j++) {
            if (!frame.get(j).inherits("haven_labelled")) continue;
            Vector own = frame.get(j).attrOrNull("labels").asVector();
            Vector kept = all.get(frame.name(j)).attrOrNull("labels").asVector();
            int[] found = Groups.match(own.bare(), kept.bare());
            int[] changed = Positions.where(
                    found.length,
                    k -> found[k] >= 0 && !own.isNa(k) && !own.name(k).equals(kept.name(found[k])));
            if (changed.length > 0) {
                context.warn("The data frames have conflicting value labels in `" + frame.name(j)
                        + "`.\nThe first labels are kept for the values "
                        + String.join(", ", own.select(changed).strings()));
            }
        }
    }

    private static Lst asFrame(Value part, int position) {
        if (part.isFrame()) return (Lst) part;
        if (!(part instanceof Vector vector) || (vector.length() > 0 && vector.names() == null)) {
            throw new EpiError("Argument " + (position + 1) + " must be a data frame or a named atomic vector.\nIt is "
                    + part.describe());
        }
        Lst fields = vector instanceof Lst list ? list : Rows.elements(vector);
        fields = fields.pick(
                Positions.where(fields.length(), j -> !vector.element(j).isNull()));
        List<Vector> values = Rows.columnsOf(fields);
        int size = Rows.commonSize(values);
        String[] names = UniqueNames.numbered(fields.labels());
        return Tibbles.of(Lst.named(names, j -> Rows.recycled(values.get(j), size, "`" + names[j] + "`")), size);
    }

    @Builtin(
            name = "bind_cols",
            args = "..., .name_repair = c(\"unique\", \"universal\", \"check_unique\", \"minimal\")",
            help = "Puts data frames side by side, row for row.")
    static Value bindColumns(Context context, Dots dots, Value repair) {
        return columns(context, flattened(DynamicDots.values(context, dots), true), repair);
    }

    public static Lst columns(Context context, Lst parts, Value repair) {
        List<Vector> pieces = Rows.columnsOf(parts);
        int size = Rows.commonSize(pieces);
        Lst.Builder all = Lst.builder();
        for (int i = 0; i < pieces.size(); i++) {
            if (pieces.get(i).isNull()) continue;
            Vector piece = Rows.recycled(pieces.get(i), size, "`.." + (i + 1) + "`");
            if (piece.isFrame()) {
                all.addAll((Lst) piece);
            } else if (piece.isMatrix() && parts.name(i).isEmpty()) {
                all.addAll(Frames.columns(piece));
            } else {
                all.add(parts.name(i), piece);
            }
        }
        Lst columns = all.build();
        columns = columns.withNames(NameRepair.of(context, columns.labels(), repair));
        Vector first = Items.first(pieces, piece -> !piece.isNull(), Null.VALUE);
        if (!first.isFrame()) return Tibbles.of(columns, size);
        Vector named = Items.first(pieces, piece -> Frames.rowNames(piece) instanceof Str && piece.nrow() == size);
        Vector rowNames = named == null || first.inherits("tbl_df") ? Int.range(1, size) : Frames.rowNames(named);
        return Grouped.of(context, first).with(columns, size).withAttr("row.names", rowNames);
    }
}
