package epi.library.base.language;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.eval.session.Source;
import epi.library.support.TextOutput;
import epi.library.support.Variables;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Code as data: capturing, building, writing and evaluating it. */
public final class Quoting {
    private Quoting() {}

    @Builtin(
            name = "substitute",
            args = "~expr, env",
            help = "An expression with arguments replaced by what the caller wrote.")
    static Value substituteIn(Context context, @KeepsNull @Nullable Value env) {
        Value expr = context.call().size() == 0
                ? Symbol.MISSING
                : Objects.requireNonNullElse(
                        context.call().arg("expr"), context.call().arg(0));
        Env scope = env == null ? context.env() : Variables.scope(context, env, context.env());
        return scope == context.global() ? expr : substitute(expr, scope);
    }

    /** The expression with the variables of one environment put in. */
    public static Value substitute(Value expr, Env scope) {
        if (expr instanceof Symbol name) {
            Value bound = scope.raw(name);
            return bound == null || bound instanceof Dots
                    ? name
                    : Dots.of(bound).expr(0);
        }
        if (!(expr instanceof Call call)) return expr;
        if (call.function() == Symbol.DOTS && scope.peek(Symbol.DOTS) instanceof Dots all) {
            return Functions.alist(all);
        }
        Lst.Builder parts = Lst.builder().add("", substitute(call.function(), scope));
        for (int i = 0; i < call.size(); i++) {
            if (call.arg(i) == Symbol.DOTS && scope.peek(Symbol.DOTS) instanceof Dots dots) {
                parts.addAll(Functions.alist(dots).asList());
            } else {
                parts.add(call.name(i), substitute(call.arg(i), scope));
            }
        }
        return Call.fromList(parts.build()).withAttributes(call.attributes());
    }

    @Builtin(
            name = "bquote",
            args = "expr, where = parent.frame(), splice = FALSE",
            help = "An expression in which each .(x) is replaced by its value.")
    static Value bquote(Context context, Lazy expr, Value where, boolean splice) {
        return unquote(context, expr.expr(), Variables.scope(context, where, context.env()), splice);
    }

    private static Value unquote(Context context, Value expr, Env where, boolean splice) {
        if (expr instanceof Lst formals) return formals.map(fallback -> unquote(context, fallback, where, splice));
        if (!(expr instanceof Call call)) return expr;
        if (call.functionName().equals(".") && call.size() == 1) return context.eval(call.arg(0), where);
        Lst.Builder parts = Lst.builder().add("", unquote(context, call.function(), where, splice));
        for (int i = 0; i < call.size(); i++) {
            if (splice
                    && call.arg(i) instanceof Call inner
                    && inner.functionName().equals("..")) {
                parts.addAll(context.eval(inner.arg(0), where).asList());
            } else {
                parts.add(call.name(i), unquote(context, call.arg(i), where, splice));
            }
        }
        return Call.fromList(parts.build());
    }

    @Builtin(name = "expression", args = "...", help = "A vector of unevaluated expressions.")
    static Value expression(Dots dots) {
        return Lst.expression(Functions.alist(dots).asList().data()).withNames(dots.names());
    }

    @Builtin(name = "as.expression", args = "x, ~...", help = "Makes an expression vector of a list or a call.")
    static Value asExpression(Value x) {
        return x instanceof Lst list ? Lst.expression(list.data()).withNames(list.names()) : Lst.expression(x);
    }

    @Builtin(
            name = "eval",
            args = "expr, envir = parent.frame(), enclos = parent.frame()",
            help = "Evaluates an expression, in an environment or among the columns of a data frame.")
    static Value eval(Context context, Value expr, Value envir, @Nullable Env enclos) {
        Env scope = Variables.scope(context, envir, enclos != null ? enclos : context.env());
        return context.passThrough(context.evalInFrame(
                expr instanceof Lst list && list.isExpression() ? Call.of("{", list.data()) : expr, scope));
    }

    @Builtin(
            name = "evalq",
            args = "expr, envir = parent.frame(), enclos = parent.frame()",
            help = "Evaluates an expression as written, in an environment or a data frame.")
    static Value evalq(Context context, Lazy expr, Value envir, @Nullable Env enclos) {
        return eval(context, expr.expr(), envir, enclos);
    }

    @Builtin(
            name = "eval.parent",
            args = "expr, n = 1",
            help = "Evaluates an expression where the function was called from.")
    static Value evalParent(Context context, Value expr, int n) {
        return eval(context, expr, Functions.parentFrame(context, n), null);
    }

