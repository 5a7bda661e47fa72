package epi.model.survival;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * How often a higher score goes with an earlier event, in O(n log n) time.
 *
 * @param counts for each stratum, the pairs that are concordant, discordant, tied in the score, in time, and in both
 * @param influence each record's weighted share of the error of the estimate
 * @param nullVariance the variance of the estimate if the score were unrelated to the outcome
 */
public record Concordance(Matrix counts, double estimate, double[] influence, double nullVariance) {
    public static Concordance of(RiskSets sets, double[] score) {
        return of(sets, score, null);
    }

    /** With a weight for the pairs at each record's time of exit, or null to count them all once. */
    public static Concordance of(RiskSets sets, double[] score, double @Nullable [] timeWeights) {
        int n = score.length;
        int[] order = new int[n];
        int[] firsts = new int[sets.byExit.length + 1];
        for (int s = 0; s < sets.byExit.length; s++) {
            System.arraycopy(sets.byExit[s], 0, order, firsts[s], sets.byExit[s].length);
            firsts[s + 1] = firsts[s] + sets.byExit[s].length;
        }
        int[] positions = new int[sets.data.start() == null ? 0 : n];
        for (int k = 0; k < positions.length; k++) positions[order[k]] = k;
        Sweep sweep = new Sweep(
                sets.data.withStrata(null).select(order),
                FollowUp.pick(RadixOrder.denseRanks(score), order),
                timeWeights == null ? null : Vectors.select(timeWeights, order));
        Matrix counts = Matrix.zeros(sets.byExit.length, 5);
        for (int s = 0; s < counts.rows(); s++) {
            double[] found = sweep.stratum(
                    firsts[s],
                    firsts[s + 1],
                    positions.length == 0 ? positions : FollowUp.pick(positions, sets.byEntry[s]));
            for (int j = 0; j < 5; j++) counts.set(s, j, found[j]);
        }
        double concordant = Vectors.sum(counts.column(0));
        double discordant = Vectors.sum(counts.column(1));
        double pairs = concordant + discordant + Vectors.sum(counts.column(2));
        double somers = (concordant - discordant) / pairs;
        double[] influence = new double[n];
        for (int k = 0; k < n; k++) {
            influence[order[k]] = sweep.data.weight(k) * (sweep.net[k] - somers * sweep.compared[k]) / (2 * pairs);
        }
        return new Concordance(counts, (1 + somers) / 2, influence, sweep.spread / (4 * pairs * pairs));
    }

    /** The infinitesimal jackknife variance; clusters may be null. */
    public double variance(int @Nullable [] clusters) {
        if (clusters == null) return Vectors.dot(influence, influence);
        double[] sums = new double[RadixOrder.groupCount(clusters)];
        for (int i = 0; i < influence.length; i++) sums[clusters[i]] += influence[i];
        return Vectors.dot(sums, sums);
    }

    /** Weights by rank, in a Fenwick tree. */
    private static final class Tree {
        private final double[] at;
        private final double[] partial;
        double total;

        Tree(int size) {
            at = new double[size];
            partial = new double[size + 1];
        }

        void add(int rank, double weight) {
            at[rank] += weight;
            total += weight;
            for (int i = rank + 1; i < partial.length; i += i & -i) partial[i] += weight;
        }

        double below(int rank) {
            double sum = 0;
            for (int i = rank; i > 0; i -= i & -i) sum += partial[i];
            return sum;
        }

        /** The weight below a rank, less that above it. */
        double balance(int rank) {
            return 2 * below(rank) + at[rank] - total;
        }

        double[] balances() {
            double[] balances = new double[at.length];
            double below = 0;
            for (int rank = 0; rank < at.length; rank++) {
                balances[rank] = 2 * below + at[rank] - total;
                below += at[rank];
            }
            return balances;
        }

        void clear(int rank) {
            at[rank] = 0;
            total = 0;
            for (int i = rank + 1; i < partial.length; i += i & -i) partial[i] = 0;
        }
    }

