package epi.model.missing;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Multiple imputation under a multivariate normal model, by Honaker and King's (2010) method: EM on a bootstrap sample
 * gives the parameters, and the missing values are drawn given those and the observed ones.
 */
public final class NormalImputer {
    private static final int MOST_ITERATIONS = 5000;
    private static final int MOST_SAMPLES = 100;

    private final double[][] rows;
    private final int width;
    private final double[] centres;
    private final double[] scales;
    /** The rows that share each set of missing columns. */
    private final Map<BitSet, List<Integer>> patterns = new LinkedHashMap<>();

    /** The estimates, on the standardised scale. */
    private record Moments(double[] mean, Matrix covariance, int iterations) {}

    /** The data with the gaps filled, and the number of EM steps that it took. */
    public record Imputation(Matrix data, int iterations) {}

    /** Missing values are NaN. A row with nothing observed stays so. */
    public NormalImputer(Matrix data) {
        width = data.cols();
        centres = new double[width];
        scales = new double[width];
        for (int j = 0; j < width; j++) {
            double[] seen = Vectors.present(data.column(j));
            double centre = Vectors.sum(seen) / seen.length;
            centres[j] = centre;
            scales[j] = Math.sqrt(Vectors.sum(seen.length, i -> Math.pow(seen[i] - centre, 2)) / (seen.length - 1));
        }
        rows = new double[data.rows()][];
        for (int i = 0; i < rows.length; i++) {
            double[] row = data.row(i);
            rows[i] = Vectors.of(width, j -> (row[j] - centres[j]) / scales[j]);
            BitSet missing = new BitSet();
            IntStream.range(0, width).filter(j -> Double.isNaN(row[j])).forEach(missing::set);
            if (missing.cardinality() < width) {
                patterns.computeIfAbsent(missing, key -> new ArrayList<>()).add(i);
            }
        }
    }

    /** The regression of the missing columns on the observed ones. */
    private record Conditional(int[] missing, int[] observed, double[] mean, Matrix slopes, Matrix covariance) {
        static Conditional of(BitSet pattern, Moments moments) {
            int[] missing = pattern.stream().toArray();
            int[] observed = Vectors.which(moments.mean.length, j -> !pattern.get(j));
            Matrix between = moments.covariance.select(missing, observed);
            Matrix slopes = between.times(Cholesky.dropping(moments.covariance.select(observed, observed), 1e-10)
                    .inverse());
            return new Conditional(
                    missing,
                    observed,
                    moments.mean,
                    slopes,
                    moments.covariance.select(missing, missing).minus(slopes.times(between.transpose())));
        }

        double[] expected(double[] row) {
            double[] shift = slopes.times(Vectors.of(observed.length, j -> row[observed[j]] - mean[observed[j]]));
            double[] filled = row.clone();
            for (int j = 0; j < missing.length; j++) filled[missing[j]] = mean[missing[j]] + shift[j];
            return filled;
        }
    }

    /** {@code ridge} shrinks covariances as that many uncorrelated rows would; a draw outside the bounds is repeated, then clamped. */
    public Imputation impute(RandomStream random, double tolerance, double ridge, double[] lower, double[] upper) {
        Moments moments = estimate(bootstrap(random), tolerance, ridge);
        if (Cholesky.dropping(moments.covariance, 1e-9).rank() < width) {
            throw new IllegalArgumentException(
                    "the variables are collinear, or too many for the rows observed: drop some, or give 'empri'");
        }
        Matrix data = Matrix.of(rows.length, width, (i, j) -> Double.NaN);
        patterns.forEach((pattern, members) -> {
            Conditional given = Conditional.of(pattern, moments);
            Matrix root = pattern.isEmpty()
                    ? given.covariance
                    : Cholesky.of(given.covariance).upper().transpose();
            for (int i : members) {
                double[] drawn = draw(random, given, root, rows[i], lower, upper);
                for (int j = 0; j < width; j++) data.set(i, j, drawn[j]);
            }
        });
        return new Imputation(data, moments.iterations);
    }

    private double[] draw(
            RandomStream random, Conditional given, Matrix root, double[] row, double[] lower, double[] upper) {
        double[] expected = given.expected(row);
        double[] drawn = Vectors.of(width, j -> centres[j] + scales[j] * expected[j]);
        boolean outside = given.missing.length > 0;
        for (int attempt = 0; outside && attempt < MOST_SAMPLES; attempt++) {
            double[] noise = root.times(Vectors.of(given.missing.length, j -> random.normal()));
            outside = false;
            for (int k = 0; k < noise.length; k++) {
                int j = given.missing[k];
                double value = centres[j] + scales[j] * (expected[j] + noise[k]);
                drawn[j] = Math.max(lower[j], Math.min(upper[j], value));
                outside |= drawn[j] != value;
            }
        }
        return drawn;
    }

    /** How often each row is in a sample in which every column varies. */
    private double[] bootstrap(RandomStream random) {
        int[] usable = patterns.values().stream()
                .flatMap(List::stream)
                .mapToInt(Integer::intValue)
                .sorted()
                .toArray();
        for (int attempt = 0; attempt < MOST_SAMPLES; attempt++) {
            double[] times = new double[rows.length];
            for (int i = 0; i < usable.length; i++) times[usable[(int) random.index(usable.length)]]++;
            IntPredicate varies = j -> Arrays.stream(usable)
                            .filter(i -> times[i] > 0)
                            .mapToDouble(i -> rows[i][j])
                            .filter(Double::isFinite)
                            .distinct()
                            .limit(2)
                            .count()
                    == 2;
            if (Vectors.all(width, varies)) return times;
        }
        throw new IllegalArgumentException("a variable has too few different values to be imputed");
    }

    private Moments estimate(double[] times, double tolerance, double ridge) {
        Moments current = new Moments(new double[width], Matrix.identity(width), 0);
        while (current.iterations < MOST_ITERATIONS) {
            Moments before = current;
            Moments next = step(before, times, ridge);
            double moved = Math.max(
                    Vectors.maxAbs(Vectors.of(width, j -> next.mean[j] - before.mean[j])),
                    Vectors.maxAbs(next.covariance.minus(before.covariance).data()));
            if (moved < tolerance) return next;
            current = next;
        }
        throw new IllegalArgumentException("EM did not converge in " + MOST_ITERATIONS
                + " steps: drop variables that are mostly missing, or give 'empri'");
    }

    private Moments step(Moments current, double[] times, double ridge) {
        double[] sums = new double[width];
        Matrix products = Matrix.zeros(width, width);
        patterns.forEach((pattern, members) -> {
            Conditional given = Conditional.of(pattern, current);
            double count = 0;
            for (int i : members) {
                if (times[i] == 0) continue;
                double[] filled = given.expected(rows[i]);
                count += times[i];
                for (int j = 0; j < width; j++) {
                    sums[j] += times[i] * filled[j];
                    for (int k = 0; k < width; k++) products.add(k, j, times[i] * filled[j] * filled[k]);
                }
            }
            for (int j = 0; j < given.missing.length; j++) {
                for (int k = 0; k < given.missing.length; k++) {
                    products.add(given.missing[j], given.missing[k], count * given.covariance.get(j, k));
                }
            }
        });
        double n = Vectors.sum(times);
        double[] mean = Vectors.of(width, j -> sums[j] / n);
        Matrix covariance = Matrix.of(
                width, width, (j, k) -> (products.get(j, k) / n - mean[j] * mean[k]) * (j == k ? 1 : n / (n + ridge)));
        return new Moments(mean, covariance, current.iterations + 1);
    }
}
