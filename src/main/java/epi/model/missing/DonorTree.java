package epi.model.missing;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import org.jspecify.annotations.Nullable;

/** A regression tree whose leaves keep their rows. With indicators as the responses, its sums of squares are Gini's impurity. */
record DonorTree(
        int[] rows,
        int column,
        double cut,
        @Nullable DonorTree below,
        @Nullable DonorTree above) {
    /** The defaults that mice documents: the least size of a leaf, and the least gain as a share of all variation. */
    private static final int LEAF = 5;

    private static final double GAIN = 1e-4;

    private static final int DEEPEST = 30;

    static DonorTree grown(Matrix x, Matrix y) {
        double total = Vectors.sum(y.cols(), k -> Vectors.squaresAboutMean(y.column(k)));
        return grown(x, y, Vectors.range(x.rows()), total > 0 ? GAIN * total : Double.POSITIVE_INFINITY, 0);
    }

    private static DonorTree grown(Matrix x, Matrix y, int[] rows, double leastGain, int depth) {
        int n = rows.length;
        double[] means = Vectors.of(y.cols(), k -> Vectors.sum(n, i -> y.get(rows[i], k)) / n);
        double best = leastGain;
        int column = -1;
        double cut = 0;
        for (int j : Vectors.range(n >= 3 * LEAF && depth < DEEPEST ? x.cols() : 0)) {
            int[] order = Vectors.map(RadixOrder.of(Vectors.of(n, i -> x.get(rows[i], j))), i -> rows[i]);
            double[] excess = new double[y.cols()];
            for (int size = 1; size <= n - LEAF; size++) {
                for (int k = 0; k < excess.length; k++) excess[k] += y.get(order[size - 1], k) - means[k];
                double gain = Vectors.dot(excess, excess) * n / size / (n - size);
                if (size < LEAF || gain <= best || x.get(order[size - 1], j) == x.get(order[size], j)) continue;
                best = gain;
                column = j;
                cut = Math.max(
                        Math.nextUp(x.get(order[size - 1], j)),
                        (x.get(order[size - 1], j) + x.get(order[size], j)) / 2);
            }
        }
        if (column < 0) return new DonorTree(rows, -1, 0, null, null);
        int by = column;
        double at = cut;
        return new DonorTree(
                rows,
                by,
                at,
                grown(x, y, Vectors.filter(rows, i -> x.get(i, by) < at), leastGain, depth + 1),
                grown(x, y, Vectors.filter(rows, i -> x.get(i, by) >= at), leastGain, depth + 1));
    }

    int[] donors(double[] point) {
        return below == null || above == null ? rows : (point[column] < cut ? below : above).donors(point);
    }
}
