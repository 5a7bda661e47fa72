package epi.chart.stat;

import epi.chart.scale.ChartScale;
import epi.chart.scale.DiscreteScale;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Positions;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * How an axis is cut into bins. Numbers that were not given are NaN.
 *
 * @param breaks in the units of the data; the width, centre and boundary are in those of the transformed axis
 * @param width the width for a group's values
 */
public record Binning(
        double @Nullable [] breaks,
        @Nullable ToDoubleFunction<double[]> width,
        int count,
        double centre,
        double boundary,
        boolean closedRight) {
    private static final int MOST = 1_000_000;

    /** A value within this share of a bin of its edge counts as on it. */
    private static final double FUZZ = 1e-8;

    /** The edges for a histogram. Without a boundary or a centre, bins are centred on multiples of their width. */
    double[] edges(ChartScale scale, double[] values) {
        if (breaks != null) return Vectors.sorted(scale.transform().forward().apply(breaks));
        double[] range = scale.extent();
        double span = range[1] - range[0];
        if (count < 1) throw new EpiError("`bins` must be a whole number larger than or equal to 1.");
        if (width == null && count == 1 && span > 0) return range;
        double step = width != null ? width.applyAsDouble(values) : span == 0 ? 0.1 : span / (count - 1);
        return edges(
                range, step, !Double.isNaN(boundary) ? boundary : Double.isNaN(centre) ? step / 2 : centre - step / 2);
    }

    /** The edges for tiles and binned summaries, which lie on multiples of their width. */
    double[] tileEdges(ChartScale scale, double[] values) {
        if (scale instanceof DiscreteScale levels) return Vectors.of(levels.limits().length + 1, k -> k + 0.5);
        if (breaks != null) return edges(scale, values);
        double[] range = scale.extent();
        return edges(
                range,
                width != null ? width.applyAsDouble(values) : range[1] == range[0] ? 1 : (range[1] - range[0]) / count,
                0);
    }

    public static double[] edges(double[] range, double step, double anchor) {
        if (!(step > 0) || Double.isInfinite(step)) throw new EpiError("`binwidth` must be a positive number.");
        double first = anchor + Math.floor((range[0] - anchor) / step) * step;
        double bins = Math.max(1, Math.ceil((range[1] - first) / step - FUZZ));
        if (!(bins <= MOST))
            throw new EpiError("The number of histogram bins must be less than 1,000,000.\nThis binwidth would make "
                    + (long) bins);
        return Vectors.of((int) bins + 1, k -> first + k * step);
    }

    /** The bin of each value, or -1. Both outer edges belong to their bins. */
    int[] assign(double[] edges, double[] values) {
        int last = edges.length - 1;
        if (last < 1) throw new EpiError("`breaks` must have at least two values.");
        double fuzz = FUZZ * (edges[last / 2 + (last == 1 ? 1 : 0)] - edges[Math.max(0, last / 2 - 1)]);
        double shift = Double.isFinite(fuzz) ? fuzz : 0;
        return Positions.of(values.length, i -> {
            if (values[i] < edges[0] - shift || values[i] > edges[last] + shift) return -1;
            int found = Arrays.binarySearch(edges, values[i] + (closedRight ? -shift : shift));
            return Math.max(0, Math.min(last - 1, found < 0 ? -found - 2 : closedRight ? found - 1 : found));
        });
    }
}
