package epi.library.base.vectors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Variables;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Coercion;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Function;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;

/** Asking about types, and changing them. */
public final class Types {
    private Types() {}

    @Builtin(name = "typeof", args = "x", help = "How a value is stored.")
    static String typeOf(Value x) {
        return x.typeName();
    }

    @Builtin(name = "mode", args = "x", help = "The kind of a value, with integers and doubles both numeric.")
    public static String mode(Value x) {
        if (x instanceof Int || x instanceof Dbl) return "numeric";
        if (x instanceof Function) return "function";
        if (x instanceof Symbol) return "name";
        if (x instanceof Call call) return call.functionName().equals("(") ? "(" : "call";
        return x.typeName();
    }

    @Builtin(name = "storage.mode", args = "x", help = "How a value is stored, with every function a function.")
    static String storageMode(Value x) {
        return x instanceof Function ? "function" : x.typeName();
    }

    @Builtin(
            name = {"mode<-", "storage.mode<-"},
            args = "x, value",
            help = "Changes the type and keeps the attributes.")
    public static Value setMode(Context context, Value x, String value) {
        if (x.isFactor() && !value.equals("integer")) {
            throw new EpiError("invalid to change the storage mode of a factor");
        }
        return value.equals("numeric") && x.isNumeric()
                ? x
                : asVector(context, x, value).withAttributes(x.attributes());
    }

    @Builtin(
            name = {
                "is.null",
                "is.logical",
                "is.integer",
                "is.double",
                "is.character",
                "is.list",
                "is.function",
                "is.primitive",
                "is.environment",
                "is.symbol",
                "is.name",
                "is.call",
                "is.expression",
                "is.language",
                "is.atomic",
                "is.recursive",
                "is.object",
                "is.factor",
                "is.ordered",
                "is.data.frame",
                "is.table",
                "is.matrix",
                "is.array",
                "is.complex",
                "is.raw",
                "isS4"
            },
            args = "x",
            help = "Whether a value is of this kind.")
    static boolean is(Context context, Value x) {
        String kind = context.name().substring(3);
        return switch (kind) {
            case "null" -> x.isNull();
            case "integer" -> x instanceof Int && !x.isFactor();
            case "function" -> x instanceof Function;
            case "primitive" -> x instanceof Function && !(x instanceof Closure);
            case "name" -> x instanceof Symbol;
            case "call" -> x instanceof Call;
            case "language" ->
                x instanceof Call || x instanceof Symbol || x.typeName().equals("expression");
            case "atomic" -> x.isAtomic();
            case "recursive" -> !x.isAtomic() && !x.isNull() && !(x instanceof Symbol);
            case "object" -> x.isObject();
            case "factor", "ordered", "data.frame", "table" -> x.inherits(kind);
            case "matrix" -> x.isMatrix();
            case "array" -> x.dim() != null;
            default -> x.typeName().equals(kind);
        };
    }

    @Builtin(
            name = "is.numeric",
            args = "x",
            generic = true,
            help = "Whether a value holds numbers; a factor or a date does not.")
    public static boolean isNumeric(Value x) {
        return x.isNumeric() && !x.inherits("Date") && !x.inherits("POSIXt") && !x.inherits("difftime");
    }

    @Builtin(
            name = "is.vector",
            args = "x, mode = \"any\"",
            help = "Whether a value is a vector with no attributes but names.")
    static boolean isVector(Value x, String mode) {
        return x instanceof Vector
                && !x.isNull()
                && x.attributes().without("names").size() == 0
                && (mode.equals("any") || mode.equals(mode(x)) || mode.equals(x.typeName()));
    }

    @Builtin(
            name = {"isTRUE", "isFALSE"},
            args = "x",
            help = "Whether a value is a single TRUE, or a single FALSE.")
    static boolean isFlag(Context context, Value x) {
        return x instanceof Lgl flag
                && flag.length() == 1
                && flag.get(0) == (context.name().equals("isTRUE") ? 1 : 0);
    }

    @Builtin(
            name = {"as.numeric", "as.double", "as.integer", "as.logical"},
            args = "x = NULL, ~...",
            generic = true,
            help = "Converts to numbers or logicals, dropping attributes; a factor gives its codes.")
    static Value as(Context context, Value x) {
        if (!(x instanceof Vector vector)) {
            throw new EpiError("cannot coerce type '" + x.typeName() + "' to vector of type '"
                    + type(context.name().substring(3)).label() + "'");
        }
        Type type = type(context.name().substring(3));
        if (x.isFactor() && type != Type.LOGICAL) noteCodes(context, vector);
        return Coercion.to(
                type, x.isFactor() && type == Type.LOGICAL ? Str.of(vector.strings()) : vector, context::warnAsCaller);
    }

