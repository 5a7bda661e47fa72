package epi.chart.layout;

import epi.chart.BuiltChart;
import epi.chart.data.Remarks;
import epi.chart.guide.GuideBox;
import epi.chart.guide.TitledGuide;
import epi.chart.theme.Edge;
import epi.chart.theme.Theme;
import epi.draw.Box;
import epi.draw.Brush;
import epi.draw.Viewport;
import epi.value.Items;
import java.util.ArrayList;
import java.util.List;

/** One plot: its panels, and the titles and legends around them. */
public final class PlotFigure implements Figure {
    private final Theme theme;
    private final PanelTable table;
    private final Headings headings;
    private final List<GuideBox> legends = new ArrayList<>();

    /** The guides are those that it shows itself. */
    public PlotFigure(BuiltChart built, List<TitledGuide> guides, Remarks remarks) {
        theme = built.chart().theme();
        table = new PanelTable(built, remarks);
        headings = new Headings(built.chart()::label, theme);
        for (String position :
                guides.stream().map(TitledGuide::position).distinct().toList()) {
            legends.add(
                    new GuideBox(Items.where(guides, guide -> guide.position().equals(position)), theme, position));
        }
    }

    @Override
    public Surround surround() {
        Surround surround = new Surround();
        headings.reserve(surround);
        for (Edge edge : Edge.values()) {
            surround.set(edge, Surround.Band.AXES, table.outerDepth(edge));
            surround.set(
                    edge,
                    Surround.Band.AXIS_TITLE,
                    edge.depth(theme.text(edge.element("axis.title")), table.title(edge)));
            surround.set(
                    edge,
                    Surround.Band.LEGEND,
                    legends.stream().mapToDouble(box -> box.depth(edge)).sum());
        }
        return surround;
    }

    @Override
    public void draw(Viewport area, Surround surround) {
        Box panels = table.fitted(area.box());
        Brush brush = area.brush();
        theme.drawRectangle(brush, "plot.background", surround.around(panels));
        table.draw(area.at(panels));
        for (Edge edge : Edge.values()) {
            theme.text(edge.element("axis.title"))
                    .drawIn(brush, table.title(edge), surround.band(panels, edge, Surround.Band.AXIS_TITLE));
        }
        for (GuideBox box : legends)
            box.drawBeside(brush, panels, edge -> surround.distance(edge, Surround.Band.LEGEND));
        headings.draw(brush, panels, surround);
    }
}
