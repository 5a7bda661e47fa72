package epi.model.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.math.linear.Matrix;
import epi.math.random.RandomStream;
import org.junit.jupiter.api.Test;

class ExactTestsTest {
    @Test
    void theLadyTastingTea() {
        assertThat(new ConditionalOddsRatio(new double[] {3, 1, 1, 3}).pValue(1, Alternative.GREATER))
                .isCloseTo(17 / 70.0, within(1e-14));
    }

    @Test
    void theNetworkAgreesWithTheHypergeometricSum() {
        RandomStream stream = new RandomStream(1);
        for (int trial = 0; trial < 50; trial++) {
            Matrix table = Matrix.of(2, 2, (i, j) -> 1 + stream.index(12));
            assertThat(FisherExact.pValue(table))
                    .isCloseTo(new ConditionalOddsRatio(table.data()).pValue(1, Alternative.TWO_SIDED), within(1e-12));
        }
    }

    @Test
    void agrestisJobSatisfactionTable() {
        Matrix table = new Matrix(4, 4, new double[] {1, 2, 1, 0, 3, 3, 6, 1, 10, 10, 14, 9, 6, 7, 12, 11});
        assertThat(FisherExact.pValue(table)).isCloseTo(0.7827, within(5e-5));
    }

    @Test
    void noEventsGiveTheClosedFormUpperLimits() {
        assertThat(Proportions.clopperPearson(0, 30, 0.95, Alternative.LESS)[1])
                .isCloseTo(1 - Math.pow(0.05, 1 / 30.0), within(1e-12));
        assertThat(Proportions.garwood(0, 0.95, Alternative.LESS)[1]).isCloseTo(-Math.log(0.05), within(1e-12));
    }
}
