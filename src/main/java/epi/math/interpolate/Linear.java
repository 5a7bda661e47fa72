package epi.math.interpolate;

/** Straight-line interpolation between points sorted by x. */
public final class Linear {
    private Linear() {}

    /** The last i with x[i] &le; at, or -1. */
    public static int interval(double[] x, double at) {
        int low = -1;
        int high = x.length;
        while (high - low > 1) {
            int middle = (low + high) >>> 1;
            if (x[middle] <= at) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** The value at a point; NaN outside the range of x. */
    public static double at(double[] x, double[] y, double at) {
        int i = interval(x, at);
        if (i >= 0 && x[i] == at) return y[i];
        if (i < 0 || i == x.length - 1) return Double.NaN;
        return y[i] + (y[i + 1] - y[i]) * ((at - x[i]) / (x[i + 1] - x[i]));
    }
}
