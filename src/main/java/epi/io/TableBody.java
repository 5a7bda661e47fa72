package epi.io;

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
     */
    public record Result(List<Vector> columns, int rows, int end, int emptyRows, int strayQuote) {}

    private record Stretch(List<ColumnBuffer> buffers, int rows, int end, int emptyRows, int strayQuote) {}

    /** At most {@code limit} rows from a position. */
    public Result read(int from, int limit) throws IOException {
        boolean[] textual = asText.clone();
        // A sample finds most columns of text, and saves reading everything twice.
        markFailures(List.of(stretch(from, text.length, Math.min(limit, SAMPLE), textual)), textual);
        List<Stretch> stretches = stretches(from, limit, textual);
        if (markFailures(stretches, textual)) stretches = stretches(from, limit, textual);
        List<Stretch> parts = stretches;
        int[] sizes = parts.stream().mapToInt(Stretch::rows).toArray();
        IntStream columns = IntStream.range(0, textual.length);
        return new Result(
                (parts.size() > 1 ? columns.parallel() : columns)
                        .mapToObj(j -> ColumnBuffer.join(
                                parts.stream().map(part -> part.buffers.get(j)).toList(), sizes))
                        .toList(),
                Arrays.stream(sizes).sum(),
                parts.get(parts.size() - 1).end,
                parts.stream().mapToInt(Stretch::emptyRows).sum(),
                parts.stream()
                        .mapToInt(Stretch::strayQuote)
                        .filter(position -> position >= 0)
                        .findFirst()
                        .orElse(-1));
    }

    private static boolean markFailures(List<Stretch> stretches, boolean[] textual) {
        boolean any = false;
        for (Stretch stretch : stretches) {
            for (int j = 0; j < textual.length; j++) {
                any |= stretch.buffers.get(j).failed();
                textual[j] |= stretch.buffers.get(j).failed();
            }
        }
        return any;
    }

    private List<Stretch> stretches(int from, int limit, boolean[] textual) throws IOException {
        int count = (text.length - from) / STRETCH;
        if (count > 1 && limit == Integer.MAX_VALUE) {
            int[] cuts = IntStream.rangeClosed(0, count)
                    .map(k -> k == 0 ? from : k == count ? text.length : Fields.afterLines(text, from + k * STRETCH, 1))
                    .toArray();
            List<Stretch> parts = IntStream.range(0, count)
                    .parallel()
                    .mapToObj(k -> exactly(cuts[k], cuts[k + 1], textual))
                    .flatMap(Optional::stream)
                    .toList();
            if (parts.size() == count) return parts;
        }
        return List.of(stretch(from, text.length, limit, textual));
    }

    /** Empty if a cut fell inside a quoted field, or there is a fault that reading in order will report. */
    private Optional<Stretch> exactly(int from, int to, boolean[] textual) {
        try {
            return Optional.of(stretch(from, to, Integer.MAX_VALUE, textual)).filter(stretch -> stretch.end == to);
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private Stretch stretch(int from, int to, int limit, boolean[] textual) throws IOException {
        int capacity = limit <= SAMPLE ? limit : Math.min(limit, 1 + ByteSearch.count(text, from, to, '\n'));
        ColumnBuffer[] buffers = new ColumnBuffer[textual.length];
        Arrays.setAll(buffers, j -> new ColumnBuffer(capacity, textual[j], missing, dialect.decimal()));
        Fields fields = new Fields(text, from, dialect);
        int rows = 0;
        int emptyRows = 0;
        while (rows < limit && fields.next(to)) {
            if (rules.dropEmpty && buffers.length > 1 && fields.isEmpty(0) && fields.filled() == 0) emptyRows++;
            else store(fields, buffers, rows++);
        }
        return new Stretch(List.of(buffers), rows, fields.position(), emptyRows, fields.strayQuote());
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
            if (j < count) buffers[j].set(row, fields.source(j), fields.start(j), fields.end(j));
            else buffers[j].set(row, text, 0, 0);
        }
    }
}
