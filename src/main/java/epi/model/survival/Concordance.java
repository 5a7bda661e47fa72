package epi.model.survival;

import epi.math.linear.Matrix;
import epi.math.linear.RowBlocks;
import epi.math.linear.Vectors;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** How often a higher score goes with an earlier event, in O(n log n) time. */
public final class Concordance {
    private static final int CONCORDANT = 0;
    private static final int DISCORDANT = 1;
    private static final int TIED_SCORE = 2;
    private static final int TIED_TIME = 3;
    private static final int TIED_BOTH = 4;

    private final RiskSets sets;
    private final double[] score;

    /** What a pair counts for, by the slot of its event. */
    private final double[] worth;

    private final Matrix counts;
    private final double[] influence;
    private final double pairs;
    private final double somers;

    public static Concordance of(RiskSets sets, double[] score) {
        return of(sets, score, null);
    }

    /** With a weight for the pairs at each record's time of exit, or null to count them all once. */
    public static Concordance of(RiskSets sets, double[] score, double @Nullable [] timeWeights) {
        double[] worth = Vectors.filled(sets.slots(), 1);
        if (timeWeights != null) {
            for (int row : sets.dyingRows) worth[sets.slotOfEvent(row)] = timeWeights[row] > 0 ? timeWeights[row] : 0;
        }
        return new Concordance(sets, score, worth, timeWeights != null || sets.data.weights() != null);
    }

    private Concordance(RiskSets sets, double[] score, double[] worth, boolean weighted) {
        this.sets = sets;
        this.score = score;
        this.worth = worth;
        counts = Matrix.zeros(sets.byExit.length, 5);
        Sweep sweep = new Sweep(RadixOrder.of(score));
        for (int from = 0; from < score.length; ) from = sweep.pass(from);
        double[] survivors = Vectors.of(sets.slots(), sweep::survivors);
        for (int s = 0; s < counts.rows(); s++) {
            double all = 0;
            for (int k = sets.firstOfStratum[s]; k < sets.firstOfStratum[s + 1]; k++) {
                all += worth[k] * sets.deathWeights[k] * survivors[k];
            }
            // Differences of weighted sums leave rounding error where there is no pair at all.
            double noise = weighted ? 1e-13 * all : 0;
            double[] found = {sweep.lower[s], all - sweep.notHigher[s], sweep.notHigher[s] - sweep.lower[s]};
            for (int j = 0; j < found.length; j++) counts.set(s, j, found[j] > noise ? found[j] : 0);
        }
        pairs = total(CONCORDANT) + total(DISCORDANT) + total(TIED_SCORE);
        somers = (total(CONCORDANT) - total(DISCORDANT)) / pairs;
        influence = sweep.influence(survivors);
    }

    private double total(int kind) {
        return Vectors.sum(counts.column(kind));
    }

    /** For each stratum, the pairs that are concordant, discordant, tied in the score, in time, and in both. */
    public Matrix counts() {
        return counts;
    }

    public double estimate() {
        return (1 + somers) / 2;
    }

    /** Each record's weighted share of the error of the estimate. */
    public double[] influence() {
        return influence;
    }

    /** The infinitesimal jackknife variance; clusters may be null. */
    public double variance(int @Nullable [] clusters) {
        if (clusters == null) return Vectors.dot(influence, influence);
        double[] sums = Vectors.sumsBy(clusters, RadixOrder.groupCount(clusters), influence);
        return Vectors.dot(sums, sums);
    }

    /** The variance of the estimate if the score were unrelated to the outcome: that of a rank in each risk set. */
    public double nullVariance() {
        int n = score.length;
        int[] ranks = RadixOrder.denseRanks(score);
        IntUnaryOperator slot = move -> move < n ? sets.first[move] : sets.end[move - n];
        double[] atRiskSteps = new double[sets.slots() + 1];
        double[] cubeSteps = new double[sets.slots() + 1];
        double tied = 0;
        // Entries and exits in order of score and then of slot give the weight that shares a score in each slot.
        for (int move :
                RadixOrder.of(Vectors.of(2 * n, k -> ranks[k % n] * (sets.slots() + 1.0) + slot.applyAsInt(k)))) {
            double weight = move < n ? sets.data.weight(move) : -sets.data.weight(move - n);
            atRiskSteps[slot.applyAsInt(move)] += weight;
            cubeSteps[slot.applyAsInt(move)] += weight * (3 * tied * (tied + weight) + weight * weight);
            tied += weight;
        }
        double atRisk = 0;
        double cubes = 0;
        double spread = 0;
        for (int k = 0; k < sets.slots(); k++) {
            atRisk += atRiskSteps[k];
            cubes += cubeSteps[k];
            if (sets.deathWeights[k] > 0)
                spread += worth[k] * sets.deathWeights[k] * (atRisk * atRisk - cubes / atRisk) / 3;
        }
        return spread / (4 * pairs * pairs);
    }

