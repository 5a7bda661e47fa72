package epi.model.smooth;

import epi.math.linear.Vectors;
import java.util.Arrays;

/** Cleveland's (1979) robust locally weighted regression. The points must be in order of x. */
public final class Lowess {
    private final double[] x;
    private final double[] y;
    private final double[] robustness;
    private final int neighbours;

    private Lowess(double[] x, double[] y, double span) {
        this.x = x;
        this.y = y;
        this.robustness = Vectors.filled(x.length, 1);
        this.neighbours = Math.max(2, Math.min(x.length, (int) (span * x.length + 1e-7)));
    }

    /** Points within {@code delta} of the last one fitted are interpolated. */
    public static double[] smooth(double[] x, double[] y, double span, int iterations, double delta) {
        if (x.length < 2) return y.clone();
        Lowess lowess = new Lowess(x, y, span);
        double[] fitted = lowess.pass(delta);
        for (int i = 0; i < iterations && lowess.reweight(fitted); i++) fitted = lowess.pass(delta);
        return fitted;
    }

    /** Robust local lines at chosen places, for a smooth curve through a scatter plot. */
    public static double[] curve(double[] x, double[] y, double span, int iterations, double[] at) {
        Lowess lowess = new Lowess(x, y, span);
        for (int i = 0; i < iterations; i++) {
            if (!lowess.reweight(lowess.pass(0.005 * (x[x.length - 1] - x[0])))) break;
        }
        return Arrays.stream(at)
                .map(place -> lowess.fit(place, lowess.window(place, 0)))
                .toArray();
    }

    private int window(double at, int from) {
        int left = from;
        while (left + neighbours < x.length && at - x[left] > x[left + neighbours] - at) left++;
        return left;
    }

    private double[] pass(double delta) {
        double[] fitted = new double[x.length];
        int left = 0;
        int done = -1;
        int i = 0;
        while (done < x.length - 1) {
            left = window(x[i], left);
            double value = fit(x[i], left);
            fitted[i] = Double.isNaN(value) ? y[i] : value;
            for (int j = done + 1; j < i; j++) {
                double share = (x[j] - x[done]) / (x[i] - x[done]);
                fitted[j] = share * fitted[i] + (1 - share) * fitted[done];
            }
            done = i;
            while (done + 1 < x.length && x[done + 1] == x[i]) fitted[++done] = fitted[i];
            double reach = x[i] + delta;
            i = done + 1;
            while (i + 1 < x.length && x[i + 1] <= reach) i++;
        }
        return fitted;
    }

    private double fit(double at, int left) {
        double radius = Math.max(at - x[left], x[left + neighbours - 1] - at);
        int end = left + neighbours;
        while (end < x.length && x[end] - at <= 0.999 * radius) end++;
        double[] weights =
                Vectors.of(end - left, j -> robustness[left + j] * taper(Math.abs(x[left + j] - at), radius, 3));
        double total = Vectors.sum(weights);
        if (total <= 0) return Double.NaN;
        double centre = Vectors.dot(weights, 0, x, left, weights.length) / total;
        double spread =
                Vectors.sum(weights.length, j -> weights[j] * (x[left + j] - centre) * (x[left + j] - centre)) / total;
        double tilt = radius > 0 && Math.sqrt(spread) > 0.001 * (x[x.length - 1] - x[0]) ? (at - centre) / spread : 0;
        return Vectors.sum(weights.length, j -> weights[j] * (1 + tilt * (x[left + j] - centre)) * y[left + j]) / total;
    }

    /** Gives outliers less weight; false if the fit is already exact. */
    private boolean reweight(double[] fitted) {
        double[] misses = Vectors.of(x.length, i -> Math.abs(y[i] - fitted[i]));
        double[] sorted = Arrays.stream(misses).sorted().toArray();
        double limit = 3 * (sorted[x.length / 2] + sorted[(x.length - 1) / 2]);
        if (limit < 1e-7 * Vectors.sum(misses) / x.length) return false;
        Arrays.setAll(robustness, i -> taper(misses[i], limit, 2));
        return true;
    }

    /** The bisquare or tricube weight. */
    private static double taper(double distance, double radius, int power) {
        if (distance <= 0.001 * radius) return 1;
        if (distance > 0.999 * radius) return 0;
        double share = distance / radius;
        double rest = 1 - share * share * (power == 3 ? share : 1);
        return rest * rest * (power == 3 ? rest : 1);
    }
}
