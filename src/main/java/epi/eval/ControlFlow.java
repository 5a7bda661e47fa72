package epi.eval;

import epi.eval.session.Jump;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Lgl;
import epi.value.Na;
import epi.value.Null;
import epi.value.Promise;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import epi.value.Whole;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Evaluates the special forms: blocks, branches, loops and the making of functions and formulas. */
final class ControlFlow {
    private final Evaluator evaluator;

    ControlFlow(Evaluator evaluator) {
        this.evaluator = evaluator;
    }

    Value eval(Form form, Call call, Env env) {
        return switch (form) {
            case BLOCK -> evaluator.eval(allButLast(call, env), env);
            case PARENTHESES -> shown(evaluator.eval(operand(call, 0), env));
            case IF, SWITCH -> {
                Value branch = form == Form.IF ? branch(call, env) : alternative(call, env);
                yield branch == null ? hiddenNull() : evaluator.eval(branch, env);
            }
            case FOR -> forLoop(call, env);
            case WHILE -> whileLoop(operand(call, 0), operand(call, 1), env);
            case REPEAT -> whileLoop(Lgl.TRUE, operand(call, 0), env);
            case BREAK -> throw new Jump(Jump.Kind.BREAK, env, Null.VALUE);
            case NEXT -> throw new Jump(Jump.Kind.NEXT, env, Null.VALUE);
            case RETURN -> throw Jump.returning(env, returned(call, env), evaluator.visible);
            case FUNCTION ->
                shown(new Closure(
                        operand(call, 0).asList(),
                        operand(call, 1),
                        env,
                        call.place() == null ? null : call.place().source()));
            case ASSIGN, EQUALS, ASSIGN_OUTER ->
                evaluator.assignment.assign(
                        operand(call, 0), evaluator.eval(operand(call, 1), env), form == Form.ASSIGN_OUTER, call, env);
            case AND -> shown(shortCircuit(0, call, env));
            case OR -> shown(shortCircuit(1, call, env));
            case FIELD -> evaluator.shortcuts.field(call, fieldName(operand(call, 1)), env);
            case FORMULA -> formula(call, env);
            case QUOTE -> shown(operand(call, 0));
        };
    }

    /** Among the columns of a mask, a quosure is evaluated, with its own variables behind them. */
    private Value formula(Call call, Env env) {
        if (!call.isObject()) return shown(call.withClass("formula").withAttr(".Environment", env));
        Env.Mask mask = call.inherits("quosure") ? env.nearestMask() : null;
        return mask != null && call.attr(".Environment") instanceof Env own
                ? evaluator.eval(operand(call, 0), mask.over(own))
                : shown(call);
    }

    /** Evaluates a function's body. A {@code return} that lies in blocks and branches alone needs no jump. */
    Value evalBody(Value body, Env env) {
        return Objects.requireNonNull(walk(body, env, true));
    }

    /** The function's result if this statement gives it, as the last one does; otherwise null. */
    private @Nullable Value walk(Value expr, Env env, boolean last) {
        Form form = expr instanceof Call call
                        && call.function() instanceof Symbol name
                        && env.known().get(name) instanceof SpecialForm special
                ? special.form
                : null;
        if (!(expr instanceof Call call)
                || !(form == Form.RETURN
                        || form == Form.IF
                        || form == Form.SWITCH
                        || (form == Form.BLOCK && call.size() > 0))) {
            Value value = evaluator.eval(expr, env);
            return last ? value : null;
        }
        try {
            if (form == Form.RETURN) return returned(call, env);
            if (form != Form.BLOCK) {
                Value branch = form == Form.IF ? branch(call, env) : alternative(call, env);
                return branch != null ? walk(branch, env, last) : last ? hiddenNull() : null;
            }
            Value result = null;
            for (int i = 0; result == null && i < call.size(); i++) {
                result = walk(call.arg(i), env, last && i == call.size() - 1);
            }
            return result;
        } catch (EpiError fault) {
            throw evaluator.conditions.raise(fault, call);
        }
    }

    /** What {@code switch} chooses, unevaluated, or null. */
    private @Nullable Value alternative(Call call, Env env) {
        Value key = evaluator.eval(operand(call, 0), env);
        if (!key.isAtomic() || key.length() != 1) throw new EpiError("EXPR must be a length 1 vector");
        if (key.isFactor()) {
            evaluator.conditions.warn(
                    "EXPR is a \"factor\", treated as integer.\nas.character() would choose by its label", call, call);
        }
        boolean passesDots = Arrays.asList(call.args()).contains(Symbol.DOTS);
        Dots choices = passesDots ? evaluator.arguments(call, 0, env) : new Dots(call.args(), call.names());
        int at = key instanceof Str ? -1 : key.ints()[0];
        for (int i = choices.size() - 1; key instanceof Str name && i > 0; i--) {
            if (choices.name(i).isEmpty() && at > 0 && choices.name(at).isEmpty()) {
                throw new EpiError("duplicate 'switch' defaults");
            }
            at = choices.name(i).equals(name.text(0))
                            || (at < 0 && choices.name(i).isEmpty())
                    ? i
                    : at;
        }
        while (key instanceof Str && at > 0 && at < choices.size() && choices.isEmptyArgument(at)) at++;
        return at < 1 || at >= choices.size() ? null : choices.raw(at);
    }

