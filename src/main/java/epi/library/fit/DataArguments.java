package epi.library.fit;

import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.FrameBuilder;
import epi.value.Value;
import org.jspecify.annotations.Nullable;

/** The arguments that say where a formula's variables are, and which rows to use. */
public record DataArguments(
        @Nullable Value data,
        @Nullable Lazy subset,
        @KeepsNull @Nullable Value naAction) {
    public FrameBuilder frame(Context context, Value formula) {
        return Models.frame(context, formula, data, subset, naAction);
    }
}
