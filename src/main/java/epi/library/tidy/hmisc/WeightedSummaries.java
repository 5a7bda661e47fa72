package epi.library.tidy.hmisc;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.linear.Vectors;
import epi.model.describe.FrequencyWeighted;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Str;
import epi.value.Value;
import org.jspecify.annotations.Nullable;

/** Means, variances and quantiles with weights. */
final class WeightedSummaries {
    private WeightedSummaries() {}

    private static FrequencyWeighted sample(
            double[] x, double @Nullable [] given, boolean normalised, boolean complete) {
        double[] weights = given == null || given.length == 0 ? Vectors.filled(x.length, 1) : given;
        if (weights.length != x.length) throw new EpiError("'weights' must have a value for each of 'x'");
        int[] rows = Vectors.which(x.length, i -> !complete || !Double.isNaN(x[i] + weights[i]));
        double[] kept = Vectors.select(weights, rows);
        double scale = normalised ? rows.length / Vectors.sum(kept) : 1;
        return new FrequencyWeighted(Vectors.select(x, rows), Vectors.map(kept, w -> w * scale));
    }

    @Builtin(name = "wtd.mean", args = "x, weights = NULL, ~normwt, na.rm = TRUE", help = "A weighted mean.")
    static double mean(double[] x, double @Nullable [] weights, boolean complete) {
        return sample(x, weights, false, complete).mean();
    }

    @Builtin(
            name = "wtd.var",
            args = "x, weights = NULL, normwt = FALSE, na.rm = TRUE, method = c('unbiased', 'ML')",
            help = "A weighted variance; the weights are frequencies unless normwt = TRUE.")
    static double variance(double[] x, double @Nullable [] given, boolean normalised, boolean complete, String method) {
        FrequencyWeighted sample = sample(x, given, false, complete);
        double total = Vectors.sum(sample.weights());
        double lost = method.equals("ML")
                ? 0
                : normalised ? Vectors.sum(Vectors.map(sample.weights(), w -> w * w)) / total : 1;
        if (lost > 0 && total <= lost)
            throw new EpiError(
                    "the weights make up only one observation\nIf they are not frequencies, give normwt = TRUE");
        return sample.sumOfSquares() / (total - lost);
    }

    @Builtin(
            name = "wtd.quantile",
            args = "x, weights = NULL, probs = NULL, !type = 'quantile', normwt = FALSE, !na.rm = TRUE",
            help = "Weighted quantiles; the weights are frequencies unless normwt = TRUE.")
    static Value quantiles(
            Context context, double[] x, double @Nullable [] weights, double @Nullable [] given, boolean normalised) {
        double[] shares = given != null ? given : new double[] {0, 0.25, 0.5, 0.75, 1};
        if (Vectors.any(shares, p -> !(p >= 0 && p <= 1)))
            throw new EpiError("Probabilities must be between 0 and 1 inclusive");
        if (weights == null)
            return context.invoke("quantile", Dots.of(Dbl.of(x), Dbl.of(shares)).and("na.rm", true));
        int[] rows = Vectors.which(weights.length, i -> weights[i] != 0);
        if (weights.length != x.length) throw new EpiError("'weights' must have a value for each of 'x'");
        String[] labels = context.invoke("format", Dbl.of(Vectors.map(shares, p -> Math.rint(p * 1e4) / 100)))
                .strings();
        return Dbl.named(
                sample(Vectors.select(x, rows), Vectors.select(weights, rows), normalised, true)
                        .quantiles(shares),
                Str.array(labels.length, k -> labels[k] + "%"));
    }
}
