package epi.library.tidy.rlang;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.eval.session.Source;
import epi.print.Deparser;
import epi.print.Printer;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Promise;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Capturing code, for users' own functions that take column names. */
final class Defusing {
    private Defusing() {}

    private static Quosure argumentOfCaller(Context context, Lazy arg) {
        if (!(arg.expr() instanceof Symbol name))
            throw new EpiError("`arg` must be a symbol\nIt names an argument of your function");
        return new Injection(context, arg.env()).argument(name);
    }

    @Builtin(name = "enquo", args = "arg", help = "What the caller wrote for an argument, with its environment.")
    static Value enquo(Context context, Lazy arg) {
        return argumentOfCaller(context, arg).toValue();
    }

    @Builtin(name = "enexpr", args = "arg", help = "What the caller wrote for an argument.")
    static Value enexpr(Context context, Lazy arg) {
        return argumentOfCaller(context, arg).expr();
    }

    @Builtin(name = "ensym", args = "arg", help = "The name, bare or in quotes, that the caller gave for an argument.")
    static Value ensym(Context context, Lazy arg) {
        return sym(argumentOfCaller(context, arg).expr());
    }

    @Builtin(name = "quo", args = "expr", help = "An expression with the current environment.")
    static Value quo(Context context, @Nullable @KeepsNull Lazy expr) {
        return (expr == null ? new Quosure(Symbol.MISSING, context.env()) : Quosure.of(context, expr)).toValue();
    }

    @Builtin(name = "expr", args = "expr", help = "As quote, with !! and !!! done.")
    static Value expr(Context context, Lazy expr) {
        return new Injection(context, expr.env()).into(expr.expr());
    }

    @Builtin(name = "inject", args = "expr, env", help = "Evaluates an expression after !! and !!! are done.")
    static Value inject(Context context, Lazy expr, @Nullable Env env) {
        return context.passThrough(DataMask.evalIn(context, expr(context, expr), env != null ? env : expr.env()));
    }

    @Builtin(
            name = {"quos", "enquos", "exprs", "enexprs", "ensyms", "dplyr::vars"},
            args = "..., .named = FALSE, ~.ignore_empty, ~.unquote_names",
            help = "Several expressions: those written here, or (en…) those that the caller wrote.")
    static Value several(Context context, Dots dots, boolean named) {
        String name = context.name();
        Dots given = dots;
        for (int i = 0; name.startsWith("en") && i < dots.size(); i++) {
            boolean ownArgument = dots.raw(i) instanceof Promise promise && promise.env() == context.env();
            if (ownArgument && dots.expr(i) instanceof Symbol formal)
                given = given.with(i, Null.or(context.env().raw(formal)));
        }
        boolean quosures = name.endsWith("quos") || name.equals("vars");
        Lst.Builder all = Lst.builder();
        for (DynamicDots.Argument argument : DynamicDots.quosures(context, given)) {
            Value expr = argument.quosure().expr();
            all.add(
                    named ? argument.label(context) : argument.name(),
                    quosures ? argument.quosure().toValue() : name.equals("ensyms") ? sym(expr) : expr);
        }
        Lst list = all.build();
        list = list.withNames(list.labels());
        return quosures ? list.withClass("quosures", "list") : list;
    }

    @Builtin(name = "sym", args = "x", help = "The name that a string spells.")
    static Value sym(Value x) {
        if (x instanceof Symbol) return x;
        if (x instanceof Str text && text.length() == 1) return Symbol.of(text.text(0));
        throw new EpiError("Can't convert " + x.describe() + " to a symbol.");
    }

    @Builtin(name = "syms", args = "x", help = "A list of the names that strings spell.")
    static Value syms(Vector x) {
        return x.asList().map(Defusing::sym);
    }

    @Builtin(
            name = {"as_label", "quo_name", "expr_name"},
            args = "x",
            help = "A short name for an expression.")
    static String label(Context context, Value x) {
        Quosure quosure = Quosure.of(x, context.env());
        if (!context.name().equals("as_label") && quosure.expr() instanceof Str text && text.length() == 1)
            return text.text(0);
        return quosure.isMissing() ? "<empty>" : quosure.label(context);
    }

