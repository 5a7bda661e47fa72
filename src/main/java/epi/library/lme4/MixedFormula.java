package epi.library.lme4;

import epi.formula.Formulas;
import epi.formula.Terms;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A formula with random terms, taken apart.
 *
 * @param whole as it was written, with each {@code ||} spelt out
 */
public record MixedFormula(Call whole, Call fixed, List<Bar> bars) {
    /** One term {@code (left | group)}, whose group is a variable or an interaction of variables. */
    public record Bar(Value left, Value group) {
        public Call written() {
            return Call.of("|", left, group);
        }

        public String groupLabel() {
            return Deparser.label(group);
        }

        public Call columns() {
            return Formulas.of(null, left, null);
        }

        /** The variables that make the groups. */
        public List<Value> factors() {
            return crossed(group);
        }
    }

    private static boolean is(Value expr, String operator, int operands) {
        return expr instanceof Call call && call.functionName().equals(operator) && call.size() == operands;
    }

    private static Value bare(Value expr) {
        return is(expr, "(", 1) ? bare(((Call) expr).arg(0)) : expr;
    }

    private static List<Value> crossed(Value group) {
        if (!(bare(group) instanceof Call call) || !is(call, ":", 2)) return List.of(bare(group));
        return Stream.of(call.args()).flatMap(part -> crossed(part).stream()).toList();
    }

    public static MixedFormula of(Call formula) {
        List<Bar> bars = new ArrayList<>();
        Value right = spelt(Formulas.right(formula));
        Value fixed = strip(right, bars);
        Value env = formula.attr(".Environment");
        return new MixedFormula(
                Formulas.of(Formulas.left(formula), right, env),
                Formulas.of(Formulas.left(formula), fixed == null ? Dbl.of(1) : fixed, env),
                bars);
    }

    private static Value spelt(Value expr) {
        if (!(expr instanceof Call call)) return expr;
        if (List.of("+", "-", "(").contains(call.functionName()))
            return call.withArgs(Items.values(call.args(), MixedFormula::spelt));
        if (!is(call, "||", 2)) return call;
        Terms terms = Terms.of(Formulas.of(null, call.arg(0), null), null);
        List<Value> sides = new ArrayList<>();
        if (terms.hasIntercept()) sides.add(Dbl.of(1));
        for (int t = 0; t < terms.size(); t++) sides.add(Call.of("+", Dbl.of(0), terms.expression(t)));
        if (sides.isEmpty()) throw new EpiError("the random term " + Deparser.line(call) + " has no effects");
        return Formulas.join("+", Items.map(sides, side -> Call.of("(", Call.of("|", side, call.arg(1)))));
    }

    /** What is left once the random terms have been collected; null if nothing. */
    private static @Nullable Value strip(Value expr, List<Bar> bars) {
        if (!(expr instanceof Call call)) return expr;
        if (is(call, "|", 2)) {
            for (Value group : nested(call.arg(1))) bars.add(new Bar(call.arg(0), group));
            return null;
        }
        if (is(call, "(", 1)) {
            Value inner = strip(call.arg(0), bars);
            return inner == null ? null : call.withArgs(inner);
        }
        if (is(call, "+", 2) || is(call, "-", 2)) {
            Value left = strip(call.arg(0), bars);
            Value right = is(call, "+", 2) ? strip(call.arg(1), bars) : call.arg(1);
            if (right == null) return left;
            return left != null ? call.withArgs(left, right) : is(call, "+", 2) ? right : Call.of("-", right);
        }
        if (List.of("*", ":", "/", "^").contains(call.functionName())
                && Items.any(call.args(), part -> is(bare(part), "|", 2) || is(bare(part), "||", 2))) {
            throw new EpiError("a random term can only be added to a formula, and is not in " + Deparser.brief(call));
        }
        return call;
    }

    /** The groups that a/b stands for, the innermost first. */
    private static List<Value> nested(Value group) {
        if (!(bare(group) instanceof Call call) || !is(call, "/", 2)) return List.of(bare(group));
        List<Value> outer = nested(call.arg(0));
        List<Value> all = new ArrayList<>();
        for (Value inner : nested(call.arg(1))) {
            List<Value> parts = new ArrayList<>(crossed(inner));
            parts.addAll(crossed(outer.get(0)));
            all.add(Formulas.join(":", parts));
        }
        all.addAll(outer);
        return all;
    }

    /** A plain formula of every variable. */
    public Call variables() {
        List<Value> parts = new ArrayList<>(List.of(Formulas.right(fixed)));
        for (Bar bar : bars) {
            parts.addAll(List.of(Terms.of(bar.columns(), null).variables()));
            parts.addAll(bar.factors());
        }
        return Formulas.of(Formulas.left(fixed), Formulas.join("+", parts), fixed.attr(".Environment"));
    }
}
