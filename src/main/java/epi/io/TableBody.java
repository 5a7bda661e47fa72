package epi.io;

import epi.value.Items;
import epi.value.Type;
import epi.value.Vector;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Reads the rows of a delimited file into columns of numbers or text. A large file is read in stretches, in parallel.
 *
 * @param asText which columns are not to be tried as numbers; its length is the number of columns
 * @param missing the cells that stand for NA
 */
public record TableBody(byte[] text, Dialect dialect, boolean[] asText, List<String> missing, Rules rules) {
    private static final int STRETCH = 1 << 21;
    private static final int SAMPLE = 100;

    /**
     * What to do with rows of the wrong length.
     *
     * @param fill whether short rows are padded
     * @param flush whether long rows are cut
     * @param dropEmpty whether rows of bare separators are left out
     */
    public record Rules(boolean fill, boolean flush, boolean dropEmpty) {}

    /**
     * What was read.
     *
     * @param end the position after the last row
     * @param strayQuote the position of a quote that was kept as text, or -1
     * @param apostrophes whether any cell starts with one, as those do that {@link FormulaGuard} has guarded
     */
    public record Result(List<Vector> columns, int rows, int end, int emptyRows, int strayQuote, boolean apostrophes) {}

    /** The rows that one part of the text gave, which start at {@code firstRow} of the columns. */
    private record Stretch(
            List<ColumnBuffer> buffers, int firstRow, int rows, int end, int emptyRows, int strayQuote) {}

    /** At most {@code limit} rows from a position. */
    public Result read(int from, int limit) throws IOException {
        Type[] types = new Type[asText.length];
        Arrays.setAll(types, j -> asText[j] ? Type.CHARACTER : Type.INTEGER);
        // A sample finds the types of most columns, and saves reading everything twice.
        int sample = Math.min(limit, SAMPLE);
        widen(types, List.of(stretch(from, text.length, 0, sample, buffers(types, sample))));
        List<Stretch> parts = stretches(from, limit, types);
        if (widen(types, parts)) parts = stretches(from, limit, types);
        int rows = Items.total(parts, Stretch::rows);
        int[] filled = rows == parts.get(0).buffers.get(0).size()
                ? null
                : parts.stream()
                        .flatMapToInt(part -> IntStream.range(part.firstRow, part.firstRow + part.rows))
                        .toArray();
        return new Result(
                Items.map(parts.get(0).buffers, buffer -> buffer.column(filled)),
                rows,
                parts.get(parts.size() - 1).end,
                Items.total(parts, Stretch::emptyRows),
                parts.stream()
                        .mapToInt(Stretch::strayQuote)
                        .filter(position -> position >= 0)
                        .findFirst()
                        .orElse(-1),
                Items.any(parts, part -> Items.any(part.buffers, ColumnBuffer::hasApostrophes)));
    }

    /** Whether any column turned out to need a wider type. */
    private static boolean widen(Type[] types, List<Stretch> stretches) {
        Type[] before = types.clone();
        for (Stretch stretch : stretches) {
            Arrays.setAll(types, j -> types[j].widest(stretch.buffers.get(j).needed()));
        }
        return !Arrays.equals(before, types);
    }

    private List<ColumnBuffer> buffers(Type[] types, int rows) {
        return Items.map(types, type -> new ColumnBuffer(type, rows, missing, dialect.decimal()));
    }

    /** Each stretch has room for a row on every line. */
    private List<Stretch> stretches(int from, int limit, Type[] types) throws IOException {
        int count = limit == Integer.MAX_VALUE ? Math.max(1, (text.length - from) / STRETCH) : 1;
        int[] cuts = IntStream.rangeClosed(0, count)
                .map(k -> k == 0 ? from : k == count ? text.length : Fields.afterLines(text, from + k * STRETCH, 1))
                .toArray();
        int[] firstRows = new int[count + 1];
        IntStream.range(0, count)
                .parallel()
                .forEach(k -> firstRows[k + 1] = ByteSearch.count(text, cuts[k], cuts[k + 1], '\n'));
        for (int k = 0; k < count; k++) firstRows[k + 1] += firstRows[k];
        boolean unterminated = from < text.length && text[text.length - 1] != '\n';
        List<ColumnBuffer> columns = buffers(types, Math.min(limit, firstRows[count] + (unterminated ? 1 : 0)));
        if (count > 1) {
            List<Stretch> parts = IntStream.range(0, count)
                    .parallel()
                    .mapToObj(k -> exactly(cuts[k], cuts[k + 1], firstRows[k], columns))
                    .flatMap(Optional::stream)
                    .toList();
            if (parts.size() == count) return parts;
        }
        return List.of(stretch(from, text.length, 0, limit, columns));
    }

    /** Empty if a cut fell inside a quoted field, or there is a fault that reading in order will report. */
    private Optional<Stretch> exactly(int from, int to, int firstRow, List<ColumnBuffer> columns) {
        try {
            return Optional.of(stretch(from, to, firstRow, Integer.MAX_VALUE, columns))
                    .filter(stretch -> stretch.end == to);
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private Stretch stretch(int from, int to, int firstRow, int limit, List<ColumnBuffer> columns) throws IOException {
        ColumnBuffer[] buffers = columns.stream().map(ColumnBuffer::share).toArray(ColumnBuffer[]::new);
        Fields fields = new Fields(text, from, dialect);
        int rows = 0;
        int emptyRows = 0;
        PlainRows plain = new PlainRows(text, to, dialect, fields.kinds(), buffers);
        while (rows < limit) {
            int after = plain.read(fields.position(), firstRow + rows);
            if (after >= 0) {
                fields.moveTo(after);
                rows++;
            } else if (!fields.next(to)) {
                break;
            } else if (rules.dropEmpty && buffers.length > 1 && fields.isEmpty(0) && fields.filled() == 0) {
                emptyRows++;
            } else {
                store(fields, buffers, firstRow + rows++);
            }
        }
        return new Stretch(List.of(buffers), firstRow, rows, fields.position(), emptyRows, fields.strayQuote());
    }

    private void store(Fields fields, ColumnBuffer[] buffers, int row) throws IOException {
        int count = fields.count();
        if (count != buffers.length
                && (count < buffers.length ? !rules.fill : fields.filled() > buffers.length && !rules.flush)) {
            throw new IOException(
                    "line " + fields.line() + " did not have " + buffers.length + " elements: it has " + count
                            + (count < buffers.length
                                    ? " (fill = TRUE would pad it)"
                                    : " (is a separator inside a value that is not quoted?)"));
        }
        for (int j = 0; j < buffers.length; j++) {
            if (j < count) {
                buffers[j].set(row, fields.source(j), fields.start(j), fields.end(j));
            } else {
                buffers[j].set(row, text, 0, 0);
            }
        }
    }
}
