package epi.model.design;

import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;

/** The powers of some predictors that straighten a regression: Box and Tidwell (1962), Technometrics 4, 531-550. */
public record BoxTidwell(double[] y, Matrix transformed, Matrix others) {
    public record Powers(double[] values, int iterations, boolean converged) {}

    /** The t statistic of each added variable x log x, and the F of them all. */
    public record Scores(double[] t, double f, int df) {}

    /** The columns are the powers, then any x log x, then the other predictors. */
    private Qr design(double[] powers, boolean constructed) {
        int k = transformed.cols();
        int own = constructed ? 2 * k : k;
        Matrix x = Matrix.of(y.length, own + others.cols(), (i, j) -> {
            if (j >= own) return others.get(i, j - own);
            double value = Math.pow(transformed.get(i, j % k), powers[j % k]);
            return j < k ? value : value * Math.log(value);
        });
        Qr qr = Vectors.allFinite(x.data()) ? Qr.of(x, 1e-10) : null;
        if (qr == null || qr.rank() < x.cols())
            throw new ArithmeticException(
                    "the powers cannot be estimated: a predictor has no effect, or too few values");
        return qr;
    }

    public Powers powers(double tolerance, int limit) {
        int k = transformed.cols();
        double[] powers = Vectors.filled(k, 1);
        for (int step = 0; ; step++) {
            double[] last = powers;
            double[] slopes = design(last, false).coefficients(y);
            double[] bends = design(last, true).coefficients(y);
            double[] next = Vectors.of(k, j -> last[j] * (1 + bends[k + j] / slopes[j]));
            boolean settled =
                    step > 0 && Vectors.maxAbs(Vectors.of(k, j -> (last[j] - next[j]) / next[j])) <= tolerance;
            if (settled || step >= limit) return new Powers(next, step, settled);
            powers = next;
        }
    }

    public Scores scores() {
        int k = transformed.cols();
        Qr full = design(Vectors.filled(k, 1), true);
        double[] left = full.residuals(y);
        double[] plain = design(Vectors.filled(k, 1), false).residuals(y);
        int df = y.length - full.rank();
        double variance = Vectors.dot(left, left) / df;
        double[] unscaled = full.triangle().inverseOfCross().diagonal();
        return new Scores(
                Vectors.of(k, j -> full.coefficients(y)[k + j] / Math.sqrt(variance * unscaled[k + j])),
                (Vectors.dot(plain, plain) - Vectors.dot(left, left)) / k / variance,
                df);
    }
}
