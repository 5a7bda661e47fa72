package epi.eval;

import epi.eval.arguments.View;
import epi.eval.session.Source;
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

    /** One formal argument; {@code position} is its slot among the {@link Parameters}, or -1. */
    static final class Formal {
        final String name;
        Use use;
        final String fallbackText;
        int position = -1;
        Class<?> type = Value.class;
        Conversion conversion = Conversion.VALUE;
        boolean nullable;
        boolean keepsNull;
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
    final Parameters parameters;
    final boolean takesContext;

    /** Whether a last {@link Dots} parameter receives all the formals that have no parameter of their own. */
    final boolean gathers;

    /** The marks are those of {@link Parameters#marks}. */
    Signature(String args, Method method, String marks) {
        parameters = new Parameters(method);
        takesContext = parameters.count > 0 && parameters.types.get(0) == Context.class;
        List<String> declarations = split(args);
        formals = new Formal[declarations.size()];
        names = new Symbol[formals.length];
        List<Formal> inOrder = new ArrayList<>();
        for (int i = 0; i < formals.length; i++) {
            Formal formal = new Formal(declarations.get(i));
            formals[i] = formal;
            names[i] = Symbol.of(formal.name);
            if (formal.use != Use.PASSED) continue;
            int component = parameters.componentFor(formal.name);
            if (component >= 0) {
                tie(formal, component, marks);
            } else {
                inOrder.add(formal);
            }
        }
        int[] plain = new int[parameters.count];
        int count = 0;
        for (int slot = takesContext ? 1 : 0; slot < plain.length; slot++) {
            if (!parameters.isBundle(slot)) plain[count++] = slot;
        }
        gathers = inOrder.size() > count && count > 0 && parameters.takesDots(plain.length - 1);
        if (!gathers && inOrder.size() != count) {
            throw new EpiError("args calls for " + inOrder.size() + " parameters, and the method has " + count);
        }
        for (int i = 0; i < inOrder.size(); i++) {
            if (gathers && i >= count - 1) {
                inOrder.get(i).use = Use.GATHERED;
            } else {
                tie(inOrder.get(i), plain[i], marks);
            }
        }
    }

    private void tie(Formal formal, int slot, String marks) {
        formal.position = slot;
        formal.type = parameters.types.get(slot);
        formal.conversion = slot < parameters.count && View.class.isAssignableFrom(formal.type)
                ? Conversion.VALUE
                : Conversion.of(formal.type);
        formal.mayHaveChoices = formal.conversion == Conversion.STRING && formal.fallbackText.contains("c(");
        formal.keepsNull = slot < marks.length() && marks.charAt(slot) == Parameters.KEEPS_NULL;
        formal.nullable = formal.keepsNull || (slot < marks.length() && marks.charAt(slot) == Parameters.NULLABLE);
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
            if (formal.use == Use.PASSED && formal.name.equals("...") != parameters.takesDots(formal.position)) {
                throw new EpiError("'...' and a Dots parameter go together, but not at '" + formal.name + "'");
            }
            if (formal.fallback() != Symbol.MISSING && formal.name.equals("...")) {
                throw new EpiError("'...' has no default");
            }
            if (formal.keepsNull
                    && isConstant(formal.fallback())
                    && !formal.fallback().isNull()) {
                throw new EpiError("'" + formal.name + "' has a constant default, which @KeepsNull would pass over");
            }
        }
        for (int slot = parameters.count; slot < parameters.types.size(); slot++) {
            int tied = 0;
            for (Formal formal : formals) tied += formal.position == slot ? 1 : 0;
            if (tied != 1)
                throw new EpiError(
                        "the component " + parameters.componentAt(slot) + " is named after " + tied + " formals");
        }
        Method method = parameters.method;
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
