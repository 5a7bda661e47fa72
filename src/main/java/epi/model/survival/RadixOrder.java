package epi.model.survival;

import epi.math.linear.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Stable orderings in linear time. */
public final class RadixOrder {
    private static final int BITS = 11;
    private static final int MASK = (1 << BITS) - 1;

    private RadixOrder() {}

    /** The positions of x from its least value to its greatest. */
    public static int[] of(double[] x) {
        int n = x.length;
        long[] keys = new long[n];
        int[] order = new int[n];
        long varying = load(x, keys, order);
        long[] spareKeys = new long[n];
        int[] spareOrder = new int[n];
        for (int shift = Long.numberOfTrailingZeros(varying); shift < 64; shift += BITS) {
            if (((varying >>> shift) & MASK) == 0) continue;
            scatter(keys, order, starts(keys, shift), shift, spareKeys, spareOrder);
            long[] usedKeys = keys;
            keys = spareKeys;
            spareKeys = usedKeys;
            int[] usedOrder = order;
            order = spareOrder;
            spareOrder = usedOrder;
        }
        return order;
    }

    /** Makes keys whose unsigned order is that of x, and returns the bits in which they differ. */
    private static long load(double[] x, long[] keys, int[] order) {
        long varying = 0;
        for (int i = 0; i < x.length; i++) {
            long bits = Double.doubleToRawLongBits(x[i] + 0.0);
            keys[i] = bits ^ ((bits >> 63) | Long.MIN_VALUE);
            order[i] = i;
            varying |= keys[i] ^ keys[0];
        }
        return varying;
    }

    private static int[] starts(long[] keys, int shift) {
        int[] starts = new int[MASK + 2];
        for (long key : keys) starts[1 + ((int) (key >>> shift) & MASK)]++;
        for (int digit = 0; digit <= MASK; digit++) starts[digit + 1] += starts[digit];
        return starts;
    }

    private static void scatter(long[] keys, int[] order, int[] starts, int shift, long[] toKeys, int[] toOrder) {
        for (int i = 0; i < keys.length; i++) {
            int at = starts[(int) (keys[i] >>> shift) & MASK]++;
            toKeys[at] = keys[i];
            toOrder[at] = order[i];
        }
    }

    /** The rows of each group, in the given order; groups are numbered from 0. */
    public static int[][] split(int[] order, int @Nullable [] groups, int count) {
        if (groups == null) return new int[][] {order};
        int[] sizes = new int[count];
        for (int row : order) sizes[groups[row]]++;
        int[][] parts = new int[count][];
        for (int g = 0; g < count; g++) parts[g] = new int[sizes[g]];
        Arrays.fill(sizes, 0);
        for (int row : order) parts[groups[row]][sizes[groups[row]]++] = row;
        return parts;
    }

    /** Ranks from 0 without gaps, equal for equal values. */
    public static int[] denseRanks(double[] x) {
        int[] order = of(x);
        int[] ranks = new int[x.length];
        int rank = 0;
        for (int k = 1; k < order.length; k++) {
            if (x[order[k]] != x[order[k - 1]]) rank++;
            ranks[order[k]] = rank;
        }
        return ranks;
    }

    /** The distinct values of x, in increasing order. */
    public static double[] distinct(double[] x) {
        double[] sorted = Vectors.select(x, of(x));
        return Vectors.select(sorted, Vectors.which(sorted.length, i -> i == 0 || sorted[i] != sorted[i - 1]));
    }

    /** How many groups there are, when they are numbered from 0. */
    public static int groupCount(int @Nullable [] groups) {
        int count = 1;
        if (groups != null) for (int group : groups) count = Math.max(count, group + 1);
        return count;
    }
}
