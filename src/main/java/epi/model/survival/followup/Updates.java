package epi.model.survival.followup;

import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import java.util.Arrays;

/** Dated observations, in order of person and time. Those at the same time keep the order in which they were given. */
public final class Updates {
    private final int[] rows;
    private final double[] times;
    private final int[] firsts;

    /** Leaves out the rows that have no time, or a negative number for a person. */
    public Updates(int[] person, double[] time, int persons) {
        int[] known = Vectors.which(person.length, k -> person[k] >= 0 && !Double.isNaN(time[k]));
        firsts = new int[persons + 1];
        for (int row : known) firsts[person[row] + 1]++;
        Arrays.parallelPrefix(firsts, Integer::sum);
        int[] next = firsts.clone();
        rows = new int[known.length];
        for (int k : RadixOrder.of(Vectors.select(time, known))) rows[next[person[known[k]]]++] = known[k];
        times = Vectors.select(time, rows);
    }

    int persons() {
        return firsts.length - 1;
    }

    /** The place of a person's first update; the next person's first ends theirs. */
    int first(int person) {
        return firsts[person];
    }

    /** The place that follows the last of a person's updates at or before a time. */
    int after(int person, double time) {
        int low = firsts[person];
        int high = firsts[person + 1];
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (times[middle] <= time) low = middle + 1;
            else high = middle;
        }
        return low;
    }

    int row(int place) {
        return rows[place];
    }

    double time(int place) {
        return times[place];
    }

    /** At each place, the sum of that person's amounts so far. */
    double[] runningTotals(double[] amounts) {
        double[] totals = Vectors.select(amounts, rows);
        for (int person = 0; person < persons(); person++) {
            for (int k = firsts[person] + 1; k < firsts[person + 1]; k++) totals[k] += totals[k - 1];
        }
        return totals;
    }

    /** How many share their person and time with the one before. */
    public int ties() {
        int ties = 0;
        for (int person = 0; person < persons(); person++) {
            for (int k = firsts[person] + 1; k < firsts[person + 1]; k++) if (times[k] == times[k - 1]) ties++;
        }
        return ties;
    }
}
