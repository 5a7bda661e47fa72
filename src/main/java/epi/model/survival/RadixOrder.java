package epi.model.survival;

import epi.math.linear.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Stable orderings in linear time. */
public final class RadixOrder {
    private static final int BITS = 11;
    private static final int MASK = (1 << BITS) - 1;

    private static final int POSITION = Integer.SIZE - 1;
    private static final int LEADING = Long.SIZE - POSITION;
    private static final int SHORT_RUN = 64;

    private RadixOrder() {}

    /** The positions of x from its least value to its greatest. */
    public static int[] of(double[] x) {
        long varying = varyingBits(x);
        if (varying == 0) return Vectors.range(x.length);
        // The leading bits that vary share a word with the position. They settle nearly all of the order in few passes.
        int top = Long.SIZE - Long.numberOfLeadingZeros(varying);
        int bottom = Math.max(Long.numberOfTrailingZeros(varying), top - LEADING);
        long[] words = words(x, bottom, (1L << (top - bottom)) - 1);
        long[] spare = new long[x.length];
        for (int shift = POSITION; shift < POSITION + top - bottom; shift += BITS) {
            scatter(words, starts(words, shift), shift, spare);
            long[] used = words;
            words = spare;
            spare = used;
        }
        int[] order = new int[x.length];
        boolean settled = bottom == Long.numberOfTrailingZeros(varying);
        for (int from = 0; from < order.length; ) {
            int to = unpackRun(words, from, order);
            if (!settled && to - from > 1) sortRun(x, order, from, to);
            from = to;
        }
        return order;
    }

    /** A key whose unsigned order is that of the numbers. */
    private static long key(double x) {
        long bits = Double.doubleToRawLongBits(x + 0.0);
        return bits ^ ((bits >> 63) | Long.MIN_VALUE);
    }

    private static long varyingBits(double[] x) {
        long first = x.length == 0 ? 0 : key(x[0]);
        long varying = 0;
        for (double value : x) varying |= key(value) ^ first;
        return varying;
    }

    private static long[] words(double[] x, int bottom, long mask) {
        long[] words = new long[x.length];
        for (int i = 0; i < x.length; i++) words[i] = ((key(x[i]) >>> bottom) & mask) << POSITION | i;
        return words;
    }

    private static int[] starts(long[] words, int shift) {
        int[] starts = new int[MASK + 2];
        for (long word : words) starts[1 + ((int) (word >>> shift) & MASK)]++;
        for (int digit = 0; digit <= MASK; digit++) starts[digit + 1] += starts[digit];
        return starts;
    }

    private static void scatter(long[] words, int[] starts, int shift, long[] target) {
        for (long word : words) target[starts[(int) (word >>> shift) & MASK]++] = word;
    }

    /** Copies out the positions that share their leading bits with the first, and gives the end of them. */
    private static int unpackRun(long[] words, int from, int[] order) {
        int to = from;
        for (; to < words.length && words[to] >>> POSITION == words[from] >>> POSITION; to++) {
            order[to] = (int) words[to] & Integer.MAX_VALUE;
        }
        return to;
    }

    private static void sortRun(double[] x, int[] order, int from, int to) {
        if (to - from > SHORT_RUN) {
            int[] run = Arrays.copyOfRange(order, from, to);
            System.arraycopy(Vectors.select(run, of(Vectors.select(x, run))), 0, order, from, run.length);
            return;
        }
        for (int k = from + 1; k < to; k++) {
            int moving = order[k];
            int at = k;
            for (; at > from && Long.compareUnsigned(key(x[order[at - 1]]), key(x[moving])) > 0; at--) {
                order[at] = order[at - 1];
            }
            order[at] = moving;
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
