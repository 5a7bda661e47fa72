package epi.library.kableextra;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.knitr.Kable;
import epi.library.support.Exhibits;
import epi.library.support.Named;
import epi.markup.Html;
import epi.markup.TableModel;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** kableExtra's changes to the look of a table, or of its rows, columns and cells. */
final class KableStyles {
    private static final String FONT =
            "bold = FALSE, italic = FALSE, monospace = FALSE, underline = FALSE, strikeout = FALSE, color = NULL, background = NULL, extra_css = NULL";

    private KableStyles() {}

    static TableModel tableOf(Context context, Value kable) {
        TableModel table = Kable.carried(context, kable);
        if (table != null) return table;
        throw new EpiError(context.name() + "() needs a table from kable() or kbl(), not " + kable.describe());
    }

    @Builtin(name = "print.kableExtra", args = "x, ~...", help = "Shows a styled table: as text in the console.")
    static void print(Context context, Value x) {
        Exhibits.show(context, tableOf(context, x));
    }

    @Builtin(
            name = "kable_styling",
            args =
                    "kable_input, bootstrap_options = \"basic\", latex_options = \"basic\", full_width = NULL, position = \"center\", font_size = NULL, ~row_label_position, ~repeat_header_text, ~repeat_header_method, ~repeat_header_continued, ~stripe_color, ~stripe_index, ~latex_table_env, ~protect_latex, ~table.envir, fixed_thead = FALSE, !htmltable_class = NULL, html_font = NULL, ~wraptable_width",
            help =
                    "Makes a table \"striped\", \"bordered\", \"hover\" or \"condensed\", and sets its width, place and font.")
    static Value styling(Context context, Value kable, Dots rest) {
        Named given = new Named(rest);
        List<String> classes = new ArrayList<>();
        for (String name : List.of("bootstrap_options", "latex_options", "lightable_options")) {
            Arrays.stream(given.texts(name))
                    .filter(one -> one != null && one.matches("striped|bordered|hover|condensed"))
                    .forEach(classes::add);
        }
        if (given.flag("full_width", true)) classes.add("wide");
        if (!(given.get("fixed_thead") instanceof Lgl fixed) || fixed.isTrue(0)) classes.add("fixed");
        classes.add(given.choice("position", "center", "left", "right", "float_left", "float_right"));
        return Kable.styled(
                context, tableOf(context, kable).styled(String.join(" ", classes), new CellStyles(given).css(0)));
    }

    @Builtin(
            name = {"kable_classic", "kable_classic_2", "kable_minimal", "kable_paper", "kable_material"},
            args =
                    "kable_input, lightable_options = \"basic\", html_font = NULL, full_width = NULL, position = \"center\", font_size = NULL, fixed_thead = FALSE, bootstrap_options = \"basic\", latex_options = \"basic\"",
            help = "As kable_styling; each of these themes is the report's own.")
    static Value theme(Context context, Value kable, Dots rest) {
        return styling(context, kable, rest);
    }

    /** Changes the cells of the data, whose rows count from 1; the row of column names is 0. */
    private interface Change {
        TableModel.Cell of(int row, int column, TableModel.Cell cell);
    }

    private static Value changed(Context context, TableModel table, Change change) {
        int names = table.rowsOf(TableModel.Part.HEAD).size() - 1;
        List<TableModel.Row> rows = new ArrayList<>();
        int counted = 0;
        for (TableModel.Row row : table.rows()) {
            int number = row.part() == TableModel.Part.BODY ? ++counted : rows.size() == names ? 0 : -1;
            rows.add(
                    number < 0
                            ? row
                            : new TableModel.Row(
                                    row.part(),
                                    Positions.each(
                                            row.cells().size(),
                                            j -> change.of(
                                                    number, j + 1, row.cells().get(j)))));
        }
        return Kable.styled(context, table.withRows(rows));
    }

    static Set<Integer> within(int[] chosen, int least, int most, String what) {
        for (int one : chosen) {
            if (one < least || one > most)
                throw new EpiError(
                        "there is no " + what + " " + Int.of(one).strings()[0] + " in a table that has " + most);
        }
        return Arrays.stream(chosen).boxed().collect(Collectors.toSet());
    }

