package epi.model.table;

import epi.math.distribution.Special;
import epi.math.interpolate.Linear;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Fisher's exact test for a table of any shape, by the network algorithm of Mehta and Patel (1983). */
public final class FisherExact {
    private static final int MOST_PATHS = 4_000_000;
    private static final long MOST_STEPS = 300_000_000;
    private static final double GRID = 1e9;

    private final int[] columns;
    private final double[] logFactorial;
    private final Map<List<Integer>, Node> nodes = new HashMap<>();
    private long steps;

    private FisherExact(int[] columns, int total) {
        this.columns = columns;
        logFactorial = Vectors.of(total + 1, k -> Special.logGamma(k + 1.0));
    }

    /** What is left of the row sums after some columns. A table's weight is 1 over the product of its cells' factorials. */
    private final class Node {
        final int[] left;
        final double logTotal;
        final double least;
        final double most;

        /** For each log weight of the columns so far, on a fine grid, the probability of arriving here with it. */
        final Map<Long, Double> paths = new HashMap<>();

        Node(int[] left, int stage) {
            this.left = left;
            int[] rest = Arrays.copyOfRange(columns, stage, columns.length);
            logTotal = logFactorial[IntStream.of(left).sum()] - logFactorials(left) - logFactorials(rest);
            least = Math.max(concentrated(left, rest), concentrated(rest, left));
            most = Math.min(logTotal, upperBound(left, rest));
        }
    }

    private double logFactorials(int[] counts) {
        double sum = 0;
        for (int count : counts) sum += logFactorial[count];
        return sum;
    }

    /** A lower bound on the log weight: each line piles its count on the largest crossing lines. */
    private double concentrated(int[] lines, int[] ascendingCaps) {
        double sum = 0;
        for (int line : lines) {
            for (int j = ascendingCaps.length - 1, rest = line; rest > 0; rest -= ascendingCaps[j--]) {
                sum -= logFactorial[Math.min(rest, ascendingCaps[j])];
            }
        }
        return sum;
    }

    /** An upper bound on the log weight, by Lagrangian relaxation at the expected counts. */
    private double upperBound(int[] rows, int[] rest) {
        double total = IntStream.of(rows).sum();
        double sum = 0;
        for (int row : rows) {
            for (int column : rest) {
                double expected = (double) row * column / total;
                if (expected > 0) {
                    sum += ((int) expected - expected) * Math.log(expected) - logFactorial[(int) expected];
                }
            }
        }
        return sum;
    }

    public static double pValue(Matrix table) {
        Matrix wide = table.rows() > table.cols() ? table.transpose() : table;
        int[] rows = margin(wide);
        FisherExact network =
                new FisherExact(margin(wide.transpose()), IntStream.of(rows).sum());
        double observed = -Vectors.sum(table.data().length, k -> network.logFactorial[(int) table.data()[k]]);
        return Math.min(1, network.search(rows, observed + 1e-7));
    }

    private static int[] margin(Matrix table) {
        return IntStream.range(0, table.rows())
                .map(i -> (int) Vectors.sum(table.row(i)))
                .sorted()
                .toArray();
    }

    private double search(int[] rows, double threshold) {
        Node root = new Node(rows, 0);
        root.paths.put(0L, 1.0);
        List<Node> current = List.of(root);
        double p = 0;
        for (int stage = 0; stage < columns.length - 1; stage++) {
            nodes.clear();
            int stored = 0;
            for (Node node : current) {
                Interruption.check();
                Expansion expansion = new Expansion(node, stage, threshold);
                expansion.fill(0, columns[stage], 0);
                p += expansion.extreme;
                stored += expansion.stored;
                if (stored > MOST_PATHS) throw tooLarge();
            }
            current = nodes.values().stream()
                    .filter(node -> !node.paths.isEmpty())
                    .toList();
        }
        return rows.length < 2 ? 1 : p;
    }

    private static IllegalArgumentException tooLarge() {
        return new IllegalArgumentException(
                "the table is too large for the exact test; use simulate.p.value = TRUE or chisq.test");
    }

    /** Every way of filling the next column from one node. */
    private final class Expansion {
        private final Node node;
        private final int stage;
        private final double threshold;
        private final int[] left;
        private final double[] pasts;
        private final double[] probability;
        private final double[] cumulative;
        double extreme;
        int stored;

        Expansion(Node node, int stage, double threshold) {
            this.node = node;
            this.stage = stage;
            this.threshold = threshold;
            left = node.left.clone();
            long[] keys = node.paths.keySet().stream()
                    .mapToLong(Long::longValue)
                    .sorted()
                    .toArray();
            pasts = Vectors.of(keys.length, k -> keys[k] / GRID);
            probability = Vectors.of(keys.length, k -> node.paths.getOrDefault(keys[k], 0.0));
            cumulative = new double[keys.length + 1];
            for (int k = 0; k < keys.length; k++) cumulative[k + 1] = cumulative[k] + probability[k];
        }

        void fill(int row, int remaining, double logWeight) {
            if (row == left.length) {
                follow(logWeight);
                return;
            }
            int below = 0;
            for (int i = row + 1; i < left.length; i++) below += left[i];
            for (int count = Math.max(0, remaining - below); count <= Math.min(remaining, node.left[row]); count++) {
                left[row] -= count;
                fill(row + 1, remaining - count, logWeight - logFactorial[count]);
                left[row] += count;
            }
        }

        private void follow(double logWeight) {
            steps += 20;
            if (steps > MOST_STEPS) throw tooLarge();
            if (stage == columns.length - 2) {
                double last = logWeight - logFactorials(left);
                extreme += Math.exp(last - node.logTotal) * cumulative[Linear.interval(pasts, threshold - last) + 1];
                return;
            }
            int[] sorted = left.clone();
            Arrays.sort(sorted);
            Node next =
                    nodes.computeIfAbsent(IntStream.of(sorted).boxed().toList(), key -> new Node(sorted, stage + 1));
            double chance = Math.exp(logWeight + next.logTotal - node.logTotal);
            int k = Linear.interval(pasts, threshold - logWeight - next.most) + 1;
            extreme += chance * cumulative[k];
            int before = next.paths.size();
            for (; k < pasts.length && pasts[k] + logWeight + next.least <= threshold; k++, steps += 4) {
                next.paths.merge(Math.round((pasts[k] + logWeight) * GRID), chance * probability[k], Double::sum);
            }
            stored += next.paths.size() - before;
        }
    }
}
