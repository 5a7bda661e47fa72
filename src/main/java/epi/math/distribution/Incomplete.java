package epi.math.distribution;

import org.apache.commons.numbers.gamma.RegularizedBeta;
import org.apache.commons.numbers.gamma.RegularizedGamma;

/** The regularised incomplete gamma and beta functions, with logs that do not underflow. */
final class Incomplete {
    private static final int MAX_TERMS = 100_000;

    private Incomplete() {}

    static double gamma(double a, double x, boolean lower, boolean log) {
        if (x <= 0) return Tails.below(lower, log);
        if (a == 0 || x == Tails.INF) return Tails.above(lower, log);
        if (a == Tails.INF) return Tails.below(lower, log);
        double p = lower ? RegularizedGamma.P.value(a, x) : RegularizedGamma.Q.value(a, x);
        if (!log) return p;
        if (p > 0.5) return Math.log1p(-gamma(a, x, !lower, false));
        if (p > Tails.TINY) return Math.log(p);
        if (lower) {
            double sum = 1;
            double term = 1;
            for (int k = 1; k < MAX_TERMS && term > 1e-17 * sum; k++) {
                term *= x / (a + k);
                sum += term;
            }
            return Special.logPoisson(a, x) + Math.log(sum);
        }
        double fraction = x + 401 - a;
        for (int k = 200; k >= 1; k--) fraction = x + 2 * k - 1 - a - k * (k - a) / fraction;
        return Special.logPoisson(a, x) + Math.log(a / fraction);
    }

    /** I(x; a, b), where y is 1 - x, given apart because either may be tiny. */
    static double beta(double x, double y, double a, double b, boolean lower, boolean log) {
        if (x <= 0) return Tails.below(lower, log);
        if (y <= 0) return Tails.above(lower, log);
        if (x > y) return beta(y, x, b, a, !lower, log);
        double p = lower ? RegularizedBeta.value(x, a, b) : RegularizedBeta.complement(x, a, b);
        if (!log) return p;
        if (p > 0.5) return Math.log1p(-beta(x, y, a, b, !lower, false));
        if (p > Tails.TINY) return Math.log(p);
        return lower ? logFarBeta(x, y, a, b) : logFarBeta(y, x, b, a);
    }

    /** Abramowitz and Stegun 26.5.8, which converges at once this far out. */
    private static double logFarBeta(double x, double y, double a, double b) {
        double fraction = 1;
        for (int m = 200; m >= 0; m--) {
            fraction = 1 - (a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1)) / fraction;
            if (m > 0) fraction = 1 + m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m)) / fraction;
        }
        return a * Math.log(x) + b * Math.log(y) - Special.logBeta(a, b) - Math.log(a * fraction);
    }
}
