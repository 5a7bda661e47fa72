package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.frame.Grouping;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Quosure;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Value;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How many rows each group has. */
final class Counting {
    private Counting() {}

    /** What is counted, and how the result is shown. */
    record Tally(@Nullable Lazy wt, boolean sort, @Nullable String name) {
        Evaluation.Step step(Context context, List<String> taken) {
            String label = name != null ? name : "n";
            while (name == null && taken.contains(label)) label = "n" + label;
            if (name == null && !label.equals("n"))
                context.message("Storing counts in `" + label + "`, as `n` already present in input");
            Quosure weights = Quosure.optional(context, wt);
            Call count = weights == null
                    ? Call.of("n")
                    : Call.of("sum", weights.toValue()).withArg("na.rm", Lgl.TRUE);
            return new Evaluation.Step(label, new Quosure(count, context.base()), null);
        }

        Lst sorted(Context context, Lst counts, String label) {
            return sort
                    ? Grouped.of(context, counts)
                            .rows(Grouping.order(List.of(counts.vector(label)), new boolean[] {true}, true))
                    : counts;
        }
    }

    private static Grouped withKeys(Context context, Grouped data, Dots dots, @Nullable Boolean drop) {
        Mutating.Result keys = Mutating.keys(context, data, DynamicDots.quosures(context, dots));
        if (keys.made().isEmpty()) return data;
        List<String> vars = Stream.concat(data.vars.stream(), keys.made().stream())
                .distinct()
                .toList();
        return Grouped.of(context, data.whole().with(keys.columns())).by(vars, drop != null ? drop : data.drop);
    }

    @Builtin(
            name = "count",
            args = "x, ..., wt = NULL, sort = FALSE, name = NULL, .drop",
            generic = true,
            help = "The number of rows for each combination of values.")
    static Value count(Context context, Grouped data, Dots dots, Tally tally, @Nullable Boolean drop) {
        Lst counts = tallied(context, withKeys(context, data, dots, drop), tally, "drop");
        return data.with(counts, counts.nrow());
    }

    @Builtin(
            name = "tally",
            args = "x, wt = NULL, sort = FALSE, name = NULL",
            generic = true,
            help = "The number of rows in each group.")
    static Value tally(Context context, Grouped x, Tally tally) {
        return tallied(context, x, tally, null);
    }

    private static Lst tallied(Context context, Grouped data, Tally tally, @Nullable String groups) {
        Evaluation.Step step = tally.step(context, data.vars);
        return tally.sorted(
                context,
                Reducing.summarised(context, data, evaluation -> Stream.of(List.of(step)), groups, false),
                step.name());
    }

    @Builtin(
            name = "add_count",
            args = "x, ..., wt = NULL, sort = FALSE, name = NULL",
            help = "Adds a column of the number of rows that have the same values.")
    static Value addCount(Context context, Value x, Dots dots, Tally tally) {
        Grouped data = Grouped.of(context, x);
        Grouped groups = withKeys(context, data, dots, null);
        Evaluation.Step step = tally.step(context, Grouped.namesOf(groups.frame));
        return tally.sorted(
                context,
                data.with(
                        Mutating.run(context, groups, evaluation -> Stream.of(List.of(step)))
                                .columns(),
                        data.frame.nrow()),
                step.name());
    }

    @Builtin(
            name = "add_tally",
            args = "x, wt = NULL, sort = FALSE, name = NULL",
            help = "Adds a column of the number of rows in the group.")
    static Value addTally(Context context, Value x, Tally tally) {
        return addCount(context, x, Dots.NONE, tally);
    }
}
