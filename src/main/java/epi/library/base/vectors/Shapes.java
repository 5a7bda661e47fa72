package epi.library.base.vectors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Variables;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Lengths, names and dimensions. */
public final class Shapes {
    private Shapes() {}

    @Builtin(
            name = "length",
            args = "x",
            generic = true,
            help = "The number of elements; of a data frame, the columns.")
    static int length(Value x) {
        return x.length();
    }

    @Builtin(name = "length<-", args = "x, value", help = "Cuts a vector short or lengthens it with NA.")
    static Value setLength(Vector x, int value) {
        Vector result = (x.isNull() && value > 0 ? Lst.EMPTY : x).slice(0, Positions.size(value));
        return result.withAttributes(x.attributes().only("levels", "class"))
                .withNames(
                        x.names() == null
                                ? null
                                : Str.array(value, i -> i < x.length() ? Objects.requireNonNull(x.names())[i] : ""));
    }

    @Builtin(name = "lengths", args = "x, use.names = TRUE", help = "The length of each element of a list.")
    static Value lengths(Vector x, boolean useNames) {
        return Int.tabulate(x.length(), i -> x.element(i).length())
                .withAttributes(
                        useNames ? x.attributes().shape() : x.attributes().only("dim"));
    }

    @Builtin(
            name = "names",
            args = "x",
            generic = true,
            help = "The names of the elements; of a data frame, the columns.")
    public static Value names(Value x) {
        if (x instanceof Env env) return Str.of(Variables.names(env, true, true));
        return Null.or(
                x instanceof Call call
                        ? call.toList().namesVector()
                        : x instanceof Vector vector ? vector.namesVector() : null);
    }

    @Builtin(name = "names<-", args = "x, value", generic = true, help = "Sets the names of the elements.")
    public static Value setNames(Context context, Value x, Value value) {
        if (x instanceof Call call) {
            return Call.fromList(setNames(context, call.toList(), value).asList())
                    .withAttributes(call.attributes());
        }
        if (x.isNull() && !value.isNull()) throw new EpiError("attempt to set an attribute on NULL");
        if (!(x instanceof Vector vector)) {
            throw new EpiError("names() applied to a non-vector\nIt is " + x.describe());
        }
        if (value.length() > x.length()) {
            throw new EpiError("'names' attribute [" + value.length() + "] must be the same length as the vector ["
                    + x.length() + "]");
        }
        Value names;
        if (value.isNull()) {
            names = value;
        } else if (value instanceof Str text && text.length() == x.length()) {
            names = text.bare();
        } else {
            names = Str.of(Arrays.copyOf(context.strings(value), x.length()));
        }
        return x.attrOrNull("dim").length() == 1
                ? x.withAttr("dimnames", names.isNull() ? null : Lst.of(names).withNames(vector.dimensionNames()))
                : x.withAttr("names", names);
    }

    @Builtin(name = "stats::setNames", args = "object = nm, nm", help = "A value with these names.")
    static Value withNames(Context context, Value object, Value names) {
        return context.invoke("names<-", object, names);
    }

    @Builtin(name = "unname", args = "obj, force = FALSE", help = "A value without names or dimnames.")
    static Value unname(Value obj, boolean force) {
        return obj.withAttributes(obj.attributes().without("names", "dimnames"));
    }

    @Builtin(name = "utils::hasName", args = "x, name", help = "Whether a list has an element of exactly this name.")
    static Value hasName(Value x, String[] name) {
        return Lgl.tabulate(name.length, i -> names(x) instanceof Str names && names.indexOf(name[i]) >= 0);
    }

    @Builtin(name = "dim", args = "x", generic = true, help = "The extents of a matrix, array or data frame.")
    public static Value dim(Value x) {
        return x.isFrame() ? Int.of(x.asVector().nrow(), x.length()) : x.attrOrNull("dim");
    }

    @Builtin(name = "dim<-", args = "x, value", generic = true, help = "Sets the extents, making a vector an array.")
    public static Vector setDim(Vector x, Value value) {
        Vector flat = x.withAttributes(x.attributes().without("dim", "dimnames"));
        if (value.isNull()) return flat;
        int[] dim = value.ints();
        if (dim.length == 0 || Vectors.any(dim, extent -> extent < 0)) {
            throw new EpiError("the dims contain missing or negative values");
        }
        if (Positions.product(dim) != x.length()) {
            throw new EpiError("dims [product " + Positions.product(dim) + "] do not match the length of object ["
                    + x.length() + "]");
        }
        return flat.withAttr("names", null)
                .withAttr("dim", Int.of(dim).withNames(value.asVector().names()));
    }

    @Builtin(
            name = {"nrow", "ncol"},
            args = "x",
            help = "The number of rows or columns; NULL for a plain vector.")
    static Value extent(Context context, Value x) {
        return (x.isObject() && !x.isFrame() ? context.invoke("dim", x) : dim(x))
                .asVector()
                .select(new int[] {context.name().equals("nrow") ? 0 : 1});
    }

