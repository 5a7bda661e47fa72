package epi.library.tidy.ggplot2;

import epi.chart.data.Inks;
import epi.chart.layout.Decorations;
import epi.chart.layout.Figure;
import epi.chart.theme.Lettering;
import epi.draw.Font;
import epi.eval.Context;
import epi.library.grid.GridViewports;
import epi.library.support.Named;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;

/** Text and plots as things to place among plots, or within one. */
public final class Grobs {
    private Grobs() {}

    public static Lettering style(Lst text) {
        Named given = Named.of(text);
        Named look = Named.of(PlotParts.listOf(text.get("gp")));
        Font font = new Font(
                        Font.Family.of(look.text("fontfamily", "")),
                        false,
                        false,
                        look.number("fontsize", 12) * look.number("cex", 1))
                .withFace(Inks.face(
                        look.or("fontface", look.or("font", Int.of(1))).asVector(), 0));
        double[] just = GridViewports.justification(given);
        return new Lettering(
                font,
                Inks.colours(look.or("col", Str.of("black")).asVector()),
                given.number("hjust", just[0]),
                given.number("vjust", just[1]),
                given.number("rot", 0),
                look.number("lineheight", 1.2),
                new double[4]);
    }

    public static Figure text(Context context, Lst text) {
        return Decorations.text(
                PlotParts.title(context, text.get("label")),
                style(text),
                Named.of(text).number("x", 0.5),
                Named.of(text).number("y", 0.5));
    }

    /** What annotation_custom draws. */
    static Figure inset(Context context, Value grob) {
        if (grob instanceof Lst list && list.inherits("text")) return text(context, list);
        if (grob instanceof Lst list
                && list.inherits("gtable")
                && list.get("plots").length() == 1) {
            Value only = list.list("plots").get(0);
            if (only instanceof Lst plot && plot.has("layers")) return PlotOutput.figure(context, plot);
        }
        throw new EpiError("annotation_custom() in epi draws a textGrob() or the ggplotGrob() of one plot, not "
                + grob.describe());
    }
}
