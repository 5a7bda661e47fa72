package epi.chart.stat;

import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.math.linear.Vectors;
import java.util.List;

/** The density of y in each group, with widths for equal "area", area by "count", or equal "width". */
public record ViolinStat(DensityEstimate estimate, boolean trim, String scaling) implements Stat {
    @Override
    public StatTraits traits() {
        return new StatTraits("ydensity", List.of("x", "y"), Orientation.SUMMARY, false);
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        double[] x = Vectors.finiteRange(rows.numbers("x"));
        LayerData result =
                estimate.along(rows, "y", Vectors.finiteRange(rows.numbers("y")), trim ? 0 : 3, scope.remarks());
        return x[1] > x[0]
                ? result.with("x", (x[0] + x[1]) / 2).with("width", 0.9 * (x[1] - x[0]))
                : result.with("x", rows.column("x").slice(0, 1));
    }

    @Override
    public LayerData panel(LayerData rows, StatScope scope) {
        LayerData all = Stat.super.panel(rows, scope);
        if (all.rows() == 0) return all;
        double[] density = all.numbers("density");
        double[] n = all.numbers("n");
        double densest = Vectors.maxAbs(density);
        double largest = Vectors.maxAbs(n);
        return scaling.equals("width")
                ? all.with("violinwidth", all.numbers("scaled"))
                : all.with("violinwidth", i -> density[i] / densest * (scaling.equals("count") ? n[i] / largest : 1));
    }
}
