package epi.chart.geom;

import epi.chart.coord.Plane;
import epi.chart.data.Inks;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.chart.scale.Labeller;
import epi.chart.theme.Lettering;
import epi.draw.Box;
import epi.draw.Brush;
import epi.draw.Font;
import epi.draw.Label;
import epi.draw.LineType;
import epi.draw.Pen;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Str;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A label for each row.
 *
 * @param points the points in a unit of size
 * @param frame the box around each, or null
 * @param sparse whether a label that would overlap an earlier one is left out
 */
public record TextGeom(
        Labeller labeller, double points, @Nullable Casing frame, boolean sparse) implements Geom {
    /** The box of {@code geom_label}. Padding and radius are in points for 12-point text, and the line's width is in millimetres. */
    public record Casing(double padding, double radius, double lineWidth) {}

    @Override
    public GeomTraits traits() {
        String looks = "size=3.88 angle=0 hjust=0.5 vjust=0.5 alpha=NA family= fontface=1 lineheight=1.2";
        return frame == null
                ? GeomTraits.of("text", "x y label|angle", "colour=black " + looks, Orientation.NONE, KeyGlyph.TEXT)
                : GeomTraits.of(
                        "label", "x y label", "colour=black fill=white " + looks, Orientation.NONE, KeyGlyph.LABEL);
    }

    private static double justification(Vector given, int i, double place) {
        if (!(given instanceof Str words)) return given.element(i).doubles()[0];
        double side = Math.abs(place - 0.5) < 0.001 ? 0.5 : place < 0.5 ? 0 : 1;
        return switch (words.text(i)) {
            case "left", "bottom" -> 0;
            case "right", "top" -> 1;
            case "center", "centre", "middle" -> 0.5;
            case "inward" -> side;
            case "outward" -> 1 - side;
            default ->
                throw new EpiError(
                        "A justification must be a number, or left, right, bottom, top, center, inward or outward, not \""
                                + words.text(i) + "\".");
        };
    }

    @Override
    public void draw(LayerData panel, Plane plane) {
        double[][] at = plane.points(panel.numbers("x"), panel.numbers("y"));
        List<Label> labels = labeller.labels(panel.column("label"));
        RowLooks looks = new RowLooks(panel);
        RowLooks opaque = new RowLooks(panel.without("alpha"));
        Vector across = panel.column("hjust");
        Vector up = panel.column("vjust");
        Vector faces = panel.column("fontface");
        String[] families = panel.column("family").strings();
        double[] angles = panel.numbers("angle");
        double[] spacing = panel.numbers("lineheight");
        Box box = plane.box();
        List<Box> taken = new ArrayList<>();
        for (int i = 0; i < panel.rows(); i++) {
            double x = at[0][i];
            double y = at[1][i];
            Font font = new Font(Font.Family.of(String.valueOf(families[i])), false, false, looks.size(i) * points)
                    .withFace(Inks.face(faces, i));
            Lettering style = new Lettering(
                    font,
                    new int[] {(frame == null ? looks : opaque).colour(i)},
                    justification(across, i, (x - box.left()) / box.width()),
                    justification(up, i, (y - box.bottom()) / box.height()),
                    angles[i],
                    spacing[i],
                    new double[4]);
            if (frame != null) {
                framed(plane.brush(), frame, style, labels.get(i), x, y, looks.fill(i));
                continue;
            }
            if (sparse) {
                double[] extent = style.extent(labels.get(i));
                Box room = new Box(
                        x - style.hjust() * extent[0],
                        y - style.vjust() * extent[1],
                        x + (1 - style.hjust()) * extent[0],
                        y + (1 - style.vjust()) * extent[1]);
                if (Items.any(taken, room::overlaps)) continue;
                taken.add(room);
            }
            style.drawAt(plane.brush(), labels.get(i), x, y);
        }
    }

    private static void framed(Brush brush, Casing casing, Lettering style, Label label, double x, double y, int fill) {
        double scale = style.font().size() / 12;
        double padding = casing.padding() * scale;
        double[] extent = style.extent(label);
        double width = extent[0] + 2 * padding;
        double height = extent[1] + style.font().descent() + 2 * padding;
        double radius = Math.min(casing.radius() * scale, Math.min(width, height) / 2);
        double cos = Math.cos(Math.toRadians(style.angle()));
        double sin = Math.sin(Math.toRadians(style.angle()));
        // Five points go round each corner, anticlockwise from the top right.
        double[] u = Vectors.of(
                20,
                k -> (k < 5 || k >= 15 ? width - radius : radius) + radius * Math.cos(turn(k)) - style.hjust() * width);
        double[] v = Vectors.of(
                20, k -> (k < 10 ? height - radius : radius) + radius * Math.sin(turn(k)) - style.vjust() * height);
        Pen pen = casing.lineWidth() > 0
                ? new Pen(style.colours()[0], casing.lineWidth() * Inks.PER_MILLIMETRE, LineType.SOLID, Pen.Cap.ROUND)
                : Pen.NONE;
        brush.polygon(
                Vectors.of(20, k -> x + u[k] * cos - v[k] * sin),
                Vectors.of(20, k -> y + u[k] * sin + v[k] * cos),
                pen,
                fill);
        double dx = padding * (1 - 2 * style.hjust());
        double dy = padding * (1 - 2 * style.vjust()) + style.font().descent() * (1 - style.vjust());
        style.drawAt(brush, label, x + dx * cos - dy * sin, y + dx * sin + dy * cos);
    }

    private static double turn(int point) {
        int corner = point / 5;
        return Math.PI / 2 * (corner + point % 5 / 4.0);
    }
}
