package epi.io;

import epi.value.Items;
import epi.value.Na;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Finds the separator and the start of a table where the defaults would refuse or misread it. */
public final class Sniffer {
    private static final int SAMPLE = 40;
    private static final int LONGEST_TITLE = 10;

    private Sniffer() {}

    /** Where the table starts and how it is written. */
    public record Guess(int start, Dialect dialect) {}

    /** A record with the position at which it starts. */
    private record Row(int start, List<String> cells, int filled) {}

    /** {@code separatorFree} and {@code startFree} say what the user left to the defaults. */
    public static Guess guess(byte[] text, int from, Dialect given, boolean separatorFree, boolean startFree) {
        int second = Fields.afterLines(text, from, 1);
        String first = new String(text, from, Math.min(second - from, 12), StandardCharsets.ISO_8859_1);
        if (startFree && first.matches("\"?sep=[^\\w\"]\"?[,;\t]*\n?")) {
            char named = first.charAt(first.indexOf('=') + 1);
            return new Guess(second, separatorFree && named < 128 ? given.withSeparator(named) : given);
        }
        Dialect dialect = separatorFree ? bestSeparator(text, from, given, startFree) : given;
        List<Row> rows = sample(text, from, dialect);
        int title = startFree ? titleRows(rows) : 0;
        return new Guess(title == 0 ? from : rows.get(title).start, dialect);
    }

    private static Dialect bestSeparator(byte[] text, int from, Dialect given, boolean startFree) {
        Dialect best = given;
        int widest = steadyWidth(sample(text, from, given), startFree, true);
        if (widest > 1 && given.separator() == Dialect.BLANKS) return given;
        for (char separator : new char[] {';', '\t', ',', '|'}) {
            int width = steadyWidth(sample(text, from, given.withSeparator(separator)), startFree, false);
            if (width > Math.max(1, widest)) {
                best = given.withSeparator(separator);
                widest = width;
            }
        }
        return best;
    }

    /** The number of fields that the header and every row have, or 0. Loosely, rows may be short or have a name. */
    private static int steadyWidth(List<Row> rows, boolean startFree, boolean loosely) {
        List<Row> table = rows.subList(startFree ? titleRows(rows) : 0, rows.size());
        if (table.isEmpty()) return 0;
        int width = table.get(0).cells.size();
        Predicate<Row> fits = row -> row.cells.size() == width
                || row.filled == 0
                || (row.cells.size() == width + 1 && (loosely || row.filled <= width));
        return Items.all(table, fits) ? width : 0;
    }

    private static List<Row> sample(byte[] text, int from, Dialect dialect) {
        Fields fields = new Fields(text, from, dialect);
        List<Row> rows = new ArrayList<>();
        try {
            while (rows.size() < SAMPLE && fields.next()) {
                rows.add(new Row(fields.recordStart(), fields.all(), fields.filled()));
            }
            return rows;
        } catch (IOException unclosedQuote) {
            return rows;
        }
    }

    /** How many rows of at most one cell lie above a header that spans the table. */
    private static int titleRows(List<Row> rows) {
        int width = Items.most(rows, Row::filled, 0);
        int title = 0;
        while (title < Math.min(LONGEST_TITLE, rows.size()) && isTitle(rows.get(title), width)) title++;
        if (title == 0 || title + 1 >= rows.size()) return 0;
        Row header = rows.get(title);
        if (header.filled < width - 1 || header.filled < 2) return 0;
        // Above two columns, one name can also be a header over row names; the next row then has numbers.
        long numbers = Items.count(header.cells, Sniffer::isNumber);
        boolean numbersBelow = Items.any(rows.get(title + 1).cells, Sniffer::isNumber);
        boolean couldBeHeader = title == 1
                && rows.get(0).filled > 0
                && (width == 2 || rows.get(0).cells.size() >= width);
        return numbers == 0 && (numbersBelow || !couldBeHeader) ? title : 0;
    }

    private static boolean isTitle(Row row, int width) {
        return row.filled <= 1 || row.cells.size() < width - 1;
    }

    private static boolean isNumber(String cell) {
        return !Na.is(CellTypes.number(cell.replace(',', '.'), '.'));
    }
}
