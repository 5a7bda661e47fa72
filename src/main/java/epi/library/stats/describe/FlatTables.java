package epi.library.stats.describe;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.base.arrays.Margins;
import epi.library.base.frames.Tables;
import epi.library.support.ArrayShapes;
import epi.library.support.FormulaVariables;
import epi.math.linear.Vectors;
import epi.print.Text;
import epi.value.Call;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Tables of many dimensions laid flat, as a matrix whose rows and columns are combinations of levels. */
final class FlatTables {
    private FlatTables() {}

    @Builtin(
            name = "ftable",
            generic = true,
            args = "..., exclude, row.vars = NULL, col.vars = NULL",
            help = "A table of several dimensions laid flat; a formula puts its left side across.")
    static Value ftable(
            Context context,
            Dots dots,
            @KeepsNull @Nullable Value exclude,
            @Nullable Vector rowVars,
            @Nullable Vector colVars) {
        if (dots.size() == 0) throw new EpiError("nothing to tabulate");
        if (dots.get(0).inherits("svyby"))
            throw new EpiError("ftable() in epi does not support the result of svyby()\nPrint it as it is");
        int at = Math.max(0, dots.indexOf("formula"));
        if (dots.get(at) instanceof Call formula) {
            return fromFormula(context, formula, dots.select(Positions.except(dots.size(), at)));
        }
        Value first = dots.get(0);
        Vector table;
        if (first.inherits("ftable")) {
            table = toTable(first.asVector());
        } else if (first.dim() != null) {
            table = ArrayShapes.labelled(first.asVector());
        } else {
            table = context.invoke("table", dots.and("exclude", exclude)).asVector();
        }
        int rank = table.attrOrNull("dim").length();
        int[] columns = colVars != null
                ? Margins.margins(table, colVars)
                : rowVars != null ? Positions.except(rank, Margins.margins(table, rowVars)) : new int[] {rank - 1};
        return flattened(
                context,
                table,
                rowVars != null ? Margins.margins(table, rowVars) : Positions.except(rank, columns),
                columns);
    }

    private static Value fromFormula(Context context, Call formula, Dots rest) {
        if (formula.size() != 2) throw new EpiError("'formula' must have both left and right hand sides");
        Dots others = rest.without("subset");
        Value data = others.size() == 0
                ? Null.VALUE
                : others.get(0).inherits("ftable") ? toTable(others.get(0).asVector()) : others.get(0);
        Map<String, Value> across = new LinkedHashMap<>();
        Map<String, Value> down = new LinkedHashMap<>();
        FormulaVariables.collect(formula.arg(0), List.of(), across);
        FormulaVariables.collect(formula.arg(1), List.of(), down);
        Vector table = data.dim() != null
                ? data.asVector()
                : context.invoke(
                                "xtabs",
                                Dots.of(formula.withArgs(Call.of("+", formula.arg(1), formula.arg(0))), data)
                                        .and(rest.select(Positions.where(
                                                rest.size(), i -> rest.name(i).equals("subset")))))
                        .asVector();
        int rank = table.attrOrNull("dim").length();
        int[] rows = Margins.margins(table, Str.of(down.keySet()));
        int[] columns = Margins.margins(table, Str.of(across.keySet()));
        return flattened(
                context,
                table,
                formula.arg(1) == Symbol.of(".") ? Positions.except(rank, columns) : rows,
                formula.arg(0) == Symbol.of(".") ? Positions.except(rank, rows) : columns);
    }

    private static Value flattened(Context context, Vector table, int[] rows, int[] columns) {
        int[] dim = Objects.requireNonNull(table.dim());
        Lst levels = table.attrOrNull("dimnames").asList();
        return Tables.marginSums(
                        context,
                        table,
                        Int.fromPositions(Positions.concat(Vectors.reversed(rows), Vectors.reversed(columns))))
                .bare()
                .withDim(Positions.product(Positions.pick(dim, rows)), Positions.product(Positions.pick(dim, columns)))
                .withAttr("row.vars", Indexing.named(levels, rows))
                .withAttr("col.vars", Indexing.named(levels, columns))
                .withClass("ftable");
    }

    @Builtin(name = "as.table.ftable", args = "x, ~...", help = "A flat table as an array again.")
    static Vector toTable(Vector x) {
        int down = x.attrOrNull("row.vars").length();
        Lst levels =
                x.attrOrNull("row.vars").asList().plus(x.attrOrNull("col.vars").asList());
        int[] dim = Positions.of(levels.length(), d -> levels.get(d).length());
        int[] order = Positions.concat(
                Vectors.reversed(Positions.range(0, down)), Vectors.reversed(Positions.range(down, dim.length)));
        return x.select(Positions.permuted(Positions.pick(dim, order), order))
                .withDim(dim)
                .withAttr("dimnames", levels)
                .withClass("table");
    }

    @Builtin(
            name = "as.data.frame.ftable",
            args = "x, ...",
            help = "A flat table as a data frame with a row for each cell.")
    static Value toFrame(Context context, Vector x, Dots dots) {
        return context.invoke("as.data.frame", Dots.of(toTable(x)).and(dots));
    }

