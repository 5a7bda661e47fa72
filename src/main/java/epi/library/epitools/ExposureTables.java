package epi.library.epitools;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.strata.Fourfold;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Tables of exposure levels by outcome, as epitools lays them out: the reference level first and the cases last. */
final class ExposureTables {
    private ExposureTables() {}

    @Builtin(
            name = "epitable",
            args = "..., ncol = 2, byrow = TRUE, rev = c('neither', 'rows', 'columns', 'both')",
            help = "An exposure by outcome table from counts, a matrix or two vectors.")
    static Vector epitable(Context context, Dots parts, int columns, boolean byRow, String reverse) {
        Vector table;
        if (parts.size() == 2) {
            table = context.invoke(
                            "table",
                            parts.name(0).isEmpty() && parts.name(1).isEmpty()
                                    ? Dots.NONE.and("Predictor", parts.get(0)).and("Outcome", parts.get(1))
                                    : Dots.fromList(parts.toList()))
                    .asVector();
        } else if (parts.size() == 1 && parts.get(0).isMatrix()) {
            table = parts.get(0).asVector();
        } else if (parts.size() == 1 && parts.get(0).isFrame()) {
            throw new EpiError(
                    "a data frame is not a table of counts\nUse table() for records, xtabs() for a column of counts, or as.matrix()");
        } else {
            Vector counts = Combining.flatten(parts.toList(), true, false);
            if (!counts.isNumeric() || columns < 1 || counts.length() < 4 || counts.length() % columns != 0) {
                throw new EpiError("the counts must fill a table of " + columns + " columns and at least two rows");
            }
            table = context.invoke(
                            "matrix", Dots.of(counts).and("ncol", columns).and("byrow", byRow))
                    .asVector();
        }
        if (!table.isMatrix()) throw new EpiError("an exposure and an outcome are needed, and no other variable");
        return reversed(
                table.attr("dimnames") == null
                        ? labelled(table, Str.tabulate(table.ncol(), j -> "Disease" + (j + 1)))
                        : table,
                reverse);
    }

    private static Vector labelled(Vector table, Value outcomes) {
        return table.withAttr(
                "dimnames",
                Lst.builder()
                        .add("Predictor", Str.tabulate(table.nrow(), i -> "Exposed" + (i + 1)))
                        .add("Outcome", outcomes)
                        .build());
    }

    private static Vector reversed(Vector table, String reverse) {
        BiFunction<Integer, Boolean, int[]> order = (count, back) -> Positions.of(count, i -> back ? count - 1 - i : i);
        return Indexing.block(
                        table,
                        order.apply(table.nrow(), reverse.matches("rows|both")),
                        order.apply(table.ncol(), reverse.matches("columns|both")))
                .withAttr("class", table.attr("class"));
    }

    /** From the arguments x, y and rev; for rates the columns are cases and person-time. */
    static Vector of(Context context, Named options, boolean rates) {
        Vector x = options.required("x").asVector();
        Value y = options.get("y");
        String reverse = options.choice("rev", "neither", "rows", "columns", "both");
        if (x.isMatrix() && y != null) throw new EpiError("y argument should be NULL");
        Vector table;
        if (!rates) {
            table = epitable(context, y == null ? Dots.of(x) : Dots.of(x, y), 2, true, reverse);
        } else if (x.isMatrix()) {
            table = reversed(x.attr("dimnames") == null ? labelled(x, Str.of("Count", "Person-time")) : x, reverse);
        } else {
            Vector all = Combining.concat(x, Null.or(y).asVector());
            if (all.length() % 2 != 0 || (y != null && y.length() != x.length())) {
                throw new EpiError("there must be as many person-times as counts");
            }
            table = all.withDim(all.length() / 2, 2);
            table = y == null
                    ? labelled(table, Str.of("Cases", "Person-time"))
                    : labelled(table, Str.of(context.label("x"), context.label("y")));
            if (y != null && x.names() != null) {
                table = table.withAttr("dimnames", Lst.of(Str.labels(x.names()), Str.labels(table.dimnames(1))));
            }
            table = reversed(table, reverse);
        }
        if (table.ncol() != 2 || table.nrow() < 2 || !table.isNumeric()) {
            throw new EpiError("the table must have two columns of counts and at least two rows");
        }
        return table;
    }

    /** One level against the first. */
    static Fourfold against(Vector table, int level, boolean rates) {
        double[] cells = table.doubles();
        int cases = rates ? 0 : table.nrow();
        int others = table.nrow() - cases;
        return new Fourfold(cells[cases + level], cells[others + level], cells[cases], cells[others]);
    }

    @Builtin(name = "table.margins", args = "x", help = "A table with its row and column totals.")
    static Vector margins(Vector table) {
        return withTotals(table, true);
    }

    static Vector withTotals(Vector table, boolean ofRows) {
        Matrix cells = LabelledMatrices.of(table);
        int rows = cells.rows();
        int columns = cells.cols();
        Matrix totals = Matrix.of(
                rows + 1,
                columns + (ofRows ? 1 : 0),
                (i, j) -> Vectors.sum(
                        rows * columns,
                        k -> (i == rows || k % rows == i) && (j == columns || k / rows == j) ? cells.data()[k] : 0));
        IntFunction<Value> labels = d -> Str.tabulate(
                d == 0 ? totals.rows() : totals.cols(),
                i -> i == (d == 0 ? rows : columns) ? "Total" : label(table, d, i));
        return Dbl.of(totals.data())
                .as(table.type())
                .withDim(totals.rows(), totals.cols())
                .withAttr("dimnames", Lst.of(new Value[] {labels.apply(0), labels.apply(1)}, table.dimensionNames()));
    }

    private static String label(Vector table, int dimension, int position) {
        String[] names = table.dimnames(dimension);
        return names != null ? names[position] : (dimension == 0 ? "row" : "col") + (position + 1);
    }

    /** A row for each level, under a heading that spans the columns. */
    static Vector byLevel(Vector table, String heading, String[] columns, IntFunction<double[]> row) {
        String[] variables = table.dimensionNames();
        return LabelledMatrices.value(Matrix.byRows(table.nrow(), row))
                .withAttr(
                        "dimnames",
                        Lst.of(
                                new Value[] {Str.labels(table.dimnames(0)), Str.of(columns)},
                                variables == null
                                        ? new String[] {heading, null}
                                        : new String[] {variables[0], heading}));
    }

    @Builtin(name = "expand.table", args = "x", help = "A data frame with a row for each person counted in a table.")
    static Value expand(Vector table) {
        int[] dim = table.dim();
        String[] variables = table.dimensionNames();
        if (dim == null || variables == null) throw new EpiError("must have names of dimnames");
        int[] counts = table.ints();
        int[] order = Positions.permuted(dim, Positions.of(dim.length, d -> dim.length - 1 - d));
        int[] cells = Arrays.stream(order)
                .flatMap(cell -> IntStream.range(0, counts[cell]).map(i -> cell))
                .toArray();
        Lst.Builder columns = Lst.builder();
        for (int d = 0; d < dim.length; d++) {
            int stride = Positions.product(Arrays.copyOf(dim, d));
            int size = dim[d];
            columns.add(
                    variables[d],
                    Factors.of(
                            Vectors.map(cells, cell -> cell / stride % size + 1),
                            Objects.requireNonNullElse(
                                    table.dimnames(d), Int.range(1, size).strings())));
        }
        return columns.frame();
    }
}
