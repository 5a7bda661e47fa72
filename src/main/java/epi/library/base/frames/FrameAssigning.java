package epi.library.base.frames;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.time.CalendarFields;
import epi.library.base.vectors.Operators;
import epi.math.linear.Vectors;
import epi.value.Assigning;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Assigning to the columns and cells of a data frame. */
final class FrameAssigning {
    private FrameAssigning() {}

    /** A value as a column of n rows, recycled if that can be done evenly. */
    static Value fitted(Context context, Value given, int n) {
        Value value = CalendarFields.asElements(context, given);
        if (value.isNull()) return value;
        if (!(value instanceof Vector column)) throw new EpiError("a column cannot hold " + value.describe());
        int own = column.nrow();
        if (own != n && (own == 0 || own > n || n % own != 0 || column.isMatrix())) {
            throw new EpiError("replacement has " + own + (own == 1 ? " row" : " rows") + ", data has " + n
                    + (own == 0 ? "\nIs a name on the right misspelt, or not yet a column?" : ""));
        }
        Vector full = FrameMaking.recycled(column, n);
        return full.isAtomic() ? full.withAttr("names", null) : full;
    }

    @Builtin(
            name = {"$<-.data.frame", "[[<-.data.frame"},
            args = "x, ...",
            help = "Replaces or adds a column of a data frame; NULL removes it.")
    static Value setColumn(Context context, Lst x, Dots rest) {
        Value[] indices = Operators.indices(Operators.beforeValue(rest));
        Value value = Operators.assigned(rest);
        if (indices.length == 2) {
            int j = columnPositions(x, indices[1], new ArrayList<>())[0];
            if (j >= x.length()) throw new EpiError("replacing element in non-existent column");
            return x.with(
                    j,
                    context.invoke(
                            "[[<-",
                            Dots.of(x.get(j), Int.fromPositions(FrameIndexing.rows(x, indices[0])))
                                    .and("value", value)));
        }
        if (indices.length != 1 || (indices[0].isNumeric() && indices[0].doubles()[0] > x.length() + 1)) {
            throw new EpiError("new columns would leave holes after existing columns");
        }
        Lst result = Assigning.element(x, indices[0], fitted(context, value, x.nrow()))
                .asList();
        return result.length() > x.length() && result.name(x.length()).isEmpty()
                ? result.withNames(Str.array(result.length(), j -> j < x.length() ? x.name(j) : "V" + (j + 1)))
                : result;
    }

    /** Positions that may lie past the end, for which names are added to the list. */
    private static int[] extending(Value index, int extent, Str names, List<String> added, String prefix) {
        int[] positions = Subscripts.resolve(index, extent, names);
        for (int k = 0; k < positions.length; k++) {
            if (positions[k] < 0 && (!(index instanceof Str wanted) || wanted.isNa(k))) {
                throw new EpiError(
                        "missing values are not allowed in subscripted assignments of data frames\nThe condition is NA for some rows: put it in which()");
            }
            if (positions[k] < 0) {
                String name = ((Str) index).text(k);
                if (!added.contains(name)) added.add(name);
                positions[k] = extent + added.indexOf(name);
            }
            while (positions[k] >= extent + added.size()) added.add(prefix + (extent + added.size() + 1));
        }
        return positions;
    }

    private static int[] columnPositions(Lst x, Value index, List<String> added) {
        int[] positions = extending(index, x.length(), Str.of(FrameIndexing.columnNames(x)), added, "V");
        if (Arrays.stream(positions).filter(j -> j >= x.length()).distinct().count() < added.size()) {
            throw new EpiError("new columns would leave holes after existing columns");
        }
        return positions;
    }

