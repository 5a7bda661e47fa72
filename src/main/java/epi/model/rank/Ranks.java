package epi.model.rank;

import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import java.util.function.DoubleUnaryOperator;

/** Average ranks, from 1, and the sizes of the runs of equal values. */
public record Ranks(double[] values, int[] runs) {
    public static Ranks of(double[] x) {
        int[] dense = RadixOrder.denseRanks(x);
        int[] runs = new int[RadixOrder.groupCount(dense)];
        for (int rank : dense) runs[rank]++;
        double[] middle = new double[runs.length];
        for (int k = 0, before = 0; k < runs.length; before += runs[k++]) middle[k] = before + (runs[k] + 1) / 2.0;
        return new Ranks(Vectors.of(x.length, i -> middle[dense[i]]), runs);
    }

    public boolean hasTies() {
        return runs.length < values.length;
    }

    /** The sum of a function of the size of each run. */
    public double sumOverRuns(DoubleUnaryOperator f) {
        return Vectors.sum(runs.length, k -> f.applyAsDouble(runs[k]));
    }

    /** The sum of t^3 - t over the runs. */
    public double tieTerm() {
        return sumOverRuns(t -> t * t * t - t);
    }
}
