package epi.chart.stat;

import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.frame.Rows;
import epi.math.linear.Vectors;
import java.util.List;

/** Counts in the cells of a grid: R's {@code stat_bin_2d}. Empty cells are left out if {@code drop}. */
public record TileStat(Binning across, Binning up, boolean drop) implements Stat {
    @Override
    public StatTraits traits() {
        return new StatTraits("bin2d", List.of("x", "y"), Orientation.NONE, false);
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        double[] xs = across.tileEdges(scope.x(), rows.numbers("x"));
        double[] ys = up.tileEdges(scope.y(), rows.numbers("y"));
        int[] column = across.assign(xs, rows.numbers("x"));
        int[] row = up.assign(ys, rows.numbers("y"));
        int wide = xs.length - 1;
        double[] counts = new double[Rows.feasible((double) wide * (ys.length - 1), 12, "The grid of bins")];
        double[] weights = StatScope.weights(rows);
        for (int i = 0; i < weights.length; i++) {
            if (row[i] >= 0 && column[i] >= 0) counts[row[i] * wide + column[i]] += weights[i];
        }
        double total = Vectors.sum(counts);
        double most = Vectors.maxAbs(counts);
        return LayerData.of(counts.length)
                .with("x", k -> (xs[k % wide] + xs[k % wide + 1]) / 2)
                .with("y", k -> (ys[k / wide] + ys[k / wide + 1]) / 2)
                .with("width", k -> xs[k % wide + 1] - xs[k % wide])
                .with("height", k -> ys[k / wide + 1] - ys[k / wide])
                .with("count", counts)
                .with("ncount", k -> counts[k] / most)
                .with("density", k -> counts[k] / total)
                .with("ndensity", k -> counts[k] / most)
                .where(k -> !drop || counts[k] != 0);
    }
}
