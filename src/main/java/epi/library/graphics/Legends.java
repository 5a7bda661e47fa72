package epi.library.graphics;

import epi.draw.Box;
import epi.draw.Brush;
import epi.draw.Colours;
import epi.draw.Font;
import epi.draw.Label;
import epi.draw.Marker;
import epi.draw.Pen;
import epi.draw.canvas.Canvas;
import epi.draw.canvas.Legend;
import epi.draw.canvas.Param;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;

/** {@code legend}. */
public final class Legends {
    private static final String[] PLACES = {
        "bottomright", "bottom", "bottomleft", "left", "topleft", "top", "topright", "right", "center"
    };

    private Legends() {}

    @Builtin(
            name = "legend",
            args =
                    "x, y = NULL, legend, fill = NULL, col = par('col'), border = 'black', lty, lwd, pch, angle = 45, density = NULL, bty = 'o', bg = par('bg'), box.lwd = par('lwd'), "
                            + "box.lty = par('lty'), box.col = par('fg'), pt.bg = NA, cex = 1, pt.cex = cex, pt.lwd = lwd, xjust = 0, yjust = 1, x.intersp = 1, y.intersp = 1, adj = c(0, 0.5), text.width = NULL, "
                            + "text.col = par('col'), text.font = NULL, merge = do.lines && has.pch, ~trace, plot = TRUE, ncol = 1, horiz = FALSE, title = NULL, inset = 0, xpd, title.col = text.col[1], "
                            + "title.adj = 0.5, title.cex = cex[1], title.font = text.font[1], seg.len = 2",
            help = "Adds a legend.")
    static Value legend(Context context, Named given) {
        // A negative line type is an old way to ask for no line.
        if (given.get("lty") instanceof Vector types && types.isNumeric())
            given = given.with("lty", Vectors.map(types.doubles(), type -> Math.max(0, type)));
        Plot plot = Plot.of(
                context,
                given.has("legend") ? given : given.using("legend", "y").without("y"));
        Named style = plot.style();
        plot.brush();
        Legend legend = build(plot);
        Box box = place(plot, legend.width(), legend.height());
        if (style.flag("plot", true)) {
            if (!style.text("bty", "o").equals("n")) {
                int paper = plot.par().colour(Param.BG);
                // On clear paper a legend still hides what lies under it.
                int fill = plot.colours("bg", Colours.alpha(paper) == 0 ? Colours.WHITE : paper)[0];
                Pen pen = plot.using("lty", "box.lty")
                        .using("lwd", "box.lwd")
                        .pens("box.col", plot.par().colour(Param.FG))
                        .apply(0);
                plot.brush().rectangle(box.left(), box.bottom(), box.right(), box.top(), pen, fill);
            }
            double[] adjust = style.numbers("adj", 0);
            legend.draw(
                    plot.brush(),
                    box,
                    new Brush.Placing(adjust[0], adjust.length > 1 ? adjust[1] : 0.5, 0),
                    style.number("title.adj", 0.5));
        }
        return context.invisible(geometry(plot.canvas(), legend, box));
    }

