package epi.eval;

import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.Function;
import epi.value.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call of a closure that has not yet returned. */
public final class Frame {
    final @Nullable Frame below;
    final int depth;
    final Call call;
    final Function function;
    final Dots arguments;
    final Env env;
    final Env caller;
    final Dispatch.@Nullable Chosen chosen;
    private List<Value> exits = List.of();

    Frame(
            @Nullable Frame below,
            Call call,
            Function function,
            Dots arguments,
            Env env,
            Env caller,
            Dispatch.@Nullable Chosen chosen) {
        this.below = below;
        this.depth = below == null ? 1 : below.depth + 1;
        this.call = call;
        this.function = function;
        this.arguments = arguments;
        this.env = env;
        this.caller = caller;
        this.chosen = chosen;
    }

    public @Nullable Frame below() {
        return below;
    }

    public int depth() {
        return depth;
    }

    public Call call() {
        return call;
    }

    public Function function() {
        return function;
    }

    public Dots arguments() {
        return arguments;
    }

    public Env env() {
        return env;
    }

    public Env caller() {
        return caller;
    }

    /** What {@code on.exit} has left to run. */
    public List<Value> exits() {
        return exits;
    }

    public void setExits(List<Value> expressions) {
        exits = expressions;
    }
}
