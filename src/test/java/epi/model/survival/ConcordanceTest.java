package epi.model.survival;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.math.random.Sampling;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ConcordanceTest {
    private static final int N = 40;

    private static FollowUp random(RandomStream stream, boolean late) {
        double[] start = Vectors.of(N, i -> stream.index(6));
        return new FollowUp(
                late ? start : null,
                Vectors.of(N, i -> start[i] + 1 + stream.index(8)),
                Sampling.uniform(stream, 2, N, true),
                Vectors.of(N, i -> 0.5 + stream.uniform()),
                Sampling.uniform(stream, 2, N, true));
    }

    /** Concordant, discordant, tied in the score, in time, and in both, by looking at every pair. */
    private static double[] everyPair(FollowUp data, double[] score) {
        double[] counts = new double[5];
        for (int i = 0; i < N; i++) {
            double time = data.stop()[i];
            for (int j = 0; j < N && data.status()[i] > 0; j++) {
                if (j == i || data.stratum(i) != data.stratum(j) || data.entry(j) >= time || data.stop()[j] < time)
                    continue;
                double weight = data.weight(i) * data.weight(j);
                if (data.stop()[j] == time && data.status()[j] > 0) {
                    counts[score[i] == score[j] ? 4 : 3] += weight / 2;
                } else {
                    counts[score[i] > score[j] ? 0 : score[i] < score[j] ? 1 : 2] += weight;
                }
            }
        }
        return counts;
    }

    private static double estimate(double[] counts) {
        return (counts[0] + counts[2] / 2) / (counts[0] + counts[1] + counts[2]);
    }

    @Test
    void countsAndInfluenceAreThoseOfEveryPair() {
        for (int seed = 0; seed < 20; seed++) {
            RandomStream stream = new RandomStream(seed);
            FollowUp data = random(stream, seed % 2 == 0);
            int distinct = seed % 4 < 2 ? 5 : 100_000;
            double[] score = Vectors.of(N, i -> stream.index(distinct));
            double[] counts = everyPair(data, score);
            Concordance found = Concordance.of(new RiskSets(data), score);
            assertThat(Vectors.of(5, k -> Vectors.sum(found.counts().column(k))))
                    .containsExactly(counts, within(1e-9));
            assertThat(found.estimate()).isCloseTo(estimate(counts), within(1e-12));
            double[] slopes = Vectors.of(N, row -> {
                double[] heavier = Vectors.of(N, i -> data.weight(i) * (i == row ? 1 + 1e-6 : 1));
                return (estimate(everyPair(data.withWeights(heavier), score)) - estimate(counts)) / 1e-6;
            });
            assertThat(found.influence()).containsExactly(slopes, within(1e-7));
        }
    }

    @Test
    void weightsLeaveNoPairsWhereThereAreNone() {
        FollowUp data = random(new RandomStream(1), true);
        Concordance found =
                Concordance.of(new RiskSets(data), Vectors.of(N, i -> data.status()[i] / 2.0 - data.stop()[i]));
        assertThat(found.counts().column(1)).containsOnly(0);
        assertThat(found.counts().column(2)).containsOnly(0);
    }

    @Test
    void theOrderIsStableHoweverCloseTheNumbers() {
        RandomStream stream = new RandomStream(2);
        for (double spread : new double[] {0, 1e-15, 1e-9, 1, 1e200}) {
            double[] x = Vectors.of(
                    2000, i -> i % 400 == 0 ? -1e9 : i % 7 == 0 ? stream.index(3) : 1 + spread * stream.normal());
            assertThat(RadixOrder.of(x))
                    .containsExactly(IntStream.range(0, x.length)
                            .boxed()
                            .sorted(Comparator.comparingDouble(i -> x[i]))
                            .mapToInt(i -> i)
                            .toArray());
        }
    }
}
