package epi.library.kableextra;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.knitr.Kable;
import epi.library.support.Named;
import epi.markup.MarkdownText;
import epi.markup.TableModel;
import epi.value.EpiError;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** kableExtra's rows around the data: spanning headings, labels of groups, and notes. */
final class KableAdditions {
    private static final String SYMBOLS = "*†‡§¶";

    private KableAdditions() {}

    /** A label and how many columns or rows it covers. */
    private record Span(String label, int size) {}

    /** From {@code c(" ", "Men" = 2)}, a table of counts, or a data frame of labels and sizes. */
    private static List<Span> spans(Vector given) {
        Vector sizes =
                given.isFrame() && given.length() == 2 ? given.asList().get(1).asVector() : given;
        String[] labels = sizes != given ? given.asList().get(0).strings() : given.names();
        return Positions.each(sizes.length(), k -> {
            String label = labels == null ? "" : Objects.requireNonNullElse(labels[k], "");
            Span span = !label.isEmpty()
                    ? new Span(label, sizes.element(k).ints()[0])
                    : new Span(String.valueOf(sizes.strings()[k]), 1);
            if (span.size < 1) throw new EpiError("'" + span.label + "' must cover at least one row or column");
            return span;
        });
    }

    @Builtin(
            name = "add_header_above",
            args =
                    "kable_input, header, bold = FALSE, italic = FALSE, monospace = FALSE, underline = FALSE, strikeout = FALSE, align = \"c\", color = NULL, background = NULL, font_size = NULL, !angle = NULL, escape = TRUE, line = TRUE, ~line_sep, extra_css = NULL, ~include_empty, border_left = FALSE, border_right = FALSE",
            help = "Adds headings that span columns, as in c(\" \" = 1, \"Men\" = 2, \"Women\" = 2).")
    static Value header(Context context, Value kable, Vector header, Named rest) {
        TableModel table = KableStyles.tableOf(context, kable);
        List<Span> spans = spans(header);
        long covered = spans.stream().mapToLong(Span::size).sum();
        if (covered != table.columns()) {
            throw new EpiError("The new header row you provided has a total of " + covered
                    + " columns but the original kable_input has " + table.columns() + ".");
        }
        CellStyles looks = new CellStyles(rest);
        List<TableModel.Row> rows = new ArrayList<>(table.rows());
        rows.add(
                0,
                new TableModel.Row(
                        TableModel.Part.HEAD,
                        Positions.each(
                                spans.size(),
                                k -> TableModel.Cell.marked(looks.label(spans.get(k).label), 'c', spans.get(k).size)
                                        .styled(looks.css(k)
                                                + (looks.arguments().flag("line", true)
                                                        ? ""
                                                        : "border-bottom:hidden;")))));
        return Kable.styled(context, table.withRows(rows));
    }

    @Builtin(
            name = {"pack_rows", "kableExtra::group_rows"},
            args =
                    "kable_input, group_label = NULL, start_row = NULL, end_row = NULL, index = NULL, label_row_css = \"\", ~latex_gap_space, escape = TRUE, ~latex_align, ~latex_wrap_text, ~colnum, bold = TRUE, italic = FALSE, ~hline_before, hline_after = FALSE, ~extra_latex_after, indent = TRUE, monospace = FALSE, underline = FALSE, strikeout = FALSE, color = NULL, background = NULL",
            help = "Puts a label above some rows, or with index above each group of rows.")
    static Value pack(
            Context context,
            Value kable,
            @Nullable String label,
            @Nullable Integer start,
            @Nullable Integer end,
            @Nullable Vector index,
            Named rest) {
        TableModel table = KableStyles.tableOf(context, kable);
        CellStyles looks = new CellStyles(rest);
        if (index != null) {
            int first = 1;
            for (Span span : spans(index)) {
                if (!span.label.isBlank()) table = packed(table, span.label, first, first + span.size - 1, looks);
                first += span.size;
            }
        } else if (label != null && start != null && end != null) {
            table = packed(table, label, start, end, looks);
        } else {
            throw new EpiError(context.name() + "() needs a label with its first and last row, or an index");
        }
        return Kable.styled(context, table);
    }

