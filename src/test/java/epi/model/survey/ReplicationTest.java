package epi.model.survey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReplicationTest {
    private static final double[] Y = {3, 1, 4, 1, 5, 9, 2, 6, 5, 3};

    private static SampleDesign.Stage pairs(double population) {
        return new SampleDesign.Stage(
                IntStream.range(0, Y.length).map(i -> i / 2).toArray(),
                Vectors.range(Y.length),
                Vectors.filled(Y.length, 2),
                Vectors.filled(Y.length, population),
                row -> "s" + row / 2);
    }

    private static double ofTotal(Variation design) {
        return new WeightedSample(design, Vectors.filled(Y.length, 1))
                .total(Matrix.ofColumn(Y))
                .covariance()
                .get(0, 0);
    }

    private static double ofTotal(Replication made) {
        return ofTotal(new ReplicateWeights(
                made.factors(), Vectors.map(made.shares(), share -> share * made.scale()), true, count -> {}));
    }

    private static double linearised(double population) {
        return ofTotal(new SampleDesign(List.of(pairs(population)), SampleDesign.Lonely.FAIL));
    }

    @Test
    void forATotalTheJackknifeAndHalfSamplesGiveTheUsualVariance() {
        double endless = Double.POSITIVE_INFINITY;
        assertThat(ofTotal(Replication.jackknife(pairs(7)))).isCloseTo(linearised(7), within(1e-10));
        assertThat(ofTotal(Replication.halves(pairs(endless), 0))).isCloseTo(linearised(endless), within(1e-10));
        assertThat(ofTotal(Replication.halves(pairs(endless), 0.3))).isCloseTo(linearised(endless), within(1e-10));
    }

    @Test
    void bothBootstrapsApproachIt() {
        double endless = Double.POSITIVE_INFINITY;
        for (boolean oneFewer : new boolean[] {true, false}) {
            assertThat(ofTotal(Replication.bootstrap(pairs(endless), 20_000, oneFewer, new RandomStream(1)))
                            / linearised(endless))
                    .isCloseTo(1, within(0.04));
        }
        assertThat(ofTotal(Replication.bootstrap(pairs(100), 20_000, false, new RandomStream(1))) / linearised(100))
                .isCloseTo(1, within(0.04));
    }
}
