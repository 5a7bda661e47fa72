package epi.model.hazards;

import epi.math.interpolate.Linear;
import epi.math.linear.Cholesky;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;

/**
 * Turnbull's (1976) estimate of survival from times that are known to lie in intervals (lower, upper], or exactly if the two are equal.
 *
 * @param from with {@code to}, the intervals that can hold probability, in order
 * @param survival after each of them
 * @param errors its standard errors, from the observed information about the masses that are not zero
 */
public record Turnbull(double[] from, double[] to, double[] survival, double[] errors, boolean converged) {

    private static final int MOST_MASSES_FOR_ERRORS = 2000;

    public static Turnbull of(double[] lower, double[] upper, double[] weights) {
        int n = lower.length;
        // Each record is a closed interval of numbers.
        double[] starts = Vectors.of(n, i -> lower[i] == upper[i] ? lower[i] : Math.nextUp(lower[i]));
        double[] opens = RadixOrder.distinct(starts);
        double[] closes = RadixOrder.distinct(upper);
        double[] ends = Vectors.map(opens, start -> closes[Vectors.countBelow(closes, start)]);
        int[] inner = Vectors.which(opens.length, k -> k + 1 == opens.length || opens[k + 1] > ends[k]);
        double[] from = Vectors.select(opens, inner);
        double[] to = Vectors.select(ends, inner);
        int m = inner.length;
        int[] first = Vectors.map(Vectors.range(n), i -> Vectors.countBelow(from, starts[i]));
        int[] after = Vectors.map(Vectors.range(n), i -> Linear.interval(to, upper[i]) + 1);
        double total = Vectors.sum(weights);
        double[] mass = Vectors.filled(m, 1.0 / m);
        double change = 1;
        for (int round = 0; round < 100_000 && change > 1e-11; round++) {
            Interruption.check();
            double[] below = cumulative(mass);
            double[] steps = new double[m + 1];
            for (int i = 0; i < n; i++) {
                double share = weights[i] == 0 ? 0 : weights[i] / (below[after[i]] - below[first[i]]) / total;
                steps[first[i]] += share;
                steps[after[i]] -= share;
            }
            change = 0;
            double factor = 0;
            for (int j = 0; j < m; j++) {
                factor += steps[j];
                change = Math.max(change, Math.abs(mass[j] * (factor - 1)));
                mass[j] = mass[j] < 1e-100 ? 0 : mass[j] * factor;
            }
        }
        // The iterations only creep towards a mass of zero.
        double least = Math.min(1e-4, 0.01 / n);
        double[] kept = Vectors.map(mass, p -> p < least ? 0 : p);
        double[] below = cumulative(kept);
        double[] survival = Vectors.of(m, j -> 1 - below[j + 1] / below[m]);
        return new Turnbull(
                Vectors.of(m, j -> from[j] == to[j] ? from[j] : Math.nextDown(from[j])),
                to,
                survival,
                errors(kept, below, first, after, weights),
                change < 1e-7);
    }

    private static double[] cumulative(double[] mass) {
        double[] below = new double[mass.length + 1];
        for (int j = 0; j < mass.length; j++) below[j + 1] = below[j] + mass[j];
        return below;
    }

    /** The parameters are the distinct levels of the distribution function, of which each record's likelihood is a difference. */
    private static double[] errors(double[] mass, double[] below, int[] first, int[] after, double[] weights) {
        int[] level = new int[below.length];
        for (int j = 0; j < mass.length; j++) level[j + 1] = level[j] + (mass[j] > 0 ? 1 : 0);
        int top = level[mass.length];
        if (top > MOST_MASSES_FOR_ERRORS) return Vectors.filled(mass.length, Double.NaN);
        Matrix information = Matrix.zeros(top + 1, top + 1);
        for (int i = 0; i < first.length; i++) {
            int a = level[first[i]];
            int b = level[after[i]];
            if (a == b) continue;
            double curvature = weights[i] / Math.pow(below[after[i]] - below[first[i]], 2);
            information.add(a, a, curvature);
            information.add(b, b, curvature);
            information.add(a, b, -curvature);
            information.add(b, a, -curvature);
        }
        int[] free = Vectors.range(1, top);
        double[] variances = Cholesky.dropping(information.select(free, free), 1e-12)
                .inverse()
                .diagonal();
        return Vectors.of(mass.length, j -> level[j + 1] % top == 0 ? 0 : Math.sqrt(variances[level[j + 1] - 1]));
    }
}
