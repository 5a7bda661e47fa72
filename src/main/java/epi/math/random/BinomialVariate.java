package epi.math.random;

import epi.math.distribution.Binomial;
import epi.math.distribution.Special;
import org.jspecify.annotations.Nullable;

/** Binomial variates: algorithms BINV and BTPE of Kachitvichyanukul and Schmeiser (1988). */
public final class BinomialVariate {
    private BinomialVariate() {}

    public static double draw(RandomStream stream, double n, double prob) {
        if (n == 0 || prob == 0) return 0;
        if (prob == 1) return n;
        if (n == 1) return trial(stream, prob);
        if (n >= Integer.MAX_VALUE) return new Binomial(n, prob).quantile(stream.uniform(), false, false);
        double p = Math.min(prob, 1 - prob);
        double count = n * p < 30 ? invert(stream, n, p) : reject(stream, n, p);
        return prob > 0.5 ? n - count : count;
    }

    private static int trial(RandomStream stream, double prob) {
        double u = stream.uniform();
        return (prob > 0.5 ? u < prob : u >= 1 - prob) ? 1 : 0;
    }

    /** Single trials with recycled probabilities; null, with nothing drawn, unless each is strictly between 0 and 1. */
    public static int @Nullable [] trials(RandomStream stream, int count, double[] probs) {
        for (double prob : probs) if (!(prob > 0 && prob < 1)) return null;
        int[] outcomes = new int[count];
        for (int i = 0, k = 0; i < count; i++, k = k + 1 == probs.length ? 0 : k + 1)
            outcomes[i] = trial(stream, probs[k]);
        return outcomes;
    }

    private static int invert(RandomStream stream, double n, double p) {
        double odds = p / (1 - p);
        while (true) {
            double mass = Math.pow(1 - p, n);
            double u = stream.uniform();
            for (int k = 0; k <= n && mass > 0; k++) {
                if (u < mass) return k;
                u -= mass;
                mass *= odds * (n + 1) / (k + 1) - odds;
            }
        }
    }

    /** The hat is a triangle, two parallelograms and two exponential tails. */
    private static double reject(RandomStream stream, double n, double p) {
        double q = 1 - p;
        double peak = n * p + p;
        double mode = Math.floor(peak);
        double triangle = Math.floor(2.195 * Math.sqrt(n * p * q) - 4.6 * q) + 0.5;
        double middle = mode + 0.5;
        double left = middle - triangle;
        double right = middle + triangle;
        double c = 0.134 + 20.5 / (15.3 + mode);
        double a = (peak - left) / (peak - left * p);
        double leftRate = a * (1 + 0.5 * a);
        a = (right - peak) / (right * q);
        double rightRate = a * (1 + 0.5 * a);
        double body = triangle * (1 + c + c);
        double withLeft = body + c / leftRate;
        while (true) {
            double u = stream.uniform() * (withLeft + c / rightRate);
            double v = stream.uniform();
            if (u <= triangle) return Math.floor(middle - triangle * v + u);
            int k;
            if (u <= body) {
                double x = left + (u - triangle) / c;
                v = v * c + 1 - Math.abs(middle - x) / triangle;
                k = v > 1 || v <= 0 ? -1 : (int) x;
            } else if (u > withLeft) {
                k = (int) (right - Math.log(v) / rightRate);
                v *= (u - withLeft) * rightRate;
            } else {
                k = (int) (left + Math.log(v) / leftRate);
                v *= (u - body) * leftRate;
            }
            if (k >= 0 && k <= n && accepts(n, p, mode, k, v)) return k;
        }
    }

    private static boolean accepts(double n, double p, double mode, int k, double v) {
        double variance = n * p * (1 - p);
        double odds = p / (1 - p);
        double gap = Math.abs(k - mode);
        if (gap <= 20 || gap >= variance / 2 - 1) {
            double ratio = 1;
            for (double i = Math.min(k, mode) + 1; i <= Math.max(k, mode); i++) ratio *= odds * (n + 1) / i - odds;
            return v <= (k < mode ? 1 / ratio : ratio);
        }
        double margin = gap / variance * ((gap * (gap / 3 + 0.625) + 1.0 / 6) / variance + 0.5);
        double excess = Math.log(v) + gap * gap / (2 * variance);
        if (Math.abs(excess) > margin) return excess < 0;
        double z = n + 1 - mode;
        double w = n - k + 1;
        double bound = (mode + 0.5) * Math.log((mode + 1) / (k + 1.0)) + (z - 0.5) * Math.log(z / w);
        bound += (k - mode) * Math.log(w * odds / (k + 1.0));
        bound += Special.stirlingError(mode + 1) + Special.stirlingError(z);
        return Math.log(v) <= bound + Special.stirlingError(k + 1.0) + Special.stirlingError(w);
    }
}
