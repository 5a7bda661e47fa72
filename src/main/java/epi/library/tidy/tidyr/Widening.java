package epi.library.tidy.tidyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Registry;
import epi.eval.arguments.Lazy;
import epi.frame.CommonType;
import epi.frame.Grouping;
import epi.frame.Join;
import epi.frame.Rows;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tibble.Tibbles;
import epi.library.tidy.tidyselect.Selection;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** From a row for each measurement to a column for each. */
final class Widening {
    private Widening() {}

    /** How the new columns are named. */
    record Naming(
            @Nullable Lazy namesFrom,
            @Nullable Lazy valuesFrom,
            String namesPrefix,
            String namesSep,
            @Nullable String namesGlue,
            boolean namesSort,
            String namesVary,
            boolean namesExpand) {}

    /** What makes a row, and what goes in a cell. */
    record Filling(
            @Nullable Lazy idCols,
            boolean idExpand,
            Value namesRepair,
            Value valuesFill,
            Value valuesFn,
            Value unusedFn) {}

    @Builtin(
            name = "pivot_wider",
            args =
                    "data, !..., id_cols = NULL, id_expand = FALSE, names_from = name, names_prefix = \"\", names_sep = \"_\", names_glue = NULL, names_sort = FALSE, names_vary = c(\"fastest\", \"slowest\"), names_expand = FALSE, names_repair = \"check_unique\", values_from = value, values_fill = NULL, values_fn = NULL, unused_fn = NULL",
            generic = true,
            help = "Spreads a column of values over new columns, named by another.")
    static Value pivot(Context context, Value data, Naming naming, Filling filling) {
        Lst spec = spec(context, data, naming);
        if (spec.nrow() > 0) return bySpec(context, data, spec, filling);
        // A spec without rows cannot say which columns held the values.
        Grouped empty = Grouped.of(context, data);
        int[] values = chosen(context, empty.frame, naming.valuesFrom, "value").positions();
        return bySpec(context, empty.with(Tidy.without(empty.frame, values)), spec, filling);
    }

    private static Selection chosen(Context context, Lst data, @Nullable Lazy given, String fallback) {
        Selection columns = given != null
                ? Selection.of(context, data, given)
                : Selection.of(context, data, new Quosure(Str.of(fallback), context.env()));
        if (columns.size() == 0) throw new EpiError("`" + fallback + "s_from` must select at least one column.");
        return columns;
    }

    @Builtin(
            name = "build_wider_spec",
            args =
                    "data, !..., names_from = name, values_from = value, names_prefix = \"\", names_sep = \"_\", names_glue = NULL, names_sort = FALSE, names_vary = c(\"fastest\", \"slowest\"), names_expand = FALSE",
            help = "A table of the columns that pivot_wider would make.")
    static Lst spec(Context context, Value given, Naming naming) {
        Lst data = Grouped.requireFrame(context, given);
        Lst from = chosen(context, data, naming.namesFrom, "name").from(data);
        String[] values = chosen(context, data, naming.valuesFrom, "value").names();
        Lst distinct = naming.namesExpand
                ? Expanding.allCombinations(from)
                : distinctRows(from, data.nrow(), naming.namesSort);
        int count = distinct.nrow();
        boolean fastest = naming.namesVary.equals("fastest");
        int size = Positions.product(count, values.length);
        Lst keys = Tidy.sliced(distinct, Positions.of(size, c -> fastest ? c % count : c / values.length));
        Str value = Str.tabulate(size, c -> values[fastest ? c / count : c % values.length]);
        List<Str> texts = Items.map(keys.data(), key -> Str.of(context.strings(key)));
        Str names = Str.tabulate(size, c -> {
            if (naming.namesGlue != null) {
                Lst fields = Lst.builder()
                        .addAll(Tidy.sliced(keys, new int[] {c}))
                        .add(".value", value.element(c))
                        .build();
                return DynamicDots.glued(context, naming.namesGlue, Env.of(fields, context.env()));
            }
            String own = naming.namesPrefix + Items.joined(texts, text -> text.text(c), naming.namesSep);
            return values.length > 1 ? value.text(c) + naming.namesSep + own : own;
        });
        return Tibbles.of(
                Lst.builder()
                        .add(".name", names)
                        .add(".value", value)
                        .addAll(keys)
                        .build(),
                size);
    }

