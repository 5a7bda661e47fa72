package epi.library.tidy.readr;

import epi.io.Dialect;
import epi.io.Fields;
import epi.io.TableBody;
import epi.value.Items;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Vector;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The cells of a file before they have types. A column is text, or already numbers if its first cells suggested that.
 *
 * @param header null if the file has none
 * @param ragged the rows that had too few or too many cells, with how many
 */
record CellGrid(String @Nullable [] header, List<Vector> columns, int rows, Map<Integer, Integer> ragged) {
    private static final int SAMPLE = 1000;

    /** Where the rows start, how many are wanted, and which cells are NA. */
    record Extent(int start, boolean hasHeader, int most, List<String> missing) {}

    /** {@code numeric} is asked, with the header and a sample of each column, which columns to read straight as numbers. */
    static CellGrid delimited(
            byte[] text, Dialect dialect, Extent extent, java.util.function.Function<CellGrid, boolean[]> numeric)
            throws IOException {
        CellGrid sample = rowByRow(
                text,
                dialect,
                new Extent(extent.start, extent.hasHeader, Math.min(SAMPLE, extent.most), extent.missing));
        if (sample.rows < SAMPLE || extent.most == SAMPLE) return sample;
        Fields first = new Fields(text, extent.start, dialect);
        boolean[] asNumbers = numeric.apply(sample);
        boolean[] asText = new boolean[asNumbers.length];
        for (int j = 0; j < asText.length; j++) asText[j] = !asNumbers[j];
        try {
            TableBody.Result body = new TableBody(
                            text, dialect, asText, extent.missing, new TableBody.Rules(false, false, false))
                    .read(extent.hasHeader && first.next() ? first.position() : extent.start, extent.most);
            return new CellGrid(sample.header, body.columns(), body.rows(), Map.of());
        } catch (IOException raggedRows) {
            return rowByRow(text, dialect, extent);
        }
    }

    /** A short row is filled with NA. What a long one has over stays in its last cell, or with blanks between cells is lost. */
    private static CellGrid rowByRow(byte[] text, Dialect dialect, Extent extent) throws IOException {
        Fields fields = new Fields(text, extent.start, dialect);
        List<String> header = extent.hasHeader && fields.next() ? fields.all() : null;
        List<String[]> rows = new ArrayList<>();
        Map<Integer, Integer> ragged = new TreeMap<>();
        int width = header == null ? 0 : header.size();
        while (rows.size() < extent.most && fields.next()) {
            List<String> cells = fields.all();
            width = width == 0 ? cells.size() : width;
            String[] row = Arrays.copyOf(cells.toArray(new String[0]), width);
            if (cells.size() != width && fields.filled() > 0) ragged.put(rows.size(), cells.size());
            if (cells.size() > width && dialect.separator() != Dialect.BLANKS) {
                row[width - 1] =
                        String.join(Character.toString(dialect.separator()), cells.subList(width - 1, cells.size()));
            }
            rows.add(row);
        }
        return of(header == null ? null : header.toArray(new String[0]), rows, width, extent.missing, ragged);
    }

    static CellGrid of(
            String @Nullable [] header,
            List<String[]> rows,
            int width,
            List<String> missing,
            Map<Integer, Integer> ragged) {
        List<Vector> columns = Positions.each(
                width,
                j -> Str.tabulate(
                        rows.size(),
                        i -> j >= rows.get(i).length || rows.get(i)[j] == null || missing.contains(rows.get(i)[j])
                                ? null
                                : rows.get(i)[j]));
        return new CellGrid(header, columns, rows.size(), ragged);
    }

    /** With every text changed, the header's too. */
    CellGrid mapped(java.util.function.Function<String, @Nullable String> change) {
        UnaryOperator<String[]> all = cells -> Items.strings(cells, cell -> cell == null ? null : change.apply(cell));
        return new CellGrid(
                header == null ? null : Items.strings(all.apply(header), name -> Objects.requireNonNullElse(name, "")),
                Items.map(columns, column -> column instanceof Str text ? Str.of(all.apply(text.data())) : column),
                rows,
                ragged);
    }
}
