package epi.chart.stat;

import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import epi.value.EpiError;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A sample against the quantiles of a distribution.
 *
 * @param through the two probabilities that a line passes through; null for the points themselves
 */
public record QuantileStat(UnaryOperator<double[]> quantiles, double @Nullable [] through, boolean fullRange)
        implements Stat {
    @Override
    public StatTraits traits() {
        return new StatTraits(through == null ? "qq" : "qq_line", List.of("sample"), Orientation.NONE, true);
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        double[] sample = Vectors.sorted(rows.numbers("sample"));
        int n = sample.length;
        // The plotting positions of ?ppoints.
        double offset = n <= 10 ? 3.0 / 8 : 0.5;
        double[] theoretical = quantiles.apply(Vectors.of(n, i -> (i + 1 - offset) / (n + 1 - 2 * offset)));
        if (theoretical.length != n) throw new EpiError("`distribution` must give a quantile for each probability.");
        if (through == null) return LayerData.of(n).with("sample", sample).with("theoretical", theoretical);
        if (through.length != 2) throw new EpiError("`line.p` must have length 2.");
        double[] x = quantiles.apply(through);
        double[] y = Vectors.map(through, p -> Quantiles.ofSorted(sample, p, 7));
        double slope = (y[1] - y[0]) / (x[1] - x[0]);
        double[] ends = fullRange && !scope.x().isEmpty() ? scope.x().extent() : Vectors.finiteRange(theoretical);
        return LayerData.of(2).with("x", ends).with("y", k -> y[0] + slope * (ends[k] - x[0]));
    }
}
