package epi.library.gtsummary;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.tidy.rlang.Quosure;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Items;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reading a cell back into text, and further columns. */
final class TableExtras {
    private TableExtras() {}

    private static String worded(Context context, double p) {
        return context.invoke("style_pvalue", Dots.of(Dbl.of(p)).and("prepend_p", true))
                .strings()[0];
    }

    @Builtin(
            name = "inline_text",
            args = "x, variable, column = NULL, level = NULL, pattern = NULL, time = NULL, !...",
            help =
                    "A cell of a table as text, for a report's sentences. A pattern such as \"{estimate}\" chooses among the row's columns.")
    static Value inline(
            Context context,
            SummaryTable table,
            @Nullable Lazy variable,
            @Nullable Lazy column,
            @Nullable String level,
            @Nullable String pattern,
            @Nullable Vector time) {
        List<String> variables = table.lines().stream()
                .map(SummaryTable.Line::variable)
                .distinct()
                .toList();
        List<String> chosen = variable == null
                ? variables
                : Choices.names(context, Choices.named(variables), Map.of(), Quosure.of(context, variable));
        if (chosen.size() != 1)
            throw new EpiError("`variable` must choose one of " + Names.listed(variables.toArray(String[]::new)));
        String[] labels = table.fields().get(0).texts();
        int[] rows = Positions.where(
                labels.length,
                i -> table.lines().get(i).variable().equals(chosen.get(0))
                        && (level == null
                                ? table.lines().get(i).kind().equals("label")
                                : !table.lines().get(i).kind().equals("label") && labels[i].equals(level)));
        if (rows.length != 1)
            throw new EpiError(
                    rows.length == 0
                            ? "'" + chosen.get(0) + "' has no level \"" + level + "\""
                            : "the table has that row more than once");
        Map<String, String> cells = new LinkedHashMap<>();
        for (SummaryTable.Field field : table.fields()) {
            String text = field.texts()[rows[0]];
            double number = field.numbers()[rows[0]];
            cells.put(
                    field.name(),
                    field.name().startsWith("p.value") && !Double.isNaN(number)
                            ? worded(context, number)
                            : field.name().startsWith("conf.low") ? text.replaceFirst(", .*", "") : text);
        }
        SummaryTable.Field limits = table.field("conf.low");
        if (limits != null) cells.put("conf.level*100", limits.heading().replaceAll("[^\\d.]", ""));
        if (pattern != null && column == null) return Str.of(CountTables.filled(pattern, cells));
        if (pattern != null)
            throw new EpiError(
                    "inline_text() in epi takes a `column` or a `pattern` of columns, not both\nSet the statistic in tbl_summary()");
        if (column == null && time == null && cells.containsKey("estimate"))
            return Str.of(
                    CountTables.filled("{estimate} ({conf.level*100}% CI {conf.low}, {conf.high}; {p.value})", cells));
        String name = time != null
                ? "stat_" + (Groups.match(time, table.inputs().vector("times"))[0] + 1)
                : column == null ? "stat_0" : columnOf(context, table, column, cells.keySet());
        return Str.of(CountTables.filled("{" + name + "}", cells));
    }

    /** A column may be named by its group. */
    private static String columnOf(Context context, SummaryTable table, Lazy column, Set<String> names) {
        if (column.expr() instanceof Symbol bare && names.contains(bare.name())) return bare.name();
        String text = context.strings(column.value())[0];
        int group = table.inputs().has("groups")
                ? Arrays.asList(Factors.levels(table.inputs().get("groups"))).indexOf(text)
                : -1;
        return group >= 0 ? "stat_" + (group + 1) : text;
    }

    @Builtin(
            name = "add_q",
            args = "x, method = 'fdr', pvalue_fun = NULL, ~quiet",
            help = "Adds the P-values adjusted for their number.")
    static Value adjusted(Context context, Value x, String method, @Nullable Value style) {
        SummaryTable table = SummaryTable.of(context, x);
        SummaryTable.Field p = table.field("p.value");
        if (p == null) throw new EpiError("There is no p-value column. Call add_p() first.");
        return table.with(
                        table.fields().size(),
                        SummaryTable.Field.ofNumbers(
                                        "q.value",
                                        "",
                                        context.invoke("p.adjust", Dbl.of(p.numbers()), Str.of(method))
                                                .doubles(),
                                        Roundings.chosen(context, style, q -> Roundings.pValue(q, 1)))
                                .headed(
                                        "q.value",
                                        "**q-value**",
                                        "",
                                        (method.matches("fdr|BH") ? "False discovery rate" : method)
                                                + " correction for multiple testing"))
                .toValue(x.classes());
    }

    @Builtin(
            name = "add_stat_label",
            args = "x, location = c('row', 'column'), !label = NULL",
            help = "Says which statistic each row shows, beside its label or in a column, in place of the footnote.")
    static Value statisticLabels(Context context, Value x, String location) {
        SummaryTable table = SummaryTable.of(context, x);
        Map<String, String> legends = new HashMap<>();
        SummaryTables.variables(context, table.inputs())
                .forEach(variable -> legends.put(variable.name(), variable.legend()));
        List<String> texts = Items.map(
                table.lines(), line -> line.kind().equals("label") ? legends.getOrDefault(line.variable(), "") : "");
        SummaryTable plain = table.changing(
                name -> name.startsWith("stat_"),
                field -> field.headed(field.name(), field.heading(), field.spanner(), ""));
        if (location.equals("column"))
            return plain.with(1, SummaryTable.Field.of("stat_label", "**Statistic**", "", texts))
                    .toValue(x.classes());
        return plain.changing(
                        "label"::equals,
                        old -> new SummaryTable.Field(
                                old.name(),
                                old.heading(),
                                old.spanner(),
                                old.footnote(),
                                Str.array(
                                        texts.size(),
                                        i -> old.texts()[i] + (texts.get(i).isEmpty() ? "" : ", " + texts.get(i))),
                                old.styles(),
                                old.numbers()))
                .toValue(x.classes());
    }

    @Builtin(
            name = {"as_gt", "as_flex_table"},
            args = "x, !...",
            help =
                    "The table as it is: epi shows it in reports by itself, and has neither gt nor flextable to style it further.")
    static Value unchanged(Context context, Value x) {
        SummaryTable.of(context, x);
        return x;
    }

    @Builtin(
            name = {"theme_gtsummary_compact", "reset_gtsummary_theme"},
            args = "~...",
            help = "Accepted without effect: epi's tables have one look, and no theme changes their numbers.")
    static void theme(Context context) {
        context.note("epi's summary tables have one look.");
    }
}
