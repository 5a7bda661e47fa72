package epi.model.survival;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.math.random.Sampling;
import epi.model.design.Design;
import epi.model.survival.curves.CurveInfluence;
import epi.model.survival.followup.RateTable;
import java.util.List;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;

class SurvivalModelsTest {
    /** Six people with a tied pair of deaths, for whom the likelihood has a closed form in r = exp(beta). */
    private static final FollowUp TIED = FollowUp.of(new double[] {1, 1, 6, 6, 8, 9}, new int[] {1, 0, 1, 1, 0, 1});

    private static final Design X = Design.of(Matrix.ofColumn(1, 1, 1, 0, 0, 0));

    private static Cox cox(FollowUp data, Design x, Ties ties) {
        return new Cox(new RiskSets(data), x, null, ties);
    }

    private static double logLikelihood(FollowUp data, Design x, Ties ties, double beta) {
        return cox(data, x, ties)
                .fit(new double[] {beta}, new Cox.Control(1e-9, 0, 1))
                .logLikelihood();
    }

    @Test
    void likelihoodsWithTiesHaveTheirClosedForms() {
        double r = Math.exp(0.7);
        double first = r / (3 * r + 3);
        assertThat(logLikelihood(TIED, X, Ties.BRESLOW, 0.7))
                .isCloseTo(Math.log(first * r / ((r + 3) * (r + 3))), within(1e-12));
        assertThat(logLikelihood(TIED, X, Ties.EFRON, 0.7))
                .isCloseTo(Math.log(first * r / ((r + 3) * (r / 2 + 2.5))), within(1e-12));
        assertThat(logLikelihood(TIED, X, Ties.EXACT, 0.7)).isCloseTo(Math.log(first * r / (3 * r + 3)), within(1e-12));
        assertThat(cox(TIED, X, Ties.BRESLOW).fit().coefficients()[0])
                .isCloseTo(Math.log((3 + Math.sqrt(33)) / 2), within(1e-7));
    }

    @Test
    void lateEntrantsAreNotAtRiskBeforeOrAtEntry() {
        FollowUp late =
                new FollowUp(new double[] {0, 0, 2, 3}, new double[] {2, 5, 4, 6}, new int[] {1, 0, 1, 0}, null, null);
        double r = Math.exp(-0.4);
        assertThat(logLikelihood(late, Design.of(Matrix.ofColumn(1, 0, 0, 1)), Ties.EFRON, -0.4))
                .isCloseTo(Math.log(r / (r + 1) / (r + 2)), within(1e-12));
        assertThat(KaplanMeier.of(late).survival())
                .containsExactly(new double[] {0.5, 1 / 3.0, 1 / 3.0, 1 / 3.0}, within(1e-15));
    }

    @Test
    void aGroupWithoutEventsHasARunawayCoefficient() {
        assertThat(cox(TIED, X, Ties.EXACT).fit().runaway()).containsExactly(0);
    }

    private static FollowUp random(RandomStream stream, int n) {
        double[] start = Vectors.of(n, i -> stream.index(6));
        return new FollowUp(
                start,
                Vectors.of(n, i -> start[i] + 1 + stream.index(8)),
                Sampling.uniform(stream, 2, n, true),
                Vectors.of(n, i -> 0.5 + stream.uniform()),
                Sampling.uniform(stream, 2, n, true));
    }

    @Test
    void residualsSumToZeroAndShiftsChangeNothing() {
        for (int seed = 0; seed < 20; seed++) {
            RandomStream stream = new RandomStream(seed);
            FollowUp data = random(stream, 60);
            Matrix x = Matrix.of(60, 2, (i, j) -> stream.normal());
            Cox cox = cox(data, Design.of(x), Ties.EFRON);
            double[] beta = cox.fit().coefficients();
            assertThat(cox.at(beta).clusterScores(new int[60]).data()).containsExactly(new double[2], within(1e-6));
            assertThat(cox(data, Design.of(Matrix.of(60, 2, (i, j) -> x.get(i, j) + 1e6)), Ties.EFRON)
                            .fit()
                            .coefficients())
                    .containsExactly(beta, within(1e-8));
        }
    }

    @Test
    void theJackknifeEqualsGreenwoodWithoutWeights() {
        FollowUp data = FollowUp.of(new double[] {2, 3, 3, 3, 5, 8, 8, 9, 12}, new int[] {1, 1, 1, 0, 0, 1, 0, 1, 0});
        KaplanMeier curve = KaplanMeier.of(data);
        assertThat(curve.robust(data, Vectors.range(9), true).logError())
                .containsExactly(curve.logError(), within(1e-12));
    }

    @Test
    void theLogRankTestIsTheScoreTestOfTheExactModel() {
        assertThat(LogRank.of(TIED, new int[] {1, 1, 1, 0, 0, 0}, 0).chiSquared())
                .isCloseTo(cox(TIED, X, Ties.EXACT).fit().scoreTest(), within(1e-12));
    }

    @Test
    void influenceOnACurveIsItsDerivativeInTheWeights() {
        RandomStream stream = new RandomStream(5);
        int n = 30;
        FollowUp data = FollowUp.of(Vectors.of(n, i -> 1 + stream.index(12)), Sampling.uniform(stream, 2, n, true));
        List<BiFunction<FollowUp, KaplanMeier, CurveInfluence>> summaries = List.of(
                (d, curve) -> CurveInfluence.onSurvival(d, curve, 7),
                (d, curve) -> CurveInfluence.onHazard(d, curve, 7),
                (d, curve) -> CurveInfluence.onMean(d, curve, 7.5));
        for (BiFunction<FollowUp, KaplanMeier, CurveInfluence> summary : summaries) {
            CurveInfluence plain = summary.apply(data, KaplanMeier.of(data));
            for (int row : Vectors.range(n)) {
                FollowUp heavier = data.withWeights(Vectors.of(n, i -> i == row ? 1 + 1e-6 : 1));
                assertThat(plain.influence()[row])
                        .isCloseTo(
                                (summary.apply(heavier, KaplanMeier.of(heavier)).estimate() - plain.estimate()) / 1e-6,
                                within(1e-6));
            }
        }
    }

    @Test
    void withoutCensoringUnosWeightsAreHarrells() {
        FollowUp data = FollowUp.of(new double[] {3, 1, 4, 1, 5, 9, 2}, new int[] {1, 1, 1, 1, 1, 1, 1});
        assertThat(TimeWeights.UNO.of(data, Double.POSITIVE_INFINITY))
                .containsExactly(Vectors.filled(7, 1), within(1e-12));
    }

    @Test
    void expectedLifeAtAConstantRateIsExponential() {
        RateTable table = new RateTable(new double[] {0.2, 0.2}, new int[] {2}, new double[][] {{0, 3}});
        assertThat(table.passage(new double[] {1}, 0, 5).lived()).isCloseTo(-Math.expm1(-1) / 0.2, within(1e-12));
    }
}
