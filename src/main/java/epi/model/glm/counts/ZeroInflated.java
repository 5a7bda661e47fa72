package epi.model.glm.counts;

import epi.math.distribution.NegativeBinomial;
import epi.math.distribution.Poisson;
import epi.math.distribution.Special;
import epi.math.linear.Lu;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.optimise.Minimum;
import epi.math.optimise.Objective;
import epi.math.optimise.VariableMetric;
import epi.model.glm.Glm;
import java.util.Arrays;

/**
 * Counts from a mixture of a point mass at zero and a Poisson or negative binomial. The parameters are the coefficients of the
 * count model, those of the zero model, and then the logarithm of theta if it is estimated.
 *
 * @param zero the binomial model of whether each count is zero
 * @param theta the shape: infinite for Poisson, NaN to estimate it
 */
public record ZeroInflated(Glm count, Glm zero, double theta) {
    /** The maximum, with the inverse of the numerical Hessian there, which is NaN if that is singular. */
    public record Fit(double[] parameters, Matrix covariance, double logLikelihood, Minimum search) {}

    /** The separate fits of the two parts. */
    private double[] start() {
        double[] start = Arrays.copyOf(count.fit().solution().coefficients(), size());
        System.arraycopy(
                zero.fit().solution().coefficients(),
                0,
                start,
                count.x().cols(),
                zero.x().cols());
        return start;
    }

    private int size() {
        return count.x().cols() + zero.x().cols() + (Double.isNaN(theta) ? 1 : 0);
    }

    public Fit fit(double tolerance, int maxIterations) {
        int n = count.x().rows();
        return maximise(
                (at, gradient) -> evaluate(at, gradient, new double[n], new double[n]),
                start(),
                tolerance,
                maxIterations);
    }

    /** Minus a log-likelihood, which writes its gradient into its second argument. */
    @FunctionalInterface
    interface Misfit {
        double at(double[] parameters, double[] gradient);
    }

    static Fit maximise(Misfit misfit, double[] start, double tolerance, int maxIterations) {
        int size = start.length;
        Objective objective = new Objective(p -> misfit.at(p, new double[size]), p -> {
            double[] gradient = new double[size];
            misfit.at(p, gradient);
            return gradient;
        });
        Minimum found = VariableMetric.minimise(objective, start, Double.NEGATIVE_INFINITY, tolerance, maxIterations);
        Matrix hessian = new Matrix(size, size, objective.hessian(found.x(), Vectors.filled(size, 1e-3)));
        Matrix covariance =
                Lu.of(hessian).logModulus() > Double.NEGATIVE_INFINITY ? hessian.inverse() : hessian.scale(Double.NaN);
        return new Fit(found.x(), covariance, -found.value(), found);
    }

    /** The derivative of the log density by the logarithm of theta. */
    static double shapeScore(double y, double mu, double theta) {
        return theta
                * (Special.digamma(y + theta)
                        - Special.digamma(theta)
                        - Math.log1p(mu / theta)
                        + (mu - y) / (mu + theta));
    }

    public static double logDensity(double y, double mu, double theta) {
        return Double.isInfinite(theta)
                ? new Poisson(mu).density(y, true)
                : new NegativeBinomial(theta, mu).density(y, true);
    }

    /** What each row adds to the score of each coefficient. */
    public Matrix scores(double[] parameters) {
        double[][] slopes = new double[2][count.x().rows()];
        evaluate(parameters, new double[size()], slopes[0], slopes[1]);
        return scores(count, slopes[0], zero, slopes[1]);
    }

    /** From the slopes of minus the log-likelihood in the two linear predictors. */
    static Matrix scores(Glm count, double[] byCount, Glm zero, double[] byZero) {
        Matrix x = count.x().toMatrix();
        Matrix z = zero.x().toMatrix();
        return Matrix.of(
                x.rows(),
                x.cols() + z.cols(),
                (i, j) -> j < x.cols() ? -byCount[i] * x.get(i, j) : -byZero[i] * z.get(i, j - x.cols()));
    }

    /** Minus the log-likelihood. Its gradient, and its slopes in each row's two predictors, are written into the further arguments. */
    private double evaluate(double[] parameters, double[] gradient, double[] byCount, double[] byZero) {
        int p = count.x().cols();
        int q = zero.x().cols();
        double shape = Double.isNaN(theta) ? Math.exp(parameters[p + q]) : theta;
        double[] logMean = count.predictor(Arrays.copyOf(parameters, p));
        double[] eta = zero.predictor(Arrays.copyOfRange(parameters, p, p + q));
        double[] extra = zero.family().link().inverse(eta);
        double[] slope = zero.family().link().slope(eta);
        double[] y = count.response().y();

        double[] terms = new double[y.length];
        for (int i = 0; i < y.length; i++) {
            double weight = -count.response().weights()[i];
            double mu = Math.exp(logMean[i]);
            double logCounted = Math.log1p(-extra[i]) + logDensity(y[i], mu, shape);
            double logTotal = y[i] > 0 ? logCounted : Math.log(extra[i] + Math.exp(logCounted));
            double share = Math.exp(logCounted - logTotal);
            terms[i] = weight * logTotal;
            byCount[i] = weight * share * (y[i] - mu) / (1 + mu / shape);
            byZero[i] = weight * slope[i] * ((y[i] > 0 ? 0 : Math.exp(-logTotal)) - share / (1 - extra[i]));
            if (Double.isNaN(theta)) {
                gradient[p + q] += weight * share * shapeScore(y[i], mu, shape);
            }
        }
        System.arraycopy(count.x().cross(byCount), 0, gradient, 0, p);
        System.arraycopy(zero.x().cross(byZero), 0, gradient, p, q);
        return Vectors.sum(terms);
    }
}
