package epi.model.glm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.math.linear.Matrix;
import epi.model.design.Design;
import epi.model.glm.counts.Hurdle;
import epi.model.glm.counts.ZeroInflated;
import org.junit.jupiter.api.Test;

/** The scores of a count of 0 and a count of 3, at a Poisson mean of 1 and a chance of one half. */
class TwoPartScoresTest {
    private static final double INFINITE = Double.POSITIVE_INFINITY;
    private static final Glm COUNT = part(StandardErrors.POISSON, StandardLink.LOG, 0, 3);

    private static Glm part(Errors errors, Link link, double... y) {
        return new Glm(
                Design.of(Matrix.ofColumn(1, 1)),
                new Response(y, new double[] {1, 1}, null),
                null,
                new Family(errors, link),
                Control.DEFAULT);
    }

    @Test
    void ofAZeroInflatedModel() {
        double counted = 1 / (1 + Math.E);
        Glm zero = part(StandardErrors.BINOMIAL, StandardLink.LOGIT, 1, 0);
        assertThat(new ZeroInflated(COUNT, zero, INFINITE).scores(new double[2]).data())
                .containsExactly(new double[] {-counted, 2, 0.5 - counted, -0.5}, within(1e-12));
    }

    @Test
    void ofAHurdleModel() {
        Glm positive = part(StandardErrors.BINOMIAL, StandardLink.LOGIT, 0, 1);
        assertThat(new Hurdle(COUNT, positive, INFINITE).scores(new double[2]).data())
                .containsExactly(new double[] {0, 3 - 1 / (1 - Math.exp(-1)), -0.5, 0.5}, within(1e-12));
    }
}
