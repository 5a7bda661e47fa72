package epi.model.design;

import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import java.util.List;

/**
 * The covariance of the sum of a serially correlated series of vectors, by Newey and West (1987, 1994).
 *
 * @param innovations the series, or what a first-order autoregression leaves of it
 * @param colouring undoes that autoregression
 */
public record LongRunCovariance(Matrix innovations, Matrix colouring, boolean prewhitened) {
    public static LongRunCovariance of(Matrix series, boolean prewhiten) {
        int n = series.rows();
        int p = series.cols();
        if (!prewhiten) return new LongRunCovariance(series, Matrix.identity(p), false);
        Qr earlier = Qr.of(series.selectRows(Vectors.range(n - 1)));
        Matrix later = series.selectRows(Vectors.which(n, i -> i > 0));
        List<double[]> columns = Vectors.each(p, later::column);
        Matrix slopes =
                Matrix.ofRows(p, columns.stream().map(earlier::coefficients).toList());
        return new LongRunCovariance(
                Matrix.ofColumns(n - 1, columns.stream().map(earlier::residuals).toList()),
                Matrix.identity(p).minus(slopes).inverse(),
                true);
    }

    /** The lag that suits a weighted sum of the columns. */
    public int automaticLag(double[] weights) {
        double[] sum = innovations.times(weights);
        int n = sum.length + (prewhitened ? 1 : 0);
        // Newey and West (1994) give 4. Observed in bwNeweyWest for 40, 100, 400 and 1,500 rows: 3 after prewhitening.
        int reach = (int) ((prewhitened ? 3 : 4) * Math.pow(n / 100.0, 2.0 / 9));
        double[] covariances = Vectors.of(reach + 1, lag -> Vectors.dot(sum, 0, sum, lag, sum.length - lag));
        double ratio = 2
                * Vectors.sum(reach + 1, lag -> lag * covariances[lag])
                / (2 * Vectors.sum(covariances) - covariances[0]);
        return (int) (1.1447 * Math.cbrt(ratio * ratio * n));
    }

    /** With weights that fall in a straight line to nothing just beyond the last lag. */
    public Matrix bartlett(int lastLag) {
        if (lastLag < 0) throw new IllegalArgumentException("'lag' must not be negative");
        int n = innovations.rows();
        Matrix total = innovations.cross(innovations);
        for (int lag = 1; lag <= Math.min(lastLag, n - 1); lag++) {
            Matrix products =
                    innovations.selectRows(Vectors.range(n - lag)).cross(innovations.selectRows(Vectors.range(lag, n)));
            total = total.plus(products.plus(products.transpose()).scale(1 - lag / (lastLag + 1.0)));
        }
        return colouring.sandwich(total);
    }
}
