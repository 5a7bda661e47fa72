package epi.value;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An immutable, ordered set of attributes. */
public final class Attributes {
    public static final Attributes NONE = new Attributes(new String[0], new Value[0]);

    private final String[] names;
    private final Value[] values;
    private final boolean hasClass;

    private Attributes(String[] names, Value[] values) {
        this.names = names;
        this.values = values;
        this.hasClass = indexOf("class") >= 0;
    }

    public int size() {
        return names.length;
    }

    public String name(int i) {
        return names[i];
    }

    public Value value(int i) {
        return values[i];
    }

    boolean hasClass() {
        return hasClass;
    }

    private int indexOf(String name) {
        for (int i = 0; i < names.length; i++) {
            if (names[i].equals(name)) return i;
        }
        return -1;
    }

    public @Nullable Value get(String name) {
        int at = indexOf(name);
        return at < 0 ? null : values[at];
    }

    /** Sets one attribute; null or NULL removes it. */
    public Attributes with(String name, @Nullable Value value) {
        int at = indexOf(name);
        if (value == null || value.isNull()) return at < 0 ? this : removing(at);
        int size = at < 0 ? names.length + 1 : names.length;
        String[] newNames = at < 0 ? Arrays.copyOf(names, size) : names;
        Value[] newValues = Arrays.copyOf(values, size);
        if (at < 0) {
            at = size - 1;
            newNames[at] = name;
        }
        newValues[at] = value;
        return new Attributes(newNames, newValues);
    }

    private Attributes removing(int at) {
        int size = names.length - 1;
        if (size == 0) return NONE;
        String[] newNames = Arrays.copyOf(names, size);
        Value[] newValues = Arrays.copyOf(values, size);
        System.arraycopy(names, at + 1, newNames, at, size - at);
        System.arraycopy(values, at + 1, newValues, at, size - at);
        return new Attributes(newNames, newValues);
    }

    /** These attributes, overridden and extended by the others. */
    public Attributes plus(Attributes others) {
        if (this == NONE) return others;
        Attributes result = this;
        for (int i = 0; i < others.size(); i++) result = result.with(others.names[i], others.values[i]);
        return result;
    }

    public Attributes without(String... unwanted) {
        Attributes result = this;
        for (String name : unwanted) result = result.with(name, null);
        return result;
    }

    public Attributes only(String... wanted) {
        Attributes result = NONE;
        for (String name : wanted) result = result.with(name, get(name));
        return result;
    }

    /** Those that tie a label or position to each element: names, dim and dimnames. */
    public Attributes shape() {
        return only("names", "dim", "dimnames");
    }

    /** Those that still hold when elements are selected or repeated. */
    public Attributes withoutShape() {
        return without("names", "dim", "dimnames");
    }

    public Lst toList() {
        return Lst.of(values.clone(), names);
    }
}
