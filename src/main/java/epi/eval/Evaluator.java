package epi.eval;

import epi.eval.arguments.ArgumentMatcher;
import epi.eval.session.Failure;
import epi.eval.session.Jump;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.InPlace;
import epi.value.Indexing;
import epi.value.Null;
import epi.value.Promise;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Evaluates expressions and calls functions. */
public final class Evaluator implements Promise.Evaluator {
    private static final int DEEPEST = 5000;
    private static final int RUNS_BEFORE_PLANNING = 30;

    final Interpreter interpreter;
    final Dispatch dispatch = new Dispatch(this);
    final Conditions conditions = new Conditions(this);
    final Shortcuts shortcuts = new Shortcuts(this);
    final Assignment assignment = new Assignment(this);
    private final ControlFlow control = new ControlFlow(this);

    @Nullable
    Frame frame;

    private int builtinDepth;

    /** The value that a {@link Step} could not give as a number. */
    Value boxed = Null.VALUE;

    /** Whether the last value should be printed at the top level. */
    boolean visible = true;

    /** The innermost call of a builtin that has a place in the source, for faults in calls that have none. */
    @Nullable
    Call located;

    Evaluator(Interpreter interpreter) {
        this.interpreter = interpreter;
    }

    @Override
    public Value eval(Value expr, Env env) {
        if (expr instanceof Call call) return evalCall(call, env);
        Value value = expr instanceof Symbol name ? InPlace.release(peek(name, env)) : expr;
        visible = true;
        return Promise.force(value);
    }

    /** A variable's value, for a reader that keeps no reference to it. */
    Value peek(Symbol name, Env env) {
        for (Env scope = env; scope != null; scope = scope.parent()) {
            Value value = scope.peek(name);
            if (value instanceof Vector) return value;
            if (value == Symbol.MISSING) throw missingArgument(name.name());
            if (value instanceof Dots) throw new EpiError("'...' used in an incorrect context");
            if (value instanceof BuiltinFunction builtin && scope == interpreter.base()) {
                interpreter.searchPath().readFromBase(name, builtin);
            }
            if (value != null) return Promise.force(value);
        }
        if (name == Symbol.MISSING) {
            throw new EpiError("argument is missing, with no default\nIs there a comma too many?");
        }
        if (name.name().matches("\\.\\.[1-9][0-9]{0,5}")) {
            int at = Integer.parseInt(name.name().substring(2));
            if (at > dots(env).size()) throw new EpiError("the ... list contains fewer than " + at + " elements");
            return dots(env).get(at - 1);
        }
        throw Explanations.noObject(name.name(), env);
    }

    static EpiError missingArgument(String name) {
        return new EpiError("argument \"" + name + "\" is missing, with no default");
    }

    /** Whether the promise merely passes on an argument that was not given and has no default. */
    public static boolean isUnsupplied(Promise promise) {
        if (promise.isForced() || !(promise.expr() instanceof Symbol name)) return false;
        Value bound = promise.env().peek(name);
        return bound == Symbol.MISSING
                || (bound instanceof Promise inner && inner.env() != promise.env() && isUnsupplied(inner));
    }

    public static Dots dots(Env env) {
        Env holder = env.holder(Symbol.DOTS);
        if (holder != null && holder.peek(Symbol.DOTS) instanceof Dots dots) return dots;
        throw new EpiError("'...' used in an incorrect context");
    }

    /** The nearest function of this name, passing over other variables. */
    public static @Nullable Function findFunction(Symbol name, Env env) {
        Function function = env.known().get(name);
        if (function != null || env.known().isAbsent(name)) return function;
        function = search(name, env);
        // Which package's function a shared name means depends on what is attached, and on who asks.
        if (!(function instanceof BuiltinFunction builtin && builtin.isContested()))
            env.known().found(name, function);
        return function;
    }

    private static @Nullable Function search(Symbol name, Env env) {
        for (Env scope = env; scope != null; scope = scope.parent()) {
            Value value = scope.peek(name);
            if (value instanceof Promise promise && !(promise.env() == scope && promise.isRunning())) {
                value = promise.force();
            }
            if (value instanceof Function function) return function;
        }
        return null;
    }

    Function function(Value head, Env env) {
        if (head instanceof Symbol name) {
            Function found = findFunction(name, env);
            found = found != null ? found : Registry.findDefaultMethod(name.name());
            if (found == null) throw Explanations.noFunction(name.name(), env);
            return found;
        }
        Value value = eval(head, env);
        if (value instanceof Function function) return function;
        throw new EpiError("attempt to apply non-function\n" + Deparser.brief(head) + " is " + value.describe()
                + ": is a * missing before the bracket?");
    }

    private Value evalCall(Call call, Env env) {
        try {
            if (call.plan() instanceof Step step) return step.value(this, env);
            if (call.countRun() == RUNS_BEFORE_PLANNING) call.setPlan(Step.of(call));
            return evalUnplanned(call, env);
        } catch (Jump | Failure | CancellationException passing) {
            throw passing;
        } catch (RuntimeException | OutOfMemoryError fault) {
            throw conditions.raise(fault, call);
        }
    }

    Value evalUnplanned(Call call, Env env) {
        Function function = function(call.function(), env);
        if (function instanceof SpecialForm special) return control.eval(special.form, call, env);
        if (function instanceof Closure closure) {
            return applyClosure(closure, arguments(call, 0, env), call, env, null);
        }
        if (function instanceof BuiltinFunction builtin && builtin.shortcut != BuiltinFunction.Shortcut.NONE) {
            Value value = shortcuts.eval(builtin, call, env);
            if (value != null) return value;
        }
        return apply(function, arguments(call, 0, env), call, env);
    }

