package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.rlang.Lifecycle;
import epi.library.tidy.tidyselect.Selection;
import epi.library.tidy.tidyselect.Selector;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Making groups, and asking about them. */
final class GroupFunctions {
    private GroupFunctions() {}

    @Builtin(
            name = "group_by",
            args = ".data, ..., .add = FALSE, .drop, add",
            generic = true,
            help = "Divides the rows into groups, within which later verbs work.")
    static Value groupBy(
            Context context, Value given, Dots dots, boolean add, @Nullable Boolean drop, @Nullable Boolean oldAdd) {
        if (oldAdd != null)
            Lifecycle.deprecated(context, "The `add` argument of `group_by()`", "dplyr 1.0.0", "Write .add");
        Grouped data = Grouped.of(context, given);
        return grouped(
                context,
                data,
                Mutating.keys(context, data, DynamicDots.quosures(context, dots)),
                oldAdd != null ? oldAdd : add,
                drop);
    }

    static Lst grouped(Context context, Grouped data, Mutating.Result keys, boolean add, @Nullable Boolean drop) {
        List<String> vars = Stream.concat(add ? data.vars.stream() : Stream.empty(), keys.made().stream())
                .distinct()
                .toList();
        return Grouped.grouped(context, data.whole().with(keys.columns()), vars, drop != null ? drop : data.drop);
    }

    /** The data in its own groups if it has any, and otherwise in those that the arguments make. */
    static Grouped groupedBy(Context context, Value given, Dots dots) {
        Grouped data = Grouped.of(context, given);
        if (dots.size() > 0 && data.kind != Grouped.Kind.NONE)
            context.warn("Calling `" + context.name() + "()` on a grouped data frame ignores `...`.");
        return dots.size() == 0 || data.kind != Grouped.Kind.NONE
                ? data
                : Grouped.of(context, groupBy(context, given, dots, false, null, null));
    }

    @Builtin(name = "ungroup", args = "x, ...", generic = true, help = "Removes the groups, or those of some columns.")
    static Value ungroup(Context context, Value x, Dots dots) {
        Grouped data = Grouped.of(context, x);
        if (dots.size() == 0 || data.kind != Grouped.Kind.GROUPS) return Grouped.ungrouped(data.frame);
        List<String> dropped = List.of(Selection.of(context, data.frame, dots).names());
        return Grouped.grouped(context, data.frame, Items.where(data.vars, name -> !dropped.contains(name)), data.drop);
    }

    @Builtin(name = "rowwise", args = "data, ...", help = "Makes each row a group of its own.")
    static Value rowwise(Context context, Grouped data, Dots dots) {
        if (dots.size() > 0 && data.kind == Grouped.Kind.GROUPS)
            throw new EpiError("Can't re-group when creating rowwise data.\nUse ungroup() first");
        return Grouped.rowwise(
                context,
                data.frame,
                data.kind == Grouped.Kind.GROUPS
                        ? data.vars
                        : List.of(Selection.of(context, data.frame, dots).names()));
    }

    @Builtin(name = "grouped_df", args = "data, vars, drop = TRUE", help = "As group_by, with the names in a vector.")
    static Value make(Context context, Value data, String[] vars, boolean drop) {
        return Grouped.grouped(context, Grouped.requireFrame(context, data), List.of(vars), drop);
    }

    @Builtin(
            name = {"is_grouped_df", "is.grouped_df", "is.tbl"},
            args = "x",
            help = "Whether it is a grouped data frame, or a tibble.")
    static boolean isGrouped(Context context, Value x) {
        return x.inherits(context.name().equals("is.tbl") ? "tbl" : "grouped_df");
    }

