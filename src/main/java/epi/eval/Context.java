package epi.eval;

import epi.eval.arguments.ArgumentMatcher;
import epi.eval.packages.PackageTable;
import epi.eval.session.Jump;
import epi.eval.session.Options;
import epi.eval.session.Source;
import epi.print.Deparser;
import epi.print.Style;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Function;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Promise;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Warner;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a builtin knows of its call, and its way to the interpreter. */
public final class Context implements Warner {
    private enum Visibility {
        USUAL,
        HIDDEN,
        AS_LEFT
    }

    private final Evaluator evaluator;
    private final BuiltinFunction function;
    private final Call call;
    private final Env env;
    private final Dots arguments;
    private final Value[] matched;
    private final Dispatch.@Nullable Chosen chosen;
    private Visibility visibility = Visibility.USUAL;

    Context(
            Evaluator evaluator,
            BuiltinFunction function,
            Call call,
            Env env,
            Dots arguments,
            Value[] matched,
            Dispatch.@Nullable Chosen chosen) {
        this.evaluator = evaluator;
        this.function = function;
        this.call = call;
        this.env = env;
        this.arguments = arguments;
        this.matched = matched;
        this.chosen = chosen;
    }

    public Interpreter interpreter() {
        return evaluator.interpreter;
    }

    /** The environment that the call was made from. */
    public Env env() {
        return env;
    }

    public Env global() {
        return interpreter().global();
    }

    public Env base() {
        return interpreter().base();
    }

    public Options options() {
        return interpreter().options();
    }

    public Call call() {
        return call;
    }

    /** The call with its arguments under their full names, as {@code match.call} gives it. */
    public Call matchedCall() {
        return ArgumentMatcher.standardised(call.function(), function.signature().names, arguments, true);
    }

    /** All the arguments as they were passed. */
    public Dots arguments() {
        return arguments;
    }

    /** The name under which the builtin is declared, which tells apart those that share a body. */
    public String name() {
        return function.declaredName;
    }

    /** In a method, the generic that was called: R's {@code .Generic}. */
    public String generic() {
        if (chosen != null || function.isGeneric()) return chosen != null ? chosen.generic() : name();
        String name = name();
        for (int dot = name.lastIndexOf('.'); dot > 0; dot = name.lastIndexOf('.', dot - 1)) {
            if (Registry.find(name.substring(0, dot)) instanceof BuiltinFunction generic && generic.isGeneric()) {
                return generic.name();
            }
        }
        if (name.matches("(Ops|Math|Summary)\\..*")) {
            throw new EpiError(name + " serves a group of functions, and is reached only through one of them");
        }
        return name;
    }

    private Value argument(String formal) {
        Symbol[] names = function.signature().names;
        for (int i = 0; i < names.length; i++) {
            if (names[i].name().equals(formal)) return matched[i];
        }
        throw new IllegalStateException(function.name() + " has no formal argument " + formal);
    }

    /** Whether the caller gave this argument. */
    public boolean has(String formal) {
        return argument(formal) != Symbol.MISSING;
    }

    /** What the caller wrote for this argument; the missing symbol if nothing. */
    public Value expr(String formal) {
        return argument(formal) instanceof Promise promise ? promise.expr() : argument(formal);
    }

    /** {@code deparse1(substitute(formal))}. */
    public String label(String formal) {
        return Deparser.label(expr(formal));
    }

    /** The innermost frame, whether or not it made this call. */
    public @Nullable Frame topFrame() {
        return evaluator.frame;
    }

    /** The frame of the closure that these variables belong to, or null outside any. */
    public @Nullable Frame frameOf(Env variables) {
        return evaluator.frameOf(variables);
    }

    public Conditions conditions() {
        return evaluator.conditions;
    }

    /** The first line is the condition's message, and any further lines explain. */
    @Override
    public void warn(String message) {
        evaluator.conditions.warn(message, call, call);
    }

    /** A warning whose call is that of the function being evaluated, as R's conversions give. */
    public void warnAsCaller(String message) {
        evaluator.conditions.warn(message, evaluator.frame == null ? Null.VALUE : evaluator.frame.call, call);
    }

    /** Advice on standard error, once for each top-level command, unless {@code options(epi.notes = FALSE)}. */
    public void note(String text) {
        evaluator.conditions.note(text);
    }

    /** As R's {@code message}; a newline is added. */
    public void message(String text) {
        evaluator.conditions.message(Conditions.make(text + "\n", call, "simpleMessage", "message", "condition"));
    }

