package epi.chart.stat;

import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.chart.scale.DiscreteScale;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import java.util.List;

/**
 * The counts of a histogram.
 *
 * @param pad whether an empty bin is added at each end
 * @param chosen whether the user chose the bins
 */
public record BinStat(Binning binning, boolean pad, boolean chosen) implements Stat {
    @Override
    public StatTraits traits() {
        return new StatTraits("bin", List.of("x"), Orientation.SINGLE, false);
    }

    @Override
    public Stat prepared(LayerData layer, StatScope scope) {
        scope.requireOneVariable(
                layer,
                traits().name(),
                "A histogram counts the rows. For bars whose heights are in the data, use geom_col()");
        if (scope.x() instanceof DiscreteScale) {
            throw new EpiError("`stat_bin()` requires a continuous " + scope.shown("x")
                    + " aesthetic.\nTo count the rows in each category, use geom_bar()");
        }
        if (!chosen) scope.remarks().message("`stat_bin()` using `bins = 30`. Pick better value with `binwidth`.");
        return this;
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        double[] x = rows.numbers("x");
        double[] inner = binning.edges(scope.x(), x);
        int[] bins = binning.assign(inner, x);
        int extra = pad ? 1 : 0;
        int n = inner.length;
        double[] edges = Vectors.of(
                n + 2 * extra,
                k -> k < extra
                        ? 2 * inner[0] - inner[1]
                        : k - extra == n ? 2 * inner[n - 1] - inner[n - 2] : inner[k - extra]);
        double[] counts = new double[edges.length - 1];
        double[] weights = StatScope.weights(rows);
        for (int i = 0; i < x.length; i++) {
            if (bins[i] >= 0) counts[bins[i] + extra] += weights[i];
        }
        double total = Vectors.sum(counts.length, k -> Math.abs(counts[k]));
        double[] density = Vectors.of(counts.length, k -> counts[k] / (edges[k + 1] - edges[k]) / total);
        double most = Vectors.maxAbs(counts);
        double densest = Vectors.maxAbs(density);
        return LayerData.of(counts.length)
                .with("count", counts)
                .with("x", k -> (edges[k] + edges[k + 1]) / 2)
                .with("xmin", k -> edges[k])
                .with("xmax", k -> edges[k + 1])
                .with("width", k -> edges[k + 1] - edges[k])
                .with("density", density)
                .with("ncount", k -> counts[k] / most)
                .with("ndensity", k -> density[k] / densest);
    }
}
