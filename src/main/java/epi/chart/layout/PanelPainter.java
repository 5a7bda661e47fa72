package epi.chart.layout;

import epi.chart.BuiltChart;
import epi.chart.BuiltLayer;
import epi.chart.ChartBuilder;
import epi.chart.coord.CoordinateSystem;
import epi.chart.coord.Plane;
import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Remarks;
import epi.chart.geom.Geom;
import epi.chart.geom.PathGeom;
import epi.chart.scale.AxisView;
import epi.chart.theme.Lettering;
import epi.chart.theme.Theme;
import epi.draw.Label;
import epi.draw.Viewport;
import epi.math.linear.Interruption;
import epi.math.linear.Vectors;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Paints the inside of each panel: background, grid, layers and border. */
final class PanelPainter {
    /** Observed: the outer circle of a polar grid, where the labels are, as a multiple of the greatest radius. */
    private static final double RIM = 0.45 / CoordinateSystem.Polar.RADIUS;

    private final BuiltChart built;
    private final Theme theme;
    private final List<Map<Integer, LayerData>> layers = new ArrayList<>();

    PanelPainter(BuiltChart built, Remarks remarks) {
        this.built = built;
        theme = built.chart().theme();
        for (BuiltLayer layer : built.layers()) {
            Geom geom = layer.layer().geom();
            LayerData all = layer.data().flipped(ChartBuilder.isSwapped(layer.layer(), layer.flipped()));
            LayerData drawn = all.rows() == 0 ? all : geom.complete(all);
            if (drawn.rows() < all.rows() && !layer.layer().manner().quiet()) {
                remarks.warn("Removed " + Aesthetics.rows(all.rows() - drawn.rows())
                        + " containing missing values or values outside the scale range (`geom_"
                        + geom.traits().name() + "()`).");
            }
            if (geom instanceof PathGeom
                    && drawn.rows() > 0
                    && drawn.groups(LayerData.PANEL, LayerData.GROUP).size() == drawn.rows()) {
                remarks.message(
                        "`geom_" + geom.traits().name()
                                + "()`: Each group consists of only one observation.\nTo join the points across categories, write aes(group = 1)");
            }
            Map<Integer, LayerData> byPanel = new HashMap<>();
            for (LayerData panel : drawn.split(LayerData.PANEL))
                byPanel.put((int) panel.number(LayerData.PANEL) - 1, panel);
            layers.add(byPanel);
        }
    }

    void paint(int panel, Viewport viewport, AxisView x, AxisView y) {
        Interruption.check();
        CoordinateSystem system = built.chart().system();
        Plane plane =
                new Plane(system.clips() ? viewport.clipped() : viewport.brush(), viewport.box(), system, x, y, false);
        if (!theme.flag("panel.ontop")) backdrop(plane);
        for (int k = 0; k < layers.size(); k++) {
            BuiltLayer layer = built.layers().get(k);
            LayerData rows = layers.get(k).get(panel);
            if (rows != null)
                layer.layer().geom().draw(rows, plane.swapped(ChartBuilder.isSwapped(layer.layer(), layer.flipped())));
        }
        if (theme.flag("panel.ontop")) backdrop(plane);
        if (system instanceof CoordinateSystem.Polar polar) labelAngles(plane, polar);
        theme.drawRectangle(plane.brush(), "panel.border", plane.box());
    }

    private void backdrop(Plane plane) {
        theme.drawRectangle(plane.brush(), "panel.background", plane.box());
        Plane shown = plane.swapped(plane.system().isFlipped());
        for (boolean major : new boolean[] {false, true}) {
            String family = major ? "panel.grid.major" : "panel.grid.minor";
            double[] ups =
                    shown.up().shares(major ? shown.up().major() : shown.up().minor());
            double[] acrosses = shown.across()
                    .shares(major ? shown.across().major() : shown.across().minor());
            if (plane.system() instanceof CoordinateSystem.Polar polar) {
                String angle = polar.angleIsX() ? ".x" : ".y";
                for (double turn : acrosses)
                    polarLine(plane, polar, new double[] {turn, turn}, new double[] {0, RIM}, family + angle);
                for (double radius : major ? Vectors.concat(ups, RIM) : new double[0]) {
                    polarLine(
                            plane,
                            polar,
                            Aesthetics.grid(0, 1, 120),
                            Vectors.filled(120, radius),
                            family + (polar.angleIsX() ? ".y" : ".x"));
                }
                continue;
            }
            for (double share : ups)
                theme.drawLine(plane.brush(), family + ".y", plane.box().part(0, 1, share, share));
            for (double share : acrosses)
                theme.drawLine(plane.brush(), family + ".x", plane.box().part(share, share, 0, 1));
        }
    }

    private void polarLine(Plane plane, CoordinateSystem.Polar polar, double[] turns, double[] radii, String element) {
        double[][] shares = polar.around(turns, radii);
        plane.brush()
                .polyline(
                        Vectors.map(shares[0], plane.box()::x),
                        Vectors.map(shares[1], plane.box()::y),
                        theme.pen(element));
    }

    /** Labels that meet after a full turn are joined by a slash. */
    private void labelAngles(Plane plane, CoordinateSystem.Polar polar) {
        AxisView view = polar.angleIsX() ? plane.xView() : plane.yView();
        double[] turns = view.shares(view.major());
        double[][] at = polar.around(turns, Vectors.filled(turns.length, RIM));
        Lettering style = theme.text("axis.text.x");
        int last = turns.length - 1;
        boolean meet = last > 0 && Math.abs(turns[last] - turns[0]) > 0.992;
        for (int i = meet ? 1 : 0; i <= last; i++) {
            Label label = view.ticks().get(i).label();
            style.justified(0.5, 0.5, style.angle())
                    .drawAt(
                            plane.brush(),
                            meet && i == last ? Label.row(view.ticks().get(0).label(), Label.of("/"), label) : label,
                            plane.box().x(at[0][i]),
                            plane.box().y(at[1][i]));
        }
    }
}