    public void out(String text) {
        interpreter().output().print(text);
    }

    /** Prints a value as the top level would. */
    public void print(Value value) {
        invoke("print", value);
    }

    public void print(Value value, Dots options) {
        invoke("print", Dots.of(value).and(options));
    }

    /** As {@code table[rows, , drop = FALSE]}. */
    public Value rows(Value table, Value rows) {
        return invoke("[", Dots.of(table, rows, Symbol.MISSING).and("drop", false));
    }

    /** The option, or NULL. */
    public Value option(String name) {
        return interpreter().options().get(name);
    }

    public Style style() {
        return interpreter().options().style();
    }

    public int digits() {
        return interpreter().options().integer("digits", 7);
    }

    /** A file name resolved against the interpreter's working folder, with {@code ~} expanded. */
    public Path path(String name) {
        return interpreter().path(name);
    }

    public <T> T state(Class<T> type, Supplier<T> maker) {
        return interpreter().state(type, maker);
    }

    /** Marks the result as one that the top level does not print. */
    public <T extends Value> T invisible(T value) {
        visibility = Visibility.HIDDEN;
        return value;
    }

    /** Leaves the result as visible as the evaluation that has just given it. */
    public Value passThrough(Value value) {
        visibility = Visibility.AS_LEFT;
        return value;
    }

    /** Whether the value last evaluated would be printed. */
    public boolean lastWasVisible() {
        return evaluator.visible;
    }

    void settleVisibility(boolean returnsValue) {
        if (visibility != Visibility.AS_LEFT) evaluator.visible = returnsValue && visibility == Visibility.USUAL;
    }

    public Value eval(Value expr, Env where) {
        return evaluator.eval(expr, where);
    }

    /** Evaluates as a function's body is: {@code return} and {@code on.exit} end with it. */
    public Value evalInFrame(Value expr, Env where) {
        Frame owner = evaluator.frameOf(where);
        return evaluator.run(
                owner == null
                        ? new Frame(evaluator.frame, call, function, arguments, where, env, null)
                        : new Frame(
                                evaluator.frame,
                                owner.call,
                                owner.function,
                                owner.arguments,
                                where,
                                owner.caller,
                                owner.chosen),
                expr);
    }

    /** Runs the body under a frame that shows as this call, which {@code stop} and {@code warning} then name. */
    public Value underCall(Call shown, Supplier<Value> body) {
        Frame below = evaluator.frame;
        evaluator.frame = new Frame(below, shown, function, arguments, new Env(env, 0), env, null);
        try {
            return body.get();
        } finally {
            evaluator.frame = below;
        }
    }

    /** The one expression in a piece of R text, without places, so that faults in it are shown at the user's call. */
    public static Value parse(String text) {
        return withoutPlaces(new Source("<text>", text).parse().get(0));
    }

    private static Value withoutPlaces(Value expr) {
        return expr instanceof Call code
                ? new Call(
                        withoutPlaces(code.function()),
                        Lst.of(code.args()).map(Context::withoutPlaces).data(),
                        code.names(),
                        null)
                : expr;
    }

    /** An argument that is evaluated only if it is used. */
    public Value delay(Value expr, Env where) {
        return evaluator.delay(expr, where);
    }

    /** The arguments of some other call, unevaluated, with {@code ...} expanded. */
    public Dots argumentsOf(Call other, Env where) {
        return evaluator.arguments(other, 0, where);
    }

    /** An argument whose value is known, which {@code substitute} and labels show as the expression. */
    public Value labelled(Value expr, Value value) {
        return evaluator.kept(expr, value, env);
    }

    /** The function itself, or the one of that name, as {@code match.fun} finds it. */
    public Function function(Value given) {
        return given instanceof Function known
                ? known
                : evaluator.function(
                        given instanceof Str name && name.length() == 1 ? Symbol.of(name.text(0)) : given, env);
    }

    public Value invoke(String builtin, Value... values) {
        return invoke(builtin, Dots.of(values));
    }

    /** Calls a builtin, whatever the user has attached or given its name to; a generic dispatches. The name may be {@code dplyr::filter}. */
    public Value invoke(String builtin, Dots values) {
        Function callee = Registry.find(builtin);
        return apply(
                callee != null
                        ? callee
                        : evaluator.function(Symbol.of(builtin), interpreter().base()),
                PackageTable.unqualified(builtin),
                values);
    }

