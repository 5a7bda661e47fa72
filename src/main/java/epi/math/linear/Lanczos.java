package epi.math.linear;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** The eigenvalues of largest modulus of a big symmetric matrix, by Lanczos's iteration with full reorthogonalisation. */
public final class Lanczos {
    private static final double TOLERANCE = 1e-11;

    private Lanczos() {}

    /** So many eigenvalues, ordered from the most positive to the most negative. The first entry of each vector is not negative. */
    public static Eigen leading(Matrix a, int count) {
        int n = a.rows();
        Random starts = new Random(1);
        List<double[]> basis = new ArrayList<>();
        double[] diagonal = new double[n];
        double[] beside = new double[n];
        double[] next = fresh(starts, basis, n);
        for (int nextCheck = Math.min(n, 2 * count + 10); ; ) {
            Interruption.check();
            int step = basis.size();
            double[] current = next;
            basis.add(current);
            double[] image = Vectors.of(n, j -> Vectors.dot(a.data(), j * n, current, 0, n));
            diagonal[step] = Vectors.dot(image, current);
            beside[step] = orthonormalise(image, basis);
            if (basis.size() == nextCheck) {
                Eigen small = Eigen.ofSymmetric(
                        Matrix.of(nextCheck, nextCheck, (i, j) -> i == j ? diagonal[i] : i == j + 1 ? beside[j] : 0));
                int[] wanted = largest(small.values(), count);
                double error = Vectors.maxAbs(Vectors.select(small.vectors().row(step), wanted));
                if (nextCheck == n || error < TOLERANCE) return expanded(small, wanted, Matrix.ofColumns(n, basis));
                nextCheck = Math.min(n, nextCheck + count);
            }
            next = beside[step] > 0 ? image : fresh(starts, basis, n);
        }
    }

    private static int[] largest(double[] values, int count) {
        return IntStream.range(0, values.length)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> -Math.abs(values[k])))
                .limit(count)
                .mapToInt(k -> k)
                .sorted()
                .toArray();
    }

    private static Eigen expanded(Eigen small, int[] wanted, Matrix basis) {
        Matrix found = basis.times(small.vectors().selectColumns(wanted));
        return new Eigen(
                Vectors.select(small.values(), wanted),
                found.sameShape((i, j) -> found.get(0, j) < 0 ? -found.get(i, j) : found.get(i, j)));
    }

    private static double[] fresh(Random starts, List<double[]> basis, int n) {
        double[] v = Vectors.of(n, i -> starts.nextDouble() - 0.5);
        orthonormalise(v, basis);
        return v;
    }

    /** Returns the length that was left. Twice is enough (Parlett 1980). */
    private static double orthonormalise(double[] v, List<double[]> basis) {
        for (int pass = 0; pass < 2; pass++) {
            for (double[] earlier : basis) {
                double share = Vectors.dot(v, earlier);
                for (int i = 0; i < v.length; i++) v[i] -= share * earlier[i];
            }
        }
        double length = Math.sqrt(Vectors.dot(v, v));
        for (int i = 0; length > 0 && i < v.length; i++) v[i] /= length;
        return length;
    }
}
