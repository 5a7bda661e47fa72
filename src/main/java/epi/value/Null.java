package epi.value;

import org.jspecify.annotations.Nullable;

/** R's NULL: an empty vector that has no attributes. */
public final class Null extends Vector {
    public static final Null VALUE = new Null();

    private Null() {
        super(0);
    }

    /** The value, or NULL for Java's null. */
    public static Value or(@Nullable Value value) {
        return value == null ? VALUE : value;
    }

    @Override
    public Type type() {
        return Type.NULL;
    }

    @Override
    public boolean isNa(int i) {
        return false;
    }

    @Override
    public Value element(int i) {
        return this;
    }

    @Override
    public Vector select(int[] positions) {
        return this;
    }

    @Override
    public double[] doubles() {
        return new double[0];
    }

    @Override
    public String[] strings() {
        return new String[0];
    }

    @Override
    public Vector withAttributes(Attributes replacement) {
        return this;
    }

    @Override
    Vector share() {
        return this;
    }

    @Override
    Vector copy() {
        return this;
    }

    @Override
    void put(int at, Vector source, int from) {
        throw new IllegalStateException("NULL has no elements");
    }

    @Override
    void grow(int size) {
        throw new IllegalStateException("NULL has no elements");
    }
}