    /**
     * Walks each stratum backwards in time, with one tree of those at risk and one of the events passed. Records are
     * numbered in order of stratum and exit, so that only the trees are read at random.
     */
    private static final class Sweep {
        private final FollowUp data;
        private final int[] ranks;
        private final double @Nullable [] timeWeights;
        private final Tree atRisk;
        private final Tree events;
        private final double[] tiedEvents;
        final double[] net;
        final double[] compared;
        double spread;
        private double cubes;

        Sweep(FollowUp data, int[] ranks, double @Nullable [] timeWeights) {
            this.data = data;
            this.ranks = ranks;
            this.timeWeights = timeWeights;
            int size = RadixOrder.groupCount(ranks);
            atRisk = new Tree(size);
            events = new Tree(size);
            tiedEvents = new double[size];
            net = new double[ranks.length];
            compared = new double[ranks.length];
        }

        /** The counts for the records from first to end, of which those that enter late are listed in order of entry. */
        double[] stratum(int first, int end, int[] entries) {
            double[] counts = new double[5];
            int waiting = entries.length;
            for (int to = end; to > first; ) {
                double time = data.stop()[to - 1];
                int from = to - 1;
                while (from > first && data.stop()[from - 1] == time) from--;
                for (; waiting > 0 && data.entry(entries[waiting - 1]) >= time; waiting--) {
                    int row = entries[waiting - 1];
                    settle(row, -1);
                    move(row, -data.weight(row));
                }
                compareAt(from, to, timeWeights == null ? 1 : timeWeights[from], counts);
                to = from;
            }
            settleRemaining(first, end);
            for (int row = first; row < end && end < ranks.length; row++) {
                atRisk.clear(ranks[row]);
                events.clear(ranks[row]);
            }
            cubes = 0;
            return counts;
        }

        private void settleRemaining(int first, int end) {
            double earliest = end > first ? data.stop()[first] : 0;
            // For a large stratum, one pass over all the ranks is cheaper than a search for each record.
            double[] balances = end - first > tiedEvents.length / 16 ? events.balances() : null;
            for (int row = first; row < end; row++) {
                if (data.entry(row) >= earliest) continue;
                settle(row, -1, balances == null ? events.balance(ranks[row]) : balances[ranks[row]]);
            }
        }

        /** Credits a record, on joining or leaving the risk set, with the events passed so far. */
        private void settle(int row, int sign) {
            settle(row, sign, events.balance(ranks[row]));
        }

        private void settle(int row, int sign, double balance) {
            net[row] += sign * balance;
            compared[row] -= sign * events.total;
        }

        private void move(int row, double weight) {
            double before = atRisk.at[ranks[row]];
            cubes += weight * (3 * before * (before + weight) + weight * weight);
            atRisk.add(ranks[row], weight);
        }

        private void compareAt(int from, int to, double worth, double[] counts) {
            boolean counted = worth > 0;
            for (int k = from; k < to; k++) if (!counted || data.status()[k] == 0) join(k);
            if (!counted) return;
            double dying = 0;
            for (int k = from; k < to; k++) {
                if (data.status()[k] == 0) continue;
                fail(k, dying, worth, counts);
                dying += data.weight(k);
            }
            if (dying == 0) return;
            for (int k = from; k < to; k++) {
                if (data.status()[k] == 0) continue;
                tiedEvents[ranks[k]] = 0;
                join(k);
            }
            spread += worth * dying * (atRisk.total * atRisk.total - cubes / atRisk.total) / 3;
        }

        private void join(int row) {
            settle(row, 1);
            move(row, data.weight(row));
        }

        private void fail(int row, double alsoDying, double worth, double[] counts) {
            int rank = ranks[row];
            double weight = worth * data.weight(row);
            double below = atRisk.below(rank);
            double above = atRisk.total - below - atRisk.at[rank];
            counts[0] += weight * below;
            counts[1] += weight * above;
            counts[2] += weight * atRisk.at[rank];
            counts[3] += weight * (alsoDying - tiedEvents[rank]);
            counts[4] += weight * tiedEvents[rank];
            tiedEvents[rank] += data.weight(row);
            net[row] += worth * (below - above);
            compared[row] += worth * atRisk.total;
            events.add(rank, weight);
        }
    }
}
