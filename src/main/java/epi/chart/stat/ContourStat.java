package epi.chart.stat;

import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.draw.Contours;
import epi.draw.Pretty;
import epi.frame.Rows;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Positions;
import epi.value.Str;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lines of equal height, or the bands between them, of a surface on a grid.
 *
 * @param density what makes the surface from points; null if the rows are the grid
 * @param height the column of the surface
 */
public record ContourStat(@Nullable SurfaceDensityStat density, String height, boolean filled, Levels levels)
        implements Stat {
    private static final int MOST_LEVELS = 1000;

    /** The heights as given; or else so many bands, bands of one width, or round numbers. */
    public record Levels(double[] breaks, int bins, double width) {
        double[] within(double[] range) {
            if (breaks.length > 0) return Vectors.sorted(breaks);
            if (bins > MOST_LEVELS || (range[1] - range[0]) / width > MOST_LEVELS || width <= 0)
                throw new EpiError("`bins` or `binwidth` must give from 1 to " + MOST_LEVELS + " contours.");
            double[] round = Pretty.covering(range[0], range[1], 10).values();
            if (bins > 0) return Aesthetics.grid(round[0], round[round.length - 1], bins + 1);
            if (Double.isNaN(width)) return round;
            double first = Math.floor(range[0] / width);
            return Vectors.of((int) (Math.ceil(range[1] / width) - first) + 1, k -> (first + k) * width);
        }
    }

    @Override
    public StatTraits traits() {
        return density != null
                ? density.traits()
                : new StatTraits("contour", List.of("x", "y", "z"), Orientation.NONE, false);
    }

    private LayerData surface(LayerData rows, StatScope scope) {
        return density == null ? rows : density.group(rows, scope);
    }

    /** All panels and groups share their levels. */
    @Override
    public Stat prepared(LayerData layer, StatScope scope) {
        double[] x = layer.numbers("x");
        double[] y = layer.numbers("y");
        double[] ends = layer.where(i -> Double.isFinite(x[i] + y[i])).split(LayerData.PANEL, LayerData.GROUP).stream()
                .map(group -> surface(group, scope))
                .filter(grid -> grid.rows() > 0)
                .flatMapToDouble(grid -> Arrays.stream(Vectors.finiteRange(grid.numbers(height))))
                .toArray();
        double[] range = Vectors.finiteRange(ends);
        return range[0] <= range[1]
                ? new ContourStat(density, height, filled, new Levels(levels.within(range), 0, Double.NaN))
                : this;
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        LayerData grid = surface(rows, scope);
        if (grid.rows() == 0) return grid;
        double[] x = grid.numbers("x");
        double[] y = grid.numbers("y");
        double[] given = grid.numbers(height);
        // Bands need closed lines, so their grid has a rim of no width that lies below every level.
        int rim = filled ? 1 : 0;
        double[] xs = RadixOrder.distinct(x);
        double[] ys = RadixOrder.distinct(y);
        int wide = xs.length + 2 * rim;
        double[] z = Vectors.filled(
                Rows.feasible((double) wide * (ys.length + 2 * rim), 1, "The grid of the contours"),
                filled ? -1e300 : Double.NaN);
        for (int i = 0; i < x.length; i++)
            z[Arrays.binarySearch(xs, x[i]) + rim + wide * (Arrays.binarySearch(ys, y[i]) + rim)] = given[i];
        UnaryOperator<double[]> rimmed =
                at -> Vectors.of(at.length + 2 * rim, k -> at[Math.max(0, Math.min(at.length - 1, k - rim))]);
        double[] breaks = levels.breaks;
        List<List<Contours.Line>> lines = Positions.each(
                breaks.length,
                k -> Contours.at(
                        filled && k == 0 ? Math.nextDown(breaks[0]) : breaks[k],
                        rimmed.apply(xs),
                        rimmed.apply(ys),
                        z));
        LayerData all = LayerData.stacked(filled ? bands(lines) : paths(lines));
        if (all.rows() == 0) {
            scope.remarks()
                    .warn(
                            "`stat_contour()`: Zero contours were generated\nThe rows must be a grid of x and y, on which z varies");
            return all;
        }
        double[] pieces = all.numbers("piece");
        double[] heights = all.numbers(filled ? "level_high" : "level");
        double top = Vectors.finiteRange(heights)[1];
        return all.with(
                        LayerData.GROUP,
                        Int.tabulate(
                                pieces.length,
                                i -> 100_000 * Math.max(0, (int) rows.number(LayerData.GROUP)) + (int) pieces[i]))
                .with("nlevel", i -> heights[i] / top);
    }

    private static LayerData points(Contours.Line line, int piece) {
        return LayerData.of(line.x().length)
                .with("x", line.x())
                .with("y", line.y())
                .with("piece", i -> piece);
    }

    private List<LayerData> paths(List<List<Contours.Line>> lines) {
        List<LayerData> paths = new ArrayList<>();
        for (int k : Vectors.range(lines.size())) {
            for (Contours.Line line : lines.get(k))
                paths.add(points(line, paths.size() + 1).with("level", i -> levels.breaks[k]));
        }
        return paths;
    }

    /** A band is what lies within the lines of its lower level, but not within those of its upper one. */
    private List<LayerData> bands(List<List<Contours.Line>> lines) {
        double[] breaks = levels.breaks;
        String[] ends = labels(breaks);
        Str names = Str.tabulate(breaks.length - 1, k -> "(" + ends[k] + ", " + ends[k + 1] + "]");
        List<LayerData> rings = new ArrayList<>();
        for (int k : Vectors.range(breaks.length - 1)) {
            for (Contours.Line line : Items.concat(lines.get(k), lines.get(k + 1))) {
                int ring = rings.size() + 1;
                rings.add(points(line, k + 1)
                        .with(
                                "level",
                                Int.of(k + 1)
                                        .recycled(line.x().length)
                                        .withAttr("levels", names)
                                        .withClass("ordered", "factor"))
                        .with("subgroup", i -> ring)
                        .with("level_low", i -> breaks[k])
                        .with("level_high", i -> breaks[k + 1])
                        .with("level_mid", i -> (breaks[k] + breaks[k + 1]) / 2));
            }
        }
        return rings;
    }

    /** With the decimals that three significant digits need, or more to tell them apart. */
    private static String[] labels(double[] breaks) {
        for (int digits = 3; ; digits++) {
            MathContext precision = new MathContext(digits);
            int decimals = Arrays.stream(breaks)
                    .filter(Double::isFinite)
                    .mapToInt(level -> new BigDecimal(level)
                            .round(precision)
                            .stripTrailingZeros()
                            .scale())
                    .reduce(0, Math::max);
            String[] labels = Str.array(
                    breaks.length,
                    k -> Double.isFinite(breaks[k])
                            ? Digits.fixed(breaks[k], decimals)
                            : breaks[k] > 0 ? "Inf" : "-Inf");
            if (digits == 15 || Stream.of(labels).distinct().count() == labels.length) return labels;
        }
    }
}
