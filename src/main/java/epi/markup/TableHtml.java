package epi.markup;

import epi.value.Items;
import java.util.function.UnaryOperator;

/** A table as HTML, whose cells carry their own alignment so that it needs no style sheet in a notebook. */
public final class TableHtml {
    private TableHtml() {}

    /** The table, with {@code inline} rendering the Markdown of its headings, caption and notes. */
    public static String of(TableModel table, UnaryOperator<String> inline) {
        StringBuilder html = new StringBuilder(
                "<div class=\"table " + Html.escaped(table.look()) + "\"" + Html.style(table.css()) + "><table>\n");
        if (!table.caption().isEmpty())
            html.append("<caption>").append(inline.apply(table.caption())).append("</caption>\n");
        html.append("<thead>\n");
        table.rowsOf(TableModel.Part.HEAD).forEach(row -> html.append(row(row, inline)));
        html.append("</thead>\n<tbody>\n");
        table.rows().stream()
                .filter(row -> row.part() != TableModel.Part.HEAD)
                .forEach(row -> html.append(row(row, inline)));
        html.append("</tbody>\n");
        if (!table.notes().isEmpty()) {
            html.append("<tfoot><tr><td style=\"text-align:left\" colspan=\"")
                    .append(table.columns())
                    .append("\">")
                    .append(Items.joined(table.notes(), inline, "<br>"))
                    .append("</td></tr></tfoot>\n");
        }
        return html + "</table></div>\n";
    }

    private static String row(TableModel.Row row, UnaryOperator<String> inline) {
        String tag = row.part() == TableModel.Part.HEAD ? "th" : "td";
        StringBuilder html = new StringBuilder("<tr>");
        for (TableModel.Cell cell : row.cells()) {
            String css = "text-align:" + (cell.align() == 'l' ? "left;" : cell.align() == 'r' ? "right;" : "center;")
                    + (cell.indent() > 0 ? "padding-left:" + (2 * cell.indent()) + "em;" : "") + cell.css();
            html.append('<')
                    .append(tag)
                    .append(cell.span() > 1 ? " colspan=\"" + cell.span() + "\"" : "")
                    .append(Html.style(css))
                    .append('>')
                    .append(cell.markup() ? inline.apply(cell.text()) : Html.escaped(cell.text()))
                    .append("</")
                    .append(tag)
                    .append('>');
        }
        return html + "</tr>\n";
    }
}
