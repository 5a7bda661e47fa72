package epi.library.gtsummary;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.support.Characteristic;
import epi.library.support.Named;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.rlang.Quosure;
import epi.value.EpiError;
import epi.value.Factors;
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
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** {@code tbl_summary}, and the columns that can be added to it. */
final class SummaryTables {
    private static final int FEWEST_CONTINUOUS = 10;
    private static final String LABEL = "**Characteristic**";

    private SummaryTables() {}

    @Builtin(
            name = "tbl_summary",
            args =
                    "data, by = NULL, include = everything(), label = NULL, statistic = NULL, digits = NULL, type = NULL, value = NULL, missing = c(\"ifany\", \"no\", \"always\"), missing_text = \"Unknown\", missing_stat = \"{N_miss}\", sort = NULL, percent = c(\"column\", \"row\", \"cell\")",
            help = "A Table 1: the median and quartiles, or the counts, of each variable, by groups.")
    static Value summary(Context context, Value given, @Nullable Lazy by, @Nullable Lazy include, Named options) {
        Lst data = Grouped.ungrouped(Grouped.requireFrame(context, given));
        Quosure grouping = Quosure.optional(context, by);
        List<String> keys = grouping == null ? List.of() : Choices.names(context, data, Map.of(), grouping);
        if (keys.size() > 1) throw new EpiError("The `by` argument must be length 1 or empty.");
        Vector key = keys.isEmpty() ? Int.tabulate(data.nrow(), i -> 1) : data.vector(keys.get(0));
        int[] known = Positions.where(key.length(), i -> !key.isNa(i));
        if (known.length < key.length())
            context.message((key.length() - known.length) + " missing rows in the \"" + keys.get(0)
                    + "\" column have been removed.");
        Quosure chosen = Quosure.optional(context, include);
        Map<String, String> types = new LinkedHashMap<>();
        for (String name : chosen == null ? Grouped.namesOf(data) : Choices.names(context, data, Map.of(), chosen)) {
            if (!keys.contains(name))
                types.put(name, guessedType(context, name, data.vector(name).select(known), data.get(name)));
        }
        Map<String, Value> values = Choices.settings(context, data, types, options.get("value"));
        values.keySet().forEach(name -> types.replace(name, "dichotomous"));
        Choices.settings(context, data, types, options.get("type"))
                .forEach((name, type) -> types.replace(
                        name, Context.choose("type", type, "continuous", "continuous2", "categorical", "dichotomous")));
        Map<String, Map<String, Value>> settings = new HashMap<>();
        for (String setting : List.of("label", "statistic", "digits", "sort"))
            settings.put(setting, Choices.settings(context, data, types, options.get(setting)));
        Lst.Builder specs = Lst.builder();
        types.forEach((name, type) -> {
            Lst.Builder own = Lst.builder().add("value", Null.or(values.get(name)));
            settings.forEach((setting, byName) -> own.add(setting, Null.or(byName.get(name))));
            specs.add(name, spec(context, name, data.vector(name), known, type, Named.of(own.build())));
        });
        Lst inputs = Lst.builder()
                .add("variables", specs.build())
                .add("by", Str.of(keys))
                .add("groups", context.factor(Frames.rowsOf(key, known)))
                .addAll(options.only("missing", "missing_text", "missing_stat", "percent")
                        .dots()
                        .toList())
                .build();
        return table(context, inputs).toValue("tbl_summary", "gtsummary");
    }