    /** An expression as an argument: a promise, unless it is a constant. */
    Value delay(Value expr, Env env) {
        return expr instanceof Call || (expr instanceof Symbol && expr != Symbol.MISSING)
                ? new Promise(expr, env, this)
                : expr;
    }

    /** An argument that has been evaluated, under the expression that it came from. */
    Value kept(Value expr, Value value, Env env) {
        return expr == value ? value : new Promise(expr, env, this).kept(value);
    }

    /** The call's arguments from one position on, delayed, with {@code ...} expanded. */
    Dots arguments(Call call, int from, Env env) {
        Value[] values = new Value[call.size() - from];
        for (int i = 0; i < values.length; i++) {
            if (call.arg(from + i) == Symbol.DOTS) return expanded(call, from, env);
            values[i] = delay(call.arg(from + i), env);
        }
        String[] names = call.names();
        return new Dots(values, names == null || from == 0 ? names : Arrays.copyOfRange(names, from, names.length));
    }

    private Dots expanded(Call call, int from, Env env) {
        Dots all = Dots.NONE;
        for (int i = from; i < call.size(); i++) {
            all = call.arg(i) == Symbol.DOTS ? all.and(dots(env)) : all.and(call.name(i), delay(call.arg(i), env));
        }
        return all;
    }

    /** Calls a function from an environment; a generic builtin dispatches. */
    Value apply(Function function, Dots arguments, Call call, Env env) {
        if (function instanceof BuiltinFunction builtin && builtin.isGeneric()) {
            Value result = dispatch.builtin(builtin, arguments, call, env);
            if (result != null) return result;
        }
        return applyMethod(function, arguments, call, env, null);
    }

    Value applyMethod(Function function, Dots arguments, Call call, Env env, Dispatch.@Nullable Chosen chosen) {
        checkInterrupt();
        if (function instanceof Closure closure) return applyClosure(closure, arguments, call, env, chosen);
        if (function instanceof BuiltinFunction builtin) {
            if (builtinDepth >= DEEPEST) throw tooDeep();
            Call outer = located;
            if (call.place() != null) located = call;
            builtinDepth++;
            try {
                return builtin.run(this, arguments, call, env, chosen);
            } finally {
                builtinDepth--;
                located = outer;
            }
        }
        Form form = ((SpecialForm) function).form;
        if (form == Form.FIELD && arguments.size() == 2 && chosen != null) {
            return Indexing.field(arguments.get(0), ControlFlow.fieldName(arguments.expr(1)));
        }
        Value[] operands = new Value[arguments.size()];
        for (int i = 0; i < operands.length; i++) operands[i] = arguments.raw(i);
        return control.eval(form, new Call(call.function(), operands, arguments.names(), call.place()), env);
    }

    private static EpiError tooDeep() {
        return new EpiError("evaluation nested too deeply: infinite recursion / options(expressions=)?\nThe limit is "
                + DEEPEST + " calls");
    }

    static void checkInterrupt() {
        if (Thread.currentThread().isInterrupted()) throw new CancellationException();
    }

    private Value applyClosure(
            Closure closure, Dots arguments, Call call, Env caller, Dispatch.@Nullable Chosen chosen) {
        checkInterrupt();
        Symbol[] parameters = closure.parameters();
        Value[] matched = ArgumentMatcher.match(parameters, arguments);
        Env env = Env.ofParameters(closure, matched);
        for (int i = 0; i < parameters.length; i++) {
            Value fallback = matched[i] == Symbol.MISSING ? closure.formals().get(i) : Symbol.MISSING;
            // A default is always a promise in the function's own environment, which is how missing() knows it.
            if (fallback != Symbol.MISSING) env.set(parameters[i], new Promise(fallback, env, this));
        }
        if (chosen != null) env.set(".Generic", Str.of(chosen.generic()));
        Frame own = new Frame(frame, call, closure, arguments, env, caller, chosen);
        if (own.depth > DEEPEST) throw tooDeep();
        return run(own, closure.body());
    }

    /** Evaluates a body as that of a new frame. */
    Value run(Frame own, Value body) {
        frame = own;
        try {
            try {
                return control.evalBody(body, own.env);
            } catch (EpiError fault) {
                throw conditions.raise(fault, own.call);
            } finally {
                if (!own.exits().isEmpty()) runExits(own);
            }
        } catch (Jump jump) {
            if (jump.kind() != Jump.Kind.RETURN || jump.target() != own.env) throw jump;
            visible = jump.visible();
            return jump.value();
        } finally {
            frame = own.below;
        }
    }

    /** A {@code return} in one of them replaces the result, and the rest still run. */
    private void runExits(Frame own) {
        Jump returned = null;
        boolean wasVisible = visible;
        frame = own;
        for (Value exit : own.exits()) {
            try {
                eval(exit, own.env);
            } catch (Jump jump) {
                if (jump.kind() != Jump.Kind.RETURN || jump.target() != own.env) throw jump;
                returned = jump;
            }
        }
        if (returned != null) throw returned;
        visible = wasVisible;
    }

    /** The frame of the function whose variables these are. */
    @Nullable
    Frame frameOf(Env env) {
        Frame found = frame;
        while (found != null && found.env != env) found = found.below;
        return found;
    }
}
