package epi.chart.geom;

import epi.chart.coord.Plane;
import epi.chart.data.Inks;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.chart.scale.AxisView;
import epi.math.linear.Vectors;
import epi.value.Positions;

/**
 * The dots of a dot plot, each as wide as a bin.
 *
 * @param direction "up", "down", "center" or "centerwhole"
 * @param spacing the distance between dots, in diameters
 * @param together whether the groups share their stacks
 */
public record DotGeom(boolean alongY, String direction, double spacing, double size, boolean together) implements Geom {
    @Override
    public GeomTraits traits() {
        return GeomTraits.of(
                "dotplot",
                "x y",
                "colour=black fill=black alpha=NA stroke=1 linetype=solid weight=1",
                Orientation.NONE,
                KeyGlyph.DOTPLOT);
    }

    @Override
    public LayerData prepare(LayerData stacks) {
        double[] counts = stacks.numbers("count");
        LayerData dots = stacks.select(Positions.repeated(counts.length, k -> (int) counts[k]));
        double[] places = new double[dots.rows()];
        for (int[] stack : dots.groups(LayerData.PANEL, "x", alongY ? "y" : "x", together ? "x" : LayerData.GROUP)) {
            double middle = (stack.length - 1) / 2.0;
            for (int k = 0; k < stack.length; k++) {
                places[stack[k]] = switch (direction) {
                    case "up" -> k + 0.5;
                    case "down" -> -k - 0.5;
                    case "center" -> k - middle;
                    default -> k - Math.floor(middle);
                };
            }
        }
        double before = direction.equals("up") ? 0 : direction.equals("down") ? 1 : 0.5;
        LayerData placed = RectGeom.spanning(
                dots.with("stackpos", places).with("size", dots.compact("binwidth")),
                alongY ? "y" : "x",
                "size",
                1,
                0.5);
        return alongY
                ? RectGeom.spanning(placed, "x", "width", 0.9, before)
                : placed.with("y", 0).with("ymin", -before).with("ymax", 1 - before);
    }

    @Override
    public void draw(LayerData panel, Plane plane) {
        AxisView binned = alongY ? plane.up() : plane.across();
        boolean stacksRise = alongY == plane.isSideways();
        double perUnit =
                (stacksRise ? plane.box().width() : plane.box().height()) / Math.abs(binned.high() - binned.low());
        double diameter = size * panel.number("binwidth") * perUnit;
        double[][] at = plane.points(panel.numbers("x"), panel.numbers("y"));
        double[] places = panel.numbers("stackpos");
        RowLooks looks = new RowLooks(
                panel.with("linewidth", Vectors.map(panel.numbers("stroke"), stroke -> stroke / Inks.PER_MILLIMETRE)));
        double base = direction.equals("up") ? 0.5 : direction.equals("down") ? -0.5 : 0;
        for (int i = 0; i < places.length; i++) {
            double offset = diameter * (base + spacing * (places[i] - base));
            plane.brush()
                    .circle(
                            at[0][i] + (stacksRise ? 0 : offset),
                            at[1][i] + (stacksRise ? offset : 0),
                            diameter / 2,
                            looks.line(i, Stroke.PLAIN),
                            looks.fill(i));
        }
    }
}
