package epi.library.tidy.tibble;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.frame.CommonType;
import epi.frame.Rows;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Assignment into a tibble. Only single values are recycled, and a part of a column keeps the column's type. */
final class TibbleAssigning {
    private TibbleAssigning() {}

    @Builtin(name = "$<-.tbl_df", args = "x, name, value", help = "Sets or removes a column of a tibble.")
    static Value field(Context context, Lst x, String name, Value value) {
        return assigned(context, x, null, Str.of(name), Lst.of(value));
    }

    @Builtin(name = "[[<-.tbl_df", args = "x, ..., value", help = "Sets a column of a tibble, or a cell.")
    static Value element(Context context, Lst x, Dots indices, @Nullable @KeepsNull Value named) {
        int count = named == null ? indices.size() - 1 : indices.size();
        Value column = count < 1 ? null : TibbleIndexing.index(indices, count - 1);
        if (column == null || column.length() != 1)
            throw new EpiError("Can't assign a column with `[[`.\nThe subscript must be one name or position");
        int[] rows = count == 1 ? null : TibbleIndexing.oneRow(x, TibbleIndexing.index(indices, 0));
        return assigned(context, x, rows, column, Lst.of(named == null ? indices.get(count) : named));
    }

    @Builtin(name = "[<-.tbl_df", args = "x, ..., value", help = "Sets rows and columns of a tibble.")
    static Value subset(Context context, Lst x, Dots indices, @Nullable @KeepsNull Value named) {
        int count = named == null ? indices.size() - 1 : indices.size();
        if (count < 0 || count > 2)
            throw new EpiError("Assignment into a tibble takes at most two subscripts, and a value.");
        Value value = named == null ? indices.get(count) : named;
        Value first = count == 0 ? null : TibbleIndexing.index(indices, 0);
        if (count == 1 && first instanceof Lgl cells && cells.isMatrix()) return marked(x, cells, value.asVector());
        Lst values = value instanceof Lst list
                        && Rows.isColumn(list)
                        && !list.inherits("Period")
                        && !list.inherits("Interval")
                ? list
                : value instanceof Vector matrix && matrix.isMatrix()
                        ? Lst.tabulate(
                                matrix.ncol(), j -> Frames.column(matrix, j).bare())
                        : Lst.of(value);
        int[] rows = count == 2 && first != null ? TibbleIndexing.rowPositions(x, first) : null;
        return assigned(context, x, rows, count == 2 ? TibbleIndexing.index(indices, 1) : first, values);
    }

    private static Lst marked(Lst x, Lgl cells, Vector value) {
        if (cells.nrow() != x.nrow() || cells.ncol() != x.length() || value.length() != 1) {
            throw new EpiError(
                    "A logical matrix as a subscript must have the shape of the tibble, and be given one value.");
        }
        return Lst.tabulate(x.length(), j -> {
                    int[] rows = Positions.where(x.nrow(), i -> cells.isTrue(i + j * x.nrow()));
                    return rows.length == 0 ? x.get(j) : replaced(x.get(j).asVector(), rows, value, x.name(j));
                })
                .withAttributes(x.attributes());
    }

    private static Lst assigned(Context context, Lst x, int @Nullable [] rows, @Nullable Value index, Lst values) {
        int[] chosen = TibbleIndexing.columnPositions(x, index, true);
        if (values.length() != 1 && values.length() != chosen.length) {
            throw new EpiError("Can't recycle input of size " + values.length() + " to size " + chosen.length + ".");
        }
        int size = rows == null ? x.nrow() : extended(x.nrow(), rows);
        if (x.length() == 0 && size == 0 && values.length() > 0 && values.get(0).length() > 1)
            size = values.get(0).asVector().nrow();
        int[] old = size == x.nrow() ? null : Positions.of(size, i -> i < x.nrow() ? i : -1);
        List<String> names = new ArrayList<>(List.of(x.labels()));
        List<Vector> columns = Rows.columnsOf(old == null ? x : Rows.ofFrame(x, old));
        for (int k = 0; k < chosen.length; k++) {
            int source = values.length() == 1 ? 0 : k;
            int j = chosen[k];
            if (j == columns.size()) {
                names.add(
                        index instanceof Str given
                                ? given.text(k)
                                : values.name(source).isEmpty() ? "..." + (j + 1) : values.name(source));
                columns.add(Type.LOGICAL.missing(rows == null ? 0 : size));
            }
            if (values.get(source).isNull() && rows == null) {
                columns.set(j, Null.VALUE);
                continue;
            }
            Vector value = Tibbles.column(context, values.get(source), names.get(j));
            int wanted = rows == null ? size : rows.length;
            if (value.nrow() != 1 && value.nrow() != wanted) {
                throw new EpiError("Assigned data must be compatible with existing data.\nThere are " + wanted
                        + " rows to fill, and the data for `" + names.get(j) + "` have " + value.nrow()
                        + ". Only vectors of size 1 are recycled");
            }
            columns.set(
                    j,
                    rows == null
                            ? Rows.recycled(value, size, "")
                            : replaced(columns.get(j), rows, value, names.get(j)));
        }
        Lst.Builder kept = Lst.builder();
        for (int j = 0; j < columns.size(); j++) {
            if (!columns.get(j).isNull()) kept.add(names.get(j), columns.get(j));
        }
        return TibbleIndexing.withColumns(x, kept.build(), size);
    }

    /** The number of rows once these have been filled. */
    private static int extended(int size, int[] rows) {
        int end = size;
        for (int row : IntStream.of(rows)
                .filter(row -> row < 0 || row >= size)
                .sorted()
                .distinct()
                .toArray()) {
            if (row < 0)
                throw new EpiError(
                        "Can't use NA as row index in a tibble for assignment.\nWrap the condition in which() to pass over missing values");
            if (row != end++)
                throw new EpiError("Can't assign to rows beyond the end with non-consecutive locations.\nThere are "
                        + size + " rows");
        }
        return end;
    }

    private static Vector replaced(Vector column, int[] rows, Vector value, String name) {
        Vector target = CommonType.isUnspecified(column) ? CommonType.cast(column, value, name) : column;
        return Rows.replaced(target, rows, CommonType.cast(value, target, "the data assigned to `" + name + "`"));
    }
}
