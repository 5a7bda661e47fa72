package epi.chart.geom;

import epi.chart.coord.Plane;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.value.Items;
import java.util.List;

/** A filled shape for each group. Subgroups inside it are holes. */
public record PolygonGeom(Stroke stroke) implements Geom {
    @Override
    public GeomTraits traits() {
        return GeomTraits.of(
                "polygon",
                "x y",
                "colour=NA fill=grey20 linewidth=0.5 linetype=1 alpha=NA",
                Orientation.NONE,
                KeyGlyph.POLYGON);
    }

    @Override
    public void draw(LayerData panel, Plane plane) {
        for (LayerData group : panel.split(LayerData.GROUP)) {
            RowLooks looks = new RowLooks(group);
            List<double[][]> rings = Items.map(
                    group.split("subgroup"), ring -> plane.course(ring.numbers("x"), ring.numbers("y"), true));
            plane.brush().rings(rings, looks.border(0, stroke), looks.fill(0));
        }
    }
}
