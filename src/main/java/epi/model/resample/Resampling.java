package epi.model.resample;

import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.math.random.Sampling;
import epi.model.design.Design;
import epi.model.design.LeastSquares;
import epi.model.design.Solution;
import java.util.Arrays;
import java.util.List;

/** Draws the rows of bootstrap samples, or permutations, within strata. */
public final class Resampling {
    private Resampling() {}

    /** A row of positions for each replicate. Bootstrap samples are drawn position by position, across all the replicates. */
    public static int[][] draw(RandomStream stream, int[][] strata, int replicates, boolean permute) {
        int[][] samples = new int[replicates]
                [Arrays.stream(strata).mapToInt(members -> members.length).sum()];
        for (int[] members : strata) {
            int size = members.length;
            for (int r = 0; permute && r < replicates; r++) {
                int[] order = Sampling.uniform(stream, size, size, false);
                for (int k = 0; k < size; k++) samples[r][members[k]] = members[order[k]];
            }
            for (int k = 0; !permute && k < size; k++) {
                for (int[] sample : samples) sample[members[k]] = members[size == 1 ? 0 : (int) stream.index(size)];
            }
        }
        return samples;
    }

    /** How often each position is in a sample. */
    public static double[] frequencies(int[] sample) {
        double[] counts = new double[sample.length];
        for (int position : sample) counts[position]++;
        return counts;
    }

    /** The influence of each row, by regressing the replicates on the frequencies (Davison and Hinkley 1997, section 2.7.4). */
    public static double[] influence(int[][] samples, double[] replicates, int[][] strata) {
        int[] usable = Vectors.which(replicates.length, r -> Double.isFinite(replicates[r]));
        int[] free = Arrays.stream(strata)
                .flatMapToInt(members -> Arrays.stream(members).skip(1))
                .toArray();
        List<double[]> counts =
                Arrays.stream(usable).mapToObj(r -> frequencies(samples[r])).toList();
        Solution solution = LeastSquares.once(
                Design.of(Matrix.of(usable.length, free.length + 1, (r, j) -> j == 0 ? 1 : counts.get(r)[free[j - 1]])),
                Vectors.filled(usable.length, 1),
                Vectors.select(replicates, usable),
                Qr.DEFAULT_TOLERANCE);
        if (solution.rank() <= free.length)
            throw new ArithmeticException(
                    "estimated adjustment 'a' is NA\nThe BCa interval needs more replicates than the data have rows");
        double[] slopes = solution.coefficients();
        double[] influence = new double[samples[0].length];
        for (int j = 0; j < free.length; j++) influence[free[j]] = slopes[j + 1];
        for (int[] members : strata) {
            double mean = Vectors.sum(Vectors.select(influence, members)) / members.length;
            for (int i : members) influence[i] = members.length * (influence[i] - mean);
        }
        return influence;
    }

    /** The means of bootstrap samples, each drawn whole in its turn. */
    public static double[] means(RandomStream stream, double[] x, int replicates) {
        return Vectors.of(replicates, b -> {
            Interruption.check();
            return Vectors.sum(x.length, i -> x[(int) stream.index(x.length)]) / x.length;
        });
    }
}
