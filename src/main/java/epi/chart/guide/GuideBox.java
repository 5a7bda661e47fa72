package epi.chart.guide;

import epi.chart.theme.Edge;
import epi.chart.theme.Theme;
import epi.draw.Box;
import epi.draw.Brush;
import epi.draw.Length;
import epi.math.linear.Vectors;
import epi.value.Items;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The guides in one position, side by side or one above another. */
public final class GuideBox implements Guide {
    /** Observed in a theme that does not say: the gaps to the panels and between guides, in points. */
    private static final double USUAL_GAP = 2 * Length.MILLIMETRE;

    private static final double USUAL_SPACING = 7.2;

    private final List<? extends Guide> guides;
    private final Theme theme;
    private final String position;
    private final boolean horizontal;
    private final double spacing;
    private final double[] margin;

    public GuideBox(List<? extends Guide> guides, Theme theme, String position) {
        this.guides = guides;
        this.theme = theme;
        this.position = position;
        horizontal = theme.word(
                        "legend.box", position.equals("top") || position.equals("bottom") ? "horizontal" : "vertical")
                .equals("horizontal");
        String element = horizontal ? "legend.spacing.x" : "legend.spacing.y";
        spacing = theme.value(element).isNull() ? USUAL_SPACING : theme.points(element);
        margin = theme.margin("legend.box.margin");
    }

    static Box placed(Guide guide, Box room, double across, double up) {
        double left = room.left() + across * (room.width() - guide.width());
        double bottom = room.bottom() + up * (room.height() - guide.height());
        return new Box(left, bottom, left + guide.width(), bottom + guide.height());
    }

    private double extent(ToDoubleFunction<Guide> size, boolean along) {
        double[] sizes = Items.doubles(guides, size);
        return along ? Vectors.sum(sizes) + spacing * (sizes.length - 1) : Vectors.maxAbs(sizes);
    }

    @Override
    public double width() {
        return extent(Guide::width, horizontal) + margin[1] + margin[3];
    }

    @Override
    public double height() {
        return extent(Guide::height, !horizontal) + margin[0] + margin[2];
    }

    private double gap() {
        return theme.value("legend.box.spacing").isNull() ? USUAL_GAP : theme.points("legend.box.spacing");
    }

    /** The room that it takes on a side of the panels, with its gap. */
    public double depth(Edge edge) {
        return guides.isEmpty() || !position.equals(edge.word())
                ? 0
                : gap() + (edge.isHorizontal() ? height() : width());
    }

    /** Draws it in its position: inside the panels, or beyond a distance from them. */
    public void drawBeside(Brush brush, Box panels, ToDoubleFunction<Edge> distance) {
        if (guides.isEmpty()) return;
        double[] just = theme.justification("legend.justification." + position);
        Edge edge = Edge.named(position);
        if (edge != null) {
            draw(
                    brush,
                    placed(
                            this,
                            edge.band(panels, distance.applyAsDouble(edge) + gap(), depth(edge) - gap()),
                            just[0],
                            just[1]));
            return;
        }
        double[] at = theme.value("legend.position.inside").length() == 2
                ? theme.value("legend.position.inside").doubles()
                : just;
        draw(brush, placed(this, panels.part(at[0], at[0], at[1], at[1]), just[0], just[1]));
    }

    @Override
    public void draw(Brush brush, Box box) {
        if (theme.sets("legend.box.background", "")) theme.drawRectangle(brush, "legend.box.background", box);
        double[] just =
                theme.value("legend.box.just").isNull() ? new double[] {0, 1} : theme.justification("legend.box.just");
        Box room = box.inset(margin[2], margin[3], margin[0], margin[1]);
        for (Guide guide : guides) {
            guide.draw(brush, placed(guide, room, horizontal ? 0 : just[0], horizontal ? just[1] : 1));
            room = horizontal
                    ? Edge.LEFT.trimmed(room, guide.width() + spacing)
                    : Edge.TOP.trimmed(room, guide.height() + spacing);
        }
    }
}
