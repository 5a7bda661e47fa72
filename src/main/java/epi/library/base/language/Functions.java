package epi.library.base.language;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Evaluator;
import epi.eval.Frame;
import epi.eval.arguments.ArgumentMatcher;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Promise;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Looking into functions and their calls, and making new ones. */
final class Functions {
    private Functions() {}

    @Builtin(
            name = "formals",
            args = "fun, envir = parent.frame()",
            help = "A function's formal arguments, with their defaults.")
    static Value formals(Context context, @Nullable Value fun, Env envir) {
        Lst formals = (fun == null
                        ? context.callingFrame().function()
                        : context.function(
                                fun instanceof Str
                                        ? context.invoke(
                                                "get",
                                                Dots.of(fun).and("envir", envir).and("mode", "function"))
                                        : fun))
                .formals();
        return formals.length() == 0 ? Null.VALUE : formals;
    }

    @Builtin(name = "methods::formalArgs", args = "def", help = "The names of a function's formal arguments.")
    static Value formalArgs(Function def) {
        return Str.labels(def.formals().names());
    }

    @Builtin(name = "args", args = "name", help = "Shows a function's formal arguments.")
    static Value args(Context context, Function name) {
        return new Closure(name.formals(), Null.VALUE, context.global(), null);
    }

    @Builtin(name = "body", args = "fun", help = "The expression that a function evaluates.")
    static Value body(Function fun) {
        return fun instanceof Closure closure ? closure.body() : Null.VALUE;
    }

    @Builtin(name = "body<-", args = "fun, value", help = "Replaces the expression that a function evaluates.")
    static Value setBody(Closure fun, Value value) {
        return new Closure(fun.formals(), value, fun.env(), null);
    }

    @Builtin(name = "formals<-", args = "fun, value", help = "Replaces a function's formal arguments.")
    static Value setFormals(Closure fun, Lst value) {
        return new Closure(value, fun.body(), fun.env(), null);
    }

    @Builtin(name = "alist", args = "...", help = "A list of unevaluated arguments, some of which may be empty.")
    static Value alist(Dots dots) {
        return Lst.tabulate(dots.size(), dots::expr).withNames(dots.names());
    }

    @Builtin(
            name = "as.function",
            args = "x, envir = parent.frame()",
            help = "A function from a list of its formal arguments and its body.")
    static Value asFunction(Value x, Env envir) {
        return x instanceof Function
                ? x
                : new Closure(
                        x.asList().pick(Positions.range(0, x.length() - 1)),
                        x.asList().get(x.length() - 1),
                        envir,
                        null);
    }

    @Builtin(name = "match.fun", args = "FUN, ~descend", help = "The function that a value is or names.")
    static Value matchFun(Context context, Value fun) {
        if (!(fun instanceof Function || fun instanceof Symbol || (fun instanceof Str && fun.length() == 1))) {
            throw new EpiError("'" + context.label("FUN") + "' is not a function, character or symbol");
        }
        return context.function(fun);
    }

    @Builtin(
            name = "do.call",
            args = "what, args, quote = FALSE, envir = parent.frame()",
            help = "Calls a function with the elements of a list as its arguments.")
    static Value doCall(Context context, Value what, Value args, boolean quote, Env envir) {
        if (!(args instanceof Lst list)) throw new EpiError("second argument must be a list");
        Lst arguments = quote
                ? list.map(value -> value instanceof Call || value instanceof Symbol ? Call.of("quote", value) : value)
                : list;
        Value head = what instanceof Str name && name.length() == 1 ? Symbol.of(name.text(0)) : what;
        return context.passThrough(context.eval(
                new Call(head, arguments.data(), Dots.fromList(arguments).names(), null), envir));
    }

    @Builtin(name = "Recall", args = "...", help = "Calls the function that it is used in.")
    static Value recall(Context context, Dots dots) {
        return context.passThrough(context.invoke(context.callingFrame().function(), dots));
    }

    @Builtin(
            name = {"identity", "force"},
            args = "x",
            help = "Its argument, evaluated.")
    static Value identity(Context context, Value x) {
        return context.expr("x") instanceof Call ? context.passThrough(x) : x;
    }

    @Builtin(name = "withVisible", args = "x", help = "A value, and whether the top level would print it.")
    static Value withVisible(Context context, Value x) {
        return Lst.builder()
                .add("value", x)
                .add("visible", context.expr("x") == x || context.lastWasVisible())
                .build();
    }

