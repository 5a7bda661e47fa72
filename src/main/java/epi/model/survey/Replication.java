package epi.model.survey;

import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Factors that make replicates of a sample from the first stage of its design (Wolter 2007).
 *
 * @param factors a row for each row of the sample, and a column for each replicate
 * @param scale of the whole sum of squares
 * @param shares of each replicate's square
 */
public record Replication(Matrix factors, double scale, double[] shares) {
    private static final double MOST_CELLS = 5e7;

    /** The clusters of a stratum, in order of appearance, among so many in the population. */
    private record Stratum(String label, int[] clusters, double population) {}

    private static List<Stratum> strata(SampleDesign.Stage stage, int replicates) {
        if ((double) replicates * stage.strata().length > MOST_CELLS) {
            throw new IllegalArgumentException(replicates + " replicates of " + stage.strata().length
                    + " rows are too many\nUse type = \"bootstrap\" with fewer, or the design as it is");
        }
        Map<Integer, Set<Integer>> clusters = new LinkedHashMap<>();
        Map<Integer, Integer> firstRows = new HashMap<>();
        for (int i = 0; i < stage.strata().length; i++) {
            clusters.computeIfAbsent(stage.strata()[i], key -> new LinkedHashSet<>())
                    .add(stage.clusters()[i]);
            firstRows.putIfAbsent(stage.strata()[i], i);
        }
        List<Stratum> strata = new ArrayList<>();
        clusters.forEach((stratum, own) -> {
            int row = Objects.requireNonNull(firstRows.get(stratum));
            String label = stage.label().apply(row);
            if (own.size() < 2 && stage.population()[row] > 1) {
                throw new IllegalArgumentException(
                        "Stratum " + label + " has only one PSU\nJoin it to another before making replicates");
            }
            strata.add(new Stratum(label, own.stream().mapToInt(k -> k).toArray(), stage.population()[row]));
        });
        return strata;
    }

    private static int clusters(SampleDesign.Stage stage) {
        return Vectors.max(stage.clusters(), -1) + 1;
    }

    /** Each replicate leaves out one cluster, whose weight goes to the others of its stratum. */
    public static Replication jackknife(SampleDesign.Stage stage) {
        List<Stratum> strata = strata(stage, clusters(stage));
        int count = strata.stream()
                .mapToInt(stratum -> stratum.clusters.length > 1 ? stratum.clusters.length : 0)
                .sum();
        Matrix factors = Matrix.filled(clusters(stage), count, 1);
        double[] shares = new double[count];
        int r = 0;
        for (Stratum stratum : strata) {
            double n = stratum.clusters.length;
            for (int left : n > 1 ? stratum.clusters : new int[0]) {
                for (int k : stratum.clusters) factors.set(k, r, k == left ? 0 : n / (n - 1));
                shares[r++] = (n - 1) / n * (1 - n / stratum.population);
            }
        }
        return new Replication(factors.selectRows(stage.clusters()), 1, shares);
    }

    /**
     * Balanced half samples of strata with two clusters each, by the columns of Sylvester's matrix after the first.
     *
     * @param rho the factor of the half that is left out, as in Fay's method
     */
    public static Replication halves(SampleDesign.Stage stage, double rho) {
        int count = Math.max(4, 2 * Integer.highestOneBit(Vectors.max(stage.strata(), 0) + 1));
        Matrix factors = Matrix.filled(clusters(stage), count, 1);
        for (Stratum stratum : strata(stage, count)) {
            if (stratum.clusters.length != 2) {
                throw new IllegalArgumentException("half samples in epi need two clusters in each stratum, and "
                        + stratum.label + " has " + stratum.clusters.length + "\nUse type = \"JKn\"");
            }
            int column = 1
                    + stage.strata()[
                            Vectors.which(stage.clusters().length, i -> stage.clusters()[i] == stratum.clusters[0])[0]];
            for (int r = 0; r < count; r++) {
                int kept = Integer.bitCount(column & r) % 2;
                factors.set(stratum.clusters[kept], r, 2 - rho);
                factors.set(stratum.clusters[1 - kept], r, rho);
            }
        }
        return new Replication(
                factors.selectRows(stage.clusters()), 1 / (count * (1 - rho) * (1 - rho)), Vectors.filled(count, 1));
    }

    /**
     * Clusters drawn again within each stratum: one fewer than there are (Rao and Wu 1988), or as many, from a population made of
     * copies of them (Canty and Davison 1999).
     */
    public static Replication bootstrap(SampleDesign.Stage stage, int count, boolean oneFewer, RandomStream stream) {
        List<Stratum> strata = strata(stage, count);
        Matrix factors = Matrix.zeros(clusters(stage), count);
        for (int r = 0; r < count; r++) {
            Interruption.check();
            for (Stratum stratum : strata) {
                int n = stratum.clusters.length;
                int draws = oneFewer ? Math.max(1, n - 1) : n;
                boolean finite = !oneFewer && stratum.population < Integer.MAX_VALUE;
                Set<Long> taken = new HashSet<>();
                for (int drawn = 0; drawn < draws; ) {
                    long unit = stream.index(finite ? Math.round(stratum.population) : n);
                    if (finite && !taken.add(unit)) continue;
                    factors.add(stratum.clusters[(int) (unit % n)], r, (double) n / draws);
                    drawn++;
                }
            }
        }
        double typical = strata.size()
                / strata.stream()
                        .mapToDouble(stratum -> 1.0 / stratum.clusters.length)
                        .sum();
        return new Replication(
                factors.selectRows(stage.clusters()),
                (oneFewer ? 1 : typical / (typical - 1)) / (count - 1),
                Vectors.filled(count, 1));
    }
}