    @Builtin(
            name = {"as_name", "as_string"},
            args = "x",
            help = "A name as a string.")
    static String name(Value x) {
        return sym(Quosure.squashed(x)).toString();
    }

    @Builtin(
            name = {"quo_text", "expr_text"},
            args = "expr, width = 60L, ~nlines",
            help = "An expression as text.")
    static String text(Value expr, int width) {
        return String.join("\n", Deparser.lines(Quosure.squashed(expr), width));
    }

    @Builtin(name = "englue", args = "x, env", help = "A string with {code} and {{ argument }} filled in.")
    static String englue(Context context, String x, @Nullable Env env) {
        return DynamicDots.glued(context, x, env != null ? env : context.env());
    }

    @Builtin(
            name = {"quo_get_expr", "get_expr"},
            args = "quo",
            help = "The expression of a quosure.")
    static Value expression(Context context, Value quo) {
        return Quosure.of(quo, context.env()).expr();
    }

    @Builtin(name = "quo_squash", args = "quo", help = "An expression without the quosures in it.")
    static Value squash(Value quo) {
        return Quosure.squashed(quo);
    }

    @Builtin(name = "quo_get_env", args = "quo", help = "The environment of a quosure.")
    static Value environment(Context context, Value quo) {
        return Quosure.of(quo, context.env()).env();
    }

    @Builtin(
            name = {"new_quosure", "as_quosure"},
            args = "expr, env = parent.frame()",
            help = "An expression with an environment.")
    static Value quosure(Value expr, Env env) {
        return Quosure.of(expr, env).toValue();
    }

    @Builtin(
            name = {"is_quosure", "quo_is_null", "quo_is_missing", "quo_is_symbol", "quo_is_call"},
            args = "x",
            help = "What a quosure holds.")
    static boolean holds(Context context, Value x) {
        Value expr = expression(context, x);
        return switch (context.name()) {
            case "is_quosure" -> Quosure.isOne(x);
            case "quo_is_null" -> expr.isNull();
            case "quo_is_missing" -> expr == Symbol.MISSING;
            case "quo_is_symbol" -> expr instanceof Symbol;
            default -> expr instanceof Call;
        };
    }

    @Builtin(
            name = "eval_tidy",
            args = "expr, data = NULL, env = parent.frame()",
            help = "Evaluates an expression or quosure among columns.")
    static Value evalTidy(Context context, Value expr, Vector data, Env env) {
        return DataMask.of(data.asList()).eval(context, Quosure.of(expr, env));
    }

    @Builtin(name = "parse_expr", args = "x", help = "The expression that a string spells.")
    static Value parse(String x) {
        List<Value> all = new Source("<text>", x).parse();
        if (all.size() != 1) throw new EpiError("`x` must contain exactly 1 expression, not " + all.size() + ".");
        return Context.parse(x);
    }

    @Builtin(name = "parse_exprs", args = "x", help = "A list of the expressions that strings spell.")
    static Value parseSeveral(Str x) {
        Lst.Builder all = Lst.builder();
        for (int i = 0; i < x.length(); i++) {
            for (Value each : new Source("<text>", x.text(i)).parse()) all.add(x.name(i), each);
        }
        return all.build();
    }

    @Builtin(name = "print.quosure", args = "x, ~...", help = "Prints the expression and the environment.")
    static void print(Context context, Value x) {
        Quosure quosure = Quosure.of(x, context.env());
        String env = quosure.env() == context.global()
                ? "global"
                : quosure.env() == context.base()
                        ? "empty"
                        : Printer.describe(quosure.env()).replaceAll("<environment: |>", "");
        context.out("<quosure>\nexpr: ^" + Deparser.line(Quosure.squashed(x)) + "\nenv:  " + env + "\n");
    }

    @Builtin(name = "print.quosures", args = "x, ~...", help = "Prints each quosure.")
    static void printSeveral(Context context, Lst x) {
        context.out("<list_of<quosure>>\n\n");
        context.print(x.withClass());
    }
}
