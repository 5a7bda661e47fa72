package epi.model.inference;

import epi.math.linear.Cholesky;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** The sets of linear hypotheses that can be true while others are false (Shaffer 1986; Westfall 1997). */
public final class CompatibleHypotheses {
    private static final int MOST_HYPOTHESES = 28;

    private CompatibleHypotheses() {}

    /**
     * The largest sets that have the hypothesis at one place in the order and imply none before it. If it alone implies an earlier
     * one, the set is itself.
     */
    public static List<int[]> largest(Matrix contrasts, int[] order, int place) {
        if (order.length > MOST_HYPOTHESES) {
            throw new IllegalArgumentException("logical constraints among more than " + MOST_HYPOTHESES
                    + " hypotheses take too long\nUse \"free\" or \"holm\"");
        }
        Matrix rows = contrasts.selectRows(order);
        List<int[]> found = new ArrayList<>();
        Set<BitSet> seen = new HashSet<>();
        Deque<BitSet> open = new ArrayDeque<>(List.of(implied(rows, new BitSet(), place)));
        if (open.getFirst().nextSetBit(0) < place) return List.of(new int[] {order[place]});
        while (!open.isEmpty()) {
            Interruption.check();
            BitSet set = open.pop();
            boolean grows = false;
            for (int next = set.nextClearBit(place); next < order.length; next = set.nextClearBit(next + 1)) {
                BitSet wider = implied(rows, set, next);
                if (wider.nextSetBit(0) < place) continue;
                grows = true;
                if (seen.add(wider)) open.push(wider);
            }
            if (!grows) found.add(set.stream().map(k -> order[k]).toArray());
        }
        return found;
    }

    /** The rows that are combinations of those in a set and one more. */
    private static BitSet implied(Matrix rows, BitSet set, int added) {
        Matrix basis = rows.selectRows(
                        IntStream.concat(set.stream(), IntStream.of(added)).toArray())
                .transpose();
        Matrix inverse = Cholesky.dropping(basis.cross(basis), 1e-10).inverse();
        Matrix products = basis.cross(rows.transpose());
        BitSet implied = new BitSet();
        for (int k = 0; k < rows.rows(); k++) {
            implied.set(
                    k, inverse.quadraticForm(products.column(k)) >= (1 - 1e-9) * Vectors.dot(rows.row(k), rows.row(k)));
        }
        return implied;
    }
}
