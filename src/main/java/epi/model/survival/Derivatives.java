package epi.model.survival;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;

/** A log-likelihood with its gradient and its negated Hessian. */
record Derivatives(double logLikelihood, double[] score, Matrix information) {
    private static final double SINGULAR = 1.8e-12;

    Cholesky factor() {
        return Cholesky.dropping(information, SINGULAR);
    }

    double[] step() {
        return factor().solve(score);
    }
}
