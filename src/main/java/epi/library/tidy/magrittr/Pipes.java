package epi.library.tidy.magrittr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Set;

/** magrittr's pipes. The left side is evaluated when the right side first needs it, under the name {@code .}. */
final class Pipes {
    private static final Symbol DOT = Symbol.of(".");
    private static final Set<String> PIPES = Set.of("%>%", "%T>%", "%$%", "%!>%", "%<>%");

    private Pipes() {}

    @Builtin(
            name = {"%>%", "%T>%", "%$%", "%!>%", "%<>%"},
            args = "lhs, rhs",
            help =
                    "Gives the left side to the call on the right: as its first argument, or wherever that has a dot. %T>% gives the left side back, %$% exposes its columns, and %<>% assigns the result to it.")
    static Value pipe(Context context, Lazy lhs, Lazy rhs) {
        Call whole = new Call(
                Symbol.of(context.name()),
                new Value[] {lhs.expr(), rhs.expr()},
                null,
                context.call().place());
        Call first = whole;
        while (first.arg(0) instanceof Call inner && inner.size() == 2 && PIPES.contains(inner.functionName()))
            first = inner;
        Env env = context.env();
        if (first.arg(0) == DOT) {
            // A chain that starts with a dot is a function. The brackets keep its body from being one again.
            Value body = withStart(whole, first, Call.of("(", DOT), first.functionName());
            return Closure.of(".", body, env).withClass("fseq", "function");
        }
        if (first.functionName().equals("%<>%")) {
            Value result = context.eval(withStart(whole, first, first.arg(0), "%>%"), env);
            context.eval(Call.of("<-", first.arg(0), Call.of("quote", result)), env);
            return context.invisible(result);
        }
        Env scope = new Env(env, 1);
        scope.set(DOT, context.name().equals("%>%") ? lhs.promise() : lhs.value());
        if (context.name().equals("%$%")) {
            return context.passThrough(context.eval(Call.of("with", DOT, rhs.expr()), scope));
        }
        Value result = context.eval(step(context, rhs.expr(), env), scope);
        return context.name().equals("%T>%") ? lhs.value() : context.passThrough(result);
    }

    private static Call withStart(Call chain, Call first, Value start, String pipe) {
        return chain == first
                ? chain.withArgs(start, chain.arg(1)).withFunction(Symbol.of(pipe))
                : chain.withArgs(withStart((Call) chain.arg(0), first, start, pipe), chain.arg(1));
    }

    private static Value step(Context context, Value written, Env env) {
        Value rhs = written instanceof Call call && call.functionName().equals("(") ? context.eval(call, env) : written;
        if (rhs instanceof Vector) {
            throw new EpiError("invalid function in call\nThe right side of a pipe must be a function or a call, not "
                    + Deparser.brief(rhs));
        }
        if (!(rhs instanceof Call call) || call.functionName().startsWith("::")) return Call.of(rhs, Dots.of(DOT));
        if (call.functionName().equals("function")) throw new EpiError("Anonymous functions must be parenthesized.");
        if (call.functionName().equals("{") || Arrays.asList(call.args()).contains(DOT)) return call;
        Dots arguments = Dots.of(DOT).and(new Dots(call.args(), call.names()));
        return new Call(
                call.function(),
                Lst.tabulate(arguments.size(), arguments::raw).data(),
                arguments.names(),
                call.place());
    }
}