    @Builtin(
            name = {
                "group_data",
                "group_rows",
                "group_size",
                "n_groups",
                "group_vars",
                "groups",
                "group_by_drop_default"
            },
            args = "x",
            help = "The groups: their keys and rows, sizes, number, and the columns that make them.")
    static Value describe(Context context, Grouped data) {
        return switch (context.name()) {
            case "group_data" ->
                data.frame.inherits("tbl_df") ? data.table() : data.table().withClass("data.frame");
            case "group_rows" -> data.table().get(".rows");
            case "group_size" -> Int.tabulate(data.groups().count(), data.groups()::size);
            case "n_groups" -> Int.of(data.groups().count());
            case "group_vars" -> Str.of(data.vars);
            case "groups" -> Lst.of(Items.map(data.vars, Symbol::of));
            default -> Lgl.of(data.drop);
        };
    }

    @Builtin(
            name = {"group_keys", "group_indices"},
            args = ".tbl, ...",
            help = "A row of keys for each group, or each row's group number.")
    static Value keys(Context context, @Nullable Value given, Dots dots) {
        if (given == null) return Int.of(CurrentGroup.id(context));
        if (dots.size() > 0)
            Lifecycle.deprecated(
                    context, "The `...` argument of `" + context.name() + "()`", "dplyr 1.0.0", "Use group_by() first");
        Grouped data = Grouped.of(context, dots.size() == 0 ? given : groupBy(context, given, dots, false, null, null));
        return context.name().equals("group_keys")
                ? data.plain(data.keys(), data.groups().count())
                : Int.fromPositions(data.groups().codes());
    }

    @Builtin(name = "group_cols", args = "!vars = NULL, data = NULL", help = "The grouping columns, in a selection.")
    static Value columns(Context context, @Nullable Value given) {
        Value data = given != null ? given : Selector.currentData(context);
        return data == null || !data.isFrame()
                ? Int.of()
                : Int.fromPositions(Items.ints(Grouped.of(context, data).vars, ((Lst) data)::indexOf));
    }

    @Builtin(
            name = "group_trim",
            args = ".tbl, .drop",
            help = "Drops the unused levels of the factors that make the groups.")
    static Value trim(Context context, Grouped data, @Nullable Boolean drop) {
        Lst frame = data.frame;
        for (String name : data.vars) {
            if (frame.get(name).isFactor())
                frame = frame.with(frame.indexOf(name), Factors.dropUnused(frame.vector(name)));
        }
        return data.vars.isEmpty()
                ? frame
                : Grouped.grouped(context, frame, data.vars, drop != null ? drop : data.drop);
    }

    @Builtin(
            name = "with_groups",
            args = ".data, .groups, .f, ...",
            help = "Calls a verb under other groups, and puts the present ones back.")
    static Value withGroups(Context context, Grouped data, Lazy groups, Value f, Dots dots) {
        Lst regrouped = Grouped.grouped(
                context,
                data.frame,
                List.of(Selection.of(context, data.frame, groups).names()),
                data.drop);
        Lst result = Grouped.requireFrame(
                context,
                context.invoke(Lambdas.of(context, f, ".f"), Dots.of(regrouped).and(dots)));
        return data.with(result, result.nrow());
    }

    @Builtin(
            name = {"collect", "compute"},
            args = "x, ~...",
            help = "The data as they are, since they are in memory.")
    static Value collect(Value x) {
        return x;
    }

    @Builtin(
            name = {
                "[.grouped_df",
                "[<-.grouped_df",
                "[[<-.grouped_df",
                "$<-.grouped_df",
                "[.rowwise_df",
                "[<-.rowwise_df",
                "[[<-.rowwise_df",
                "$<-.rowwise_df",
                "names<-.grouped_df",
                "names<-.rowwise_df"
            },
            args = "x, ...",
            help = "As for a tibble, after which the groups are made again.")
    static Value keepingGroups(Context context, Lst x, Dots rest) {
        Grouped data = Grouped.of(context, x);
        Value result =
                context.invoke(context.generic(), Dots.of(Grouped.ungrouped(x)).and(rest));
        if (!result.isFrame() || (rest.get("drop") instanceof Lgl drop && drop.isTrue(0))) return result;
        Lst frame = (Lst) result;
        return context.generic().equals("names<-")
                ? data.with(new Selection(Positions.range(0, x.length()), frame.labels()))
                : data.with(frame, frame.nrow());
    }
}
