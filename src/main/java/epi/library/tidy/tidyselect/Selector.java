package epi.library.tidy.tidyselect;

import epi.eval.Context;
import epi.library.tidy.rlang.DataMask;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lifecycle;
import epi.library.tidy.rlang.Quosure;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Interprets the language in which columns are chosen: names, ranges, {@code c}, {@code -}, {@code !}, {@code &} and {@code |}. */
public final class Selector {
    /** A column, and its new name or the empty string. */
    private record Pick(int position, String name) {}

    /** The selection in progress, which helpers such as {@code starts_with} ask for its columns. */
    private static final class Current {
        @Nullable
        Lst data;
    }

    private final Context context;
    private final Lst data;

    Selector(Context context, Lst data) {
        this.context = context;
        this.data = data;
    }

    /** The data from which columns are being chosen, if any are. */
    public static @Nullable Lst currentData(Context context) {
        return context.state(Current.class, Current::new).data;
    }

    <T> T within(Supplier<T> body) {
        Current current = context.state(Current.class, Current::new);
        Lst outer = current.data;
        current.data = data;
        try {
            return body.get();
        } finally {
            current.data = outer;
        }
    }

    Selection select(List<DynamicDots.Argument> arguments) {
        List<Pick> picks = within(() -> combination(arguments));
        return new Selection(
                Items.ints(picks, Pick::position),
                Items.strings(picks, pick -> pick.name.isEmpty() ? data.name(pick.position) : pick.name));
    }

    private List<Pick> combination(List<DynamicDots.Argument> arguments) {
        List<Pick> picks = new ArrayList<>();
        for (DynamicDots.Argument argument : arguments) {
            Call negation = argument.quosure().asCallOf("-");
            if (negation != null && negation.size() == 1) {
                picks = without(
                        argument == arguments.get(0) ? all() : picks,
                        evaluate(argument.quosure().with(negation.arg(0))));
            } else {
                picks = union(picks, renamed(evaluate(argument.quosure()), argument.name()));
            }
        }
        return picks;
    }

    private static List<Pick> renamed(List<Pick> picks, String name) {
        if (name.isEmpty()) return picks;
        List<Pick> result = new ArrayList<>();
        for (Pick pick : picks) {
            String ending = !pick.name.isEmpty()
                    ? "..." + pick.name
                    : picks.size() > 1 ? Integer.toString(result.size() + 1) : "";
            result.add(new Pick(pick.position, name + ending));
        }
        return result;
    }

    /** A column is taken once, unless it is given two different names. */
    private static List<Pick> union(List<Pick> first, List<Pick> second) {
        List<Pick> result = new ArrayList<>(first);
        Map<Integer, Integer> places = new HashMap<>();
        for (int k = 0; k < result.size(); k++) places.putIfAbsent(result.get(k).position, k);
        for (Pick pick : second) {
            Integer place = places.putIfAbsent(pick.position, result.size());
            if (place != null && result.get(place).name.isEmpty()) {
                result.set(place, pick);
            } else if (place == null || (!pick.name.isEmpty() && !result.contains(pick))) {
                result.add(pick);
            }
        }
        return result;
    }

    private static List<Pick> without(List<Pick> picks, List<Pick> unwanted) {
        Set<Integer> dropped = unwanted.stream().map(Pick::position).collect(Collectors.toSet());
        return Items.where(picks, pick -> !dropped.contains(pick.position));
    }

    private static List<Pick> at(IntStream positions) {
        return positions.mapToObj(position -> new Pick(position, "")).toList();
    }

    private List<Pick> all() {
        return at(IntStream.range(0, data.length()));
    }

    private List<Pick> evaluate(Quosure quosure) {
        if (quosure.expr() instanceof Symbol name) return named(name, quosure.env());
        if (!(quosure.expr() instanceof Call call)) return picksOf(quosure.expr());
        String column = quosure.columnName(context);
        if (column != null) {
            Lifecycle.deprecated(
                    context,
                    "Use of .data in tidyselect expressions",
                    "tidyselect 1.2.0",
                    "Write \"" + column + "\" or all_of()");
            return picksOf(Str.of(column));
        }
        IntFunction<List<Pick>> operand = i -> evaluate(quosure.with(call.arg(i)));
        return switch (call.functionName() + (call.functionName().equals("c") ? "" : call.size())) {
            case "(1" -> operand.apply(0);
            case "-1", "!1" -> without(all(), operand.apply(0));
            case "-2", "/2" -> without(operand.apply(0), operand.apply(1));
            case "|2" -> union(operand.apply(0), operand.apply(1));
            case "&2" -> without(operand.apply(0), without(all(), operand.apply(1)));
            case ":2" -> range(quosure, call);
            case "c" -> combination(DynamicDots.quosures(context, context.argumentsOf(call, quosure.env())));
            case "||2", "&&2" ->
                throw new EpiError("Can't use scalar `" + call.functionName() + "` in selections.\nWrite | or &");
            case "~1", "~2" -> throw new EpiError("Formula shorthand must be wrapped in `where()`.");
            default -> picksOf(DataMask.evalIn(context, call, quosure.env()));
        };
    }

