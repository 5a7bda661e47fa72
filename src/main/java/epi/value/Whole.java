package epi.value;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A logical or integer vector: both hold ints, with {@link Na#INT} for NA. */
public abstract sealed class Whole extends Vector permits Lgl, Int {
    private int @Nullable [] data;

    Whole(int @Nullable [] data, int length) {
        super(length);
        this.data = data;
    }

    abstract Whole wrap(int[] elements);

    /** The first element of a range that is not stored. */
    int first() {
        return 0;
    }

    public final int get(int i) {
        return data == null ? first() + i : data[i];
    }

    private int[] storage() {
        if (data == null) data = Positions.range(first(), first() + length);
        return data;
    }

    public final int[] data() {
        int[] stored = storage();
        if (stored.length != length) {
            stored = Arrays.copyOf(stored, length);
            data = stored;
        }
        return stored;
    }

    @Override
    public final boolean isNa(int i) {
        return get(i) == Na.INT;
    }

    @Override
    public final boolean anyNa() {
        int[] stored = data;
        for (int i = 0; stored != null && i < length; i++) {
            if (stored[i] == Na.INT) return true;
        }
        return false;
    }

    @Override
    public final int[] ints() {
        return data();
    }

    @Override
    public final double[] doubles() {
        double[] result = new double[length];
        for (int i = 0; i < length; i++) result[i] = Na.toDouble(get(i));
        return result;
    }

    @Override
    public final Whole select(int[] positions) {
        int[] result = new int[positions.length];
        int[] stored = data;
        int first = first();
        for (int i = 0; i < result.length; i++) {
            int at = positions[i];
            result[i] = at < 0 || at >= length ? Na.INT : stored == null ? first + at : stored[at];
        }
        return wrap(result);
    }

    @Override
    final Vector copy() {
        Whole result = wrap(Arrays.copyOf(storage(), length));
        result.attributes = attributes;
        return result;
    }

    @Override
    final void put(int at, Vector source, int from) {
        storage()[at] = ((Whole) source).get(from);
    }

    @Override
    final void grow(int size) {
        if (size > storage().length) data = Arrays.copyOf(storage(), roomFor(size, length));
        Arrays.fill(storage(), length, size, Na.INT);
        length = size;
    }
}
