package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tidyselect.Selection;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Making and changing columns. */
public final class Mutating {
    /** The columns afterwards, the names of those that were made, and of those that were read. */
    public record Result(Lst columns, List<String> made, Set<String> used) {}

    private Mutating() {}

    static Result run(Context context, Grouped data, Evaluation.Plan batches) {
        try (Evaluation evaluation = new Evaluation(context, data)) {
            Set<String> made = new LinkedHashSet<>();
            // The steps of one across() all see the columns as they were before it.
            batches.steps(evaluation).forEachOrdered(steps -> {
                for (Lst results : Items.map(steps, step -> evaluation.unpacked(step, evaluation.perRow(step)))) {
                    for (int j = 0; j < results.length(); j++) {
                        evaluation.set(
                                results.name(j),
                                results.get(j).isNull()
                                        ? null
                                        : new Evaluation.Column(results.get(j).asVector(), null));
                        made.add(results.name(j));
                    }
                }
            });
            made.retainAll(evaluation.columns.keySet());
            Lst.Builder columns = Lst.builder();
            Stream.concat(Grouped.namesOf(data.frame).stream(), made.stream())
                    .distinct()
                    .filter(evaluation.columns::containsKey)
                    .forEach(name -> columns.add(
                            name,
                            Objects.requireNonNull(evaluation.columns.get(name)).values()));
            return new Result(columns.build(), List.copyOf(made), evaluation.used);
        }
    }

    public static Result run(Context context, Grouped data, List<DynamicDots.Argument> arguments) {
        return run(context, data, evaluation -> arguments.stream().map(evaluation::expand));
    }

    /** The keys of {@code group_by} or {@code distinct}: columns by name, or new ones computed without regard to groups. */
    static Result keys(Context context, Grouped data, List<DynamicDots.Argument> arguments) {
        List<String> names = new ArrayList<>();
        for (DynamicDots.Argument argument : arguments) {
            String column = argument.name().isEmpty() ? argument.quosure().columnName(context) : null;
            if (column == null) return run(context, data.whole(), arguments);
            if (data.frame.indexOf(column) < 0) {
                throw new EpiError("Must use existing variables.\nColumn `" + column + "` is not found."
                        + Names.suggestion(column, Grouped.namesOf(data.frame)));
            }
            if (!names.contains(column)) names.add(column);
        }
        return new Result(data.frame, names, Set.of());
    }

    @Builtin(
            name = "mutate",
            args =
                    ".data, ..., .by = NULL, .keep = c(\"all\", \"used\", \"unused\", \"none\"), .before = NULL, .after = NULL",
            generic = true,
            help = "Adds or changes columns, computed from the others within each group.")
    static Value mutate(
            Context context,
            Value given,
            Dots dots,
            @Nullable Lazy by,
            String keep,
            @Nullable Lazy before,
            @Nullable Lazy after) {
        Grouped data = Grouped.of(context, given, by);
        Result result = run(context, data, DynamicDots.quosures(context, dots));
        Lst columns = result.columns;
        Quosure start = Quosure.optional(context, before);
        Quosure end = Quosure.optional(context, after);
        if (start != null || end != null) {
            String[] added = result.made.stream()
                    .filter(name -> data.frame.indexOf(name) < 0)
                    .toArray(String[]::new);
            Selection moved = Selection.of(context, columns, new Quosure(Str.of(added), context.env()));
            columns = Selecting.relocated(context, columns, moved, start, end).from(columns);
        }
        List<String> kept = Items.where(
                Grouped.namesOf(columns),
                name -> keep.equals("all")
                        || data.vars.contains(name)
                        || result.made.contains(name)
                        || (!keep.equals("none") && result.used.contains(name) == keep.equals("used")));
        return data.with(Grouped.columns(columns, kept));
    }

    @Builtin(
            name = "transmute",
            args = ".data, ...",
            generic = true,
            help = "As mutate, keeping only the new columns and the groups.")
    static Value transmute(Context context, Value given, Dots dots) {
        for (String name : List.of(".keep", ".before", ".after")) {
            if (dots.indexOf(name) >= 0)
                throw new EpiError("The `" + name + "` argument is not supported.\nUse mutate()");
        }
        Grouped data = Grouped.of(context, given);
        return onlyMade(data, run(context, data, DynamicDots.quosures(context, dots)));
    }

    static Lst onlyMade(Grouped data, Result result) {
        Stream<String> groups =
                data.vars.stream().filter(name -> !result.made.contains(name) && result.columns.indexOf(name) >= 0);
        return data.with(Grouped.columns(
                result.columns, Stream.concat(groups, result.made.stream()).toList()));
    }
}
