package epi.chart.geom;

import epi.chart.coord.Plane;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.draw.Box;
import epi.draw.Viewport;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import java.util.function.Consumer;

/**
 * A drawing of its own within each panel, which the scales take no account of.
 *
 * @param corners the least and the greatest x, and then y; infinite for the panel's edge
 */
public record InsetGeom(Consumer<Viewport> drawing, double[] corners) implements Geom {
    @Override
    public GeomTraits traits() {
        return GeomTraits.of("custom_ann", "", "", Orientation.NONE, KeyGlyph.POINT);
    }

    @Override
    public void draw(LayerData panel, Plane plane) {
        if (!plane.system().isLinear())
            throw new EpiError("`annotation_custom()` only works with `coord_cartesian()`.");
        double[][] places = plane.points(new double[] {corners[0], corners[1]}, new double[] {corners[2], corners[3]});
        double[] x = Vectors.finiteRange(places[0]);
        double[] y = Vectors.finiteRange(places[1]);
        drawing.accept(new Viewport(new Box(x[0], y[0], x[1], y[1]), box -> plane.brush(), plane.box()));
    }
}
