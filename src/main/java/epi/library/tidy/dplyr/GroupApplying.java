package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.CommonType;
import epi.frame.Rows;
import epi.library.tidy.rlang.DataMask;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.rlang.Lifecycle;
import epi.library.tidy.tibble.ListsOf;
import epi.library.tidy.tibble.Tibbles;
import epi.value.Closure;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Each group as a data frame of its own. */
final class GroupApplying {
    private GroupApplying() {}

    private static Lst pieces(Grouped data, boolean withKeys) {
        Lst source = withKeys ? Tibbles.of(data.frame, data.frame.nrow()) : data.others();
        Lst all = Lst.tabulate(
                data.groups().count(), g -> Rows.ofFrame(source, data.groups().rows(g)));
        return ListsOf.of(all, Rows.ofFrame(source, new int[0]));
    }

    @Builtin(
            name = "group_split",
            args = ".tbl, ..., .keep = TRUE, keep",
            help = "A list of tibbles, one for each group.")
    static Value split(Context context, Value given, Dots dots, boolean keep, @Nullable Boolean oldKeep) {
        if (oldKeep != null)
            Lifecycle.deprecated(context, "The `keep` argument of `group_split()`", "dplyr 1.0.0", "Write .keep");
        return pieces(GroupFunctions.groupedBy(context, given, dots), oldKeep != null ? oldKeep : keep);
    }

    @Builtin(
            name = "group_nest",
            args = ".tbl, ..., .key = \"data\", keep = FALSE",
            help = "A row for each group, with its data in a list column.")
    static Lst nest(Context context, Value given, Dots dots, String key, boolean keep) {
        Grouped data = GroupFunctions.groupedBy(context, given, dots);
        Lst pieces = data.kind == Grouped.Kind.NONE ? Lst.of(data.frame) : pieces(data, keep);
        return Tibbles.of(Lst.builder().addAll(data.keys()).add(key, pieces).build(), pieces.length());
    }

    @Builtin(
            name = "nest_by",
            args = ".data, ..., .key = \"data\", .keep = FALSE",
            help = "As group_nest, and then rowwise.")
    static Value nestBy(Context context, Value given, Dots dots, String key, boolean keep) {
        Lst nested = nest(context, given, dots, key, keep);
        return Grouped.rowwise(context, nested, Grouped.namesOf(nested).subList(0, nested.length() - 1));
    }

    @Builtin(
            name = {"group_map", "group_walk", "group_modify"},
            args = ".data, .f, ..., .keep = FALSE",
            help = "Calls a function on each group's data and keys: for a list, for its effects, or for a data frame.")
    static Value map(Context context, Value given, Value f, Dots dots, boolean keep) {
        Grouped data = Grouped.of(context, given);
        Function function = Lambdas.of(context, f, ".f");
        if (function instanceof Closure closure
                && closure.parameters().length < 2
                && function.formals().indexOf("...") < 0) {
            throw new EpiError(
                    "`.f` must accept at least two arguments.\nThey are the group's data and its keys; ... will do for the second");
        }
        Lst keys = data.keys();
        Lst pieces = data.kind == Grouped.Kind.NONE ? Lst.of(data.frame) : pieces(data, keep);
        Lst results = Lst.tabulate(
                pieces.length(),
                g -> context.invoke(
                        function,
                        Dots.of(
                                        context.labelled(Symbol.of(".x"), pieces.get(g)),
                                        context.labelled(Symbol.of(".y"), Rows.ofFrame(keys, new int[] {g})))
                                .and(dots)));
        if (context.name().equals("group_walk")) return context.invisible(given);
        if (context.name().equals("group_map")) return results;
        for (Value result : results.data()) {
            if (result.isFrame() && Items.any(data.vars, ((Lst) result)::has)) {
                throw new EpiError("The returned data frame cannot contain the original grouping variables: "
                        + String.join(", ", data.vars) + ".");
            }
        }
        return data.kind == Grouped.Kind.NONE ? results.get(0) : underKeys(context, data, results);
    }

    /** The frames end to end, each beside the keys of its group that it lacks. */
    private static Lst underKeys(Context context, Grouped data, Lst results) {
        for (Value result : results.data()) {
            if (!result.isFrame())
                throw new EpiError("The result for each group must be a data frame, not " + result.describe() + ".");
        }
        List<Vector> frames = Rows.columnsOf(results);
        Lst all = CommonType.combined(frames, g -> "the result of group " + (g + 1))
                .asList();
        int[] groupOf = Positions.repeated(frames.size(), g -> frames.get(g).nrow());
        Lst keys = Grouped.columns(
                Rows.ofFrame(data.keys(), groupOf), Items.where(data.vars, name -> all.indexOf(name) < 0));
        return Grouped.grouped(context, Tibbles.of(keys.plus(all), groupOf.length), data.vars, data.drop);
    }

    @Builtin(
            name = "do",
            args = ".data, ...",
            help =
                    "Evaluates code on each group's data, which it calls by a dot: for a data frame, or if named for a list column.")
    static Value forEach(Context context, Grouped data, Dots dots) {
        List<DynamicDots.Argument> arguments = DynamicDots.quosures(context, dots);
        boolean named = !Items.any(arguments, argument -> argument.name().isEmpty());
        if (!named && arguments.size() > 1)
            throw new EpiError("Arguments must either be all named or all unnamed.\nOnly one can be unnamed");
        Lst pieces = data.kind == Grouped.Kind.NONE ? Lst.of(data.frame) : pieces(data, true);
        Lst.Builder columns = Lst.builder().addAll(data.keys());
        for (DynamicDots.Argument argument : arguments) {
            Lst results = Lst.tabulate(pieces.length(), g -> {
                Lst piece = (Lst) pieces.get(g);
                Value dot = data.kind == Grouped.Kind.ROWWISE
                        ? piece.map(column -> column instanceof Lst list && !list.isFrame() ? list.get(0) : column)
                                .withAttributes(piece.attributes().only("names"))
                        : piece;
                Env scope = Env.of(
                        Lst.builder().add(".", dot).add(".data", dot).build(),
                        argument.quosure().env());
                return DataMask.evalIn(context, argument.quosure().expr(), scope);
            });
            if (!named) {
                if (data.kind == Grouped.Kind.NONE && results.get(0).isFrame()) return results.get(0);
                if (data.kind != Grouped.Kind.ROWWISE) return underKeys(context, data, results);
                return Grouped.rowwise(context, Stacks.rows(context, results, null), List.of());
            }
            columns.add(argument.name(), results);
        }
        Lst result = Tibbles.of(columns.build(), pieces.length());
        return data.kind == Grouped.Kind.NONE ? result : Grouped.rowwise(context, result, List.of());
    }
}
