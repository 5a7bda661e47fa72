package epi.model.design;

/** The innermost loops of the cross-products, each small enough to be compiled early and whole. */
final class Kernels {
    private Kernels() {}

    static void multiply(double[] a, double[] b, double[] product, int length) {
        for (int i = 0; i < length; i++) product[i] = a[i] * b[i];
    }

    static void addThreeProducts(
            double[] a, double[] b, double[] c, double[] d, double[] e, double[] f, double[] sums) {
        for (int i = 0; i < sums.length; i++) sums[i] += a[i] * b[i] + c[i] * d[i] + e[i] * f[i];
    }

    /** Nine dot products at once, which is as many as stay in registers. */
    static void addTile(double[][] left, int row, double[][] right, int col, int length, double[] sums) {
        double[] a0 = left[row];
        double[] a1 = left[row + 1];
        double[] a2 = left[row + 2];
        double[] b0 = right[col];
        double[] b1 = right[col + 1];
        double[] b2 = right[col + 2];
        double s00 = 0, s01 = 0, s02 = 0, s10 = 0, s11 = 0, s12 = 0, s20 = 0, s21 = 0, s22 = 0;
        for (int i = 0; i < length; i++) {
            double x0 = b0[i];
            double x1 = b1[i];
            double x2 = b2[i];
            s00 += a0[i] * x0;
            s01 += a0[i] * x1;
            s02 += a0[i] * x2;
            s10 += a1[i] * x0;
            s11 += a1[i] * x1;
            s12 += a1[i] * x2;
            s20 += a2[i] * x0;
            s21 += a2[i] * x1;
            s22 += a2[i] * x2;
        }
        int at = row * left.length + col;
        addThree(sums, at, s00, s01, s02);
        addThree(sums, at + left.length, s10, s11, s12);
        addThree(sums, at + 2 * left.length, s20, s21, s22);
    }

    private static void addThree(double[] sums, int at, double first, double second, double third) {
        sums[at] += first;
        sums[at + 1] += second;
        sums[at + 2] += third;
    }

    static void addByCode(int[] codes, double[] a, double[] b, int length, double[] table) {
        for (int i = 0; i < length; i++) table[codes[i]] += a[i] * b[i];
    }

    static void addByCodes(int[] fast, int[] slow, int stride, double[] a, double[] b, int length, double[] table) {
        for (int i = 0; i < length; i++) table[fast[i] + stride * slow[i]] += a[i] * b[i];
    }

    static void addConstant(double constant, double[] sum, int from, int to) {
        for (int i = from; i < to; i++) sum[i] += constant;
    }

    static void addLevels(double[] effects, int[] codes, double[] sum, int from, int to) {
        for (int i = from; i < to; i++) sum[i] += effects[codes[i]];
    }

    /** Both arrays have the same index, without which the compiler will not use vector instructions. */
    static void addMultiple(double factor, double[] term, double[] sum, int from, int to) {
        for (int i = from; i < to; i++) sum[i] += factor * term[i];
    }

    static void addByGroup(
            int[] groups, double[] v, double[] x, int offset, int from, int to, double[] sums, int base) {
        for (int i = from; i < to; i++) sums[base + groups[i]] += v[i] * x[offset + i];
    }
}
