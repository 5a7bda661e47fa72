package epi.library.tidy.tibble;

import epi.eval.Context;
import epi.print.Text;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A column as it is shown: its cells, or, for a matrix or a data frame, its own columns. */
record Pillar(
        String title,
        String footnote,
        String type,
        @Nullable ShownCells cells,
        List<Pillar> parts,
        int shortestTitle) {
    private static final int NARROWEST_TYPE = 5;
    private static final int MARK_AND_ELLIPSIS = 2;

    static Pillar of(Context context, String name, Vector x) {
        return of(context, Text.backticked(name), Text.backticked(name), "", x);
    }

    /** Only the first of a column's parts repeats its name; {@code continued} stands for it in the others. */
    private static Pillar of(Context context, String title, String path, String continued, Vector x) {
        String type = TypeLabel.ofColumn(context, x);
        int shortest = ShownCells.option(context, "min_title_chars", 20) + MARK_AND_ELLIPSIS;
        boolean compound = x.isFrame() || (x.isMatrix() && !x.inherits("Surv"));
        if (!compound || x.ncol() == 0) {
            ShownCells cells = compound
                    ? new ShownCells(Collections.nCopies(x.nrow(), ""), null, 0, false)
                    : ShownCells.of(context, firstOfArray(x));
            return new Pillar(title, path, type, cells, List.of(), shortest);
        }
        List<Pillar> parts = new ArrayList<>();
        String[] names = x.isFrame() ? null : x.dimnames(1);
        for (int j = 0; j < x.ncol(); j++) {
            String label = names == null ? Integer.toString(j + 1) : "\"" + names[j] + "\"";
            String own = x.isFrame() ? "$" + Text.backticked(x.name(j)) : "[," + label + "]";
            Vector part =
                    x.isFrame() ? x.element(j).asVector() : Frames.column(x, j).bare();
            parts.add(of(
                    context,
                    (j == 0 ? title : continued) + own,
                    path + (x.isFrame() ? own : "[" + (j + 1) + "]"),
                    continued + "$",
                    part));
        }
        return new Pillar(title, path, type, null, parts, shortest);
    }

    private static Vector firstOfArray(Vector x) {
        int[] dim = x.dim();
        return dim != null && dim.length > 2 ? x.slice(0, dim[0]) : x;
    }

    int widest() {
        if (cells == null) return Items.total(parts, part -> part.widest() + 1) - 1;
        return Math.max(widestHeading(), ShownCells.widest(cells.full()));
    }

    int widestHeading() {
        return Math.max(Text.width(title), Text.width(type) + 2);
    }

    int narrowest() {
        if (cells == null) return parts.get(0).narrowest();
        return Math.max(
                Math.max(Math.min(Text.width(title), shortestTitle), Math.min(Text.width(type) + 2, NARROWEST_TYPE)),
                cells.narrowest());
    }

    /** As the footer lists it. */
    String listed() {
        return footnote + " <" + type + ">";
    }
}
