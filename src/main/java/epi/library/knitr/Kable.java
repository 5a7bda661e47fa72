package epi.library.knitr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Exhibits;
import epi.markup.Exhibit;
import epi.markup.Html;
import epi.markup.MarkdownHtml;
import epi.markup.TableModel;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A data frame or matrix as the source of a Markdown or HTML table. */
public final class Kable {
    /** The attribute that holds the table itself, beside its source. */
    private static final String MODEL = "table";

    private Kable() {}

    /** The alignment is l, c or r. */
    private record Column(String heading, String[] cells, char alignment) {}

    private record Arguments(
            double @Nullable [] digits, Vector rowNames, Value colNames, String @Nullable [] align, Lst formatArgs) {}

    @Builtin(
            name = {"kable", "kableExtra::kbl"},
            args =
                    "x, format, digits, row.names = NA, col.names = NA, align, caption = NULL, label = NULL, format.args = NULL, escape = TRUE, table.attr = '', booktabs = FALSE, longtable = FALSE, linesep, position = '', centering = TRUE, ~valign, ~vline, ~toprule, ~midrule, ~bottomrule, ~caption.short, ~table.envir, !...",
            help = "A data frame or matrix as a table in Markdown ('pipe' or 'simple'), HTML or LaTeX.")
    static Value table(
            Context context,
            Value x,
            @Nullable String formatGiven,
            Arguments arguments,
            @Nullable String caption,
            boolean escape,
            String attributes,
            LatexTable latex) {
        Value asked = formatGiven != null ? Str.of(formatGiven) : context.option("knitr.table.format");
        // A report shows the table itself, whatever the form of its source.
        if (Equality.identical(asked, Str.of("latex")) && Exhibits.areShown(context)) asked = Null.VALUE;
        String format = Context.choose("format", asked, "pipe", "simple", "html", "latex", "markdown", "pandoc")
                .replace("markdown", "pipe")
                .replace("pandoc", "simple");
        if (x instanceof Lst several
                && !x.isFrame()
                && format.matches("pipe|simple")
                && !context.name().endsWith("kbl")) {
            List<String> lines = new ArrayList<>(caption == null ? List.of() : List.of("Table: " + caption));
            for (Value one : several.data()) {
                if (!lines.isEmpty()) lines.add("");
                lines.addAll(List.of(
                        table(context, rectangle(context, one), format, arguments, null, escape, attributes, latex)
                                .strings()));
            }
            return Str.of(lines).withAttr("format", Str.of(format)).withClass("knitr_kable");
        }
        Vector rectangle = rectangle(context, x);
        List<Column> columns = columns(context, rectangle, arguments);
        boolean headed = !arguments.colNames.isNull()
                && (arguments.colNames instanceof Str || rectangle.isFrame() || rectangle.dimnames(1) != null);
        TableModel table = model(columns, rectangle.nrow(), headed, Objects.requireNonNullElse(caption, ""), escape);
        if (context.name().endsWith("kbl")) return styled(context, table);
        List<String> lines = new ArrayList<>();
        if (format.equals("html")) {
            lines.add(html(columns, rectangle.nrow(), headed, caption, escape, attributes));
        } else if (format.equals("latex")) {
            UnaryOperator<String> safe = text -> escape ? LatexTable.escaped(text) : text;
            lines.add(latex.text(
                    headed
                            ? Items.map(columns, column -> column.heading.isEmpty() ? " " : safe.apply(column.heading))
                            : null,
                    Positions.each(
                            rectangle.nrow(),
                            i -> Items.map(
                                    columns, column -> safe.apply(Objects.requireNonNullElse(column.cells[i], "NA")))),
                    Items.joined(columns, column -> "" + column.alignment, ""),
                    caption));
        } else {
            if (caption != null) lines.addAll(List.of("Table: " + caption, ""));
            lines.addAll(markdown(columns, rectangle.nrow(), headed, format.equals("pipe")));
        }
        return carrying(Str.of(lines), format, table).withClass("knitr_kable");
    }

    /** A table as kableExtra passes it on. Its text is its HTML, for code that writes it to a file. */
    public static Value styled(Context context, TableModel table) {
        MarkdownHtml page = new MarkdownHtml(context.interpreter().folder(), MarkdownHtml.Layout.PLAIN, context::note);
        return carrying(Str.of(page.table(table, "")), "html", table).withClass("kableExtra", "knitr_kable");
    }

