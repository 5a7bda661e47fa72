package epi.eval;

import epi.eval.arguments.ArgumentMatcher;
import epi.eval.arguments.Lazy;
import epi.eval.packages.PackageTable;
import epi.print.Deparser;
import epi.value.Attributes;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Function;
import epi.value.Lst;
import epi.value.Operator;
import epi.value.Promise;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.lang.reflect.Method;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A function of the library. Its class is loaded when it is first called. */
public final class BuiltinFunction extends Function {
    private final String[] entry;
    private final String name;
    private final boolean generic;
    private volatile @Nullable Signature signature;

    /** The operator that the evaluator applies by itself to plain operands, if this is one. */
    final @Nullable Operator operator;

    final Shortcut shortcut;

    /** The name without the ending of a default method. */
    final String declaredName;

    /** The builtins for which the evaluator has a quicker way with plain operands. */
    enum Shortcut {
        NONE,
        OPERATOR,
        SUBSET,
        ELEMENT,
        LENGTH
    }

    /** The fields of a line of the index. */
    BuiltinFunction(String[] entry) {
        this.entry = entry;
        this.name = PackageTable.unqualified(entry[0]);
        this.generic = !entry[6].isEmpty();
        this.declaredName = name().endsWith(".default") ? name().substring(0, name().lastIndexOf('.')) : name();
        this.operator = Operator.of(name());
        this.shortcut = switch (name()) {
            case "[" -> Shortcut.SUBSET;
            case "[[" -> Shortcut.ELEMENT;
            case "length" -> Shortcut.LENGTH;
            default -> operator == null ? Shortcut.NONE : Shortcut.OPERATOR;
        };
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public String reference() {
        return entry[0];
    }

    public String packageName() {
        return entry[8];
    }

    /** Whether another package has a function of this name. */
    public boolean isContested() {
        return !entry[10].isEmpty();
    }

    boolean isConstant() {
        return !entry[9].isEmpty();
    }

    /** Whether the two are one function, perhaps offered by two packages. */
    public boolean hasBodyOf(BuiltinFunction other) {
        return entry[1].equals(other.entry[1]) && entry[2].equals(other.entry[2]);
    }

    public boolean isGeneric() {
        return generic;
    }

    String group() {
        return entry[7];
    }

    Signature signature() {
        Signature known = signature;
        if (known == null) {
            known = new Signature(entry[5], method(), entry[4]);
            signature = known;
        }
        return known;
    }

    private Method method() {
        try {
            for (Method method : Class.forName(entry[1]).getDeclaredMethods()) {
                if (method.getName().equals(entry[2]) && method.getParameterCount() == Integer.parseInt(entry[3])) {
                    method.setAccessible(true);
                    return method;
                }
            }
            throw new NoSuchMethodException(entry[2]);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("the index of builtins is stale", e);
        }
    }

    @Override
    public Lst formals() {
        Lst.Builder formals = Lst.builder();
        for (Signature.Formal formal : signature().formals) formals.add(formal.name, formal.fallback());
        return formals.build();
    }

    @Override
    public String typeName() {
        return group().isEmpty() ? "closure" : "builtin";
    }

    @Override
    public Value withAttributes(Attributes replacement) {
        BuiltinFunction result = new BuiltinFunction(entry);
        result.adopt(replacement);
        return result;
    }

    /** Runs the body, without dispatch. */
    Value run(Evaluator evaluator, Dots arguments, Call call, Env env, Dispatch.@Nullable Chosen chosen) {
        Signature declared = signature();
        Value[] matched = ArgumentMatcher.match(declared.names, arguments);
        Context context = new Context(evaluator, this, call, env, arguments, matched, chosen);
        Object[] parameters = new Object[declared.parameters.types.size()];
        if (declared.takesContext) parameters[0] = context;
        for (int i = 0; i < matched.length; i++) {
            Signature.Formal formal = declared.formals[i];
            Value constant =
                    formal.conversion == Conversion.VECTOR && matched[i] == Symbol.MISSING ? formal.constant : null;
            if (constant != null && !constant.isNull()) {
                parameters[formal.position] = constant;
                continue;
            }
            if (matched[i] instanceof Promise promise && !formal.needsValue() && Evaluator.isUnsupplied(promise))
                matched[i] = Symbol.MISSING;
            if (formal.use == Signature.Use.PASSED) {
                parameters[formal.position] = parameter(formal, matched, i, context);
            } else if (formal.use == Signature.Use.REFUSED && matched[i] != Symbol.MISSING) {
                refuse(formal, matched, i, context);
            }
        }
        if (declared.gathers) parameters[declared.parameters.count - 1] = gathered(declared, matched, context);
        Value result;
        try {
            declared.parameters.makeViews(context, parameters);
            result = Conversion.toValue(declared.parameters.invoke(parameters));
        } catch (RuntimeException fault) {
            throw Report.isUnforeseen(fault) ? bug(fault, matched) : fault;
        }
        boolean returnsValue = declared.parameters.method.getReturnType() != void.class;
        context.settleVisibility(returnsValue);
        return !returnsValue && name.startsWith("print.") ? Promise.force(matched[0]) : result;
    }

    private Dots gathered(Signature declared, Value[] matched, Context context) {
        Dots rest = Dots.NONE;
        for (int i = 0; i < matched.length; i++) {
            Signature.Formal formal = declared.formals[i];
            if (formal.use != Signature.Use.GATHERED) continue;
            if (matched[i] instanceof Dots more) {
                rest = rest.and(more);
            } else if (matched[i] != Symbol.MISSING) {
                rest = rest.and(formal.name, matched[i]);
            } else if (Signature.isConstant(formal.fallback())) {
                rest = rest.and(formal.name, fallback(formal, matched, context));
            }
        }
        return rest;
    }

    /** A fault that the body did not foresee is a bug. What it was given may show the user a way round. */
    private EpiError bug(RuntimeException fault, Value[] matched) {
        StringJoiner given = new StringJoiner("; ", "\nHere ", "").setEmptyValue("");
        for (int i = 0; i < matched.length; i++) {
            if (matched[i] != Symbol.MISSING
                    && !(matched[i] instanceof Dots)
                    && !(matched[i] instanceof Promise promise && !promise.isForced())) {
                Value value = Promise.force(matched[i]);
                given.add("'" + signature().names[i] + "' is " + value.describe()
                        + (value.isAtomic()
                                ? " of length " + value.length()
                                        + (value.asVector().anyNa() ? " with NA" : "")
                                : ""));
            }
        }
        return new EpiError(
                name() + "() ran into a bug in epi" + given + "\nIf an argument is not as ?" + name()
                        + " describes, correcting it may avoid the bug",
                fault);
    }

    private @Nullable Object parameter(Signature.Formal formal, Value[] matched, int i, Context context) {
        boolean missing = matched[i] == Symbol.MISSING;
        if (missing && formal.keepsNull) return null;
        if (missing
                && formal.constant == null
                && formal.nullable
                && (formal.fallbackText.isEmpty() || !Signature.isConstant(formal.fallback()))) {
            return null;
        }
        if (missing && formal.fallbackText.isEmpty()) throw Evaluator.missingArgument(formal.name);
        if (formal.conversion == Conversion.LAZY) {
            Value argument = !missing ? matched[i] : context.delay(formal.fallback(), context.env());
            Lazy lazy = new Lazy(argument, context.env());
            return formal.nullable && !formal.keepsNull && lazy.expr().isNull() ? null : lazy;
        }
        Value value = missing ? fallback(formal, matched, context) : Promise.force(matched[i]);
        if (formal.mayHaveChoices
                && fallback(formal, matched, context) instanceof Str choices
                && choices.length() > 1) {
            return Context.choose(formal.name, value, choices.data());
        }
        return formal.nullable && !formal.keepsNull && value.isNull()
                ? null
                : Conversion.toJava(formal, value, context);
    }

    /** A default that is not constant may refer to the other arguments, as it does in R. */
    private Value fallback(Signature.Formal formal, Value[] matched, Context context) {
        Value constant = formal.constant;
        if (constant != null) return constant;
        Env scope = new Env(context.base());
        if (Signature.isConstant(formal.fallback())) {
            constant = context.eval(formal.fallback(), scope);
            formal.constant = constant;
            return constant;
        }
        Signature.Formal[] formals = signature().formals;
        for (int i = 0; i < matched.length; i++) {
            if (formals[i] != formal) {
                scope.set(
                        formals[i].name,
                        matched[i] != Symbol.MISSING ? matched[i] : context.delay(formals[i].fallback(), scope));
            }
        }
        return formal.fallback() instanceof Call call && call.functionName().equals("parent.frame")
                ? context.env()
                : context.eval(formal.fallback(), scope);
    }

    private void refuse(Signature.Formal formal, Value[] matched, int i, Context context) {
        if (matched[i] instanceof Dots others) {
            if (others.size() > 0) {
                String what = others.name(0).isEmpty() ? Deparser.brief(others.expr(0)) : others.name(0);
                throw new EpiError(name() + "() in epi does not take the argument '" + what + "'"
                        + ArgumentMatcher.suggestion(others.name(0), signature().names));
            }
        } else if (formal.fallbackText.isEmpty()
                || !Signature.isConstant(formal.fallback())
                || !isDefault(Promise.force(matched[i]), fallback(formal, matched, context))) {
            throw new EpiError(name() + "() in epi does not support the argument '" + formal.name + "'"
                    + (formal.fallbackText.isEmpty() ? "" : " other than at its default"));
        }
    }

    private static boolean isDefault(Value given, Value fallback) {
        if (given instanceof Str text
                && text.length() == 1
                && fallback instanceof Str choices
                && choices.length() > 1) {
            return choices.text(0).startsWith(text.text(0));
        }
        return (given.isAtomic() && fallback instanceof Vector plain && plain.isAtomic())
                ? Equality.identical(
                        given.asVector().as(plain.type().widest(given.asVector().type())),
                        plain.as(plain.type().widest(given.asVector().type())))
                : Equality.identical(given, fallback);
    }
}
