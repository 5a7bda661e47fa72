package epi.value;

/**
 * Writing into a vector that only its container can reach, which makes a loop of {@code x[i] <- v} linear. Only the
 * evaluator uses this. An ordinary read of a variable ends its environment's claim ({@link Env#raw}), and a list's claim
 * on an element counts only while the list is itself claimed.
 */
public final class InPlace {
    private InPlace() {}

    /** The vector if the container already has sole use of it, and otherwise a copy of which it will. */
    public static Vector claim(Vector x, Value container) {
        if (x.owner == container) return x;
        Vector copy = x.copy();
        copy.owner = container;
        return copy;
    }

    public static boolean isClaimed(Vector x, Value container) {
        return x.owner == container;
    }

    /** Ends any claim, before a reference escapes. */
    public static Value release(Value value) {
        if (value instanceof Vector vector && vector.owner != null) vector.owner = null;
        return value;
    }

    /** Sets an element of a claimed vector from one of a vector of its type; the position may be just past the end. */
    public static void put(Vector claimed, int at, Vector source, int from) {
        if (at == claimed.length()) claimed.grow(at + 1);
        claimed.put(at, source, from);
    }

    /** Sets an element of a claimed list; the position may be just past the end. */
    public static void putElement(Lst claimed, int at, Value element) {
        if (at == claimed.length()) claimed.grow(at + 1);
        claimed.set(at, element);
    }
}