    private static Value carrying(Str source, String format, TableModel table) {
        return source.withAttr("format", Str.of(format))
                .withAttr(MODEL, table.toValue().with("source", source));
    }

    /** The table that a result of kable() carries, or null. */
    public static @Nullable TableModel carried(Context context, Value kable) {
        if (!(kable.attr(MODEL) instanceof Lst stored)) return null;
        if (!Arrays.equals(stored.texts("source"), kable.strings()))
            context.note(
                    "edits to the text of a table are not shown. Change the data before kable(), or cat() the text with results = \"asis\".");
        return TableModel.from(stored);
    }

    /** Cells are text unless {@code escape} is off; so are headings, but for those with a formula or emphasis in them. */
    private static TableModel model(List<Column> columns, int rows, boolean headed, String caption, boolean escape) {
        List<TableModel.Row> all = new ArrayList<>();
        for (int i : Positions.range(headed ? -1 : 0, rows)) {
            all.add(new TableModel.Row(
                    i < 0 ? TableModel.Part.HEAD : TableModel.Part.BODY, Items.map(columns, column -> {
                        String text = i < 0 ? column.heading : Objects.requireNonNullElse(column.cells[i], "NA");
                        boolean marked = !escape
                                || (i < 0
                                        && text.matches(
                                                "[^<\\[]*(\\$[^$\\s)][^$]*(?<!\\s)\\$(?!\\d)|\\*\\*.+\\*\\*|\\^\\w+\\^)[^<\\[]*"));
                        return new TableModel.Cell(
                                text.strip(), marked, column.alignment, 1, text.startsWith("  ") ? 1 : 0, "");
                    })));
        }
        return TableModel.of(all, caption, List.of());
    }

    private static Vector rectangle(Context context, Value x) {
        if (x.isFrame() || x.isMatrix()) return x.asVector();
        if (x instanceof Lst)
            throw new EpiError("kable() in epi takes a table, or a list of them in Markdown, not " + x.describe());
        return context.invoke(
                        "as.data.frame",
                        x.inherits("table") || (x.dim() != null && x.dim().length > 1)
                                ? x
                                : Lst.single("x", x.dim() == null ? x : context.invoke("c", x)))
                .asVector();
    }

    private static List<Column> columns(Context context, Vector x, Arguments arguments) {
        int count = x.isFrame() ? x.length() : x.ncol();
        boolean renamed = arguments.colNames instanceof Str;
        String[] headings = renamed ? arguments.colNames.strings() : x.isFrame() ? x.names() : x.dimnames(1);
        String[] labels = x.isFrame() ? Frames.rowLabels(x).data() : x.dimnames(0);
        List<Column> columns = new ArrayList<>();
        boolean labelled = arguments.rowNames.isNa(0)
                ? !Arrays.equals(labels, Int.range(1, x.nrow()).strings())
                : arguments.rowNames.logicals()[0] == 1;
        int skipped = labelled && labels != null && headings != null && headings.length == count + 1 ? 1 : 0;
        if (headings != null && headings.length != count + skipped) {
            throw new EpiError("length of 'dimnames' [2] not equal to array extent\n'col.names' has " + headings.length
                    + " names for " + count + " columns");
        }
        if (labelled && labels != null)
            columns.add(new Column(headings != null && skipped == 1 ? headings[0] : "", labels, 'l'));
        String align = arguments.align == null ? "" : String.join("", arguments.align);
        if (!align.matches("[lcr]*"))
            throw new EpiError("'align' must be a character vector of possible values 'l', 'r', and 'c'");
        double[] digits = arguments.digits == null || arguments.digits.length == 0
                ? new double[] {context.digits()}
                : arguments.digits;
        Lst values = Lst.tabulate(count, j -> {
            Value column = x instanceof Lst frame && x.isFrame()
                    ? frame.get(j)
                    : Frames.column(x, j).bare();
            boolean rounded = isNumber(column) || column.inherits("difftime");
            return rounded ? context.invoke("round", column, Dbl.of(digits[j % digits.length])) : column;
        });
        String missing = context.option("knitr.kable.NA") instanceof Str text ? text.text(0) : "NA";
        for (int j = 0; j < count; j++) {
            Vector column = values.get(j).asVector();
            if (column.length() != x.nrow())
                throw new EpiError("kable() in epi does not support a column that is itself a table");
            boolean duration = column.inherits("difftime");
            String[] texts = isNumber(column) || duration
                    ? context.invoke(
                                    "format",
                                    Dots.of(column).and("trim", Lgl.TRUE).and(Dots.fromList(arguments.formatArgs)))
                            .strings()
                    : context.strings(column);
            String[] cells = Str.array(
                    texts.length,
                    i -> texts[i] == null || (column.isNa(i) && !duration && !texts[i].equals("NaN"))
                            ? missing
                            : texts[i].strip());
            char side = align.isEmpty() ? isNumber(column) ? 'r' : 'l' : align.charAt(j % align.length());
            columns.add(new Column(
                    headings == null ? "" : Objects.requireNonNullElse(headings[j + skipped], "NA"), cells, side));
        }
        return columns;
    }

