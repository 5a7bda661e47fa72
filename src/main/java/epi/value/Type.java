package epi.value;

import java.util.Arrays;

/** The kinds of vector, in the order in which combining promotes them. */
public enum Type {
    NULL("NULL"),
    LOGICAL("logical"),
    INTEGER("integer"),
    DOUBLE("double"),
    CHARACTER("character"),
    LIST("list");

    private final String label;

    Type(String label) {
        this.label = label;
    }

    public String label() {
        return label;
    }

    public Type widest(Type other) {
        return compareTo(other) >= 0 ? this : other;
    }

    /** A vector of this type that is all NA (all NULL for a list). */
    public Vector missing(int length) {
        int[] nowhere = new int[length];
        Arrays.fill(nowhere, -1);
        return Null.VALUE.as(this).select(nowhere);
    }
}