    @Builtin(
            name = {"NROW", "NCOL"},
            args = "x",
            help = "The number of rows or columns, where a vector is one column.")
    static int extentOfAny(Context context, Value x) {
        if (!(x instanceof Vector vector)) return 1;
        if (context.name().equals("NROW")) return vector.nrow();
        if (x.isNull()) return 0;
        return vector.ncol();
    }

    @Builtin(name = "dimnames", args = "x", generic = true, help = "The labels of each dimension.")
    static Value dimnames(Value x) {
        return x.isFrame() ? Lst.of(Frames.rowLabels(x), names(x)) : x.attrOrNull("dimnames");
    }

    @Builtin(name = "dimnames<-", args = "x, value", generic = true, help = "Sets the labels of each dimension.")
    public static Vector setDimnames(Context context, Vector x, Value value) {
        if (value.length() == 0) return x.withAttr("dimnames", null);
        if (!(value instanceof Lst given)) throw new EpiError("'dimnames' must be a list");
        if (x.isFrame() && given.length() == 2) {
            return setNames(context, setFrameRowNames(context, x, given.get(0)), given.get(1))
                    .asVector();
        }
        int[] dim = x.dim();
        if (dim == null) throw new EpiError("'dimnames' applied to non-array");
        if (given.length() > dim.length) {
            throw new EpiError(
                    "length of 'dimnames' [" + given.length() + "] must match that of 'dims' [" + dim.length + "]");
        }
        Lst labels = Lst.tabulate(dim.length, d -> {
            Value along = d < given.length() ? given.get(d) : Null.VALUE;
            if (along.length() > 0 && along.length() != dim[d]) {
                throw new EpiError("length of 'dimnames' [" + (d + 1) + "] not equal to array extent\n" + along.length()
                        + " names for an extent of " + dim[d]);
            }
            return along instanceof Str text && text.length() > 0
                    ? text.bare()
                    : Str.labels(context.strings(along.isFactor() ? along : along.withClass()));
        });
        boolean empty = given.names() == null && Items.all(labels.data(), Value::isNull);
        return x.withAttr(
                "dimnames",
                empty
                        ? null
                        : labels.withNames(
                                given.names() == null
                                        ? null
                                        : Str.array(dim.length, d -> d < given.length() ? given.name(d) : "")));
    }

    @Builtin(
            name = {"rownames", "row.names", "colnames"},
            args = "x, do.NULL = TRUE, prefix",
            help = "The names of the rows or of the columns.")
    static Value labels(Context context, Value x, boolean doNull, @Nullable String prefix) {
        int d = context.name().equals("colnames") ? 1 : 0;
        Value labels =
                (x.isObject() ? context.invoke("dimnames", x) : dimnames(x)) instanceof Lst all && d < all.length()
                        ? all.get(d)
                        : Null.VALUE;
        return !labels.isNull() || doNull
                ? labels
                : Str.tabulate(
                        d == 0 ? x.asVector().nrow() : x.asVector().ncol(),
                        i -> (prefix != null ? prefix : d == 0 ? "row" : "col") + (i + 1));
    }

    @Builtin(
            name = {"rownames<-", "row.names<-", "colnames<-"},
            args = "x, value",
            help = "Sets the names of the rows or of the columns.")
    static Value setLabels(Context context, Vector x, Value value) {
        int d = context.name().equals("colnames<-") ? 1 : 0;
        if (x.isFrame()) return d == 1 ? setNames(context, x, value) : setFrameRowNames(context, x, value);
        int rank = x.attrOrNull("dim").length();
        if (rank <= d) {
            if (value.isNull()) return x;
            throw new EpiError(
                    d == 0
                            ? "attempt to set 'rownames' on an object with no dimensions"
                            : "attempt to set 'colnames' on an object with less than two dimensions");
        }
        return setDimnames(
                context,
                x,
                (x.attr("dimnames") instanceof Lst all ? all : (Lst) Type.LIST.missing(rank)).with(d, value));
    }

    public static Vector setFrameRowNames(Context context, Vector frame, Value value) {
        if (value.isNull()) return frame.withAttr("row.names", Int.range(1, frame.nrow()));
        Vector names =
                value instanceof Int && !value.isObject() ? Int.of(value.ints()) : Str.of(context.strings(value));
        if (names.length() != frame.nrow() && frame.length() > 0) {
            throw new EpiError(
                    "invalid 'row.names' length\n" + names.length() + " names for " + frame.nrow() + " rows");
        }
        if (Groups.of(names).count() < names.length()) {
            context.warn("non-unique values when setting 'row.names'");
            throw new EpiError("duplicate 'row.names' are not allowed");
        }
        if (names.anyNa()) throw new EpiError("missing values in 'row.names' are not allowed");
        return frame.withAttr("row.names", names);
    }

    @Builtin(name = "drop", args = "x", help = "An array without its dimensions of extent one.")
    static Value drop(Vector x) {
        return Indexing.drop(x);
    }
}
