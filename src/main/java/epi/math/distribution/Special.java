package epi.math.distribution;

import org.apache.commons.numbers.gamma.Gamma;
import org.apache.commons.numbers.gamma.LogBeta;
import org.apache.commons.numbers.gamma.LogGamma;

/** The gamma function and its relatives. */
public final class Special {
    public static final double LOG_SQRT_2PI = 0.9189385332046728;

    /** B(2), B(4), ...: the Bernoulli numbers of the polygamma expansion. */
    private static final double[] BERNOULLI = {
        1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66, -691.0 / 2730, 7.0 / 6, -3617.0 / 510
    };

    private Special() {}

    public static double gamma(double x) {
        if (x <= 0 && x == Math.rint(x)) return Double.NaN;
        return x > 171.7 ? Tails.INF : Gamma.value(x);
    }

    /** The log of the absolute value of gamma(x). */
    public static double logGamma(double x) {
        if (Double.isInfinite(x) || (x <= 0 && x == Math.rint(x))) return Tails.INF;
        if (x > 15) return (x - 0.5) * Math.log(x) - x + LOG_SQRT_2PI + stirlingError(x);
        if (x == 1 || x == 2) return 0;
        return LogGamma.value(x);
    }

    public static double logBeta(double a, double b) {
        if (a < 0 || b < 0) return Double.NaN;
        if (a == 0 || b == 0) return Tails.INF;
        if (Double.isInfinite(a) || Double.isInfinite(b)) return -Tails.INF;
        return LogBeta.value(a, b);
    }

    public static double beta(double a, double b) {
        if (a > 0 && b > 0 && a + b < 171) return gamma(a) / gamma(a + b) * gamma(b);
        return Math.exp(logBeta(a, b));
    }

    /** The binomial coefficient, for any real n and whole k. */
    public static double choose(double n, double count) {
        double k = Math.rint(count);
        boolean whole = Tails.isWhole(n);
        if (whole && n >= 0) k = Math.min(k, Math.rint(n) - k);
        if (k < 0) return 0;
        if (k < 30 || (!whole && k < 1e4)) {
            double product = 1;
            for (int j = 1; j <= k; j++) product *= (n - j + 1) / j;
            return whole ? Math.rint(product) : product;
        }
        if (n < 0) return (k % 2 == 0 ? 1 : -1) * choose(k - n - 1, k);
        double size = Math.exp(logChoose(n, k));
        if (whole) return Math.rint(size);
        return n < k - 1 && Math.floor(k - n) % 2 == 1 ? -size : size;
    }

    /** The log of the absolute binomial coefficient. */
    public static double logChoose(double n, double count) {
        double k = Math.rint(count);
        if (k < 0) return -Tails.INF;
        if (k == 0) return 0;
        if (k == 1) return Math.log(Math.abs(n));
        if (n < 0) return logChoose(k - n - 1, k);
        if (Tails.isWhole(n) && n - k < 2) return logChoose(Math.rint(n), n - k);
        if (n < k - 1) return logGamma(n + 1) - logGamma(k + 1) - logGamma(n - k + 1);
        return -Math.log(n + 1) - logBeta(n - k + 1, k + 1);
    }

    public static double digamma(double x) {
        if (x <= 0 && x == Math.rint(x)) return Double.NaN;
        if (x < 0) return digamma(1 - x) - Math.PI / Math.tan(Math.PI * x);
        double sum = 0;
        double z = x;
        for (; z < 12; z++) sum -= 1 / z;
        double power = 1;
        for (int k = 0; k < BERNOULLI.length; k++) {
            power /= z * z;
            sum -= BERNOULLI[k] * power / (2 * k + 2);
        }
        return sum + Math.log(z) - 0.5 / z;
    }

    public static double trigamma(double x) {
        return polygamma(x, 1);
    }

    /** The derivative of the given order of the digamma function. */
    public static double polygamma(double x, int order) {
        if (order == 0) return digamma(x);
        if (order < 0 || x < -1e6) return Double.NaN;
        if (x <= 0 && x == Math.rint(x)) return order % 2 == 1 ? Tails.INF : Double.NaN;
        double zeta = 0;
        double z = x;
        for (; z < 14 + order; z++) zeta += order == 1 ? 1 / (z * z) : Math.pow(z, -order - 1.0);
        double power = Math.pow(z, -order);
        zeta += power / order + 0.5 * power / z;
        double term = power * (order + 1) / (2 * z * z);
        for (int k = 1; k <= BERNOULLI.length; k++) {
            zeta += BERNOULLI[k - 1] * term;
            term *= (order + 2.0 * k) * (order + 2.0 * k + 1) / ((2.0 * k + 1) * (2 * k + 2) * z * z);
        }
        return (order % 2 == 1 ? 1 : -1) * (order == 1 ? 1 : gamma(order + 1.0)) * zeta;
    }

    /** log(n!) less Stirling's approximation to it. */
    public static double stirlingError(double n) {
        if (n <= 15) return logGamma(n + 1) - (n + 0.5) * Math.log(n) + n - LOG_SQRT_2PI;
        double s = 1 / (n * n);
        return (1.0 / 12 - (1.0 / 360 - (1.0 / 1260 - (1.0 / 1680 - s / 1188) * s) * s) * s) / n;
    }

    /** x log(x / mean) + mean - x without cancellation (Loader 2000). */
    static double devianceTerm(double x, double mean) {
        if (Math.abs(x - mean) >= 0.1 * (x + mean)) return x * Math.log(x / mean) + mean - x;
        double v = (x - mean) / (x + mean);
        double sum = (x - mean) * v;
        double power = 2 * x * v;
        for (int j = 3; j < 60; j += 2) {
            power *= v * v;
            double next = sum + power / j;
            if (next == sum) break;
            sum = next;
        }
        return sum;
    }

    /** The log Poisson probability, extended to any real x &ge; 0. */
    static double logPoisson(double x, double mean) {
        if (mean == 0) return x == 0 ? 0 : -Tails.INF;
        if (Double.isInfinite(mean) || Double.isInfinite(x)) return -Tails.INF;
        if (x == 0) return -mean;
        if (x < 1 || mean < 1e-200) return x * Math.log(mean) - mean - logGamma(x + 1);
        return -stirlingError(x) - devianceTerm(x, mean) - 0.5 * Math.log(x) - LOG_SQRT_2PI;
    }

    /** The log binomial probability, extended to any real 0 &le; x &le; n; q is 1 - p. */
    static double logBinomial(double x, double n, double p, double q) {
        if (x < 0 || x > n) return -Tails.INF;
        if (n == 0) return 0;
        if (p == 0) return x == 0 ? 0 : -Tails.INF;
        if (q == 0) return x == n ? 0 : -Tails.INF;
        if (x == 0) return n * (p < 0.5 ? Math.log1p(-p) : Math.log(q));
        if (x == n) return n * (q < 0.5 ? Math.log1p(-q) : Math.log(p));
        double core = stirlingError(n) - stirlingError(x) - stirlingError(n - x);
        core -= devianceTerm(x, n * p) + devianceTerm(n - x, n * q);
        return core - LOG_SQRT_2PI - 0.5 * (Math.log(x) + Math.log((n - x) / n));
    }
}
