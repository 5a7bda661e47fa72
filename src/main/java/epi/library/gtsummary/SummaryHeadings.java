package epi.library.gtsummary;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.fit.Fitted;
import epi.library.knitr.Kable;
import epi.library.support.Characteristic;
import epi.library.support.Exhibits;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tibble.Tibbles;
import epi.markup.MarkdownText;
import epi.markup.TableModel;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Changes to the headings, notes and emphasis of a summary table, and the ways to show it. */
final class SummaryHeadings {
    private SummaryHeadings() {}

    /** A heading with {level}, {n}, {N} and {p} filled in for a column. */
    static String filled(Context context, String pattern, Lst inputs, String column) {
        Lst.Builder fields = Lst.builder();
        if (inputs.get("groups") instanceof Int groups) {
            int group = column.matches("stat_\\d+")
                    ? Integer.parseInt(column.substring("stat_".length())) - 1
                    : Characteristic.ALL;
            int n = new Characteristic(groups, groups).size(group);
            fields.add(
                            "level",
                            group < 0
                                    ? "Overall"
                                    : MarkdownText.escaped(String.valueOf(Factors.levels(groups)[group])
                                            .strip()))
                    .add("n", n)
                    .add("N", groups.length())
                    .add("p", (double) n / groups.length());
        } else if (inputs.get("fits") instanceof Lst fits && fits.length() == 1 && pattern.contains("{")) {
            fields.add("N", Fitted.of(context, fits.get(0)).subjects());
        }
        Lst known = fields.build();
        // Otherwise a variable of the user's with that name would stand in for the count.
        for (String name : column.startsWith("stat_") ? List.of("N", "n", "p", "level") : List.of("N")) {
            if (!known.has(name) && pattern.matches("(?s).*\\{(style_\\w+\\()?" + name + "[}),].*"))
                throw new EpiError(
                        "{" + name
                                + "} is not known for a table made of several\nSet the heading before the tables are merged or stacked");
        }
        return DynamicDots.glued(
                context, pattern.replaceAll("\\{([nN])}", "{style_number($1)}"), Env.of(known, context.env()));
    }

    private static Map<String, String> namesOf(SummaryTable table) {
        Map<String, String> names = new LinkedHashMap<>();
        table.fields().forEach(field -> names.put(field.name(), field.name()));
        return names;
    }

    @Builtin(
            name = {"modify_header", "modify_spanning_header", "modify_footnote"},
            args = "x, ..., !text_interpret = \"md\", ~quiet, update = NULL",
            help =
                    "Sets the heading, spanning heading or footnote of columns, as in label = \"**Variable**\" or all_stat_cols() ~ \"{level}\".")
    static Value modify(Context context, Value x, Dots dots, @Nullable Value update) {
        SummaryTable table = SummaryTable.of(context, x);
        Value given =
                update != null ? update : dots.size() == 1 && dots.get(0) instanceof Lst list ? list : dots.toList();
        Map<String, Value> texts =
                Choices.settings(context, Choices.named(namesOf(table).keySet()), namesOf(table), given);
        return table.changing(texts::containsKey, field -> {
                    String pattern =
                            Objects.requireNonNull(texts.get(field.name())).strings()[0];
                    String text = pattern == null ? "" : filled(context, pattern, table.inputs(), field.name());
                    return switch (context.name()) {
                        case "modify_header" ->
                            field.headed(field.name(), text + " ", field.spanner(), field.footnote());
                        case "modify_footnote" -> field.headed(field.name(), field.heading(), field.spanner(), text);
                        default -> field.headed(field.name(), field.heading(), text, field.footnote());
                    };
                })
                .toValue(x.classes());
    }

    @Builtin(name = "modify_column_hide", args = "x, columns", help = "Leaves columns out of a table.")
    static Value hide(Context context, Value x, Lazy columns) {
        SummaryTable table = SummaryTable.of(context, x);
        List<String> hidden = Choices.names(
                context, Choices.named(namesOf(table).keySet()), namesOf(table), Quosure.of(context, columns));
        return table.changing(hidden::contains, field -> field.headed(field.name(), "", "", ""))
                .toValue(x.classes());
    }

    @Builtin(name = "modify_caption", args = "x, caption, !text_interpret = \"md\"", help = "Gives a table a caption.")
    static Value caption(Context context, Value x, String caption) {
        SummaryTable table = SummaryTable.of(context, x);
        return new SummaryTable(
                        table.lines(),
                        table.fields(),
                        filled(context, caption, table.inputs(), ""),
                        table.notes(),
                        table.inputs())
                .toValue(x.classes());
    }

    @Builtin(
            name = {"bold_labels", "bold_levels", "italicize_labels", "italicize_levels"},
            args = "x",
            help = "Emphasises the names of a table's variables, or of their levels.")
    static Value emphasise(Context context, Value x) {
        SummaryTable table = SummaryTable.of(context, x);
        String kinds = context.name().endsWith("labels") ? "label" : "level|missing";
        return table.changing(
                        "label"::equals,
                        field -> field.styled(
                                i -> table.lines().get(i).kind().matches(kinds),
                                context.name().startsWith("bold") ? "font-weight:bold;" : "font-style:italic;"))
                .toValue(x.classes());
    }

    @Builtin(name = "bold_p", args = "x, t = 0.05, !q = FALSE", help = "Emphasises the P-values below a threshold.")
    static Value boldP(Context context, Value x, double threshold) {
        return SummaryTable.of(context, x)
                .changing(
                        name -> name.startsWith("p.value"),
                        field -> field.styled(i -> field.numbers()[i] < threshold, "font-weight:bold;"))
                .toValue(x.classes());
    }

    @Builtin(name = "print.gtsummary", args = "x, ~...", help = "Shows a summary table: as text in the console.")
    static void print(Context context, SummaryTable x) {
        Exhibits.show(context, x.model());
    }

    @Builtin(
            name = {"as_kable", "as_kable_extra"},
            args = "x, caption = NULL, ~booktabs, ~longtable, ~linesep, !...",
            help = "A summary table as one that kableExtra can style.")
    static Value asKable(Context context, SummaryTable x, @Nullable String caption) {
        TableModel table = x.model();
        return Kable.styled(context, caption == null ? table : table.withCaption(caption));
    }

    @Builtin(
            name = {"as_tibble.gtsummary", "as.data.frame.gtsummary"},
            args = "x, col_labels = TRUE, !...",
            help = "The cells of a summary table, as text.")
    static Value asFrame(Context context, SummaryTable x, boolean labelled) {
        List<SummaryTable.Field> fields = x.shown();
        Lst.Builder columns = Lst.builder();
        fields.forEach(field -> columns.add(
                labelled ? field.heading().strip() : field.name(),
                Str.tabulate(field.texts().length, i -> field.texts()[i].isEmpty() ? null : field.texts()[i])));
        return context.name().startsWith("as_tibble") ? Tibbles.of(columns.build()) : columns.frame();
    }
}
