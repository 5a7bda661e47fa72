package epi.chart.stat;

import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import epi.value.Lgl;
import java.util.List;
import java.util.stream.DoubleStream;

/** Gives all groups of a panel the same values of x, so that their areas can be stacked. Each drops to zero just beyond its ends. */
public record AlignStat(double[] places, double margin) implements Stat {
    @Override
    public StatTraits traits() {
        return new StatTraits("align", List.of("x", "y"), Orientation.CATEGORY, false);
    }

    @Override
    public LayerData panel(LayerData rows, StatScope scope) {
        if (places.length > 0) return Stat.super.panel(rows, scope);
        DoubleStream.Builder all = DoubleStream.builder();
        for (LayerData unsorted : rows.split(LayerData.GROUP)) {
            LayerData group = unsorted.sortedBy("x");
            double[] x = group.numbers("x");
            double[] y = group.numbers("y");
            for (int i = 0; i < x.length; i++) {
                all.add(x[i]);
                if (i > 0 && y[i - 1] * y[i] < 0) all.add(x[i - 1] + (x[i] - x[i - 1]) * y[i - 1] / (y[i - 1] - y[i]));
            }
        }
        double[] own = all.build().sorted().distinct().toArray();
        // Observed: the margin is a thousandth of the range.
        double gap = Math.min((own[own.length - 1] - own[0]) / 1000, Aesthetics.resolution(own) / 3);
        return new AlignStat(Vectors.of(3 * own.length, k -> own[k / 3] + (k % 3 - 1) * gap), gap).panel(rows, scope);
    }

    @Override
    public LayerData group(LayerData unsorted, StatScope scope) {
        if (unsorted.isConstant("x")) return LayerData.of(0);
        LayerData rows = unsorted.sortedBy("x");
        double[] x = rows.numbers("x");
        double[] y = rows.numbers("y");
        double last = x[x.length - 1];
        double[] at = Vectors.filter(places, place -> place >= x[0] - margin && place <= last + margin);
        return LayerData.of(at.length)
                .with("x", at)
                .with("y", k -> at[k] < x[0] || at[k] > last ? 0 : Linear.at(x, y, at[k]))
                .with("align_padding", Lgl.tabulate(at.length, k -> at[k] < x[0] || at[k] > last));
    }
}
