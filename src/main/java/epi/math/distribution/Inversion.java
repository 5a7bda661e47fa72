package epi.math.distribution;

import java.util.function.DoublePredicate;

/** Quantiles found by searching the distribution function. */
final class Inversion {
    private Inversion() {}

    /** Newton steps on the log of the smaller tail, kept inside a shrinking bracket. */
    static double continuous(
            Distribution d, double p, boolean lower, boolean log, double min, double max, double guess) {
        if (!Tails.interior(p, log)) return Tails.edge(p, lower, log, min, max);
        boolean left = Tails.lower(p, lower, log) <= 0.5;
        double target = Tails.logLower(p, lower == left, log);
        double lo = min;
        double hi = max;
        double x = guess > lo && guess < hi ? guess : middle(lo, hi);
        for (int step = 0; step < 200; step++) {
            double tail = d.cdf(x, left, true);
            if (Double.isNaN(tail)) return Double.NaN;
            double excess = left ? tail - target : target - tail;
            if (excess == 0) return x;
            if (excess > 0) {
                hi = x;
            } else {
                lo = x;
            }
            double next = x - excess * Math.exp(tail - d.density(x, true));
            if (Math.abs(excess) < 1e-6 && Math.abs(next - x) <= 1e-15 * Math.abs(x)) return next;
            if (!(next > lo && next < hi) || (step > 12 && step % 2 == 0)) next = middle(lo, hi);
            if (next <= lo || next >= hi) {
                return lo == min || (min == 0 && hi < Double.MIN_NORMAL) ? min : hi == max ? max : x;
            }
            x = next;
        }
        return x;
    }

    /** Halfway in the ordering of doubles, so that 64 halvings exhaust any bracket. */
    private static double middle(double lo, double hi) {
        if (lo < 0 && hi > 0) return 0;
        if (hi <= 0) return -middle(-hi, -lo);
        long sum = Double.doubleToLongBits(Math.abs(lo)) + Double.doubleToLongBits(hi);
        return Double.longBitsToDouble(sum >>> 1);
    }

    /** The smallest count whose cdf reaches p. */
    static double discrete(Distribution d, double p, boolean lower, boolean log, double min, double max, double guess) {
        if (!Tails.interior(p, log)) return Tails.edge(p, lower, log, min, max);
        // The slack lets quantile(cdf(k)) be k in spite of rounding.
        double slack = 8 * Math.ulp(1.0) * Math.abs(p);
        double target = lower ? p - slack : p + slack;
        DoublePredicate reached = k -> lower ? d.cdf(k, true, log) >= target : d.cdf(k, false, log) <= target;
        double lo = min - 1;
        double hi = Math.min(max, Math.max(min, Math.rint(guess)));
        for (double stride = 1; hi < max && !reached.test(hi); stride *= 2) {
            lo = hi;
            hi = Math.min(max, hi + stride);
        }
        while (hi - lo > 1) {
            double mid = Math.floor(lo / 2 + hi / 2);
            if (mid <= lo || mid >= hi) break;
            if (reached.test(mid)) {
                hi = mid;
            } else {
                lo = mid;
            }
        }
        return hi;
    }
}
