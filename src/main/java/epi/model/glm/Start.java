package epi.model.glm;

import org.jspecify.annotations.Nullable;

/** Where the iterations begin: at a linear predictor, or else at coefficients, or else at means, or else at the family's own. */
public record Start(double @Nullable [] eta, double @Nullable [] coefficients, double @Nullable [] means) {
    public static final Start DEFAULT = new Start(null, null, null);

    public static Start atPredictor(double[] eta) {
        return new Start(eta, null, null);
    }

    public static Start atMeans(double[] means) {
        return new Start(null, null, means);
    }
}