    @Builtin(name = "local", args = "expr, envir", help = "Evaluates an expression with variables of its own.")
    static Value local(Context context, Lazy expr, @Nullable Value envir) {
        return eval(context, expr.expr(), envir != null ? envir : new Env(expr.env()), null);
    }

    @Builtin(
            name = "with",
            args = "data, expr, ~...",
            generic = true,
            help = "Evaluates an expression with the columns of a data frame as variables.")
    static Value with(Context context, Value data, Lazy expr) {
        return eval(context, expr.expr(), data, context.env());
    }

    @Builtin(
            name = "parse",
            args = "file = \"\", !n = NULL, text = NULL, ~prompt, ~keep.source, ~srcfile, ~encoding",
            help = "Reads text as unevaluated expressions.")
    static Value parse(Context context, Value file, String @Nullable [] text) {
        String[] lines = text != null ? text : context.invoke("readLines", file).strings();
        return Lst.expression(
                new Source("<text>", String.join("\n", lines)).parse().toArray(new Value[0]));
    }

    @Builtin(name = "str2lang", args = "s", help = "Reads text as one unevaluated expression.")
    static Value toLanguage(String s) {
        List<Value> parsed = new Source("<text>", s).parse();
        if (parsed.size() != 1) throw new EpiError("parsing result not of length one, but " + parsed.size());
        return parsed.get(0);
    }

    @Builtin(name = "str2expression", args = "text", help = "Reads text as unevaluated expressions.")
    static Value toExpression(Context context, String[] text) {
        return parse(context, Null.VALUE, text);
    }

    @Builtin(
            name = "deparse",
            args = "expr, width.cutoff = 60L, backtick, !control, nlines = -1L",
            help = "A value or an expression as lines of code.")
    static Value deparse(Value expr, int cutoff, @Nullable Boolean backtick, int nlines) {
        List<String> lines = expr instanceof Symbol name && !Boolean.TRUE.equals(backtick)
                ? List.of(name.name())
                : Deparser.lines(expr, cutoff);
        return Str.of(nlines > 0 && nlines < lines.size() ? lines.subList(0, nlines) : lines);
    }

    @Builtin(
            name = "deparse1",
            args = "expr, collapse = \" \", width.cutoff = 500L, !...",
            help = "A value or an expression as one line of code.")
    static String deparse1(Value expr, String collapse, int cutoff) {
        return String.join(collapse, deparse(expr, cutoff, null, -1).strings());
    }

    @Builtin(name = "dput", args = "x, file = \"\", !control", help = "Writes the code that would make a value.")
    static Value dput(Context context, Value x, Value file) {
        TextOutput.write(context, Deparser.text(x) + "\n", file, false);
        return context.invisible(x);
    }

    @Builtin(name = "call", args = "...", help = "An unevaluated call of the named function with these arguments.")
    static Value call(Dots dots) {
        if (dots.size() == 0 || !(dots.get(0) instanceof Str name)) {
            throw new EpiError("first argument must be a character string");
        }
        return Call.fromList(dots.toList().with(0, Symbol.of(name.text(0))));
    }

    @Builtin(name = "as.call", args = "x", help = "The call whose function and arguments a list holds.")
    static Value asCall(Value x) {
        return x instanceof Call ? x : Call.fromList(x.asList());
    }

    @Builtin(
            name = {"as.name", "as.symbol"},
            args = "x",
            help = "Text as the name of a variable.")
    static Value asName(String[] x) {
        if (x.length == 0 || "".equals(x[0])) throw new EpiError("attempt to use zero-length variable name");
        return Symbol.of(String.valueOf(x[0]));
    }

    @Builtin(
            name = {"all.vars", "all.names"},
            args = "expr, functions, max.names = -1L, unique",
            help = "The names that an expression or formula uses.")
    static Value allNames(
            Context context, Value expr, @Nullable Boolean functions, int most, @Nullable Boolean unique) {
        boolean variables = context.name().equals("all.vars");
        Collection<String> names =
                Objects.requireNonNullElse(unique, variables) ? new LinkedHashSet<>() : new ArrayList<>();
        collect(expr, Objects.requireNonNullElse(functions, !variables), names);
        return Str.of(names).slice(0, most < 0 ? names.size() : Math.min(most, names.size()));
    }

    private static void collect(Value expr, boolean functions, Collection<String> names) {
        if (expr instanceof Symbol name && name != Symbol.MISSING) {
            names.add(name.name());
        } else if (expr instanceof Call call) {
            if (functions) collect(call.function(), true, names);
            for (Value argument : call.args()) collect(argument, functions, names);
        } else if (expr instanceof Lst list && list.isExpression()) {
            for (Value element : list.data()) collect(element, functions, names);
        }
    }
}