    static String fieldName(Value name) {
        Value written = name instanceof Promise promise ? promise.expr() : name;
        if (written instanceof Symbol symbol) return symbol.name();
        if (written instanceof Str text && text.length() == 1) return text.text(0);
        throw new EpiError("invalid subscript type '" + written.typeName()
                + "'\n$ takes a name as it is written: use [[ ]] for a computed one");
    }

    private static Value operand(Call call, int i) {
        if (i >= call.size()) throw new EpiError("too few arguments passed to '" + call.functionName() + "'");
        return call.arg(i);
    }

    private Value shown(Value value) {
        evaluator.visible = true;
        return value;
    }

    private Value hiddenNull() {
        evaluator.visible = false;
        return Null.VALUE;
    }

    private Value returned(Call call, Env env) {
        if (call.size() > 1) {
            throw new EpiError("multi-argument returns are not permitted\nReturn a list or a vector");
        }
        return evaluator.eval(call.size() == 0 ? Null.VALUE : call.arg(0), env);
    }

    private Value allButLast(Call block, Env env) {
        Value[] statements = block.args();
        for (int i = 0; i < statements.length - 1; i++) evaluator.eval(statements[i], env);
        return statements.length == 0 ? Null.VALUE : statements[statements.length - 1];
    }

    private @Nullable Value branch(Call call, Env env) {
        return holds(operand(call, 0), env) ? operand(call, 1) : call.size() > 2 ? call.arg(2) : null;
    }

    private boolean holds(Value condition, Env env) {
        Value value = evaluator.eval(condition, env);
        if (value == Lgl.TRUE || value == Lgl.FALSE) return value == Lgl.TRUE;
        if (value.length() > 1) {
            throw new EpiError("the condition has length > 1\nIt has " + value.length()
                    + " values: ifelse() chooses element by element, and any() and all() give one value");
        }
        if (value.length() == 0) throw new EpiError("argument is of length zero");
        int flag = value.isAtomic() ? value.asVector().logicals()[0] : Na.INT;
        if (flag == Na.INT) {
            throw new EpiError(
                    value instanceof Lgl
                            ? "missing value where TRUE/FALSE needed\n" + Deparser.brief(condition) + " is NA"
                            : "argument is not interpretable as logical");
        }
        return flag != 0;
    }

    private Value shortCircuit(int decisive, Call call, Env env) {
        int left = flag(evaluator.eval(operand(call, 0), env), call, 0);
        return connected(
                decisive, left, left == decisive ? decisive : flag(evaluator.eval(operand(call, 1), env), call, 1));
    }

    /** {@code decisive} is the value that settles the result even beside NA: FALSE for and, TRUE for or. */
    static Value connected(int decisive, int left, int right) {
        return Lgl.ofCode(right == decisive || left != Na.INT ? right : Na.INT);
    }

    static int flag(Value value, Call call, int side) {
        if (value instanceof Lgl flag && flag.length() == 1) return flag.get(0);
        String operator = call.functionName();
        if (value.length() == 0 || !(value instanceof Whole || value instanceof Dbl)) {
            throw new EpiError("invalid '" + (side == 0 ? "x" : "y") + "' "
                    + (value.length() == 0 && !value.isNull() ? "of length 0" : "type") + " in 'x " + operator + " y'");
        }
        if (value.length() > 1) {
            throw new EpiError("'length = " + value.length() + "' in coercion to 'logical(1)'\n" + operator
                    + " takes single values: " + operator.substring(0, Math.min(1, operator.length()))
                    + " works element by element");
        }
        return value.asVector().logicals()[0];
    }

    private Value forLoop(Call call, Env env) {
        Value sequence = evaluator.eval(operand(call, 1), env);
        if (!(operand(call, 0) instanceof Symbol variable) || !(sequence instanceof Vector given)) {
            throw new EpiError("invalid for() loop sequence\nIt is " + sequence.describe());
        }
        Vector elements = given.isFactor() ? Str.of(given.strings()) : given;
        Value body = operand(call, 2);
        env.set(variable, Null.VALUE);
        for (int i = 0; i < elements.length(); i++) {
            env.set(variable, elements.element(i));
            if (!turn(body, env)) break;
        }
        return hiddenNull();
    }

    private Value whileLoop(Value condition, Value body, Env env) {
        boolean going = true;
        while (going) going = holds(condition, env) && turn(body, env);
        return hiddenNull();
    }

    /** Runs a loop's body once, and says whether to go on. */
    private boolean turn(Value body, Env env) {
        Evaluator.checkInterrupt();
        try {
            evaluator.eval(body, env);
            return true;
        } catch (Jump jump) {
            if (jump.target() != env || (jump.kind() != Jump.Kind.BREAK && jump.kind() != Jump.Kind.NEXT)) throw jump;
            return jump.kind() == Jump.Kind.NEXT;
        }
    }
}
