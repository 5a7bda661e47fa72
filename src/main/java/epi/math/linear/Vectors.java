package epi.math.linear;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Small operations on plain arrays. */
public final class Vectors {
    private Vectors() {}

    public static double dot(double[] a, double[] b) {
        return dot(a, 0, b, 0, a.length);
    }

    public static double dot(double[] a, int fromA, double[] b, int fromB, int length) {
        double sum = 0;
        for (int i = 0; i < length; i++) sum += a[fromA + i] * b[fromB + i];
        return sum;
    }

    public static double sum(double[] x) {
        return sum(x, 0, x.length);
    }

    /** A compensated sum, as accurate as one in extended precision. */
    public static double sum(double[] x, int from, int to) {
        double sum = 0;
        double lost = 0;
        for (int i = from; i < to; i++) {
            double next = sum + x[i];
            double part = next - sum;
            lost += (sum - (next - part)) + (x[i] - part);
            sum = next;
        }
        return Double.isFinite(sum) ? sum + lost : sum;
    }

    public static double sum(int length, IntToDoubleFunction term) {
        return sum(of(length, term));
    }

    public static double[] of(int length, IntToDoubleFunction element) {
        double[] result = new double[length];
        for (int i = 0; i < length; i++) result[i] = element.applyAsDouble(i);
        return result;
    }

    public static double[] map(double[] x, DoubleUnaryOperator f) {
        return of(x.length, i -> f.applyAsDouble(x[i]));
    }

    public static int[] map(int[] x, IntUnaryOperator f) {
        return ints(x.length, i -> f.applyAsInt(x[i]));
    }

    public static double[] filter(double[] x, DoublePredicate test) {
        return select(x, which(x.length, i -> test.test(x[i])));
    }

    public static int[] filter(int[] x, IntPredicate test) {
        return Arrays.stream(x).filter(test).toArray();
    }

    public static boolean any(int length, IntPredicate test) {
        for (int i = 0; i < length; i++) if (test.test(i)) return true;
        return false;
    }

    public static boolean any(double[] x, DoublePredicate test) {
        for (double value : x) if (test.test(value)) return true;
        return false;
    }

    public static boolean any(int[] x, IntPredicate test) {
        for (int value : x) if (test.test(value)) return true;
        return false;
    }

    public static boolean all(int length, IntPredicate test) {
        return !any(length, test.negate());
    }

    public static boolean all(double[] x, DoublePredicate test) {
        return !any(x, test.negate());
    }

    public static boolean all(int[] x, IntPredicate test) {
        return !any(x, test.negate());
    }

    /** A copy in increasing order, with NaN last. */
    public static double[] sorted(double[] x) {
        double[] copy = x.clone();
        Arrays.sort(copy);
        return copy;
    }

    public static double[] concat(double[] first, double... second) {
        double[] both = Arrays.copyOf(first, first.length + second.length);
        System.arraycopy(second, 0, both, first.length, second.length);
        return both;
    }

    /** One edge of a band, and then the other backwards. */
    public static double[] outline(double[] there, double[] back) {
        return concat(there, of(back.length, k -> back[back.length - 1 - k]));
    }

    public static double[] present(double[] x) {
        return filter(x, value -> !Double.isNaN(value));
    }

    public static double[] missingAs(double[] x, double replacement) {
        return map(x, value -> Double.isNaN(value) ? replacement : value);
    }

    /** The point that is reached by a multiple of a direction. */
    public static double[] along(double[] from, double[] direction, double length) {
        return of(from.length, i -> from[i] + length * direction[i]);
    }

    /** Element by element. */
    public static double[] product(double[] a, double[] b) {
        double[] product = new double[a.length];
        for (int i = 0; i < a.length; i++) product[i] = a[i] * b[i];
        return product;
    }

    public static double mean(double[] x) {
        return sum(x) / x.length;
    }

    public static double squaresAboutMean(double[] x) {
        double mean = mean(x);
        return sum(x.length, i -> (x[i] - mean) * (x[i] - mean));
    }

    public static double variance(double[] x) {
        return squaresAboutMean(x) / (x.length - 1);
    }

    public static double[] filled(int length, double value) {
        double[] result = new double[length];
        Arrays.fill(result, value);
        return result;
    }

