package epi.chart.stat;

import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Items;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Counts in hexagons (Carr and others 1987). Each point goes to the nearer centre of two staggered rectangular lattices.
 *
 * @param widths of a hexagon along each axis; empty to divide each range into so many bins
 */
public record HexStat(double[] bins, double[] widths) implements Stat {
    private static final double ROW = Math.sqrt(3) / 2;

    /** A centre, in rows and in half widths. */
    private record Cell(long row, long half) {}

    @Override
    public StatTraits traits() {
        return new StatTraits("binhex", List.of("x", "y"), Orientation.NONE, false);
    }

    private double width(double[] extent, int axis) {
        double width = widths.length > 0
                ? widths[axis % widths.length]
                : (extent[1] > extent[0] ? extent[1] - extent[0] : 1) / bins[axis % bins.length];
        if (!(width > 0 && Double.isFinite(width)))
            throw new EpiError("`bins` and `binwidth` must be positive numbers.");
        return width;
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        double width = width(scope.x().extent(), 0);
        double height = width(scope.y().extent(), 1);
        double[] x = rows.numbers("x");
        double[] y = rows.numbers("y");
        double[] weights = StatScope.weights(rows);
        Map<Cell, Double> totals =
                new TreeMap<>(Comparator.comparingLong(Cell::row).thenComparingLong(Cell::half));
        for (int i = 0; i < x.length; i++) {
            double u = x[i] / width;
            double v = y[i] / height;
            Cell even = new Cell(2 * Math.round(v / ROW / 2), 2 * Math.round(u));
            Cell odd = new Cell(2 * (long) Math.floor(v / ROW / 2) + 1, 2 * (long) Math.floor(u) + 1);
            boolean nearer = Math.hypot(u - even.half / 2.0, v - even.row * ROW)
                    <= Math.hypot(u - odd.half / 2.0, v - odd.row * ROW);
            totals.merge(nearer ? even : odd, weights[i], Double::sum);
        }
        List<Cell> cells = List.copyOf(totals.keySet());
        double[] counts = Items.doubles(totals.values(), count -> count);
        double total = Vectors.sum(counts);
        double most = Vectors.maxAbs(counts);
        return LayerData.of(counts.length)
                .with("x", k -> cells.get(k).half / 2.0 * width)
                .with("y", k -> cells.get(k).row * ROW * height)
                .with("width", k -> width)
                .with("height", k -> height)
                .with("count", counts)
                .with("ncount", k -> counts[k] / most)
                .with("density", k -> counts[k] / total)
                .with("ndensity", k -> counts[k] / most);
    }
}
