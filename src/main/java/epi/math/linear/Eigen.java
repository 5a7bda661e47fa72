package epi.math.linear;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;

/** Real eigenvalues, largest first, with unit eigenvectors in columns. */
public record Eigen(double[] values, Matrix vectors) {
    /** Reads the lower triangle. */
    public static Eigen ofSymmetric(Matrix a) {
        Matrix full = Matrix.of(a.rows(), a.rows(), (i, j) -> a.get(Math.max(i, j), Math.min(i, j)));
        return sorted(full, value -> value);
    }

    /** Orders by modulus, and refuses a matrix with complex eigenvalues. */
    public static Eigen ofGeneral(Matrix a) {
        return sorted(a, Math::abs);
    }

    private static Eigen sorted(Matrix a, DoubleUnaryOperator size) {
        int n = a.rows();
        if (!Vectors.allFinite(a.data())) throw new IllegalArgumentException("infinite or missing values in 'x'");
        EigenDecomposition found = new EigenDecomposition(toCommons(a));
        if (found.hasComplexEigenvalues())
            throw new ArithmeticException("the eigenvalues are complex, and complex numbers are not supported");
        int[] order = IntStream.range(0, n)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> -size.applyAsDouble(found.getRealEigenvalue(k))))
                .mapToInt(k -> k)
                .toArray();
        Matrix vectors = Matrix.zeros(n, n);
        for (int j = 0; j < n; j++)
            vectors.setColumn(j, found.getEigenvector(order[j]).unitVector().toArray());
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