    @Builtin(name = "missing", args = "~x", help = "Whether the caller left an argument out.")
    static boolean missing(Context context) {
        Value written = context.call().size() == 1 ? context.call().arg(0) : Null.VALUE;
        Symbol name = written instanceof Str text
                ? Symbol.of(text.text(0))
                : written instanceof Symbol symbol ? symbol : Symbol.MISSING;
        if (context.env().peek(name) == null) throw new EpiError("'missing' can only be used for arguments");
        return isMissing(name, context.env());
    }

    private static boolean isMissing(Symbol name, Env env) {
        Value bound = env.peek(name);
        if (bound instanceof Dots dots) return dots.size() == 0;
        return bound == Symbol.MISSING
                || (bound instanceof Promise promise
                        && (promise.env() == env
                                || (promise.expr() instanceof Symbol passed && isMissing(passed, promise.env()))));
    }

    @Builtin(name = "nargs", args = "", help = "How many arguments the function was given.")
    static int nargs(Context context) {
        return context.frameOf(context.env()) == null
                ? Na.INT
                : context.callingFrame().arguments().size();
    }

    @Builtin(name = "...length", args = "", help = "How many arguments ... holds.")
    static int dotsLength(Context context) {
        return Evaluator.dots(context.env()).size();
    }

    @Builtin(name = "...names", args = "", help = "The names of the arguments that ... holds.")
    static Value dotsNames(Context context) {
        return Str.labels(Evaluator.dots(context.env()).names());
    }

    @Builtin(name = "...elt", args = "n", help = "One of the arguments that ... holds.")
    static Value dotsElement(Context context, int n) {
        return context.eval(Symbol.of(".." + n), context.env());
    }

    @Builtin(
            name = "on.exit",
            args = "expr = NULL, add = FALSE, after = TRUE",
            help = "Sets what to run when the function ends, however it does.")
    static void onExit(Context context, @Nullable Lazy expr, boolean add, boolean after) {
        Frame frame = context.frameOf(context.env());
        if (frame != null) {
            List<Value> exits = new ArrayList<>(add ? frame.exits() : List.of());
            if (expr != null) exits.add(after ? exits.size() : 0, expr.expr());
            frame.setExits(exits);
        }
    }

    /** The frame that a number picks: counted from the bottom if positive, and otherwise back from the caller. */
    private static @Nullable Frame frame(Context context, int which) {
        Frame frame = which > 0 ? context.topFrame() : context.frameOf(context.env());
        int depth = which > 0 || frame == null ? which : frame.depth() + which;
        while (frame != null && frame.depth() != depth) frame = frame.below();
        return frame;
    }

    @Builtin(
            name = {"sys.call", "sys.function"},
            args = "which = 0",
            help = "The call, or the function, that is being evaluated.")
    static Value sysCall(Context context, int which) {
        Frame frame = frame(context, which);
        return frame == null ? Null.VALUE : context.name().equals("sys.call") ? frame.call() : frame.function();
    }

    @Builtin(
            name = "sys.frame",
            args = "which = 0",
            help = "The variables of a call that is being evaluated; 0 is the workspace.")
    static Env sysFrame(Context context, int which) {
        Frame frame = which == 0 ? null : frame(context, which);
        return frame == null ? context.global() : frame.env();
    }

    @Builtin(
            name = {"sys.calls", "sys.frames"},
            args = "",
            help = "The calls that are being evaluated, or their variables, outermost first.")
    static Value stack(Context context) {
        Deque<Value> stack = new ArrayDeque<>();
        for (Frame frame = context.frameOf(context.env()); frame != null; frame = frame.below())
            stack.push(context.name().equals("sys.calls") ? frame.call() : frame.env());
        return stack.isEmpty() ? Null.VALUE : Lst.of(List.copyOf(stack));
    }

    @Builtin(name = "sys.parent", args = "n = 1", help = "The number of the call that the function was called from.")
    static int parentNumber(Context context, int n) {
        Frame frame = context.frameOf(parentFrame(context, n));
        return frame == null ? 0 : frame.depth();
    }

    @Builtin(name = "sys.nframe", args = "", help = "How deeply calls are nested here.")
    static int frameNumber(Context context) {
        Frame frame = context.frameOf(context.env());
        return frame == null ? 0 : frame.depth();
    }

    @Builtin(name = "parent.frame", args = "n = 1", help = "The environment that the function was called from.")
    static Env parentFrame(Context context, int n) {
        Env env = context.env();
        for (int i = 0; i < n; i++) {
            Frame frame = context.frameOf(env);
            env = frame == null ? context.global() : frame.caller();
        }
        return env;
    }