    private static void noteCodes(Context context, Vector factor) {
        double[] labels = Str.of(Factors.levels(factor)).doubles();
        if (context.call().place() != null
                && !Vectors.any(labels, Double::isNaN)
                && Positions.where(labels.length, i -> labels[i] != i + 1).length > 0) {
            context.note(context.name()
                    + "() of a factor gives its codes 1, 2, ..., not the numbers in its labels. For those, use "
                    + context.name() + "(as.character(x)).");
        }
    }

    @Builtin(
            name = "as.character",
            args = "x = NULL, ~...",
            generic = true,
            help = "Converts to text, dropping attributes; a factor gives its labels.")
    static Value asCharacter(Context context, Value x) {
        if (x instanceof Symbol name) return Str.of(name.name());
        if (x instanceof Call || x instanceof Lst) {
            Lst list = x instanceof Call call ? call.toList() : x.asList();
            return Str.tabulate(
                    list.length(),
                    i -> list.get(i) instanceof Str text && text.length() == 1
                            ? text.get(0)
                            : Deparser.plain(list.get(i)));
        }
        if (!(x instanceof Vector vector)) {
            throw new EpiError("cannot coerce type '" + x.typeName() + "' to vector of type 'character'");
        }
        return x instanceof Str
                ? vector.bare()
                : Str.of(x instanceof Dbl ? context.strings(vector.bare()) : vector.strings());
    }

    private static Type type(String mode) {
        return switch (mode) {
            case "logical" -> Type.LOGICAL;
            case "integer" -> Type.INTEGER;
            case "numeric", "double" -> Type.DOUBLE;
            case "character" -> Type.CHARACTER;
            case "list" -> Type.LIST;
            default -> throw new EpiError("cannot make a vector of mode '" + mode + "'");
        };
    }

    @Builtin(
            name = "as.vector",
            args = "x, mode = \"any\"",
            generic = true,
            help = "A plain vector, without names, dimensions or class.")
    public static Value asVector(Context context, Value x, String mode) {
        return switch (mode) {
            case "any" -> {
                if (x.isFactor()) yield Str.of(x.strings());
                if (x.isAtomic()) yield x.asVector().bare();
                yield x.isFrame() ? asList(context, x) : x;
            }
            case "list" -> asList(context, x);
            case "character" -> asCharacter(context, x);
            default -> Coercion.to(type(mode), x.asVector(), context);
        };
    }

    @Builtin(
            name = "as.list",
            args = "x, ~...",
            generic = true,
            help = "The elements of a vector, data frame or call as a list.")
    static Lst asList(Context context, Value x) {
        if (x instanceof Call call) return call.toList();
        if (x instanceof Closure closure) {
            return Lst.builder()
                    .addAll(closure.formals())
                    .add("", closure.body())
                    .build();
        }
        if (x instanceof Env env) return Variables.toList(env, false, false);
        if (x instanceof Lst list) {
            return list.isFrame() || list.isExpression() ? Lst.of(list.data(), list.names()) : list;
        }
        if (!(x instanceof Vector vector)) return Lst.of(x);
        boolean classed = x.isFactor() || x.inherits("Date") || x.inherits("POSIXct") || x.inherits("difftime");
        return classed
                ? vector.asList()
                        .map(element -> element.withAttributes(x.attributes().withoutShape()))
                : vector.asList();
    }

    @Builtin(name = "as.null", args = "~x, ~...", help = "NULL, whatever it is given.")
    static Value asNull() {
        return Null.VALUE;
    }

    @Builtin(
            name = "vector",
            args = "mode = \"logical\", length = 0",
            help = "A vector of a type and length, filled with zeros, empty text or NULL.")
    static Value vector(String mode, double length) {
        int size = Positions.size(length);
        return switch (type(mode.equals("expression") ? "list" : mode)) {
            case LOGICAL -> Lgl.ofCodes(new int[size]);
            case INTEGER -> Int.of(new int[size]);
            case DOUBLE -> Dbl.of(new double[size]);
            case CHARACTER -> Str.tabulate(size, i -> "");
            default ->
                mode.equals("expression")
                        ? Lst.expression(Type.LIST.missing(size).elements())
                        : Type.LIST.missing(size);
        };
    }

    @Builtin(
            name = {"logical", "integer", "numeric", "double", "character"},
            args = "length = 0",
            help = "A vector of this type and a length, filled with zeros or empty text.")
    static Value ofType(Context context, double length) {
        return vector(context.name(), length);
    }
}
