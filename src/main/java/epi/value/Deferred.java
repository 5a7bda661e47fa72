package epi.value;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An element of a list that is computed when it is first read. It never leaves the list. */
final class Deferred extends Value {
    private @Nullable Supplier<? extends Value> source;
    private Value value = Null.VALUE;

    Deferred(Supplier<? extends Value> source) {
        this.source = source;
    }

    Value value() {
        if (source != null) {
            value = source.get();
            source = null;
        }
        return value;
    }

    @Override
    public String typeName() {
        return value().typeName();
    }

    @Override
    public Value withAttributes(Attributes replacement) {
        return value().withAttributes(replacement);
    }
}
