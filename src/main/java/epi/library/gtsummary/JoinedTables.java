package epi.library.gtsummary;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.linear.Interruption;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tables side by side, or one above another. */
final class JoinedTables {
    private JoinedTables() {}

    /** What makes rows of two tables the same; a level may occur twice in a stack. */
    private record Key(SummaryTable.Line line, String label, int repeat) {}

    private static List<SummaryTable> tables(Context context, Lst given, @Nullable Value titles, String what) {
        if (given.length() == 0 || given.inherits("gtsummary")) throw new EpiError("`tbls` must be a list of tables");
        if (titles instanceof Str && titles.length() != given.length())
            throw new EpiError("`" + what + "` must have one value for each table");
        return Items.map(given.data(), table -> SummaryTable.of(context, table));
    }

    private static List<Key> keys(SummaryTable table) {
        List<Key> keys = new ArrayList<>();
        for (int i = 0; i < table.lines().size(); i++) {
            Interruption.check();
            Key key = new Key(
                    table.lines().get(i),
                    table.lines().get(i).kind().equals("label")
                            ? ""
                            : table.fields().get(0).texts()[i],
                    0);
            while (keys.contains(key)) key = new Key(key.line, key.label, key.repeat + 1);
            keys.add(key);
        }
        return keys;
    }

    @Builtin(
            name = "tbl_merge",
            args = "tbls, tab_spanner = NULL, !merge_vars = NULL, !tbl_ids = NULL, ~quiet",
            help = "Puts tables side by side, matching their variables and levels.")
    static Value merge(Context context, Lst given, @Nullable Value spanners) {
        List<SummaryTable> tables = tables(context, given, spanners, "tab_spanner");
        List<Key> all = new ArrayList<>(tables.stream()
                .flatMap(table -> keys(table).stream())
                .distinct()
                .toList());
        List<String> variables =
                all.stream().map(key -> key.line.variable()).distinct().toList();
        if (Items.all(all, key -> key.repeat == 0))
            all.sort(Comparator.comparingInt((Key key) -> variables.indexOf(key.line.variable()))
                    .thenComparing(key -> key.line.kind().equals("missing")));
        SummaryTable.Field labels = tables.get(0).fields().get(0).at(Positions.of(all.size(), i -> -1));
        List<SummaryTable.Field> fields = new ArrayList<>(List.of(labels));
        for (int t = 0; t < tables.size(); t++) {
            List<Key> own = keys(tables.get(t));
            int[] rows = Items.ints(all, own::indexOf);
            for (SummaryTable.Field field : tables.get(t).fields()) {
                SummaryTable.Field moved = field.at(rows);
                if (field.name().equals("label")) {
                    for (int i : Positions.where(rows.length, row -> labels.texts()[row].isEmpty())) {
                        labels.texts()[i] = moved.texts()[i];
                        labels.styles()[i] = moved.styles()[i];
                    }
                } else {
                    String spanner = spanners == null
                            ? "**Table " + (t + 1) + "**"
                            : spanners instanceof Str texts ? texts.text(t) : field.spanner();
                    fields.add(moved.headed(field.name() + "_" + (t + 1), field.heading(), spanner, field.footnote()));
                }
            }
        }
        return new SummaryTable(Items.map(all, Key::line), fields, tables.get(0).caption(), notesOf(tables), Lst.EMPTY)
                .toValue("tbl_merge", "gtsummary");
    }

    private static List<String> notesOf(List<SummaryTable> tables) {
        return tables.stream()
                .flatMap(table -> table.notes().stream())
                .distinct()
                .toList();
    }

    @Builtin(
            name = "tbl_stack",
            args = "tbls, group_header = NULL, quiet = FALSE, !attr_order, !tbl_ids = NULL",
            help = "Puts tables one above another, under the first one's headings.")
    static Value stack(Context context, Lst given, @Nullable Str headers, boolean quiet) {
        List<SummaryTable> tables = tables(context, given, headers, "group_header");
        if (!quiet
                && tables.stream()
                                .map(table -> Items.map(table.shown(), SummaryTable.Field::heading))
                                .distinct()
                                .count()
                        > 1) {
            context.message("Column headers among stacked tables differ. Headers from the first table are used.");
        }
        List<SummaryTable> parts = new ArrayList<>();
        for (int t = 0; t < tables.size(); t++) {
            if (headers != null) {
                SummaryTable.Field title = SummaryTable.Field.of(
                                "label", tables.get(0).fields().get(0).heading(), "", List.of(headers.text(t)))
                        .styled(i -> true, "font-weight:bold;");
                parts.add(new SummaryTable(
                        List.of(new SummaryTable.Line(headers.text(t), "group")),
                        List.of(title),
                        "",
                        List.of(),
                        Lst.EMPTY));
            }
            parts.add(tables.get(t));
        }
        SummaryTable all = stacked(parts);
        return new SummaryTable(all.lines(), all.fields(), tables.get(0).caption(), all.notes(), Lst.EMPTY)
                .toValue("tbl_stack", "gtsummary");
    }

    static SummaryTable stacked(List<SummaryTable> tables) {
        Map<String, SummaryTable.Field> firsts = new LinkedHashMap<>();
        tables.forEach(table -> table.fields().forEach(field -> firsts.putIfAbsent(field.name(), field)));
        List<SummaryTable.Field> fields = Items.map(firsts.values(), first -> {
            List<SummaryTable.Field> parts = Items.map(
                    tables,
                    table -> Objects.requireNonNullElseGet(
                            table.field(first.name()),
                            () -> first.at(Positions.of(table.lines().size(), i -> -1))));
            return new SummaryTable.Field(
                    first.name(),
                    first.heading(),
                    first.spanner(),
                    first.footnote(),
                    parts.stream().flatMap(part -> Arrays.stream(part.texts())).toArray(String[]::new),
                    parts.stream().flatMap(part -> Arrays.stream(part.styles())).toArray(String[]::new),
                    parts.stream()
                            .flatMapToDouble(part -> Arrays.stream(part.numbers()))
                            .toArray());
        });
        Lst fits = Lst.of(tables.stream()
                .flatMap(table ->
                        Arrays.stream(table.inputs().get("fits").asVector().elements()))
                .toList());
        return new SummaryTable(
                tables.stream().flatMap(table -> table.lines().stream()).toList(),
                fields,
                "",
                notesOf(tables),
                tables.get(0).inputs().with("fits", fits));
    }
}
