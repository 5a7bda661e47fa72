package epi.library.base.language;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Evaluator;
import epi.eval.Registry;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.library.base.vectors.Shapes;
import epi.library.base.vectors.Types;
import epi.math.linear.Vectors;
import epi.print.Layout;
import epi.value.Attributes;
import epi.value.Collation;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Locale;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Classes, attributes and S3 dispatch. */
final class Classes {
    private Classes() {}

    @Builtin(name = "class", args = "x", help = "The classes of a value.")
    static Value classOf(Value x) {
        return x.isObject() ? x.attrOrNull("class") : Str.of(x.classes());
    }

    @Builtin(name = "oldClass", args = "x", help = "The class attribute, or NULL.")
    static Value oldClass(Value x) {
        return x.attrOrNull("class");
    }

    @Builtin(
            name = {"class<-", "oldClass<-"},
            args = "x, value",
            help = "Sets the classes of a value.")
    static Value setClass(Context context, Value x, Vector value) {
        if (context.name().equals("class<-") && value instanceof Str name && name.length() == 1) {
            switch (name.text(0)) {
                case "matrix", "array", "function" -> {
                    return x.withClass();
                }
                case "numeric" -> {
                    return x.withClass().isNumeric() ? x.withClass() : Types.setMode(context, x.withClass(), "double");
                }
                case "integer", "double", "logical", "character", "list" -> {
                    return Types.setMode(context, x.withClass(), name.text(0));
                }
                default -> {}
            }
        }
        return set(context, x, "class", value);
    }

    @Builtin(name = "data.class", args = "x", help = "The first class of a value, or else its mode.")
    static String dataClass(Value x) {
        return x.isObject() || x.dim() != null ? x.classes()[0] : Types.mode(x);
    }

    @Builtin(name = "isa", args = "x, what", help = "Whether all the classes of a value are among these.")
    static boolean isA(Value x, Str what) {
        return Items.all(x.classes(), name -> what.indexOf(name) >= 0);
    }

    @Builtin(name = "unclass", args = "x", help = "A value without its class.")
    static Value unclass(Value x) {
        return x instanceof Env ? x : x.withClass();
    }

    @Builtin(name = "inherits", args = "x, what, which = FALSE", help = "Whether a value has one of these classes.")
    static Value inherits(Value x, Str what, boolean which) {
        int[] positions = Groups.match(what, Str.of(x.classes()));
        return which
                ? Int.tabulate(positions.length, i -> positions[i] + 1)
                : Lgl.of(Vectors.any(positions, at -> at >= 0));
    }

    @Builtin(name = "methods::is", args = "object, class2", help = "Whether a value is of a class.")
    static boolean is(Value object, String className) {
        return Arrays.asList(object.classes()).contains(className)
                || (className.equals("numeric") && object.isNumeric() && !object.isObject())
                || (className.equals("vector") && object instanceof Vector && !object.isNull());
    }

    @Builtin(name = "methods::as", args = "object, Class", help = "Converts to a basic class, such as \"numeric\".")
    static Value as(Context context, Value object, String className) {
        if (is(object, className)) return object;
        return context.invoke(
                "as."
                        + Context.choose(
                                "Class",
                                className,
                                "numeric",
                                "double",
                                "integer",
                                "character",
                                "logical",
                                "list",
                                "vector",
                                "matrix"),
                object);
    }

    @Builtin(
            name = "UseMethod",
            args = "generic, object",
            help = "Calls the method for the class of a function's first argument.")
    static Value useMethod(Context context, String generic, @KeepsNull @Nullable Value object) {
        return context.useMethod(generic, object);
    }

    @Builtin(
            name = "NextMethod",
            args = "generic = NULL, ~object, ...",
            help = "Calls the method for an object's next class.")
    static Value nextMethod(Context context, @Nullable String generic, Dots dots) {
        return context.passThrough(context.nextMethodOfCaller(generic, dots));
    }

    @Builtin(
            name = "utils::getS3method",
            args = "f, class, optional = FALSE",
            help = "The method of a generic for a class.")
    static Value method(Context context, String generic, String className, boolean optional) {
        Function found = Evaluator.findFunction(Symbol.of(generic + "." + className), context.env());
        if (found == null && !optional) throw new EpiError("S3 method '" + generic + "." + className + "' not found");
        return Null.or(found);
    }

    @Builtin(
            name = "utils::methods",
            args = "generic.function, class",
            help = "The methods of a generic, or those for a class.")
    static Value methods(Context context, @Nullable Lazy generic, @Nullable String className) {
        SortedSet<String> names = new TreeSet<>(Collation::compare);
        names.addAll(context.global().names());
        for (Registry.Entry entry : Registry.entries()) names.add(entry.name());
        String start = generic == null ? "" : context.strings(generic.expr())[0] + ".";
        names.removeIf(name -> !name.startsWith(start) || (className != null && !name.endsWith("." + className)));
        return Str.of(names).withClass("MethodsFunction");
    }

