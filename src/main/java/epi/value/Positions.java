package epi.value;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;

/** Arrays of positions, counted from zero. */
public final class Positions {
    private Positions() {}

    /** From {@code from} up to but excluding {@code to}. */
    public static int[] range(int from, int to) {
        int[] result = new int[Math.max(0, to - from)];
        for (int i = 0; i < result.length; i++) result[i] = from + i;
        return result;
    }

    public static int[] where(int length, IntPredicate test) {
        // Marks take a thirty-second of the room that positions would, and most tests hold for few or for nearly all.
        long[] marks = new long[(length + 63) >>> 6];
        int count = 0;
        for (int i = 0; i < length; i++) {
            if (test.test(i)) {
                marks[i >>> 6] |= 1L << i;
                count++;
            }
        }
        int[] result = new int[count];
        for (int word = 0, k = 0; word < marks.length; word++) {
            for (long rest = marks[word]; rest != 0; rest &= rest - 1) {
                result[k++] = (word << 6) + Long.numberOfTrailingZeros(rest);
            }
        }
        return result;
    }

    /** The positions below {@code length} that are not among those given. */
    public static int[] except(int length, int... unwanted) {
        boolean[] dropped = new boolean[length];
        for (int at : unwanted) {
            if (at >= 0 && at < length) dropped[at] = true;
        }
        return where(length, i -> !dropped[i]);
    }

    /** {@code source[positions[i]]} for each i. */
    public static int[] pick(int[] source, int[] positions) {
        int[] result = new int[positions.length];
        for (int i = 0; i < result.length; i++) result[i] = source[positions[i]];
        return result;
    }

    /** Null where a position is out of range. */
    public static String[] pick(String[] source, int[] positions) {
        return Str.of(source).select(positions).data();
    }

    public static int[] of(int length, IntUnaryOperator element) {
        return Int.tabulate(length, element).data();
    }

    /** Something for each position below {@code length}. */
    public static <T> List<T> each(int length, IntFunction<T> element) {
        List<T> all = new ArrayList<>();
        for (int i = 0; i < length; i++) all.add(element.apply(i));
        return Collections.unmodifiableList(all);
    }

    public static int[] concat(int[] first, int... second) {
        int[] result = Arrays.copyOf(first, first.length + second.length);
        System.arraycopy(second, 0, result, first.length, second.length);
        return result;
    }

    /** The number of cells of an array with these extents. */
    public static int product(int... extents) {
        double cells = 1;
        for (int extent : extents) cells *= extent;
        return size(cells);
    }

    /** A requested length, checked. */
    public static int size(double length) {
        if (!(length >= 0)) {
            throw new EpiError("invalid 'length' argument\nA length is zero or more, not " + Digits.text(length, 7, 0));
        }
        if (length > Integer.MAX_VALUE - 8) {
            throw new EpiError(
                    "cannot allocate a vector of " + Digits.text(length, 7, 0) + " elements: the limit is 2^31 - 9");
        }
        return (int) length;
    }

    /** The cells of an array at every combination of the positions on each dimension; -1 where one is negative. */
    public static int[] cells(int[] dim, int[][] chosen) {
        if (dim.length == 0) return new int[] {0};
        int[] cells = chosen[0];
        int stride = dim[0];
        for (int d = 1; d < dim.length; d++) {
            int[] next = new int[product(cells.length, chosen[d].length)];
            int k = 0;
            for (int at : chosen[d]) {
                for (int cell : cells) next[k++] = at < 0 || cell < 0 ? -1 : cell + at * stride;
            }
            cells = next;
            stride *= dim[d];
        }
        return cells;
    }

    /** The cells of an array in the order in which they lie when its dimensions are permuted. */
    public static int[] permuted(int[] dim, int[] order) {
        int[] cells = {0};
        for (int d : order) {
            int stride = product(Arrays.copyOf(dim, d));
            int[] next = new int[cells.length * dim[d]];
            int k = 0;
            for (int at = 0; at < dim[d]; at++) {
                for (int cell : cells) next[k++] = cell + at * stride;
            }
            cells = next;
        }
        return cells;
    }

    /** The first position below {@code length} that passes the test. */
    public static int first(int length, IntPredicate test, int ifNone) {
        for (int i = 0; i < length; i++) if (test.test(i)) return i;
        return ifNone;
    }

    /** The length to which R recycles arguments: the longest, or 0 if any is empty. */
    public static int recycled(int... lengths) {
        int longest = 0;
        for (int length : lengths) {
            if (length == 0) return 0;
            longest = Math.max(longest, length);
        }
        return longest;
    }

    /** Each position so many times. */
    public static int[] repeated(int count, IntUnaryOperator often) {
        int[] times = of(count, often);
        int[] result = new int[size(Arrays.stream(times).asDoubleStream().sum())];
        for (int i = 0, at = 0; i < times.length; at += times[i++]) Arrays.fill(result, at, at + times[i], i);
        return result;
    }
}
