package epi.chart.stat;

import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.frame.Rows;
import epi.math.distribution.Normal;
import epi.math.linear.Interruption;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import java.util.List;

/**
 * A density of x and y on a square grid over the panel, with a normal kernel along each axis.
 *
 * @param widths four times each kernel's standard deviation; empty for the normal reference rule (Venables and Ripley 2002)
 */
public record SurfaceDensityStat(int size, double[] widths, double[] adjustments) implements Stat {
    @Override
    public StatTraits traits() {
        return new StatTraits("density2d", List.of("x", "y"), Orientation.NONE, true);
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        int cells = Rows.feasible((double) size * size, 12, "The grid of the density");
        double[] x = rows.numbers("x");
        double[] y = rows.numbers("y");
        double across = bandwidth(x, 0);
        double up = bandwidth(y, 1);
        if (!(across > 0 && up > 0) || size < 2) {
            scope.remarks()
                    .warn(
                            "Computation failed in `stat_density2d()`.\nThe middle half of x or of y does not vary: give the bandwidths in `h`");
            return LayerData.of(0);
        }
        double[] xs = Aesthetics.grid(scope.x().extent()[0], scope.x().extent()[1], size);
        double[] ys = Aesthetics.grid(scope.y().extent()[0], scope.y().extent()[1], size);
        double[] density = new double[cells];
        for (int i = 0; i < x.length; i++) {
            Interruption.check();
            double centre = x[i];
            double[] profile =
                    Vectors.map(xs, at -> Normal.STANDARD.density((at - centre) / across) / (across * up * x.length));
            for (int row = 0; row < size; row++) {
                double distance = (ys[row] - y[i]) / up;
                if (Math.abs(distance) > 9) continue;
                double height = Normal.STANDARD.density(distance);
                for (int column = 0; column < size; column++) density[row * size + column] += height * profile[column];
            }
        }
        double most = Vectors.maxAbs(density);
        return LayerData.of(cells)
                .with("x", k -> xs[k % size])
                .with("y", k -> ys[k / size])
                .with("density", density)
                .with("ndensity", k -> density[k] / most)
                .with("count", k -> density[k] * x.length)
                .with("n", k -> x.length);
    }

    private double bandwidth(double[] values, int axis) {
        if (widths.length > 0) return widths[axis % widths.length] / 4;
        if (values.length < 2) return Double.NaN;
        double[] sorted = Vectors.sorted(values);
        double spread = Math.min(
                Math.sqrt(Vectors.variance(values)),
                (Quantiles.ofSorted(sorted, 0.75, 7) - Quantiles.ofSorted(sorted, 0.25, 7)) / 1.34);
        return adjustments[axis % adjustments.length] * 1.06 * spread * Math.pow(values.length, -0.2);
    }
}
