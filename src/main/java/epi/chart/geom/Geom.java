package epi.chart.geom;

import epi.chart.coord.Plane;
import epi.chart.data.LayerData;
import epi.value.Items;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;

/** Draws the rows of a layer. It sees x as the axis that the layer stands on, whichever that is. */
public interface Geom {
    GeomTraits traits();

    /** Adds the columns that positions and scales must see, such as the edges of bars. */
    default LayerData prepare(LayerData layer) {
        return layer;
    }

    /** The rows that can be drawn. */
    default LayerData complete(LayerData layer) {
        List<Vector> needed = new ArrayList<>();
        for (String name : traits().needed()) {
            if (layer.has(name) && layer.compact(name).anyNa()) needed.add(layer.column(name));
        }
        return needed.isEmpty() ? layer : layer.where(i -> !Items.any(needed, column -> column.isNa(i)));
    }

    void draw(LayerData panel, Plane plane);
}
