package epi.chart.geom;

import epi.chart.coord.Plane;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import java.util.Arrays;

/** A mirrored density, with lines at some of its quantiles. */
public record ViolinGeom(double[] quantiles, Stroke stroke) implements Geom {
    @Override
    public GeomTraits traits() {
        return GeomTraits.of(
                "violin",
                "x y",
                "weight=1 colour=grey20 fill=white linewidth=0.5 alpha=NA linetype=solid",
                Orientation.SUMMARY,
                KeyGlyph.POLYGON);
    }

    @Override
    public LayerData prepare(LayerData layer) {
        return RectGeom.spanning(layer, "x", "width", 0.9, 0.5);
    }

    @Override
    public void draw(LayerData panel, Plane plane) {
        for (LayerData group : panel.split(LayerData.GROUP)) {
            LayerData rows = group.sortedBy("y");
            RowLooks looks = new RowLooks(rows);
            double x = rows.number("x");
            double[] y = rows.numbers("y");
            double reach = rows.number("xmax") - x;
            double[] half = Vectors.map(rows.numbers("violinwidth"), share -> share * reach);
            int n = y.length;
            plane.polygon(
                    Vectors.of(2 * n, k -> k < n ? x - half[k] : x + half[2 * n - 1 - k]),
                    Vectors.outline(y, y),
                    looks.border(0, stroke),
                    looks.fill(0));
            double[] area = half.clone();
            Arrays.parallelPrefix(area, Double::sum);
            for (double p : quantiles) {
                double level = Linear.at(area, y, p * area[n - 1]);
                double width = Linear.at(y, half, level);
                plane.segment(x - width, level, x + width, level, looks.border(0, stroke));
            }
        }
    }
}