    private static TableModel packed(TableModel table, String label, int first, int last, CellStyles looks) {
        KableStyles.within(
                new int[] {first, last}, 1, table.rowsOf(TableModel.Part.BODY).size(), "row");
        List<TableModel.Row> rows = new ArrayList<>();
        int counted = 0;
        for (TableModel.Row row : table.rows()) {
            int number = row.part() == TableModel.Part.BODY ? ++counted : 0;
            if (number == first) {
                // Such a label often comes from the data.
                TableModel.Cell cell = new TableModel.Cell(
                        label,
                        !looks.arguments().flag("escape", true),
                        'l',
                        table.columns(),
                        0,
                        looks.css(0) + looks.arguments().text("label_row_css", ""));
                rows.add(new TableModel.Row(TableModel.Part.GROUP, List.of(cell)));
            }
            int steps = number >= first && number <= last && looks.arguments().flag("indent", true) ? 1 : 0;
            rows.add(new TableModel.Row(
                    row.part(),
                    Positions.each(row.cells().size(), j -> row.cells().get(j).indented(j == 0 ? steps : 0))));
        }
        return table.withRows(rows);
    }

    private static String mark(String kind, int k) {
        return switch (kind) {
            case "number" -> "<sup>" + (k + 1) + "</sup> ";
            case "alphabet" -> "<sup>" + (char) ('a' + k % 26) + "</sup> ";
            case "symbol" ->
                "<sup>"
                        + MarkdownText.escaped(String.valueOf(SYMBOLS.charAt(k % SYMBOLS.length()))
                                .repeat(1 + k / SYMBOLS.length()))
                        + "</sup> ";
            default -> "";
        };
    }

    @Builtin(
            name = "footnote",
            args =
                    "kable_input, general = NULL, number = NULL, alphabet = NULL, symbol = NULL, footnote_order = NULL, footnote_as_chunk = FALSE, escape = TRUE, ~threeparttable, ~fixed_small_size, general_title = \"Note: \", number_title = \"\", alphabet_title = \"\", symbol_title = \"\", title_format = \"italic\", !symbol_manual = NULL",
            help = "Adds notes below a table: general, or marked by numbers, letters or symbols.")
    static Value footnote(Context context, Value kable, Named rest) {
        CellStyles looks = new CellStyles(rest);
        Named given = looks.arguments();
        List<String> formats = List.of(given.texts("title_format"));
        String emphasis = (formats.contains("bold") ? "**" : "") + (formats.contains("italic") ? "*" : "");
        List<String> notes = new ArrayList<>();
        for (String kind : given.texts("footnote_order", "general", "number", "alphabet", "symbol")) {
            String[] texts = given.texts(kind);
            List<String> lines = new ArrayList<>(
                    Positions.each(texts.length, k -> mark(kind, k) + looks.label(String.valueOf(texts[k]))));
            if (lines.isEmpty()) continue;
            String title = given.text(kind + "_title", "").strip();
            if (!title.isEmpty()) lines.add(0, emphasis + title + emphasis);
            notes.addAll(given.flag("footnote_as_chunk", false) ? List.of(String.join(" ", lines)) : lines);
        }
        return Kable.styled(context, KableStyles.tableOf(context, kable).withNotes(notes));
    }

    @Builtin(
            name = "add_footnote",
            args =
                    "input, label, notation = c(\"alphabet\", \"number\", \"symbol\", \"none\"), ~threeparttable, escape = TRUE",
            help = "Adds marked notes below a table.")
    static Value addFootnote(Context context, Value kable, String[] labels, String notation, boolean escape) {
        CellStyles looks = new CellStyles(Named.NONE.with("escape", escape));
        return Kable.styled(
                context,
                KableStyles.tableOf(context, kable)
                        .withNotes(Positions.each(
                                labels.length, k -> mark(notation, k) + looks.label(String.valueOf(labels[k])))));
    }
}
