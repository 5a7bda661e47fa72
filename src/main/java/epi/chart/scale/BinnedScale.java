package epi.chart.scale;

import epi.chart.data.Aesthetics;
import epi.chart.data.Remarks;
import epi.draw.Label;
import epi.math.linear.Vectors;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Positions;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** A scale of looks that cuts numbers at the breaks of a continuous scale. */
public final class BinnedScale extends ChartScale {
    /**
     * How the bins are made.
     *
     * @param right whether a bin includes its upper edge
     * @param nice whether breaks that are not given are round, and not evenly spaced
     * @param squishes whether values beyond the limits join the outer bins
     */
    public record Cutting(boolean right, boolean nice, boolean showsLimits, boolean squishes) {}

    /** The breaks in the units of the data, and the transformed edges of the bins, which include the limits. */
    private record Cuts(Vector breaks, double[] edges) {}

    private final ContinuousScale smooth;
    private final Cutting cutting;
    private final BiFunction<double[], Transform, Vector> palette;
    private final Vector missing;

    /** The palette gives the looks of bins from their edges. */
    public BinnedScale(
            ContinuousScale smooth, Cutting cutting, BiFunction<double[], Transform, Vector> palette, Vector missing) {
        super(smooth.basics());
        this.smooth = smooth;
        this.cutting = cutting;
        this.palette = palette;
        this.missing = missing;
    }

    private Cuts cuts() {
        double[] limits = smooth.extent();
        double[] range = smooth.untransformed(limits);
        boolean chosen = smooth.ruling().major() != null;
        int wanted = smooth.ruling().wanted();
        Vector breaks = chosen || cutting.nice
                ? smooth.breaks(smooth.ruling(), limits)
                : Dbl.of(Aesthetics.grid(range[0], range[1], wanted + 2));
        if (!chosen && !(smooth.hasLimits() && cutting.nice))
            breaks = Dbl.of(Vectors.filter(breaks.doubles(), x -> x > range[0] && x < range[1]));
        if (!chosen && !smooth.hasLimits()) limits = widened(breaks.doubles(), range, limits);
        double[] ends = limits;
        DoubleStream inner = Arrays.stream(transform().forward().apply(breaks.doubles()))
                .filter(x -> x > ends[0] && x < ends[1])
                .sorted()
                .distinct();
        return new Cuts(
                breaks,
                DoubleStream.concat(DoubleStream.concat(DoubleStream.of(ends[0]), inner), DoubleStream.of(ends[1]))
                        .toArray());
    }

    /** Observed: the outer bins are as wide as their neighbours, in the units of the data. */
    private double[] widened(double[] breaks, double[] range, double[] limits) {
        int n = breaks.length;
        if (n == 0) return limits;
        double half = Math.max(breaks[0] - range[0], range[1] - breaks[0]);
        double[] wide = transform().forward().apply(new double[] {
            n == 1 ? breaks[0] - half : 2 * breaks[0] - breaks[1],
            n == 1 ? breaks[0] + half : 2 * breaks[n - 1] - breaks[n - 2]
        });
        return Vectors.finiteRange(Vectors.of(2, k -> Double.isFinite(wide[k]) ? wide[k] : limits[k]));
    }

    public double[] edges() {
        return cuts().edges;
    }

    @Override
    public Vector looks(Vector column, Remarks remarks) {
        double[] edges = edges();
        int bins = edges.length - 1;
        double[] values = cutting.squishes ? column.doubles() : smooth.bounded(column.doubles(), extent());
        Vector known = Combining.concat(palette.apply(edges, transform()).bare().recycled(bins), missing);
        return known.select(Positions.of(values.length, i -> {
            if (Double.isNaN(values[i])) return bins;
            int bin = 0;
            while (bin < bins - 1 && (cutting.right ? values[i] > edges[bin + 1] : values[i] >= edges[bin + 1])) bin++;
            return bin;
        }));
    }

    @Override
    public List<Tick> ticks() {
        return ticks(cutting.showsLimits);
    }

    public List<Tick> ticks(boolean withLimits) {
        if (isEmpty()) return List.of();
        Cuts cuts = cuts();
        double[] ends = extent();
        double[] places = transform().forward().apply(cuts.breaks.doubles());
        // Given labels belong to given breaks, even those that are out of range.
        boolean given = smooth.ruling().major() != null && !withLimits;
        Vector shown = withLimits
                ? Dbl.of(transform().inverse().apply(cuts.edges))
                : given
                        ? cuts.breaks
                        : cuts.breaks.select(
                                Positions.where(places.length, k -> places[k] >= ends[0] && places[k] <= ends[1]));
        return smooth.ticks(basics(), shown, ends);
    }

    /** A key for each bin, named after the breaks around it. */
    public List<Tick> keys() {
        double[] edges = edges();
        List<Tick> inner = ticks(false).stream()
                .filter(tick -> tick.at() > edges[0] && tick.at() < edges[edges.length - 1])
                .sorted(Comparator.comparingDouble(Tick::at))
                .distinct()
                .toList();
        if (inner.isEmpty() || inner.size() != edges.length - 2) return List.of();
        boolean rising =
                transform().inverse().apply(edges)[0] < transform().inverse().apply(edges)[1];
        Label first = Label.of((rising ? cutting.right ? "\u2264" : "<" : cutting.right ? "\u2265" : ">") + " ");
        Label last = Label.of((rising ? cutting.right ? ">" : "\u2265" : cutting.right ? "<" : "\u2264") + " ");
        return Positions.each(
                edges.length - 1,
                k -> new Tick(
                        (edges[k] + edges[k + 1]) / 2,
                        null,
                        new Label.Row(
                                k == 0
                                        ? List.of(first, inner.get(0).label())
                                        : k == inner.size()
                                                ? List.of(last, inner.get(k - 1).label())
                                                : List.of(
                                                        inner.get(k - 1).label(),
                                                        Label.of(" \u2013 "),
                                                        inner.get(k).label()))));
    }

    @Override
    public Vector values(List<Tick> ticks) {
        return Dbl.tabulate(ticks.size(), k -> ticks.get(k).at());
    }

    @Override
    public double[] extent() {
        return Vectors.finiteRange(edges());
    }

    @Override
    public ChartScale fresh() {
        return new BinnedScale((ContinuousScale) smooth.fresh(), cutting, palette, missing);
    }

    @Override
    public Transform transform() {
        return smooth.transform();
    }

    @Override
    public Vector transformed(Vector column, Remarks remarks) {
        return smooth.transformed(column, remarks);
    }

    @Override
    public void train(Vector column) {
        smooth.train(column);
    }

    @Override
    public boolean isEmpty() {
        return smooth.isEmpty();
    }

    @Override
    public Vector positions(Vector column) {
        return smooth.positions(column);
    }

    @Override
    public AxisView view(@Nullable Vector zoom, Expansion usual, boolean expands, Transform warp) {
        return smooth.view(zoom, usual, expands, warp);
    }
}
