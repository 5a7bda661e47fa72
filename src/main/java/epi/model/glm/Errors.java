package epi.model.glm;

/** The distribution of a response about its mean: its variance function and its likelihood. */
public sealed interface Errors permits StandardErrors, NegativeBinomialErrors {
    double variance(double mu);

    /** What one observation of weight 1 adds to the deviance. */
    double deviance(double y, double mu);

    /** What some rows add to the deviance. */
    default double deviance(Response response, double[] mu, int from, int to) {
        double[] y = response.y();
        double[] weights = response.weights();
        double sum = 0;
        for (int i = from; i < to; i++) sum += weights[i] * deviance(y[i], mu[i]);
        return sum;
    }

    boolean allows(double mu);

    /** Minus twice the log-likelihood, plus 2 if a scale is estimated. */
    double aic(Response response, double[] mu, double deviance);
}
