package epi.model.meta;

import epi.math.distribution.ChiSquared;
import epi.math.linear.Lu;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;

/**
 * What leaving out one study does to a meta-analysis (Viechtbauer and Cheung 2010).
 *
 * @param residual from the fit of the others
 * @param shifts of the coefficients, in standard errors
 */
public record StudyInfluence(
        double residual,
        double error,
        double fitShift,
        double cook,
        double covarianceRatio,
        double leverage,
        double[] shifts) {
    /** A fit; the scale is Knapp and Hartung's, or 1. */
    public record Summary(double[] beta, Matrix covariance, double tau2, double scale) {}

    public static StudyInfluence of(MetaRegression model, int i, Summary all, Summary others) {
        double[] x = model.x().row(i);
        double[] change = Vectors.along(all.beta, others.beta, -1);
        double leverage = all.covariance.quadraticForm(x) / all.scale / (model.v()[i] + all.tau2);
        double own = others.scale * (model.v()[i] + others.tau2);
        double[] variances = model.at(others.tau2).covariance().diagonal();
        return new StudyInfluence(
                model.y()[i] - Vectors.dot(x, others.beta),
                Math.sqrt(own + others.covariance.quadraticForm(x)),
                Vectors.dot(x, change) / Math.sqrt(leverage * own),
                all.covariance.inverse().quadraticForm(change),
                Math.exp(Lu.of(others.covariance).logModulus()
                        - Lu.of(all.covariance).logModulus()),
                leverage,
                Vectors.of(change.length, j -> change[j] / Math.sqrt(others.scale * variances[j])));
    }

    /** By the limits that metafor documents, among k studies. */
    public boolean isLarge(int k) {
        double p = shifts.length;
        return Math.abs(fitShift) > 3 * Math.sqrt(p / (k - p))
                || new ChiSquared(p).cdf(cook) > 0.5
                || leverage > 3 * p / k
                || Vectors.maxAbs(shifts) > 1;
    }
}
