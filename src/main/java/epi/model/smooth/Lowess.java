package epi.model.smooth;

import epi.math.linear.Vectors;

/**
 * Cleveland's (1979) robust locally weighted regression, with the shortcut and the two exceptions that {@code ?lowess}
 * describes. Their thresholds were found by bisecting on R's results. The points must be in order of x.
 */
public final class Lowess {
    /** Observed: f n counts as a whole number if it falls short of one by less than this. */
    private static final double SHORTFALL = 1e-7;

    /** Observed: a local constant replaces the line where the weighted SD of x is below this share of its range. */
    private static final double NARROW = 1e-3;

    /** Observed: the iterations stop once the cutoff is below this share of the mean absolute residual. */
    private static final double EXACT = 1e-7;

    private final double[] x;
    private final double[] y;
    private final int neighbours;
    private double[] robustness;

    private Lowess(double[] x, double[] y, double span) {
        this.x = x;
        this.y = y;
        this.neighbours = Math.min(x.length, Math.max(2, (int) (span * x.length + SHORTFALL)));
        this.robustness = Vectors.filled(x.length, 1);
    }

    /** Points within {@code delta} of the last one fitted are interpolated. */
    public static double[] smooth(double[] x, double[] y, double span, int iterations, double delta) {
        if (x.length < 2) return y.clone();
        return new Lowess(x, y, span).iterate(iterations, delta);
    }

    /** Robust local lines at chosen places, for a smooth curve through a scatter plot. */
    public static double[] curve(double[] x, double[] y, double span, int iterations, double[] at) {
        Lowess lowess = new Lowess(x, y, span);
        // Only the weights come from these fits, so 200 places are enough.
        lowess.iterate(iterations, lowess.range() / 200);
        return Vectors.map(at, lowess::estimate);
    }

    private double range() {
        return x[x.length - 1] - x[0];
    }

    private double[] iterate(int iterations, double delta) {
        double[] fitted = fitted(delta);
        for (int round = 0; round < iterations; round++) {
            double[] last = fitted;
            double[] misses = Vectors.of(x.length, i -> Math.abs(y[i] - last[i]));
            double cutoff = LocalWeights.cutoff(misses);
            if (cutoff <= EXACT * Vectors.sum(misses) / x.length) break;
            robustness = LocalWeights.bisquare(misses, cutoff);
            fitted = fitted(delta);
        }
        return fitted;
    }

    private double[] fitted(double delta) {
        double[] fitted = new double[x.length];
        fitted[0] = estimateAt(0);
        for (int known = 0; known < x.length - 1; ) {
            int next = known + 1;
            if (x[next] == x[known]) {
                fitted[next] = fitted[known];
            } else {
                while (next + 1 < x.length && x[next + 1] <= x[known] + delta) next++;
                fitted[next] = estimateAt(next);
                double slope = (fitted[next] - fitted[known]) / (x[next] - x[known]);
                for (int i = known + 1; i < next; i++) fitted[i] = fitted[known] + slope * (x[i] - x[known]);
            }
            known = next;
        }
        return fitted;
    }

    /** A point with no neighbour of any weight is its own estimate. */
    private double estimateAt(int point) {
        double estimate = estimate(x[point]);
        return Double.isNaN(estimate) ? y[point] : estimate;
    }

    /** The first of the run of neighbours that are nearest to a place. */
    private int nearestRun(double at) {
        int low = 0;
        int high = x.length - neighbours;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (at - x[middle] > x[middle + neighbours] - at) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** The weighted least-squares line through the neighbours, at this place. */
    private double estimate(double at) {
        int first = nearestRun(at);
        int end = first + neighbours;
        double radius = Math.max(at - x[first], x[end - 1] - at);
        while (end < x.length && x[end] == at) end++;
        double[] weights = Vectors.of(
                end - first, j -> robustness[first + j] * LocalWeights.tricube(Math.abs(x[first + j] - at), radius));
        double total = Vectors.sum(weights);
        double meanX = Vectors.dot(weights, 0, x, first, weights.length) / total;
        double meanY = Vectors.dot(weights, 0, y, first, weights.length) / total;
        double squares = 0;
        double products = 0;
        for (int i = first; i < end; i++) {
            squares += weights[i - first] * (x[i] - meanX) * (x[i] - meanX);
            products += weights[i - first] * (x[i] - meanX) * (y[i] - meanY);
        }
        boolean sloped = radius > 0 && Math.sqrt(squares / total) > NARROW * range();
        return sloped ? meanY + products / squares * (at - meanX) : meanY;
    }
}
