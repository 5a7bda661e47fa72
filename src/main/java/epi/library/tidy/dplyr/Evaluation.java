package epi.library.tidy.dplyr;

import epi.eval.Context;
import epi.frame.CommonType;
import epi.frame.Grouping;
import epi.frame.Rows;
import epi.library.tidy.rlang.DataMask;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Quosure;
import epi.math.linear.Interruption;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One verb's evaluation of its arguments, group by group, among the columns of its data. */
public final class Evaluation implements AutoCloseable {
    /** An expression, the name of its result if it has one, and the column that {@code across} gave it. */
    record Step(String name, Quosure quosure, @Nullable String column) {
        static Step of(DynamicDots.Argument argument) {
            return new Step(argument.name(), argument.quosure(), null);
        }
    }

    /** What a verb is to compute: batches of steps, each made only when those before it have been evaluated. */
    interface Plan {
        Stream<List<Step>> steps(Evaluation evaluation);
    }

    /** Values for each row; or, with {@code starts}, each group's own, end to end. */
    record Column(Vector values, int @Nullable [] starts) {
        int size(int group) {
            return Objects.requireNonNull(starts)[group + 1] - starts[group];
        }

        boolean isSingle() {
            return starts != null && Vectors.all(starts.length, g -> starts[g] == g);
        }
    }

    private static final class Innermost {
        @Nullable
        Evaluation evaluation;
    }

    final Context context;
    final Grouped data;
    final Set<String> used = new HashSet<>();
    private final @Nullable Evaluation outer;

    /** Replaced rather than changed, so that a formula or function made in one step goes on seeing that step's data. */
    Map<String, Column> columns = new LinkedHashMap<>();

    /** The group being evaluated; -1 stands in for one when there are none. */
    int group;

    @Nullable
    String acrossColumn;

    /** While {@code across} is asked for its steps rather than for its result, where it leaves them. */
    @Nullable
    List<Step> expansion;

    Evaluation(Context context, Grouped data) {
        this.context = context;
        this.data = data;
        for (int j = 0; j < data.frame.length(); j++) {
            String name = data.frame.name(j);
            if (columns.put(name, new Column(data.frame.get(j).asVector(), null)) != null || name.isEmpty()) {
                throw new EpiError("Can't transform a data frame with "
                        + (name.isEmpty()
                                ? "`NA` or `\"\"` names."
                                : "duplicate names.\nMore than one column is named `" + name + "`"));
            }
        }
        group = data.kind == Grouped.Kind.NONE || data.groups().count() > 0 ? 0 : -1;
        Innermost innermost = context.state(Innermost.class, Innermost::new);
        outer = innermost.evaluation;
        innermost.evaluation = this;
    }

    @Override
    public void close() {
        context.state(Innermost.class, Innermost::new).evaluation = outer;
    }

    static @Nullable Evaluation running(Context context) {
        return context.state(Innermost.class, Innermost::new).evaluation;
    }

    static Evaluation current(Context context) {
        Evaluation evaluation = running(context);
        if (evaluation != null) return evaluation;
        throw new EpiError(
                "Must only be used inside data-masking verbs like `mutate()`, `filter()`, and `group_by()`.\n"
                        + context.name() + "() is about the data of such a verb");
    }

    /** One expression's value for each row, as {@code mutate} would make it. */
    public static Vector perRow(Context context, Grouped data, Quosure quosure) {
        try (Evaluation evaluation = new Evaluation(context, data)) {
            return evaluation.perRow(new Step("", quosure, null));
        }
    }

    void set(String name, @Nullable Column column) {
        columns = new LinkedHashMap<>(columns);
        if (column == null) {
            columns.remove(name);
        } else {
            columns.put(name, column);
        }
    }

    int[] rows() {
        return group < 0 ? new int[0] : data.groups().rows(group);
    }

    int size() {
        return data.kind == Grouped.Kind.NONE
                ? data.frame.nrow()
                : group < 0 ? 0 : data.groups().size(group);
    }

    /** One group's part of a column. */
    Vector part(Column column, int which) {
        if (data.kind == Grouped.Kind.NONE) return column.values;
        if (which < 0) return Rows.slice(column.values, new int[0]);
        return Rows.slice(
                column.values,
                column.starts == null
                        ? data.groups().rows(which)
                        : Positions.range(column.starts[which], column.starts[which + 1]));
    }

    /** The columns that {@code across} and {@code pick} choose from. */
    Lst choosable() {
        Lst.Builder all = Lst.builder();
        columns.forEach((name, column) -> {
            if (!data.vars.contains(name)) all.add(name, column.values);
        });
        return all.build();
    }

    Value valueOf(Map<String, Column> visible, String name, int which) {
        used.add(name);
        Vector part = part(Objects.requireNonNull(visible.get(name)), which);
        boolean unwrapped = data.kind == Grouped.Kind.ROWWISE
                && part instanceof Lst
                && part.length() == 1
                && !part.isFrame()
                && !part.inherits("Interval")
                && !part.inherits("Period");
        return unwrapped ? part.element(0) : part;
    }

    /** The columns as they are now, in the present group. */
    DataMask mask() {
        Map<String, Column> visible = columns;
        int which = group;
        return new DataMask() {
            private final Map<String, Value> parts = new HashMap<>(4);

            @Override
            protected @Nullable Value column(String name) {
                return visible.containsKey(name)
                        ? parts.computeIfAbsent(name, key -> valueOf(visible, key, which))
                        : null;
            }

            @Override
            protected List<String> columnNames() {
                return List.copyOf(visible.keySet());
            }
        };
    }

