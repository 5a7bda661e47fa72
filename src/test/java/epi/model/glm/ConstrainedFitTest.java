package epi.model.glm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ConstrainedFitTest {
    @Test
    void findsTheBoundaryOfAnAdditiveRateModel() {
        Design x = Design.of(Matrix.of(4, 2, (i, j) -> j == 0 ? 1 : i + 1));
        GlmFit fit = new Glm(
                        x,
                        Response.of(new double[] {5, 1, 0, 0}),
                        null,
                        new Family(StandardErrors.POISSON, StandardLink.IDENTITY),
                        Control.DEFAULT)
                .fit();
        assertThat(fit.solution().coefficients()).containsExactly(new double[] {4, -1}, within(1e-8));
        assertThat(fit.events()).containsExactlyInAnyOrder(GlmFit.Event.CONSTRAINED, GlmFit.Event.ON_BOUNDARY);
    }

    @Test
    void randomProblemsEndValidAndOptimal() {
        Random random = new Random(4);
        int onBoundary = 0;
        for (int problem = 0; problem < 500; problem++) {
            Glm model = randomModel(random, problem % 3);
            GlmFit fit = ConstrainedFit.of(model);
            assertThat(fit.converged()).as("problem %d", problem).isTrue();
            assertThat(Arrays.stream(fit.mu()).allMatch(model.family().errors()::allows))
                    .isTrue();
            assertThat(unexplainedScore(fit)).as("problem %d", problem).isLessThan(1e-3);
            if (fit.events().contains(GlmFit.Event.ON_BOUNDARY)) onBoundary++;
        }
        assertThat(onBoundary).isBetween(100, 480);
    }

    private static Glm randomModel(Random random, int kind) {
        int n = 15 + random.nextInt(40);
        Matrix x = Matrix.of(n, 2 + random.nextInt(3), (i, j) -> j == 0 ? 1 : j == 2 ? i % 2 : random.nextGaussian());
        double[] y = Vectors.of(n, i -> {
            double risk = StandardLink.LOGIT.mean(1.5 * x.get(i, 1) - 0.3);
            return IntStream.range(0, kind == 2 ? 4 : 1)
                    .filter(k -> random.nextDouble() < risk)
                    .count();
        });
        Family family = new Family(
                kind == 2 ? StandardErrors.POISSON : StandardErrors.BINOMIAL,
                kind == 0 ? StandardLink.LOG : StandardLink.IDENTITY);
        double[] offset = kind == 0 && random.nextBoolean() ? Vectors.of(n, i -> random.nextDouble()) : null;
        return new Glm(Design.of(x), Response.of(y), offset, family, Control.DEFAULT);
    }

    /** The Karush-Kuhn-Tucker conditions: the score is a non-negative combination of the outward normals of the active rows. */
    private static double unexplainedScore(GlmFit fit) {
        Glm model = fit.model();
        double[] mu = fit.mu();
        double[] slope = model.family().link().slope(fit.eta());
        double[] score = model.x()
                .cross(Vectors.of(
                        mu.length,
                        i -> (model.response().y()[i] - mu[i])
                                * slope[i]
                                / model.family().errors().variance(mu[i])));
        Matrix x = model.x().toMatrix();
        int[] active = Vectors.which(
                mu.length,
                i -> mu[i] < 1e-6 || (mu[i] > 1 - 1e-6 && model.family().errors() == StandardErrors.BINOMIAL));
        double[] multipliers = new double[active.length];
        for (int sweep = 0; sweep < 200_000 && active.length > 0 && Vectors.maxAbs(score) > 5e-4; sweep++) {
            for (int k = 0; k < active.length; k++) {
                double[] row = x.row(active[k]);
                double sign = mu[active[k]] < 0.5 ? -1 : 1;
                double change = Math.max(-multipliers[k], sign * Vectors.dot(score, row) / Vectors.dot(row, row));
                multipliers[k] += change;
                for (int j = 0; j < row.length; j++) score[j] -= change * sign * row[j];
            }
        }
        return Vectors.maxAbs(score);
    }
}
