package epi.library.graphics;

import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Promise;
import epi.value.Subscripts;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The variables of a plot's formula, evaluated in its data. Terms only name variables here, so they are not expanded. */
public record FormulaData(
        Context context,
        Env env,
        @Nullable Variable response,
        List<Variable> terms,
        int @Nullable [] rows,
        int fullLength,
        boolean screened) {
    /** A variable as it is written, with its values. */
    public record Variable(String label, Vector values) {}

    /** {@code arguments} may hold {@code data} and an unevaluated {@code subset}. */
    public static FormulaData of(Context context, Call formula, Named arguments) {
        Env outer = Formulas.environment(formula, context.env());
        Value given = arguments.or("data", outer);
        Value data = given.dim() == null ? given : context.invoke("as.data.frame", given);
        if (!(data instanceof Env || data instanceof Lst)) {
            throw new EpiError("'data' must be a data frame, not " + data.describe());
        }
        Env env = data instanceof Env frame ? frame : Env.of(data.asList(), outer);
        List<Value> exprs = new ArrayList<>(formula.size() == 2 ? List.of(formula.arg(0)) : List.of());
        collect(formula.arg(formula.size() - 1), data, exprs);
        List<Variable> all = Items.map(
                exprs,
                expr -> new Variable(
                        Deparser.label(expr), context.eval(expr, env).asVector()));
        int length = all.isEmpty() ? 0 : all.get(0).values.nrow();
        for (Variable variable : all) {
            if (variable.values.isNull()) {
                throw new EpiError("invalid type (NULL) for variable '" + variable.label + "'");
            }
            if (variable.values.nrow() != length) {
                throw new EpiError("variable lengths differ (found for '" + variable.label + "')");
            }
        }
        Value subset = within(context, arguments.dots(), "subset", env);
        int[] rows = subset.isNull() ? null : Vectors.filter(Subscripts.resolve(subset, length, null), row -> row >= 0);
        List<Variable> kept = rows == null
                ? all
                : Items.map(all, variable -> new Variable(variable.label, Frames.rowsOf(variable.values, rows)));
        return new FormulaData(
                context,
                env,
                formula.size() == 2 ? kept.get(0) : null,
                kept.subList(formula.size() - 1, kept.size()),
                rows,
                length,
                false);
    }

    /** An argument evaluated among the data, and failing that where it was written. */
    private static Value within(Context context, Dots dots, String name, Env env) {
        int at = dots.indexOf(name);
        if (at < 0) return Null.VALUE;
        if (!(dots.raw(at) instanceof Promise promise) || promise.isForced()) return dots.get(at);
        Value value = context.attempt(() -> context.eval(promise.expr(), env));
        return value == null ? dots.get(at) : value;
    }

    private static void collect(Value side, Value data, List<Value> exprs) {
        if (side instanceof Call call && Set.of("+", "*", ":", "(").contains(call.functionName())) {
            for (Value part : call.args()) collect(part, data, exprs);
        } else if (side == Symbol.of(".") && data instanceof Lst columns) {
            for (int j = 0; j < columns.length(); j++) collect(Symbol.of(columns.name(j)), Null.VALUE, exprs);
        } else if (!side.isNumeric() && !Items.any(exprs, known -> Equality.identical(known, side))) {
            exprs.add(side);
        }
    }

    /** What an {@code na.action} leaves of the rows: all of them for NULL, and if none is given. */
    public FormulaData after(@Nullable Value naAction) {
        if (naAction == null) return this;
        if (naAction.isNull()) return new FormulaData(context, env, response, terms, rows, fullLength, true);
        List<Variable> all =
                Stream.concat(Stream.ofNullable(response), terms.stream()).toList();
        Lst.Builder columns = Lst.builder();
        for (Variable variable : all) columns.add(variable.label, variable.values);
        Lst left = context.invoke(context.function(naAction), columns.frame()).asList();
        List<Variable> kept = Positions.each(
                all.size(), j -> new Variable(all.get(j).label, left.get(j).asVector()));
        int[] positions = Vectors.map(Frames.rowNames(left).ints(), row -> row - 1);
        return new FormulaData(
                context,
                env,
                response == null ? null : kept.get(0),
                kept.subList(response == null ? 0 : 1, kept.size()),
                rows == null ? positions : Positions.pick(rows, positions),
                fullLength,
                true);
    }

    public Variable requiredResponse() {
        if (response == null) throw new EpiError("the formula must have a left-hand side");
        return response;
    }

    /** One further argument, evaluated among the data and cut to the subset; NULL if it was not given. */
    public Value argument(Dots dots, String name) {
        Value value = within(context, dots, name, env);
        return rows != null && value.isAtomic() && value.length() == fullLength
                ? Frames.rowsOf(value.asVector(), rows)
                : value;
    }

    /** The other arguments of the call, in which a colour or label for each row follows the subset. */
    public Named style(Dots dots) {
        Named style = new Named(dots).without("data", "subset", "na.action");
        for (String name : List.of("col", "pch", "cex", "bg", "lwd", "labels", "label", "pos")) {
            if (dots.indexOf(name) >= 0) style = style.with(name, argument(dots, name));
        }
        return style;
    }

    /** The response split by every combination of the terms, the first varying fastest unless the order is lexical. */
    public Lst groups(String separator, boolean drop, boolean lexical) {
        int[] complete = Positions.where(
                requiredResponse().values.length(),
                i -> screened || !requiredResponse().values.isNa(i));
        Vector y = Frames.rowsOf(requiredResponse().values, complete);
        int[] codes = new int[y.length()];
        List<String> names = List.of("");
        for (Variable term : terms) {
            Int factor = context.factor(Frames.rowsOf(term.values, complete));
            int stride = names.size();
            String[] levels = Factors.levels(factor);
            Arrays.setAll(codes, i -> {
                if (codes[i] < 0 || factor.isNa(i)) return -1;
                if (lexical) return codes[i] * levels.length + factor.get(i) - 1;
                return codes[i] + stride * (factor.get(i) - 1);
            });
            List<String> before = names;
            names = Positions.each(
                    stride * levels.length,
                    k -> (term == terms.get(0) ? "" : before.get(lexical ? k / levels.length : k % stride) + separator)
                            + levels[lexical ? k % levels.length : k / stride]);
        }
        int[][] members = Groups.members(codes, names.size());
        Lst.Builder groups = Lst.builder();
        for (int k = 0; k < members.length; k++) {
            if (!drop || members[k].length > 0) groups.add(names.get(k), Frames.rowsOf(y, members[k]));
        }
        return groups.build();
    }

    public String termLabels() {
        return Items.joined(terms, Variable::label, " : ");
    }
}
