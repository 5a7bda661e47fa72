package epi.model.glm;

import epi.math.distribution.Special;
import epi.math.linear.Vectors;

/** Counts whose variance is mu + mu^2 / theta. */
public record NegativeBinomialErrors(double theta) implements Errors {
    @Override
    public double variance(double mu) {
        return mu + mu * mu / theta;
    }

    @Override
    public double deviance(double y, double mu) {
        return 2 * (y * Math.log(Math.max(1, y) / mu) - (y + theta) * Math.log((y + theta) / (mu + theta)));
    }

    @Override
    public boolean allows(double mu) {
        return mu > 0;
    }

    @Override
    public double aic(Response response, double[] mu, double deviance) {
        return -2 * Vectors.sum(mu.length, i -> response.weights()[i] * logDensity(response.y()[i], mu[i]));
    }

    public double logDensity(double y, double mu) {
        return Special.logGamma(theta + y)
                - Special.logGamma(theta)
                - Special.logGamma(y + 1)
                + theta * Math.log(theta)
                + (y == 0 ? 0 : y * Math.log(mu))
                - (theta + y) * Math.log(theta + mu);
    }
}
