package epi.model.missing;

import static org.assertj.core.api.Assertions.assertThat;

import epi.math.linear.Matrix;
import epi.math.random.RandomStream;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class DonorTreeTest {
    @Test
    void donorsComeFromTheSameSideOfAStepAndAreAtLeastFive() {
        RandomStream stream = new RandomStream(5);
        Matrix x = Matrix.of(200, 2, (i, j) -> stream.uniform());
        Matrix y = Matrix.of(200, 1, (i, j) -> (x.get(i, 1) > 0.6 ? 10 : 0) + stream.normal());
        DonorTree tree = DonorTree.grown(x, y);
        for (int i = 0; i < 200; i++) {
            boolean above = x.get(i, 1) > 0.6;
            int[] donors = tree.donors(x.row(i));
            assertThat(donors).contains(i).hasSizeGreaterThanOrEqualTo(5);
            assertThat(Arrays.stream(donors).allMatch(row -> (x.get(row, 1) > 0.6) == above))
                    .isTrue();
        }
    }
}