    private static Lst distinctRows(Lst columns, int rows, boolean sorted) {
        Grouping groups = Grouping.byAppearance(Rows.columnsOf(columns), rows);
        Lst keys = Lst.of(groups.keys()).withNames(columns.names());
        // Unlike groups, these sort as sort() does, and not by character code.
        return Tibbles.of(
                sorted ? Tidy.sliced(keys, Grouping.order(groups.keys(), new boolean[keys.length()], false)) : keys,
                groups.count());
    }

    /** For each row of some columns, the first of a table's rows that is the same, or -1. */
    static int[] matchRows(Lst columns, int rows, Lst table) {
        List<Join.Condition> same = Positions.each(
                table.length(),
                k -> new Join.Condition(
                        columns.vector(table.name(k)),
                        Join.Relation.EQUAL,
                        CommonType.cast(
                                table.get(k).asVector(), columns.vector(table.name(k)), "`" + table.name(k) + "`"),
                        false));
        Join join = Join.of(same, rows, table.nrow(), true);
        return Positions.of(rows, i -> join.count(i) == 0 ? -1 : join.match(i, 0));
    }

    @Builtin(
            name = "pivot_wider_spec",
            args =
                    "data, spec, !..., names_repair = \"check_unique\", id_cols = NULL, id_expand = FALSE, values_fill = NULL, values_fn = NULL, unused_fn = NULL",
            help = "As pivot_wider, from such a table.")
    static Value bySpec(Context context, Value given, Lst spec, Filling filling) {
        Grouped data = Grouped.of(context, given);
        int n = data.frame.nrow();
        Lst keys = Lengthening.keysOf(spec);
        String[] values = spec.texts(".value");
        Set<String> taken = new HashSet<>(Grouped.namesOf(keys));
        taken.addAll(Arrays.asList(values));
        Lst rest =
                Tidy.without(data.frame, Positions.where(data.frame.length(), j -> taken.contains(data.frame.name(j))));
        Quosure asked = Quosure.optional(context, filling.idCols);
        Lst ids = asked == null ? rest : Selection.of(context, rest, asked).from(rest);
        Lst heads = filling.idExpand ? Expanding.allCombinations(ids) : distinctRows(ids, n, false);
        int size = Rows.feasible(heads.nrow(), ids.length() + spec.nrow(), "The wide table");
        int[] rowOf = matchRows(ids, n, heads);
        Value[] made = new Value[spec.nrow()];
        for (int[] columns : Groups.members(
                Groups.of(Str.of(values)).codes(), Groups.of(Str.of(values)).count())) {
            int[] columnOf = matchRows(data.frame, n, Tibbles.of(Tidy.sliced(keys, columns), columns.length));
            Lst filled = cells(
                    context,
                    values[columns[0]],
                    data.frame,
                    rowOf,
                    columnOf,
                    new int[] {size, columns.length},
                    filling);
            for (int k = 0; k < columns.length; k++) made[columns[k]] = filled.get(k);
        }
        Lst.Builder all = Lst.builder().addAll(heads).addAll(Lst.of(made, spec.texts(".name")));
        for (int j = 0; j < rest.length(); j++) {
            Value summary = Tidy.settingFor(filling.unusedFn, rest.name(j));
            if (!summary.isNull() && ids.indexOf(rest.name(j)) < 0) {
                all.add(
                        rest.name(j),
                        summarised(context, rest.get(j).asVector(), Grouping.of(rowOf, size), summary, "unused_fn"));
            }
        }
        return Tidy.tibble(context, data, Tidy.repaired(context, all.build(), filling.namesRepair), size);
    }

    /** The columns that one column of values is spread over, from the place of each of its values. */
    private static Lst cells(
            Context context, String name, Lst data, int[] rowOf, int[] columnOf, int[] shape, Filling filling) {
        int[] placed = Positions.where(rowOf.length, i -> columnOf[i] >= 0);
        Groups cells = Groups.ofRows(
                List.of(Int.of(Positions.pick(rowOf, placed)), Int.of(Positions.pick(columnOf, placed))),
                placed.length);
        Vector values = Rows.slice(data.vector(name), placed);
        Value summary = Tidy.settingFor(filling.valuesFn, name);
        if (summary.isNull() && cells.count() < placed.length) {
            context.warn(
                    "Values from `" + name
                            + "` are not uniquely identified; output will contain list-cols.\nSome cell has more than one value. Add a column that tells the rows apart, or give values_fn, such as mean");
            summary = Null.or(Registry.find("list"));
        }
        if (!summary.isNull())
            values = summarised(context, values, Grouping.of(cells.codes(), cells.count()), summary, "values_fn");
        Value fill = Tidy.settingFor(filling.valuesFill, name);
        if (!fill.isNull())
            values = CommonType.stacked(
                    List.of(
                            values,
                            Rows.recycled(
                                    CommonType.cast(fill.asVector(), values, "`values_fill`"), 1, "`values_fill`")),
                    values);
        int[][] byColumn = Groups.members(Positions.pick(columnOf, Positions.pick(placed, cells.firsts())), shape[1]);
        Vector source = values;
        return Lst.tabulate(shape[1], k -> {
            int[] picks = Positions.of(shape[0], i -> fill.isNull() ? -1 : cells.count());
            for (int cell : byColumn[k]) picks[rowOf[placed[cells.firsts()[cell]]]] = cell;
            return Rows.slice(source, picks);
        });
    }

