package epi.formula;

import epi.value.Call;
import epi.value.EpiError;
import epi.value.Lgl;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Expands the operators of a formula into terms, each of which is a set of variables. */
final class TermAlgebra {
    private static final int MOST_TERMS = 10_000;

    private final List<Value> variables = new ArrayList<>();
    private final List<String> labels = new ArrayList<>();
    private final @Nullable List<Value> dot;
    private boolean intercept = true;
    private boolean removing;

    /** The dot stands for the given variables; null if there are no data. */
    TermAlgebra(@Nullable List<Value> dot) {
        this.dot = dot;
    }

    List<Value> variables() {
        return variables;
    }

    List<String> labels() {
        return labels;
    }

    boolean hasIntercept() {
        return intercept;
    }

    BitSet variable(Value expr) {
        String label = Formulas.label(expr);
        if (!labels.contains(label)) {
            labels.add(label);
            variables.add(expr);
        }
        BitSet term = new BitSet();
        term.set(labels.indexOf(label));
        return term;
    }

    Set<BitSet> expand(Value expr) {
        Set<BitSet> terms = new LinkedHashSet<>();
        if (expr instanceof Call call && isOperator(call)) return operate(call);
        if (expr == Symbol.of(".")) {
            if (dot == null) throw new EpiError("'.' in formula and no 'data' argument");
            for (Value column : dot) limited(terms).add(variable(column));
        } else if (expr instanceof Symbol || expr instanceof Call) {
            terms.add(variable(expr));
        } else if (isNumber(expr, 0) || isNumber(expr, 1)) {
            intercept = isNumber(expr, 1) != removing;
        } else if (!expr.isNull()) {
            throw new EpiError("invalid model formula\n" + Formulas.label(expr) + " is not a variable. "
                    + (expr instanceof Str
                            ? "Write its name without quotes, or build the formula with reformulate()"
                            : "Put arithmetic inside I(), as in I(x / 10)"));
        }
        return terms;
    }

    private static boolean isNumber(Value expr, double number) {
        return (expr.isNumeric() || expr instanceof Lgl) && expr.length() == 1 && expr.doubles()[0] == number;
    }

    static boolean isOperator(Call call) {
        return switch (call.functionName()) {
            case "(" -> call.size() == 1;
            case "+", "-" -> call.size() == 1 || call.size() == 2;
            case ":", "*", "/", "^", "%in%" -> call.size() == 2;
            case "~" -> throw new EpiError("invalid model formula: it has more than one ~");
            default -> false;
        };
    }

    private Set<BitSet> operate(Call call) {
        String operator = call.functionName();
        Set<BitSet> left = call.size() == 2 ? expand(call.arg(0)) : new LinkedHashSet<>();
        Value operand = call.arg(call.size() - 1);
        if (operator.equals("^")) return power(left, operand);
        removing ^= operator.equals("-");
        Set<BitSet> right = expand(operand);
        removing ^= operator.equals("-");
        Set<BitSet> result = operator.equals("+") || operator.equals("-") ? left : new LinkedHashSet<>(left);
        switch (operator) {
            case "-" -> result.removeAll(right);
            case ":" -> result = products(left, right);
            case "%in%" -> result = products(left, Set.of(union(right)));
            case "/" -> result.addAll(products(left.isEmpty() ? left : Set.of(union(left)), right));
            case "*" -> {
                if (!left.isEmpty()) result.addAll(right);
                result.addAll(products(left, right));
            }
            default -> result.addAll(right);
        }
        return limited(result);
    }

    private static Set<BitSet> power(Set<BitSet> terms, Value exponent) {
        if (!exponent.isNumeric() || exponent.ints()[0] < 2) {
            throw new EpiError(
                    "invalid power in formula\nHere ^ crosses terms, up to a whole number from 2. For a power of a variable write I(x^p)");
        }
        Set<BitSet> result = terms;
        for (int k = 1; k < Math.min(exponent.ints()[0], terms.size()); k++) {
            result = products(terms, result);
        }
        return result;
    }

    private static Set<BitSet> products(Set<BitSet> left, Set<BitSet> right) {
        Set<BitSet> result = new LinkedHashSet<>();
        for (BitSet first : left) {
            for (BitSet second : right) result.add(union(List.of(first, second)));
            limited(result);
        }
        return result;
    }

    private static BitSet union(Collection<BitSet> terms) {
        BitSet all = new BitSet();
        for (BitSet term : terms) all.or(term);
        return all;
    }

    private static Set<BitSet> limited(Set<BitSet> terms) {
        if (terms.size() > MOST_TERMS) {
            throw new EpiError("the formula expands to more than " + MOST_TERMS + " terms, which is the limit");
        }
        return terms;
    }
}
