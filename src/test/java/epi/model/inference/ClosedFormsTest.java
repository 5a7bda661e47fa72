package epi.model.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.optimise.Derivatives;
import epi.math.optimise.Newton;
import epi.model.describe.LawFit;
import epi.model.design.BoxCox;
import epi.model.glm.ResponseShape;
import epi.model.prediction.AreaPower;
import epi.model.prediction.CutTable;
import epi.model.rank.SeveralSamples;
import epi.model.strata.Fourfold;
import epi.model.strata.MidP;
import epi.model.strata.RatingTable;
import epi.model.strata.RatioScore;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The small estimators, against published values and cases that can be worked on paper. */
class ClosedFormsTest {
    private static void near(double found, double expected, double slack) {
        assertThat(found).isCloseTo(expected, within(slack));
    }

    @Test
    void newtonShortensAStepThatOvershoots() {
        // From beyond 1, full steps on -sqrt(1 + x^2) grow without bound.
        java.util.function.Function<double[], Derivatives> surface = x -> {
            double root = Math.hypot(1, x[0]);
            return new Derivatives(-root, new double[] {-x[0] / root}, Matrix.ofColumn(Math.pow(root, -3)));
        };
        double[] start = {3};
        Newton.Summit top = new Newton(surface, 1e-12, 0).maximise(start, surface.apply(start), 30);
        assertThat(top.converged()).isTrue();
        near(top.x()[0], 0, 1e-6);
    }

    @Test
    void newcombesFirstExample() {
        Interval gap = Interval.newcombe(56, 70, 48, 80, 0.95);
        near(gap.lower(), 0.0524, 5e-5);
        near(gap.upper(), 0.3339, 5e-5);
    }

    @Test
    void kappaOfATextbookTable() {
        RatingTable raters = RatingTable.exact(Matrix.ofRows(new double[] {20, 5}, new double[] {10, 15}));
        near(raters.simpleKappa().estimate(), 0.4, 1e-12);
        near(raters.simpleKappa().error(), Math.sqrt(0.21 / 12.5), 1e-12);
    }

    @Test
    void oneStratumOfRatesGivesTheCrudeRatio() {
        Wald log = RatioScore.NONE.plus(30, 10, 200, 100, true).logRatio();
        near(log.estimate(), Math.log(1.5), 1e-12);
        near(log.error(), Math.sqrt(1.0 / 30 + 1.0 / 10), 1e-12);
    }

    @Test
    void midPLimitsOfEqualRatesAreReciprocal() {
        Interval ratio = MidP.rateRatio(new Fourfold(8, 100, 8, 100), 0.95);
        near(ratio.estimate(), 1, 1e-3);
        near(ratio.lower() * ratio.upper(), 1, 1e-3);
    }

    @Test
    void additiveRatiosHaveNoExcess() {
        AdditiveInteraction sum = new AdditiveInteraction(2, 3, 4, Matrix.identity(3));
        near(sum.excessRisk().estimate(), 0, 1e-12);
        near(sum.excessRisk().error(), Math.sqrt(29), 1e-12);
        near(sum.synergy(0.95).estimate(), 1, 1e-12);
    }

    @Test
    void twoSmallSamples() {
        SeveralSamples samples = new SeveralSamples(List.of(new double[] {1, 2, 3}, new double[] {4, 5, 6}));
        near(samples.means(true).f(), 13.5, 1e-12);
        near(samples.means(false).df2(), 4, 1e-12);
        near(samples.bartlett(), 0, 1e-12);
        near(samples.kruskalWallis(), 27.0 / 7, 1e-12);
    }

    @Test
    void inflationOfTwoColumnsFollowsFromTheirCorrelation() {
        near(
                CovarianceAlgebra.inflation(new Matrix(2, 2, new double[] {1, 0.6, 0.6, 1}), j -> j == 0),
                1 / 0.64,
                1e-12);
    }

    @Test
    void aResponseThatIsSymmetricInItsLogsNeedsThePowerZero() {
        near(new BoxCox(Matrix.ofColumn(1, 1, 1), new double[] {0.1, 1, 10}).power(), 0, 1e-6);
    }

    @Test
    void theMomentShapeOfCountsWithOneMean() {
        // The variance is 25, which is 5 + 25 / theta.
        near(
                ResponseShape.byMoments(new double[] {0, 5, 10}, Vectors.filled(3, 5), Vectors.filled(3, 1), 2),
                1.25,
                1e-9);
    }

    @Test
    void aGammaFitKeepsTheMean() {
        double[] fitted = LawFit.gamma(new double[] {1, 2, 6}).parameters();
        near(fitted[0] / fitted[1], 3, 1e-9);
    }

    @Test
    void theAreaCountsConcordantPairsAndPowerInvertsSize() {
        near(CutTable.of(new double[] {1, 2, 3, 4}, new double[] {0, 1, 0, 1}).area(), 0.75, 1e-12);
        AreaPower test = new AreaPower(0.7, 2, 0.025);
        near(test.power(test.cases(0.9)), 0.9, 1e-12);
    }
}
