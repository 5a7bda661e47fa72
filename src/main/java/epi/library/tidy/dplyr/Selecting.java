package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.rlang.NameRepair;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tidyselect.Selection;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Choosing, renaming and moving columns. */
final class Selecting {
    private Selecting() {}

    @Builtin(name = "select", args = ".data, ...", generic = true, help = "Keeps the columns chosen, in that order.")
    static Value select(Context context, Grouped data, Dots dots) {
        return selected(context, data, Selection.of(context, data.frame, dots));
    }

    static Lst selected(Context context, Grouped data, Selection chosen) {
        String[] lacking = data.vars.stream()
                .filter(name -> !chosen.contains(data.frame.indexOf(name))
                        && !Arrays.asList(chosen.names()).contains(name))
                .toArray(String[]::new);
        if (lacking.length > 0)
            context.message("Adding missing grouping variables: `" + String.join("`, `", lacking) + "`");
        return data.with(new Selection(
                Positions.concat(Items.ints(lacking, data.frame::indexOf), chosen.positions()),
                NameRepair.requireUnique(Items.concat(lacking, chosen.names()))));
    }

    @Builtin(name = "rename", args = ".data, ...", generic = true, help = "Renames columns: new = old.")
    static Value rename(Context context, Grouped data, Dots dots) {
        List<DynamicDots.Argument> arguments = DynamicDots.quosures(context, dots);
        for (DynamicDots.Argument argument : arguments) {
            if (argument.name().isEmpty()
                    && argument.quosure().expr() instanceof Symbol old
                    && data.frame.indexOf(old.name()) >= 0) {
                throw new EpiError("All renaming inputs must be named.\nWrite new_name = " + old);
            }
        }
        return renamed(data, Selection.of(context, data.frame, arguments));
    }

    static Lst renamed(Grouped data, Selection chosen) {
        String[] names = data.frame.labels();
        for (int k = 0; k < chosen.size(); k++) names[chosen.positions()[k]] = chosen.names()[k];
        return data.with(new Selection(Positions.range(0, names.length), NameRepair.requireUnique(names)));
    }

    @Builtin(
            name = "rename_with",
            args = ".data, .fn, .cols = everything(), ...",
            help = "Renames columns by a function of their names.")
    static Value renameWith(Context context, Grouped data, Value fn, Lazy cols, Dots dots) {
        Quosure which = context.has(".cols") ? Quosure.of(context, cols) : Across.everything(context);
        return renamed(
                data,
                withNewNames(context, Selection.of(context, data.frame, which), Lambdas.of(context, fn, ".fn"), dots));
    }

    static Selection withNewNames(Context context, Selection chosen, Function fn, Dots dots) {
        Value names = context.invoke(fn, Dots.of(Str.of(chosen.names())).and(dots));
        if (!(names instanceof Str text) || names.length() != chosen.size()) {
            throw new EpiError("`.fn` must return a character vector of length " + chosen.size() + ", not "
                    + names.describe() + " of length " + names.length() + ".");
        }
        return new Selection(chosen.positions(), text.data());
    }

    @Builtin(
            name = "relocate",
            args = ".data, ..., .before = NULL, .after = NULL",
            help = "Moves columns: to the front, or before or after others.")
    static Value relocate(Context context, Grouped data, Dots dots, @Nullable Lazy before, @Nullable Lazy after) {
        return data.with(relocated(
                context,
                data.frame,
                Selection.of(context, data.frame, dots),
                Quosure.optional(context, before),
                Quosure.optional(context, after)));
    }

    static Selection relocated(
            Context context, Lst columns, Selection moved, @Nullable Quosure before, @Nullable Quosure after) {
        if (before != null && after != null) throw new EpiError("Can't supply both `.before` and `.after`.");
        int edge = after != null
                ? Vectors.max(Selection.of(context, columns, after).positions(), columns.length() - 1) + 1
                : Arrays.stream(Selection.of(context, columns, before).positions())
                        .min()
                        .orElse(0);
        int[] rest = Positions.except(columns.length(), moved.positions());
        int split = Vectors.count(rest, j -> j < edge);
        int[] order = Positions.concat(
                Positions.concat(Arrays.copyOf(rest, split), moved.positions()),
                Arrays.copyOfRange(rest, split, rest.length));
        return new Selection(
                order,
                Str.array(
                        order.length,
                        k -> k >= split && k < split + moved.size()
                                ? moved.names()[k - split]
                                : columns.name(order[k])));
    }

    @Builtin(
            name = "pull",
            args = ".data, var = -1, name = NULL, ~...",
            generic = true,
            help = "One column as a vector; the last unless another is named.")
    static Value pull(Context context, Value given, Lazy which, @Nullable Lazy name) {
        Lst frame = Grouped.requireFrame(context, given);
        Value column = frame.get(Selection.single(context, frame, Quosure.of(context, which)));
        Quosure labels = Quosure.optional(context, name);
        return labels == null
                ? column
                : column.asVector().withNames(context.strings(frame.get(Selection.single(context, frame, labels))));
    }
}