    @Builtin(
            name = "match.call",
            args = "definition, call, expand.dots = TRUE, envir",
            help = "The call, with every argument under its full name.")
    static Value matchCall(
            Context context,
            @Nullable Function definition,
            @Nullable Call call,
            boolean expandDots,
            @Nullable Env envir) {
        Lst formals = (definition != null ? definition : context.callingFrame().function()).formals();
        Symbol[] names = new Symbol[formals.length()];
        Arrays.setAll(names, i -> Symbol.of(formals.name(i)));
        return call != null
                ? ArgumentMatcher.standardised(call.function(), names, withDotsOf(context, call, envir), expandDots)
                : ArgumentMatcher.standardised(
                        context.callingFrame().call().function(),
                        names,
                        context.callingFrame().arguments(),
                        expandDots);
    }

    @Builtin(
            name = "match.arg",
            args = "arg, choices, several.ok = FALSE",
            help = "The choice that an argument names or abbreviates.")
    static Value matchArg(Context context, Value arg, String @Nullable [] choices, boolean severalOk) {
        String[] known = choices != null
                ? choices
                : context.eval(context.callingFrame().function().formals().get(context.label("arg")), context.env())
                        .strings();
        if (!severalOk || arg.isNull()) return Str.of(Context.choose("arg", arg, known));
        int[] found = Arrays.stream(arg.strings())
                .mapToInt(text -> "".equals(text) ? -1 : Names.partialMatch(text, known))
                .filter(at -> at >= 0)
                .toArray();
        return found.length > 0 ? Str.of(known).select(found) : Str.of(Context.choose("arg", arg, known));
    }

    @Builtin(name = "Negate", args = "f", help = "A function that gives the opposite answer.")
    static Value negate(Context context, Function f) {
        return context.eval(Context.parse("function(...) !f(...)"), Env.of(Lst.single("f", f), context.base()));
    }

    @Builtin(
            name = "Vectorize",
            args = "FUN, vectorize.args, SIMPLIFY = TRUE, USE.NAMES = TRUE",
            help = "A function that applies a scalar function to each element of its arguments.")
    static Value vectorize(
            Context context,
            Function fun,
            @KeepsNull String @Nullable [] vectorized,
            boolean simplify,
            boolean useNames) {
        Value names = Str.labels(vectorized != null ? vectorized : fun.formals().names());
        Call body = Call.of(".vectorized", fun, names, Lgl.of(simplify), Lgl.of(useNames));
        return names.length() == 0 ? fun : new Closure(fun.formals(), body, context.base(), null);
    }

    @Builtin(
            name = ".vectorized",
            args = "FUN, names, SIMPLIFY, USE.NAMES",
            help = "The body of a function that Vectorize has made.")
    static Value vectorized(Context context, Function fun, Str names, Value simplify, Value useNames) {
        Dots varying = Dots.NONE;
        Lst.Builder fixed = Lst.builder();
        for (int i = 0; i < fun.formals().length(); i++) {
            Symbol name = Symbol.of(fun.formals().name(i));
            if (isMissing(name, context.env())) continue;
            if (name == Symbol.DOTS) {
                fixed.addAll(Evaluator.dots(context.env()).toList());
            } else if (names.indexOf(name.name()) >= 0) {
                varying = varying.and(name.name(), context.eval(name, context.env()));
            } else {
                fixed.add(name.name(), context.eval(name, context.env()));
            }
        }
        return context.invoke(
                "mapply",
                Dots.NONE
                        .and("FUN", fun)
                        .and(varying)
                        .and("MoreArgs", fixed.build())
                        .and("SIMPLIFY", simplify)
                        .and("USE.NAMES", useNames));
    }

    /** The arguments of a call, with those that its dots stand for: constants as they are, and others as ..1, ..2 and so on. */
    private static Dots withDotsOf(Context context, Call call, @Nullable Env envir) {
        Dots written = new Dots(call.args(), call.names());
        Dots all = Dots.NONE;
        for (int k = 0; k < written.size(); k++) {
            if (!(written.raw(k) instanceof Symbol symbol && symbol.name().equals("..."))) {
                all = all.and(written.select(new int[] {k}));
            } else if ((envir != null ? envir : context.callingFrame().caller()).lookup("...") instanceof Dots passed) {
                all = all.and(new Dots(
                        Lst.tabulate(
                                        passed.size(),
                                        i -> passed.expr(i) instanceof Vector
                                                ? passed.expr(i)
                                                : Symbol.of(".." + (i + 1)))
                                .data(),
                        passed.names()));
            }
        }
        return all;
    }
}
