package epi.markup;

import epi.print.Text;
import epi.value.Items;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A table as aligned text, or as the source of a Markdown table. */
public final class TableText {
    private static final int GAP = 2;

    private TableText() {}

    public static String plain(TableModel table) {
        int[] widths = widths(table);
        String rule = "─".repeat(width(widths, 0, widths.length));
        List<String> lines = new ArrayList<>();
        if (!table.caption().isEmpty()) lines.add(MarkdownText.plain(table.caption()));
        lines.add(rule);
        boolean inHead = false;
        for (TableModel.Row row : table.rows()) {
            if (inHead && row.part() != TableModel.Part.HEAD) lines.add(rule);
            inHead = row.part() == TableModel.Part.HEAD;
            int height = Items.most(row.cells(), cell -> linesOf(cell).length, 1);
            for (int line = 0; line < height; line++) lines.add(line(row, line, widths));
        }
        lines.add(rule);
        table.notes().forEach(note -> lines.add(MarkdownText.plain(note)));
        return String.join("\n", lines) + "\n";
    }

    private static String[] linesOf(TableModel.Cell cell) {
        return ("  ".repeat(cell.indent()) + cell.plain()).split("\n", -1);
    }

    private static int width(int[] widths, int from, int span) {
        return Math.max(0, Arrays.stream(widths, from, from + span).sum() + GAP * (span - 1));
    }

    /** Single cells are measured first, so that a spanning one adds only the room that they leave it short of. */
    private static int[] widths(TableModel table) {
        int[] widths = new int[table.columns()];
        for (boolean spanning : new boolean[] {false, true}) {
            for (TableModel.Row row : table.rows()) {
                int at = 0;
                for (TableModel.Cell cell : row.cells()) {
                    if ((cell.span() > 1) == spanning) {
                        widths[at] += Math.max(0, Text.widest(linesOf(cell)) - width(widths, at, cell.span()));
                    }
                    at += cell.span();
                }
            }
        }
        return widths;
    }

    private static String line(TableModel.Row row, int line, int[] widths) {
        List<String> texts = new ArrayList<>();
        int at = 0;
        for (TableModel.Cell cell : row.cells()) {
            String[] own = linesOf(cell);
            String side = cell.align() == 'l' ? "left" : cell.align() == 'r' ? "right" : "centre";
            texts.add(Text.justify(line < own.length ? own[line] : "", width(widths, at, cell.span()), side));
            at += cell.span();
        }
        return String.join(Text.spaces(GAP), texts).stripTrailing();
    }

    /** Markdown has one row of headings and no spans, so a spanning heading is written above each of its columns. */
    public static String markdown(TableModel table) {
        String[] headings = new String[table.columns()];
        String[] rules = new String[headings.length];
        Arrays.fill(headings, "");
        Arrays.fill(rules, ":--");
        List<String> body = new ArrayList<>();
        for (TableModel.Row row : table.rows()) {
            List<String> texts = new ArrayList<>();
            for (TableModel.Cell cell : row.cells()) {
                if (cell.span() == 1)
                    rules[texts.size()] = cell.align() == 'l' ? ":--" : cell.align() == 'r' ? "--:" : ":-:";
                for (int k = 0; k < cell.span(); k++)
                    texts.add(k == 0 || row.part() == TableModel.Part.HEAD ? source(cell) : "");
            }
            if (row.part() != TableModel.Part.HEAD) body.add(piped(texts));
            for (int j = 0; row.part() == TableModel.Part.HEAD && j < texts.size(); j++) {
                headings[j] = (headings[j] + " " + texts.get(j)).strip();
            }
        }
        return (table.caption().isEmpty() ? "" : "Table: " + table.caption() + "\n\n")
                + piped(List.of(headings))
                + piped(List.of(rules))
                + String.join("", body)
                + Items.joined(table.notes(), note -> "\n" + note + "\n", "");
    }

    private static String source(TableModel.Cell cell) {
        String text = (cell.markup()
                        ? cell.text().replaceAll("(?<!\\\\)\\|", "&#124;")
                        : MarkdownText.escaped(cell.text()))
                .replaceAll("\\s*\n", ", ")
                .strip();
        String mark = text.isEmpty()
                ? ""
                : (cell.css().contains("bold") ? "**" : "") + (cell.css().contains("italic") ? "*" : "");
        return "&emsp;".repeat(cell.indent()) + mark + text + mark;
    }

    private static String piped(List<String> cells) {
        return "| " + String.join(" | ", cells) + " |\n";
    }
}
