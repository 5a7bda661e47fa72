package epi.model.glm;

import epi.math.distribution.Special;
import epi.math.linear.Vectors;
import java.util.function.IntToDoubleFunction;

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
        double[] y = response.y();
        IntToDoubleFunction ways =
                Theta.rises(y, count -> Special.logGamma(theta + count) - Special.logGamma(count + 1));
        return -2
                * Vectors.sum(
                        mu.length,
                        i -> response.weights()[i]
                                * (ways.applyAsDouble(i)
                                        - theta * Math.log1p(mu[i] / theta)
                                        + (y[i] == 0 ? 0 : y[i] * Math.log(mu[i] / (theta + mu[i])))));
    }
}
