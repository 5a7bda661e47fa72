package epi.model.survival.followup;

import epi.math.interpolate.Linear;
import epi.math.linear.RowBlocks;

/**
 * Follow-up cut at breaks on one time scale.
 *
 * @param source the record that each piece comes from
 * @param start where each piece starts, on the scale that was cut
 */
public record Pieces(int[] source, double[] start, double[] length) {
    /** Cuts the intervals at the sorted breaks, but nowhere that would leave a piece within the tolerance of nothing. */
    public static Pieces of(double[] entry, double[] duration, double[] breaks, double tolerance) {
        int n = entry.length;
        int[] firstBreak = new int[n];
        int[] firstPiece = new int[n + 1];
        RowBlocks.of(n).forEach((block, from, to) -> {
            for (int i = from; i < to; i++) {
                double end = entry[i] + duration[i] - tolerance;
                int k = Linear.interval(breaks, entry[i] + tolerance) + 1;
                firstBreak[i] = k;
                while (k < breaks.length && breaks[k] < end) k++;
                firstPiece[i + 1] = k - firstBreak[i] + 1;
            }
        });
        for (int i = 0; i < n; i++) {
            firstPiece[i + 1] += firstPiece[i];
            if (firstPiece[i + 1] < 0) {
                throw new IllegalArgumentException("splitting would give more than 2 billion records");
            }
        }
        Pieces pieces = new Pieces(new int[firstPiece[n]], new double[firstPiece[n]], new double[firstPiece[n]]);
        RowBlocks.of(n).forEach((block, from, to) -> {
            for (int i = from; i < to; i++) {
                pieces.fill(i, entry[i], duration[i], breaks, firstBreak[i], firstPiece[i], firstPiece[i + 1] - 1);
            }
        });
        return pieces;
    }

    private void fill(int record, double entry, double duration, double[] breaks, int firstBreak, int first, int last) {
        double reached = entry;
        for (int k = first; k <= last; k++) {
            source[k] = record;
            start[k] = reached;
            reached = k < last ? breaks[firstBreak + k - first] : entry + duration;
            length[k] = first == last ? duration : reached - start[k];
        }
    }

    public int size() {
        return source.length;
    }

    /** Whether a piece ends where its record ends. */
    public boolean isLast(int piece) {
        return piece + 1 == source.length || source[piece + 1] != source[piece];
    }

    /** Where the pieces start on another scale, given where the records start on the cut scale and on that one. */
    public double[] startOn(double[] entry, double[] otherEntry) {
        double[] moved = new double[size()];
        RowBlocks.of(moved.length).forEach((block, from, to) -> {
            for (int k = from; k < to; k++) {
                // A record that has not yet started on the cut scale is NA there, and stays whole.
                double elapsed = start[k] - entry[source[k]];
                moved[k] = otherEntry[source[k]] + (Double.isNaN(elapsed) ? 0 : elapsed);
            }
        });
        return moved;
    }
}
