package epi.eval;

import epi.value.Call;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Symbol;
import epi.value.Value;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A builtin's formal arguments, each tied to a parameter of its Java method. */
final class Signature {
    private static final Set<String> CONSTANT_CALLS =
            Set.of("c", "-", "+", "*", "/", "^", ":", "(", "list", "character", "numeric", "integer", "logical", "seq");

    /** What is done with an argument. */
    enum Use {
        PASSED,
        GATHERED,
        REFUSED,
        IGNORED
    }

    /** One formal argument; {@code position} is that of its Java parameter, or -1. */
    static final class Formal {
        final String name;
        Use use;
        final String fallbackText;
        int position = -1;
        Class<?> type = Value.class;
        Conversion conversion = Conversion.VALUE;
        boolean nullable;
        boolean mayHaveChoices;

        /** The value of a constant default, once it has been needed. */
        volatile @Nullable Value constant;

        private volatile @Nullable Value fallback;

        Formal(String declaration) {
            use = declaration.startsWith("!") ? Use.REFUSED : declaration.startsWith("~") ? Use.IGNORED : Use.PASSED;
            int equals = declaration.indexOf('=');
            name = declaration
                    .substring(use == Use.PASSED ? 0 : 1, equals < 0 ? declaration.length() : equals)
                    .strip()
                    .replace("`", "");
            fallbackText = equals < 0 ? "" : declaration.substring(equals + 1);
        }

        /** Whether leaving it out is an error. */
        boolean needsValue() {
            return use == Use.PASSED && !nullable && fallbackText.isEmpty() && conversion != Conversion.LAZY;
        }

        /** The default expression, or the missing symbol. */
        Value fallback() {
            Value parsed = fallback;
            if (parsed == null) {
                parsed = fallbackText.isEmpty()
                        ? Symbol.MISSING
                        : new Source(name, fallbackText).parse().get(0);
                fallback = parsed;
            }
            return parsed;
        }
    }

    final Formal[] formals;
    final Symbol[] names;
    final Method method;
    final boolean takesContext;

    /** Whether a last {@link Dots} parameter receives all the formals that have no parameter of their own. */
    final boolean gathers;

    Signature(String args, Method method, long nullable) {
        this.method = method;
        Class<?>[] types = method.getParameterTypes();
        takesContext = types.length > 0 && types[0] == Context.class;
        List<String> declarations = split(args);
        formals = new Formal[declarations.size()];
        names = new Symbol[formals.length];
        int position = takesContext ? 1 : 0;
        long passed = declarations.stream()
                .filter(text -> "!~".indexOf(text.charAt(0)) < 0)
                .count();
        gathers = position + passed > types.length && types.length > 0 && types[types.length - 1] == Dots.class;
        for (int i = 0; i < formals.length; i++) {
            Formal formal = new Formal(declarations.get(i));
            if (gathers && formal.use == Use.PASSED && position == types.length - 1) formal.use = Use.GATHERED;
            formals[i] = formal;
            names[i] = Symbol.of(formal.name);
            if (formal.use == Use.PASSED && position++ < types.length) {
                formal.position = position - 1;
                formal.type = types[formal.position];
                formal.conversion = Conversion.of(formal.type);
                formal.mayHaveChoices = formal.conversion == Conversion.STRING && formal.fallbackText.contains("c(");
                formal.nullable = (nullable >> formal.position & 1) != 0;
            }
        }
        if (position != types.length - (gathers ? 1 : 0)) {
            throw new EpiError("args calls for " + position + " parameters, and the method has " + types.length);
        }
    }

    /** Cuts at the commas that are outside brackets and quotes. */
    private static List<String> split(String args) {
        List<String> parts = new ArrayList<>();
        int depth = 0;
        int start = 0;
        char quote = 0;
        for (int i = 0; i < args.length(); i++) {
            char c = args.charAt(i);
            if (quote != 0) {
                if (c == '\\') {
                    i++;
                } else if (c == quote) {
                    quote = 0;
                }
            } else if (c == '"' || c == '\'') {
                quote = c;
            } else if (c == ',' && depth == 0) {
                parts.add(args.substring(start, i).strip());
                start = i + 1;
            } else {
                depth += "([{".indexOf(c) >= 0 ? 1 : ")]}".indexOf(c) >= 0 ? -1 : 0;
            }
        }
        if (!args.isBlank()) parts.add(args.substring(start).strip());
        return parts;
    }

    /** What the build checks, and a call then takes for granted. */
    void check() {
        for (Formal formal : formals) {
            if (formal.use == Use.PASSED && formal.name.equals("...") != (formal.type == Dots.class)) {
                throw new EpiError("'...' and a Dots parameter go together, but not at '" + formal.name + "'");
            }
            if (formal.fallback() != Symbol.MISSING && formal.name.equals("...")) {
                throw new EpiError("'...' has no default");
            }
        }
        if (method.getReturnType() != void.class && Conversion.of(method.getReturnType()) == Conversion.LAZY) {
            throw new EpiError("a builtin cannot return Lazy");
        }
    }

    static boolean isConstant(Value expr) {
        if (!(expr instanceof Call call)) return !(expr instanceof Symbol);
        for (Value argument : call.args()) {
            if (!isConstant(argument)) return false;
        }
        return CONSTANT_CALLS.contains(call.functionName());
    }
}
