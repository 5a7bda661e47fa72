package epi.model.smooth;

import epi.math.interpolate.Linear;
import epi.math.linear.Cholesky;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Local regression on one predictor (Cleveland and Grosse, 1991): exact fits at the corners of cells that hold few points,
 * joined by cubics. Each estimate is a weighted sum of the responses.
 */
public final class Loess {
    /** Observed in the field kd$vert of R's fits: data from 4 to 25 lie in a box from 3.895 to 25.105. */
    private static final double MARGIN = 0.005;

    /** Observed by bisecting on the span: n span counts as a whole number if it falls short of one by less than this. */
    private static final double SHORTFALL = 1e-5;

    private final double[] x;
    private final double[] weights;
    private final double span;
    private final int degree;
    private final double[] corners;

    /** Two rows for each corner, which turn the responses into the value and the slope there. */
    private final Matrix operator;

    public Loess(double[] x, double[] weights, double span, int degree, double cell) {
        this.x = x;
        this.weights = weights;
        this.span = span;
        this.degree = degree;
        double[] sorted = Vectors.sorted(x);
        int n = x.length;
        if (n * span < 1 || !(sorted[0] < sorted[n - 1])) {
            throw new IllegalArgumentException("span is too small, or x is constant");
        }
        double margin = MARGIN * (sorted[n - 1] - sorted[0]);
        NavigableSet<Double> cuts = new TreeSet<>(List.of(sorted[0] - margin, sorted[n - 1] + margin));
        divide(sorted, 0, n - 1, Math.max(1, (int) (n * span * cell)), cuts);
        corners = cuts.stream().mapToDouble(Double::doubleValue).toArray();
        operator = Matrix.ofRows(Arrays.stream(corners)
                .mapToObj(this::local)
                .flatMap(Arrays::stream)
                .toArray(double[][]::new));
    }

    /** Halves a run of points, between the nearest two that differ, until no run is longer than the limit
     * ({@code cell} in ?loess.control). The cuts are data values, as the field kd$xi of R's fits shows. */
    private static void divide(double[] sorted, int first, int last, int limit, Set<Double> cuts) {
        if (last - first < limit) return;
        int middle = (first + last) / 2;
        for (int shift = 0; middle + shift >= first && middle + shift < last; shift = shift > 0 ? -shift : 1 - shift) {
            if (sorted[middle + shift] < sorted[middle + shift + 1]) {
                middle += shift;
                break;
            }
        }
        if (!cuts.add(sorted[middle])) return;
        divide(sorted, first, middle, limit, cuts);
        divide(sorted, middle + 1, last, limit, cuts);
    }

    private double[][] local(double at) {
        Interruption.check();
        int n = x.length;
        double[] distances =
                Arrays.stream(x).map(value -> Math.abs(value - at)).sorted().toArray();
        // Observed in direct fits: spans of 2 and 4 widen the radius by 1.414214 and 2.
        double radius = distances[Math.min(n, (int) (n * span + SHORTFALL)) - 1] * Math.sqrt(Math.max(1, span));
        double[] near = Vectors.of(n, i -> weights[i] * LocalWeights.tricube(Math.abs(x[i] - at), radius));
        Matrix powers = Matrix.of(n, degree + 1, (i, j) -> Math.pow((x[i] - at) / radius, j));
        Matrix weighted = Matrix.of(n, degree + 1, (i, j) -> near[i] * powers.get(i, j));
        Cholesky factor = Cholesky.dropping(weighted.cross(powers), 1e-12);
        if (!(radius > 0) || factor.rank() <= degree) {
            throw new IllegalArgumentException(
                    "span too small: some neighbourhood has too few distinct values of x\nRaise 'span' or lower 'degree'");
        }
        Matrix solved = weighted.times(factor.inverse());
        return new double[][] {solved.column(0), Vectors.of(n, i -> degree == 0 ? 0 : solved.get(i, 1) / radius)};
    }

    /** What the values and slopes at the corners contribute at each point, by Hermite's cubics; NaN beyond the corners. */
    private Matrix blend(double[] at) {
        Matrix blend = Matrix.zeros(at.length, operator.rows());
        for (int i = 0; i < at.length; i++) {
            int k = Math.max(0, Math.min(corners.length - 2, Linear.interval(corners, at[i])));
            double width = corners[k + 1] - corners[k];
            double u = at[i] >= corners[0] && at[i] <= corners[corners.length - 1]
                    ? (at[i] - corners[k]) / width
                    : Double.NaN;
            blend.set(i, 2 * k, (1 - u) * (1 - u) * (1 + 2 * u));
            blend.set(i, 2 * k + 1, u * (1 - u) * (1 - u) * width);
            blend.set(i, 2 * k + 2, u * u * (3 - 2 * u));
            blend.set(i, 2 * k + 3, u * u * (u - 1) * width);
        }
        return blend;
    }

    public double[] predict(double[] y, double[] at) {
        return blend(at).times(operator.times(y));
    }

    /** The standard error of each prediction, for responses of unit variance and weight. */
    public double[] errors(double[] at) {
        Matrix scaled = Matrix.of(x.length, operator.rows(), (i, k) -> operator.get(k, i) / Math.sqrt(weights[i]));
        Matrix variance = scaled.cross(scaled);
        Matrix blend = blend(at);
        return variance.errorsOf(blend);
    }

    /** With L the smoother matrix and R = (I - L)(I - L)': the traces of L, LL', R and RR. */
    public record Traces(double hat, double parameters, double residual, double residualSquared) {}

    public Traces traces() {
        // L = BO has low rank, so the traces need only small matrices.
        Matrix blend = blend(x);
        Matrix ob = operator.times(blend);
        Matrix transposed = operator.transpose();
        Matrix both = transposed.cross(transposed).times(blend.cross(blend));
        double hat = trace(ob);
        double parameters = trace(both);
        return new Traces(
                hat,
                parameters,
                x.length - 2 * hat + parameters,
                x.length
                        - 4 * hat
                        + 4 * parameters
                        + 2 * trace(ob.times(ob))
                        - 4 * trace(ob.times(both))
                        + trace(both.times(both)));
    }

    /** As R gives them by default, from the first alone; null for a fit so rough that R's are not known. */
    public @Nullable Traces approximateTraces() {
        double hat = trace(operator.times(blend(x)));
        double[] deltas = LoessDeltas.of(x.length, hat, degree);
        return deltas == null ? null : new Traces(hat, deltas[0] + 2 * hat - x.length, deltas[0], deltas[1]);
    }

    private static double trace(Matrix square) {
        return Vectors.sum(square.diagonal());
    }

    /** Refits three times (the four iterations of ?loess.control), giving less weight to large residuals. */
    public static Loess robust(double[] x, double[] y, double span, int degree, double cell) {
        Loess fit = new Loess(x, Vectors.filled(x.length, 1), span, degree, cell);
        for (int round = 0; round < 3; round++) {
            double[] fitted = fit.predict(y, x);
            double[] misfit = Vectors.of(y.length, i -> Math.abs(y[i] - fitted[i]));
            double cutoff = LocalWeights.cutoff(misfit);
            if (cutoff == 0) break;
            fit = new Loess(x, LocalWeights.bisquare(misfit, cutoff), span, degree, cell);
        }
        return fit;
    }
}
