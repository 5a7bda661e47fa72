package epi.model.design;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A design whose numeric columns are replaced by combinations of them that are orthogonal. Where those columns alone make it
 * ill-conditioned, as calendar year and its square do, only they need QR, and a large factor beside them stays cheap.
 *
 * @param change the upper triangle that takes the original columns to the new ones
 * @param changed the columns that it mixes
 */
record Reconditioned(Design design, Matrix change, int[] changed) {
    /** Null if this would save little, or some of the numeric columns are aliased. */
    static @Nullable Reconditioned of(Design x, double[] weights, double tolerance) {
        int[] numeric = x.numericColumns();
        if (numeric.length == 0 || 2 * numeric.length > x.cols()) return null;
        // The first column is usually the intercept, against which the others must be centred.
        int[] changed = IntStream.concat(IntStream.of(0), Arrays.stream(numeric))
                .distinct()
                .toArray();
        Design part = x.select(changed);
        Solution basis = new LeastSquares(part, tolerance).byPanels(weights, weights);
        if (basis.rank() < changed.length) return null;
        Matrix inverse = basis.triangle().invertUpper();
        Matrix change = Matrix.identity(x.cols());
        Design design = x;
        for (int k = 1; k < changed.length; k++) {
            for (int i = 0; i <= k; i++) change.set(changed[i], changed[k], inverse.get(i, k));
            design = design.withNumbers(changed[k], part.times(inverse.column(k)));
        }
        return new Reconditioned(design, change, changed);
    }

    /** The solution in the original columns, or null if one of those that were mixed may be aliased. */
    @Nullable
    Solution restore(Solution found, double tolerance) {
        int[] kept = found.kept();
        for (int column : changed) if (Arrays.binarySearch(kept, column) < 0) return null;
        Matrix back = Matrix.of(kept.length, kept.length, (i, j) -> change.get(kept[i], kept[j]))
                .invertUpper();
        Matrix triangle = found.triangle().times(back);
        for (int k = 0; k < kept.length; k++) {
            double[] column = triangle.column(k);
            if (Math.abs(column[k]) < tolerance * Math.sqrt(Vectors.dot(column, column))) return null;
        }
        return new Solution(change.times(found.coefficients()), kept, triangle);
    }
}
