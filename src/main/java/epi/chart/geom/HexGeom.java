package epi.chart.geom;

import epi.chart.coord.Plane;
import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.math.linear.Vectors;

/** A hexagon, standing on a corner, around each row's place. */
public record HexGeom(Stroke stroke) implements Geom {
    @Override
    public GeomTraits traits() {
        return GeomTraits.of(
                "hex",
                "x y",
                "colour=NA fill=grey50 linewidth=0.5 linetype=1 alpha=NA",
                Orientation.NONE,
                KeyGlyph.POLYGON);
    }

    @Override
    public void draw(LayerData panel, Plane plane) {
        RowLooks looks = new RowLooks(panel);
        double[] x = panel.numbers("x");
        double[] y = panel.numbers("y");
        double across = (panel.has("width") ? panel.number("width") : 2 * Aesthetics.resolution(x)) / Math.sqrt(3);
        double up = panel.has("height") ? panel.number("height") / Math.sqrt(3) : Aesthetics.resolution(y) * 2 / 3;
        for (int i : Vectors.range(x.length)) {
            plane.polygon(
                    Vectors.of(6, k -> x[i] + across * Math.sin(k * Math.PI / 3)),
                    Vectors.of(6, k -> y[i] + up * Math.cos(k * Math.PI / 3)),
                    looks.border(i, stroke),
                    looks.fill(i));
        }
    }
}
