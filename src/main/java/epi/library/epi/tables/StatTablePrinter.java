package epi.library.epi.tables;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.print.Printf;
import epi.print.Text;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lays out a table of summary statistics between rules, with wrapped headings. */
final class StatTablePrinter {
    private StatTablePrinter() {}

    /** A column's heading, in lines, above its cells. */
    private record Column(List<String> heading, List<String> cells, int width, boolean left) {
        static Column of(String title, List<String> cells, int wrapAt, int least, boolean left) {
            List<String> heading = Text.wrap(title, Math.max(wrapAt, Text.widest(title.split(" ", -1))) + 1, 0, 0);
            int width = Math.max(
                    least,
                    Text.widest(Stream.concat(heading.stream(), cells.stream()).toArray(String[]::new)));
            return new Column(heading, cells, width, left);
        }

        String line(int row, int headingLines) {
            String text =
                    row >= headingLines ? cells.get(row - headingLines) : row < heading.size() ? heading.get(row) : "";
            return left ? Text.padRight(text, width) + "  " : Text.padLeft(text, width);
        }
    }

    @Builtin(
            name = "print.stat.table",
            args = "x, width = 7, digits, ~...",
            help = "Prints a table of summary statistics.")
    static Value print(Context context, Vector x, int width, @Nullable Vector digits) {
        int[] dim = x.attrOrNull("dim").ints();
        if (dim.length > 3) return context.invisible(context.invoke("print.default", x));
        Lst labels = x.attrOrNull("dimnames").asList();
        String[] functions = x.attrOrNull("table.fun").strings();
        double[] values = x.doubles();
        IntFunction<String> cell = k -> Printf.fixed(values[k], 0, decimals(functions[k % dim[0]], digits));
        String[] rows = labels.get(1).strings();
        boolean twoWay = dim.length == 3;
        int depth = twoWay ? dim[0] : 1;
        // For each printed line, its position among the rows and statistics, or -1 for a blank one.
        List<Integer> lines = new ArrayList<>();
        for (int row = 0; row < rows.length; row++) {
            if (row > 0 && depth > 1) lines.add(-1);
            if (row == rows.length - 1 && "Total".equals(rows[row])) lines.add(-1);
            for (int k = 0; k < depth; k++) lines.add(row * dim[0] + k);
        }
        List<Column> columns = new ArrayList<>();
        List<String> stubs = Items.map(lines, at -> at < 0 || at % dim[0] > 0 ? "" : String.valueOf(rows[at / dim[0]]));
        columns.add(Column.of(labels.name(1), stubs, Math.max(width, Text.widest(rows)), 0, true));
        String[] titles = labels.get(twoWay ? 2 : 0).strings();
        for (int j = 0; j < titles.length; j++) {
            int offset = twoWay ? j * dim[0] * dim[1] : j;
            columns.add(Column.of(
                    String.valueOf(titles[j]),
                    Items.map(lines, at -> at < 0 ? "" : cell.apply(at + offset)),
                    width,
                    width,
                    false));
        }
        context.out(layOut(columns, twoWay ? labels.name(2) : null, lines.size()));
        return context.invisible(x);
    }

    private static int decimals(String function, @Nullable Vector digits) {
        int usual = function.equals("count") ? 0 : function.equals("percent") ? 1 : 2;
        if (digits == null) return usual;
        String[] names = digits.names();
        int at = names == null ? 0 : Str.of(names).indexOf(function);
        return at < 0 ? usual : digits.ints()[at];
    }

    private static String layOut(List<Column> columns, @Nullable String across, int lines) {
        int stub = columns.get(0).width + 2;
        int body = columns.stream().skip(1).mapToInt(column -> column.width + 1).sum();
        String rule = " " + "-".repeat(stub + body + 1) + " \n";
        StringBuilder text = new StringBuilder(rule);
        if (across != null && across.length() <= body + 1) {
            int dashes = body + 1 - across.length();
            text.append(
                    Text.spaces(stub + 1) + "-".repeat(dashes / 2) + across + "-".repeat(dashes - dashes / 2) + " \n");
        }
        int headingLines = Items.most(columns, column -> column.heading.size(), 1);
        for (int row = 0; row < headingLines + lines; row++) {
            if (row == headingLines) text.append(rule);
            for (Column column : columns) text.append(' ').append(column.line(row, headingLines));
            text.append("  \n");
        }
        return text.append(rule).toString();
    }
}
