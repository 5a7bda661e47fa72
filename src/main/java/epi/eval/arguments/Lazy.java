package epi.eval.arguments;

import epi.value.Env;
import epi.value.Promise;
import epi.value.Value;

/** An argument as the caller wrote it, with the environment in which it means something. */
public final class Lazy {
    private final Value argument;
    private final Env fallback;

    public Lazy(Value argument, Env fallback) {
        this.argument = argument;
        this.fallback = fallback;
    }

    public Value expr() {
        return argument instanceof Promise promise ? promise.expr() : argument;
    }

    public Env env() {
        return argument instanceof Promise promise ? promise.env() : fallback;
    }

    /** Evaluates it, once. */
    public Value value() {
        return Promise.force(argument);
    }

    /** The argument, still unevaluated, to pass on in a {@link Dots}. */
    public Value promise() {
        return argument;
    }
}
