package epi.model.design;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.Arrays;

/** A least-squares fit with its residuals, which are not weighted. */
public record LinearModel(Solution solution, double[] residuals) {
    private static final int MOST_CELLS_REFINED = 100_000;
    /** A column that keeps less of its length than this costs the coefficients a digit or more. */
    private static final double ILL_CONDITIONED = 0.01;

    public static LinearModel of(Design x, double[] weights, double[] y, double tolerance) {
        Solution solution = LeastSquares.once(x, weights, y, tolerance);
        if ((long) x.rows() * x.cols() <= MOST_CELLS_REFINED && isIllConditioned(solution.triangle())) {
            refine(x, weights, y, solution);
        }
        double[] residuals = x.times(solution.coefficients());
        boolean saturated = solution.rank() == y.length;
        for (int i = 0; i < y.length; i++) residuals[i] = saturated ? 0 : y[i] - residuals[i];
        return new LinearModel(solution, residuals);
    }

    private static boolean isIllConditioned(Matrix r) {
        return Vectors.any(r.cols(), k -> Math.abs(r.get(k, k)) < ILL_CONDITIONED * Vectors.maxAbs(r.column(k)));
    }

    /** Corrects the coefficients by the gradient at them, which is worked out in twice the precision. */
    private static void refine(Design design, double[] weights, double[] y, Solution solution) {
        Matrix x = design.toMatrix();
        double[] beta = solution.coefficients();
        for (int round = 0; round < 2; round++) {
            DoubleDouble[] gradient = new DoubleDouble[beta.length];
            Arrays.setAll(gradient, j -> new DoubleDouble());
            for (int i = 0; i < y.length; i++) {
                DoubleDouble residual = new DoubleDouble();
                residual.addProduct(y[i], 1);
                for (int j = 0; j < beta.length; j++) residual.addProduct(-beta[j], x.get(i, j));
                for (int j = 0; j < beta.length; j++) {
                    gradient[j].addProduct(weights[i] * x.get(i, j), residual.high);
                    gradient[j].addProduct(weights[i] * x.get(i, j), residual.low);
                }
            }
            double[] correction = new Cholesky(solution.triangle(), solution.kept(), beta.length)
                    .solve(Vectors.of(beta.length, j -> gradient[j].high + gradient[j].low));
            if (!Vectors.allFinite(correction)) return;
            for (int j = 0; j < beta.length; j++) beta[j] += correction[j];
        }
    }

    private static final class DoubleDouble {
        private double high;
        private double low;

        void addProduct(double a, double b) {
            double product = a * b;
            double sum = high + product;
            double part = sum - high;
            low += (high - (sum - part)) + (product - part) + Math.fma(a, b, -product);
            high = sum;
        }
    }
}