    @Builtin(
            name = "[<-.data.frame",
            args = "x, ...",
            help = "Replaces or adds rows, columns or cells of a data frame.")
    static Value assign(Context context, Lst frame, Dots rest) {
        Value[] indices = Operators.indices(Operators.beforeValue(rest));
        Vector value =
                CalendarFields.asElements(context, Operators.assigned(rest)).asVector();
        if (indices.length == 1 && indices[0].isMatrix()) {
            return assignCells(context, frame, indices[0].asVector(), value);
        }
        List<String> newColumns = new ArrayList<>();
        int[] columns =
                columnPositions(frame, indices.length == 0 ? Symbol.MISSING : indices[indices.length - 1], newColumns);
        boolean allRows = indices.length < 2 || indices[0] == Symbol.MISSING;
        List<String> newRows = new ArrayList<>();
        int[] rows = allRows
                ? Positions.range(0, frame.nrow())
                : extending(indices[0], frame.nrow(), Frames.rowLabels(frame), newRows, "");
        Lst x = newRows.isEmpty() ? frame : lengthened(frame, newRows, !(indices[0] instanceof Str));
        Value[] result = Arrays.copyOf(x.data(), x.length() + newColumns.size());
        for (int k = 0; k < columns.length; k++) {
            Value share = share(context, value, k, rows.length, columns.length);
            Value old = columns[k] < x.length() ? result[columns[k]] : Type.LOGICAL.missing(x.nrow());
            if (!allRows && share.isNull() && rows.length > 0) throw new EpiError("replacement has length zero");
            if (columns[k] >= x.length() && share.isObject() && share.isAtomic()) {
                old = Frames.rowsOf(share.asVector(), Positions.of(x.nrow(), i -> -1));
            }
            result[columns[k]] = allRows
                    ? fitted(context, share, x.nrow())
                    : rows.length == 0 ? old : into(context, old, rows, fitted(context, share, rows.length));
            if (columns[k] >= x.length()
                    && !(indices[indices.length - 1] instanceof Str)
                    && value instanceof Lst list
                    && k < list.length()
                    && !list.name(k).isEmpty()) newColumns.set(columns[k] - x.length(), list.name(k));
        }
        newColumns.addAll(0, Arrays.asList(FrameIndexing.columnNames(x)));
        int[] kept = Positions.where(result.length, j -> !result[j].isNull());
        return Lst.of(result)
                .select(kept)
                .withAttributes(x.attributes().with("names", Str.of(newColumns).select(kept)));
    }

    private static Value into(Context context, Value column, int[] rows, Value values) {
        Dots arguments = Dots.of(column, Int.fromPositions(rows));
        return context.invoke(
                "[<-",
                (column.isMatrix() || column.isFrame() ? arguments.and(Symbol.MISSING) : arguments)
                        .and("value", values));
    }

    /** What goes into the k-th of the columns: an element of a list, or its stretch of a vector. */
    private static Value share(Context context, Vector value, int k, int rows, int columns) {
        if (value instanceof Lst && value.length() > 0) {
            if (k == 0 && value.length() > columns) {
                context.warn("provided " + value.length() + " variables to replace " + columns + " variables");
            }
            return value.element(k % value.length());
        }
        if (value.length() <= 1 || columns == 1 || rows == 0) {
            return value instanceof Lst
                    ? Null.VALUE
                    : value.isMatrix() && value.ncol() == 1 && columns > 1 ? value.bare() : value;
        }
        long cells = (long) rows * columns;
        if (cells % value.length() != 0) {
            throw new EpiError("replacement has " + value.length() + " items, need " + cells);
        }
        Vector flat = value.withAttributes(value.attributes().withoutShape());
        return Frames.rowsOf(flat, Positions.of(rows, i -> (int) ((i + (long) k * rows) % value.length())));
    }

    private static Lst lengthened(Lst frame, List<String> added, boolean numbered) {
        int n = frame.nrow() + added.size();
        Vector old = Frames.rowNames(frame);
        Vector names = numbered && Frames.hasAutomaticRowNames(frame)
                ? Int.of(Positions.range(1, n + 1))
                : Combining.concat(
                        old, numbered && old instanceof Int ? Int.range(frame.nrow() + 1, n) : Str.of(added));
        Lst longer = frame.map(column -> Frames.rowsOf(column.asVector(), Positions.range(0, n)));
        return longer.withAttr(
                "row.names", Groups.of(names).count() == n ? names : Str.of(Names.unique(names.strings(), ".")));
    }

    /** Through a logical matrix of the frame's shape, or a matrix of rows and columns. */
    private static Value assignCells(Context context, Lst x, Vector index, Vector value) {
        int n = x.nrow();
        if (index instanceof Lgl ? index.nrow() != n || index.ncol() != x.length() : index.ncol() != 2) {
            throw new EpiError("unsupported matrix index in replacement");
        }
        int[] cells = index instanceof Lgl mask
                ? Positions.where(mask.length(), mask::isTrue)
                : Indexing.subset(Int.range(0, n * x.length() - 1).withDim(n, x.length()), new Value[] {index}, true)
                        .ints();
        if (value.length() != 1 && value.length() != cells.length) throw new EpiError("'value' is the wrong length");
        int[][] byColumn = Groups.members(Positions.of(cells.length, k -> cells[k] / n), x.length());
        return Lst.tabulate(
                        x.length(),
                        j -> byColumn[j].length == 0
                                ? x.get(j)
                                : into(
                                        context,
                                        x.get(j),
                                        Vectors.map(byColumn[j], k -> cells[k] % n),
                                        value.length() == 1 ? value : Frames.rowsOf(value, byColumn[j])))
                .withAttributes(x.attributes());
    }
}