    public Value invoke(Function callee, Value... values) {
        return invoke(callee, Dots.of(values));
    }

    public Value invoke(Function callee, Dots values) {
        return apply(callee, "FUN", values);
    }

    private Value apply(Function callee, String name, Dots values) {
        Value[] written = new Value[values.size()];
        for (int i = 0; i < written.length; i++) written[i] = values.expr(i);
        return evaluator.apply(callee, values, new Call(Symbol.of(name), written, values.names(), null), env);
    }

    /** The method of a generic for the value's classes, if there is one besides the default. */
    public @Nullable Function method(String generic, Value object) {
        Dispatch.Chosen found = evaluator.dispatch.find(generic, "", Dispatch.classesOf(object), env);
        return found == null ? null : found.function();
    }

    /** In a builtin method, calls the next method with the same arguments. */
    public Value nextMethod() {
        return nextMethod(arguments);
    }

    public Value nextMethod(Dots values) {
        Dispatch.Chosen current =
                chosen != null ? chosen : Dispatch.inferred(function, function.name(), null, values.get(0));
        return evaluator.dispatch.next(current, values, call, env);
    }

    /** {@code UseMethod}: the calling closure returns what the method does. */
    public Value useMethod(String generic, @Nullable Value object) {
        Frame frame = callingFrame();
        Value result = evaluator.dispatch.useMethod(generic, object, frame);
        boolean wholeBody = frame.function instanceof Closure closure && closure.body() == call;
        if (!wholeBody) throw Jump.returning(env, result, evaluator.visible);
        return passThrough(result);
    }

    /** {@code NextMethod} for the calling closure. */
    public Value nextMethodOfCaller(@Nullable String generic, Dots extra) {
        return evaluator.dispatch.nextMethod(callingFrame(), generic, extra);
    }

    public Frame callingFrame() {
        Frame frame = evaluator.frameOf(env);
        if (frame == null) throw new EpiError(name() + "() was called from outside a function");
        return frame;
    }

    /** As {@code as.character}: methods and {@code options(scipen)} apply. */
    public String[] strings(Value x) {
        if (x.isAtomic() && (!x.isObject() || x.isFactor())) {
            return x instanceof Dbl numbers
                    ? numbers.strings(interpreter().options().integer("scipen", 0))
                    : x.asVector().strings();
        }
        return invoke("as.character", x).asVector().strings();
    }

    /** As {@code as.factor}: dates and numbers get the labels that they print with. */
    public Int factor(Value x) {
        return x.isFactor() ? (Int) x : Factors.from(x.asVector(), this::strings);
    }

    /** The body's value, or null if it fails with an error, which is not reported. */
    public @Nullable Value attempt(Supplier<Value> body) {
        return attempt(body, condition -> {});
    }

    /** The same, with the condition of an error handed over. */
    public @Nullable Value attempt(Supplier<Value> body, java.util.function.Consumer<Value> failed) {
        Value token = Str.of("attempt");
        try {
            return evaluator.conditions.withHandlers(Lst.single("error", Null.VALUE), token, body);
        } catch (Jump jump) {
            if (jump.target() != token) throw jump;
            failed.accept(jump.value().asList().get(1));
            return null;
        }
    }

    /** Runs the body with conditions of a class ("warning" or "message") muffled. */
    public Value muffling(String className, String restart, Supplier<Value> body) {
        Value muffler = Closure.of(
                "cond",
                Call.of("tryInvokeRestart", Str.of(restart)),
                interpreter().base());
        return evaluator.conditions.withHandlers(Lst.single(className, muffler), null, body);
    }

    /** As {@code match.arg}: the choice that the value names or abbreviates; the first for NULL or for all of them. */
    public static String choose(String formal, Value value, String... choices) {
        if (value.isNull() || (value instanceof Str all && Arrays.equals(all.data(), choices))) return choices[0];
        int at = value instanceof Str text && text.length() == 1 ? Names.partialMatch(text.text(0), choices) : -1;
        if (at < 0) {
            throw new EpiError("'" + formal + "' should be one of “"
                    + String.join(
                            "”, “",
                            Str.tabulate(choices.length, Str.of(choices)::text).data()) + "”\nIt is "
                    + Deparser.brief(value));
        }
        return choices[at];
    }

    public static String choose(String formal, String given, String... choices) {
        return choose(formal, Str.of(given), choices);
    }
}
