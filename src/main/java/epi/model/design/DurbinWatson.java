package epi.model.design;

import epi.math.distribution.Normal;
import epi.math.linear.Eigen;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;

/** The Durbin-Watson statistic of a linear model, and its distribution under independent normal errors. */
public record DurbinWatson(Qr design, double[] residuals) {
    private static double[] differences(double[] x) {
        return Vectors.of(x.length - 1, i -> x[i + 1] - x[i]);
    }

    /** The matrix of the sum of squared differences, times a vector. */
    private static double[] form(double[] x) {
        return Vectors.of(x.length, i -> (i > 0 ? x[i] - x[i - 1] : 0) + (i + 1 < x.length ? x[i] - x[i + 1] : 0));
    }

    public double statistic() {
        double[] steps = differences(residuals);
        return Vectors.dot(steps, steps) / Vectors.dot(residuals, residuals);
    }

    /** The lower tail of a normal distribution with the exact mean and variance. */
    public double approximateTail() {
        int n = residuals.length;
        int k = design.rank();
        Matrix q = design.q(k);
        Matrix formed = Matrix.byColumns(n, k, j -> form(q.column(j)));
        Matrix inner = q.cross(formed);
        double trace = 2.0 * (n - 1) - Vectors.sum(inner.diagonal());
        double squares = 2.0 * (3 * n - 4)
                - 2 * Vectors.dot(formed.data(), formed.data())
                + Vectors.dot(inner.data(), inner.data());
        double mean = trace / (n - k);
        return Normal.STANDARD.cdf(
                (statistic() - mean) / Math.sqrt(2 * (squares - trace * mean) / ((n - k) * (n - k + 2.0))));
    }

    /** The lower tail by Imhof's (1961) inversion, summed on a logarithmic scale. */
    public double exactTail() {
        int n = residuals.length;
        Matrix rest = design.q(n).selectColumns(Vectors.range(design.rank(), n));
        Matrix steps = Matrix.byColumns(n - 1, rest.cols(), j -> differences(rest.column(j)));
        double observed = statistic();
        double[] weights = Vectors.map(Eigen.ofSymmetric(steps.cross(steps)).values(), value -> value - observed);
        double step = 0.02;
        double integral = step
                * Vectors.sum(4000, i -> {
                    double u = Math.exp(step * (i - 2000));
                    return Math.sin(Vectors.sum(weights.length, j -> Math.atan(weights[j] * u)) / 2)
                            * Math.exp(-Vectors.sum(weights.length, j -> Math.log1p(Math.pow(weights[j] * u, 2))) / 4);
                });
        return Math.min(1, Math.max(0, 0.5 - integral / Math.PI));
    }
}
