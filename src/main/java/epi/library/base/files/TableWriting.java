package epi.library.base.files;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.io.FormulaGuard;
import epi.library.support.Named;
import epi.math.linear.RowBlocks;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** {@code write.table} and {@code write.csv}. */
final class TableWriting {
    /** Turns off the guard against spreadsheet formulas. */
    static final String GUARD_OPTION = "epi.guard.formulas";

    private static final int DIGITS = 15;
    private static final int ROWS_IN_A_BLOCK = 8192;

    private final Context context;
    private final Named options;
    private final String separator;
    private final String escapedQuote;
    private final boolean guarding;
    private final AtomicInteger guarded = new AtomicInteger();

    /** A column whose cells are made as they are written; a null cell is NA. */
    private record Column(String name, IntFunction<@Nullable String> cells, boolean isText, boolean quoted) {}

    private TableWriting(Context context, Named options) {
        this.context = context;
        this.options = options;
        this.separator = options.text("sep", " ");
        this.escapedQuote = options.choice("qmethod", "escape", "double").equals("escape") ? "\\\"" : "\"\"";
        this.guarding = FormulaGuard.concerns(separator)
                && Connections.resolve(context, options.required("file")).isFile()
                && context.options().flag(GUARD_OPTION, true);
    }

    @Builtin(
            name = "utils::write.table",
            args =
                    "x, file = '', append = FALSE, quote = TRUE, sep = ' ', eol = '\\n', na = 'NA', dec = '.', row.names = TRUE, col.names = TRUE, "
                            + "qmethod = c('escape', 'double'), fileEncoding = ''",
            help = "Writes a table as text.")
    static void table(Context context, Value x, Named rest) {
        new TableWriting(context, rest).write(x);
    }

    @Builtin(
            name = {"utils::write.csv", "utils::write.csv2"},
            args =
                    "x, file = '', quote = TRUE, eol = '\\n', na = 'NA', row.names = TRUE, fileEncoding = '', append, col.names, sep, dec, qmethod",
            help = "Writes a table with commas, or for write.csv2 with semicolons and decimal commas.")
    static void csv(Context context, Value x, Named rest) {
        String[] fixed = {"append", "col.names", "sep", "dec", "qmethod"};
        Arrays.stream(fixed)
                .filter(context::has)
                .forEach(name -> context.warn("attempt to set '" + name + "' ignored"));
        boolean commas = context.name().equals("write.csv");
        Named options = rest.without(fixed)
                .with("sep", commas ? "," : ";")
                .with("dec", commas ? "." : ",")
                .with("qmethod", "double");
        boolean rowNames = !(options.get("row.names") instanceof Lgl) || options.flag("row.names", true);
        new TableWriting(context, options.with("col.names", rowNames ? Lgl.NA : Lgl.TRUE)).write(x);
    }

    private void write(Value given) {
        Vector x = (given.isFrame() || given.isMatrix()
                        ? given
                        : context.invoke("data.frame", Dots.of(context.labelled(Symbol.of("x"), given))))
                .asVector();
        boolean quoting = !(options.get("quote") instanceof Lgl) || options.flag("quote", true);
        List<Column> columns = columns(x, quoting);
        Value rowNames = options.or("row.names", Lgl.TRUE);
        Value header = options.or("col.names", Lgl.TRUE);
        boolean namesRows = !(rowNames instanceof Lgl) || options.flag("row.names", true);
        StringBuilder out = new StringBuilder();
        if (!(header instanceof Lgl flag && Arrays.equals(flag.data(), new int[] {0}))) {
            header(out, columns, header, namesRows, quoting);
        }
        if (namesRows) {
            String[] own = x.isFrame() ? Frames.rowLabels(x).data() : x.dimnames(0);
            String[] labels = rowNames instanceof Lgl
                    ? Objects.requireNonNullElseGet(
                            own, () -> Int.range(1, x.nrow()).strings())
                    : context.strings(rowNames);
            if (labels.length != x.nrow()) throw new EpiError("invalid 'row.names' specification");
            columns.add(0, new Column("", i -> labels[i], true, quoting));
        }
        String missing = options.text("na", "NA");
        String lineEnd = options.text("eol", "\n");
        RowBlocks blocks = new RowBlocks(x.nrow(), 1 + x.nrow() / ROWS_IN_A_BLOCK);
        String[] pieces = new String[blocks.count() + 1];
        pieces[0] = out.toString();
        blocks.forEach((block, from, to) -> pieces[block + 1] = rows(columns, from, to, missing, lineEnd));
        Connections.resolve(context, options.required("file"))
                .encodedAs(options.text("fileEncoding", ""))
                .write(context, List.of(pieces), options.flag("append", false));
        if (guarded.get() > 0) {
            context.note(guarded
                    + " cells that a spreadsheet would run as formulas were written with ' in front, which epi removes on reading; options("
                    + GUARD_OPTION + " = FALSE) turns this off");
        }
    }

