package epi.library.tidy.rlang;

import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.Function;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Names;
import epi.value.Promise;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression with the environment in which it was written. To R code it is a one-sided formula of class quosure. */
public record Quosure(Value expr, Env env) {
    public static boolean isOne(Value x) {
        return x instanceof Call call && call.size() == 1 && call.inherits("quosure");
    }

    /** The expression in an environment, unless it is itself a quosure and so has its own. */
    public static Quosure of(Value expr, Env env) {
        return isOne(expr) && expr.attr(".Environment") instanceof Env own
                ? of(((Call) expr).arg(0), own)
                : new Quosure(expr, env);
    }

    /** An argument as it was written, with {@code !!} and <code>{{ }}</code> done. */
    public static Quosure of(Context context, Lazy argument) {
        return capture(context, argument.promise());
    }

    /** As {@link #of(Context, Lazy)}, but null for an argument that is absent or NULL, even when passed on by a function. */
    public static @Nullable Quosure optional(Context context, @Nullable Lazy argument) {
        Quosure quosure = argument == null ? null : of(context, argument);
        return quosure == null || quosure.isMissing() || quosure.expr.isNull() ? null : quosure;
    }

    /** From a promise, or from a value that was passed as it is. */
    static Quosure capture(Context context, Value argument) {
        Value inner = argument;
        while (inner instanceof Promise promise && promise.expr() instanceof Promise deeper) inner = deeper;
        if (inner instanceof Promise promise && !promise.isForced()) {
            return of(new Injection(context, promise.env()).into(promise.expr()), promise.env());
        }
        return of(Promise.force(inner), context.base());
    }

    public boolean isMissing() {
        return expr == Symbol.MISSING;
    }

    public Value toValue() {
        return Call.of("~", expr).withClass("quosure", "formula").withAttr(".Environment", env);
    }

    public Quosure with(Value other) {
        return of(other, env);
    }

    /** The call, if it is one of this function, with or without a package before its name. */
    public @Nullable Call asCallOf(String function) {
        return expr instanceof Call call && nameOf(call).equals(function) ? call : null;
    }

    /** The name of the function called, without any package. */
    public static String nameOf(Call call) {
        return call.function() instanceof Call qualified
                        && qualified.functionName().startsWith("::")
                        && qualified.size() == 2
                ? qualified.arg(1).toString()
                : call.functionName();
    }

    /** The expression without the quosures in it. */
    public static Value squashed(Value expr) {
        if (isOne(expr)) return squashed(((Call) expr).arg(0));
        return expr instanceof Call call ? call.mapArgs(Quosure::squashed) : expr;
    }

    /** The column that it names, as {@code age}, {@code "age"} or {@code .data$age}; or null. */
    public @Nullable String columnName(Context context) {
        if (expr instanceof Symbol name) return name.name();
        if (expr instanceof Call call && call.size() == 2 && call.arg(0) == DataMask.DATA) {
            if (call.functionName().equals("$")) return context.strings(call.arg(1))[0];
            if (call.functionName().equals("[[")) return context.strings(DataMask.evalIn(context, call.arg(1), env))[0];
        }
        return null;
    }

    /** The name that a column made from it gets. */
    public String label(Context context) {
        String column = columnName(context);
        if (column != null) return column;
        Value plain = squashed(expr);
        if (plain instanceof Vector vector && !plain.isNull() && (vector.length() != 1 || !vector.isAtomic())) {
            return "<"
                    + (vector.isObject()
                            ? vector.classes()[0]
                            : vector instanceof Str
                                    ? "chr"
                                    : vector instanceof Dbl
                                            ? "dbl"
                                            : vector instanceof Int ? "int" : vector instanceof Lgl ? "lgl" : "list")
                    + ">";
        }
        if (plain instanceof Function) return "<fn>";
        List<String> lines = Deparser.lines(plain, Deparser.USUAL_WIDTH);
        if (lines.size() == 1 || !(plain instanceof Call call)) return lines.get(0);
        if (call.functionName().equals("{")) return "{ ... }";
        return call.size() == 2 && !call.functionName().isEmpty() && !Names.isSyntactic(call.functionName())
                ? Deparser.label(plain).length() <= Deparser.USUAL_WIDTH
                        ? Deparser.label(plain)
                        : "... " + call.functionName() + " ..."
                : Deparser.line(call.function()) + "(...)";
    }
}