    /** The columns of whichever group is being evaluated, for a function that is made once and called in each. */
    DataMask followingMask() {
        return new DataMask() {
            @Override
            protected @Nullable Value column(String name) {
                return columns.containsKey(name) ? valueOf(columns, name, group) : null;
            }

            @Override
            protected List<String> columnNames() {
                return List.copyOf(columns.keySet());
            }
        };
    }

    /** An unnamed {@code across} as a step for each of its results; anything else as it is. */
    List<Step> expand(DynamicDots.Argument argument) {
        Call call = argument.quosure().asCallOf("across");
        if (call == null
                || !argument.name().isEmpty()
                || call.arg(".unpack") != null
                || !Vectorised.isBuiltin(call, argument.quosure().env(), "dplyr::across")) {
            return List.of(Step.of(argument));
        }
        List<Step> steps = new ArrayList<>();
        expansion = steps;
        followingMask().eval(context, argument.quosure());
        return steps;
    }

    /** The value in each group, or once in no group if there are none. */
    List<Value> inEachGroup(Step step) {
        int count = data.kind == Grouped.Kind.NONE ? 1 : data.groups().count();
        List<Value> values = new ArrayList<>(count);
        acrossColumn = step.column;
        for (int g = count == 0 ? -1 : 0; g < count; g++) {
            Interruption.check();
            group = g;
            values.add(mask().eval(context, step.quosure));
        }
        group = Math.min(0, count - 1);
        acrossColumn = null;
        return values;
    }

    String label(Step step) {
        return "`" + (step.name.isEmpty() ? step.quosure.label(context) : step.name) + "`";
    }

    /** As in " In group 2: `sex = "F"`." */
    String inGroup(int which) {
        if (data.kind == Grouped.Kind.NONE || which < 0) return "";
        if (data.kind == Grouped.Kind.ROWWISE)
            return "\nThis is in row " + (which + 1) + ". A longer result goes in list()";
        StringJoiner keys = new StringJoiner(", ", "\nThis is in the group ", "");
        Lst key = Rows.ofFrame(data.keys(), new int[] {which});
        for (int k = 0; k < key.length(); k++)
            keys.add(key.name(k) + " = " + (key.get(k).isAtomic() ? context.strings(key.get(k))[0] : "…"));
        return keys.toString();
    }

    /** Each group's result, end to end. The values are NULL if every group's is. */
    Column perGroup(Step step) {
        Vector single = new Vectorised(this).perGroup(step.quosure);
        return single != null ? new Column(single, Positions.range(0, single.length() + 1)) : gathered(step);
    }

    private Column gathered(Step step) {
        List<Vector> pieces = new ArrayList<>();
        for (Value value : inEachGroup(step)) {
            Value piece = value.inherits("POSIXlt") ? context.invoke("as.POSIXct", value) : value;
            if (!piece.isNull() && !Rows.isColumn(piece)) {
                throw new EpiError(label(step) + " must be a vector, not " + piece.describe() + ".\n"
                        + (piece instanceof Function
                                ? "Is the name that of a column?"
                                : "To keep it in a column, put it in list()"));
            }
            if (!pieces.isEmpty() && piece.isNull() != pieces.get(0).isNull()) {
                throw new EpiError(label(step)
                        + " must return compatible vectors across groups.\nIt is NULL in some and not in others");
            }
            pieces.add(piece.asVector());
        }
        if (data.kind == Grouped.Kind.NONE)
            return new Column(pieces.get(0), new int[] {0, pieces.get(0).nrow()});
        Vector all = CommonType.combined(pieces, g -> label(step) + " in group " + (g + 1));
        int[] starts = new int[data.groups().count() + 1];
        for (int g = 1; g < starts.length; g++)
            starts[g] = starts[g - 1] + pieces.get(g - 1).nrow();
        return new Column(starts.length == 1 ? Rows.slice(all, new int[0]) : all, starts);
    }

    /** A value for each row, where each group gives one for each of its rows or one for all; or NULL. */
    Vector perRow(Step step) {
        Vector direct = new Vectorised(this).perRow(step.quosure);
        if (direct != null) return direct;
        Column results = gathered(step);
        if (results.values.isNull()) return results.values;
        if (data.kind == Grouped.Kind.NONE) return Rows.recycled(results.values, data.frame.nrow(), label(step));
        Grouping groups = data.groups();
        int[] source = new int[data.frame.nrow()];
        int[] starts = Objects.requireNonNull(results.starts);
        for (int g = 0; g < groups.count(); g++) {
            int size = groups.size(g);
            if (results.size(g) != 1 && results.size(g) != size) {
                throw new EpiError(label(step) + " must be size " + size + (size == 1 ? "" : " or 1") + ", not "
                        + results.size(g) + "." + inGroup(g));
            }
            for (int k = 0; k < size; k++)
                source[groups.order()[groups.starts()[g] + k]] = starts[g] + (results.size(g) == 1 ? 0 : k);
        }
        return Rows.slice(results.values, source);
    }

    /** A step's result under its name; an unnamed data frame as its columns. */
    Lst unpacked(Step step, Vector result) {
        if (step.name.isEmpty() && result.isFrame()) return (Lst) result;
        return Lst.single(step.name.isEmpty() ? step.quosure.label(context) : step.name, result);
    }
}
