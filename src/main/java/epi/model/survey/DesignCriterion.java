package epi.model.survey;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;

/** The design-based AIC of Lumley and Scott (2015), in which each parameter but the intercept counts by its design effect. */
public record DesignCriterion(double misfit, double effective, int parameters) {
    /** From the covariances of the slopes: under independent sampling, and under the design. */
    public static DesignCriterion of(double deviance, Matrix naive, Matrix actual) {
        return new DesignCriterion(
                deviance, naive.rows() == 0 ? 0 : Vectors.sum(RaoScott.effects(naive, actual)), naive.rows());
    }

    /** For normal errors, whose variance is one more parameter. {@code unscaled} is for a variance of 1. */
    public static DesignCriterion ofNormal(double[] residuals, double[] weights, Matrix unscaled, Matrix actual) {
        double total = Vectors.sum(weights);
        double variance = Vectors.sum(weights.length, i -> weights[i] * residuals[i] * residuals[i]) / total;
        DesignCriterion slopes = of(total * (Math.log(2 * Math.PI * variance) + 1), unscaled.scale(variance), actual);
        // Observed: R counts the variance as the ratio of its information to the mean square of its score.
        double scores =
                Vectors.sum(weights.length, i -> weights[i] * Math.pow(residuals[i] * residuals[i] / variance - 1, 2));
        return new DesignCriterion(slopes.misfit, slopes.effective + 2 * total / scores, slopes.parameters + 1);
    }

    public double value(double penalty) {
        return misfit + penalty * effective;
    }

    public double meanEffect() {
        return effective / parameters;
    }
}
