package epi.model.survival;

import epi.math.linear.Matrix;
import epi.math.linear.RowBlocks;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The distinct event times, stratum after stratum, called slots. Each record is at risk in a run of
 * slots, so a sum over every risk set takes one pass over the records.
 */
public final class RiskSets {
    final FollowUp data;
    final int[][] byExit;
    final int[][] byEntry;

    /** The first slot of each stratum, and the number of slots at the end. */
    final int[] firstOfStratum;

    /** A record is at risk in the slots from {@code first} up to but not including {@code end}. */
    final int[] first;

    final int[] end;
    final double[] times;
    final int[] dyingRows;
    final int[] deaths;
    final double[] deathWeights;

    /** Groups for sums: 2k+1 died in slot k, 2k+2 was last at risk there, 0 was never at risk. */
    final int[] exitGroups;

    /** k+1 for a record that was not yet at risk in slot k but was in the next; otherwise 0. */
    final int @Nullable [] entryGroups;

    /** Whether nobody at risk in the next slot is at risk in this one, so running sums can start afresh. */
    final boolean[] fresh;

    public RiskSets(FollowUp data) {
        this.data = data;
        int n = data.size();
        byExit = data.byExit();
        byEntry = data.start() == null ? byExit : data.byEntry();
        firstOfStratum = new int[byExit.length + 1];
        first = new int[n];
        end = new int[n];
        dyingRows = Vectors.which(n, row -> data.status()[row] > 0);
        double[] found = new double[dyingRows.length];
        for (int s = 0; s < byExit.length; s++) {
            int count = findTimes(data, byExit[s], found, firstOfStratum[s]);
            firstOfStratum[s + 1] = count;
            locate(byExit[s], data.stop(), found, firstOfStratum[s], count, end);
            if (data.start() != null) {
                locate(byEntry[s], data.start(), found, firstOfStratum[s], count, first);
            } else if (s > 0) {
                for (int row : byExit[s]) first[row] = firstOfStratum[s];
            }
        }
        times = Arrays.copyOf(found, firstOfStratum[byExit.length]);
        deaths = new int[times.length];
        deathWeights = new double[times.length];
        exitGroups = new int[n];
        entryGroups = data.start() == null ? null : new int[n];
        fresh = new boolean[times.length];
        group();
    }

    private static int findTimes(FollowUp data, int[] rows, double[] found, int from) {
        int count = from;
        for (int row : rows) {
            if (data.status()[row] > 0 && (count == from || found[count - 1] != data.stop()[row])) {
                found[count++] = data.stop()[row];
            }
        }
        return count;
    }

    private static void locate(int[] rows, double[] time, double[] slots, int from, int to, int[] nextSlot) {
        int slot = from;
        for (int row : rows) {
            while (slot < to && slots[slot] <= time[row]) slot++;
            nextSlot[row] = slot;
        }
    }

    private void group() {
        int[] continuing = new int[times.length + 1];
        int[] status = data.status();
        for (int row = 0; row < end.length; row++) {
            if (first[row] == end[row]) continue;
            int last = end[row] - 1;
            exitGroups[row] = 2 * last + (status[row] > 0 ? 1 : 2);
            if (entryGroups != null) entryGroups[row] = first[row];
            continuing[first[row]]++;
            continuing[last]--;
            if (status[row] > 0) {
                deaths[last]++;
                deathWeights[last] += data.weight(row);
            }
        }
        int running = 0;
        for (int k = 0; k < times.length; k++) {
            running += continuing[k];
            fresh[k] = running == 0;
        }
    }

    public FollowUp data() {
        return data;
    }

    public int slots() {
        return times.length;
    }

    public double time(int slot) {
        return times[slot];
    }

    /** The slot in which a record has its event. */
    public int slotOfEvent(int row) {
        return end[row] - 1;
    }

    /** The records with events, by stratum and time. */
    public int[] eventRows() {
        int[] rows = new int[data.events()];
        int count = 0;
        for (int[] stratum : byExit) for (int row : stratum) if (data.status()[row] > 0) rows[count++] = row;
        return rows;
    }

    /** The records at risk in each slot. */
    public int[][] members() {
        int[] sizes = new int[slots() + 1];
        for (int row = 0; row < end.length; row++) {
            sizes[first[row]]++;
            sizes[end[row]]--;
        }
        int[][] members = new int[slots()][];
        for (int k = 0; k < members.length; k++) {
            members[k] = new int[sizes[k]];
            sizes[k + 1] += sizes[k];
        }
        for (int row = end.length - 1; row >= 0; row--) {
            for (int k = first[row]; k < end[row]; k++) members[k][--sizes[k]] = row;
        }
        return members;
    }

    boolean hasTies() {
        for (int count : deaths) if (count > 1) return true;
        return false;
    }

    /** Sums of some columns for each slot: over those at risk, and over those with an event. */
    record Sums(Matrix atRisk, Matrix dying) {}

    /** The sums of v times each column of x; both matrices have a column for each slot. */
    Sums sums(Design x, double[] v) {
        int p = x.cols();
        Matrix exits = x.crossByGroup(v, exitGroups, 2 * slots() + 1);
        Matrix entries = entryGroups == null ? null : x.crossByGroup(v, entryGroups, slots() + 1);
        Matrix atRisk = Matrix.zeros(p, slots());
        Matrix dying = Matrix.zeros(p, slots());
        for (int j = 0; j < p; j++) {
            double running = 0;
            for (int k = slots() - 1; k >= 0; k--) {
                if (fresh[k]) {
                    running = 0;
                } else if (entries != null) {
                    running -= entries.get(k + 1, j);
                }
                running += exits.get(2 * k + 1, j) + exits.get(2 * k + 2, j);
                atRisk.set(j, k, running);
                dying.set(j, k, exits.get(2 * k + 1, j));
            }
        }
        return new Sums(atRisk, dying);
    }

    Sums sums(double[] v) {
        return sums(Design.ofTerms(v.length, List.of(List.of())), v);
    }

    /** For each record, its risk times the sum of an amount over its slots, with another amount in the slot of its own event. */
    double[] exposure(double[] risk, double[] amount, double[] ownAmount) {
        double[] before = new double[slots() + 1];
        double[] upTo = new double[2 * slots() + 1];
        for (int k = 0; k < slots(); k++) {
            upTo[2 * k + 1] = before[k] + ownAmount[k];
            upTo[2 * k + 2] = before[k] + amount[k];
            before[k + 1] = fresh[k] ? 0 : upTo[2 * k + 2];
        }
        double[] total = new double[end.length];
        RowBlocks.of(total.length).forEach((block, from, to) -> {
            for (int row = from; row < to; row++) {
                total[row] = risk[row] * (upTo[exitGroups[row]] - (entryGroups == null ? 0 : before[entryGroups[row]]));
            }
        });
        return total;
    }
}