    private List<Pick> named(Symbol name, Env env) {
        if (name == Symbol.MISSING) return List.of();
        // A grouping column is in the mask but not among the choices, and its values are not positions.
        Env holder = data.indexOf(name.name()) >= 0 ? null : env.holder(name);
        Value value = holder == null || holder.isMask() ? null : env.lookup(name.name());
        if (value instanceof Function
                && (name.name().startsWith("is.") || name.name().startsWith("is_"))) {
            Lifecycle.deprecated(
                    context, "Use of bare predicate functions", "tidyselect 1.1.0", "Write where(" + name + ")");
        } else if (value == null || value instanceof Function) {
            return picksOf(Str.of(name.name()));
        } else if (!value.isNull()) {
            Lifecycle.deprecated(
                    context,
                    "Using an external vector in selections",
                    "tidyselect 1.1.0",
                    "Write all_of(" + name + ")");
        }
        return picksOf(value);
    }

    private List<Pick> range(Quosure quosure, Call call) {
        if (call.arg(0) instanceof Call from
                && call.arg(1) instanceof Call to
                && from.size() == 1
                && to.size() == 1
                && from.functionName().equals("-")
                && to.functionName().equals("-")) {
            return without(all(), range(quosure, call.withArgs(from.arg(0), to.arg(0))));
        }
        int[] ends = new int[2];
        for (int k = 0; k < 2; k++) {
            Value end = call.arg(k) instanceof Call sum
                            && !Quosure.isOne(sum)
                            && sum.functionName().equals("(")
                            && !mentionsColumn(sum)
                    ? DataMask.evalIn(context, sum, quosure.env())
                    : call.arg(k);
            if (end.isNumeric() && end.length() == 1 && end.doubles()[0] == 0) end = Int.of(1);
            List<Pick> picks = evaluate(quosure.with(end));
            if (picks.isEmpty())
                throw new EpiError(
                        "argument of length 0\n" + Deparser.brief(end) + " chooses no column to end the range at");
            if (picks.size() > 1)
                context.warn("numerical expression has " + picks.size() + " elements: only the first used");
            ends[k] = picks.get(0).position;
        }
        return at(
                IntStream.rangeClosed(0, Math.abs(ends[1] - ends[0])).map(k -> ends[0] + (ends[1] < ends[0] ? -k : k)));
    }

    private boolean mentionsColumn(Value expr) {
        return expr instanceof Call call
                ? Items.any(call.args(), this::mentionsColumn)
                : expr instanceof Symbol name && data.indexOf(name.name()) >= 0;
    }

    private List<Pick> picksOf(Value value) {
        if (value instanceof Function test)
            return at(IntStream.range(0, data.length()).filter(j -> passes(test, j)));
        if (value instanceof Lst list && list.inherits("quosures")) {
            return combination(Positions.each(
                    list.length(),
                    i -> new DynamicDots.Argument(list.name(i), Quosure.of(list.get(i), context.env()))));
        }
        if (!(value instanceof Str || value.isFactor() || value.isNumeric() || value.isNull())) {
            throw new EpiError("Can't select columns with " + value.describe()
                    + ".\nGive names or positions; rows are chosen by filter()");
        }
        Vector vector = value.asVector();
        int[] positions = positionsOf(data, vector, true);
        if (Vectors.any(positions, position -> position < 0)) {
            if (Vectors.any(positions, position -> position > 0))
                throw new EpiError("Negative and positive locations can't be combined.");
            return without(all(), at(Arrays.stream(positions).map(position -> -position - 1)));
        }
        return union(
                List.of(),
                Items.map(
                        Positions.where(positions.length, i -> positions[i] > 0),
                        i -> new Pick(positions[i] - 1, vector.name(i))));
    }

    /** Positions counted from 1, with their signs. One that is absent is 0, or if strict an error. */
    static int[] positionsOf(Lst data, Vector wanted, boolean strict) {
        if (wanted.anyNa()) throw new EpiError("Selections can't have missing values.");
        if (wanted.isNumeric() && Vectors.any(wanted.doubles(), position -> position != Math.rint(position)))
            throw new EpiError("Can't select columns by positions that are not whole numbers.");
        String[] all = data.labels();
        int[] found = wanted.isNumeric()
                ? wanted.ints()
                : Int.fromPositions(Groups.match(wanted, Str.of(all))).data();
        return Positions.of(found.length, i -> {
            boolean exists = wanted.isNumeric() ? Math.abs(found[i]) <= all.length : found[i] > 0;
            if (exists || !strict) return exists ? found[i] : 0;
            String name = wanted.strings()[i];
            throw new EpiError(
                    wanted.isNumeric()
                            ? "Can't select columns past the end.\nLocation " + name + " doesn't exist: there are only "
                                    + all.length + " columns"
                            : "Can't select columns that don't exist.\nColumn `" + name + "` doesn't exist."
                                    + Names.suggestion(name, Arrays.asList(all)));
        });
    }

    private boolean passes(Function test, int column) {
        Value result = context.invoke(test, data.get(column));
        if (result instanceof Lgl flag && flag.length() == 1 && !flag.isNa(0)) return flag.isTrue(0);
        throw new EpiError("Predicate must return `TRUE` or `FALSE`, not "
                + (result.length() == 1 ? Deparser.brief(result) : result.describe()) + ".\nThe column is `"
                + data.name(column) + "`");
    }
}