    private static boolean isNumber(Value column) {
        return column.isNumeric()
                && !column.inherits("Date")
                && !column.inherits("POSIXct")
                && !column.inherits("difftime");
    }

    private static List<String> markdown(List<Column> columns, int rows, boolean headed, boolean piped) {
        List<String[]> blocks = new ArrayList<>();
        for (Column column : columns) {
            String[] texts = Stream.concat(Stream.of(headed ? column.heading : ""), Arrays.stream(column.cells))
                    .map(text -> Objects.requireNonNullElse(text, "NA").replace("|", piped ? "&#124;" : "|"))
                    .toArray(String[]::new);
            int width = Math.max(3, Text.widest(texts) + (column.alignment == 'c' ? 2 : 1));
            String side = column.alignment == 'l' ? "left" : column.alignment == 'r' ? "right" : "centre";
            String rule = (piped && column.alignment != 'r' ? ":" : "-")
                    + "-".repeat(width - 2)
                    + (piped && column.alignment != 'l' ? ":" : "-");
            blocks.add(Str.array(rows + 2, i -> i == 1 ? rule : Text.justify(texts[Math.max(0, i - 1)], width, side)));
        }
        List<String> lines = new ArrayList<>();
        for (int i : Positions.range(headed || piped ? 0 : 1, rows + 2)) {
            List<String> cells = Items.map(blocks, block -> block[i]);
            lines.add(piped ? "|" + String.join("|", cells) + "|" : String.join("  ", cells));
        }
        if (!headed && !piped) lines.add(lines.get(0));
        return lines;
    }

    private static String html(
            List<Column> columns,
            int rows,
            boolean headed,
            @Nullable String caption,
            boolean escape,
            String attributes) {
        StringBuilder text = new StringBuilder(("<table " + attributes).strip() + ">\n");
        if (caption != null) text.append("<caption>").append(caption).append("</caption>\n");
        for (int i = headed ? -1 : 0; i < rows; i++) {
            String tag = i < 0 ? "th" : "td";
            text.append(i < 0 ? " <thead>\n" : i == 0 ? "<tbody>\n" : "").append("  <tr>\n");
            for (Column column : columns) {
                String cell = i >= 0
                        ? Objects.requireNonNullElse(column.cells[i], "NA")
                        : column.heading.isEmpty() ? " " : column.heading;
                String side = column.alignment == 'l' ? "left" : column.alignment == 'r' ? "right" : "center";
                text.append("   <%s style=\"text-align:%s;\"> %s </%1$s>\n"
                        .formatted(tag, side, escape ? Html.escaped(cell) : cell));
            }
            text.append("  </tr>\n").append(i < 0 ? " </thead>\n" : "");
        }
        return text + (rows == 0 ? "<tbody>\n" : "") + "</tbody>\n</table>";
    }

    @Builtin(
            name = "print.knitr_kable",
            args = "x, ~...",
            help = "Shows a table in a report, and its source elsewhere.")
    static void print(Context context, Vector x) {
        Runnable asText = () -> context.out(
                (x.attr("format") instanceof Str format && format.text(0).matches("html|latex") ? "" : "\n\n")
                        + String.join("\n", x.strings()) + "\n");
        TableModel table = Exhibits.areShown(context) ? carried(context, x) : null;
        if (table != null) {
            Exhibits.show(context, new Exhibit.Tabular(table), asText);
        } else {
            asText.run();
        }
    }
}
