package epi.chart.geom;

import epi.chart.coord.Plane;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.draw.Brush;
import epi.draw.Pen;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import java.util.Arrays;

/**
 * The band between two lines: a "ribbon", an "area" or a "density" above zero, or the steps of a survival curve's "confint".
 *
 * @param outline "upper", "lower", "both" or "full"
 */
public record RibbonGeom(String name, String outline, Stroke stroke) implements Geom {
    private boolean isFromZero() {
        return name.equals("area") || name.equals("density");
    }

    @Override
    public GeomTraits traits() {
        String looks = name.equals("density")
                ? "fill=NA weight=1 colour=black alpha=NA linewidth=0.5 linetype=1"
                : "colour=NA fill=grey20 linewidth=0.5 linetype=1 alpha=NA";
        return GeomTraits.of(
                name,
                isFromZero() ? "x y" : "x ymin ymax",
                looks,
                isFromZero() ? Orientation.CATEGORY : Orientation.RANGE,
                KeyGlyph.POLYGON);
    }

    @Override
    public LayerData prepare(LayerData layer) {
        LayerData sorted = layer.sortedBy(LayerData.PANEL, LayerData.GROUP, "x");
        return isFromZero()
                ? sorted.with("ymin", 0).with("ymax", sorted.compact("y"))
                : sorted.with("y", sorted.compact("ymin"));
    }

    /** A missing value leaves a gap, without a warning. */
    @Override
    public LayerData complete(LayerData layer) {
        return layer;
    }

    @Override
    public void draw(LayerData panel, Plane plane) {
        for (LayerData group : panel.split(LayerData.GROUP)) {
            if (!group.isConstant("fill") || !group.isConstant("colour") || !group.isConstant("alpha")) {
                throw new EpiError(
                        "Aesthetics can not vary along a ribbon.\nMap a factor to fill, so that each band is a group");
            }
            LayerData rows = name.equals("confint") ? PathGeom.staircase(group, "hv", "ymin", "ymax") : group;
            RowLooks looks = new RowLooks(rows);
            double[] x = rows.numbers("x");
            double[] low = rows.numbers("ymin");
            double[] high = rows.numbers("ymax");
            double[] known = Vectors.of(
                    x.length,
                    i -> Double.isNaN(x[i]) || Double.isNaN(low[i]) || Double.isNaN(high[i]) ? Double.NaN : 0);
            for (int[] run : Brush.runs(known, known)) {
                band(
                        plane,
                        Arrays.copyOfRange(x, run[0], run[1]),
                        Arrays.copyOfRange(low, run[0], run[1]),
                        Arrays.copyOfRange(high, run[0], run[1]),
                        looks);
            }
        }
    }

    private void band(Plane plane, double[] x, double[] low, double[] high, RowLooks looks) {
        Pen pen = looks.border(0, stroke);
        plane.polygon(
                Vectors.outline(x, x),
                Vectors.outline(high, low),
                outline.equals("full") ? pen : Pen.NONE,
                looks.fill(0));
        if (outline.equals("upper") || outline.equals("both")) plane.line(x, high, pen);
        if (outline.equals("lower") || outline.equals("both")) plane.line(x, low, pen);
    }
}
