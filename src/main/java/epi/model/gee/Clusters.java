package epi.model.gee;

import epi.math.linear.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Runs of neighbouring rows that belong together.
 *
 * @param starts the first row of each cluster, and then the number of rows
 * @param waves the occasion of each row, counted from zero
 */
public record Clusters(int[] starts, int[] waves) {
    /** A cluster ends where the identifier changes. Without waves, the rows of a cluster are consecutive occasions. */
    public static Clusters ofRuns(int[] ids, int @Nullable [] waves) {
        int[] starts = Vectors.which(ids.length + 1, i -> i == 0 || i == ids.length || ids[i] != ids[i - 1]);
        int[] occasions = new int[ids.length];
        for (int i = 1; i < ids.length; i++) occasions[i] = ids[i] == ids[i - 1] ? occasions[i - 1] + 1 : 0;
        return new Clusters(starts, waves == null ? occasions : waves);
    }

    public int count() {
        return starts.length - 1;
    }

    public int size(int cluster) {
        return starts[cluster + 1] - starts[cluster];
    }

    public int[] sizes() {
        return Vectors.ints(count(), this::size);
    }

    public int occasions() {
        return Vectors.max(waves, -1) + 1;
    }

    /** Told of two rows of one cluster, the first before the second. */
    @FunctionalInterface
    interface PairVisitor {
        void visit(int cluster, int first, int second);
    }

    void forEachPair(PairVisitor visitor) {
        for (int c = 0; c < count(); c++) {
            for (int j = starts[c]; j < starts[c + 1]; j++) {
                for (int k = j + 1; k < starts[c + 1]; k++) visitor.visit(c, j, k);
            }
        }
    }
}
