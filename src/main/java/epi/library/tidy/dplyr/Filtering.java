package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.frame.Rows;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lifecycle;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeping the rows that meet conditions, or that are distinct. */
final class Filtering {
    private Filtering() {}

    @Builtin(
            name = "filter",
            args = ".data, ..., .by = NULL, .preserve = FALSE",
            help = "The rows where every condition is TRUE.")
    static Value filter(Context context, Value given, Dots dots, @Nullable Lazy by, boolean preserve) {
        if (given.inherits("mids") && by == null)
            return context.invoke("filter.mids", Dots.of(given).and(dots));
        Grouped data = Grouped.of(context, given, by);
        List<Evaluation.Step> steps = new ArrayList<>();
        for (DynamicDots.Argument argument : DynamicDots.quosures(context, dots)) {
            if (!argument.name().isEmpty() && !(argument.quosure().expr() instanceof Lgl)) {
                throw new EpiError("We detected a named input.\nA comparison is written with ==: did you mean "
                        + argument.name() + " == " + argument.quosure().label(context) + "?");
            }
            steps.add(new Evaluation.Step("", argument.quosure(), null));
        }
        return data.rows(rowsWhere(context, data, steps), preserve);
    }

    static int[] rowsWhere(Context context, Grouped data, List<Evaluation.Step> steps) {
        int[] all = null;
        List<String> unknown = new ArrayList<>();
        try (Evaluation evaluation = new Evaluation(context, data)) {
            for (Evaluation.Step step : steps) {
                Vector result = evaluation.perRow(step);
                if (result.isFrame() || result.isMatrix()) {
                    if (result.isFrame())
                        Lifecycle.deprecated(
                                context, "Using `across()` in `filter()`", "dplyr 1.0.8", "Use if_any() or if_all()");
                    else if (result.ncol() == 1)
                        Lifecycle.deprecated(
                                context,
                                "Using one column matrices in `filter()`",
                                "dplyr 1.1.0",
                                "Use a logical vector");
                }
                for (Vector flags : result.isFrame() ? Rows.columnsOf((Lst) result) : List.of(result)) {
                    if (!(flags instanceof Lgl) || flags.ncol() != 1) {
                        throw new EpiError(evaluation.label(step) + " must be a logical vector, not " + flags.describe()
                                + ".\nA condition compares, as in age > 50");
                    }
                    all = all == null ? flags.ints() : Across.connected(all, flags.ints(), 0);
                    if (flags.anyNa()) unknown.add(evaluation.label(step));
                }
            }
        }
        if (all == null) return Positions.range(0, data.frame.nrow());
        int[] holds = all;
        long dropped = unknown.isEmpty() ? 0 : Vectors.count(holds, flag -> flag == Na.INT);
        if (dropped > 0 && context.name().startsWith("filter")) {
            context.note("filter() dropped " + dropped + (dropped == 1 ? " row" : " rows") + " where "
                    + String.join(" or ", unknown) + " is NA. Say what should happen to them with is.na().");
        }
        return Positions.where(holds.length, i -> holds[i] == 1);
    }

    @Builtin(
            name = "distinct",
            args = ".data, ..., .keep_all = FALSE",
            generic = true,
            help = "The first row for each distinct combination of values.")
    static Value distinct(Context context, Grouped data, Dots dots, boolean keepAll) {
        List<DynamicDots.Argument> arguments = DynamicDots.quosures(context, dots);
        return firstRows(
                context,
                data,
                arguments.isEmpty()
                        ? new Mutating.Result(data.frame, Grouped.namesOf(data.frame), Set.of())
                        : Mutating.keys(context, data, arguments),
                keepAll);
    }

    static Lst firstRows(Context context, Grouped data, Mutating.Result keys, boolean keepAll) {
        List<String> names = Stream.concat(
                        data.vars.stream().filter(name -> !keys.made().contains(name)), keys.made().stream())
                .toList();
        Lst compared = Grouped.columns(keys.columns(), names);
        int[] firsts = Groups.ofRows(Rows.keys(Rows.columnsOf(compared)), data.frame.nrow())
                .firsts();
        return Grouped.of(context, data.with(keepAll ? keys.columns() : compared))
                .rows(firsts);
    }
}
