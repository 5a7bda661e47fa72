package epi.model.additive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.math.distribution.ChiSquared;
import epi.math.distribution.ChiSquaredSum;
import epi.math.distribution.FisherF;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.glm.Control;
import epi.model.glm.Family;
import epi.model.glm.Glm;
import epi.model.glm.Response;
import epi.model.glm.StandardErrors;
import epi.model.glm.StandardLink;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AdditiveModelTest {
    private static final SmoothnessCriterion REML =
            new SmoothnessCriterion(SmoothnessCriterion.Kind.REML, Double.NaN, 1);

    private static AdditiveFit fit(
            double[] y,
            Family family,
            PenalisedBasis shape,
            DistinctRows x,
            double smoothing,
            SmoothnessCriterion criterion) {
        Glm constant =
                new Glm(Design.ofTerms(y.length, List.of(List.of())), Response.of(y), null, family, Control.DEFAULT);
        return new AdditiveModel(
                        constant,
                        List.of(new SmoothTerm(shape, x, null, new int[] {0})),
                        new double[] {smoothing},
                        criterion)
                .fit();
    }

    @Test
    void aBalancedRandomEffectHasTheVariancesOfTheAnalysisOfVariance() {
        double[] y = {1, 2, 3, 4, 6, 8, 7, 9, 11};
        DistinctRows groups = DistinctRows.of(Matrix.ofColumn(1, 1, 1, 2, 2, 2, 3, 3, 3));
        PenalisedBasis cells =
                new SmoothRecipe("re", -1, new int[0], null, new int[] {3}, 2000, 1, false).build(groups, text -> {});
        AdditiveFit fit = fit(y, new Family(StandardErrors.GAUSSIAN, StandardLink.IDENTITY), cells, groups, -1, REML);
        // The mean squares are 37 between and 3 within.
        assertThat(fit.scale()).isCloseTo(3, within(1e-4));
        assertThat(fit.scale() / fit.smoothing()[0]).isCloseTo((37 - 3) / 3.0, within(1e-3));
    }

    @Test
    void aHugePenaltyLeavesTheStraightLine() {
        double[] x = Vectors.of(30, i -> i * i / 100.0);
        double[] y = Vectors.of(30, i -> i % 4 + i / 3);
        Family poisson = new Family(StandardErrors.POISSON, StandardLink.LOG);
        double[] line = new Glm(
                        Design.of(Matrix.of(30, 2, (i, j) -> j == 0 ? 1 : x[i])),
                        Response.of(y),
                        null,
                        poisson,
                        Control.DEFAULT)
                .fit()
                .mu();
        DistinctRows data = DistinctRows.of(Matrix.ofColumn(x));
        for (String kind : List.of("tp", "cr", "ps")) {
            AdditiveFit fit = fit(
                    y,
                    poisson,
                    SmoothRecipe.of(kind, 8, 1).build(data, text -> {}).centred(data),
                    data,
                    1e16,
                    REML);
            assertThat(fit.glm().mu()).containsExactly(line, within(1e-5));
            assertThat(Vectors.sum(fit.edf())).isCloseTo(2, within(1e-6));
        }
    }

    @Test
    void fullThinPlateAndCubicSplinesAreTheSameSmoother() {
        double[] y = {1, 3, 2, 5, 4, 4, 7};
        DistinctRows data = DistinctRows.of(Matrix.ofColumn(0, 0.5, 1.7, 2, 3.1, 4, 6));
        Family normal = new Family(StandardErrors.GAUSSIAN, StandardLink.IDENTITY);
        List<double[]> fits = Stream.of("tp", "cr")
                .map(kind -> fit(
                                y,
                                normal,
                                SmoothRecipe.of(kind, 7, 1)
                                        .build(data, text -> {})
                                        .centred(data),
                                data,
                                0.3,
                                REML)
                        .glm()
                        .mu())
                .toList();
        assertThat(fits.get(0)).containsExactly(fits.get(1), within(1e-8));
    }

    @Test
    void equalWeightsGiveTheTailsOfChiSquaredAndF() {
        for (int df : new int[] {1, 2, 7, 300}) {
            for (double q : new double[] {1e-3, 0.5 * df, df, 2 * df + 100}) {
                double[] ones = Vectors.filled(df, 1);
                assertThat(new ChiSquaredSum(ones, Double.POSITIVE_INFINITY).upper(q) / new ChiSquared(df).upper(q))
                        .isCloseTo(1, within(1e-6));
                assertThat(new ChiSquaredSum(ones, 12).upper(q) / new FisherF(df, 12).upper(q / df))
                        .isCloseTo(1, within(1e-6));
            }
        }
    }
}
