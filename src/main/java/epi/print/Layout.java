package epi.print;

import epi.value.Frames;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Lays out vectors, matrices and arrays in lines no wider than the style allows. */
public final class Layout {
    private static final String REACHED = " [ reached 'max' / getOption(\"max.print\") -- omitted ";

    private Layout() {}

    /** The elements of an atomic vector or of any array, without its other attributes. */
    public static String of(Vector x, Style style) {
        int[] dim = x.dim();
        if (dim != null && dim.length == 2) return dim[0] == 0 && dim[1] == 0 ? "<0 x 0 matrix>\n" : matrix(x, style);
        if (dim != null && dim.length > 2) return array(x, dim, style);
        if (x.length() == 0)
            return (x.attr("names") != null ? "named " : "") + x.bare().classes()[0] + "(0)\n";
        int shown = x.length() <= style.max() + 1L ? x.length() : style.max();
        Vector part = shown == x.length() ? x : x.slice(0, shown);
        String[] cells = Cells.of(part, style);
        int width = Cells.width(part, cells, style);
        String[] names = x.names();
        String[] title = x.dimensionNames();
        String text = names == null
                ? indexed(cells, width, x instanceof Str && !style.right(), style)
                : (title == null ? "" : title[0] + "\n") + named(cells, width, names, style);
        return shown == x.length() ? text : text + REACHED + (x.length() - shown) + " entries ]\n";
    }

    private static String indexed(String[] cells, int width, boolean left, Style style) {
        int labelWidth = Integer.toString(cells.length).length() + 2;
        int perLine = Math.max(1, (style.width() - labelWidth) / Math.max(1, width + style.gap()));
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < cells.length; i++) {
            if (i % perLine == 0) {
                text.append(i == 0 ? "" : "\n").append(Text.padLeft("[" + (i + 1) + "]", labelWidth));
            }
            text.append(Text.spaces(style.gap()))
                    .append(left ? Text.padRight(cells[i], width) : Text.padLeft(cells[i], width));
        }
        return text.append('\n').toString();
    }

    private static String named(String[] cells, int cellWidth, String[] names, Style style) {
        String[] labels = Str.array(cells.length, i -> Cells.label(names[i]));
        int width = Math.max(cellWidth, Text.widest(labels));
        int perLine = Math.max(1, style.width() / Math.max(1, width + style.gap()));
        StringBuilder text = new StringBuilder();
        for (int from = 0; from < cells.length; from += perLine) {
            for (String[] row : List.of(labels, cells)) {
                for (int i = from; i < Math.min(cells.length, from + perLine); i++) {
                    text.append(Text.padLeft(row[i], width)).append(Text.spaces(style.gap()));
                }
                text.append('\n');
            }
        }
        return text.toString();
    }

    private static String matrix(Vector x, Style style) {
        int rows = x.nrow();
        int columns = x.ncol();
        int shown = columns > 0 ? Math.min(rows, Math.max(1, style.max() / columns)) : rows;
        boolean left = (x instanceof Str || x instanceof Lst) && !style.right();
        String[] titles = x.dimensionNames();
        String[] margin = rowLabels(x, shown, titles == null ? null : Objects.requireNonNullElse(titles[0], "NA"));
        int marginWidth = Text.widest(margin);
        String[] columnNames = x.dimnames(1);
        String[][] body = new String[columns][shown + 1];
        for (int j = 0; j < columns; j++) {
            Vector column = Frames.column(x, j);
            String[] cells = Cells.of(column, style);
            String heading = columnNames == null ? "[," + (j + 1) + "]" : Cells.label(columnNames[j]);
            int width = Math.max(Cells.width(column, cells, style), Text.width(heading));
            for (int i = 0; i <= shown; i++) {
                String cell = i == 0 ? heading : cells[i - 1];
                body[j][i] = Text.spaces(style.gap()) + (left ? Text.padRight(cell, width) : Text.padLeft(cell, width));
            }
        }
        StringBuilder text = new StringBuilder();
        int from = 0;
        do {
            int to = from;
            for (int used = marginWidth;
                    to < columns && (to == from || used + Text.width(body[to][0]) < style.width());
                    to++) {
                used += Text.width(body[to][0]);
            }
            if (titles != null) {
                text.append(Text.spaces(marginWidth))
                        .append(Objects.requireNonNullElse(titles[1], "NA"))
                        .append('\n');
            }
            for (int i = 0; i <= shown; i++) {
                text.append(Text.padRight(margin[i], marginWidth));
                for (int j = from; j < to; j++) text.append(body[j][i]);
                text.append('\n');
            }
            from = to;
        } while (from < columns);
        return shown == rows
                ? text.toString()
                : text + REACHED + (rows - shown) + (rows - shown == 1 ? " row ]\n" : " rows ]\n");
    }

    /** The left margin: the title of the rows, then their labels, indented under a title. */
    private static String[] rowLabels(Vector x, int shown, @Nullable String title) {
        String[] names = x.dimnames(0);
        String[] labels = names == null ? null : Str.array(names.length, i -> Cells.label(names[i]));
        int width = labels == null ? Integer.toString(x.nrow() + 1).length() + 3 : Text.widest(labels);
        int indent = title == null ? 0 : Math.max(2, Text.width(title) - width);
        String[] margin = new String[shown + 1];
        margin[0] = Text.padRight(title == null ? "" : title, width + indent);
        for (int i = 0; i < shown; i++) {
            margin[i + 1] = labels == null
                    ? Text.padLeft("[" + (i + 1) + ",]", width + indent)
                    : Text.spaces(indent) + labels[i];
        }
        return margin;
    }

    private static String array(Vector x, int[] dim, Style style) {
        int size = dim[0] * dim[1];
        int slices = Positions.product(Arrays.copyOfRange(dim, 2, dim.length));
        Value labels = x.attr("dimnames") instanceof Lst all ? Indexing.named(all, new int[] {0, 1}) : Null.VALUE;
        if (slices == 0) {
            return "<" + String.join(" x ", Int.of(dim).strings()) + " array of " + x.typeName() + ">\n"
                    + matrix(
                            x.type().missing(size).withDim(dim[0], dim[1]).withAttr("dimnames", labels),
                            style.withNaText(""))
                    + "\n";
        }
        int shown = size == 0 ? slices : Math.min(slices, Math.max(1, style.max() / size));
        String[] titles = x.dimensionNames();
        StringBuilder text = new StringBuilder();
        for (int s = 0; s < shown; s++) {
            text.append(", ");
            for (int d = 2, rest = s; d < dim.length; rest /= dim[d++]) {
                String[] names = x.dimnames(d);
                text.append(", ")
                        .append(
                                names == null
                                        ? Integer.toString(rest % dim[d] + 1)
                                        : (titles == null ? "" : titles[d] + " = ")
                                                + (names[rest % dim[d]] == null ? "NA" : names[rest % dim[d]]));
            }
            text.append("\n\n")
                    .append(matrix(
                            x.slice(s * size, (s + 1) * size)
                                    .withDim(dim[0], dim[1])
                                    .withAttr("dimnames", labels),
                            style))
                    .append('\n');
        }
        return shown == slices ? text.toString() : text + REACHED + (slices - shown) + " slices ]\n";
    }
}
