package epi.chart.layout;

import epi.chart.BuiltChart;
import epi.chart.Chart;
import epi.chart.coord.CoordinateSystem;
import epi.chart.data.Remarks;
import epi.chart.facet.Faceting;
import epi.chart.facet.PanelGrid;
import epi.chart.guide.AxisGuide;
import epi.chart.scale.AxisView;
import epi.chart.scale.ChartScale;
import epi.chart.scale.ContinuousScale;
import epi.chart.scale.GuideChoice;
import epi.chart.scale.ScaleBasics;
import epi.chart.scale.Tick;
import epi.chart.theme.Edge;
import epi.chart.theme.Lettering;
import epi.chart.theme.Theme;
import epi.draw.Box;
import epi.draw.Brush;
import epi.draw.Label;
import epi.draw.Viewport;
import epi.math.linear.Interruption;
import epi.math.linear.Vectors;
import epi.value.Items;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The panels of a plot in their rows and columns, with their axes and strips. */
final class PanelTable {
    /** What lies along one side of one panel. */
    private record Side(@Nullable AxisGuide axis, List<Label> strips, boolean takesRoom) {}

    private final BuiltChart built;
    private final Chart chart;
    private final Theme theme;
    private final PanelGrid grid;
    private final PanelPainter painter;
    private final List<AxisView> xViews;
    private final List<AxisView> yViews;
    private final Map<Edge, List<List<Label>>> strips = new EnumMap<>(Edge.class);
    private final Map<Edge, double[]> stripDepths = new EnumMap<>(Edge.class);
    private final List<List<Side>> sides = new ArrayList<>();

    /** For each side, the room that it takes in each row or column. */
    private final double[][] room = new double[4][];

    PanelTable(BuiltChart built, Remarks remarks) {
        this.built = built;
        chart = built.chart();
        theme = chart.theme();
        grid = built.grid();
        painter = new PanelPainter(built, remarks);
        xViews = built.views(true);
        yViews = built.views(false);
        addStrips(chart.faceting().columns(), chart.faceting().across().strip());
        addStrips(chart.faceting().rows(), chart.faceting().up().strip());
        for (Edge edge : Edge.values())
            room[edge.index()] = new double[edge.isHorizontal() ? grid.rows() : grid.columns()];
        for (int p = 0; p < grid.slots().size(); p++) {
            List<Side> own = new ArrayList<>();
            for (Edge edge : Edge.values()) {
                Side side = side(p, edge);
                own.add(side);
                int line = edge.isHorizontal()
                        ? grid.slots().get(p).row()
                        : grid.slots().get(p).column();
                room[edge.index()][line] = Math.max(room[edge.index()][line], depth(side, edge));
            }
            sides.add(own);
        }
    }

    private void addStrips(List<String> variables, Edge edge) {
        if (variables.isEmpty()) return;
        List<List<Label>> lines = new ArrayList<>(chart.faceting().labeller().apply(grid.levels(variables)));
        // They are kept from the panel outwards.
        if (edge != Edge.BOTTOM) Collections.reverse(lines);
        Lettering style = theme.text(edge.element("strip.text"));
        strips.put(edge, lines);
        stripDepths.put(edge, Items.doubles(lines, line -> Items.greatest(line, label -> edge.depth(style, label), 0)));
    }

    /** Whether the axis along a side shows the x scale. */
    private boolean showsX(Edge edge) {
        return edge.isHorizontal() != chart.system().isFlipped();
    }

    private ChartScale scale(Edge edge) {
        return (showsX(edge) ? built.xScales() : built.yScales()).get(0);
    }

    private AxisView view(int panel, Edge edge) {
        return (showsX(edge) ? xViews : yViews).get(panel);
    }

    private boolean isPrimary(Edge edge) {
        Edge asked = Edge.named(guide(edge).text("position", ""));
        return asked != null
                ? asked == edge
                : scale(edge).basics().opposite() == (edge == Edge.TOP || edge == Edge.RIGHT);
    }

