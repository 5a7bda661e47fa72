package epi.model.multivariate;

import epi.math.linear.Interruption;
import epi.math.linear.Vectors;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Clusters joined two at a time, by the recurrence of Lance and Williams (1967).
 *
 * @param left with {@code right}, what each step joins: minus an object's number, or the number of an earlier step, both from 1
 */
public record ClusterTree(int[] left, int[] right, double[] heights) {
    public ClusterTree {
        if (left.length == 0 || right.length != left.length || heights.length != left.length)
            throw new IllegalArgumentException("invalid 'tree'");
        Set<Integer> joined = new HashSet<>();
        for (int step = 0; step < left.length; step++) {
            for (int part : new int[] {left[step], right[step]}) {
                if (part == 0 || part > step || part < -left.length - 1 || !joined.add(part))
                    throw new IllegalArgumentException("invalid 'tree' ('merge' component)");
            }
        }
    }

    /** The distances are a lower triangle, column by column. */
    public static ClusterTree grow(double[] distances, int n, String method, double[] members) {
        boolean squared = method.equals("ward.D2");
        double[] d = Vectors.map(distances, x -> squared ? x * x : x);
        double[] sizes = members.clone();
        int[] names = Vectors.ints(n, i -> -i - 1);
        int[] nearest = Vectors.ints(n, i -> nearestAfter(d, names, i));
        int[] left = new int[n - 1];
        int[] right = new int[n - 1];
        double[] heights = new double[n - 1];
        for (int step = 0; step < n - 1; step++) {
            Interruption.check();
            int a = -1;
            for (int i = 0; i < n; i++) {
                if (names[i] != 0
                        && nearest[i] >= 0
                        && (a < 0 || d[cell(n, i, nearest[i])] < d[cell(n, a, nearest[a])])) a = i;
            }
            int b = nearest[a];
            double gap = d[cell(n, a, b)];
            boolean inOrder = (names[a] < 0 && names[b] < 0) || names[a] < names[b];
            left[step] = names[inOrder ? a : b];
            right[step] = names[inOrder ? b : a];
            heights[step] = squared ? Math.sqrt(gap) : gap;
            names[a] = step + 1;
            names[b] = 0;
            for (int k = 0; k < n; k++) {
                if (names[k] != 0 && k != a)
                    d[cell(n, a, k)] =
                            joined(method, d[cell(n, a, k)], d[cell(n, b, k)], gap, sizes[a], sizes[b], sizes[k]);
            }
            sizes[a] += sizes[b];
            for (int k = 0; k < n; k++) {
                if (names[k] == 0) continue;
                if (k == a || nearest[k] == a || nearest[k] == b) nearest[k] = nearestAfter(d, names, k);
                else if (k < a && d[cell(n, k, a)] < d[cell(n, k, nearest[k])]) nearest[k] = a;
            }
        }
        return new ClusterTree(left, right, heights);
    }

    private static int cell(int n, int i, int j) {
        long low = Math.min(i, j);
        return (int) (low * n - low * (low + 1) / 2 + Math.max(i, j) - low - 1);
    }

    private static int nearestAfter(double[] d, int[] names, int i) {
        int n = names.length;
        int best = -1;
        for (int j = i + 1; j < n; j++) {
            if (names[j] != 0 && (best < 0 || d[cell(n, i, j)] < d[cell(n, i, best)])) best = j;
        }
        return best;
    }

    private static double joined(
            String method, double toA, double toB, double between, double a, double b, double other) {
        return switch (method) {
            case "single" -> Math.min(toA, toB);
            case "complete" -> Math.max(toA, toB);
            case "average" -> (a * toA + b * toB) / (a + b);
            case "mcquitty" -> (toA + toB) / 2;
            case "median" -> (toA + toB) / 2 - between / 4;
            case "centroid" -> (a * toA + b * toB - a * b * between / (a + b)) / (a + b);
            default -> ((a + other) * toA + (b + other) * toB - other * between) / (a + b + other);
        };
    }

    public int size() {
        return left.length + 1;
    }

    /** The objects under a step or an object, from 0 and from left to right. */
    public int[] leaves(int top) {
        IntStream.Builder found = IntStream.builder();
        Deque<Integer> waiting = new ArrayDeque<>(List.of(top));
        while (!waiting.isEmpty()) {
            int part = waiting.pop();
            if (part < 0) {
                found.add(-part - 1);
            } else {
                waiting.push(right[part - 1]);
                waiting.push(left[part - 1]);
            }
        }
        return found.build().toArray();
    }

    /** Each object's cluster among k, numbered from 1 as they are first met. */
    public int[] cut(int k) {
        int n = size();
        if (k < 1 || k > n) throw new IllegalArgumentException("elements of 'k' must be between 1 and " + n);
        int[] tops = Vectors.ints(n, i -> -i - 1);
        for (int step = n - k; step > 0; step--) {
            int part = step;
            while (part > 0) part = left[part - 1];
            if (tops[-part - 1] > 0) continue;
            for (int leaf : leaves(step)) tops[leaf] = step;
        }
        Map<Integer, Integer> numbers = new HashMap<>();
        return Vectors.map(tops, top -> numbers.computeIfAbsent(top, unused -> numbers.size() + 1));
    }

    public int clustersAt(double height) {
        for (int step = 1; step < heights.length; step++) {
            if (heights[step] < heights[step - 1])
                throw new IllegalArgumentException("the 'height' component of 'tree' is not sorted (increasingly)");
        }
        return size() - Vectors.count(heights.length, step -> heights[step] <= height);
    }

    /** The height at which each two objects are first together, laid out as distances are. */
    public double[] cophenetic() {
        int n = size();
        double[] d = new double[Math.toIntExact((long) n * (n - 1) / 2)];
        for (int step = 0; step < n - 1; step++) {
            int[] others = leaves(right[step]);
            for (int a : leaves(left[step])) {
                for (int b : others) d[cell(n, a, b)] = heights[step];
            }
        }
        return d;
    }
}
