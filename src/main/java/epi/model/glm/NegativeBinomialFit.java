package epi.model.glm;

import epi.math.linear.Vectors;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Negative binomial regression, which alternates between the coefficients and the shape. The fit's family has the shape before the last. */
public record NegativeBinomialFit(GlmFit fit, Theta theta, double twiceLogLikelihood, List<String> warnings) {
    /** Starts from a fit of the model as it is: Poisson, or negative binomial with a first guess. */
    public static NegativeBinomialFit of(Glm model, Start start) {
        Control control = model.control();
        Link link = model.family().link();
        GlmFit fit = model.fit(start);
        Set<String> warnings = new LinkedHashSet<>();
        Theta theta = estimate(model, fit.mu(), warnings);
        double scale = Math.sqrt(2.0 * Math.max(1, fit.residualDf()));
        double likelihood = logLikelihood(model, theta, fit.mu());
        double change = Double.POSITIVE_INFINITY;
        int round = 1;
        for (; round <= control.maxIterations() && change > control.epsilon(); round++) {
            double[] mu = fit.mu();
            fit = model.withFamily(new Family(new NegativeBinomialErrors(theta.value()), link))
                    .fit(Start.atMeans(mu));
            Theta next = estimate(model, mu, warnings);
            double nextLikelihood = logLikelihood(model, next, fit.mu());
            change = Math.abs(nextLikelihood - likelihood) / scale + Math.abs(next.value() - theta.value());
            theta = next;
            likelihood = nextLikelihood;
        }
        if (round > control.maxIterations()) {
            warnings.add("alternation limit reached");
            theta = new Theta(theta.value(), theta.standardError(), "alternation limit reached");
        }
        return new NegativeBinomialFit(fit, theta, 2 * likelihood, List.copyOf(warnings));
    }

    private static Theta estimate(Glm model, double[] mu, Set<String> warnings) {
        double[] weights = model.response().weights();
        Theta theta = Theta.estimate(
                model.response().y(),
                mu,
                weights,
                Vectors.sum(weights),
                model.control().maxIterations(),
                Theta.TOLERANCE);
        if (theta.warning() != null) warnings.add(theta.warning());
        return theta;
    }

    private static double logLikelihood(Glm model, Theta theta, double[] mu) {
        return -new NegativeBinomialErrors(theta.value()).aic(model.response(), mu, 0) / 2;
    }
}