    private String rows(List<Column> columns, int from, int to, String missing, String lineEnd) {
        StringBuilder out = new StringBuilder();
        for (int i = from; i < to; i++) {
            for (int j = 0; j < columns.size(); j++) {
                Column column = columns.get(j);
                String cell = column.cells.apply(i);
                if (j > 0) out.append(separator);
                out.append(cell == null ? missing : column.isText ? text(cell, column.quoted) : cell);
            }
            out.append(lineEnd);
        }
        return out.toString();
    }

    private void header(StringBuilder out, List<Column> columns, Value header, boolean namesRows, boolean quoting) {
        List<String> names = new ArrayList<>(
                header instanceof Lgl ? Items.map(columns, Column::name) : Arrays.asList(context.strings(header)));
        if (names.size() != columns.size()) throw new EpiError("invalid 'col.names' specification");
        if (header instanceof Lgl flag && flag.anyNa()) {
            if (!namesRows) throw new EpiError("'col.names = NA' makes no sense when 'row.names = FALSE'");
            names.add(0, "");
        }
        if (options.flag("append", false)) context.warn("appending column names to file");
        out.append(Items.joined(names, name -> text(String.valueOf(name), quoting), separator))
                .append(options.text("eol", "\n"));
    }

    private String text(String cell, boolean quoted) {
        String safe = guarding ? FormulaGuard.guard(cell) : cell;
        if (safe.length() > cell.length()) {
            guarded.incrementAndGet();
            // read.table would take a bare apostrophe for an opening quote.
            if (!quoted && context.name().equals("write.table")) return '"' + safe.replace("\"", "\"\"") + '"';
        }
        return quoted ? '"' + safe.replace("\"", escapedQuote) + '"' : safe;
    }

    private List<Column> columns(Vector x, boolean quoting) {
        List<Column> columns = new ArrayList<>();
        int[] chosen = options.get("quote") instanceof Vector numbers && numbers.isNumeric() ? numbers.ints() : null;
        boolean nested = x instanceof Lst frame
                && x.isFrame()
                && Items.any(frame.data(), column -> column.asVector().ncol() > 1);
        Vector flat = nested ? context.invoke("as.matrix", padded(x.asList())).asVector() : x;
        String[] names = flat.isFrame() ? flat.names() : flat.dimnames(1);
        int outer = 0;
        int used = 0;
        for (int j = 0; j < flat.ncol(); j++) {
            Vector column = flat.isFrame() ? flat.element(j).asVector() : Frames.column(flat, j);
            Vector origin = nested ? x.element(outer).asVector() : column;
            boolean isText = origin instanceof Str || origin.isFactor();
            int number = j + 1;
            boolean quoted = chosen == null ? quoting : Vectors.any(chosen, at -> at == number);
            columns.add(new Column(names == null ? "V" + number : names[j], cells(column), isText, quoted));
            if (++used == origin.ncol()) {
                outer++;
                used = 0;
            }
        }
        return columns;
    }

    /** Beside text, R writes the numbers of a matrix column in one common format. */
    private Lst padded(Lst frame) {
        boolean numeric = Items.all(frame.data(), Value::isNumeric);
        return numeric
                ? frame
                : frame.map(
                        column -> column.isMatrix() && column.isNumeric() ? context.invoke("format", column) : column);
    }

    private IntFunction<@Nullable String> cells(Vector column) {
        if (column instanceof Lst && !column.inherits("POSIXlt")) {
            throw new EpiError("a column that is a list cannot be written as text");
        }
        if (column instanceof Int whole && !column.isObject()) {
            int[] data = whole.data();
            return i -> data[i] == Na.INT ? null : Integer.toString(data[i]);
        }
        if (!(column instanceof Dbl numbers)
                || (column.isObject() && !column.inherits("AsIs") && !column.inherits("haven_labelled"))) {
            String[] cells = context.strings(column);
            return i -> cells[i];
        }
        int scipen = context.style().scipen();
        String decimal = options.text("dec", ".");
        return i -> numbers.isNa(i)
                ? null
                : Digits.text(numbers.get(i), DIGITS, scipen).replace(".", decimal);
    }
}
