package epi.eval;

import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** How an argument becomes a Java parameter, and a Java result a value. */
enum Conversion {
    VALUE,
    VECTOR,
    LIST,
    ENV,
    FUNCTION,
    OTHER_VALUE,
    LAZY,
    DOUBLE,
    INT,
    BOOLEAN,
    STRING,
    DOUBLES,
    INTS,
    BOOLEANS,
    STRINGS;

    static Conversion of(Class<?> type) {
        return switch (type.getName()) {
            case "epi.value.Value" -> VALUE;
            case "epi.value.Vector" -> VECTOR;
            case "epi.value.Lst" -> LIST;
            case "epi.value.Env" -> ENV;
            case "epi.value.Function" -> FUNCTION;
            case "epi.eval.arguments.Lazy" -> LAZY;
            case "double", "java.lang.Double" -> DOUBLE;
            case "int", "java.lang.Integer" -> INT;
            case "boolean", "java.lang.Boolean" -> BOOLEAN;
            case "java.lang.String" -> STRING;
            case "[D" -> DOUBLES;
            case "[I" -> INTS;
            case "[Z" -> BOOLEANS;
            case "[Ljava.lang.String;" -> STRINGS;
            default -> {
                if (!Value.class.isAssignableFrom(type)) {
                    throw new EpiError("a builtin cannot take or return " + type.getSimpleName());
                }
                yield OTHER_VALUE;
            }
        };
    }

    static Object toJava(Signature.Formal formal, Value value, Context context) {
        return switch (formal.conversion) {
            case VALUE, LAZY -> value;
            case VECTOR -> checked(value instanceof Vector, formal, value, "a vector");
            case LIST ->
                checked(value instanceof Lst || value.isNull(), formal, value, "a list")
                        .asList();
            case ENV -> checked(value instanceof Env, formal, value, "an environment");
            case FUNCTION ->
                context.function(checked(
                        value instanceof Function
                                || value instanceof Symbol
                                || (value instanceof Str && value.length() == 1),
                        formal,
                        value,
                        "a function or its name"));
            case OTHER_VALUE ->
                checked(
                        formal.type.isInstance(value),
                        formal,
                        value,
                        formal.type == Call.class ? "a formula or a call" : "of another type");
            case DOUBLE -> numbers(formal, single(formal, value)).doubles()[0];
            case INT ->
                wholeNumber(formal, numbers(formal, single(formal, value)).doubles()[0]);
            case BOOLEAN -> flags(formal, single(formal, value))[0];
            case STRING -> text(formal, single(formal, value), context);
            case DOUBLES -> numbers(formal, value).doubles();
            case INTS -> numbers(formal, value).ints();
            case BOOLEANS -> flags(formal, value);
            case STRINGS ->
                context.strings(checked(
                        value instanceof Vector || value instanceof Symbol || value instanceof Call,
                        formal,
                        value,
                        "text"));
        };
    }

    static Value toValue(@Nullable Object result) {
        if (result instanceof Value value) return value;
        if (result instanceof Double number) return Dbl.of(number);
        if (result instanceof double[] numbers) return Dbl.of(numbers);
        if (result instanceof Boolean flag) return Lgl.of(flag);
        if (result instanceof Integer number) return Int.of(number);
        if (result instanceof String text) return Str.of(text);
        if (result instanceof int[] numbers) return Int.of(numbers);
        if (result instanceof boolean[] flags) return Lgl.of(flags);
        return result instanceof String[] texts ? Str.of(texts) : Null.VALUE;
    }

    private static Value checked(boolean holds, Signature.Formal formal, Value value, String wanted) {
        if (!holds) throw new EpiError("'" + formal.name + "' must be " + wanted + ", not " + value.describe());
        return value;
    }

    private static Value single(Signature.Formal formal, Value value) {
        if (value.length() != 1) {
            throw new EpiError("'" + formal.name + "' must be a single value, not "
                    + (value.isNull() ? "NULL" : value.length() + " values"));
        }
        return value;
    }

    private static Vector numbers(Signature.Formal formal, Value value) {
        return checked(value.isNumeric() || value instanceof Lgl || value.isNull(), formal, value, "numeric")
                .asVector();
    }

    private static int wholeNumber(Signature.Formal formal, double number) {
        if (Double.isNaN(number)) throw new EpiError("'" + formal.name + "' must be a whole number, not NA");
        return (int) number;
    }

    private static boolean[] flags(Signature.Formal formal, Value value) {
        int[] codes = checked(value.isAtomic(), formal, value, "TRUE or FALSE")
                .asVector()
                .logicals();
        boolean[] flags = new boolean[codes.length];
        for (int i = 0; i < flags.length; i++) {
            if (codes[i] == Na.INT) {
                throw new EpiError("'" + formal.name + "' must be TRUE or FALSE, not " + Deparser.line(value));
            }
            flags[i] = codes[i] != 0;
        }
        return flags;
    }

    private static String text(Signature.Formal formal, Value value, Context context) {
        String text = context.strings(checked(value.isAtomic() || value instanceof Symbol, formal, value, "text"))[0];
        return text == null ? "NA" : text;
    }
}
