package epi.model.table;

import epi.math.linear.Interruption;
import epi.math.linear.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * A hierarchical log-linear model for a table, fitted by iterative proportional scaling.
 *
 * @param margins the sets of dimensions whose totals the fit reproduces
 */
public record LogLinear(int[] dim, double[] counts, List<int[]> margins) {
    /** The deviation is the largest error in a total during the last cycle. */
    public record Fit(double[] expected, int iterations, double deviation) {}

    /** An effect of the dimensions given, summing to zero over each. */
    public record Effect(int[] dimensions, double[] values) {}

    /** For each cell, its position in a margin. */
    private int[] positionsIn(int[] margin) {
        int[] positions = new int[counts.length];
        int weight = 1;
        for (int d : margin) {
            int stride = size(Vectors.range(d));
            for (int cell = 0; cell < positions.length; cell++) positions[cell] += cell / stride % dim[d] * weight;
            weight *= dim[d];
        }
        return positions;
    }

    private int size(int[] margin) {
        return Arrays.stream(margin).map(d -> dim[d]).reduce(1, Math::multiplyExact);
    }

    private double[] totals(double[] cells, int[] margin, int[] positions) {
        return Vectors.sumsBy(positions, size(margin), cells);
    }

    public Fit fit(double[] start, double tolerance, int limit) {
        double[] expected = start.clone();
        double deviation = Double.POSITIVE_INFINITY;
        int iterations = 0;
        for (; iterations < limit && deviation >= tolerance; iterations++) {
            Interruption.check();
            deviation = 0;
            for (int[] margin : margins.isEmpty() ? List.of(new int[0]) : margins) {
                int[] positions = positionsIn(margin);
                double[] wanted = totals(counts, margin, positions);
                double[] found = totals(expected, margin, positions);
                deviation = Math.max(deviation, Vectors.maxAbs(Vectors.of(found.length, k -> found[k] - wanted[k])));
                for (int cell = 0; cell < expected.length; cell++) {
                    if (expected[cell] > 0) {
                        expected[cell] = expected[cell] * wanted[positions[cell]] / found[positions[cell]];
                    }
                }
            }
        }
        return new Fit(expected, iterations, deviation);
    }

    /** Every subset of every margin, the empty one first and the largest last. */
    private List<int[]> terms() {
        Set<Long> masks =
                new TreeSet<>(Comparator.comparingInt(Long::bitCount).thenComparing(Comparator.naturalOrder()));
        masks.add(0L);
        for (int[] margin : margins) {
            long whole = Arrays.stream(margin).mapToLong(d -> 1L << d).reduce(0, (a, b) -> a | b);
            for (long part = whole; part != 0; part = (part - 1) & whole) masks.add(part);
        }
        return masks.stream()
                .map(mask -> Vectors.which(dim.length, d -> ((mask >> d) & 1) == 1))
                .toList();
    }

    public int residualDf() {
        return counts.length
                - terms().stream()
                        .mapToInt(
                                term -> Arrays.stream(term).map(d -> dim[d] - 1).reduce(1, Math::multiplyExact))
                        .sum();
    }

    public double deviance(double[] expected) {
        return 2
                * Vectors.sum(
                        counts.length,
                        i -> counts[i] * expected[i] > 0 ? counts[i] * Math.log(counts[i] / expected[i]) : 0);
    }

    public double pearson(double[] expected) {
        return Vectors.sum(counts.length, i -> (counts[i] - expected[i]) * (counts[i] - expected[i]) / expected[i]);
    }

    public List<Effect> effects(double[] expected) {
        double[] rest = Vectors.of(expected.length, i -> Math.log(expected[i]));
        List<Effect> effects = new ArrayList<>();
        for (int[] term : terms()) {
            int[] positions = positionsIn(term);
            double[] totals = totals(rest, term, positions);
            double[] means = Vectors.of(totals.length, k -> totals[k] / (rest.length / (double) totals.length));
            for (int cell = 0; cell < rest.length; cell++) rest[cell] -= means[positions[cell]];
            effects.add(new Effect(term, means));
        }
        return effects;
    }
}