    private static String guessedType(Context context, String name, Vector known, Value column) {
        if (!column.isAtomic() || column.dim() != null)
            throw new EpiError("'" + name + "' cannot be summarised: it is " + column.describe());
        if (column.inherits("Date") || column.inherits("POSIXct"))
            throw new EpiError("tbl_summary() in epi does not summarise dates: leave '" + name + "' out with include");
        String[] levels = Factors.levels(context.factor(column.isFactor() ? column : known.bare()));
        Set<String> words = Arrays.stream(levels)
                .map(level -> String.valueOf(level).toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
        boolean numeric = column.isNumeric() && !column.isFactor();
        if (column instanceof Lgl || words.equals(numeric ? Set.of("0", "1") : Set.of("no", "yes")))
            return "dichotomous";
        return numeric && levels.length >= FEWEST_CONTINUOUS ? "continuous" : "categorical";
    }

    private static Lst spec(Context context, String name, Vector column, int[] rows, String type, Named own) {
        boolean continuous = type.startsWith("continuous");
        if (continuous && (column.isFactor() || column instanceof Str))
            throw new EpiError("'" + name + "' is not numeric, so it cannot be summarised as continuous");
        if (own.texts("statistic").length > 1 && !type.equals("continuous2"))
            throw new EpiError(
                    "'" + name + "' has several statistics, which needs type = " + name + " ~ \"continuous2\"");
        Vector kept =
                column.isFactor() ? Frames.rowsOf(column, rows) : column.bare().select(rows);
        Vector values = continuous
                ? kept
                : kept instanceof Lgl
                        ? context.invoke("factor", kept, Lgl.of(new boolean[] {false, true}))
                                .asVector()
                        : context.factor(kept);
        int level = -1;
        if (type.equals("dichotomous")) {
            String[] levels = Factors.levels(values);
            String[] wanted = own.has("value") ? context.strings(own.required("value")) : new String[0];
            level = IntStream.range(0, levels.length)
                    .filter(k -> wanted.length > 0
                            ? Objects.equals(levels[k], wanted[0])
                            : String.valueOf(levels[k]).matches("(?i)1|true|yes"))
                    .findFirst()
                    .orElseThrow(() -> new EpiError("say which level of '" + name + "' to count, as in value = " + name
                            + " ~ \"level\"; it must be one that occurs"));
        }
        return Lst.builder()
                .add("values", values)
                .add("type", type)
                .add("level", level)
                .add("label", own.or("label", column.attr("label") instanceof Str label ? label : Str.of(name)))
                .add("statistic", own.or("statistic", Str.of(continuous ? "{median} ({p25}, {p75})" : "{n} ({p}%)")))
                .add("digits", own.or("digits", Lst.EMPTY))
                .add("sort", Context.choose("sort", own.or("sort", Null.VALUE), "alphanumeric", "frequency"))
                .build();
    }

    static List<SummaryRows> variables(Context context, Lst inputs) {
        if (!(inputs.get("variables") instanceof Lst specs))
            throw new EpiError(
                    context.name() + "() applies to a table from tbl_summary(), before it is merged or stacked");
        return Positions.each(
                specs.length(),
                j -> new SummaryRows(
                        context,
                        specs.name(j),
                        specs.get(j).asList(),
                        inputs,
                        new Characteristic(
                                specs.get(j).asList().vector("values"), context.factor(inputs.get("groups")))));
    }

    private static SummaryTable table(Context context, Lst inputs) {
        List<SummaryTable.Line> lines = new ArrayList<>();
        List<String> labels = new ArrayList<>();
        for (SummaryRows variable : variables(context, inputs)) {
            for (SummaryRows.Row row : variable.rows()) {
                lines.add(new SummaryTable.Line(variable.name(), row.kind()));
                labels.add(row.label());
            }
        }
        List<SummaryTable.Field> fields = new ArrayList<>(List.of(SummaryTable.Field.of("label", LABEL, "", labels)));
        if (inputs.get("by").length() == 0) {
            fields.add(statistics(context, inputs, Characteristic.ALL, "**N = {N}**"));
        } else {
            for (int g = 0; g < Factors.levels(inputs.get("groups")).length; g++)
                fields.add(statistics(context, inputs, g, "**{level}**  \nN = {n}"));
        }
        return new SummaryTable(lines, fields, "", List.of(), inputs);
    }

    private static SummaryTable.Field statistics(Context context, Lst inputs, int group, String heading) {
        List<SummaryRows> variables = variables(context, inputs);
        String name = "stat_" + (group + 1);
        return SummaryTable.Field.of(
                name,
                SummaryHeadings.filled(context, heading, inputs, name),
                variables.stream()
                        .map(SummaryRows::legend)
                        .filter(legend -> !legend.isEmpty())
                        .distinct()
                        .collect(Collectors.joining("; ")),
                variables.stream()
                        .flatMap(variable -> variable.rows().stream())
                        .map(row -> row.cell().apply(group))
                        .toList());
    }

    @Builtin(
            name = "add_overall",
            args =
                    "x, last = FALSE, col_label = \"**Overall**  \\nN = {style_number(N)}\", !statistic = NULL, !digits = NULL",
            help = "Adds a column for all groups together.")
    static Value overall(Context context, Value x, boolean last, String heading) {
        SummaryTable table = SummaryTable.of(context, x);
        SummaryTable.Field added = statistics(context, table.inputs(), Characteristic.ALL, heading);
        if (table.inputs().get("by").length() == 0)
            throw new EpiError("add_overall() needs a table with `by`: this one is overall already");
        int[] places = Positions.where(
                table.fields().size(), j -> table.fields().get(j).name().startsWith("stat_"));
        return table.with(last ? places[places.length - 1] + 1 : places[0], added)
                .toValue(x.classes());
    }

    @Builtin(
            name = "add_n",
            args = "x, statistic = \"{N_nonmiss}\", col_label = \"**N**\", !footnote = FALSE, last = FALSE",
            help = "Adds a column with the number of observations of each variable.")
    static Value count(Context context, Value x, String pattern, String heading, boolean last) {
        SummaryTable table = SummaryTable.of(context, x);
        SummaryTable.Field known = table.field("N");
        if (known != null)
            return table.changing("N"::equals, field -> field.headed("N", heading, field.spanner(), ""))
                    .toValue(x.classes());
        Map<String, String> counts = new HashMap<>();
        variables(context, table.inputs())
                .forEach(variable -> counts.put(variable.name(), variable.counted(pattern, Characteristic.ALL)));
        List<String> texts = Items.map(
                table.lines(), line -> line.kind().equals("label") ? counts.getOrDefault(line.variable(), "") : "");
        return table.with(last ? table.fields().size() : 1, SummaryTable.Field.of("n", heading, "", texts))
                .toValue(x.classes());
    }
}
