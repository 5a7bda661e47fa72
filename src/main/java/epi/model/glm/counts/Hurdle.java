package epi.model.glm.counts;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.optimise.Minimum;
import epi.model.glm.Glm;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;

/**
 * Mullahy's (1986) model: whether a count is positive, and then its size from a Poisson or negative binomial without zero.
 * The two parts are fitted apart. The parameters are ordered as in {@link ZeroInflated}.
 *
 * @param positive the binomial model of whether each count is positive
 * @param theta the shape: infinite for Poisson, NaN to estimate it
 */
public record Hurdle(Glm count, Glm positive, double theta) {
    public ZeroInflated.Fit fit(double tolerance, int maxIterations) {
        int p = count.x().cols();
        int q = positive.x().cols();
        int n = count.x().rows();
        ZeroInflated.Fit sizes = ZeroInflated.maximise(
                (at, gradient) -> truncated(at, gradient, new double[n]),
                Arrays.copyOf(count.fit().solution().coefficients(), Double.isNaN(theta) ? p + 1 : p),
                tolerance,
                maxIterations);
        ZeroInflated.Fit crossing = ZeroInflated.maximise(
                (at, gradient) -> binary(at, gradient, new double[n]),
                positive.fit().solution().coefficients(),
                tolerance,
                maxIterations);
        int size = sizes.parameters().length + q;
        IntPredicate isBinary = j -> j >= p && j < p + q;
        IntUnaryOperator own = j -> isBinary.test(j) ? j - p : Math.min(j, p);
        IntFunction<ZeroInflated.Fit> part = j -> isBinary.test(j) ? crossing : sizes;
        double[] parameters = Vectors.of(size, j -> part.apply(j).parameters()[own.applyAsInt(j)]);
        double logLikelihood = sizes.logLikelihood() + crossing.logLikelihood();
        Minimum first = sizes.search();
        Minimum second = crossing.search();
        return new ZeroInflated.Fit(
                parameters,
                Matrix.of(
                        size,
                        size,
                        (i, j) -> isBinary.test(i) == isBinary.test(j)
                                ? part.apply(i).covariance().get(own.applyAsInt(i), own.applyAsInt(j))
                                : 0),
                logLikelihood,
                new Minimum(
                        parameters,
                        -logLikelihood,
                        first.evaluations() + second.evaluations(),
                        first.gradients() + second.gradients(),
                        first.converged() && second.converged()));
    }

    /** What each row adds to the score of each coefficient. */
    public Matrix scores(double[] parameters) {
        int p = count.x().cols();
        int q = positive.x().cols();
        double[][] slopes = new double[2][count.x().rows()];
        truncated(Vectors.of(parameters.length - q, j -> parameters[j < p ? j : j + q]), new double[p + 1], slopes[0]);
        binary(Arrays.copyOfRange(parameters, p, p + q), new double[q], slopes[1]);
        return ZeroInflated.scores(count, slopes[0], positive, slopes[1]);
    }

    private static double oddsOfZero(double mu, double theta) {
        return 1 / Math.expm1(-ZeroInflated.logDensity(0, mu, theta));
    }

    /** The derivative of the log density of a positive count by the logarithm of the untruncated mean. */
    private static double truncatedScore(double y, double mu, double theta) {
        return (y - mu - oddsOfZero(mu, theta) * mu) / (1 + mu / theta);
    }

    private double truncated(double[] parameters, double[] gradient, double[] slopes) {
        int p = count.x().cols();
        double shape = Double.isNaN(theta) ? Math.exp(parameters[p]) : theta;
        double[] logMean = count.predictor(Arrays.copyOf(parameters, p));
        double[] y = count.response().y();

        double[] terms = new double[y.length];
        for (int i : Vectors.which(y.length, row -> y[row] > 0)) {
            double weight = -count.response().weights()[i];
            double mu = Math.exp(logMean[i]);
            double odds = oddsOfZero(mu, shape);
            terms[i] = weight * (ZeroInflated.logDensity(y[i], mu, shape) + Math.log1p(odds));
            slopes[i] = weight * truncatedScore(y[i], mu, shape);
            if (Double.isNaN(theta))
                gradient[p] += weight
                        * (ZeroInflated.shapeScore(y[i], mu, shape) + odds * ZeroInflated.shapeScore(0, mu, shape));
        }
        System.arraycopy(count.x().cross(slopes), 0, gradient, 0, p);
        return Vectors.sum(terms);
    }

    private double binary(double[] parameters, double[] gradient, double[] slopes) {
        double[] eta = positive.predictor(parameters);
        double[] chance = positive.family().link().inverse(eta);
        double[] slope = positive.family().link().slope(eta);
        double[] y = positive.response().y();
        double[] weights = positive.response().weights();
        Arrays.setAll(slopes, i -> weights[i] * slope[i] * (chance[i] - y[i]) / (chance[i] * (1 - chance[i])));
        System.arraycopy(positive.x().cross(slopes), 0, gradient, 0, gradient.length);
        return -Vectors.sum(y.length, i -> weights[i] * Math.log(y[i] > 0 ? chance[i] : 1 - chance[i]));
    }
}
