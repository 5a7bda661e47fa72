package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.Join;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lifecycle;
import epi.library.tidy.rlang.Quosure;
import epi.print.Deparser;
import epi.print.Text;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The columns by which two tables are joined, and how each pair must compare. */
record JoinBy(List<Pair> pairs) {
    /** A column of each table, by name. */
    record Pair(String x, Join.Relation relation, String y, boolean closest) {
        Pair reversed() {
            return new Pair(y, relation.reversed(), x, closest);
        }
    }

    boolean isEquality() {
        return Items.all(pairs, pair -> pair.relation == Join.Relation.EQUAL);
    }

    /** From any form of the argument {@code by}. */
    static JoinBy of(Context context, @Nullable Value by, Lst x, Lst y) {
        Value given = by != null ? by : common(context, x, y);
        String[] left;
        String[] right;
        if (given instanceof Lst list && list.has("x") && list.has("y")) {
            left = list.texts("x");
            right = list.texts("y");
        } else if (given instanceof Str names) {
            left = Str.array(names.length(), i -> names.name(i).isEmpty() ? names.text(i) : names.name(i));
            right = names.data();
        } else {
            throw new EpiError("`by` must be a (named) character vector, list, `join_by()` result, or NULL, not "
                    + given.describe() + ".");
        }
        if (left.length == 0)
            Lifecycle.deprecated(
                    context, "Using `by = character()` to perform a cross join", "dplyr 1.1.0", "Use cross_join()");
        List<Pair> pairs = new ArrayList<>();
        for (int k = 0; k < left.length; k++) {
            Lst made = given.inherits("dplyr_join_by") ? (Lst) given : null;
            pairs.add(new Pair(
                    existing(left[k], x, "x"),
                    made == null ? Join.Relation.EQUAL : Objects.requireNonNull(relation(made.texts("condition")[k])),
                    existing(right[k], y, "y"),
                    made != null && !made.texts("filter")[k].equals("none")));
        }
        return new JoinBy(pairs);
    }

    private static Str common(Context context, Lst x, Lst y) {
        List<String> names = Items.where(Grouped.namesOf(x), name -> y.indexOf(name) >= 0);
        if (names.isEmpty())
            throw new EpiError(
                    "`by` must be supplied when `x` and `y` have no common variables.\nUse cross_join() to pair every row with every row");
        context.message("Joining with `by = join_by(" + Items.joined(names, Text::backticked, ", ") + ")`");
        return Str.of(names);
    }

    private static String existing(String name, Lst frame, String side) {
        if (frame.indexOf(name) >= 0) return name;
        throw new EpiError("Join columns in `" + side + "` must be present in the data.\nIt has no `" + name + "`."
                + Names.suggestion(name, Grouped.namesOf(frame)));
    }

    private static Join.@Nullable Relation relation(String symbol) {
        return Items.first(Join.Relation.values(), one -> one.symbol.equals(symbol));
    }

    @Builtin(
            name = "join_by",
            args = "...",
            help = "How to join: a == b, inequalities, closest(), between(), within() and overlaps().")
    static Value make(Context context, Dots dots) {
        List<Pair> pairs = new ArrayList<>();
        List<Value> written = new ArrayList<>();
        for (DynamicDots.Argument argument : DynamicDots.quosures(context, dots)) {
            if (!argument.name().isEmpty())
                throw new EpiError("Can't name join expressions.\nDid you use `=` instead of `==`?");
            written.add(Quosure.squashed(argument.quosure().expr()));
            pairs.addAll(
                    read(written.get(written.size() - 1), argument.quosure().env(), context));
        }
        if (pairs.isEmpty())
            throw new EpiError(
                    "Must supply at least one expression.\nUse cross_join() to pair every row with every row");
        return Lst.builder()
                .add("exprs", Lst.of(written))
                .add("condition", Str.tabulate(pairs.size(), k -> pairs.get(k).relation.symbol))
                .add(
                        "filter",
                        Str.tabulate(
                                pairs.size(),
                                k -> !pairs.get(k).closest
                                        ? "none"
                                        : pairs.get(k).relation.symbol.startsWith(">") ? "max" : "min"))
                .add("x", Str.tabulate(pairs.size(), k -> pairs.get(k).x))
                .add("y", Str.tabulate(pairs.size(), k -> pairs.get(k).y))
                .build("dplyr_join_by");
    }

