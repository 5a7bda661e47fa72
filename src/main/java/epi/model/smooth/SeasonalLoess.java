package epi.model.smooth;

import epi.math.linear.Interruption;
import epi.math.linear.Vectors;
import java.util.stream.IntStream;

/** The STL of Cleveland, Cleveland, McRae and Terpenning (1990), Journal of Official Statistics 6, 3-73. */
public record SeasonalLoess(int period, Smoother season, Smoother trend, Smoother lowPass) {
    public record Parts(double[] seasonal, double[] trend, double[] weights) {}

    /** A loess of evenly spaced values, worked out at every {@code jump}th and interpolated between. */
    public record Smoother(int window, int degree, int jump) {
        public Smoother {
            if (degree < 0 || degree > 1) throw new IllegalArgumentException("degrees must be 0 or 1");
            if (jump < 1) throw new IllegalArgumentException("jumps must be at least 1");
            window = Math.max(3, window) | 1;
        }

        /** The fit at a place, or {@code otherwise} if no neighbour has any weight. */
        double at(double[] y, double[] robustness, int place, double otherwise) {
            int n = y.length;
            int first = Math.max(0, Math.min(place - window / 2, n - window));
            int count = Math.min(window, n);
            // The paper widens a window longer than the series in proportion. Measured on its fits, R adds half the
            // excess.
            double radius = Math.max(place - first, first + count - 1 - place) + Math.floorDiv(window - count, 2);
            double[] w = Vectors.of(
                    count, k -> robustness[first + k] * LocalWeights.tricube(Math.abs(first + k - place), radius));
            double total = Vectors.sum(w);
            if (!(total > 0)) return otherwise;
            double level = Vectors.sum(count, k -> w[k] * y[first + k]) / total;
            double centre = Vectors.sum(count, k -> w[k] * k) / total;
            double spread = Vectors.sum(count, k -> w[k] * (k - centre) * (k - centre));
            if (degree == 0 || spread < 1e-10 * total) return level;
            return level
                    + (place - first - centre) * Vectors.sum(count, k -> w[k] * (k - centre) * y[first + k]) / spread;
        }

        double[] smooth(double[] y, double[] robustness) {
            double[] fit = new double[y.length];
            fit[0] = at(y, robustness, 0, y[0]);
            for (int from = 0, to; from < y.length - 1; from = to) {
                to = (int) Math.min((long) from + jump, y.length - 1);
                fit[to] = at(y, robustness, to, y[to]);
                for (int i = from + 1; i < to; i++)
                    fit[i] = fit[from] + (fit[to] - fit[from]) * (i - from) / (to - from);
            }
            return fit;
        }
    }

    public Parts fit(double[] y, int inner, int outer) {
        int n = y.length;
        Parts parts = new Parts(new double[n], new double[n], Vectors.filled(n, 1));
        for (int round = 0; round <= outer; round++) {
            if (round > 0) parts = reweighted(y, parts);
            for (int pass = 0; pass < inner; pass++) parts = refined(y, parts);
        }
        return parts;
    }

    private static Parts reweighted(double[] y, Parts parts) {
        double[] misses = Vectors.of(y.length, i -> Math.abs(y[i] - parts.seasonal[i] - parts.trend[i]));
        return new Parts(parts.seasonal, parts.trend, LocalWeights.bisquare(misses, LocalWeights.cutoff(misses)));
    }

    private Parts refined(double[] y, Parts parts) {
        Interruption.check();
        int n = y.length;
        double[] cycles = cycles(Vectors.along(y, parts.trend, -1), parts.weights);
        double[] drift = lowPass.smooth(averaged(averaged(averaged(cycles, period), period), 3), Vectors.filled(n, 1));
        double[] seasonal = Vectors.of(n, i -> cycles[period + i] - drift[i]);
        return new Parts(seasonal, trend.smooth(Vectors.along(y, seasonal, -1), parts.weights), parts.weights);
    }

    /** Each season's values smoothed over the years, and carried one period beyond both ends. */
    private double[] cycles(double[] y, double[] weights) {
        double[] cycles = new double[y.length + 2 * period];
        for (int s = 0; s < period; s++) {
            int first = s;
            int[] places =
                    IntStream.iterate(first, i -> i < y.length, i -> i + period).toArray();
            double[] values = Vectors.select(y, places);
            double[] w = Vectors.select(weights, places);
            double[] fit = season.smooth(values, w);
            int years = fit.length;
            for (int k = 0; k < years; k++) cycles[places[k] + period] = fit[k];
            cycles[s] = season.at(values, w, -1, fit[0]);
            cycles[places[years - 1] + 2 * period] = season.at(values, w, years, fit[years - 1]);
        }
        return cycles;
    }

    private static double[] averaged(double[] x, int run) {
        return Vectors.of(x.length - run + 1, i -> Vectors.sum(x, i, i + run) / run);
    }
}