    private static Vector summarised(Context context, Vector values, Grouping cells, Value summary, String formal) {
        Function function = Lambdas.of(context, summary, formal);
        List<Vector> results = new ArrayList<>();
        for (int g = 0; g < cells.count(); g++) {
            results.add(context.invoke(
                            function, Rows.slice(values, cells.size(g) == 0 ? new int[] {-1} : cells.rows(g)))
                    .asVector());
            if (results.get(g).nrow() != 1)
                throw new EpiError("Applying `" + formal + "` must result in a single summary value per key.\nIt gave "
                        + results.get(g).nrow());
        }
        return results.isEmpty() ? values : CommonType.combined(results, g -> "the summary of cell " + (g + 1));
    }

    @Builtin(
            name = "spread",
            args = "data, key, value, fill = NA, convert = FALSE, drop = TRUE, sep = NULL",
            help = "Spreads values over columns, with rows and columns sorted. Superseded by pivot_wider.")
    static Value spread(
            Context context,
            Grouped data,
            Lazy key,
            Lazy value,
            Vector fill,
            boolean convert,
            boolean drop,
            @Nullable String sep) {
        int n = data.frame.nrow();
        int keyAt = Selection.single(context, data.frame, Quosure.of(context, key));
        int valueAt = Selection.single(context, data.frame, Quosure.of(context, value));
        Lst ids = Tidy.without(data.frame, keyAt, valueAt);
        Lst keys = data.frame.pick(new int[] {keyAt});
        Lst heads = inLocaleOrder(drop ? distinctRows(ids, n, false) : Expanding.allCombinations(ids));
        Lst labels = inLocaleOrder(drop ? distinctRows(keys, n, false) : Expanding.allCombinations(keys));
        int size = Rows.feasible(heads.nrow(), ids.length() + labels.nrow(), "The wide table");
        int[] rowOf = matchRows(ids, n, heads);
        int[][] byColumn = Groups.members(matchRows(keys, n, labels), labels.nrow());
        Vector values = data.frame.get(valueAt).asVector();
        String[] names = context.strings(labels.get(0));
        Lst.Builder all = Lst.builder().addAll(heads);
        for (int k = 0; k < names.length; k++) {
            int[] picks = Positions.of(size, i -> -1);
            for (int row : byColumn[k]) {
                if (picks[rowOf[row]] >= 0) {
                    throw new EpiError("Each row of output must be identified by a unique combination of keys.\nRows "
                            + (picks[rowOf[row]] + 1) + " and " + (row + 1) + " share theirs");
                }
                picks[rowOf[row]] = row;
            }
            Vector column = Rows.slice(values, picks);
            if (!fill.isNa(0))
                column = context.invoke(
                                "[<-",
                                Dots.of(column, context.invoke("is.na", column)).and("value", fill))
                        .asVector();
            String name = sep != null ? keys.name(0) + sep + names[k] : Objects.requireNonNullElse(names[k], "<NA>");
            all.add(
                    sep != null && names[k] == null ? keys.name(0) + sep + "NA" : name,
                    convert ? Tidy.converted(context, Str.of(context.strings(column)), true) : column);
        }
        return data.frame.inherits("tbl_df")
                ? Tidy.tibble(context, data, all.build(), size)
                : Frames.of(all.build(), Int.range(1, size));
    }

    private static Lst inLocaleOrder(Lst table) {
        return table.length() == 0
                ? table
                : Rows.ofFrame(table, Grouping.order(Rows.columnsOf(table), new boolean[table.length()], false));
    }
}
