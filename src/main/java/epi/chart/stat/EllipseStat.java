package epi.chart.stat;

import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.math.linear.Interruption;
import epi.math.linear.Vectors;
import java.util.List;

/**
 * A data ellipse, as in Fox and Weisberg (2011), with Hotelling's F for its radius.
 *
 * @param type "norm" for the usual covariance, "t" for that of a t distribution with 5 degrees of freedom, or "euclid" for a circle
 */
public record EllipseStat(String type, double level, int segments) implements Stat {
    private static final double DF = 5;

    @Override
    public StatTraits traits() {
        return new StatTraits("ellipse", List.of("x", "y"), Orientation.NONE, true);
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        int n = rows.rows();
        if (n < 4) {
            scope.remarks().message("Too few points to calculate an ellipse");
            return LayerData.of(0);
        }
        double[] x = rows.numbers("x");
        double[] y = rows.numbers("y");
        double[] m = moments(x, y, Vectors.filled(n, 1), n - 1);
        // The EM algorithm of Kent, Tyler and Vardi (1994).
        for (int step = 0; step < 100 && type.equals("t"); step++) {
            Interruption.check();
            double[] last = m;
            m = moments(
                    x,
                    y,
                    Vectors.of(n, i -> {
                        double u = x[i] - last[0];
                        double v = y[i] - last[1];
                        return (DF + 2)
                                / (DF
                                        + (last[4] * u * u - 2 * last[3] * u * v + last[2] * v * v)
                                                / (last[2] * last[4] - last[3] * last[3]));
                    }),
                    n);
        }
        double[] fit = type.equals("euclid") ? new double[] {m[0], m[1], 1, 0, 1} : m;
        // With 2 degrees of freedom above the line, the quantile of F has a closed form.
        double radius = type.equals("euclid") ? level : Math.sqrt((n - 1) * (Math.pow(1 - level, -2.0 / (n - 1)) - 1));
        double[] angles = Aesthetics.grid(0, 2 * Math.PI, segments + 1);
        double along = fit[3] / Math.sqrt(fit[2]);
        return LayerData.of(angles.length)
                .with("x", k -> fit[0] + radius * Math.sqrt(fit[2]) * Math.cos(angles[k]))
                .with(
                        "y",
                        k -> fit[1]
                                + radius
                                        * (along * Math.cos(angles[k])
                                                + Math.sqrt(fit[4] - along * along) * Math.sin(angles[k])));
    }

    /** The two means, the variance of x, the covariance and the variance of y. */
    private static double[] moments(double[] x, double[] y, double[] w, double divisor) {
        double a = Vectors.dot(x, w) / Vectors.sum(w);
        double b = Vectors.dot(y, w) / Vectors.sum(w);
        return new double[] {
            a,
            b,
            Vectors.sum(x.length, i -> w[i] * (x[i] - a) * (x[i] - a)) / divisor,
            Vectors.sum(x.length, i -> w[i] * (x[i] - a) * (y[i] - b)) / divisor,
            Vectors.sum(x.length, i -> w[i] * (y[i] - b) * (y[i] - b)) / divisor
        };
    }
}
