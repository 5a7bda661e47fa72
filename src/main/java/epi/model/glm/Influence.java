package epi.model.glm;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;

/**
 * How a weighted least-squares fit depends on each of its rows.
 *
 * @param x the columns that are not aliased
 * @param triangle R, for which R'R = X'WX
 * @param residuals each already times the root of its weight
 */
public record Influence(Design x, double[] weights, Matrix triangle, double[] residuals, double[] leverage) {
    public static Influence of(Design x, double[] weights, Matrix triangle, double[] residuals) {
        double[] variances = x.squaredLengths(triangle.invertUpper());
        double[] leverage =
                Vectors.of(weights.length, i -> weights[i] * variances[i] > 1 - 1e-13 ? 1 : weights[i] * variances[i]);
        return new Influence(x, weights, triangle, residuals, leverage);
    }

    private double leftOut(int row) {
        return leverage[row] < 1 ? residuals[row] / (1 - leverage[row]) : 0;
    }

    /** The residual standard deviation without each row. */
    public double[] sigma() {
        double squares = Vectors.dot(residuals, residuals);
        int df = Vectors.count(weights.length, i -> weights[i] > 0) - x.cols() - 1;
        return Vectors.of(weights.length, i -> Math.sqrt((squares - residuals[i] * leftOut(i)) / df));
    }

    /** What each row adds to the coefficients. */
    public Matrix coefficients() {
        Matrix direction = x.toMatrix().times(triangle.inverseOfCross());
        return Matrix.of(x.rows(), x.cols(), (i, j) -> direction.get(i, j) * Math.sqrt(weights[i]) * leftOut(i));
    }
}
