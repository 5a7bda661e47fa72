package epi.library.tidy.dplyr;

import epi.eval.Evaluator;
import epi.eval.Registry;
import epi.frame.GroupTotal;
import epi.frame.Grouping;
import epi.frame.Rows;
import epi.library.tidy.rlang.Quosure;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Env;
import epi.value.Function;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates an expression for all the groups at once, where it is made of arithmetic on columns and of totals such as
 * {@code sum}, and none of their names has been redefined. Otherwise it gives null, and each group is evaluated in turn.
 */
final class Vectorised {
    private static final Set<String> ELEMENTWISE = Set.of(
            "+ - * / ^ %% %/% == != < > <= >= & | ! ( is.na abs sqrt exp log log10 log2 floor ceiling round as.numeric as.double as.integer pmin pmax if_else between"
                    .split(" ", -1));

    private enum Extent {
        CONSTANT,
        GROUP,
        ROW
    }

    private record Part(Vector values, Extent extent) {}

    private final Evaluation evaluation;
    private final Grouped data;

    Vectorised(Evaluation evaluation) {
        this.evaluation = evaluation;
        this.data = evaluation.data;
    }

    /** Whether the call is of this builtin, and not of something that has taken its name. */
    static boolean isBuiltin(Call call, Env env, String name) {
        return Registry.find(name)
                == (call.function() instanceof Symbol head
                        ? Evaluator.findFunction(head, env)
                        : Registry.find(Deparser.line(call.function())));
    }

    @Nullable
    Vector perRow(Quosure quosure) {
        Part part = top(quosure);
        return part == null ? null : widened(part, Extent.ROW);
    }

    @Nullable
    Vector perGroup(Quosure quosure) {
        Part part = top(quosure);
        return part == null || part.extent != Extent.GROUP ? null : part.values;
    }

    private @Nullable Part top(Quosure quosure) {
        if (data.kind == Grouped.Kind.NONE || data.groups().count() < 2) return null;
        Part part = of(quosure.expr(), quosure.env());
        return part == null || part.extent == Extent.CONSTANT ? null : part;
    }

    private Vector widened(Part part, Extent extent) {
        return part.extent == Extent.GROUP && extent == Extent.ROW
                ? Rows.slice(part.values, data.groups().codes())
                : part.values;
    }

    private static @Nullable Part usable(@Nullable Value x, Extent extent) {
        boolean plain = x != null
                && x.isAtomic()
                && x.attributes().shape().size() == 0
                && (!x.isObject() || x.isFactor() || x.inherits("Date"));
        return x != null && plain && (extent != Extent.CONSTANT || x.length() == 1)
                ? new Part(x.asVector(), extent)
                : null;
    }

    private @Nullable Part of(Value expr, Env env) {
        if (Quosure.isOne(expr)) {
            Quosure inner = Quosure.of(expr, env);
            return of(inner.expr(), inner.env());
        }
        if (expr instanceof Call call) return ofCall(call, env);
        if (!(expr instanceof Symbol name)) return usable(expr, Extent.CONSTANT);
        Evaluation.Column column = evaluation.columns.get(name.name());
        if (column == null)
            return env.nearestMask() != null || name == Symbol.DOTS
                    ? null
                    : usable(env.lookup(name.name()), Extent.CONSTANT);
        evaluation.used.add(name.name());
        return column.starts() == null
                ? usable(column.values(), Extent.ROW)
                : column.isSingle() ? usable(column.values(), Extent.GROUP) : null;
    }

    private @Nullable Part ofCall(Call call, Env env) {
        Function function = call.function() instanceof Symbol head
                ? Evaluator.findFunction(head, env)
                : Registry.find(Deparser.line(call.function()));
        String name = function == null ? "" : function.name().isEmpty() ? call.functionName() : function.name();
        if (function == null || function != Registry.find(name)) return null;
        Grouping groups = data.groups();
        if (call.size() == 0) {
            return switch (name) {
                case "n" -> new Part(Int.tabulate(groups.count(), groups::size), Extent.GROUP);
                case "row_number" -> {
                    int[] places = groups.places();
                    yield new Part(
                            Int.tabulate(places.length, i -> places[i] - groups.starts()[groups.codes()[i]] + 1),
                            Extent.ROW);
                }
                default -> null;
            };
        }
        return switch (name) {
            case "sum", "mean", "min", "max" -> total(GroupTotal.valueOf(name.toUpperCase(Locale.ROOT)), call, env);
            case "first", "last" -> end(name.equals("last"), call, env);
            default -> ELEMENTWISE.contains(name) && call.names() == null ? elementwise(call, env) : null;
        };
    }

    private @Nullable Part total(GroupTotal total, Call call, Env env) {
        boolean hasOption = call.size() == 2 && call.name(1).equals("na.rm");
        if (!call.name(0).isEmpty()
                || (call.size() > 1 && !hasOption)
                || env.known().mayHaveMethodsOfPlainVectors()) return null;
        Part option = hasOption ? of(call.arg(1), env) : new Part(Lgl.FALSE, Extent.CONSTANT);
        if (option == null
                || option.extent != Extent.CONSTANT
                || !(option.values instanceof Lgl dropMissing)
                || dropMissing.isNa(0)) return null;
        Part x = of(call.arg(0), env);
        if (x == null || x.extent != Extent.ROW || x.values instanceof Str || x.values.isObject()) return null;
        Vector result = total.of(x.values, data.groups(), dropMissing.isTrue(0));
        return result == null ? null : new Part(result, Extent.GROUP);
    }

    private @Nullable Part end(boolean last, Call call, Env env) {
        Part x = call.size() == 1 && call.names() == null ? of(call.arg(0), env) : null;
        if (x == null || x.extent != Extent.ROW) return null;
        Grouping groups = data.groups();
        int[] rows = Positions.of(
                groups.count(),
                g -> groups.size(g) == 0 ? -1 : groups.order()[last ? groups.starts()[g + 1] - 1 : groups.starts()[g]]);
        return new Part(Rows.slice(x.values, rows), Extent.GROUP);
    }

    private @Nullable Part elementwise(Call call, Env env) {
        List<Part> parts = new ArrayList<>();
        for (Value argument : call.args()) {
            Part part = of(argument, env);
            if (part == null) return null;
            parts.add(part);
        }
        Extent extent = Collections.max(Items.map(parts, Part::extent));
        // These take their size from the first argument, and do not recycle it.
        if (Set.of("if_else", "between").contains(Quosure.nameOf(call)) && parts.get(0).extent != extent) return null;
        Value[] operands = Items.values(parts, part -> widened(part, extent));
        Value result = evaluation.context.eval(call.withArgs(operands), env);
        return result.inherits("difftime") ? null : usable(result, extent);
    }
}
