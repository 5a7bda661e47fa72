package epi.chart.geom;

import epi.chart.coord.Plane;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.draw.Pen;
import epi.math.linear.Vectors;
import epi.value.Lst;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Boxes and whiskers.
 *
 * @param outliers the looks of outliers that differ from the box's; null leaves them out, of the scales too
 * @param notch the width at the median as a share of the box's; NaN for no notch
 * @param staple the width of the whiskers' ends, as such a share
 */
public record BoxGeom(
        @Nullable Lst outliers, double notch, double staple, boolean varyWidth, double fatten, Stroke stroke)
        implements Geom {
    @Override
    public GeomTraits traits() {
        return GeomTraits.of(
                "boxplot",
                "x lower upper middle ymin ymax",
                "weight=1 colour=grey20 fill=white alpha=NA shape=19 linetype=solid linewidth=0.5",
                Orientation.SUMMARY,
                KeyGlyph.BOXPLOT);
    }

    @Override
    public LayerData prepare(LayerData given) {
        LayerData layer = outliers == null ? given.without("outliers") : given;
        if (layer.column("outliers") instanceof Lst far) {
            double[] low = layer.numbers("ymin");
            double[] high = layer.numbers("ymax");
            layer = layer.with(
                            "ymin_final",
                            i -> Math.min(low[i], Vectors.finiteRange(far.get(i).doubles())[0]))
                    .with(
                            "ymax_final",
                            i -> Math.max(
                                    high[i], Vectors.finiteRange(far.get(i).doubles())[1]));
        }
        if (varyWidth && layer.has("relvarwidth")) {
            double[] roots = layer.numbers("relvarwidth");
            double[] widths = layer.numbers("width");
            layer = layer.with("width", i -> widths[i] * roots[i] / Vectors.maxAbs(roots));
        }
        return RectGeom.spanning(layer.without("relvarwidth"), "x", "width", 0.9, 0.5);
    }

    @Override
    public void draw(LayerData panel, Plane plane) {
        for (int i = 0; i < panel.rows(); i++) box(panel.select(i), plane);
    }

    private void box(LayerData row, Plane plane) {
        double x = row.number("x");
        if (outliers != null
                && row.compact("outliers") instanceof Lst far
                && far.get(0).length() > 0) {
            double[] y = far.get(0).doubles();
            LayerData points = row.select(new int[y.length])
                    .with("y", y)
                    .with("size", 1.5)
                    .with("stroke", 0.5)
                    .withAll(outliers);
            new PointGeom().draw(points, plane);
        }
        RowLooks looks = new RowLooks(row);
        Pen pen = looks.border(0, stroke);
        double left = row.number("xmin");
        double right = row.number("xmax");
        double lower = row.number("lower");
        double middle = row.number("middle");
        double upper = row.number("upper");
        double half = (right - left) / 2;
        plane.segment(x, upper, x, row.number("ymax"), pen);
        plane.segment(x, lower, x, row.number("ymin"), pen);
        for (String end : staple > 0 ? List.of("ymin", "ymax") : List.<String>of()) {
            plane.segment(x - staple * half, row.number(end), x + staple * half, row.number(end), pen);
        }
        double waist = Double.isNaN(notch) || !row.has("notchlower") ? half : notch * half;
        double below = waist == half ? middle : row.number("notchlower");
        double above = waist == half ? middle : row.number("notchupper");
        plane.polygon(
                new double[] {left, left, x - waist, left, left, right, right, x + waist, right, right},
                new double[] {upper, above, middle, below, lower, lower, below, middle, above, upper},
                pen,
                looks.fill(0));
        plane.segment(x - waist, middle, x + waist, middle, pen.withWidth(fatten * pen.width()));
    }
}
