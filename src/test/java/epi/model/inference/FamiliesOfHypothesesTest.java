package epi.model.inference;

import static org.assertj.core.api.Assertions.assertThat;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FamiliesOfHypothesesTest {
    @Test
    void groupsShareALetterExactlyIfTheyDoNotDiffer() {
        RandomStream stream = new RandomStream(3);
        for (int round = 0; round < 50; round++) {
            boolean[][] differ = new boolean[7][7];
            List<int[]> pairs = new ArrayList<>();
            for (int a = 0; a < 7; a++) {
                for (int b = a + 1; b < 7; b++) {
                    differ[a][b] = stream.uniform() < 0.4;
                    if (differ[a][b]) pairs.add(new int[] {a, b});
                }
            }
            List<BitSet> letters = LetterGroups.of(7, pairs);
            for (int a : Vectors.range(7)) {
                for (int b : IntStream.range(a, 7).toArray())
                    assertThat(letters.stream().noneMatch(set -> set.get(a) && set.get(b)))
                            .isEqualTo(differ[a][b]);
            }
        }
    }

    @Test
    void onceOnePairOfFourMeansDiffersAtMostThreePairsCanBeEqual() {
        Matrix pairs = Matrix.ofRows(
                new double[][] {{1, -1, 0, 0}, {1, 0, -1, 0}, {1, 0, 0, -1}, {0, 1, -1, 0}, {0, 1, 0, -1}, {0, 0, 1, -1}
                });
        assertThat(CompatibleHypotheses.largest(pairs, Vectors.range(6), 0).stream()
                        .map(set -> set.length))
                .containsExactly(6);
        assertThat(CompatibleHypotheses.largest(pairs, Vectors.range(6), 1).stream()
                        .map(set -> set.length))
                .containsExactlyInAnyOrder(3, 2);
    }
}
