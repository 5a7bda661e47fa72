package epi.model.table;

import epi.math.distribution.BetaDistribution;
import epi.math.distribution.Binomial;
import epi.math.distribution.Distribution;
import epi.math.distribution.GammaDistribution;
import epi.math.linear.Interruption;
import epi.math.linear.Vectors;
import java.util.function.DoublePredicate;
import java.util.function.IntToDoubleFunction;

/** Tests and confidence intervals for binomial proportions and Poisson counts. */
public final class Proportions {
    private Proportions() {}

    /** Wilson's score limit z standard errors above x / n, with a correction for continuity in counts. */
    public static double wilsonLimit(double x, double n, double z, double correction) {
        double p = (x + Math.copySign(correction, z)) / n;
        if (z > 0 ? p >= 1 : p <= 0) return z > 0 ? 1 : 0;
        double half = z * z / (2 * n);
        return (p + half + z * Math.sqrt(p * (1 - p) / n + half / (2 * n))) / (1 + 2 * half);
    }

    public static double[] clopperPearson(double x, double n, double level, Alternative alternative) {
        double tail = alternative.tail(level);
        return alternative.interval(
                () -> new BetaDistribution(x, n - x + 1).quantile(tail),
                () -> new BetaDistribution(x + 1, n - x).quantile(tail, false, false),
                0,
                1);
    }

    /** The exact interval for the mean of a Poisson count. */
    public static double[] garwood(double x, double level, Alternative alternative) {
        double tail = alternative.tail(level);
        return alternative.interval(
                () -> new GammaDistribution(x, 1).quantile(tail),
                () -> new GammaDistribution(x + 1, 1).quantile(tail, false, false),
                0,
                Double.POSITIVE_INFINITY);
    }

    /** The exact P-value of a count; two-sided, it sums the outcomes no more probable than the one seen. */
    public static double exactP(Distribution d, double mean, double x, Alternative alternative) {
        if (alternative != Alternative.TWO_SIDED) return alternative.pValue(d.cdf(x), d.upper(x - 1));
        if (x == mean) return 1;
        // Observed by bisection: binom.test takes probabilities within a factor of 1 + 1e-7 for equal.
        double seen = d.density(x, true) + 1e-7;
        if (seen == Double.NEGATIVE_INFINITY) return 0;
        int direction = x < mean ? 1 : -1;
        double other = x < mean ? Math.ceil(mean) : Math.floor(mean);
        while (d.density(other, true) > seen) other += direction;
        return Math.min(1, d.cdf(Math.min(x, other)) + d.upper(Math.max(x, other) - 1));
    }

    /**
     * The proportions that an exact two-sided test does not reject. Sterne (1954) orders the counts by their probability, and
     * Blaker (2000) by their smaller tail. The P-value is not monotone, so each limit is approached from well outside.
     */
    public static double[] byInversion(int x, int n, double level, boolean blaker) {
        double[] outer = clopperPearson(x, n, 1 - (1 - level) / 20, Alternative.TWO_SIDED);
        DoublePredicate accepted = p -> {
            Interruption.check();
            Binomial law = new Binomial(n, p);
            IntToDoubleFunction rank = k -> blaker ? Math.min(law.cdf(k), law.upper(k - 1)) : law.density(k);
            double own = rank.applyAsDouble(x) * (1 + 1e-10);
            int side = x < n * p ? 1 : -1;
            // The first count on the other side that is as extreme, by bisection.
            int inside = (int) (side > 0 ? Math.floor(n * p) : Math.ceil(n * p));
            int outside = side > 0 ? n + 1 : -1;
            while (Math.abs(outside - inside) > 1) {
                int middle = (inside + outside) / 2;
                if (rank.applyAsDouble(middle) <= own) outside = middle;
                else inside = middle;
            }
            return (side > 0 ? law.cdf(x) + law.upper(outside - 1) : law.upper(x - 1) + law.cdf(outside)) > 1 - level;
        };
        return Vectors.map(outer, limit -> {
            if (limit == 0 || limit == 1) return limit;
            double step = ((double) x / n - limit) / 2000;
            double out = limit;
            for (int k = 0; k < 2000 && !accepted.test(out + step); k++) out += step;
            for (int k = 0; k < 40; k++) {
                step /= 2;
                if (!accepted.test(out + step)) out += step;
            }
            return out;
        });
    }
}
