package epi.model.glm.classes;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.glm.Control;
import epi.model.glm.Family;
import epi.model.glm.Glm;
import epi.model.glm.GlmFit;
import epi.model.glm.Response;
import epi.model.glm.StandardErrors;
import epi.model.glm.StandardLink;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Brant's (1990) comparison of the logistic models for lying above each cut of an ordered response.
 *
 * @param slopes those of each cut in turn
 */
public record Brant(int cuts, double[] slopes, Matrix covariance) {
    /** The design starts with an intercept, and the classes count from 0. */
    public static Brant of(Design x, int[] classes, int cuts, double[] weights, double @Nullable [] offset) {
        List<GlmFit> fits = Vectors.each(
                cuts,
                k -> new Glm(
                                x,
                                new Response(Vectors.of(classes.length, i -> classes[i] > k ? 1 : 0), weights, null),
                                offset,
                                new Family(StandardErrors.BINOMIAL, StandardLink.LOGIT),
                                Control.DEFAULT)
                        .fit());
        BiFunction<Integer, Integer, Matrix> shared = (k, l) -> x.gram(Vectors.of(
                classes.length,
                i -> weights[i]
                        * fits.get(Math.max(k, l)).mu()[i]
                        * (1 - fits.get(Math.min(k, l)).mu()[i])));
        List<Matrix> inverses = Vectors.each(cuts, k -> shared.apply(k, k).inverse());
        List<Matrix> blocks = Vectors.each(
                cuts * cuts,
                at -> inverses.get(at / cuts)
                        .times(shared.apply(at / cuts, at % cuts))
                        .times(inverses.get(at % cuts)));
        int p = x.cols() - 1;
        return new Brant(
                cuts,
                Vectors.of(cuts * p, j -> fits.get(j / p).solution().coefficients()[1 + j % p]),
                Matrix.of(
                        cuts * p,
                        cuts * p,
                        (i, j) -> blocks.get(i / p * cuts + j / p).get(1 + i % p, 1 + j % p)));
    }

    /** Wald's statistic for the hypothesis that each of these slopes is the same at every cut. */
    public double statistic(int[] chosen) {
        int p = slopes.length / cuts;
        Matrix differences = Matrix.zeros(chosen.length * (cuts - 1), slopes.length);
        for (int row = 0; row < differences.rows(); row++) {
            differences.set(row, chosen[row % chosen.length], 1);
            differences.set(row, (1 + row / chosen.length) * p + chosen[row % chosen.length], -1);
        }
        return differences.sandwich(covariance).inverse().quadraticForm(differences.times(slopes));
    }
}
