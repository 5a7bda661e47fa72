package epi.library.pscl;

import epi.eval.Context;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Models;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.glm.Link;
import epi.model.glm.StandardLink;
import epi.model.glm.counts.ZeroInflated;
import epi.value.Call;
import epi.value.Lst;
import java.util.Objects;

/**
 * The two parts of a zero-inflated fit, on the rows of a frame. A hurdle model is the same mixture, but its share of extra zeros may be negative.
 */
record Mixture(double[] count, double[] zero, double theta) {
    static Mixture of(Context context, Lst fit, ModelFrame frame) {
        double[] count = StandardLink.LOG.inverse(predictor(context, fit, frame, "count"));
        double[] chance = link(fit).inverse(predictor(context, fit, frame, "zero"));
        double theta = fit.has("theta")
                ? fit.number("theta")
                : ZeroInflatedModels.shapeOf(ZeroInflatedModels.distribution(fit));
        if (!ZeroInflatedModels.isHurdle(fit)) return new Mixture(count, chance, theta);
        return new Mixture(
                count,
                Vectors.of(count.length, i -> 1 + chance[i] / Math.expm1(ZeroInflated.logDensity(0, count[i], theta))),
                theta);
    }

    static Link link(Lst fit) {
        return Objects.requireNonNull(StandardLink.named(fit.text("link")));
    }

    static Terms terms(Lst fit, String part) {
        return new Terms((Call) fit.list("terms").get(part)).withoutResponse();
    }

    static Design design(Context context, Lst fit, ModelFrame frame, String part) {
        return ModelMatrix.of(
                        Models.host(context),
                        terms(fit, part),
                        frame,
                        fit.list("contrasts").get(part))
                .design();
    }

    static double[] predictor(Context context, Lst fit, ModelFrame frame, String part) {
        double[] eta =
                design(context, fit, frame, part).times(fit.list("coefficients").numbers(part));
        double[] offset = ZeroInflatedModels.offset(frame, terms(fit, part), part.equals("count"));
        return Vectors.of(eta.length, i -> eta[i] + offset[i]);
    }

    double[] mean() {
        return Vectors.of(count.length, i -> (1 - zero[i]) * count[i]);
    }

    double variance(int i) {
        return (1 - zero[i]) * count[i] * (1 + (zero[i] + 1 / theta) * count[i]);
    }

    double probability(int i, double y) {
        return (y == 0 ? zero[i] : 0) + (1 - zero[i]) * Math.exp(ZeroInflated.logDensity(y, count[i], theta));
    }
}
