package epi.library.mgcv;

import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.Terms;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * A formula taken apart.
 *
 * @param parametric the response and the ordinary terms
 * @param variables those, with the offsets and each variable of a smooth: the formula of the model frame
 */
record GamFormula(Call parametric, Call variables, List<Lst> smooths) {
    private static final Set<String> SMOOTHS = Set.of("s", "te", "ti", "t2");

    static GamFormula of(Context context, Call formula, Value data) {
        Terms terms = Terms.of(formula, data);
        Value response = Formulas.left(formula);
        if (response == null) throw new EpiError("the formula needs a response on its left side");
        Env env = Objects.requireNonNullElse(terms.environment(), context.env());
        List<Value> plain = new ArrayList<>();
        List<Lst> smooths = new ArrayList<>();
        for (int t = 0; t < terms.size(); t++) {
            int[] members = terms.variablesOf(t);
            if (Vectors.all(members, v -> smoothName(terms.variables()[v]).isEmpty())) {
                plain.add(terms.expression(t));
            } else if (members.length > 1) {
                throw new EpiError("a smooth cannot be part of an interaction, as in " + terms.labels()[t]
                        + "\nFor a curve in each group write g + s(x, by = g)");
            } else {
                Call call = (Call) terms.variables()[members[0]];
                if (smoothName(call).equals("t2")) throw new EpiError("t2() is not supported: use te()");
                smooths.add(context.invoke("mgcv::" + smoothName(call), context.argumentsOf(call, env))
                        .asList());
            }
        }
        if (!terms.hasIntercept() || plain.isEmpty()) plain.add(0, Dbl.of(terms.hasIntercept() ? 1 : 0));
        List<Value> all = new ArrayList<>(plain);
        for (int v : terms.offsets()) all.add(terms.variables()[v]);
        for (Lst smooth : smooths) {
            for (String variable : smooth.texts("term")) all.add(variable(variable));
            if (!smooth.text("by").equals("NA")) all.add(variable(smooth.text("by")));
        }
        if (all.size() > 1 && all.get(0) instanceof Dbl && terms.hasIntercept()) all.remove(0);
        return new GamFormula(
                Formulas.of(response, Formulas.join("+", plain), env),
                Formulas.of(response, Formulas.join("+", all), env),
                smooths);
    }

    private static String smoothName(Value expr) {
        String name =
                expr instanceof Call call ? Deparser.label(call.function()).replace("mgcv::", "") : "";
        return SMOOTHS.contains(name) ? name : "";
    }

    /** Arithmetic inside a smooth is arithmetic, and not the algebra of formulas. */
    static Value variable(String text) {
        Value expr =
                Names.isSyntactic(text) || text.matches(".*[-+*/^(\\[$`<>=].*") ? Context.parse(text) : Symbol.of(text);
        return expr instanceof Call call && call.functionName().matches("[-+*/^:(]|%in%") ? Call.of("I", expr) : expr;
    }

    static Vector column(Lst frame, String text) {
        return frame.vector(Formulas.columnName(variable(text)));
    }
}