    public static double[] select(double[] x, int[] index) {
        return of(index.length, i -> x[index[i]]);
    }

    public static int[] select(int[] x, int[] index) {
        int[] picked = new int[index.length];
        for (int i = 0; i < index.length; i++) picked[i] = x[index[i]];
        return picked;
    }

    /** The sum of the values in each of so many groups, numbered from 0. */
    public static double[] sumsBy(int[] groups, int count, double[] values) {
        double[] sums = new double[count];
        for (int i = 0; i < groups.length; i++) sums[groups[i]] += values[i];
        return sums;
    }

    /** The indices below length that pass the test. */
    public static int[] which(int length, IntPredicate test) {
        int[] result = new int[length];
        int count = 0;
        for (int i = 0; i < length; i++) if (test.test(i)) result[count++] = i;
        return count == length ? result : Arrays.copyOf(result, count);
    }

    public static int count(int length, IntPredicate test) {
        int count = 0;
        for (int i = 0; i < length; i++) if (test.test(i)) count++;
        return count;
    }

    public static int count(double[] x, DoublePredicate test) {
        return count(x.length, i -> test.test(x[i]));
    }

    public static int count(int[] x, IntPredicate test) {
        return count(x.length, i -> test.test(x[i]));
    }

    /** How many of some numbers, which are in increasing order, are less than a value. */
    public static int countBelow(double[] sorted, double value) {
        int low = 0;
        int high = sorted.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (sorted[middle] < value) low = middle + 1;
            else high = middle;
        }
        return low;
    }

    /** The positions below {@code length} from the least key to the greatest. Ties keep their order. */
    public static int[] order(int length, IntToDoubleFunction key) {
        return IntStream.range(0, length)
                .boxed()
                .sorted(Comparator.comparingDouble(key::applyAsDouble))
                .mapToInt(i -> i)
                .toArray();
    }

    public static int[] reversed(int[] x) {
        return map(range(x.length), i -> x[x.length - 1 - i]);
    }

    public static double max(double[] x, double ifEmpty) {
        double most = x.length == 0 ? ifEmpty : x[0];
        for (double value : x) most = Math.max(most, value);
        return most;
    }

    public static int max(int[] x, int ifEmpty) {
        return Arrays.stream(x).max().orElse(ifEmpty);
    }

    public static double min(double[] x, double ifEmpty) {
        double least = x.length == 0 ? ifEmpty : x[0];
        for (double value : x) least = Math.min(least, value);
        return least;
    }

    /** The least and the greatest finite number; an empty range, from infinity down, if there is none. */
    public static double[] finiteRange(double[]... sets) {
        double[] range = {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
        for (double[] set : sets) {
            for (double value : set) {
                if (!Double.isFinite(value)) continue;
                range[0] = Math.min(range[0], value);
                range[1] = Math.max(range[1], value);
            }
        }
        return range;
    }

    public static int[] range(int length) {
        return which(length, i -> true);
    }

    public static int[] range(int from, int to) {
        return IntStream.range(from, to).toArray();
    }

    public static int[] ints(int length, IntUnaryOperator element) {
        int[] x = new int[length];
        for (int i = 0; i < length; i++) x[i] = element.applyAsInt(i);
        return x;
    }

    public static <T> List<T> each(int length, IntFunction<T> element) {
        return IntStream.range(0, length).mapToObj(element).toList();
    }

    public static double maxAbs(double[] x) {
        double max = 0;
        for (double value : x) max = Math.max(max, Math.abs(value));
        return max;
    }

    public static boolean allFinite(double[] x) {
        for (double value : x) if (!Double.isFinite(value)) return false;
        return true;
    }

    public static boolean anyNaN(double[] x) {
        RowBlocks blocks = RowBlocks.of(x.length);
        AtomicBoolean found = new AtomicBoolean();
        blocks.forEach((block, from, to) -> {
            if (!found.get() && anyNaN(x, from, to)) found.set(true);
        });
        return found.get();
    }

    private static boolean anyNaN(double[] x, int from, int to) {
        for (int i = from; i < to; i++) if (Double.isNaN(x[i])) return true;
        return false;
    }
}
