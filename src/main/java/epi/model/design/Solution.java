package epi.model.design;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;

/**
 * The outcome of a least-squares problem.
 *
 * @param coefficients one for each column, and 0 for an aliased one
 * @param kept the columns that are not aliased, in order
 * @param triangle R, for which R'R = X'WX over the kept columns
 */
public record Solution(double[] coefficients, int[] kept, Matrix triangle) {
    public int rank() {
        return kept.length;
    }

    /** The inverse of X'WX over the kept columns. */
    public Matrix unscaledCovariance() {
        return triangle.inverseOfCross();
    }

    /** The response in the orthonormal basis of the kept columns: the squares are the sequential sums of squares. */
    public double[] effects() {
        return triangle.times(Vectors.select(coefficients, kept));
    }

    /** For each row x of a design, x' (X'WX)^-1 x. */
    public double[] unscaledVariances(Design x) {
        return x.select(kept).squaredLengths(triangle.invertUpper());
    }

    /** For each of these aliased columns of the design, the combination of the kept columns that it equals. */
    public Matrix combinations(Design x, double[] weights, int[] aliased) {
        Design estimable = x.select(kept);
        Matrix result = Matrix.zeros(rank(), aliased.length);
        for (int a = 0; a < aliased.length; a++) {
            double[] column = x.column(aliased[a]);
            result.setColumn(
                    a,
                    triangle.solveUpper(triangle.solveUpperTransposed(
                            estimable.cross(Vectors.of(column.length, i -> weights[i] * column[i])))));
        }
        return result;
    }
}
