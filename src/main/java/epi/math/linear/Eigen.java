package epi.math.linear;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;

/** Real eigenvalues, largest first, with unit eigenvectors in columns. */
public record Eigen(double[] values, Matrix vectors) {
    /** Reads the lower triangle. */
    public static Eigen ofSymmetric(Matrix a) {
        Matrix full = Matrix.of(a.rows(), a.rows(), (i, j) -> a.get(Math.max(i, j), Math.min(i, j)));
        Eigen found = sorted(full, value -> value);
        found.chooseSigns(full);
        return found;
    }

    /** Signs are arbitrary, but seeded draws depend on them, so they follow what R is seen to give. */
    private void chooseSigns(Matrix a) {
        int n = values.length;
        if (n == 2) {
            boolean flip = a.get(0, 0) > a.get(1, 1) ? vectors.get(0, 0) > 0 : vectors.get(1, 0) < 0;
            double[] first = a.get(1, 0) == 0 && a.get(0, 0) == a.get(1, 1)
                    ? new double[] {0, 1}
                    : Vectors.of(2, i -> flip ? -vectors.get(i, 0) : vectors.get(i, 0));
            vectors.setColumn(0, first);
            vectors.setColumn(1, new double[] {-first[1], first[0]});
            return;
        }
        Matrix reduced = tridiagonalBasis(a).cross(vectors);
        for (int j = 0; j < n; j++) {
            double[] z = reduced.column(j);
            int largest = Vectors.which(n, i -> Math.abs(z[i]) >= Vectors.maxAbs(z) * (1 - 1e-12))[0];
            for (int i = 0; z[largest] < 0 && i < n; i++) vectors.set(i, j, -vectors.get(i, j));
        }
    }

    /** The product of the reflections that make a symmetric matrix tridiagonal, from its first column on. */
    private static Matrix tridiagonalBasis(Matrix a) {
        int n = a.rows();
        Matrix basis = Matrix.identity(n);
        for (int k = 0; k < n - 2; k++) {
            double[] v = basis.cross(Matrix.ofColumn(a.times(basis.column(k)))).data();
            Arrays.fill(v, 0, k + 1, 0);
            if (Vectors.dot(v, k + 2, v, k + 2, n - k - 2) == 0) continue;
            v[k + 1] += Math.copySign(Math.sqrt(Vectors.dot(v, v)), v[k + 1]);
            double[] image = basis.times(v);
            double scale = -2 / Vectors.dot(v, v);
            basis = basis.plus(Matrix.of(n, n, (i, j) -> scale * image[i] * v[j]));
        }
        return basis;
    }

    /** Orders by modulus, and refuses a matrix with complex eigenvalues. */
    public static Eigen ofGeneral(Matrix a) {
        return sorted(a, Math::abs);
    }

    private static Eigen sorted(Matrix a, DoubleUnaryOperator size) {
        int n = a.rows();
        if (!Vectors.allFinite(a.data())) throw new IllegalArgumentException("infinite or missing values in 'x'");
        EigenDecomposition found = new EigenDecomposition(toCommons(a));
        if (found.hasComplexEigenvalues()) {
            throw new ArithmeticException("the eigenvalues are complex, and complex numbers are not supported");
        }
        int[] order = Vectors.order(n, k -> -size.applyAsDouble(found.getRealEigenvalue(k)));
        Matrix vectors = Matrix.zeros(n, n);
        for (int j = 0; j < n; j++) {
            vectors.setColumn(j, found.getEigenvector(order[j]).unitVector().toArray());
        }
        return new Eigen(Vectors.select(found.getRealEigenvalues(), order), vectors);
    }

    static Array2DRowRealMatrix toCommons(Matrix a) {
        double[][] rows = new double[a.rows()][];
        Arrays.setAll(rows, a::row);
        return new Array2DRowRealMatrix(rows, false);
    }

    /** The symmetric matrix with these eigenvectors and a function of these eigenvalues. */
    public Matrix apply(DoubleUnaryOperator function) {
        int n = values.length;
        return vectors.sandwich(Matrix.of(n, n, (i, j) -> i == j ? function.applyAsDouble(values[i]) : 0));
    }
}
