package epi.value;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A sequence of one type. The arrays that it hands out may be its own, and are never written to. Positions count from
 * zero, and an element of a string array is null where it is NA.
 */
public abstract sealed class Vector extends Value permits Null, Whole, Dbl, Str, Lst {
    int length;

    /** The environment or list that alone refers to this vector, and so may change it in place. */
    @Nullable
    Value owner;

    Vector(int length) {
        this.length = length;
    }

    public abstract Type type();

    @Override
    public String typeName() {
        return type().label();
    }

    @Override
    public final int length() {
        return length;
    }

    public abstract boolean isNa(int i);

    public boolean anyNa() {
        for (int i = 0; i < length; i++) {
            if (isNa(i)) return true;
        }
        return false;
    }

    /** One element, without attributes; of a list, the element itself. */
    public abstract Value element(int i);

    /** The elements at these positions, without attributes; NA where a position is negative or past the end. */
    public abstract Vector select(int[] positions);

    /** The elements as numbers (a factor's codes); text that is no number becomes NA without a warning. */
    @Override
    public abstract double[] doubles();

    @Override
    public int[] ints() {
        double[] source = doubles();
        int[] result = new int[length];
        for (int i = 0; i < length; i++) result[i] = Na.toInt(source[i]);
        return result;
    }

    /** The elements as 0, 1 or {@link Na#INT}. */
    public int[] logicals() {
        double[] source = doubles();
        int[] result = new int[length];
        for (int i = 0; i < length; i++) result[i] = Double.isNaN(source[i]) ? Na.INT : source[i] != 0 ? 1 : 0;
        return result;
    }

    /** The elements as text; of a factor, the labels. */
    @Override
    public abstract String[] strings();

    public Value[] elements() {
        Value[] result = new Value[length];
        for (int i = 0; i < length; i++) result[i] = element(i);
        return result;
    }

    /** The same elements in another type, without attributes. A factor gives its codes. */
    public final Vector as(Type type) {
        if (type == type()) return bare();
        return switch (type) {
            case NULL -> Null.VALUE;
            case LOGICAL -> Lgl.ofCodes(logicals());
            case INTEGER -> Int.of(ints());
            case DOUBLE -> Dbl.of(doubles());
            case CHARACTER -> Str.of(bare().strings());
            case LIST -> Lst.of(elements());
        };
    }

    /** The elements recycled or cut to a length, without attributes. */
    public final Vector recycled(int size) {
        if (size == length) return bare();
        int[] positions = new int[size];
        for (int i = 0; length > 0 && i < size; i++) positions[i] = i % length;
        return select(positions);
    }

    public final Vector slice(int from, int to) {
        if (this instanceof Dbl numbers && from >= 0 && from <= to && to <= length())
            return Dbl.of(Arrays.copyOfRange(numbers.data(), from, to));
        return select(Positions.range(from, to));
    }

    /** A new object on the same elements. */
    abstract Vector share();

    /** A copy, with the attributes, that may be written to. */
    abstract Vector copy();

    /** Writes one element from a vector of the same type. */
    abstract void put(int at, Vector source, int from);

    /** Lengthens with NA, keeping room to grow. */
    abstract void grow(int size);

    static int roomFor(int size, int length) {
        return size == length + 1 ? (int) Math.min(Integer.MAX_VALUE - 8, size * 3L / 2 + 4) : size;
    }

    @Override
    public Vector withAttributes(Attributes replacement) {
        if (replacement == attributes) return this;
        Vector result = share();
        result.attributes = replacement;
        return result;
    }

    public final Vector bare() {
        return withAttributes(Attributes.NONE);
    }

    @Override
    public Vector withAttr(String name, @Nullable Value value) {
        return withAttributes(attributes.with(name, value));
    }

    @Override
    public Vector withClass(String... classes) {
        return (Vector) super.withClass(classes);
    }

    /** The names attribute, or the labels of a one-dimensional array. */
    public final @Nullable Str namesVector() {
        if (attr("names") instanceof Str names) return names;
        return attr("dimnames") instanceof Lst labels && labels.length() == 1 && labels.get(0) instanceof Str names
                ? names
                : null;
    }

    public final String @Nullable [] names() {
        Str names = namesVector();
        return names == null ? null : names.data();
    }

    /** The name of one element, empty if it has none. */
    public final String name(int i) {
        String[] names = names();
        return names == null ? "" : names[i] == null ? "NA" : names[i];
    }

    /** The name of each element, which is empty if it has none. */
    public final String[] labels() {
        return Str.array(length, this::name);
    }

    /** The names along a dimension; there are none if it is not labelled. */
    public final String[] labels(int dimension) {
        return Str.labels(dimnames(dimension)).strings();
    }

    /** The names along a dimension, or else 1, 2 and so on. A plain vector is one column. */
    public final String[] labelsOrNumbers(int dimension) {
        String[] given = dimnames(dimension);
        return given != null
                ? given
                : Int.range(
                                1,
                                dimension == 0
                                        ? nrow()
                                        : dimension == 1 ? ncol() : Objects.requireNonNull(dim())[dimension])
                        .strings();
    }

    public Vector withNames(String @Nullable ... names) {
        return withAttr("names", names == null ? null : Str.of(names));
    }

    /** With another value's names, dimensions and their labels, and no other attribute. */
    public final Vector shapedAs(Value model) {
        return withAttributes(model.attributes().shape());
    }

    /** Rows of an array or a data frame; the length of any other vector. */
    public final int nrow() {
        if (isFrame()) return attr("row.names") instanceof Vector rows ? rows.length() : 0;
        int[] dim = dim();
        return dim == null ? length : dim[0];
    }

    /** Columns of an array or a data frame; 1 for any other vector. */
    public final int ncol() {
        int[] dim = dim();
        return isFrame() ? length : dim == null || dim.length < 2 ? 1 : dim[1];
    }

    public final Vector withDim(int... dim) {
        return withAttr("dim", Int.of(dim));
    }

    /** The labels along one dimension of an array. */
    public final String @Nullable [] dimnames(int dimension) {
        return attr("dimnames") instanceof Lst all
                        && dimension < all.length()
                        && all.get(dimension) instanceof Str labels
                ? labels.data()
                : null;
    }

    /** The names of the dimensions of an array, such as the variables of a table. */
    public final String @Nullable [] dimensionNames() {
        return attr("dimnames") instanceof Lst all ? all.names() : null;
    }

    /** These elements, by column, as a matrix with optional labels. */
    public final Vector asMatrix(int rows, int columns, String @Nullable [] rowNames, String @Nullable [] columnNames) {
        Vector matrix = bare().withDim(rows, columns);
        return rowNames == null && columnNames == null
                ? matrix
                : matrix.withAttr("dimnames", Lst.of(Str.labels(rowNames), Str.labels(columnNames)));
    }
}
