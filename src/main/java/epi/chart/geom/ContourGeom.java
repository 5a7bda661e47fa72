package epi.chart.geom;

import epi.chart.coord.Plane;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;

/** Paths that are blue unless told otherwise. */
public record ContourGeom(PathGeom path) implements Geom {
    @Override
    public GeomTraits traits() {
        return GeomTraits.of(
                "contour",
                "x y",
                GeomTraits.LINE.replace("black", "#3366FF"),
                Orientation.NONE,
                path.traits().key());
    }

    @Override
    public void draw(LayerData panel, Plane plane) {
        path.draw(panel, plane);
    }
}