    /** Sums of the first few of some weights, in a Fenwick tree. */
    private static final class Tree {
        private final double[] partial;

        Tree(int size) {
            partial = new double[size + 1];
        }

        void add(int place, double weight) {
            for (int i = place + 1; i < partial.length; i += i & -i) partial[i] += weight;
        }

        double below(int place) {
            double sum = 0;
            for (int i = place; i > 0; i -= i & -i) sum += partial[i];
            return sum;
        }
    }

    /**
     * Passes the records in order of score, and compares each with those passed. The trees are by slot, since there are
     * usually far fewer event times than scores.
     */
    private final class Sweep {
        private final int[] order;

        // These are in the order of the scores: gathering them first is far quicker than reading them here and there.
        private final int[] firsts;
        private final int[] exits;

        /** A record's score until it is passed; then the concordant less the discordant pairs, apart from a constant. */
        private final double[] credits;

        /** Counted from the last slot, so that a record at risk from the start is one entry. */
        private final Tree outliving = new Tree(sets.slots());

        private final Tree events = new Tree(sets.slots());

        /** By stratum, the pairs whose survivor has a lower score than the event, and a score that is not higher. */
        final double[] lower = new double[counts.rows()];

        final double[] notHigher = new double[counts.rows()];
        private final double[] dying = new double[sets.slots()];
        private final double[] dyingWithScore = new double[sets.slots()];

        Sweep(int[] order) {
            this.order = order;
            firsts = Vectors.select(sets.first, order);
            exits = Vectors.select(sets.exitGroups, order);
            credits = Vectors.select(score, order);
        }

        private boolean isEvent(int k) {
            return (exits[k] & 1) == 1;
        }

        /** The end of the slots whose events a record outlives. Its own event, if it has one, is in this slot. */
        private int outlived(int k) {
            return Math.max(firsts[k], exits[k] >> 1);
        }

        double survivors(int slot) {
            return outliving.below(sets.slots() - slot);
        }

        /** Passes the records that share a score, and gives the place of the next. */
        int pass(int from) {
            int to = from + 1;
            while (to < order.length && credits[to] == credits[from]) to++;
            boolean alone = to == from + 1;
            for (int k = from; k < to; k++) credits[k] = compare(k, true, alone);
            for (int k = from; k < to; k++) add(k);
            for (int k = from; k < to; k++) {
                credits[k] += alone ? credits[k] : compare(k, false, true);
                if (isEvent(k)) dyingWithScore[outlived(k)] = 0;
            }
            return to;
        }

        /** Each record is compared before and after its ties are added; for one without ties, both give the same. */
        private double compare(int k, boolean before, boolean after) {
            int slot = outlived(k);
            double asSurvivor = events.below(firsts[k]) - events.below(slot);
            if (!isEvent(k)) return asSurvivor;
            double passed = worth[slot] * survivors(slot);
            int row = order[k];
            if (before) lower[sets.data.stratum(row)] += sets.data.weight(row) * passed;
            if (after) notHigher[sets.data.stratum(row)] += sets.data.weight(row) * passed;
            return asSurvivor + passed;
        }

        private void add(int k) {
            int slot = outlived(k);
            double weight = sets.data.weight(order[k]);
            if (slot > firsts[k]) {
                outliving.add(sets.slots() - slot, weight);
                outliving.add(sets.slots() - firsts[k], -weight);
            }
            if (!isEvent(k)) return;
            double counted = worth[slot] * weight;
            events.add(slot, counted);
            int s = sets.data.stratum(order[k]);
            counts.set(s, TIED_TIME, counts.get(s, TIED_TIME) + counted * (dying[slot] - dyingWithScore[slot]));
            counts.set(s, TIED_BOTH, counts.get(s, TIED_BOTH) + counted * dyingWithScore[slot]);
            dying[slot] += weight;
            dyingWithScore[slot] += weight;
        }

        double[] influence(double[] survivors) {
            double[] eventsBefore = Vectors.of(sets.slots() + 1, events::below);
            double[] shares = new double[order.length];
            RowBlocks.of(order.length).forEach((block, from, to) -> {
                for (int k = from; k < to; k++) {
                    int slot = outlived(k);
                    double asSurvivor = eventsBefore[slot] - eventsBefore[firsts[k]];
                    double asEvent = isEvent(k) ? worth[slot] * survivors[slot] : 0;
                    double error = credits[k] - asEvent + asSurvivor - somers * (asEvent + asSurvivor);
                    shares[order[k]] = sets.data.weight(order[k]) * error / (2 * pairs);
                }
            });
            return shares;
        }
    }
}
