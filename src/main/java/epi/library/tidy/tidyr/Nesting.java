package epi.library.tidy.tidyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.frame.Grouping;
import epi.frame.Rows;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lifecycle;
import epi.library.tidy.rlang.NameRepair;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tibble.ListsOf;
import epi.library.tidy.tibble.Tibbles;
import epi.library.tidy.tidyselect.Selection;
import epi.value.Call;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Folding rows into list columns, and columns into columns that are data frames. */
final class Nesting {
    private Nesting() {}

    /** The columns that each named argument chooses, without the prefix that the argument's name would give them. */
    private static Lst packs(
            Context context,
            Lst frame,
            List<DynamicDots.Argument> arguments,
            @Nullable String separator,
            BitSet taken) {
        Lst.Builder packs = Lst.builder();
        for (DynamicDots.Argument argument : arguments) {
            Selection chosen = Selection.of(context, frame, argument.quosure());
            Arrays.stream(chosen.positions()).forEach(taken::set);
            String prefix = separator == null ? "" : argument.name() + separator;
            String[] names = Items.strings(
                    chosen.names(), name -> name.startsWith(prefix) ? name.substring(prefix.length()) : name);
            packs.add(argument.name(), Tibbles.of(chosen.from(frame).withNames(names), frame.nrow()));
        }
        return packs.build();
    }

    @Builtin(
            name = "pack",
            args = ".data, ..., .names_sep = NULL",
            help = "Puts columns together in a column that is a data frame.")
    static Value pack(Context context, Grouped data, Dots dots, @Nullable String separator) {
        List<DynamicDots.Argument> arguments = DynamicDots.quosures(context, dots);
        if (Items.any(arguments, argument -> argument.name().isEmpty()))
            throw new EpiError("All elements of `...` must be named.");
        BitSet taken = new BitSet();
        Lst packs = packs(context, data.frame, arguments, separator, taken);
        return data.with(Tidy.without(data.frame, taken.stream().toArray()).plus(packs));
    }

    @Builtin(
            name = "nest",
            args = ".data, ..., .by = NULL, .key = NULL, .names_sep = NULL",
            generic = true,
            help = "A row for each group, with the other columns as a tibble in a list column.")
    static Value nest(
            Context context,
            Value given,
            Dots dots,
            @Nullable Lazy by,
            @Nullable String key,
            @Nullable String separator) {
        Grouped data = Grouped.of(context, given, by);
        List<DynamicDots.Argument> arguments = DynamicDots.quosures(context, dots);
        Value[] unnamed = arguments.stream()
                .filter(argument -> argument.name().isEmpty())
                .map(argument -> argument.quosure().toValue())
                .toArray(Value[]::new);
        List<DynamicDots.Argument> named = new ArrayList<>(
                Items.where(arguments, argument -> !argument.name().isEmpty()));
        if (unnamed.length > 0)
            Lifecycle.deprecated(context, "Supplying `...` without names", "tidyr 1.0.0", "Write nest(data = c(...))");
        if (unnamed.length > 0 || named.isEmpty()) {
            Value chosen = unnamed.length > 0
                    ? Call.of("c", unnamed)
                    : Str.of(data.others().labels());
            named.add(new DynamicDots.Argument(key != null ? key : "data", new Quosure(chosen, context.env())));
        }
        BitSet taken = new BitSet();
        Lst packs = packs(context, data.frame, named, separator, taken);
        Lst outer = data.kind == Grouped.Kind.BY
                ? Grouped.columns(data.frame, data.vars)
                : Tidy.without(data.frame, taken.stream().toArray());
        return chopped(context, data, outer, packs, false);
    }

    @Builtin(
            name = "chop",
            args = "data, cols, !...",
            help = "A row for each combination of the other columns, with these as list columns.")
    static Value chop(Context context, Grouped data, Lazy cols) {
        Selection chosen = Selection.of(context, data.frame, cols);
        return chopped(context, data, Tidy.without(data.frame, chosen.positions()), chosen.from(data.frame), true);
    }

    private static Lst chopped(Context context, Grouped data, Lst outer, Lst inner, boolean typed) {
        Grouping groups = Grouping.byAppearance(Rows.columnsOf(outer), data.frame.nrow());
        Lst lists = inner.map(column -> {
            Lst pieces = Lst.tabulate(groups.count(), g -> Rows.slice(column.asVector(), groups.rows(g)));
            return typed ? ListsOf.of(pieces, Rows.slice(column.asVector(), new int[0])) : pieces;
        });
        Lst columns = Lst.of(groups.keys()).withNames(outer.names()).plus(lists);
        NameRepair.requireUnique(columns.labels());
        return typed ? data.with(columns, groups.count()) : Tidy.tibble(context, data, columns, groups.count());
    }
}