    @Builtin(name = "print.MethodsFunction", args = "x, ~...", help = "Shows the names of methods.")
    static void printMethods(Context context, Vector x) {
        context.out(
                x.length() == 0
                        ? "no methods found\n"
                        : Layout.of(x.bare(), context.style().withQuote(false))
                                + "see '?methods' for accessing help and source code\n");
    }

    @Builtin(name = "I", args = "x", help = "Protects a value: arithmetic in a formula, or a column from conversion.")
    static Value asIs(Value x) {
        return x.inherits("AsIs")
                ? x
                : x.withAttr(
                        "class",
                        Combining.concat(Str.of("AsIs"), x.attrOrNull("class").asVector()));
    }

    @Builtin(
            name = {"[.AsIs", "[.noquote"},
            args = "x, ~...",
            help = "Selects elements, which keep the class.")
    static Value subsetKeepingClass(Context context, Value x) {
        return context.nextMethod().withAttr("class", x.attr("class"));
    }

    @Builtin(name = "attr", args = "x, which, exact = FALSE", help = "One attribute of a value.")
    static Value attr(Value x, String which, boolean exact) {
        if (which.equals("names")) return x instanceof Env ? Null.VALUE : Shapes.names(x);
        String[] names = x.attributes().toList().names();
        int at = exact || names == null ? -1 : Names.partialMatch(which, names);
        return at < 0 ? x.attrOrNull(which) : x.attributes().value(at);
    }

    @Builtin(name = "attr<-", args = "x, which, value", help = "Sets one attribute; NULL removes it.")
    static Value set(Context context, Value x, String which, Value value) {
        if (x.isNull() && !value.isNull()) throw new EpiError("attempt to set an attribute on NULL");
        return switch (which) {
            case "names" -> Shapes.setNames(context, x, value);
            case "dim" -> Shapes.setDim(x.asVector(), value).withAttr("names", x.attr("names"));
            case "dimnames" -> Shapes.setDimnames(context, x.asVector(), value);
            case "row.names" -> x.withAttr(which, rowNames(value));
            case "class" -> {
                if (value.length() > 0 && !(value instanceof Str)) {
                    throw new EpiError("attempt to set invalid 'class' attribute");
                }
                if (value instanceof Str classes && classes.indexOf("factor") >= 0 && !(x instanceof Int)) {
                    if (!(x instanceof Dbl codes)) throw new EpiError("adding class \"factor\" to an invalid object");
                    yield codes.as(Type.INTEGER).withAttributes(x.attributes().with(which, value));
                }
                yield x.withAttr(which, value.length() == 0 ? null : value);
            }
            default -> x.withAttr(which, value);
        };
    }

    /** Row names as they are stored; c(NA, -n) is how dput writes automatic ones. */
    private static Value rowNames(Value value) {
        if (!value.isNumeric()) return value;
        int[] numbers = value.ints();
        if (numbers.length != 2 || numbers[0] != Na.INT) return value instanceof Int ? value : Int.of(numbers);
        return numbers[1] < 0 ? Int.range(1, -numbers[1]) : Int.of(Positions.range(1, numbers[1] + 1));
    }

    @Builtin(name = "attributes", args = "x", help = "All the attributes of a value, as a list.")
    static Value attributes(Value x) {
        return x.isBare()
                ? Null.VALUE
                : x.attributes().only("names").plus(x.attributes()).toList();
    }

    @Builtin(
            name = {"attributes<-", "mostattributes<-"},
            args = "x, value",
            help = "Replaces all the attributes of a value.")
    static Value setAttributes(Context context, Value x, Lst value) {
        return structure(context, x.withAttributes(Attributes.NONE), Dots.fromList(value));
    }

    @Builtin(name = "structure", args = ".Data, ...", help = "A value with the given attributes.")
    static Value structure(Context context, Value data, Dots dots) {
        Value result = data.isNull() && dots.size() > 0 ? Lst.EMPTY : data;
        for (int i : Ordering.order(Lgl.tabulate(
                dots.size(), i -> !dots.name(i).equals("dim") && !dots.name(i).equals(".Dim")))) {
            String name =
                    switch (dots.name(i)) {
                        case "" -> throw new EpiError("attributes must be named");
                        case ".Names", ".Dim", ".Dimnames" ->
                            dots.name(i).substring(1).toLowerCase(Locale.ROOT);
                        case ".Label" -> "levels";
                        default -> dots.name(i);
                    };
            result = set(context, result, name, dots.get(i));
        }
        return result;
    }

    @Builtin(name = "comment", args = "x", help = "The comment attached to a value.")
    static Value comment(Value x) {
        return x.attrOrNull("comment");
    }

    @Builtin(name = "comment<-", args = "x, value", help = "Attaches a comment, which is not printed.")
    static Value setComment(Value x, Value value) {
        return x.withAttr("comment", value);
    }
}
