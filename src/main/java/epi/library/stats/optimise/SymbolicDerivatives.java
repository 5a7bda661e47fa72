package epi.library.stats.optimise;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import org.jspecify.annotations.Nullable;

/** Symbolic derivatives, as the delta method needs them. */
final class SymbolicDerivatives {
    private static final Value ZERO = Dbl.of(0);
    private static final Value ONE = Dbl.of(1);

    private SymbolicDerivatives() {}

    @Builtin(name = "D", args = "expr, name", help = "The derivative of an expression with respect to a variable.")
    static Value derivative(Value expr, String name) {
        return of(expr instanceof Lst list && list.length() > 0 ? list.get(0) : expr, Symbol.of(name));
    }

    private static Value of(Value expr, Symbol variable) {
        if (!(expr instanceof Call call)) return expr == variable ? ONE : ZERO;
        Value u = call.size() == 0 ? ZERO : call.arg(0);
        Value du = of(u, variable);
        if (call.size() == 2) return ofBinary(call.functionName(), u, du, call.arg(1), of(call.arg(1), variable));
        return switch (call.functionName()) {
            case "(", "+" -> du;
            case "-" -> minus(ZERO, du);
            case "exp" -> times(call, du);
            case "log" -> over(du, u);
            case "sqrt" -> of(Call.of("^", u, Dbl.of(0.5)), variable);
            case "sin" -> times(Call.of("cos", u), du);
            case "cos" -> minus(ZERO, times(Call.of("sin", u), du));
            case "pnorm" -> times(Call.of("dnorm", u), du);
            case "dnorm" -> minus(ZERO, times(times(u, call), du));
            default -> throw unknown(call.functionName());
        };
    }

    private static Value ofBinary(String operator, Value u, Value du, Value v, Value dv) {
        return switch (operator) {
            case "+" -> plus(du, dv);
            case "-" -> minus(du, dv);
            case "*" -> plus(times(du, v), times(u, dv));
            case "/" -> minus(over(du, v), over(times(u, dv), power(v, Dbl.of(2))));
            case "^" ->
                v.isNumeric()
                        ? times(v, times(power(u, Dbl.of(v.doubles()[0] - 1)), du))
                        : plus(
                                times(power(u, minus(v, ONE)), times(v, du)),
                                times(power(u, v), times(Call.of("log", u), dv)));
            default -> throw unknown(operator);
        };
    }

    private static EpiError unknown(String function) {
        return new EpiError("Function '" + function + "' is not in the derivatives table");
    }

    private static boolean is(Value expr, double number) {
        return expr.isNumeric() && expr.doubles()[0] == number;
    }

    private static @Nullable Value negated(Value expr) {
        return expr instanceof Call call && call.functionName().equals("-") && call.size() == 1 ? call.arg(0) : null;
    }

    private static Value plus(Value a, Value b) {
        Value subtracted = negated(b);
        return is(a, 0) ? b : is(b, 0) ? a : subtracted != null ? minus(a, subtracted) : Call.of("+", a, b);
    }

    private static Value minus(Value a, Value b) {
        Value added = negated(b);
        return is(b, 0) ? a : added != null ? plus(a, added) : is(a, 0) ? Call.of("-", b) : Call.of("-", a, b);
    }

    private static Value times(Value a, Value b) {
        Value left = negated(a);
        Value right = negated(b);
        if (is(a, 0) || is(b, 0)) return ZERO;
        if (is(a, 1)) return b;
        if (is(b, 1)) return a;
        if (left != null) return minus(ZERO, times(left, b));
        if (right != null) return minus(ZERO, times(a, right));
        return Call.of("*", a, b);
    }

    private static Value over(Value a, Value b) {
        Value top = negated(a);
        return is(a, 0) ? ZERO : is(b, 1) ? a : top != null ? minus(ZERO, over(top, b)) : Call.of("/", a, b);
    }

    private static Value power(Value a, Value b) {
        return is(b, 0) ? ONE : is(b, 1) ? a : Call.of("^", a, b);
    }

    @Builtin(
            name = "deriv",
            args = "expr, namevec, function.arg = NULL, ~tag, !hessian = FALSE, ~...",
            help = "Code, or a function, that computes an expression with its gradient as an attribute.")
    static Value withGradient(Context context, Value given, String[] names, Value arguments) {
        Value expr = given instanceof Lst list && list.length() > 0
                ? list.get(0)
                : Formulas.isFormula(given) ? Formulas.right((Call) given) : given;
        Value value = Symbol.of(".value");
        Value columns = new Call(
                Symbol.of("cbind"),
                Items.values(names, name -> Call.of("rep_len", of(expr, Symbol.of(name)), Call.of("length", value))),
                names,
                null);
        Value body = Call.of(
                "{",
                Call.of("<-", value, expr),
                Call.of("<-", Call.of("attr", value, Str.of("gradient")), columns),
                value);
        if (arguments.isNull() || (arguments instanceof Lgl flag && flag.logicals()[0] == 0)) {
            return context.invoke("as.expression", body);
        }
        Lst.Builder parts = Lst.builder();
        if (arguments instanceof Function) {
            parts.addAll(context.invoke("formals", arguments).asList());
        } else {
            for (String name : arguments instanceof Str chosen ? chosen.data() : names) parts.add(name, Symbol.MISSING);
        }
        return context.invoke(
                "as.function", Dots.of(parts.add("", body).build()).and("envir", context.global()));
    }
}
