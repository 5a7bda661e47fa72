package epi.model.describe;

import epi.math.linear.Vectors;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** Sample quantiles of the nine types of Hyndman and Fan (1996). */
public final class Quantiles {
    public static final double FUZZ = 4 * Math.ulp(1.0);

    private static final int FEW = 256;
    private static final int DEEPEST = 64;

    private Quantiles() {}

    /** Sorts only so far that these quantiles, of any type, can be read as from sorted numbers. There must be no NaN. */
    public static void arrange(double[] x, double... probabilities) {
        arrange(x, 0, x.length, probabilities, DEEPEST);
    }

    private static void arrange(double[] x, int from, int to, double[] probabilities, int depth) {
        if (!Vectors.any(probabilities, p -> p * x.length > from - 3 && p * x.length < to + 3)) return;
        if (to - from < FEW || depth == 0) {
            Arrays.sort(x, from, to);
            return;
        }
        double[] sample = Vectors.of(7, k -> x[from + (int) ((to - from - 1L) * k / 6)]);
        Arrays.sort(sample);
        int equal = partition(x, from, to, sample[3]);
        // If none is below the pivot, those equal to it are set apart, and are then in order.
        int above = equal > from || sample[3] == Double.POSITIVE_INFINITY
                ? equal
                : partition(x, from, to, Math.nextUp(sample[3]));
        arrange(x, from, equal, probabilities, depth - 1);
        arrange(x, above, to, probabilities, depth - 1);
    }

    /** Moves the numbers below a limit to the front, without a branch that would be guessed wrong; gives where they end. */
    private static int partition(double[] x, int from, int to, double limit) {
        int end = from;
        for (int i = from; i < to; i++) {
            double value = x[i];
            x[i] = x[end];
            x[end] = value;
            end += value < limit ? 1 : 0;
        }
        return end;
    }

    /** One of the nine sample quantiles of Hyndman and Fan (1996), of sorted numbers. */
    public static double ofSorted(double[] sorted, double p, int type) {
        return ofSorted(sorted, p, type, type == 7 ? 0 : FUZZ);
    }

    /** A position that is short of a whole number by less than the fuzz, relatively, counts as that number. */
    public static double ofSorted(double[] sorted, double p, int type, double fuzz) {
        int n = sorted.length;
        if (n == 0 || Double.isNaN(p)) return Double.NaN;
        double position =
                switch (type) {
                    case 1, 2, 4 -> n * p;
                    case 3 -> n * p - 0.5;
                    case 5 -> n * p + 0.5;
                    case 6 -> (n + 1) * p;
                    case 7 -> 1 + (n - 1) * p;
                    case 8 -> 1.0 / 3 + p * (n + 1.0 / 3);
                    case 9 -> 3.0 / 8 + p * (n + 0.25);
                    default -> throw new IllegalArgumentException("'type' must be from 1 to 9");
                };
        int j = (int) Math.floor(position + Math.abs(position) * fuzz);
        double fraction = type > 3 && position - j < Math.abs(position) * fuzz ? 0 : position - j;
        double weight;
        if (type > 3) {
            weight = fraction;
        } else if (fraction > 0 || (type == 3 && fraction < 0)) {
            weight = 1;
        } else if (type == 2) {
            weight = 0.5;
        } else if (type == 3) {
            weight = Math.floorMod(j, 2);
        } else {
            weight = 0;
        }
        double low = sorted[Math.max(0, Math.min(n - 1, j - 1))];
        double high = sorted[Math.max(0, Math.min(n - 1, j))];
        return weight == 0 || low == high ? low : weight == 1 ? high : (1 - weight) * low + weight * high;
    }

    /** The limits of groups of nearly equal size. A group ends with the value at which the count reaches its share, and the next starts at the value after that. */
    public static double[] equalGroups(double[] sorted, int groups) {
        DoubleStream.Builder cuts = DoubleStream.builder().add(sorted[0]);
        for (int k = 1, previous = 0; k < groups; k++) {
            int next = (int) Math.ceil((double) k * sorted.length / groups - 1e-9);
            while (next < sorted.length && sorted[next] == sorted[next - 1]) next++;
            if (next > previous && next < sorted.length) cuts.add(sorted[next]);
            previous = next;
        }
        return cuts.add(sorted[sorted.length - 1]).build().toArray();
    }
}
