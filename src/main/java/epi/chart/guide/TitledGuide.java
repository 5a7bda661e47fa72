package epi.chart.guide;

import epi.chart.BuiltChart;
import epi.chart.data.Remarks;
import epi.chart.scale.GuideChoice;
import epi.chart.theme.Edge;
import epi.chart.theme.Lettering;
import epi.chart.theme.Theme;
import epi.draw.Box;
import epi.draw.Brush;
import epi.value.Items;
import java.util.List;
import java.util.Objects;

/** A legend or a colour bar with its title, margin and background. */
public final class TitledGuide implements Guide {
    private final LegendPlan plan;
    private final Theme theme;
    private final String position;
    private final Guide body;
    private final Edge side;
    private final Lettering style;
    private final double[] margin;

    private TitledGuide(LegendPlan plan, BuiltChart built, Remarks remarks) {
        this.plan = plan;
        theme = built.chart().theme().plus(plan.choice().theme());
        position = plan.choice().text("position", position(theme));
        String usual = position.equals("top") || position.equals("bottom") ? "horizontal" : "vertical";
        boolean horizontal = plan.choice()
                .text("direction", theme.word("legend.direction", usual))
                .equals("horizontal");
        body = plan.choice().kind() == GuideChoice.Kind.COLOUR_BAR
                        || plan.choice().kind() == GuideChoice.Kind.COLOUR_STEPS
                ? new ColourBar(plan, theme, horizontal, remarks)
                : new KeyLegend(plan, built, theme, horizontal);
        side = Objects.requireNonNullElse(
                Edge.named(theme.word("legend.title.position", "")), horizontal ? Edge.LEFT : Edge.TOP);
        style = spaced(theme, "legend.title", side);
        margin = theme.margin("legend.margin");
    }

    /** The guides that a chart shows. */
    public static List<TitledGuide> of(BuiltChart built, Remarks remarks) {
        if (position(built.chart().theme()).equals("none")) return List.of();
        return Items.map(LegendPlan.of(built, remarks), plan -> new TitledGuide(plan, built, remarks));
    }

    /** Where a theme puts legends: on a side, "inside" or "none". */
    public static String position(Theme theme) {
        String word = theme.word("legend.position", "right");
        return Edge.named(word) != null || word.equals("inside") ? word : "none";
    }

    public String position() {
        return position;
    }

    /** Equal for guides that look alike. */
    public String signature() {
        return plan.signature() + (body instanceof KeyLegend keys ? keys.glyphs() : "");
    }

    /** Text on a side of the keys, with a gap towards them unless it has a margin of its own. */
    private static Lettering spaced(Theme theme, String element, Edge side) {
        Lettering style = theme.text(element);
        double[] margin = style.margin().clone();
        if (!theme.sets(element, "margin")) margin[side.opposite().index()] += theme.points("legend.key.spacing");
        return style.withMargin(margin);
    }

    static Lettering labelStyle(Theme theme, Edge side) {
        Lettering style = spaced(theme, "legend.text", side);
        double across =
                theme.sets("legend.text", "hjust") || side.isHorizontal() ? style.hjust() : side == Edge.RIGHT ? 0 : 1;
        return style.justified(across, style.vjust(), style.angle());
    }

    @Override
    public double width() {
        double title = style.width(plan.title());
        return margin[1] + margin[3] + (side.isHorizontal() ? Math.max(title, body.width()) : title + body.width());
    }

    @Override
    public double height() {
        double title = style.height(plan.title());
        return margin[0] + margin[2] + (side.isHorizontal() ? title + body.height() : Math.max(title, body.height()));
    }

    @Override
    public void draw(Brush brush, Box box) {
        theme.drawRectangle(brush, "legend.background", box);
        double depth = side.depth(style, plan.title());
        Box room = side.trimmed(box.inset(margin[2], margin[3], margin[0], margin[1]), depth);
        style.drawIn(brush, plan.title(), side.band(room, 0, depth));
        body.draw(brush, GuideBox.placed(body, room, style.hjust(), 0.5));
    }
}
