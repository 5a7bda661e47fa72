package epi.value;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A vector of doubles. */
public final class Dbl extends Vector {
    public static final Dbl NA = of(Na.DOUBLE);

    private double[] data;

    private Dbl(double[] data) {
        super(data.length);
        this.data = data;
    }

    public static Dbl of(double... data) {
        return new Dbl(data);
    }

    public static Vector named(double[] data, String @Nullable [] names) {
        return of(data).withNames(names);
    }

    public static Dbl tabulate(int length, IntToDoubleFunction element) {
        double[] data = new double[length];
        for (int i = 0; i < length; i++) data[i] = element.applyAsDouble(i);
        return new Dbl(data);
    }

    public double get(int i) {
        return data[i];
    }

    public double[] data() {
        if (data.length != length) data = Arrays.copyOf(data, length);
        return data;
    }

    @Override
    public Type type() {
        return Type.DOUBLE;
    }

    @Override
    String basicClass() {
        return "numeric";
    }

    @Override
    public boolean isNa(int i) {
        return Double.isNaN(data[i]);
    }

    @Override
    public boolean anyNa() {
        for (int i = 0; i < length; i++) {
            if (Double.isNaN(data[i])) return true;
        }
        return false;
    }

    @Override
    public Value element(int i) {
        return of(data[i]);
    }

    @Override
    public double[] doubles() {
        return data();
    }

    @Override
    public String[] strings() {
        return strings(0);
    }

    /** As text, with a penalty against scientific notation. */
    public String[] strings(int scipen) {
        String[] result = new String[length];
        for (int i = 0; i < length; i++) result[i] = Na.is(data[i]) ? null : Digits.text(data[i], 15, scipen);
        return result;
    }

    @Override
    public Dbl select(int[] positions) {
        double[] result = new double[positions.length];
        for (int i = 0; i < result.length; i++) {
            int at = positions[i];
            result[i] = at >= 0 && at < length ? data[at] : Na.DOUBLE;
        }
        return new Dbl(result);
    }

    @Override
    Vector share() {
        return new Dbl(data());
    }

    @Override
    Vector copy() {
        Dbl result = new Dbl(Arrays.copyOf(data, length));
        result.attributes = attributes;
        return result;
    }

    @Override
    void put(int at, Vector source, int from) {
        data[at] = ((Dbl) source).data[from];
    }

    @Override
    void grow(int size) {
        if (size > data.length) data = Arrays.copyOf(data, roomFor(size, length));
        Arrays.fill(data, length, size, Na.DOUBLE);
        length = size;
    }
}
