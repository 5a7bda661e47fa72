package epi.value;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Variables that are computed each time they are read. */
final class ActiveBindings implements Env.Provider {
    record Binding(Supplier<Value> read, Consumer<Value> write) {}

    final Map<Symbol, Binding> bindings = new LinkedHashMap<>();

    @Override
    public @Nullable Value provide(Symbol name) {
        Binding binding = bindings.get(name);
        return binding == null ? null : binding.read.get();
    }

    @Override
    public boolean has(Symbol name) {
        return bindings.containsKey(name);
    }

    @Override
    public List<String> names() {
        return Items.map(bindings.keySet(), Symbol::name);
    }

    @Override
    public boolean assign(Symbol name, Value value) {
        Binding binding = bindings.get(name);
        if (binding != null) binding.write.accept(value);
        return binding != null;
    }
}
