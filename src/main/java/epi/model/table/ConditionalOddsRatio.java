package epi.model.table;

import epi.math.distribution.Hypergeometric;
import epi.math.linear.Vectors;
import epi.math.optimise.Brent;
import java.util.function.DoubleUnaryOperator;

/** Exact inference for the odds ratio common to some two by two tables, given their margins. */
public final class ConditionalOddsRatio {
    private static final double EPSILON = Math.ulp(1.0);

    /** R's root finder stops this early, which shows in the digits that it prints. */
    private static final double TOLERANCE = Math.pow(EPSILON, 0.25);

    private final double tolerance;

    private final double[] logMass;
    private final int observed;

    /** Each table is four cells, column by column. */
    public ConditionalOddsRatio(double[] cells) {
        this(cells, TOLERANCE);
    }

    /** With roots found to another tolerance than R's, which leaves the fourth digit in doubt. */
    public ConditionalOddsRatio(double[] cells, double tolerance) {
        this.tolerance = tolerance;
        double[] sum = {0};
        int excess = 0;
        for (int at = 0; at < cells.length; at += 4) {
            Hypergeometric d = new Hypergeometric(
                    cells[at] + cells[at + 1], cells[at + 2] + cells[at + 3], cells[at] + cells[at + 2]);
            sum = convolve(sum, Vectors.of((int) (d.max() - d.min()) + 1, k -> d.density(d.min() + k, true)));
            excess += (int) (cells[at] - d.min());
        }
        logMass = sum;
        observed = excess;
    }

    private static double[] convolve(double[] a, double[] b) {
        return Vectors.of(a.length + b.length - 1, k -> {
            int from = Math.max(0, k - b.length + 1);
            double[] terms = Vectors.of(Math.min(k, a.length - 1) - from + 1, i -> a[from + i] + b[k - from - i]);
            double most = largest(terms);
            return most + Math.log(Vectors.sum(terms.length, i -> Math.exp(terms[i] - most)));
        });
    }

    private static double largest(double[] x) {
        double most = Double.NEGATIVE_INFINITY;
        for (double value : x) most = Math.max(most, value);
        return most;
    }

    private double[] mass(double ratio) {
        if (ratio == 0 || Double.isInfinite(ratio)) {
            return Vectors.of(logMass.length, k -> k == (ratio == 0 ? 0 : logMass.length - 1) ? 1 : 0);
        }
        double logRatio = Math.log(ratio);
        double[] logs = Vectors.of(logMass.length, k -> logMass[k] + k * logRatio);
        double most = largest(logs);
        double[] mass = Vectors.of(logs.length, k -> Math.exp(logs[k] - most));
        double total = Vectors.sum(mass);
        return Vectors.of(mass.length, k -> mass[k] / total);
    }

    private double atMost(double ratio) {
        return Vectors.sum(mass(ratio), 0, observed + 1);
    }

    private double atLeast(double ratio) {
        return Vectors.sum(mass(ratio), observed, logMass.length);
    }

    public double pValue(double ratio, Alternative alternative) {
        if (alternative != Alternative.TWO_SIDED) return Math.min(1, alternative.pValue(atMost(ratio), atLeast(ratio)));
        double[] mass = mass(ratio);
        return Math.min(1, Vectors.sum(mass.length, k -> mass[k] <= mass[observed] * (1 + 1e-7) ? mass[k] : 0));
    }

    /** The conditional maximum-likelihood estimate. */
    public double estimate() {
        if (observed == 0) return 0;
        if (observed == logMass.length - 1) return Double.POSITIVE_INFINITY;
        return rootOfRising(ratio -> {
            double[] mass = mass(ratio);
            return Vectors.sum(mass.length, k -> k * mass[k]) - observed;
        });
    }

    public double[] interval(double level, Alternative alternative) {
        double tail = alternative.tail(level);
        return alternative.interval(
                () -> observed == 0 ? 0 : rootOfRising(ratio -> atLeast(ratio) - tail),
                () -> observed == logMass.length - 1
                        ? Double.POSITIVE_INFINITY
                        : rootOfRising(ratio -> tail - atMost(ratio)),
                0,
                Double.POSITIVE_INFINITY);
    }

    private double rootOfRising(DoubleUnaryOperator f) {
        double atOne = f.applyAsDouble(1);
        if (Math.abs(atOne) < 1e-13) return 1;
        if (atOne > 0) return Brent.root(f, 0, 1, tolerance).x();
        return 1
                / Brent.root(t -> f.applyAsDouble(1 / t), EPSILON, 1, tolerance).x();
    }
}
