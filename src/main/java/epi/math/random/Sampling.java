package epi.math.random;

import java.util.HashSet;
import java.util.Set;

/** Random samples of indices, counted from 0, in the order that R draws them. */
public final class Sampling {
    private Sampling() {}

    public static int[] uniform(RandomStream stream, int n, int size, boolean replace) {
        int[] sample = new int[size];
        if (replace || size < 2) {
            stream.indices(n, sample);
            return sample;
        }
        int[] pool = new int[n];
        for (int i = 0; i < n; i++) pool[i] = i;
        for (int i = 0; i < size; i++) {
            int j = (int) stream.index(n - i);
            sample[i] = pool[j];
            pool[j] = pool[n - i - 1];
        }
        return sample;
    }

    /** A sample from a population too large to list; repeats, if unwanted, are drawn again. */
    public static double[] sparse(RandomStream stream, long n, int size, boolean replace) {
        double[] sample = new double[size];
        Set<Long> seen = new HashSet<>();
        for (int i = 0; i < size; ) {
            long draw = stream.index(n);
            if (replace || seen.add(draw)) sample[i++] = (double) draw;
        }
        return sample;
    }

    public static int[] weighted(RandomStream stream, double[] weights, int size, boolean replace) {
        double[] p = normalised(weights, replace ? 1 : size);
        int n = p.length;
        // ?sample: Walker's method is for more than 200 "reasonably probable" values. Bisection puts that at 0.1 / n.
        int sizeable = 0;
        for (double share : p) if (n * share > 0.1) sizeable++;
        if (replace && sizeable > 200) return alias(stream, p, size);
        int[] order = sortDescending(p);
        int[] sample = new int[size];
        double remaining = 1;
        for (int i = 0; i < size; i++) {
            double u = remaining * stream.uniform();
            int j = 0;
            for (double mass = p[0]; j < n - 1 && u > mass; mass += p[j]) j++;
            sample[i] = order[j];
            if (!replace) {
                remaining -= p[j];
                n--;
                System.arraycopy(p, j + 1, p, j, n - j);
                System.arraycopy(order, j + 1, order, j, n - j);
            }
        }
        return sample;
    }

    /** Counts of size draws into classes with the given weights. */
    public static int[] multinomial(RandomStream stream, int size, double[] weights) {
        double[] p = normalised(weights, 1);
        int[] counts = new int[p.length];
        int left = size;
        double rest = 1;
        for (int k = 0; k < p.length - 1 && left > 0; k++) {
            if (p[k] == 0) continue;
            double share = p[k] / rest;
            counts[k] = share < 1 ? (int) BinomialVariate.draw(stream, left, share) : left;
            left -= counts[k];
            rest -= p[k];
        }
        counts[p.length - 1] += left;
        return counts;
    }

    private static double[] normalised(double[] weights, int needed) {
        double sum = 0;
        int positive = 0;
        for (double w : weights) {
            if (!Double.isFinite(w)) throw new IllegalArgumentException("NA in probability vector");
            if (w < 0) throw new IllegalArgumentException("negative probability");
            if (w > 0) positive++;
            sum += w;
        }
        if (positive < Math.max(1, needed)) throw new IllegalArgumentException("too few positive probabilities");
        double[] p = new double[weights.length];
        for (int i = 0; i < p.length; i++) p[i] = weights[i] / sum;
        return p;
    }

    /** Walker's alias method, as in Ripley (1987), algorithm 3.13B. */
    private static int[] alias(RandomStream stream, double[] p, int size) {
        int n = p.length;
        int[] queue = new int[n];
        int[] alias = new int[n];
        double[] keep = new double[n];
        int poor = 0;
        int rich = n;
        for (int i = 0; i < n; i++) {
            keep[i] = p[i] * n;
            queue[keep[i] < 1 ? poor++ : --rich] = i;
        }
        for (int k = 0; poor > 0 && k < n - 1 && rich < n; k++) {
            int donor = queue[rich];
            alias[queue[k]] = donor;
            keep[donor] += keep[queue[k]] - 1;
            if (keep[donor] < 1) rich++;
        }
        int[] sample = new int[size];
        for (int i = 0; i < size; i++) {
            double u = stream.isRounding() ? stream.uniform() * n : stream.index(n) + stream.uniform();
            int k = (int) u;
            sample[i] = u < keep[k] + k ? k : alias[k];
        }
        return sample;
    }

    /** Heapsort: not stable, and the order in which it leaves ties decides what is drawn. */
    private static int[] sortDescending(double[] p) {
        int[] order = new int[p.length];
        for (int i = 0; i < p.length; i++) order[i] = i;
        for (int i = p.length / 2 - 1; i >= 0; i--) siftDown(p, order, i, p.length);
        for (int end = p.length - 1; end > 0; end--) {
            swap(p, order, 0, end);
            siftDown(p, order, 0, end);
        }
        return order;
    }

    private static void siftDown(double[] p, int[] order, int from, int end) {
        int parent = from;
        for (int child = 2 * parent + 1; child < end; child = 2 * parent + 1) {
            if (child + 1 < end && p[child] > p[child + 1]) child++;
            if (p[parent] <= p[child]) return;
            swap(p, order, parent, child);
            parent = child;
        }
    }

    private static void swap(double[] p, int[] order, int i, int j) {
        double share = p[i];
        p[i] = p[j];
        p[j] = share;
        int index = order[i];
        order[i] = order[j];
        order[j] = index;
    }
}