    /** The level of one variable at a row or column, the last variable varying fastest; empty where it only continues. */
    private static String label(Lst variables, int v, int position) {
        int run = Positions.product(Positions.of(
                variables.length() - v - 1, k -> variables.get(v + 1 + k).length()));
        return position % run != 0
                ? ""
                : Str.of(variables.get(v).strings())
                        .text(position / run % variables.get(v).length());
    }

    @Builtin(
            name = "as.matrix.ftable",
            args = "x, sep = \"_\", ~...",
            help = "A flat table as a matrix, with the levels of each row and column joined.")
    static Value toMatrix(Context context, Vector x, String sep) {
        Lst.Builder labels = Lst.builder();
        for (String side : List.of("row.vars", "col.vars")) {
            Lst variables = x.attrOrNull(side).asList();
            Value crossed = context.invoke(
                    "interaction",
                    Dots.of(variables.map(levels -> Factors.of(new int[0], levels.strings())))
                            .and("sep", sep)
                            .and("lex.order", true));
            labels.add(String.join(sep, variables.labels()), Factors.levels(crossed));
        }
        return x.withAttributes(x.attributes().only("dim").with("dimnames", labels.build()));
    }

    /** The text of a flat table, column by column and not yet padded. The first columns hold the labels. */
    private record Grid(List<List<String>> columns, int labelColumns) {
        static Grid of(Vector x, String[] cells, String quote) {
            Lst down = x.attrOrNull("row.vars").asList();
            Lst across = x.attrOrNull("col.vars").asList();
            UnaryOperator<String> quoted = text -> text.isEmpty() ? text : quote + text + quote;
            int top = across.length() + 1;
            List<List<String>> columns = new ArrayList<>();
            for (int k = 0; k < down.length() + 1 + x.ncol(); k++) {
                int v = k;
                int j = k - down.length() - 1;
                columns.add(new ArrayList<>(Arrays.asList(Str.array(top + x.nrow(), i -> {
                    if (i >= top && j >= 0) return cells[i - top + j * x.nrow()];
                    if (j >= -1 && i < top - 1) return quoted.apply(j < 0 ? across.name(i) : label(across, i, j));
                    if (j < -1 && i >= top - 1) return quoted.apply(i < top ? down.name(v) : label(down, v, i - top));
                    return "";
                }))));
            }
            return new Grid(columns, down.length() + 1);
        }

        /** Moves the names of the row variables up beside the last column variable. */
        Grid withoutNameRow(int row) {
            for (int k = 0; k < columns.size(); k++) columns.get(k).remove(k < labelColumns - 1 ? row - 1 : row);
            return this;
        }

        /** Moves the names of the column variables left, above the last row variable. */
        Grid withoutNameColumn(int count, String separator) {
            List<String> names = columns.remove(labelColumns - 1);
            List<String> last = columns.get(labelColumns - 2);
            for (int i = 0; i < count; i++)
                last.set(i, last.get(i).isEmpty() ? names.get(i) : last.get(i) + separator + names.get(i));
            return new Grid(columns, labelColumns - 1);
        }

        Vector padded() {
            int height = columns.get(0).size();
            int[] widths = Items.ints(columns, column -> Text.widest(column.toArray(new String[0])));
            return Str.tabulate(
                            height * widths.length,
                            k -> Text.justify(
                                    columns.get(k / height).get(k % height),
                                    widths[k / height],
                                    k / height < labelColumns ? "left" : "right"))
                    .withDim(height, widths.length);
        }
    }

    @Builtin(
            name = "format.ftable",
            args =
                    "x, quote = TRUE, digits = getOption('digits'), method = c('non.compact', 'row.compact', 'col.compact', 'compact'), lsep = ' | ', !justify, ...",
            help = "A flat table as a matrix of text.")
    static Vector format(
            Context context, Vector x, boolean quote, int digits, String method, String separator, Dots options) {
        String[] cells = context.invoke(
                        "format", Dots.of(x.bare()).and("digits", digits).and(options))
                .strings();
        Grid grid = Grid.of(x, cells, quote ? "\"" : "");
        int across = x.attrOrNull("col.vars").length();
        if (across > 0 && List.of("row.compact", "compact").contains(method)) grid = grid.withoutNameRow(across);
        if (grid.labelColumns > 1 && List.of("col.compact", "compact").contains(method))
            grid = grid.withoutNameColumn(across, separator);
        return grid.padded();
    }

    @Builtin(
            name = "write.ftable",
            args = "x, file = '', quote = TRUE, append = FALSE, digits = getOption('digits'), sep = ' ', ...",
            help = "Writes a flat table as text.")
    static Value write(
            Context context,
            Vector x,
            Value file,
            boolean quote,
            boolean append,
            int digits,
            String separator,
            Dots options) {
        Vector cells = context.invoke(
                        "format.ftable",
                        Dots.of(x).and("quote", quote).and("digits", digits).and(options))
                .asVector();
        Str lines = Str.tabulate(
                cells.nrow(),
                i -> String.join(separator, Frames.rowsOf(cells, new int[] {i}).strings()) + "\n");
        context.invoke("cat", Dots.of(lines).and("sep", "").and("file", file).and("append", append));
        return context.invisible(x);
    }

    @Builtin(name = "print.ftable", args = "x, digits = getOption('digits'), ...", help = "Shows a flat table.")
    static Value print(Context context, Vector x, int digits, Dots options) {
        return write(context, x, Str.of(""), false, false, digits, " ", options.without("quote"));
    }
}
