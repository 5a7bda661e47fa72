package epi.math.spline;

import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.RowBlocks;
import epi.math.linear.Vectors;
import java.util.Arrays;
import java.util.List;

/** The cubic B-splines, rotated onto those that are straight beyond the boundary knots. */
public final class NaturalSplines {
    private NaturalSplines() {}

    public static Matrix basis(double[] x, double[] interior, double low, double high, boolean intercept) {
        return basis(x, interior, low, high, intercept, false, false);
    }

    /** At an end that is to be flat, the slope is zero instead of the curvature. */
    public static Matrix basis(
            double[] x,
            double[] interior,
            double low,
            double high,
            boolean intercept,
            boolean flatBelow,
            boolean flatAbove) {
        BSplines cubic = BSplines.clamped(interior, low, high, 4);
        int skip = intercept ? 0 : 1;
        int size = cubic.size();
        List<double[]> curvature = List.of(
                Arrays.copyOfRange(cubic.at(low, flatBelow ? 1 : 2), skip, size),
                Arrays.copyOfRange(cubic.at(high, flatAbove ? 1 : 2), skip, size));
        Qr constraints = Qr.of(Matrix.ofColumns(size - skip, curvature));
        Matrix result = Matrix.zeros(x.length, size - skip - 2);
        RowBlocks.of(x.length).forEach((block, from, to) -> {
            for (int i = from; i < to; i++) {
                double[] row = Double.isNaN(x[i])
                        ? Vectors.filled(size, x[i])
                        : constraints.qty(Arrays.copyOfRange(extended(cubic, x[i], low, high), skip, size));
                for (int j = 0; j < result.cols(); j++) result.set(i, j, row[j + 2]);
            }
        });
        return result;
    }

    private static double[] extended(BSplines cubic, double x, double low, double high) {
        double inside = Math.max(low, Math.min(high, x));
        double[] value = cubic.at(inside, 0);
        if (inside != x) {
            double[] slope = cubic.at(inside, 1);
            for (int j = 0; j < value.length; j++) value[j] += (x - inside) * slope[j];
        }
        return value;
    }
}
