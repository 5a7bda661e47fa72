package epi.model.gee;

import epi.math.linear.Vectors;
import epi.model.glm.Errors;
import epi.model.glm.Glm;

/** Fitted values, with the unweighted Pearson residuals and the slope of the mean over its standard deviation. */
public record Means(double[] eta, double[] mu, double[] pearson, double[] scaledSlope) {
    static Means at(Glm model, double[] coefficients) {
        Errors errors = model.family().errors();
        double[] eta = model.predictor(coefficients);
        double[] mu = model.family().link().inverse(eta);
        if (!Vectors.all(mu, m -> Double.isFinite(m) && errors.allows(m))) {
            throw new ArithmeticException(
                    "the estimating equations lead to fitted values outside their valid range: try a simpler correlation structure or another link");
        }
        double[] slope = model.family().link().slope(eta);
        double[] sd = Vectors.of(mu.length, i -> Math.sqrt(errors.variance(mu[i])));
        return new Means(
                eta,
                mu,
                Vectors.of(mu.length, i -> (model.response().y()[i] - mu[i]) / sd[i]),
                Vectors.of(mu.length, i -> slope[i] / sd[i]));
    }
}