    private GuideChoice guide(Edge edge) {
        return chart.guide(showsX(edge) ? "x" : "y", scale(edge).basics());
    }

    private ContinuousScale.@Nullable Secondary secondary(Edge edge) {
        return scale(edge) instanceof ContinuousScale continuous ? continuous.secondary() : null;
    }

    Label title(Edge edge) {
        Label primary = chart.title(showsX(edge) ? "x" : "y", scale(edge).basics());
        ContinuousScale.Secondary second = secondary(edge);
        return isPrimary(edge)
                ? primary
                : second == null
                        ? ScaleBasics.UNTITLED
                        : Objects.requireNonNullElse(second.basics().title(), primary);
    }

    private Side side(int panel, Edge edge) {
        Interruption.check();
        PanelGrid.Slot slot = grid.slots().get(panel);
        boolean wrap = chart.faceting().order().wrap();
        int row = slot.row() + (edge == Edge.BOTTOM ? 1 : edge == Edge.TOP ? -1 : 0);
        int column = slot.column() + (edge == Edge.RIGHT ? 1 : edge == Edge.LEFT ? -1 : 0);
        boolean outer = row < 0 || column < 0 || row == grid.rows() || column == grid.columns();
        Faceting.Sharing sharing = edge.isHorizontal()
                ? chart.faceting().across()
                : chart.faceting().up();
        boolean free = wrap && sharing.free();
        boolean exposed = !grid.has(row, column);
        AxisGuide axis =
                exposed || free || sharing.allAxes() ? axis(panel, edge, exposed || free || sharing.allLabels()) : null;
        List<Label> labels =
                wrap || outer ? Items.map(strips.getOrDefault(edge, List.of()), line -> line.get(panel)) : List.of();
        return new Side(axis, labels, outer || free || sharing.allAxes());
    }

    private @Nullable AxisGuide axis(int panel, Edge edge, boolean labelled) {
        AxisView view = view(panel, edge);
        ContinuousScale.Secondary second = secondary(edge);
        List<Tick> ticks = isPrimary(edge) ? view.ticks() : view.secondary();
        GuideChoice choice = isPrimary(edge) || second == null
                ? guide(edge)
                : second.basics().guide();
        if (ticks == null || choice.kind() == GuideChoice.Kind.NONE) return null;
        double[] shares = view.shares(Items.doubles(ticks, Tick::at));
        if (chart.system() instanceof CoordinateSystem.Polar) {
            if (edge.isHorizontal()) return new AxisGuide(edge, List.of(), new double[0], new double[0], choice, theme);
            shares = Vectors.map(shares, share -> 0.5 + CoordinateSystem.Polar.RADIUS * share);
        }
        return new AxisGuide(
                edge,
                Items.map(ticks, tick -> labelled ? tick.label() : ScaleBasics.UNTITLED),
                shares,
                view.shares(view.minor()),
                choice,
                theme);
    }

    private double stripDepth(Side side, Edge edge) {
        return side.strips.isEmpty() ? 0 : Vectors.sum(stripDepths.getOrDefault(edge, new double[0]));
    }

    private boolean stripsAreOutside(Side side, Edge edge) {
        return side.axis != null
                && !side.strips.isEmpty()
                && theme.word(edge.isHorizontal() ? "strip.placement.x" : "strip.placement.y", "inside")
                        .equals("outside");
    }

    private double depth(Side side, Edge edge) {
        double pad = stripsAreOutside(side, edge)
                ? theme.points(chart.faceting().order().wrap() ? "strip.switch.pad.wrap" : "strip.switch.pad.grid")
                : 0;
        return stripDepth(side, edge) + pad + (side.axis != null && side.takesRoom ? side.axis.depth() : 0);
    }

    /** The room that axes and strips take outside all the panels. */
    double outerDepth(Edge edge) {
        double[] lines = room[edge.index()];
        return lines[edge == Edge.TOP || edge == Edge.LEFT ? 0 : lines.length - 1];
    }

