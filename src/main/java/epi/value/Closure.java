package epi.value;

import org.jspecify.annotations.Nullable;

/** A function written in R, with the environment that it was made in. */
public final class Closure extends Function {
    private final Lst formals;
    private final Symbol[] parameters;
    private final Value body;
    private final Env env;
    private final @Nullable String source;
    private @Nullable KnownFunctions declaredTo;

    /** {@code source} is the text as typed, which printing shows; without it the function is deparsed. */
    public Closure(Lst formals, Value body, Env env, @Nullable String source) {
        this.formals = formals;
        this.body = body;
        this.env = env;
        this.source = source;
        this.parameters = new Symbol[formals.length()];
        for (int i = 0; i < parameters.length; i++) parameters[i] = Symbol.of(formals.name(i));
    }

    /** Tells a session, once, that calls bind the parameters. */
    void declareParameters(KnownFunctions known) {
        if (declaredTo == known) return;
        for (Symbol parameter : parameters) known.bound(parameter);
        declaredTo = known;
    }

    @Override
    public Lst formals() {
        return formals;
    }

    public Symbol[] parameters() {
        return parameters;
    }

    public Value body() {
        return body;
    }

    public Env env() {
        return env;
    }

    public @Nullable String source() {
        return source;
    }

    @Override
    public String typeName() {
        return "closure";
    }

    @Override
    public Closure withAttributes(Attributes replacement) {
        Closure result = new Closure(formals, body, env, source);
        result.adopt(replacement);
        return result;
    }

    /** A function of one argument that has no default. */
    public static Closure of(String formal, Value body, Env env) {
        return new Closure(Lst.single(formal, Symbol.MISSING), body, env, null);
    }
}
