package epi.value;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A list, or an expression vector. */
public final class Lst extends Vector {
    public static final Lst EMPTY = of();

    private Value[] data;
    private final boolean expression;

    private Lst(Value[] data, boolean expression) {
        super(data.length);
        this.data = data;
        this.expression = expression;
    }

    public static Lst of(Value... data) {
        return new Lst(data, false);
    }

    public static Lst of(Value[] data, String @Nullable [] names) {
        return of(data).withNames(names);
    }

    public static Lst of(List<? extends Value> data) {
        return of(data.toArray(new Value[0]));
    }

    public static Lst expression(Value... data) {
        return new Lst(data, true);
    }

    public static Lst tabulate(int length, IntFunction<? extends Value> element) {
        Value[] data = new Value[length];
        for (int i = 0; i < length; i++) data[i] = element.apply(i);
        return of(data);
    }

    /** An element for each of the names, made from its position. */
    public static Lst named(String[] names, IntFunction<? extends Value> element) {
        return tabulate(names.length, element).withNames(names);
    }

    /** An element for each of a vector's, with its names. */
    public static Lst along(Vector model, IntFunction<? extends Value> element) {
        return tabulate(model.length(), element).withNames(model.names());
    }

    public static Lst single(String name, @Nullable Value element) {
        return builder().add(name, element).build();
    }

    /** An element for each of the names, made from the name. */
    public static Lst forNames(Collection<String> names, java.util.function.Function<String, @Nullable Value> element) {
        Builder all = builder();
        for (String name : names) all.add(name, element.apply(name));
        return all.build();
    }

    public static Lst forNames(String[] names, java.util.function.Function<String, @Nullable Value> element) {
        return forNames(Arrays.asList(names), element);
    }

    public static Builder builder() {
        return new Builder();
    }

    public boolean isExpression() {
        return expression;
    }

    public Value get(int i) {
        return data[i] instanceof Deferred deferred ? deferred.value() : data[i];
    }

    public int indexOf(String name) {
        Str names = namesVector();
        return names == null ? -1 : names.indexOf(name);
    }

    /** The element with exactly this name, or NULL. */
    public Value get(String name) {
        int at = indexOf(name);
        return at < 0 ? Null.VALUE : get(at);
    }

    /** The vector with exactly this name, or an error. */
    public Vector vector(String name) {
        int at = indexOf(name);
        if (at < 0) throw new EpiError(describe() + " has no component '" + name + "'");
        return get(at).asVector();
    }

    /** The list with exactly this name; an empty one if there is none. */
    public Lst list(String name) {
        return get(name).asList();
    }

    public double[] numbers(String name) {
        return vector(name).doubles();
    }

    /** The first number in a component. */
    public double number(String name) {
        return numbers(name)[0];
    }

    public String[] texts(String name) {
        return vector(name).strings();
    }

    /** The first element of a component, as text. */
    public String text(String name) {
        return texts(name)[0];
    }

    /** Whether an element has this name and is not NULL. */
    public boolean has(String name) {
        return !get(name).isNull();
    }

    /** With one element replaced or added; NULL removes it, as {@code x$name <- value} does. */
    public Lst with(String name, Value value) {
        return (Lst) Assigning.element(this, Str.of(name), value);
    }

    public Lst with(String name, double value) {
        return with(name, Dbl.of(value));
    }

    public Lst with(String name, double[] values) {
        return with(name, Dbl.of(values));
    }

    public Lst with(String name, String value) {
        return with(name, Str.of(value));
    }

    public Lst with(int position, Value value) {
        Lst result = (Lst) copy();
        result.data[position] = value;
        return result;
    }

    /** The elements whose positions pass a test, with their names. */
    public Lst where(java.util.function.IntPredicate test) {
        int[] kept = Positions.where(length, test);
        String[] names = names();
        return select(kept).withNames(names == null || kept.length == 0 ? null : Positions.pick(names, kept));
    }

    /** The elements at these positions, with their names. */
    public Lst pick(int[] positions) {
        return (Lst) Indexing.named(this, positions);
    }

    /** These elements and then the others, with their names and no other attribute. */
    public Lst plus(Lst others) {
        return builder().addAll(this).addAll(others).build();
    }

    /** With a function applied to each element, and the same attributes. */
    public Lst map(UnaryOperator<Value> change) {
        return tabulate(length, i -> change.apply(get(i))).withAttributes(attributes);
    }

    public Value[] data() {
        if (data.length != length) data = Arrays.copyOf(data, length);
        for (int i = 0; i < length; i++) data[i] = get(i);
        return data;
    }

    @Override
    public Value[] elements() {
        return data();
    }

    @Override
    public Type type() {
        return Type.LIST;
    }

