package epi.chart.stat;

import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Items;
import java.util.Arrays;
import java.util.List;

/**
 * The stacks of a dot plot, by Wilkinson (1999), "Dot plots": a stack takes all values within one width of its first, and
 * stands midway between its first and its last.
 *
 * @param axis x or y
 * @param fixed whether the bins are a histogram's instead
 * @param together whether all groups have their stacks in the same places
 */
public record DotStat(String axis, double width, boolean fixed, boolean together, Binning binning) implements Stat {
    private static final String STACK = "stack";

    @Override
    public StatTraits traits() {
        return new StatTraits("bindot", List.of(axis), Orientation.NONE, false);
    }

    @Override
    public Stat prepared(LayerData layer, StatScope scope) {
        if (Double.isNaN(width))
            scope.remarks()
                    .message("Bin width defaults to 1/30 of the range of the data. Pick better value with `binwidth`.");
        return this;
    }

    private double width(StatScope scope) {
        double[] range = (axis.equals("x") ? scope.x() : scope.y()).extent();
        double chosen = Double.isNaN(width) ? (range[1] > range[0] ? range[1] - range[0] : 1) / 30 : width;
        if (!(chosen > 0)) throw new EpiError("`binwidth` must be a positive number.");
        return chosen;
    }

    @Override
    public LayerData panel(LayerData rows, StatScope scope) {
        return Stat.super.panel(together ? stacked(rows, scope) : rows, scope);
    }

    private LayerData stacked(LayerData unsorted, StatScope scope) {
        LayerData rows = unsorted.sortedBy(axis);
        double[] values = rows.numbers(axis);
        double step = width(scope);
        if (fixed) {
            double[] edges = Binning.edges(
                    (axis.equals("x") ? scope.x() : scope.y()).extent(),
                    step,
                    Double.isNaN(binning.boundary()) ? step / 2 : binning.boundary());
            int[] bins = binning.assign(edges, values);
            return rows.with(STACK, i -> edges[Math.max(0, bins[i])] + step / 2);
        }
        double[] centres = new double[values.length];
        int first = 0;
        while (first < values.length) {
            int end = first + 1;
            while (end < values.length && values[end] < values[first] + step) end++;
            Arrays.fill(centres, first, end, (values[first] + values[end - 1]) / 2);
            first = end;
        }
        return rows.with(STACK, centres);
    }

    @Override
    public LayerData group(LayerData given, StatScope scope) {
        LayerData rows = together ? given : stacked(given, scope);
        List<int[]> stacks = rows.groups(STACK);
        double[] centres = rows.numbers(STACK);
        double[] weights = StatScope.weights(rows);
        double[] counts = Items.doubles(stacks, stack -> Vectors.sum(Vectors.select(weights, stack)));
        double most = Vectors.maxAbs(counts);
        LayerData result = LayerData.of(counts.length)
                .with(axis, k -> centres[stacks.get(k)[0]])
                .with("binwidth", width(scope))
                .with("count", counts)
                .with("ncount", k -> counts[k] / most);
        if (axis.equals("x")) return result;
        double[] x = rows.has("x") ? Vectors.finiteRange(rows.numbers("x")) : new double[2];
        return result.with("x", (x[0] + x[1]) / 2);
    }
}
