package epi.model.describe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.model.missing.PairwiseCorrelation;
import epi.model.resample.Resampling;
import epi.model.strata.Fourfold;
import epi.model.strata.Measure;
import epi.model.strata.Strata;
import epi.model.survey.DesignCriterion;
import epi.model.survival.curves.StepCurve;
import epi.value.Items;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Small estimators that several packages lean on, against closed forms. */
class SmallStatisticsTest {
    @Test
    void equalGroupsKeepTiesTogether() {
        assertThat(Quantiles.equalGroups(Vectors.of(12, i -> i + 1), 3)).containsExactly(1, 5, 9, 12);
        assertThat(Quantiles.equalGroups(new double[] {1, 2, 2, 2, 3, 4}, 2)).containsExactly(1, 3, 4);
    }

    @Test
    void bootstrapMeansHaveThePlugInVariance() {
        double[] x = {1, 2, 4, 9};
        double[] means = Resampling.means(new RandomStream(1), x, 20_000);
        assertThat(Vectors.mean(means)).isCloseTo(4, within(0.04));
        assertThat(Vectors.variance(means)).isCloseTo(38.0 / 16, within(0.08));
    }

    @Test
    void theAdjustedCurveIsTheMeanOfTheSteps() {
        List<StepCurve> curves = List.of(
                new StepCurve(new double[] {0, 2}, new double[] {1, 0.5}),
                new StepCurve(new double[] {0, 1, 3}, new double[] {1, 0.75, 0}));
        assertThat(StepCurve.mean(curves, new double[] {0, 1, 2.5, 9})).containsExactly(1, 0.875, 0.625, 0.25);
    }

    @Test
    void pairwiseCorrelationUsesTheRowsWhereBothAreKnown() {
        assertThat(PairwiseCorrelation.of(new double[] {1, 2, 3, Double.NaN}, new double[] {1, 3, 2, 50}))
                .isCloseTo(0.5, within(1e-15));
        assertThat(PairwiseCorrelation.of(new double[] {1, 1, 5}, new double[] {1, 2, Double.NaN}))
                .isZero();
    }

    @Test
    void theMantelHaenszelEstimateIsTheAverageByItsShares() {
        List<Fourfold> tables = List.of(new Fourfold(4, 16, 2, 28), new Fourfold(9, 11, 12, 48));
        for (Measure measure : Measure.values()) {
            Strata strata = new Strata(tables, measure);
            double[] shares = Items.doubles(tables, strata::share);
            assertThat(Vectors.dot(shares, Items.doubles(tables, measure::of)) / Vectors.sum(shares))
                    .isCloseTo(strata.mantelHaenszel(), within(1e-12));
        }
    }

    @Test
    void theCorrectedTestOfOneTableIsYatesWithOneFewer() {
        Strata one = new Strata(List.of(new Fourfold(4, 16, 2, 28)), Measure.ODDS_RATIO);
        assertThat(one.correctedAssociation().statistic())
                .isCloseTo(49 * Math.pow(4 * 28 - 16 * 2 - 25, 2) / (20.0 * 30 * 6 * 44), within(1e-12));
    }

    @Test
    void eachSlopeCountsByItsDesignEffect() {
        Matrix naive = Matrix.ofRows(new double[] {2, 1}, new double[] {1, 3});
        DesignCriterion doubled = DesignCriterion.of(100, naive, naive.scale(2));
        assertThat(doubled.value(2)).isCloseTo(108, within(1e-12));
        assertThat(doubled.meanEffect()).isCloseTo(2, within(1e-12));
        // These residuals have the kurtosis of a normal sample, so their variance, 3, counts as one parameter.
        DesignCriterion normal =
                DesignCriterion.ofNormal(new double[] {3, -3, 0, 0, 0, 0}, Vectors.filled(6, 1), naive, naive.scale(3));
        assertThat(normal.value(2)).isCloseTo(6 * (Math.log(6 * Math.PI) + 1) + 2 * 3, within(1e-12));
    }
}
