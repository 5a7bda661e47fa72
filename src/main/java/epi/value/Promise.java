package epi.value;

import org.jspecify.annotations.Nullable;

/** An argument that is evaluated when it is first needed. */
public final class Promise extends Value {
    /** What evaluates an expression in an environment. */
    public interface Evaluator {
        Value eval(Value expr, Env env);
    }

    private final Value expr;
    private final Env env;
    private final Evaluator evaluator;
    private @Nullable Value value;
    private boolean running;

    public Promise(Value expr, Env env, Evaluator evaluator) {
        this.expr = expr;
        this.env = env;
        this.evaluator = evaluator;
    }

    /** This promise, already kept: its expression serves only as a label. */
    public Promise kept(Value result) {
        value = result;
        return this;
    }

    /** The value itself, or that of a promise. */
    public static Value force(Value value) {
        return value instanceof Promise promise ? promise.force() : value;
    }

    public Value expr() {
        return expr;
    }

    public Env env() {
        return env;
    }

    public boolean isRunning() {
        return running;
    }

    public boolean isForced() {
        return value != null;
    }

    public Value force() {
        if (value == null) {
            if (running) {
                throw new EpiError(
                        "promise already under evaluation: the default of an argument refers to the argument itself");
            }
            running = true;
            try {
                value = evaluator.eval(expr, env);
            } finally {
                running = false;
            }
        }
        return value;
    }

    @Override
    public String typeName() {
        return "promise";
    }

    @Override
    public Value withAttributes(Attributes replacement) {
        return force().withAttributes(replacement);
    }
}
