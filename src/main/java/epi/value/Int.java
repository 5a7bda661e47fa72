package epi.value;

import java.util.function.IntUnaryOperator;

/** An integer vector, or with its attributes a factor. */
public final class Int extends Whole {
    private final int first;
    private final boolean range;

    private Int(int[] data) {
        super(data, data.length);
        this.first = 0;
        this.range = false;
    }

    private Int(int first, int length) {
        super(null, length);
        this.first = first;
        this.range = true;
    }

    public static Int of(int... data) {
        return new Int(data);
    }

    /** The numbers from {@code first} to {@code last}, inclusive, which take no memory; empty if last is smaller. */
    public static Int range(int first, int last) {
        return new Int(first, Math.max(0, last - first + 1));
    }

    /** Positions counted from zero, as R counts them; a negative one becomes NA. */
    public static Int fromPositions(int[] positions) {
        int[] result = new int[positions.length];
        for (int i = 0; i < result.length; i++) result[i] = positions[i] < 0 ? Na.INT : positions[i] + 1;
        return new Int(result);
    }

    public static Int tabulate(int length, IntUnaryOperator element) {
        int[] data = new int[length];
        for (int i = 0; i < length; i++) data[i] = element.applyAsInt(i);
        return new Int(data);
    }

    /** Whether {@link #range} made this, as it does automatic row names. */
    public boolean isRange() {
        return range;
    }

    @Override
    int first() {
        return first;
    }

    @Override
    public Type type() {
        return Type.INTEGER;
    }

    @Override
    public Value element(int i) {
        return of(get(i));
    }

    @Override
    public String[] strings() {
        String[] result = new String[length];
        String[] levels = isFactor() ? Factors.levels(this) : null;
        for (int i = 0; i < length; i++) {
            int code = get(i);
            if (code == Na.INT) continue;
            if (levels != null && (code < 1 || code > levels.length)) {
                throw new EpiError("malformed factor: code " + code + " has no level");
            }
            result[i] = levels == null ? Integer.toString(code) : levels[code - 1];
        }
        return result;
    }

    @Override
    Whole wrap(int[] elements) {
        return new Int(elements);
    }

    @Override
    Vector share() {
        return range ? new Int(first, length) : new Int(data());
    }
}
