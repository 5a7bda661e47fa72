package epi.markup;

import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import java.util.List;

/**
 * A table for people to read, whatever made it and wherever it is shown. The caption and notes are Markdown; {@code look}
 * holds classes of the style sheet, and {@code css} the style of the whole.
 */
public record TableModel(List<Row> rows, String caption, List<String> notes, String look, String css) {
    /** Headings come first; a group's label spans the table. */
    public enum Part {
        HEAD,
        GROUP,
        BODY
    }

    /** The cells of one row, from the left. */
    public record Row(Part part, List<Cell> cells) {}

    /** Text, which is read as Markdown only if it is {@code markup}: data never are. It is aligned by l, c or r. */
    public record Cell(String text, boolean markup, char align, int span, int indent, String css) {
        public static Cell of(String text, char align) {
            return new Cell(text, false, align, 1, 0, "");
        }

        public static Cell marked(String markdown, char align, int span) {
            return new Cell(markdown, true, align, span, 0, "");
        }

        public Cell styled(String more) {
            return new Cell(text, markup, align, span, indent, css + more);
        }

        public Cell indented(int steps) {
            return new Cell(text, markup, align, span, indent + steps, css);
        }

        public Cell blank() {
            return new Cell("", false, align, span, indent, css);
        }

        public String plain() {
            return markup ? MarkdownText.plain(text) : text;
        }
    }

    public static TableModel of(List<Row> rows, String caption, List<String> notes) {
        return new TableModel(rows, caption, notes, "", "");
    }

    public int columns() {
        return Items.most(rows, row -> Items.total(row.cells, Cell::span), 0);
    }

    public List<Row> rowsOf(Part part) {
        return Items.where(rows, row -> row.part == part);
    }

    public TableModel withRows(List<Row> others) {
        return new TableModel(others, caption, notes, look, css);
    }

    public TableModel withCaption(String other) {
        return new TableModel(rows, other, notes, look, css);
    }

    public TableModel withNotes(List<String> more) {
        return new TableModel(rows, caption, Items.concat(notes, more), look, css);
    }

    public TableModel styled(String classes, String more) {
        return new TableModel(rows, caption, notes, (look + " " + classes).strip(), css + more);
    }

    /** As a list that R code can pass on and store. */
    public Lst toValue() {
        return Lst.builder()
                .add("parts", Str.of(Items.map(rows, row -> row.part.name())))
                .add("rows", Lst.of(Items.map(rows, row -> toValue(row.cells))))
                .add("notes", Str.of(notes))
                .add("whole", Str.of(caption, look, css))
                .build();
    }

    private static Lst toValue(List<Cell> cells) {
        int n = cells.size();
        return Lst.builder()
                .add("text", Str.tabulate(n, j -> cells.get(j).text))
                .add("markup", Lgl.tabulate(n, j -> cells.get(j).markup))
                .add("align", Str.tabulate(n, j -> String.valueOf(cells.get(j).align)))
                .add("span", Int.tabulate(n, j -> cells.get(j).span))
                .add("indent", Int.tabulate(n, j -> cells.get(j).indent))
                .add("css", Str.tabulate(n, j -> cells.get(j).css))
                .build();
    }

    public static TableModel from(Lst stored) {
        String[] parts = stored.texts("parts");
        String[] whole = stored.texts("whole");
        Lst rows = stored.list("rows");
        return new TableModel(
                Positions.each(
                        parts.length,
                        i -> new Row(
                                Part.valueOf(parts[i]), cellsFrom(rows.get(i).asList()))),
                whole[0],
                List.of(stored.texts("notes")),
                whole[1],
                whole[2]);
    }

    private static List<Cell> cellsFrom(Lst row) {
        return Positions.each(
                row.get("text").length(),
                j -> new Cell(
                        row.texts("text")[j],
                        row.get("markup").ints()[j] == 1,
                        row.texts("align")[j].charAt(0),
                        row.get("span").ints()[j],
                        row.get("indent").ints()[j],
                        row.texts("css")[j]));
    }
}
