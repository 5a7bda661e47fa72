package epi.value;

import java.util.function.IntPredicate;

/** A logical vector: 0, 1 or {@link Na#INT}. */
public final class Lgl extends Whole {
    public static final Lgl TRUE = ofCodes(new int[] {1});
    public static final Lgl FALSE = ofCodes(new int[] {0});
    public static final Lgl NA = ofCodes(new int[] {Na.INT});

    private Lgl(int[] codes) {
        super(codes, codes.length);
    }

    public static Lgl ofCodes(int[] codes) {
        return new Lgl(codes);
    }

    public static Lgl ofCode(int code) {
        return code == Na.INT ? NA : of(code != 0);
    }

    public static Lgl of(boolean value) {
        return value ? TRUE : FALSE;
    }

    public static Lgl of(boolean[] values) {
        return tabulate(values.length, i -> values[i]);
    }

    public static Lgl tabulate(int length, IntPredicate element) {
        int[] codes = new int[length];
        for (int i = 0; i < length; i++) codes[i] = element.test(i) ? 1 : 0;
        return new Lgl(codes);
    }

    public boolean isTrue(int i) {
        return get(i) == 1;
    }

    @Override
    public Type type() {
        return Type.LOGICAL;
    }

    @Override
    public Value element(int i) {
        return ofCode(get(i));
    }

    @Override
    public int[] logicals() {
        return data();
    }

    @Override
    public String[] strings() {
        String[] result = new String[length];
        for (int i = 0; i < length; i++) result[i] = isNa(i) ? null : isTrue(i) ? "TRUE" : "FALSE";
        return result;
    }

    @Override
    Whole wrap(int[] elements) {
        return new Lgl(elements);
    }

    @Override
    Vector share() {
        return new Lgl(data());
    }
}
