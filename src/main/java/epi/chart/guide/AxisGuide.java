package epi.chart.guide;

import epi.chart.data.Inks;
import epi.chart.scale.GuideChoice;
import epi.chart.theme.Edge;
import epi.chart.theme.Lettering;
import epi.chart.theme.Theme;
import epi.draw.Box;
import epi.draw.Brush;
import epi.draw.Label;
import epi.math.linear.Vectors;
import epi.value.Items;
import epi.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The line, ticks and labels along one side of a panel. */
public final class AxisGuide {
    private final Edge edge;
    private final Theme theme;
    private final GuideChoice choice;
    private final List<Label> labels;
    private final double[] shares;
    private final double[] minor;
    private final Lettering style;
    private final int tiers;
    private final double tickLength;
    private final double tierDepth;

    /** Shares are of the side's length. */
    public AxisGuide(
            Edge edge, List<Label> labels, double[] shares, double[] minor, GuideChoice choice, Theme plotTheme) {
        this.edge = edge;
        this.labels = labels;
        this.shares = shares;
        this.minor = choice.flag("minor.ticks") ? minor : new double[0];
        this.choice = choice;
        theme = choice.theme().length() == 0 ? plotTheme : plotTheme.plus(choice.theme());
        style = turned(theme.text(edge.element("axis.text")), choice.number("angle", Double.NaN));
        tiers = (int) Math.max(1, Math.min(labels.size(), choice.number("n.dodge", 1)));
        tickLength = theme.points(edge.element("axis.ticks.length"));
        tierDepth = Items.greatest(labels, label -> edge.depth(style, label), 0);
    }

    /** Text at an angle is justified so that its nearer end meets the tick. */
    private Lettering turned(Lettering usual, double angle) {
        if (Double.isNaN(angle)) return usual;
        double inward = Math.toRadians(270 - 90 * edge.index() - angle);
        return usual.justified(
                0.5 + Math.signum(Math.rint(1e6 * Math.cos(inward))) / 2,
                0.5 + Math.signum(Math.rint(1e6 * Math.sin(inward))) / 2,
                angle);
    }

    public double depth() {
        return shares.length == 0 ? 0 : Math.max(0, tickLength) + tiers * tierDepth;
    }

    private Box across(Box band, double from, double to) {
        return edge.isHorizontal() ? band.part(from, to, 0, 1) : band.part(0, 1, from, to);
    }

    /** Draws it at a distance from the panel. */
    public void draw(Brush brush, Box panel, double distance) {
        String cap = shares.length == 0 ? "none" : choice.text("cap", choice.flag("cap") ? "both" : "none");
        double[] ends = Vectors.finiteRange(shares);
        theme.drawLine(
                brush,
                edge.element("axis.line"),
                across(
                        edge.band(panel, distance, 0),
                        cap.equals("both") || cap.equals("lower") ? ends[0] : 0,
                        cap.equals("both") || cap.equals("upper") ? ends[1] : 1));
        for (double share : shares)
            theme.drawLine(
                    brush, edge.element("axis.ticks"), across(edge.band(panel, distance, tickLength), share, share));
        Value given = theme.value(edge.element("axis.minor.ticks.length"));
        double shorter = given.inherits("rel")
                ? given.doubles()[0] * tickLength
                : Inks.length(given, 0).points();
        for (double share : minor)
            theme.drawLine(
                    brush, edge.element("axis.minor.ticks"), across(edge.band(panel, distance, shorter), share, share));
        List<Box> taken = new ArrayList<>();
        for (int i : priority()) {
            Box band = edge.band(panel, distance + Math.max(0, tickLength) + (i % tiers) * tierDepth, tierDepth);
            double[] anchor = style.anchor(band);
            double x = edge.isHorizontal() ? band.x(shares[i]) : anchor[0];
            double y = edge.isHorizontal() ? anchor[1] : band.y(shares[i]);
            if (choice.flag("check.overlap")) {
                Lettering bare = style.withMargin(0, 0, 0, 0);
                Box room = new Box(x, y, x, y).centred(bare.width(labels.get(i)), bare.height(labels.get(i)));
                if (Items.any(taken, room::overlaps)) continue;
                taken.add(room);
            }
            style.nth(i).drawAt(brush, labels.get(i), x, y);
        }
    }

    /** The order in which labels claim room: as {@code ?guide_axis} says, the first, the last, and then the middles. */
    private Set<Integer> priority() {
        Set<Integer> order = new LinkedHashSet<>();
        if (choice.flag("check.overlap") && !labels.isEmpty()) {
            order.add(0);
            order.add(labels.size() - 1);
            addMiddles(order, 0, labels.size() - 1);
        }
        for (int i = 0; i < labels.size(); i++) order.add(i);
        return order;
    }

    private static void addMiddles(Set<Integer> order, int from, int to) {
        if (to - from < 2) return;
        order.add((from + to) / 2);
        addMiddles(order, from, (from + to) / 2);
        addMiddles(order, (from + to) / 2, to);
    }
}
