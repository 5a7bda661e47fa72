package epi.frame;

import epi.math.linear.Interruption;
import epi.value.Attributes;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A column as a sequence of rows: the elements of a vector or list, or the rows of a matrix or a data frame. */
public final class Rows {
    private static final int BYTES_PER_CELL = 8;

    private Rows() {}

    /** Whether the value can be a column. A classed list, such as a fit, cannot unless it says that it is a list. */
    public static boolean isColumn(Value x) {
        if (!(x instanceof Lst list)) return x.isAtomic();
        return !list.isObject()
                || list.isFrame()
                || list.inherits("list")
                || list.inherits("AsIs")
                || list.inherits("vctrs_vctr")
                || list.inherits("Interval")
                || list.inherits("Period");
    }

    /** These rows, with all the attributes, as labels need. A negative position gives a row of NA. Every verb takes its rows here, so this is where Ctrl-C stops one. */
    public static Vector slice(Vector x, int[] rows) {
        Interruption.check();
        if (x.isBare()) return x.select(rows);
        if (x.isFrame()) return ofFrame((Lst) x, rows);
        if (x.isMatrix()) {
            Vector matrix = Frames.rowsOf(x, rows);
            return matrix.withAttributes(matrix.attributes().plus(x.attributes().withoutShape()));
        }
        Str names = x.namesVector();
        Attributes kept = x.attributes().withoutShape();
        if (x.inherits("ts") || x.inherits("table")) kept = kept.without("tsp", "class");
        return x.select(rows)
                .withAttributes(kept.with(
                        "names",
                        names == null ? null : Str.tabulate(rows.length, i -> rows[i] < 0 ? "" : names.get(rows[i]))));
    }

    /** These rows of a data frame. Row names that are numbers start again from 1. */
    public static Lst ofFrame(Lst frame, int[] rows) {
        Vector names = Frames.rowNames(frame) instanceof Str text
                ? Str.of(UniqueNames.numbered(Str.array(rows.length, i -> rows[i] < 0 ? "" : text.get(rows[i]))))
                : Int.range(1, rows.length);
        return frame.map(column -> slice(column.asVector(), rows)).withAttr("row.names", names);
    }

    /** A column of one row repeated, or one that already has so many. */
    public static Vector recycled(Vector x, int size, String what) {
        if (x.nrow() == size) return x;
        if (x.nrow() != 1) {
            throw new EpiError(what + " must be size " + size + (size == 1 ? "" : " or 1") + ", not " + x.nrow());
        }
        return slice(x, new int[size]);
    }

    /** The number of rows to which columns recycle: only those of one row do. NULL does not count. */
    public static int commonSize(List<? extends Vector> columns) {
        int size = 0;
        for (Vector column : columns) {
            if (column.isNull()) continue;
            if (column.nrow() != 1) return column.nrow();
            size = 1;
        }
        return size;
    }

    /** With the rows at some positions replaced by as many others, or by one, of the same type. */
    public static Vector replaced(Vector x, int[] positions, Vector values) {
        int[] source = Positions.range(0, x.nrow());
        for (int k = 0; k < positions.length; k++) source[positions[k]] = x.nrow() + (values.nrow() == 1 ? 0 : k);
        return slice(CommonType.stacked(List.of(x, values), x), source).withAttributes(x.attributes());
    }

    /** Whether a row is wholly missing. In a list, NULL is. */
    public static boolean isMissing(Vector x, int row) {
        if (x.isFrame() || x.isMatrix()) {
            for (int j = 0; j < x.ncol(); j++) {
                if (!(x.isFrame() ? isMissing(x.element(j).asVector(), row) : x.isNa(row + j * x.nrow()))) return false;
            }
            return true;
        }
        return x instanceof Lst list ? list.get(row).isNull() : x.isNa(row);
    }

    /** The plain vectors by which rows are compared: the column itself, or those of a matrix or data frame. */
    public static List<Vector> keys(List<? extends Vector> columns) {
        List<Vector> keys = new ArrayList<>();
        for (Vector column : columns) {
            if (column.isFrame()) {
                keys.addAll(keys(columnsOf((Lst) column)));
            } else if (column.isMatrix()) {
                for (int j = 0; j < column.ncol(); j++) keys.add(Frames.column(column, j));
            } else {
                keys.add(column);
            }
        }
        return keys;
    }

    /** Each element of an atomic vector with the class of the whole, as dates need, in a list that has the names. */
    public static Lst elements(Vector x) {
        return Lst.along(x, i -> slice(x, new int[] {i}).withAttr("names", null));
    }

    public static List<Vector> columnsOf(Lst frame) {
        List<Vector> columns = new ArrayList<>();
        for (Value column : frame.data()) columns.add(column.asVector());
        return columns;
    }

    /** The number of rows of a result that is about to be made, or an error at once if it could never fit in memory. */
    public static int feasible(double rows, double columns, String what) {
        double most = Runtime.getRuntime().maxMemory();
        if (rows < Integer.MAX_VALUE - 8 && rows * Math.max(1, columns) * BYTES_PER_CELL < most) return (int) rows;
        throw new EpiError(String.format(
                Locale.ROOT,
                "%s would have %,.0f rows of %,.0f columns, which is too large%nIt needs about %,.0f MB, and Java may use %,.0f MB",
                what,
                rows,
                columns,
                rows * Math.max(1, columns) * BYTES_PER_CELL / (1 << 20),
                most / (1 << 20)));
    }
}
