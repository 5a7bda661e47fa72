package epi.math.linear;

/** Gaussian elimination with partial pivoting. */
public record Lu(Matrix packed, int[] order, int swaps) {
    public static Lu of(Matrix square) {
        int n = square.rows();
        if (n != square.cols()) {
            throw new IllegalArgumentException("the matrix (" + n + " x " + square.cols() + ") must be square");
        }
        Matrix a = square.copy();
        int[] order = Vectors.range(n);
        int swaps = 0;
        for (int k = 0; k < n; k++) {
            Interruption.check();
            int best = k;
            for (int i = k + 1; i < n; i++) if (Math.abs(a.get(i, k)) > Math.abs(a.get(best, k))) best = i;
            if (best != k) {
                swapRows(a, order, k, best);
                swaps++;
            }
            if (a.get(k, k) == 0) continue;
            double scale = 1 / a.get(k, k);
            for (int i = k + 1; i < n; i++) a.set(i, k, a.get(i, k) * scale);
            for (int j = k + 1; j < n; j++) {
                double factor = a.get(k, j);
                for (int i = k + 1; i < n; i++) a.add(i, j, -factor * a.get(i, k));
            }
        }
        return new Lu(a, order, swaps);
    }

    private static void swapRows(Matrix a, int[] order, int first, int second) {
        for (int j = 0; j < a.cols(); j++) {
            double held = a.get(first, j);
            a.set(first, j, a.get(second, j));
            a.set(second, j, held);
        }
        int held = order[first];
        order[first] = order[second];
        order[second] = held;
    }

    public double[] solve(double[] b) {
        int n = order.length;
        double[] x = Vectors.select(b, order);
        for (int j = 0; j < n; j++) {
            if (packed.get(j, j) == 0) {
                throw new ArithmeticException("system is exactly singular: U[" + (j + 1) + "," + (j + 1) + "] = 0");
            }
            for (int i = j + 1; i < n; i++) x[i] -= x[j] * packed.get(i, j);
        }
        return packed.solveUpper(x);
    }

    public Matrix solve(Matrix b) {
        Matrix result = Matrix.zeros(b.rows(), b.cols());
        for (int j = 0; j < b.cols(); j++) result.setColumn(j, solve(b.column(j)));
        return result;
    }

    public double logModulus() {
        double sum = 0;
        for (double pivot : packed.diagonal()) sum += Math.log(Math.abs(pivot));
        return sum;
    }

    public int sign() {
        return (swaps + Vectors.count(order.length, i -> packed.get(i, i) < 0)) % 2 == 0 ? 1 : -1;
    }
}
