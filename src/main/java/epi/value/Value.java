package epi.value;

import org.jspecify.annotations.Nullable;

/** Anything that R code can hold. Immutable but for environments: the {@code with} methods return a new value. */
public abstract sealed class Value permits Vector, Symbol, Call, Env, Function, Promise, Dots, Deferred {
    Attributes attributes = Attributes.NONE;

    /** What {@code typeof} gives. */
    public abstract String typeName();

    public int length() {
        return 1;
    }

    public abstract Value withAttributes(Attributes replacement);

    public final Attributes attributes() {
        return attributes;
    }

    public final boolean isBare() {
        return attributes == Attributes.NONE;
    }

    public final @Nullable Value attr(String name) {
        return attributes.get(name);
    }

    public final Value attrOrNull(String name) {
        return Null.or(attributes.get(name));
    }

    /** Sets an attribute unchecked; null or NULL removes it. */
    public Value withAttr(String name, @Nullable Value value) {
        return withAttributes(attributes.with(name, value));
    }

    public Value withClass(String... classes) {
        return withAttr("class", classes.length == 0 ? null : Str.of(classes));
    }

    /** Whether there is a class attribute. */
    public final boolean isObject() {
        return attributes.hasClass();
    }

    public final boolean inherits(String name) {
        if (isObject() && attr("class") instanceof Str classes) {
            for (String candidate : classes.data()) {
                if (name.equals(candidate)) return true;
            }
        }
        return false;
    }

    /** What {@code class} gives. */
    public final String[] classes() {
        if (attr("class") instanceof Str classes) return classes.data();
        int[] dim = dim();
        if (dim != null) return dim.length == 2 ? new String[] {"matrix", "array"} : new String[] {"array"};
        return new String[] {basicClass()};
    }

    String basicClass() {
        return typeName();
    }

    public final boolean isNull() {
        return this instanceof Null;
    }

    /** As {@code isTRUE}. */
    public final boolean isTrue() {
        return this instanceof Lgl flag && length() == 1 && flag.isTrue(0);
    }

    public final boolean isFalse() {
        return this instanceof Lgl flag && length() == 1 && flag.logicals()[0] == 0;
    }

    /** Whether this is a logical, integer, double or character vector. */
    public final boolean isAtomic() {
        return this instanceof Vector && !(this instanceof Lst) && !isNull();
    }

    /** Whether this is a double or integer vector, and no factor. */
    public final boolean isNumeric() {
        return this instanceof Dbl || (this instanceof Int && !isFactor());
    }

    public final boolean isFactor() {
        return this instanceof Int && inherits("factor");
    }

    public final boolean isFrame() {
        return this instanceof Lst && inherits("data.frame");
    }

    public final boolean isMatrix() {
        return attr("dim") instanceof Vector dim && dim.length() == 2;
    }

    public final int @Nullable [] dim() {
        return attr("dim") instanceof Vector dim ? dim.ints() : null;
    }

    /** This as a vector (NULL and lists are vectors), or an error. */
    public final Vector asVector() {
        if (this instanceof Vector vector) return vector;
        throw new EpiError("a vector is needed here, not " + describe());
    }

    /** This and the next two read a vector's elements, and are an error for any other value. */
    public double[] doubles() {
        return asVector().doubles();
    }

    public int[] ints() {
        return asVector().ints();
    }

    public String[] strings() {
        return asVector().strings();
    }

    /** This as a list: the elements of any vector, with their names. */
    public final Lst asList() {
        if (this instanceof Lst list) return list;
        Vector vector = asVector();
        return Lst.of(vector.elements(), vector.names());
    }

    /** A few words for a message: "a data frame", "a character vector". */
    public final String describe() {
        if (isNull()) return "NULL";
        if (isFrame()) return "a data frame";
        if (isFactor()) return "a factor";
        if (isObject()) return "an object of class '" + classes()[0] + "'";
        String kind = this instanceof Env || this instanceof Function || this instanceof Symbol || this instanceof Lst
                ? basicClass()
                : this instanceof Call ? "call" : basicClass() + (isMatrix() ? " matrix" : " vector");
        return ("aeiou".indexOf(kind.charAt(0)) >= 0 ? "an " : "a ") + kind;
    }
}
