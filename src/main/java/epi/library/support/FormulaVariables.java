package epi.library.support;

import epi.eval.Context;
import epi.formula.Formulas;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Subscripts;
import epi.value.Symbol;
import epi.value.Value;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The variables that one side of a simple formula lists, for functions that group or tabulate rather than model. */
public final class FormulaVariables {
    private FormulaVariables() {}

    public static Env scope(Context context, Call formula, Value data) {
        return Variables.scope(context, data, Formulas.environment(formula, context.env()));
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
                                .strings()));
        Map<String, Value> terms = new LinkedHashMap<>();
        if (side == 0 && formula.size() == 2 && formula.arg(0) != Symbol.of(".")) {
            terms.put(Deparser.label(formula.arg(0)), formula.arg(0));
        } else {
            collect(
                    formula.arg(side),
                    data instanceof Lst list && list.names() != null
                            ? Items.where(list.names(), name -> !others.contains(name))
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
            for (Value part : call.args()) collect(part, dot, terms);
        } else if (expr instanceof Call call && call.functionName().equals("-") && call.size() == 2) {
            collect(call.arg(0), dot, terms);
            terms.remove(Deparser.label(call.arg(1)));
        } else if (expr == Symbol.of(".")) {
            for (String name : dot) terms.putIfAbsent(name, Symbol.of(name));
        } else if (!expr.isNumeric()) {
            terms.putIfAbsent(Deparser.label(expr), expr);
        }
    }

    /** The variables as a data frame of the rows that a subset keeps and a function for missing values leaves. */
    public static Lst rows(Context context, Lst variables, @Nullable Value subset, @Nullable Function naAction) {
        Lst frame = Frames.of(variables);
        for (int k = 0; k < frame.length(); k++) {
            int rows = frame.get(k).asVector().nrow();
            if (rows != frame.nrow()) {
                throw new EpiError("variable lengths differ (found for '" + frame.name(k) + "')\nIt has " + rows
                        + " values, and '" + frame.name(0) + "' has " + frame.nrow());
            }
        }
        Lst kept = subset == null ? frame : Frames.rows(frame, Subscripts.resolve(subset, frame.nrow(), null));
        return naAction == null ? kept : context.invoke(naAction, kept).asList();
    }
}
