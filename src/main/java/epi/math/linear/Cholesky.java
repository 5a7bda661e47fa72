package epi.math.linear;

import java.util.Arrays;

/** U'U = A for a symmetric matrix, over the columns that are not combinations of earlier ones. */
public record Cholesky(Matrix upper, int[] kept, int size) {
    /** Factors a positive definite matrix, reading its upper triangle. */
    public static Cholesky of(Matrix a) {
        Cholesky result = dropping(a, 0);
        if (result.rank() < a.cols()) {
            int order = 0;
            while (order < result.rank() && result.kept[order] == order) order++;
            throw new ArithmeticException("the leading minor of order " + (order + 1) + " is not positive");
        }
        return result;
    }

    /** Drops, in order, each column whose pivot is no more than the tolerance times its diagonal element. */
    public static Cholesky dropping(Matrix a, double tolerance) {
        int p = a.cols();
        Matrix u = Matrix.zeros(p, p);
        double[] data = u.data();
        int[] kept = new int[p];
        int rank = 0;
        for (int j = 0; j < p; j++) {
            Interruption.check();
            int at = rank * p;
            for (int i = 0; i < rank; i++) {
                data[at + i] = (a.get(kept[i], j) - Vectors.dot(data, i * p, data, at, i)) / u.get(i, i);
            }
            double pivot = a.get(j, j) - Vectors.dot(data, at, data, at, rank);
            if (pivot > tolerance * Math.abs(a.get(j, j))) {
                data[at + rank] = Math.sqrt(pivot);
                kept[rank++] = j;
            }
        }
        return new Cholesky(rank == p ? u : Matrix.of(rank, rank, u::get), Arrays.copyOf(kept, rank), p);
    }

    public int rank() {
        return kept.length;
    }

    /** Solves A x = b, with zero for dropped columns. */
    public double[] solve(double[] b) {
        double[] solved = upper.solveUpper(upper.solveUpperTransposed(Vectors.select(b, kept)));
        double[] result = new double[size];
        for (int k = 0; k < kept.length; k++) result[kept[k]] = solved[k];
        return result;
    }

    /** The inverse, with zero rows and columns for dropped columns. */
    public Matrix inverse() {
        return Matrix.zeros(size, size).withBlock(kept, upper.inverseOfCross());
    }
}
