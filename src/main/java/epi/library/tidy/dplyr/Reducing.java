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
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A row, or a few, for each group. */
final class Reducing {
    private Reducing() {}

    /** The keys and the summaries, and whether each group gave exactly one row. */
    private record Summary(Lst columns, int rows, boolean single) {}

    private static Summary run(Context context, Grouped data, Evaluation.Plan batches) {
        Map<String, Evaluation.Column> made = new LinkedHashMap<>();
        try (Evaluation evaluation = new Evaluation(context, data)) {
            batches.steps(evaluation).forEachOrdered(steps -> {
                List<Evaluation.Column> results = Items.map(steps, evaluation::perGroup);
                for (int k = 0; k < steps.size(); k++) {
                    Lst parts = evaluation.unpacked(steps.get(k), results.get(k).values());
                    for (int j = 0; j < parts.length(); j++) {
                        if (parts.get(j).isNull()) continue;
                        Evaluation.Column column = new Evaluation.Column(
                                parts.get(j).asVector(), results.get(k).starts());
                        made.put(parts.name(j), column);
                        evaluation.set(parts.name(j), column);
                    }
                }
            });
            return recycled(evaluation, made);
        }
    }

    private static Summary recycled(Evaluation evaluation, Map<String, Evaluation.Column> made) {
        Lst keys = evaluation.data.keys();
        int[] sizes = Positions.of(keys.nrow(), g -> 1);
        boolean single = Items.all(made.values(), Evaluation.Column::isSingle);
        made.forEach((name, column) -> {
            for (int g = 0; !single && g < sizes.length; g++) {
                if (column.size(g) != 1 && sizes[g] != 1 && column.size(g) != sizes[g]) {
                    throw new EpiError("`" + name + "` must be size " + sizes[g] + " or 1, not " + column.size(g) + "."
                            + evaluation.inGroup(g));
                }
                sizes[g] = column.size(g) == 1 ? sizes[g] : column.size(g);
            }
        });
        int[] groupOf = single ? new int[0] : Positions.repeated(sizes.length, g -> sizes[g]);
        Lst columns = (single ? keys : Rows.ofFrame(keys, groupOf))
                .withAttributes(keys.attributes().only("names"));
        for (Map.Entry<String, Evaluation.Column> entry : made.entrySet()) {
            Evaluation.Column column = entry.getValue();
            Vector values = column.values();
            if (!single
                    && (values.nrow() != groupOf.length
                            || Vectors.any(sizes.length, g -> column.size(g) != sizes[g]))) {
                int[] starts = Objects.requireNonNull(column.starts());
                values = Rows.slice(
                        values,
                        IntStream.range(0, sizes.length)
                                .flatMap(g -> IntStream.range(0, sizes[g])
                                        .map(k -> starts[g] + (column.size(g) == 1 ? 0 : k)))
                                .toArray());
            }
            columns = columns.with(entry.getKey(), values);
        }
        return new Summary(columns, single ? keys.nrow() : groupOf.length, single);
    }

    @Builtin(
            name = {"summarise", "summarize"},
            args = ".data, ..., .by = NULL, .groups = NULL",
            generic = true,
            help = "One row for each group, of summaries such as mean(x) and n().")
    static Value summarise(Context context, Value given, Dots dots, @Nullable Lazy by, @Nullable String groups) {
        Grouped data = Grouped.of(context, given, by);
        if (data.kind == Grouped.Kind.BY && groups != null)
            throw new EpiError("Can't supply both `.by` and `.groups`.");
        if (dots.indexOf("na.rm") >= 0) {
            context.note(
                    "na.rm became a column of the summary. It belongs inside the function, as in mean(x, na.rm = TRUE).");
        }
        List<DynamicDots.Argument> arguments = DynamicDots.quosures(context, dots);
        return summarised(context, data, evaluation -> arguments.stream().map(evaluation::expand), groups, true);
    }

    static Lst summarised(
            Context context, Grouped data, Evaluation.Plan batches, @Nullable String groups, boolean tell) {
        Summary summary = run(context, data, batches);
        if (!summary.single) {
            Lifecycle.deprecatedAlways(
                    context,
                    "Returning more (or less) than 1 row per `summarise()` group",
                    "dplyr 1.1.0",
                    "Use reframe()");
        }
        Lst result = data.plain(summary.columns, summary.rows);
        String way = groups != null
                ? Context.choose(".groups", groups, "drop_last", "drop", "keep", "rowwise")
                : summary.single && data.kind != Grouped.Kind.ROWWISE ? "drop_last" : "keep";
        if (way.equals("rowwise")) return Grouped.rowwise(context, result, data.vars);
        if (way.equals("drop") || data.vars.isEmpty() || data.kind == Grouped.Kind.BY) return result;
        List<String> left = data.vars.subList(0, data.vars.size() - (way.equals("keep") ? 0 : 1));
        if (tell && groups == null && !left.isEmpty() && context.options().flag("dplyr.summarise.inform", true)) {
            context.message("`summarise()` has grouped output by '" + String.join("', '", left)
                    + "'. You can override using the `.groups` argument.");
        }
        return Grouped.grouped(context, result, left, data.drop);
    }

    @Builtin(
            name = "reframe",
            args = ".data, ..., .by = NULL",
            generic = true,
            help = "As summarise, with any number of rows for each group.")
    static Value reframe(Context context, Value given, Dots dots, @Nullable Lazy by) {
        Grouped data = Grouped.of(context, given, by);
        List<DynamicDots.Argument> arguments = DynamicDots.quosures(context, dots);
        Summary summary = run(context, data, evaluation -> arguments.stream().map(evaluation::expand));
        return data.plain(summary.columns, summary.rows);
    }
}
