package epi.chart.stat;

import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.math.linear.Vectors;
import epi.value.Items;
import epi.value.Positions;
import java.util.List;

/** The number of rows at each point, and their share of the group: R's {@code stat_sum}. */
public record OverlapStat() implements Stat {
    @Override
    public StatTraits traits() {
        return new StatTraits("sum", List.of("x", "y"), Orientation.NONE, false);
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        List<int[]> places = rows.groups(rows.without("weight").names().toArray(new String[0]));
        double[] weights = rows.has("weight") ? rows.numbers("weight") : Vectors.filled(rows.rows(), 1);
        double total = Vectors.sum(weights);
        double[] counts = Items.doubles(places, place -> Vectors.sum(Vectors.select(weights, place)));
        return rows.select(Positions.of(counts.length, k -> places.get(k)[0]))
                .without("weight")
                .with("n", counts)
                .with("prop", k -> counts[k] / total);
    }
}