    private static List<Pair> read(Value expr, Env env, Context context) {
        if (!(expr instanceof Call call)) return List.of(pair(expr, Join.Relation.EQUAL, expr));
        Join.Relation relation = call.size() == 2 ? relation(call.functionName()) : null;
        if (relation != null) return List.of(pair(call.arg(0), relation, call.arg(1)));
        Value ends = call.arg("bounds");
        String bounds = ends == null ? "[]" : Context.choose("bounds", context.eval(ends, env), "[]", "[)", "(]", "()");
        Value[] parts = call.withArg("bounds", null).args();
        boolean closed = bounds.equals("[]");
        return switch (Quosure.nameOf(call) + parts.length) {
            case "closest1" -> {
                Pair inner = read(parts[0], env, context).get(0);
                if (inner.relation == Join.Relation.EQUAL)
                    throw new EpiError("The expression used in `closest()` can't use `==`.");
                yield List.of(new Pair(inner.x, inner.relation, inner.y, true));
            }
            case "between3" ->
                List.of(
                        pair(
                                parts[0],
                                bounds.startsWith("[") ? Join.Relation.AT_LEAST : Join.Relation.GREATER,
                                parts[1]),
                        pair(parts[0], bounds.endsWith("]") ? Join.Relation.AT_MOST : Join.Relation.LESS, parts[2]));
            case "within4" ->
                List.of(
                        pair(parts[0], Join.Relation.AT_LEAST, parts[2]),
                        pair(parts[1], Join.Relation.AT_MOST, parts[3]));
            case "overlaps4" ->
                List.of(
                        pair(parts[0], closed ? Join.Relation.AT_MOST : Join.Relation.LESS, parts[3]),
                        pair(parts[1], closed ? Join.Relation.AT_LEAST : Join.Relation.GREATER, parts[2]));
            default ->
                throw new EpiError(
                        "Expressions must use one of: `==`, `>=`, `>`, `<=`, `<`, `closest()`, `between()`, `overlaps()`, or `within()`.\nThis is "
                                + Deparser.brief(call));
        };
    }

    /** The left side is x's column and the right side y's, unless they are written {@code y$a} and {@code x$b}. */
    private static Pair pair(Value left, Join.Relation relation, Value right) {
        Pair pair = new Pair(column(left), relation, column(right), false);
        boolean swapped = left instanceof Call call && call.arg(0) == Symbol.of("y");
        if (swapped != (right instanceof Call call && call.arg(0) == Symbol.of("x"))) {
            throw new EpiError("The left and right-hand sides of a binary expression must reference different tables.");
        }
        return swapped ? pair.reversed() : pair;
    }

    private static String column(Value written) {
        if (written instanceof Call call
                && call.functionName().equals("$")
                && Set.of("x", "y").contains(call.arg(0).toString())) return column(call.arg(1));
        if (written instanceof Symbol name) return name.name();
        if (written instanceof Str name && name.length() == 1) return name.text(0);
        throw new EpiError("Expressions can't contain computed columns, and can only reference columns by name.\nMake "
                + Deparser.brief(written) + " with mutate() first");
    }

    @Builtin(name = "print.dplyr_join_by", args = "x, ~...", help = "Lists the conditions.")
    static void print(Context context, Lst x) {
        context.out("Join By:\n");
        for (Value expr : x.list("exprs").data()) context.out("- " + Deparser.line(expr) + "\n");
    }
}