    @Builtin(
            name = "row_spec",
            args = "kable_input, row, " + FONT
                    + ", align = NULL, font_size = NULL, !angle = NULL, hline_after = FALSE, ~extra_latex_after",
            help = "Styles rows of a table; row 0 is the heading.")
    static Value rowSpec(Context context, Value kable, int[] rows, Named rest) {
        TableModel table = tableOf(context, kable);
        Set<Integer> chosen = within(rows, 0, table.rowsOf(TableModel.Part.BODY).size(), "row");
        String css = new CellStyles(rest).css(0);
        return changed(context, table, (i, j, cell) -> chosen.contains(i) ? cell.styled(css) : cell);
    }

    @Builtin(
            name = "column_spec",
            args =
                    "kable_input, column, width = NULL, " + FONT
                            + ", border_left = FALSE, border_right = FALSE, width_min = NULL, width_max = NULL, include_thead = FALSE, ~latex_column_spec, ~latex_valign, !link = NULL, ~new_tab, !tooltip = NULL, !popover = NULL, !image = NULL",
            help = "Styles columns of a table; a style may have a value for each row.")
    static Value columnSpec(Context context, Value kable, int[] columns, Named rest) {
        TableModel table = tableOf(context, kable);
        Set<Integer> chosen = within(columns, 1, table.columns(), "column");
        CellStyles looks = new CellStyles(rest);
        int first = looks.arguments().flag("include_thead", false) ? 0 : 1;
        return changed(
                context,
                table,
                (i, j, cell) -> chosen.contains(j) && i >= first ? cell.styled(looks.css(i - first)) : cell);
    }

    @Builtin(
            name = "add_indent",
            args = "kable_input, positions, level_of_indent = 1, all_cols = FALSE, target_cols = 1",
            help = "Indents rows of a table.")
    static Value indent(Context context, Value kable, int[] positions, int level, boolean all, int[] columns) {
        TableModel table = tableOf(context, kable);
        Set<Integer> rows =
                within(positions, 1, table.rowsOf(TableModel.Part.BODY).size(), "row");
        Set<Integer> targets = within(columns, 1, table.columns(), "column");
        within(new int[] {level}, 0, 20, "level of indentation");
        return changed(
                context,
                table,
                (i, j, cell) -> rows.contains(i) && (all || targets.contains(j)) ? cell.indented(level) : cell);
    }

    @Builtin(
            name = "collapse_rows",
            args =
                    "kable_input, columns = NULL, ~valign, ~latex_hline, !row_group_label_position = \"identity\", ~custom_latex_hline, ~row_group_label_fonts, ~headers_to_remove, !target = NULL, ~col_names, ~longtable_clean_cut",
            help = "Shows a value once, at the top of the rows that repeat it.")
    static Value collapse(Context context, Value kable, int @Nullable [] columns) {
        TableModel table = tableOf(context, kable);
        Set<Integer> chosen = within(
                columns != null ? columns : Positions.range(1, table.columns() + 1), 1, table.columns(), "column");
        List<TableModel.Row> body = table.rowsOf(TableModel.Part.BODY);
        return changed(
                context,
                table,
                (i, j, cell) -> i > 1
                                && chosen.contains(j)
                                && body.get(i - 2).cells().get(j - 1).text().equals(cell.text())
                        ? cell.blank().styled("border-top:hidden;")
                        : cell);
    }

    @Builtin(
            name = {"cell_spec", "text_spec"},
            args =
                    "x, ~format, " + FONT
                            + ", align = NULL, font_size = NULL, !angle = NULL, !tooltip = NULL, !popover = NULL, !link = NULL, ~new_tab, escape = TRUE, ~background_as_tile, ~latex_background_in_cell",
            help = "Each value as styled HTML, for kable(escape = FALSE).")
    static Value cellSpec(Context context, Value x, Named rest) {
        CellStyles looks = new CellStyles(rest);
        String[] texts = context.strings(x);
        boolean escape = looks.arguments().flag("escape", true);
        return Str.tabulate(
                texts.length,
                i -> "<span" + Html.style(looks.css(i)) + ">"
                        + (texts[i] == null ? "NA" : escape ? Html.escaped(texts[i]) : texts[i]) + "</span>");
    }

    @Builtin(
            name = "scroll_box",
            args = "kable_input, height = NULL, width = NULL, ~box_css, extra_css = NULL, fixed_thead = TRUE",
            help = "Puts a table in a box that scrolls on the screen.")
    static Value scrollBox(Context context, Value kable, Named given) {
        return Kable.styled(
                context,
                tableOf(context, kable)
                        .styled(given.flag("fixed_thead", true) ? "fixed" : "", new CellStyles(given).css(0)));
    }
}
