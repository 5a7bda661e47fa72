package epi.chart.guide;

import epi.chart.data.Aesthetics;
import epi.chart.data.Inks;
import epi.chart.data.Remarks;
import epi.chart.scale.BinnedScale;
import epi.chart.scale.GuideChoice;
import epi.chart.scale.Tick;
import epi.chart.theme.Edge;
import epi.chart.theme.Lettering;
import epi.chart.theme.Theme;
import epi.draw.Box;
import epi.draw.Brush;
import epi.draw.Colours;
import epi.draw.LineType;
import epi.draw.Pen;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Items;
import java.util.List;

/** The gradient of a continuous scale, with its ticks and labels. */
final class ColourBar implements Guide {
    /** Observed: a bar is five keys long. */
    private static final int KEYS = 5;

    private final LegendPlan plan;
    private final Theme theme;
    private final boolean horizontal;
    private final Edge side;
    private final Lettering style;
    private final double labelDepth;
    private final int[] colours;

    /** The edges of steps that are drawn equally long, from the start of the bar; empty for a bar to scale. */
    private final double[] steps;

    ColourBar(LegendPlan plan, Theme theme, boolean horizontal, Remarks remarks) {
        this.plan = plan;
        this.theme = theme;
        this.horizontal = horizontal;
        Edge asked = Edge.named(theme.word("legend.text.position", ""));
        side = asked != null && asked.isHorizontal() == horizontal ? asked : horizontal ? Edge.BOTTOM : Edge.RIGHT;
        style = TitledGuide.labelStyle(theme, side);
        labelDepth = Items.greatest(plan.ticks(), tick -> side.depth(style, tick.label()), 0);
        double[] edges = plan.scale() instanceof BinnedScale binned
                        && plan.choice().kind() == GuideChoice.Kind.COLOUR_STEPS
                        && plan.choice().number("even.steps", 1) != 0
                ? binned.edges()
                : new double[0];
        steps = plan.choice().flag("reverse") ? Vectors.of(edges.length, k -> edges[edges.length - 1 - k]) : edges;
        double[] values = steps.length > 0
                ? Vectors.of(steps.length - 1, k -> (steps[k] + steps[k + 1]) / 2)
                : Aesthetics.grid(
                        end(0), end(1), (int) Math.min(300, plan.choice().number("nbin", 100)));
        colours = Vectors.map(
                Inks.colours(plan.scale().looks(Dbl.of(values), remarks)),
                colour -> Inks.faded(colour, plan.choice().number("alpha", Double.NaN)));
    }

    /** A size that is marked as whole is that of the bar, and any other is that of a key. */
    private double length(String element) {
        return theme.points(element) * (theme.value(element).attr("whole") == null ? KEYS : 1);
    }

    private double share(double value) {
        if (end(0) == end(1)) return 0.5;
        if (steps.length == 0) return (value - end(0)) / (end(1) - end(0));
        int nearest = 0;
        for (int k = 1; k < steps.length; k++) {
            if (Math.abs(steps[k] - value) < Math.abs(steps[nearest] - value)) nearest = k;
        }
        return nearest / (steps.length - 1.0);
    }

    private double end(int which) {
        return plan.scale().extent()[plan.choice().flag("reverse") ? 1 - which : which];
    }

    @Override
    public double width() {
        return horizontal ? length("legend.key.width") : theme.points("legend.key.width") + labelDepth;
    }

    @Override
    public double height() {
        return horizontal ? theme.points("legend.key.height") + labelDepth : length("legend.key.height");
    }

    @Override
    public void draw(Brush brush, Box box) {
        Box bar = side.trimmed(box, labelDepth);
        brush.gradient(bar, colours, !horizontal);
        if (theme.sets("legend.frame", "")) brush.rectangle(bar, theme.pen("legend.frame"), Colours.TRANSPARENT);
        Pen pen = theme.sets("legend.ticks", "")
                ? theme.pen("legend.ticks")
                : new Pen(Colours.WHITE, 0.5, LineType.SOLID, Pen.Cap.BUTT);
        boolean ticked = plan.choice().kind() == GuideChoice.Kind.COLOUR_BAR || theme.sets("legend.ticks", "");
        double length = theme.points("legend.ticks.length");
        double[] anchor = style.anchor(side.band(bar, 0, labelDepth));
        for (Tick tick : plan.ticks()) {
            double share = share(tick.at());
            for (Edge edge : ticked ? List.of(side, side.opposite()) : List.<Edge>of()) {
                Box band = edge.band(bar, -length, length);
                Box line = horizontal ? band.part(share, share, 0, 1) : band.part(0, 1, share, share);
                brush.line(line.left(), line.bottom(), line.right(), line.top(), pen);
            }
            style.drawAt(
                    brush, tick.label(), horizontal ? bar.x(share) : anchor[0], horizontal ? anchor[1] : bar.y(share));
        }
    }
}