    /** The gaps after each column but the last, or after each row. */
    private double[] gaps(Edge after) {
        double spacing = theme.points(after == Edge.RIGHT ? "panel.spacing.x" : "panel.spacing.y");
        return Vectors.of(
                room[after.index()].length - 1,
                k -> room[after.index()][k] + spacing + room[after.opposite().index()][k + 1]);
    }

    /** The shares of the columns, or of the rows. */
    private double[] weights(boolean columns) {
        double[] weights = Vectors.filled(columns ? grid.columns() : grid.rows(), 1);
        for (int p = 0;
                p < grid.slots().size()
                        && (columns
                                        ? chart.faceting().across()
                                        : chart.faceting().up())
                                .proportional();
                p++) {
            AxisView view = view(p, columns ? Edge.BOTTOM : Edge.LEFT);
            weights[columns ? grid.slots().get(p).column() : grid.slots().get(p).row()] =
                    Math.abs(view.high() - view.low());
        }
        double total = Vectors.sum(weights);
        return Vectors.map(weights, weight -> weight / total);
    }

    /** The part of an area that the panels fill, which is less than all if their shape is fixed. */
    Box fitted(Box area) {
        double aspect = theme.value("aspect.ratio").length() > 0
                ? theme.value("aspect.ratio").doubles()[0]
                : chart.system().aspect(xViews.get(0), yViews.get(0));
        if (!(aspect > 0)) return area;
        double across = Vectors.sum(gaps(Edge.RIGHT));
        double up = Vectors.sum(gaps(Edge.BOTTOM));
        double width = Math.min((area.width() - across) / grid.columns(), (area.height() - up) / grid.rows() / aspect);
        return area.centred(width * grid.columns() + across, width * aspect * grid.rows() + up);
    }

    void draw(Viewport area) {
        double[] across = gaps(Edge.RIGHT);
        double[] down = gaps(Edge.BOTTOM);
        double[] widths = Vectors.map(
                weights(true), share -> share * Math.max(0, area.box().width() - Vectors.sum(across)));
        double[] heights = Vectors.map(
                weights(false), share -> share * Math.max(0, area.box().height() - Vectors.sum(down)));
        List<Box> boxes = new ArrayList<>();
        for (PanelGrid.Slot slot : grid.slots()) {
            double left =
                    area.box().left() + Vectors.sum(widths, 0, slot.column()) + Vectors.sum(across, 0, slot.column());
            double top = area.box().top() - Vectors.sum(heights, 0, slot.row()) - Vectors.sum(down, 0, slot.row());
            boxes.add(new Box(left, top - heights[slot.row()], left + widths[slot.column()], top));
        }
        for (int p = 0; p < boxes.size(); p++) painter.paint(p, area.at(boxes.get(p)), xViews.get(p), yViews.get(p));
        for (int p = 0; p < boxes.size(); p++) {
            for (Edge edge : Edge.values())
                drawSide(area.at(boxes.get(p)), sides.get(p).get(edge.index()), edge);
        }
    }

    private void drawSide(Viewport panel, Side side, Edge edge) {
        Interruption.check();
        boolean outside = stripsAreOutside(side, edge);
        if (side.axis != null) side.axis.draw(panel.brush(), panel.box(), outside ? 0 : stripDepth(side, edge));
        double distance = outside ? depth(side, edge) - stripDepth(side, edge) : 0;
        for (int k = 0; k < side.strips.size(); k++) {
            double depth = stripDepths.getOrDefault(edge, new double[0])[k];
            Viewport strip = panel.at(edge.band(panel.box(), distance, depth));
            Brush brush = theme.word("strip.clip", "on").equals("off") ? strip.brush() : strip.clipped();
            if (depth > 0)
                theme.drawRectangle(
                        brush, edge.isHorizontal() ? "strip.background.x" : "strip.background.y", strip.box());
            theme.text(edge.element("strip.text")).drawIn(brush, side.strips.get(k), strip.box());
            distance += depth;
        }
    }
}
