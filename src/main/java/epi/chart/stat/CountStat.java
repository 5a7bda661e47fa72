package epi.chart.stat;

import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.math.linear.Vectors;
import epi.value.Items;
import epi.value.Positions;
import java.util.List;

/** The number of rows, or the sum of their weights, at each x. */
public record CountStat(double width) implements Stat {
    @Override
    public StatTraits traits() {
        return new StatTraits("count", List.of("x"), Orientation.SINGLE, false);
    }

    @Override
    public Stat prepared(LayerData layer, StatScope scope) {
        scope.requireOneVariable(
                layer,
                traits().name(),
                "geom_bar() counts the rows. For bars whose heights are in the data, use geom_col()");
        return Double.isNaN(width) ? new CountStat(0.9 * Aesthetics.resolution(layer.compact("x"))) : this;
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        List<int[]> places = rows.groups("x");
        double[] weights = StatScope.weights(rows);
        double[] counts = Items.doubles(places, place -> Vectors.sum(Vectors.select(weights, place)));
        double total = Vectors.sum(counts.length, k -> Math.abs(counts[k]));
        return LayerData.of(counts.length)
                .with("count", counts)
                .with("prop", k -> counts[k] / total)
                .with("x", rows.column("x").select(Positions.of(counts.length, k -> places.get(k)[0])))
                .with("width", width);
    }
}
