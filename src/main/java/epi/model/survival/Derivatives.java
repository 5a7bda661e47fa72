package epi.model.survival;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import org.jspecify.annotations.Nullable;

/** A log-likelihood with its gradient and its negated Hessian. */
record Derivatives(double logLikelihood, double[] score, Matrix information) {
    private static final double SINGULAR = 1.8e-12;

    Cholesky factor() {
        return Cholesky.dropping(information, SINGULAR);
    }

    double[] step() {
        return factor().solve(score);
    }

    Derivatives less(@Nullable Matrix penalty, double[] beta) {
        if (penalty == null) return this;
        double[] pull = penalty.times(beta);
        return new Derivatives(
                logLikelihood - Vectors.dot(pull, beta) / 2,
                Vectors.of(beta.length, j -> score[j] - pull[j]),
                information.plus(penalty));
    }
}
