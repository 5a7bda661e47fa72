package epi.library.base.files;

import epi.eval.Context;
import epi.io.CellTypes;
import epi.io.Dialect;
import epi.io.Fields;
import epi.io.Sniffer;
import epi.io.TableBody;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** One call of {@code read.table}: finds the header, reads the columns and names them. What the user gave always wins over what the file suggests. */
final class TableReading {
    private static final int LINES_THAT_SET_THE_WIDTH = 5;

    private final Context context;
    private final Named options;
    private final Connection source;
    private final Predicate<String> given;
    private final byte[] text;
    private final List<String> repairs = new ArrayList<>();
    private Dialect dialect;
    private int position;

    TableReading(Context context, Named options, Connection source, Predicate<String> given) {
        this.context = context;
        this.options = options;
        this.source = source;
        this.given = given;
        this.text = source.text(context);
        this.dialect = TextTables.dialect(options);
        this.position = Fields.afterLines(text, source.position(), options.integer("skip", 0));
    }

    /** The names of the columns, and whether a column of row names precedes them. */
    private record Heading(List<String> names, boolean namesRows) {
        int width() {
            return names.size() + (namesRows ? 1 : 0);
        }
    }

    Value read() {
        try {
            sniff();
            Value table = table(heading());
            if (!repairs.isEmpty()) {
                context.note((source.isFile() ? "'" + source.description() + "'" : "the text") + ": "
                        + String.join("; ", repairs));
            }
            return table;
        } catch (IOException e) {
            throw Storage.unreadable(source.description(), e);
        }
    }

    private void sniff() {
        if (!options.flag("header", false) && !(context.name().startsWith("read.csv") && source.isFile())) return;
        boolean startFree = !given.test("skip") && options.flag("header", false) && !given.test("col.names");
        Sniffer.Guess guess = Sniffer.guess(text, position, dialect, !given.test("sep"), startFree);
        if (guess.start() != position) {
            int skipped = Fields.lineAt(text, guess.start()) - 1;
            repairs.add("the table starts on line " + (skipped + 1) + " (R would need skip = " + skipped + ")");
        }
        if (guess.dialect().separator() != dialect.separator()) {
            repairs.add(
                    "it has another separator (R would need " + guess.dialect().separatorArgument() + ")");
        }
        position = guess.start();
        dialect = guess.dialect();
    }

    private Heading heading() throws IOException {
        Fields fields = new Fields(text, position, dialect.stripping(true));
        if (!fields.next()) {
            if (!options.has("col.names")) throw new EpiError("no lines available in input");
            return new Heading(List.of(options.texts("col.names")), false);
        }
        List<String> first = fields.all();
        int afterFirst = fields.position();
        int width = first.size();
        int filled = first.size();
        for (int line = 1; line < LINES_THAT_SET_THE_WIDTH && fields.next(); line++) {
            width = Math.max(width, fields.count());
            filled = Math.max(filled, fields.filled());
        }
        boolean header = (given.test("header") || options.flag("header", false))
                ? options.flag("header", false)
                : width == first.size() + 1;
        if (header) position = afterFirst;
        if (header && width > first.size() && filled == first.size()) {
            repairs.add("rows end with a spare separator, which R would take for a column of row names");
            width = first.size();
        }
        boolean namesRows = header && width == first.size() + 1;
        List<String> names = header
                ? List.of(ColumnTyping.unguarded(context, dialect, first.toArray(String[]::new)))
                : IntStream.rangeClosed(1, width).mapToObj(j -> "V" + j).toList();
        if (options.has("col.names")) {
            names = List.of(options.texts("col.names"));
            if (header && names.size() != first.size()) context.warn("header and 'col.names' are of different lengths");
        }
        Heading heading = new Heading(names, namesRows);
        if (heading.width() < width) {
            throw new EpiError("more columns than column names\nThe first rows have " + width + " fields and there are "
                    + names.size() + " names: check 'sep' and 'skip'");
        }
        if (heading.width() > width && !fills()) throw new EpiError("more column names than columns");
        if (namesRows && dialect.separator() == ',' && !given.test("row.names")) {
            repairs.add("the header has one field fewer than the rows, so the first column became row names, as in R");
        }
        return heading;
    }

    private boolean fills() {
        return options.flag("fill", !dialect.skipBlankLines());
    }

