package epi.math.spline;

import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;

/**
 * Polynomials that are orthonormal over a sample, as the constants of their three-term recurrence.
 *
 * @param norm2 1, then the squared length of each monic polynomial from degree 0
 */
public record OrthogonalPolynomials(double[] alpha, double[] norm2) {
    public static OrthogonalPolynomials over(double[] x, int degree) {
        int n = x.length;
        double mean = Vectors.sum(x) / n;
        Qr powers = Qr.overwriting(Matrix.of(n, degree + 1, (i, j) -> Math.pow(x[i] - mean, j)), Qr.DEFAULT_TOLERANCE);
        if (powers.rank() < degree) {
            throw new IllegalArgumentException("'degree' must be less than number of unique points");
        }
        double[] alpha = new double[degree];
        double[] norm2 = Vectors.filled(degree + 2, 1);
        for (int j = 0; j <= degree; j++) {
            double[] unit = new double[n];
            unit[j] = powers.packed().get(j, j);
            double[] monic = powers.qy(unit);
            norm2[j + 1] = Vectors.sum(n, i -> monic[i] * monic[i]);
            if (j < degree) alpha[j] = Vectors.sum(n, i -> (x[i] - mean) * monic[i] * monic[i]) / norm2[j + 1] + mean;
        }
        return new OrthogonalPolynomials(alpha, norm2);
    }

    /** The polynomials from degree 1, at each x. */
    public Matrix basis(double[] x) {
        Matrix result = Matrix.zeros(x.length, alpha.length);
        for (int i = 0; i < x.length; i++) {
            double before = 0;
            double current = 1;
            for (int j = 0; j < alpha.length; j++) {
                double next = (x[i] - alpha[j]) * current - norm2[j + 1] / norm2[j] * before;
                before = current;
                current = next;
                result.set(i, j, current / Math.sqrt(norm2[j + 2]));
            }
        }
        return result;
    }
}
