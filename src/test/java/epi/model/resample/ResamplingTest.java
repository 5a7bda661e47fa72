package epi.model.resample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

/** Bootstrap samples and what is derived from them, against closed forms. */
class ResamplingTest {
    private static final double[] DATA = {3, 5, 7, 18, 43, 85};

    @Test
    void samplesStayWithinTheirStrata() {
        for (boolean permute : new boolean[] {true, false}) {
            for (int[] sample : Resampling.draw(new RandomStream(1), new int[][] {{0, 2, 4}, {1, 3, 5}}, 20, permute)) {
                assertThat(Arrays.stream(sample).map(row -> row % 2).toArray()).containsExactly(0, 1, 0, 1, 0, 1);
            }
        }
    }

    @Test
    void influenceOnTheMeanIsTheDeviationFromIt() {
        int[][] strata = {Vectors.range(DATA.length)};
        int[][] samples = Resampling.draw(new RandomStream(2), strata, 60, false);
        double[] means = Vectors.of(samples.length, r -> Vectors.sum(Vectors.select(DATA, samples[r])) / DATA.length);
        double mean = Vectors.sum(DATA) / DATA.length;
        assertThat(Resampling.influence(samples, means, strata))
                .containsExactly(Vectors.of(DATA.length, i -> DATA[i] - mean), within(1e-9));
    }

    @Test
    void withoutBiasOrSkewnessBcaIsThePercentileInterval() {
        Replicates replicates = Replicates.of(DATA);
        assertThat(replicates.adjusted(0.1, 10, new double[] {-1, 0, 1})).isCloseTo(0.1, within(1e-12));
        assertThat(replicates.quantile(2 / 7.0)).isCloseTo(5, within(1e-12));
    }
}
