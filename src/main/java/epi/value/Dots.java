package epi.value;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A list of arguments, evaluated on demand: what {@code ...} holds, and what Java code passes to an R function. */
public final class Dots extends Value {
    public static final Dots NONE = of();

    private final Value[] values;
    private final String @Nullable [] names;

    /** An argument without a name has the empty name; {@code names} may be null if none has one. */
    public Dots(Value[] values, String @Nullable [] names) {
        this.values = values;
        this.names = anyNamed(names) ? names : null;
    }

    public static Dots of(Value... values) {
        return new Dots(values, null);
    }

    public static Dots fromList(Lst list) {
        return new Dots(
                list.data(), list.names() == null ? null : Str.of(list.labels()).data());
    }

    static boolean anyNamed(String @Nullable [] names) {
        for (int i = 0; names != null && i < names.length; i++) {
            if (!"".equals(names[i])) return true;
        }
        return false;
    }

    public int size() {
        return values.length;
    }

    @Override
    public int length() {
        return values.length;
    }

    /** An argument as it was passed: a value, a promise or {@link Symbol#MISSING}. */
    public Value raw(int i) {
        return values[i];
    }

    public boolean isEmptyArgument(int i) {
        return values[i] == Symbol.MISSING;
    }

    public Value get(int i) {
        if (isEmptyArgument(i)) throw new EpiError("argument " + (i + 1) + " is empty: is there a comma too many?");
        return Promise.force(values[i]);
    }

    /** What the caller wrote. */
    public Value expr(int i) {
        Value value = values[i];
        while (value instanceof Promise promise) value = promise.expr();
        return value;
    }

    public String name(int i) {
        return names == null ? "" : names[i];
    }

    public String @Nullable [] names() {
        return names;
    }

    public int indexOf(String name) {
        for (int i = 0; i < values.length; i++) {
            if (name.equals(name(i))) return i;
        }
        return -1;
    }

    /** The argument with exactly this name. */
    public @Nullable Value get(String name) {
        int at = indexOf(name);
        return at < 0 ? null : get(at);
    }

    public Value[] values() {
        Value[] result = new Value[values.length];
        for (int i = 0; i < result.length; i++) result[i] = get(i);
        return result;
    }

    public Lst toList() {
        return Lst.of(values(), names);
    }

    public Dots and(Value value) {
        return and(of(value));
    }

    /** With one more named argument, unless it is Java's null. */
    public Dots and(String name, @Nullable Value value) {
        return value == null ? this : and(new Dots(new Value[] {value}, new String[] {name}));
    }

    public Dots and(String name, String text) {
        return and(name, Str.of(text));
    }

    public Dots and(String name, boolean flag) {
        return and(name, Lgl.of(flag));
    }

    public Dots and(String name, int number) {
        return and(name, Int.of(number));
    }

    public Dots and(String name, double number) {
        return and(name, Dbl.of(number));
    }

    public Dots and(String name, double[] numbers) {
        return and(name, Dbl.of(numbers));
    }

    public Dots and(String name, String[] texts) {
        return and(name, Str.of(texts));
    }

    public Dots and(Dots more) {
        if (more.size() == 0) return this;
        int size = size() + more.size();
        Value[] all = Arrays.copyOf(values, size);
        System.arraycopy(more.values, 0, all, size(), more.size());
        String[] allNames = new String[size];
        for (int i = 0; i < size; i++) allNames[i] = i < size() ? name(i) : more.name(i - size());
        return new Dots(all, allNames);
    }

    public Dots select(int[] positions) {
        Value[] chosen = new Value[positions.length];
        String[] chosenNames = new String[positions.length];
        for (int i = 0; i < chosen.length; i++) {
            chosen[i] = values[positions[i]];
            chosenNames[i] = name(positions[i]);
        }
        return new Dots(chosen, chosenNames);
    }

    public Dots without(String... unwanted) {
        if (names == null) return this;
        List<String> dropped = Arrays.asList(unwanted);
        return select(Positions.where(size(), i -> !dropped.contains(name(i))));
    }

    /** With one argument replaced. */
    public Dots with(int position, Value value) {
        Value[] all = values.clone();
        all[position] = value;
        return new Dots(all, names);
    }

    @Override
    public String typeName() {
        return "...";
    }

    @Override
    public Value withAttributes(Attributes replacement) {
        throw new EpiError("'...' cannot have attributes");
    }
}
