package epi.formula;

import epi.print.Deparser;
import epi.value.Call;
import epi.value.Env;
import epi.value.Int;
import epi.value.Names;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Value;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Formulas as calls: their sides, and new ones made from old. */
public final class Formulas {
    private static final Symbol DOT = Symbol.of(".");
    private static final Set<String> LOOSER_THAN_PLUS =
            Set.of("|", "||", "&", "&&", "!", "<", ">", "<=", ">=", "==", "!=", "~");

    private Formulas() {}

    public static boolean isFormula(Value value) {
        return value instanceof Call call && call.functionName().equals("~") && (call.size() == 1 || call.size() == 2);
    }

    public static Call of(@Nullable Value left, Value right, @Nullable Value environment) {
        Call call = left == null || left.isNull() ? Call.of("~", right) : Call.of("~", left, right);
        return call.withClass("formula").withAttr(".Environment", environment);
    }

    public static @Nullable Value left(Call formula) {
        return formula.size() == 2 ? formula.arg(0) : null;
    }

    public static Value right(Call formula) {
        return formula.arg(formula.size() - 1);
    }

    /** Without the attributes of a terms object. */
    public static Call plain(Call formula) {
        return of(left(formula), right(formula), formula.attr(".Environment"));
    }

    /** The new formula with each dot replaced by that side of the old, and its terms written out. */
    public static Call update(Call old, Call change) {
        Value oldLeft = left(old);
        Value newLeft = left(change);
        Value left = newLeft == null ? oldLeft : oldLeft == null ? newLeft : replaceDots(newLeft, oldLeft);
        return Terms.of(of(left, replaceDots(right(change), right(old)), old.attr(".Environment")), null)
                .simplified();
    }

    static Value replaceDots(Value expr, Value replacement) {
        if (expr == DOT) return replacement;
        if (!(expr instanceof Call call)) return expr;
        return call.mapArgs(part -> replaceDots(part, replacement));
    }

    /** The operands joined from the left by an operator. There must be at least one. */
    public static Value join(String operator, List<Value> operands) {
        Value result = enclosed(operands.get(0));
        for (Value operand : operands.subList(1, operands.size())) {
            result = Call.of(operator, result, enclosed(operand));
        }
        return result;
    }

    private static Value enclosed(Value operand) {
        return operand instanceof Call call && LOOSER_THAN_PLUS.contains(call.functionName())
                ? Call.of("(", operand)
                : operand;
    }

    /** The names that an expression uses as variables, in order. */
    public static Set<String> variableNames(Value expr) {
        Set<String> names = new LinkedHashSet<>();
        if (expr instanceof Symbol symbol && symbol != Symbol.MISSING) names.add(symbol.name());
        if (expr instanceof Call call) for (Value arg : call.args()) names.addAll(variableNames(arg));
        return names;
    }

    /** How an expression is written in the labels of terms and coefficients. */
    public static String label(Value expr) {
        if (expr instanceof Symbol symbol) {
            return Names.isSyntactic(symbol.name()) ? symbol.name() : "`" + symbol.name() + "`";
        }
        return Deparser.label(withoutIntegers(expr));
    }

    /** The name of the column of a model frame that holds this variable. */
    public static String columnName(Value expr) {
        return expr instanceof Symbol symbol ? symbol.name() : label(expr);
    }

    private static Value withoutIntegers(Value expr) {
        if (expr instanceof Int number
                && number.length() == 1
                && !number.isNa(0)
                && Math.abs(number.get(0)) < 100_000) {
            return number.as(Type.DOUBLE);
        }
        if (!(expr instanceof Call call)) return expr;
        return call.mapArgs(part -> withoutIntegers(part));
    }

    /** Where a formula's variables are looked for, which for a bare call is the fallback. */
    public static Env environment(Value formula, Env fallback) {
        return formula.attr(".Environment") instanceof Env own ? own : fallback;
    }
}
