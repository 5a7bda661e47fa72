package epi.model.inference;

import epi.math.distribution.ChiSquared;
import epi.math.distribution.Distribution;
import epi.math.distribution.Normal;
import epi.math.linear.Cholesky;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.optimise.Brent;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * The law of the largest of several correlated t or normal statistics, for simultaneous inference (Hothorn, Bretz and Westfall 2008). The
 * variables are separated as Genz and Bretz (2002) describe, and integrated by a fixed rule, so the answer is the same every time.
 */
public final class LargestStatistic {
    private static final int LATTICE = 1 << 15;
    private static final double NEGLIGIBLE = 1e-7;

    private final Matrix root;
    /** The statistics whose last variable is each one in turn. */
    private final int[][] closing;

    private final Distribution single;
    private final boolean twoSided;
    /** For each point of the rule: its weight, the scale of the t statistics, and a number between 0 and 1 for each variable but the last. */
    private final List<double[]> points = new ArrayList<>();

    /** @param df infinite for normal statistics */
    public LargestStatistic(Matrix correlation, double df, boolean twoSided) {
        this.twoSided = twoSided;
        single = Wald.reference(df);
        Cholesky factor = Cholesky.dropping(correlation, 1e-10);
        int k = correlation.rows();
        int rank = factor.rank();
        root = correlation.selectColumns(factor.kept()).times(factor.upper().invertUpper());
        int[] last = Vectors.map(
                Vectors.range(k),
                i -> IntStream.range(0, rank)
                        .filter(j -> Math.abs(root.get(i, j)) > NEGLIGIBLE)
                        .max()
                        .orElse(0));
        closing = IntStream.range(0, rank)
                .mapToObj(j -> Vectors.which(k, i -> last[i] == j))
                .toArray(int[][]::new);
        DoubleUnaryOperator scale = u -> Double.isInfinite(df) ? 1 : Math.sqrt(new ChiSquared(df).quantile(u) / df);
        if (rank == 2) product(scale);
        else if (rank > 2) lattice(rank, scale);
    }

    /** The tanh-sinh rule, which is untroubled by the ends of the range. */
    private static List<double[]> nodes(int half) {
        double h = 3.0 / half;
        return IntStream.rangeClosed(-half, half)
                .mapToObj(i -> {
                    double u = 1 / (1 + Math.exp(-Math.PI * Math.sinh(i * h)));
                    return new double[] {u, h * Math.PI * Math.cosh(i * h) * u * (1 - u)};
                })
                .toList();
    }

    private void product(DoubleUnaryOperator scale) {
        for (double[] outer : nodes(30)) {
            double s = scale.applyAsDouble(outer[0]);
            for (double[] inner : nodes(200)) points.add(new double[] {outer[1] * inner[1], s, inner[0]});
        }
    }

    /** Richtmyer's points, multiples of the roots of primes, folded so that the integrand is periodic. */
    private void lattice(int rank, DoubleUnaryOperator scale) {
        double[] steps = IntStream.iterate(2, n -> n + 1)
                .filter(n -> IntStream.range(2, n).noneMatch(d -> n % d == 0))
                .limit(rank - 1)
                .mapToDouble(Math::sqrt)
                .toArray();
        for (int i = 0; i < LATTICE; i++) {
            double[] point = new double[rank + 1];
            point[0] = 1.0 / LATTICE;
            point[1] = scale.applyAsDouble((i + 0.5) / LATTICE);
            for (int j = 0; j < steps.length; j++) point[j + 2] = Math.abs(2 * ((i + 1) * steps[j] % 1) - 1);
            points.add(point);
        }
    }

    /** The chance that some statistic exceeds x; Bonferroni's bounds hold it where the rule's error would show. */
    public double upper(double x) {
        double one = (twoSided ? 2 : 1) * single.upper(x);
        if (points.isEmpty() || Double.isNaN(x))
            return twoSided || Vectors.all(root.data(), r -> r > 0) ? one : Math.min(1, 2 * one);
        Interruption.check();
        double outside = 0;
        double[] z = new double[closing.length];
        for (double[] point : points) outside += point[0] * (1 - inside(x * point[1], point, z));
        return Math.min(1, Math.max(one, Math.min(outside, root.rows() * one)));
    }

    private double inside(double limit, double[] point, double[] z) {
        double chance = 1;
        for (int j = 0; j < z.length; j++) {
            double low = Double.NEGATIVE_INFINITY;
            double high = Double.POSITIVE_INFINITY;
            for (int i : closing[j]) {
                double known = 0;
                for (int c = 0; c < j; c++) known += root.get(i, c) * z[c];
                double a = (limit - known) / root.get(i, j);
                double b = ((twoSided ? -limit : Double.NEGATIVE_INFINITY) - known) / root.get(i, j);
                low = Math.max(low, Math.min(a, b));
                high = Math.min(high, Math.max(a, b));
            }
            double below = Normal.STANDARD.cdf(low);
            double share = Normal.STANDARD.cdf(high) - below;
            if (!(share > 0)) return 0;
            chance *= share;
            if (j < z.length - 1)
                z[j] = Normal.standardQuantile(Math.max(1e-300, Math.min(1 - 1e-16, below + point[j + 2] * share)));
        }
        return chance;
    }

    /** The value that all the statistics stay within, with this chance. */
    public double critical(double level) {
        if (!(level > 0 && level < 1))
            throw new IllegalArgumentException("the confidence level must lie between 0 and 1");
        double tail = (1 - level) / (twoSided ? 2 : 1);
        return Brent.root(
                        x -> Math.log(upper(x) / (1 - level)),
                        single.quantile(1 - tail) - 1e-3,
                        single.quantile(1 - tail / root.rows()) + 1e-3,
                        1e-7)
                .x();
    }
}
