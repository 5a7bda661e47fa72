package epi.math.linear;

import java.util.Arrays;

/**
 * Householder QR that keeps the columns in order, except that one which is a combination of those before it moves to the end.
 *
 * @param packed R in the upper triangle, and the reflections below it
 * @param leading the first element of each reflection
 * @param pivot the original position (from 0) of each column
 */
public record Qr(Matrix packed, double[] leading, int[] pivot, int rank) {
    public static final double DEFAULT_TOLERANCE = 1e-7;

    public static Qr of(Matrix x) {
        return of(x, DEFAULT_TOLERANCE);
    }

    /** A column is aliased when less than the tolerance of its length is left. */
    public static Qr of(Matrix x, double tolerance) {
        return overwriting(x.copy(), tolerance);
    }

    public static Qr overwriting(Matrix x, double tolerance) {
        int n = x.rows();
        int p = x.cols();
        double[] a = x.data();
        int[] pivot = Vectors.range(p);
        double[] length = Vectors.of(p, j -> norm(a, j * n, n));
        double[] leading = new double[p];
        int kept = p;
        for (int k = 0; k < Math.min(n, p); k++) {
            Interruption.check();
            int at = k * n + k;
            double norm = norm(a, at, n - k);
            while (k < kept && norm < tolerance * (length[pivot[k]] == 0 ? 1 : length[pivot[k]])) {
                moveToEnd(x, pivot, k);
                kept--;
                norm = norm(a, at, n - k);
            }
            if (k == n - 1 || norm == 0) {
                leading[k] = norm;
                continue;
            }
            if (a[at] < 0) norm = -norm;
            double scale = 1 / norm;
            for (int i = 0; i < n - k; i++) a[at + i] *= scale;
            a[at] += 1;
            for (int j = k + 1; j < p; j++) {
                int to = j * n + k;
                double step = -Vectors.dot(a, at, a, to, n - k) / a[at];
                for (int i = 0; i < n - k; i++) a[to + i] += step * a[at + i];
            }
            leading[k] = a[at];
            a[at] = -norm;
        }
        return new Qr(x, leading, pivot, Math.min(kept, n));
    }

    private static void moveToEnd(Matrix x, int[] pivot, int k) {
        int later = x.cols() - k - 1;
        double[] column = x.column(k);
        int position = pivot[k];
        System.arraycopy(x.data(), (k + 1) * x.rows(), x.data(), k * x.rows(), later * x.rows());
        System.arraycopy(pivot, k + 1, pivot, k, later);
        x.setColumn(x.cols() - 1, column);
        pivot[x.cols() - 1] = position;
    }

    private static double norm(double[] a, int from, int length) {
        double squares = Vectors.dot(a, from, a, from, length);
        if (squares > 1e-280 && squares < 1e280) return Math.sqrt(squares);
        double norm = 0;
        for (int i = 0; i < length; i++) norm = Math.hypot(norm, a[from + i]);
        return norm;
    }

    /** Q'y. */
    public double[] qty(double[] y) {
        double[] result = y.clone();
        for (int k = 0; k < reflections(); k++) reflect(k, result);
        return result;
    }

    /** Qy. */
    public double[] qy(double[] y) {
        double[] result = y.clone();
        for (int k = reflections() - 1; k >= 0; k--) reflect(k, result);
        return result;
    }

    private int reflections() {
        return Math.min(rank, packed.rows() - 1);
    }

    private void reflect(int k, double[] y) {
        if (leading[k] == 0) return;
        int n = packed.rows();
        double[] a = packed.data();
        int column = k * n;
        double sum = leading[k] * y[k];
        for (int i = k + 1; i < n; i++) sum += a[column + i] * y[i];
        double step = -sum / leading[k];
        y[k] += step * leading[k];
        for (int i = k + 1; i < n; i++) y[i] += step * a[column + i];
    }

    /** Least-squares coefficients in the original order, with NaN for aliased columns. */
    public double[] coefficients(double[] y) {
        double[] solved = packed.solveUpper(Arrays.copyOf(qty(y), rank));
        double[] result = Vectors.filled(pivot.length, Double.NaN);
        for (int k = 0; k < rank; k++) result[pivot[k]] = solved[k];
        return result;
    }

    public double[] residuals(double[] y) {
        double[] effects = qty(y);
        Arrays.fill(effects, 0, rank, 0);
        return qy(effects);
    }

    public double[] fitted(double[] y) {
        double[] effects = qty(y);
        Arrays.fill(effects, rank, effects.length, 0);
        return qy(effects);
    }

    /** The original positions of the columns that are not aliased. */
    public int[] kept() {
        return Arrays.copyOf(pivot, rank);
    }

    /** The upper triangle of the columns that are not aliased. */
    public Matrix triangle() {
        return Matrix.of(rank, rank, (i, j) -> i <= j ? packed.get(i, j) : 0);
    }

    /** The first columns of Q. */
    public Matrix q(int columns) {
        Matrix result = Matrix.zeros(packed.rows(), columns);
        for (int j = 0; j < columns; j++) {
            double[] unit = new double[packed.rows()];
            unit[j] = 1;
            result.setColumn(j, qy(unit));
        }
        return result;
    }
}