    private Value table(Heading heading) throws IOException {
        List<String> names = new ArrayList<>(heading.names);
        if (heading.namesRows) names.add(0, "row.names");
        String[] labels = names.toArray(String[]::new);
        if (options.flag("check.names", true)) labels = Names.validAndUnique(labels);
        ColumnTyping typing = new ColumnTyping(context, options, labels, heading.namesRows, repairs);
        boolean tidy = source.isFile() && !given.test("blank.lines.skip");
        int limit = options.integer("nrows", -1) > 0 ? options.integer("nrows", -1) : Integer.MAX_VALUE;
        TableBody.Rules rules = new TableBody.Rules(fills(), options.flag("flush", false), tidy);
        List<String> missing = Items.map(options.texts("na.strings"), code -> code == null ? "NA" : code);
        TableBody.Result body = new TableBody(text, dialect, typing.asText(), missing, rules).read(position, limit);
        if (otherDecimalMarkFits(body.columns())) {
            dialect = dialect.withDecimal(dialect.decimal() == '.' ? ',' : '.');
            repairs.add("it has another decimal mark (R would need dec = \"" + dialect.decimal() + "\")");
            body = new TableBody(text, dialect, typing.asText(), missing, rules).read(position, limit);
        }
        source.readUpTo(body.end());
        if (body.emptyRows() > 0) {
            repairs.add(
                    body.emptyRows()
                            + " rows of bare separators were left out (R keeps them as NA, and so does blank.lines.skip = FALSE)");
        }
        if (body.strayQuote() >= 0) {
            repairs.add("the lone quote on line " + Fields.lineAt(text, body.strayQuote())
                    + " was kept as text (R would lose rows without quote = \"\")");
        }
        int width = labels.length;
        while (tidy
                && width > 1
                && body.rows() > 0
                && names.get(width - 1).isEmpty()
                && isEmpty(body.columns().get(width - 1))) {
            width--;
        }
        if (width < labels.length) {
            repairs.add((labels.length - width) + " empty columns without names were left out at the end");
        }
        Lst.Builder columns = Lst.builder();
        for (int j = 0; j < width; j++) {
            if (!typing.isSkipped(j)) {
                columns.add(labels[j], typing.finish(j, body.columns().get(j), dialect, body.apostrophes()));
            }
        }
        return withRowNames(columns.build(), body.rows(), heading.namesRows);
    }

    private static boolean isEmpty(Vector column) {
        return Vectors.all(
                column.length(), i -> column instanceof Str cells ? CellTypes.isMissing(cells.get(i)) : column.isNa(i));
    }

    /** Only where the user named neither mark, no column has fractions as it is, and 1,234 cannot be a thousand. */
    private boolean otherDecimalMarkFits(List<Vector> columns) {
        char other = dialect.decimal() == '.' ? ',' : '.';
        boolean guessed = dialect.separator() != TextTables.dialect(options).separator();
        if (given.test("dec")
                || given.test("sep")
                || !guessed
                || other == dialect.separator()
                || Items.any(columns, ColumnTyping::hasFractions)) {
            return false;
        }
        boolean usual = (other == ',') == (dialect.separator() == ';');
        Predicate<String> fraction =
                cell -> CellTypes.number(cell, other) % 1 != 0 && !Na.is(CellTypes.number(cell, other));
        Predicate<String> clear =
                cell -> fraction.test(cell) && (usual || !cell.strip().matches("-?[1-9]\\d{0,2}[.,]\\d{3}"));
        return Items.any(
                columns,
                column -> column instanceof Str cells
                        && ColumnTyping.isMostlyNumbers(cells.data(), other)
                        && Items.any(cells.data(), clear));
    }

    private Value withRowNames(Lst columns, int rows, boolean namesRows) {
        Value chosen = given.test("row.names") ? options.get("row.names") : namesRows ? Int.of(1) : null;
        if (chosen == null) return Frames.of(columns, Int.range(1, rows));
        Vector names = chosen.asVector();
        Lst rest = columns;
        if (names.length() == 1) {
            int at = names instanceof Str name ? columns.indexOf(name.text(0)) : names.ints()[0] - 1;
            if (at < 0 || at >= columns.length()) {
                throw new EpiError("invalid 'row.names' specification\nThere is no such column");
            }
            names = columns.get(at).asVector();
            rest = columns.pick(Positions.except(columns.length(), at));
        }
        if (names.length() != rows) throw new EpiError("invalid 'row.names' length");
        if (Groups.of(names).count() < rows) {
            throw new EpiError("duplicate 'row.names' are not allowed"
                    + (namesRows
                            ? "\nThe header has one field fewer than the rows, so the first column was taken for row names"
                            : ""));
        }
        if (names.anyNa()) throw new EpiError("missing values in 'row.names' are not allowed");
        return Frames.of(rest, names instanceof Int && !names.isFactor() ? names : Str.of(context.strings(names)));
    }
}
