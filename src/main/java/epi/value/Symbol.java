package epi.value;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A name in code. There is one instance for each name, so symbols are compared by identity. */
public final class Symbol extends Value {
    private static final Map<String, Symbol> TABLE = new ConcurrentHashMap<>(2048);

    private static final Set<String> PLAIN_CLASSES =
            Set.of(".numeric", ".double", ".integer", ".character", ".logical", ".NULL");
    private static volatile boolean anyPlainMethod;

    /** The empty argument, as in {@code x[, 1]}, and the default of a formal argument that has none. */
    public static final Symbol MISSING = of("");

    public static final Symbol DOTS = of("...");

    private final String name;
    final int hash;

    /** Whether any environment has ever held this name: if none has, a look-up can go straight to the builtins. */
    boolean everBound;

    private @Nullable Function builtin;

    private Symbol(String name) {
        this.name = name;
        int code = name.hashCode() * 0x9E3779B9;
        this.hash = code ^ (code >>> 16);
    }

    public static Symbol of(String name) {
        Symbol known = TABLE.get(name);
        if (known != null) return known;
        Symbol made = new Symbol(name);
        known = TABLE.putIfAbsent(name, made);
        return known == null ? made : known;
    }

    public String name() {
        return name;
    }

    /** Whether any name such as {@code summary.numeric} has ever been bound, so that plain vectors may have methods. */
    public static boolean mayNameMethodOfPlainVector() {
        return anyPlainMethod;
    }

    void markBound() {
        everBound = true;
        if (PLAIN_CLASSES.contains(name.substring(Math.max(0, name.lastIndexOf('.'))))) anyPlainMethod = true;
    }

    /** The builtin of this name if it has been found before, and nothing can hide it. */
    public @Nullable Function unhiddenBuiltin() {
        return everBound ? null : builtin;
    }

    public void rememberBuiltin(Function function) {
        builtin = function;
    }

    @Override
    public String typeName() {
        return "symbol";
    }

    @Override
    String basicClass() {
        return "name";
    }

    @Override
    public Value withAttributes(Attributes replacement) {
        if (replacement != Attributes.NONE) throw new EpiError("cannot set an attribute on the name '" + name + "'");
        return this;
    }

    @Override
    public String toString() {
        return name;
    }
}
