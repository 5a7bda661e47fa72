package epi.value;

/** Making data frames and selecting their rows. */
public final class Frames {
    private Frames() {}

    /** A data frame of named columns of equal length, with automatic row names. */
    public static Lst of(Lst columns) {
        return of(
                columns,
                Int.range(1, columns.length() > 0 ? columns.get(0).asVector().nrow() : 0));
    }

    /** Row names are integers or text; {@link Int#range} marks them as automatic. */
    public static Lst of(Lst columns, Vector rowNames) {
        Str names = columns.namesVector();
        return columns.withAttributes(Attributes.NONE
                .with("names", names == null ? Str.tabulate(columns.length(), i -> "") : names)
                .with("class", Str.of("data.frame"))
                .with("row.names", rowNames));
    }

    /** The row names as stored: integers or text. */
    public static Vector rowNames(Value frame) {
        return frame.attr("row.names") instanceof Vector names ? names : Int.range(1, 0);
    }

    /** The row names as text, made on first use. */
    public static Str rowLabels(Value frame) {
        Vector names = rowNames(frame);
        return names instanceof Str text ? text : Str.lazy(names.length(), names::strings);
    }

    public static boolean hasAutomaticRowNames(Value frame) {
        return rowNames(frame) instanceof Int numbers
                && numbers.isRange()
                && (numbers.length() == 0 || numbers.get(0) == 1);
    }

    /** These rows, with the frame's other attributes. The positions must not change afterwards. */
    public static Lst rows(Lst frame, int[] rows) {
        Value[] columns = new Value[frame.length()];
        for (int j = 0; j < columns.length; j++)
            columns[j] = rowsOf(frame.get(j).asVector(), rows);
        return Lst.of(columns)
                .withAttributes(frame.attributes().with("row.names", selectRowNames(rowNames(frame), rows)));
    }

    private static Vector selectRowNames(Vector names, int[] rows) {
        // Rows in increasing order cannot repeat, which saves each small group of a large frame a table of all its
        // rows.
        int increasing = 0;
        while (increasing < rows.length
                && rows[increasing] > (increasing == 0 ? -1 : rows[increasing - 1])
                && rows[increasing] < names.length()) increasing++;
        boolean[] seen = new boolean[increasing == rows.length ? 0 : names.length()];
        for (int k = 0; increasing < rows.length && k < rows.length; k++) {
            int row = rows[k];
            if (row < 0 || row >= seen.length || seen[row]) {
                return Str.lazy(
                        rows.length,
                        () -> Names.unique(
                                Str.tabulate(
                                                rows.length,
                                                Str.of(names.select(rows).strings())::text)
                                        .data(),
                                "."));
            }
            seen[row] = true;
        }
        return names instanceof Str text ? text.selectLazily(rows) : names.select(rows);
    }

    /** These rows of one column, which may be a matrix or a data frame. A classed column keeps its attributes. */
    public static Vector rowsOf(Vector column, int[] rows) {
        if (column.isBare()) return column.select(rows);
        if (column.isFrame()) return rows((Lst) column, rows);
        Attributes kept =
                column.isObject() && !column.inherits("table") && !column.inherits("ts") && !column.inherits("cal.yr")
                        ? column.attributes().withoutShape()
                        : Attributes.NONE;
        if (!column.isMatrix()) {
            Str names = column.namesVector();
            return column.select(rows)
                    .withAttributes(kept.with("names", names == null ? null : names.selectLazily(rows)));
        }
        int height = column.nrow();
        int[] inside =
                Int.tabulate(rows.length, i -> rows[i] < height ? rows[i] : -1).data();
        Vector matrix = Indexing.block(column, inside, Positions.range(0, column.ncol()));
        return matrix.withAttributes(matrix.attributes().plus(kept));
    }

    /** One column of a matrix, without attributes. */
    public static Vector column(Vector matrix, int j) {
        return matrix.slice(j * matrix.nrow(), (j + 1) * matrix.nrow());
    }

    /** The columns of a matrix, with their names. */
    public static Lst columns(Vector matrix) {
        return Lst.tabulate(matrix.ncol(), j -> column(matrix, j)).withNames(matrix.dimnames(1));
    }
}
