package epi.chart.stat;

import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.chart.scale.DiscreteScale;
import epi.frame.Rows;
import epi.value.Na;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A summary of y at each x, or in each bin of x. The summary gives columns such as y, ymin and ymax. */
public record SummaryStat(
        java.util.function.Function<double[], LayerData> summary,
        @Nullable Binning binning) implements Stat {
    @Override
    public StatTraits traits() {
        return new StatTraits(
                binning == null ? "summary" : "summary_bin", List.of("x", "y"), Orientation.CATEGORY, false);
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        LayerData placed = rows;
        if (binning != null) {
            double[] edges = binning.tileEdges(scope.x(), rows.numbers("x"));
            int[] bins = binning.assign(edges, rows.numbers("x"));
            placed = rows.with("x", i -> bins[i] < 0 ? Na.DOUBLE : (edges[bins[i]] + edges[bins[i] + 1]) / 2)
                    .with(
                            "width",
                            i -> bins[i] < 0
                                    ? Na.DOUBLE
                                    : (scope.x() instanceof DiscreteScale ? 0.9 : 1)
                                            * (edges[bins[i] + 1] - edges[bins[i]]))
                    .where(i -> bins[i] >= 0);
        }
        List<LayerData> results = new ArrayList<>();
        for (LayerData place : placed.split("x")) {
            LayerData result = summary.apply(place.numbers("y"));
            for (String name : place.names()) {
                if (!result.has(name) && place.isConstant(name))
                    result = result.with(name, Rows.slice(place.compact(name), new int[1]));
            }
            results.add(result);
        }
        return LayerData.stacked(results);
    }
}
