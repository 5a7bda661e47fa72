package epi.model.glm;

import epi.math.linear.Vectors;
import epi.model.design.Design;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A generalised linear model with its data, ready to be fitted. */
public record Glm(Design x, Response response, double @Nullable [] offset, Family family, Control control) {
    public Glm withDesign(Design other) {
        return new Glm(other, response, offset, family, control);
    }

    public Glm withOffset(double @Nullable [] other) {
        return new Glm(x, response, other, family, control);
    }

    public Glm withFamily(Family other) {
        return new Glm(x, response, offset, other, control);
    }

    public double offsetAt(int row) {
        return offset == null ? 0 : offset[row];
    }

    public double[] predictor(double[] coefficients) {
        double[] eta = x.times(coefficients);
        for (int i = 0; offset != null && i < eta.length; i++) eta[i] += offset[i];
        return eta;
    }

    public double deviance(double[] mu) {
        return Vectors.sum(
                mu.length, i -> response.weights()[i] * family.errors().deviance(response.y()[i], mu[i]));
    }

    public GlmFit fit() {
        return fit(Start.DEFAULT);
    }

    /** Iterates as R does. Where its first step leaves the valid region, and R would stop, the fit is the constrained maximum. */
    public GlmFit fit(Start start) {
        GlmFit fit = new Irls(this).run(start, (iteration, deviance) -> {});
        return fit != null ? fit : ConstrainedFit.of(this);
    }

    /** The deviance with only the offset, and the intercept if there is to be one. */
    public double nullDeviance(boolean intercept, double[] fittedMeans) {
        int n = x.rows();
        if (!intercept) return deviance(family.link().inverse(offset == null ? new double[n] : offset));
        if (offset == null) return deviance(Vectors.filled(n, response.weightedMean()));
        return withDesign(Design.ofTerms(n, List.of(List.of())))
                .fit(Start.atMeans(fittedMeans))
                .deviance();
    }
}
