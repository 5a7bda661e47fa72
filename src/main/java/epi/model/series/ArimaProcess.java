package epi.model.series;

import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;

/**
 * An integrated ARMA process with unit innovations, in the state-space form of Durbin and Koopman (2001), section 3.3.
 * The state is that of the ARMA part, and then the past values that differencing needs.
 *
 * @param past the weights of earlier values in undoing the differences
 */
public record ArimaProcess(double[] ar, double[] ma, double[] past) {
    /** A prediction whose variance is this large still rests on the diffuse prior. */
    private static final double DIFFUSE = 1e4;

    /** The innovations at a common variance, and what the likelihood needs of them. The state is the next one, predicted. */
    public record Filtered(
            double[] residuals, double squares, double logVariances, int used, double[] state, Matrix spread) {
        /** Minus the log likelihood of one observation at the best variance, less its constant. */
        double loss() {
            return 0.5 * (Math.log(squares / used) + logVariances / used);
        }
    }

    private int order() {
        return Math.max(ar.length, ma.length + 1);
    }

    private double observed(double[] state) {
        return state[0] + Vectors.dot(past, 0, state, order(), past.length);
    }

    private double[] advanced(double[] state) {
        int r = order();
        double[] next = new double[state.length];
        System.arraycopy(state, 1, next, 0, r - 1);
        for (int i = 0; i < ar.length; i++) next[i] += ar[i] * state[0];
        if (past.length > 0) {
            next[r] = observed(state);
            System.arraycopy(state, r, next, r + 1, past.length - 1);
        }
        return next;
    }

    private Matrix advancedColumns(Matrix m) {
        return Matrix.byColumns(m.rows(), m.cols(), j -> advanced(m.column(j)));
    }

    private double shock(int i) {
        return i == 0 ? 1 : i <= ma.length ? ma[i - 1] : 0;
    }

    private Matrix advanced(Matrix spread) {
        Matrix next = advancedColumns(advancedColumns(spread).transpose());
        for (int i = 0; i <= ma.length; i++) {
            for (int j = 0; j <= ma.length; j++) next.add(i, j, shock(i) * shock(j));
        }
        return next;
    }

    /** The stationary covariance of the ARMA part, summing twice as many shocks at each step. */
    private Matrix stationary() {
        int r = order();
        Matrix step = Matrix.of(r, r, (i, j) -> (j == 0 && i < ar.length ? ar[i] : 0) + (j == i + 1 ? 1 : 0));
        Matrix sum = Matrix.of(r, r, (i, j) -> shock(i) * shock(j));
        for (int k = 0; k < 40 && Vectors.maxAbs(step.data()) > 1e-10; k++) {
            sum = sum.plus(step.times(sum).times(step.transpose()));
            step = step.times(step);
        }
        return sum;
    }

    private double[] withObserved(Matrix spread) {
        return Vectors.of(spread.cols(), j -> observed(spread.column(j)));
    }

    /** The Kalman filter. Values before the start have the variance {@code prior}; missing ones are stepped over. */
    public Filtered filter(double[] y, double prior) {
        Interruption.check();
        int r = order();
        int size = r + past.length;
        Matrix start = stationary();
        Matrix spread = Matrix.of(size, size, (i, j) -> i < r && j < r ? start.get(i, j) : i == j ? prior : 0);
        double[] state = new double[size];
        double[] residuals = Vectors.filled(y.length, Double.NaN);
        double squares = 0;
        double logs = 0;
        int used = 0;
        for (int t = 0; t < y.length; t++) {
            if (!Double.isNaN(y[t])) {
                double[] link = withObserved(spread);
                double variance = observed(link);
                double miss = y[t] - observed(state);
                residuals[t] = miss / Math.sqrt(variance);
                if (variance < DIFFUSE || past.length == 0) {
                    squares += miss * miss / variance;
                    logs += Math.log(variance);
                    used++;
                }
                state = Vectors.along(state, link, miss / variance);
                for (int j = 0; j < size; j++) {
                    for (int i = 0; i < size; i++) spread.add(i, j, -link[i] * link[j] / variance);
                }
            }
            state = advanced(state);
            spread = advanced(spread);
        }
        return new Filtered(residuals, squares, logs, used, state, spread);
    }

    /** The innovations when those before observation {@code skipped} are taken as zero. */
    public Filtered conditional(double[] y, int skipped) {
        double[] w = Vectors.of(
                y.length, t -> t < past.length ? 0 : y[t] - Vectors.sum(past.length, k -> past[k] * y[t - 1 - k]));
        double[] e = new double[y.length];
        for (int t = skipped; t < y.length; t++) {
            e[t] = w[t];
            for (int k = 0; k < Math.min(t, ar.length); k++) e[t] -= ar[k] * w[t - 1 - k];
            for (int k = 0; k < Math.min(t, ma.length); k++) e[t] -= ma[k] * e[t - 1 - k];
        }
        return new Filtered(e, Vectors.dot(e, e), 0, y.length - skipped, new double[0], Matrix.zeros(0, 0));
    }

    /** The forecasts from a predicted state, and their variances: a column each. */
    public Matrix forecast(double[] from, Matrix uncertainty, int steps) {
        Matrix result = Matrix.zeros(steps, 2);
        double[] state = from;
        Matrix spread = uncertainty;
        for (int t = 0; t < steps; t++) {
            Interruption.check();
            result.set(t, 0, observed(state));
            result.set(t, 1, observed(withObserved(spread)));
            state = advanced(state);
            spread = advanced(spread);
        }
        return result;
    }

    /** The autoregression that has these partial autocorrelations, by the recursion of Durbin and Levinson. */
    static double[] fromPartial(double[] partial) {
        double[] fit = new double[0];
        for (double next : partial) {
            double[] last = fit;
            fit = Vectors.of(
                    last.length + 1, j -> j == last.length ? next : last[j] - next * last[last.length - 1 - j]);
        }
        return fit;
    }

    /** The share of a shock that an autoregression keeps at each step in the long run: under 1 if it is stationary. */
    public static double persistence(double[] ar) {
        double low = 0;
        double high = 1 + Vectors.maxAbs(ar);
        for (int step = 0; step < 60; step++) {
            double middle = (low + high) / 2;
            if (isStationary(Vectors.of(ar.length, k -> ar[k] / Math.pow(middle, k + 1)))) high = middle;
            else low = middle;
        }
        return high;
    }

    private static boolean isStationary(double[] ar) {
        if (ar.length == 0) return true;
        int p = ar.length - 1;
        return Math.abs(ar[p]) < 1
                && isStationary(Vectors.of(p, j -> (ar[j] + ar[p] * ar[p - 1 - j]) / (1 - ar[p] * ar[p])));
    }
}
