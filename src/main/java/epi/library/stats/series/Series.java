package epi.library.stats.series;

import epi.eval.Builtin;
import epi.math.linear.Interruption;
import epi.math.linear.Vectors;
import epi.value.Combining;
import epi.value.EpiError;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** Moving sums and lags of a series that is a plain vector. */
final class Series {
    private Series() {}

    @Builtin(
            name = "embed",
            args = "x, dimension = 1",
            help = "A matrix whose rows are each value and those before it.")
    static Value embed(Vector x, int dimension) {
        int rows = x.length() - dimension + 1;
        if (dimension < 1 || rows < 1 || x.isMatrix()) throw new EpiError("wrong embedding dimension");
        return x.select(Positions.of(Positions.product(rows, dimension), k -> k % rows + dimension - 1 - k / rows))
                .withDim(rows, dimension);
    }

    @Builtin(
            name = "toeplitz",
            args = "x, r = NULL, !symmetric",
            help =
                    "The matrix that is constant along each diagonal, from its first column and, if that differs, its first row.")
    static Value toeplitz(Vector x, @Nullable Vector row) {
        int n = x.length();
        if (row != null)
            return Combining.concat(x, row)
                    .select(Positions.of(
                            Positions.product(n, row.length()),
                            k -> k % n >= k / n ? k % n - k / n : n + k / n - k % n))
                    .withDim(n, row.length());
        return x.select(Positions.of(Positions.product(n, n), k -> Math.abs(k % n - k / n)))
                .withDim(n, n);
    }

    @Builtin(
            name = "convolve",
            args = "x, y, conj = TRUE, type = c('circular', 'open', 'filter')",
            help =
                    "Sums of products of x with y at each shift. convolve(x, rev(y), type = \"open\") is the usual convolution.")
    static double[] convolve(double[] x, double[] y, boolean conjugate, String type) {
        int n = x.length;
        int m = y.length;
        boolean circular = type.equals("circular");
        if (circular ? m != n : m == 0 || (m > n && type.equals("filter")))
            throw new EpiError("length mismatch in convolution");
        if (!conjugate && !circular)
            throw new EpiError("convolve() in epi takes conj = FALSE only for the circular type");
        int before = type.equals("open") ? m - 1 : 0;
        return Vectors.of(circular ? n : n - m + 1 + 2 * before, shift -> {
            Interruption.check();
            return Vectors.sum(m, k -> {
                int at = shift - before + (conjugate ? k : -k);
                return circular || (at >= 0 && at < n) ? x[Math.floorMod(at, n)] * y[k] : 0;
            });
        });
    }
}