    private static Legend build(Plot plot) {
        Named style = plot.style();
        Value texts = style.required("legend");
        List<Label> labels = PlotMath.labels(
                plot.context(), texts instanceof Str text ? Str.tabulate(text.length(), text::text) : texts);
        if (labels.isEmpty()) throw new EpiError("'legend' is of length 0");
        boolean lined = style.has("lwd")
                || (style.has("lty") && Items.any(Styles.lineTypes(style.required("lty")), type -> !type.isBlank()));
        boolean filled = style.has("fill") || style.has("density");
        IntFunction<Font> fonts = plot.using("font", "text.font").fonts();
        int[] colours = plot.colours("text.col", plot.par().colour(Param.COL));
        int[] fills = plot.colours("fill", Colours.BLACK);
        IntFunction<Pen> borders = plot.with("lty", 1).with("lwd", 1).pens("border", Colours.BLACK);
        IntFunction<Pen> pens = plot.pens();
        IntFunction<Marker> markers = plot.styled(style.using("bg", "pt.bg")
                        .with("cex", style.numbers("pt.cex", style.numbers("cex", 1)))
                        .with(
                                "lwd",
                                Vectors.map(
                                        style.numbers("pt.lwd", style.numbers("lwd", 1)),
                                        width -> Double.isNaN(width) ? 1 : width)))
                .markers();
        List<Legend.Entry> entries = Positions.each(
                labels.size(),
                i -> new Legend.Entry(
                        labels.get(i),
                        fonts.apply(i),
                        Styles.cycled(colours, i),
                        filled
                                ? new Legend.Swatch(
                                        Styles.cycled(fills, i),
                                        borders.apply(i),
                                        Styles.cycled(style.numbers("density", Double.NaN), i),
                                        Styles.cycled(style.numbers("angle", 45), i))
                                : null,
                        lined ? pens.apply(i) : null,
                        style.has("pch") ? markers.apply(i) : null));
        Canvas canvas = plot.canvas();
        double size = style.number("cex", 1);
        double textWidth = style.number("text.width", Double.NaN)
                * canvas.plot().width()
                / Math.abs(canvas.xScale().to() - canvas.xScale().from());
        Legend.Spacing spacing = new Legend.Spacing(
                style.flag("horiz", false) ? labels.size() : Math.max(1, style.integer("ncol", 1)),
                size * canvas.characterWidth(),
                style.number("x.intersp", 1),
                style.number("y.intersp", 1),
                style.number("seg.len", 2),
                textWidth,
                lined && style.flag("merge", style.has("pch")));
        Font titleFont = plot.par()
                .font()
                .withFace(style.integer("title.font", style.integer("text.font", 1)))
                .scaled(style.number("title.cex", size));
        return new Legend(
                entries,
                spacing,
                style.has("title")
                        ? new Legend.Entry(
                                PlotMath.label(plot.context(), style.required("title")),
                                titleFont,
                                plot.colours("title.col", colours[0])[0],
                                null,
                                null,
                                null)
                        : null);
    }

    private static Box place(Plot plot, double width, double height) {
        Named style = plot.style();
        Canvas canvas = plot.canvas();
        Box room = canvas.plot();
        Value x = style.or("x", Str.of("topright"));
        if (x instanceof Str) {
            String place = Context.choose("x", x, PLACES);
            double[] inset = style.numbers("inset", 0);
            double across = place.endsWith("left") ? 0 : place.endsWith("right") ? 1 : 0.5;
            double up = place.startsWith("bottom") ? 0 : place.startsWith("top") ? 1 : 0.5;
            return anchored(
                    room.x(across + (1 - 2 * across) * inset[0]),
                    room.y(up + (1 - 2 * up) * Styles.cycled(inset, 1)),
                    across,
                    up,
                    width,
                    height);
        }
        Xy xy = style.has("y")
                ? new Xy(x.asVector(), style.required("y").asVector(), "", "")
                : Xy.single(plot.context(), x, "x");
        double[] xs = canvas.x(xy.x());
        double[] ys = canvas.y(xy.y());
        if (xs.length != ys.length || xs.length < 1 || xs.length > 2) throw new EpiError("invalid coordinate lengths");
        if (xs.length == 2) {
            return new Box(
                    Math.min(xs[0], xs[1]), Math.min(ys[0], ys[1]), Math.max(xs[0], xs[1]), Math.max(ys[0], ys[1]));
        }
        return anchored(xs[0], ys[0], style.number("xjust", 0), style.number("yjust", 1), width, height);
    }

    private static Box anchored(double x, double y, double across, double up, double width, double height) {
        return new Box(x - across * width, y - up * height, x + (1 - across) * width, y + (1 - up) * height);
    }

    /** In the units of {@code par("usr")}. */
    private static Value geometry(Canvas canvas, Legend legend, Box box) {
        DoubleUnaryOperator x = at -> canvas.xScale().log() ? Math.log10(canvas.userX(at)) : canvas.userX(at);
        DoubleUnaryOperator y = at -> canvas.yScale().log() ? Math.log10(canvas.userY(at)) : canvas.userY(at);
        double left = x.applyAsDouble(box.left());
        double top = y.applyAsDouble(box.top());
        return Lst.builder()
                .add(
                        "rect",
                        Lst.builder()
                                .add("w", x.applyAsDouble(box.right()) - left)
                                .add("h", top - y.applyAsDouble(box.bottom()))
                                .add("left", left)
                                .add("top", top)
                                .build())
                .add(
                        "text",
                        Lst.builder()
                                .add("x", Vectors.map(legend.labelX(box), x))
                                .add("y", Vectors.map(legend.labelY(box), y))
                                .build())
                .build();
    }
}
