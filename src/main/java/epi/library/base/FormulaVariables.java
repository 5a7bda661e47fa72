package epi.library.base;

import epi.eval.Context;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Env;
import epi.value.Lst;
import epi.value.Symbol;
import epi.value.Value;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The variables that one side of a simple formula lists, for functions that group or tabulate rather than model. */
public final class FormulaVariables {
    private FormulaVariables() {}

    public static Env scope(Context context, Call formula, Value data) {
        return Quoting.scope(context, data, formula.attr(".Environment") instanceof Env env ? env : context.env());
    }

    /** The variables right of the tilde, named as written; a dot stands for the columns that the left does not use. */
    public static Lst right(Context context, Call formula, Value data) {
        return side(context, formula, formula.size() - 1, data);
    }

    /** The variables left of the tilde; none if the formula is one-sided. */
    public static Lst left(Context context, Call formula, Value data) {
        return formula.size() < 2 ? Lst.EMPTY : side(context, formula, 0, data);
    }

    private static Lst side(Context context, Call formula, int side, Value data) {
        Set<String> others = new HashSet<>(
                formula.size() < 2
                        ? List.of()
                        : Arrays.asList(context.invoke("all.vars", formula.arg(1 - side))
                                .asVector()
                                .strings()));
        Map<String, Value> terms = new LinkedHashMap<>();
        if (side == 0 && formula.size() == 2 && formula.arg(0) != Symbol.of(".")) {
            terms.put(Deparser.label(formula.arg(0)), formula.arg(0));
        } else {
            collect(
                    formula.arg(side),
                    data instanceof Lst list && list.names() != null
                            ? Arrays.stream(list.names())
                                    .filter(name -> !others.contains(name))
                                    .toList()
                            : List.of(),
                    terms);
        }
        Env scope = scope(context, formula, data);
        Lst.Builder variables = Lst.builder();
        terms.forEach((name, expr) -> variables.add(name, context.eval(expr, scope)));
        return variables.build();
    }

    /** The expressions that {@code +}, {@code *} and {@code :} join, by their text. */
    public static void collect(Value expr, List<String> dot, Map<String, Value> terms) {
        if (expr instanceof Call call && List.of("+", "*", ":", "(").contains(call.functionName())) {
            for (Value part : call.args()) {
                collect(part, dot, terms);
            }
        } else if (expr instanceof Call call && call.functionName().equals("-") && call.size() == 2) {
            collect(call.arg(0), dot, terms);
            terms.remove(Deparser.label(call.arg(1)));
        } else if (expr == Symbol.of(".")) {
            for (String name : dot) {
                terms.putIfAbsent(name, Symbol.of(name));
            }
        } else if (!expr.isNumeric()) {
            terms.putIfAbsent(Deparser.label(expr), expr);
        }
    }
}