    @Override
    public String typeName() {
        return expression ? "expression" : "list";
    }

    @Override
    public boolean isNa(int i) {
        return get(i).isAtomic() && get(i) instanceof Vector one && one.length() == 1 && one.isNa(0);
    }

    @Override
    public Value element(int i) {
        return get(i);
    }

    private Vector scalar(int i, String wanted) {
        if (get(i).isAtomic() && get(i) instanceof Vector one && one.length() == 1) return one;
        throw new EpiError((isFrame() ? "a data frame" : "a list") + " cannot be coerced to type '" + wanted
                + "': element " + (i + 1) + " is not a single value");
    }

    @Override
    public double[] doubles() {
        return Dbl.tabulate(length, i -> scalar(i, "double").doubles()[0]).data();
    }

    @Override
    public int[] logicals() {
        return Int.tabulate(length, i -> scalar(i, "logical").logicals()[0]).data();
    }

    @Override
    public String[] strings() {
        return Str.tabulate(
                        length,
                        i -> get(i) instanceof Symbol symbol
                                ? symbol.name()
                                : scalar(i, "character").strings()[0])
                .data();
    }

    @Override
    public Lst select(int[] positions) {
        Value[] result = new Value[positions.length];
        for (int i = 0; i < result.length; i++) {
            int at = positions[i];
            result[i] = at >= 0 && at < length ? data[at] : Null.VALUE;
        }
        return new Lst(result, expression);
    }

    @Override
    public Lst withAttributes(Attributes replacement) {
        return (Lst) super.withAttributes(replacement);
    }

    @Override
    public Lst withAttr(String name, @Nullable Value value) {
        return (Lst) super.withAttr(name, value);
    }

    @Override
    public Lst withClass(String... classes) {
        return (Lst) super.withClass(classes);
    }

    @Override
    public Lst withNames(String @Nullable ... names) {
        return (Lst) super.withNames(names);
    }

    @Override
    Vector share() {
        return new Lst(data.length == length ? data : Arrays.copyOf(data, length), expression);
    }

    @Override
    Vector copy() {
        Lst result = new Lst(Arrays.copyOf(data, length), expression);
        result.attributes = attributes;
        return result;
    }

    void set(int at, Value value) {
        data[at] = value;
    }

    @Override
    void put(int at, Vector source, int from) {
        data[at] = ((Lst) source).data[from];
    }

    @Override
    void grow(int size) {
        if (size > data.length) data = Arrays.copyOf(data, roomFor(size, length));
        Arrays.fill(data, length, size, Null.VALUE);
        length = size;
    }

    /** Collects named elements in order. */
    public static final class Builder {
        private final List<String> names = new ArrayList<>();
        private final List<Value> values = new ArrayList<>();

        /** Adds an element; Java's null is added as NULL, and an empty name is no name. */
        public Builder add(String name, @Nullable Value value) {
            names.add(name);
            values.add(Null.or(value));
            return this;
        }

        public Builder add(String name, double value) {
            return add(name, Dbl.of(value));
        }

        public Builder add(String name, int value) {
            return add(name, Int.of(value));
        }

        public Builder add(String name, boolean value) {
            return add(name, Lgl.of(value));
        }

        public Builder add(String name, String value) {
            return add(name, Str.of(value));
        }

        public Builder add(String name, double[] values) {
            return add(name, Dbl.of(values));
        }

        public Builder add(String name, int[] values) {
            return add(name, Int.of(values));
        }

        public Builder add(String name, String[] values) {
            return add(name, Str.of(values));
        }

        /** Adds an element unless it is null or NULL. */
        public Builder addIfPresent(String name, @Nullable Value value) {
            return value == null || value.isNull() ? this : add(name, value);
        }

        public Builder addAll(Lst list) {
            for (int i = 0; i < list.length(); i++) add(list.name(i), list.data[i]);
            return this;
        }

        /** Adds these components of another list; NULL for one that it lacks. */
        public Builder copy(Lst source, String... fields) {
            for (String field : fields) add(field, source.get(field));
            return this;
        }

        /** Adds those of these components that another list has. */
        public Builder copyPresent(Lst source, String... fields) {
            for (String field : fields) addIfPresent(field, source.get(field));
            return this;
        }

        /** Adds an element that is computed when it is first read. */
        public Builder lazy(String name, Supplier<? extends Value> source) {
            return add(name, new Deferred(source));
        }

        public int size() {
            return values.size();
        }

        /** As the columns of a data frame. */
        public Lst frame() {
            return Frames.of(build());
        }

        public Lst build(String... classes) {
            boolean named = false;
            for (String name : names) named |= !"".equals(name);
            return of(values).withAttr("names", named ? Str.of(names) : null).withClass(classes);
        }
    }
}
