package epi.model.additive;

import epi.math.linear.Cholesky;
import epi.math.linear.Eigen;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;

/**
 * The share of a term that other terms could imitate (Wood 2017, section 5.11).
 *
 * @param worst for any coefficients
 * @param observed for the fitted ones
 * @param estimate of its whole basis
 */
public record Concurvity(double worst, double observed, double estimate) {
    /** From X'X, for two sets of its columns. */
    public static Concurvity of(Matrix gram, int[] own, int[] others, double[] beta) {
        Matrix whole = gram.select(own, own);
        Matrix shared = gram.select(own, others)
                .sandwich(Cholesky.dropping(gram.select(others, others), 1e-12).inverse());
        Cholesky factor = Cholesky.dropping(whole, 1e-12);
        Matrix relative =
                factor.upper().invertUpper().transpose().sandwich(shared.select(factor.kept(), factor.kept()));
        double[] coefficients = Vectors.select(beta, own);
        return new Concurvity(
                Eigen.ofSymmetric(relative).values()[0],
                shared.quadraticForm(coefficients) / whole.quadraticForm(coefficients),
                Vectors.sum(shared.diagonal()) / Vectors.sum(whole.diagonal()));
    }
}
