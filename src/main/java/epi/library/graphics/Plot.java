package epi.library.graphics;

import epi.draw.Box;
import epi.draw.Brush;
import epi.draw.Colours;
import epi.draw.Font;
import epi.draw.Label;
import epi.draw.LineType;
import epi.draw.Marker;
import epi.draw.Pen;
import epi.draw.canvas.Annotator;
import epi.draw.canvas.Canvas;
import epi.draw.canvas.Par;
import epi.draw.canvas.Param;
import epi.draw.canvas.Regions;
import epi.draw.canvas.Scale;
import epi.eval.Context;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Draws on the current device in the user's coordinates, in the style that some named arguments give. */
public final class Plot {
    private static final Set<String> PASSED_ON = Set.of(
            "type",
            "main",
            "sub",
            "xlab",
            "ylab",
            "xlim",
            "ylim",
            "axes",
            "log",
            "asp",
            "frame.plot",
            "frame",
            "xaxp",
            "yaxp",
            "mar",
            "oma",
            "mfrow",
            "new",
            "line",
            "outer");

    private final Context context;
    private final Named style;
    private final Canvas canvas;
    private @Nullable Par par;

    private Plot(Context context, Named style) {
        this.context = context;
        this.style = style;
        this.canvas = Styles.devices(context).canvas();
    }

    public static Plot of(Context context, Named style) {
        return new Plot(context, style);
    }

    /** For a builtin with {@code ...}, which warns as R does of what in it is not a graphical parameter. */
    public static Plot checked(Context context, Dots arguments) {
        if (context.expr("...") instanceof Dots extra) {
            for (int i = 0; i < extra.size(); i++) {
                String name = extra.name(i);
                if (!name.isEmpty() && Param.named(name) == null && !PASSED_ON.contains(name)) {
                    context.warn("\"" + name + "\" is not a graphical parameter");
                }
            }
        }
        return new Plot(context, new Named(arguments));
    }

    public Context context() {
        return context;
    }

    public Named style() {
        return style;
    }

    public Canvas canvas() {
        return canvas;
    }

    /** The device's parameters, overridden by those of this style that take one value. */
    public Par par() {
        if (par == null) par = GraphicalParameters.inline(context, canvas.par(), style);
        return par;
    }

    public Plot styled(Named other) {
        return new Plot(context, other);
    }

    public Plot with(String name, @Nullable Value value) {
        return styled(style.with(name, value));
    }

    public Plot with(String name, double... values) {
        return styled(style.with(name, values));
    }

    public Plot with(String name, String value) {
        return styled(style.with(name, value));
    }

    public Plot orElse(String name, double... values) {
        return styled(style.orElse(name, values));
    }

    public Plot orElse(String name, String value) {
        return styled(style.orElse(name, value));
    }

    /** With one argument's value under another name. */
    public Plot using(String name, String source) {
        return styled(style.using(name, source));
    }

    /** Without the style of the data, as axes and titles are drawn. */
    public Plot plain() {
        return styled(style.without("col", "lty", "lwd", "pch", "cex", "bg", "type", "border", "density", "labels"));
    }

    /** With the colour, line and symbol of one of several series. */
    public Plot nth(int series) {
        Named picked = style;
        for (String name : List.of("col", "lty", "lwd", "pch", "cex", "bg", "border", "density", "angle")) {
            if (style.get(name) instanceof Vector all && all.length() > 1) {
                picked = picked.with(name, all.element(series % all.length()));
            }
        }
        return styled(picked);
    }

    public int[] colours(String name, int fallback) {
        Value given = style.get(name);
        return given == null || given.length() == 0 ? new int[] {fallback} : Styles.colours(context, given);
    }

    /** The pen of each element, whose colour comes from this argument. */
    public IntFunction<Pen> pens(String colourName, int fallback) {
        Pen usual = par().pen();
        int[] colours = colours(colourName, fallback);
        double[] widths = style.numbers("lwd", usual.width());
        LineType[] types = style.get("lty") instanceof Vector given && given.length() > 0
                ? Styles.lineTypes(given)
                : new LineType[] {usual.type()};
        return i -> new Pen(Styles.cycled(colours, i), Styles.cycled(widths, i), types[i % types.length], usual.cap());
    }

    public IntFunction<Pen> pens() {
        return pens("col", par().colour(Param.COL));
    }

    public IntFunction<Font> fonts() {
        Font usual = par().font();
        double[] sizes = style.numbers("cex", 1);
        double[] faces = style.numbers("font", par().integer(Param.FONT));
        return i -> usual.withFace((int) Styles.cycled(faces, i)).scaled(Styles.cycled(sizes, i));
    }

    IntFunction<Marker> markers() {
        int[] symbols = style.get("pch") instanceof Vector given && given.length() > 0
                ? Styles.symbols(given)
                : new int[] {par().integer(Param.PCH)};
        int[] fills = colours("bg", Colours.TRANSPARENT);
        IntFunction<Font> fonts = fonts();
        IntFunction<Pen> pens = pens();
        return i -> new Marker(Styles.cycled(symbols, i), fonts.apply(i), pens.apply(i), Styles.cycled(fills, i));
    }

    public Brush brush() {
        return canvas.brush(par());
    }

    public Annotator annotator() {
        return new Annotator(canvas, par());
    }

    public boolean isLog(char axis) {
        return style.text("log", "").indexOf(axis) >= 0;
    }

    /** Starts a plot with axes, a box and titles. The limits apply unless the style has its own. */
    public void frame(double[] xlim, double[] ylim) {
        start(xlim, ylim);
        decorate();
    }

    /** Starts an empty plot. */
    public void start(double[] xlim, double[] ylim) {
        canvas.newPlot();
        window(style.numbers("xlim", xlim), style.numbers("ylim", ylim));
    }

    void window(double[] xlim, double[] ylim) {
        if (!style.text("log", "").matches("[xy]*")) {
            throw new EpiError("invalid \"log=" + style.text("log", "") + "\" specification");
        }
        double[] x = checkedLimits(xlim, 'x');
        double[] y = checkedLimits(ylim, 'y');
        double aspect = style.number("asp", 0);
        if (aspect > 0 && !isLog('x') && !isLog('y')) {
            Box room = canvas.boxes().plot();
            double across = Math.abs(x[1] - x[0]) / aspect / room.width();
            double up = Math.abs(y[1] - y[0]) / room.height();
            if (across > 0 && up > across) {
                x = Styles.widened(x, (up / across - 1) / 2);
            } else if (up > 0) {
                y = Styles.widened(y, (across / up - 1) / 2);
            }
        }
        double[] intervals = par().numbers(Param.LAB);
        canvas.setScales(
                Scale.showing(x[0], x[1], isLog('x'), par().text(Param.XAXS).equals("r"), (int) intervals[0]),
                Scale.showing(y[0], y[1], isLog('y'), par().text(Param.YAXS).equals("r"), (int) intervals[1]));
    }

    private double[] checkedLimits(double[] limits, char axis) {
        if (limits.length != 2) throw new EpiError("invalid '" + axis + "lim' value\nIt must be two numbers");
        if (!Double.isFinite(limits[0]) || !Double.isFinite(limits[1])) {
            throw new EpiError(
                    "need finite '" + axis + "lim' values\nThere are no values to plot, or a limit is missing");
        }
        double low = Math.min(limits[0], limits[1]);
        double high = Math.max(limits[0], limits[1]);
        if (!isLog(axis) || low > 0) return limits;
        if (low < 0 || high == 0) throw new EpiError("Logarithmic axis must have positive limits");
        context.warn(
                "the " + axis + " axis is logarithmic and cannot start at 0, so it starts at a millionth of its top");
        return Vectors.map(limits, limit -> limit == 0 ? high * 1e-6 : limit);
    }

    /** Axes, box and titles, as far as the style asks for them. */
    public void decorate() {
        if (hasAxes()) {
            plain().axis(1);
            plain().axis(2);
        }
        finish();
    }

    public boolean hasAxes() {
        return style.flag("axes", true);
    }

    /** The box and the titles. */
    public void finish() {
        if (style.flag("frame.plot", style.flag("frame", hasAxes()))) plain().box();
        titles();
    }

    public void box() {
        annotator()
                .frame(
                        canvas.plot(),
                        pens("col", par().colour(style.has("fg") ? Param.FG : Param.COL))
                                .apply(0));
    }

    public void titles() {
        if (par().number(Param.ANN) != 0) MarginText.titles(this);
    }

    public void axis(int side) {
        Axes.draw(this, side, null, Lgl.TRUE);
    }

    public void axis(int side, double @Nullable [] at, Value labels) {
        Axes.draw(this, side, at, labels);
    }

    public void points(double[] x, double[] y) {
        Marker.scatter(brush(), canvas.x(x), canvas.y(y), markers());
    }

    public void lines(double[] x, double[] y) {
        brush().polyline(canvas.x(x), canvas.y(y), pens().apply(0));
    }

    /** Points and lines of one of R's types: p, l, b, c, o, h, s, S or n. */
    public void xy(double[] x, double[] y, String type) {
        char kind = type.isEmpty() ? '?' : type.charAt(0);
        if ("plbcohsSn".indexOf(kind) < 0) throw new EpiError("invalid plot type '" + type + "'");
        if (type.length() > 1) context.warn("plot type '" + type + "' will be truncated to first character");
        switch (kind) {
            case 'l', 'o' -> lines(x, y);
            case 'b', 'c' -> brokenLines(canvas.x(x), canvas.y(y));
            case 'h' ->
                segments(
                        x, new double[] {canvas.yScale().log() ? canvas.yScale().at(0) : 0}, x, y);
            case 's', 'S' -> {
                int lead = kind == 's' ? 1 : 0;
                int corners = Math.max(0, 2 * x.length - 1);
                lines(Vectors.of(corners, i -> x[(i + lead) / 2]), Vectors.of(corners, i -> y[(i + 1 - lead) / 2]));
            }
            default -> brush();
        }
        if ("pbo".indexOf(kind) >= 0) points(x, y);
    }

    /** Lines that stop short of their points. */
    private void brokenLines(double[] x, double[] y) {
        Brush brush = brush();
        Pen pen = pens().apply(0);
        for (int i = 1; i < x.length; i++) {
            double dx = x[i] - x[i - 1];
            double dy = y[i] - y[i - 1];
            double gap = canvas.characterHeight() / 2 / Math.hypot(dx, dy);
            if (gap < 0.5) brush.line(x[i - 1] + gap * dx, y[i - 1] + gap * dy, x[i] - gap * dx, y[i] - gap * dy, pen);
        }
    }

    /** Does something with two corners or ends, given in points. */
    interface Span {
        void draw(int index, double x0, double y0, double x1, double y1);
    }

    /** For each pair of points, with shorter coordinates recycled. */
    void eachSpan(double[] x0, double[] y0, double[] x1, double[] y1, Span span) {
        IntSummaryStatistics lengths =
                IntStream.of(x0.length, y0.length, x1.length, y1.length).summaryStatistics();
        for (int i = 0; lengths.getMin() > 0 && i < lengths.getMax(); i++) {
            span.draw(
                    i,
                    canvas.x(Styles.cycled(x0, i)),
                    canvas.y(Styles.cycled(y0, i)),
                    canvas.x(Styles.cycled(x1, i)),
                    canvas.y(Styles.cycled(y1, i)));
        }
    }

    public void segments(double[] x0, double[] y0, double[] x1, double[] y1) {
        Brush brush = brush();
        IntFunction<Pen> pens = pens();
        eachSpan(x0, y0, x1, y1, (i, left, bottom, right, top) -> brush.line(left, bottom, right, top, pens.apply(i)));
    }

    /** Lines across the plot at these heights. */
    public void horizontal(double... y) {
        segments(reach(canvas.xScale(), 0), y, reach(canvas.xScale(), 1), y);
    }

    public void vertical(double... x) {
        segments(x, reach(canvas.yScale(), 0), x, reach(canvas.yScale(), 1));
    }

    /** One end of a line that crosses all that it may be drawn on. */
    double[] reach(Scale scale, int end) {
        return new double[] {scale.at(par().number(Param.XPD) == 0 ? end : 7 * end - 3)};
    }

    /** Fills and outlines areas whose corners are given in points. */
    interface Filler {
        void fill(int index, double[] x, double[] y);
    }

    Filler filler() {
        Brush brush = brush();
        int foreground = par().colour(Param.FG);
        double[] densities = style.numbers("density", Double.NaN);
        double[] angles = style.numbers("angle", 45);
        int[] fills = colours("col", Colours.TRANSPARENT);
        IntFunction<Pen> shading = pens("col", foreground);
        IntFunction<Pen> borders = style.get("border") instanceof Lgl flag && flag.isTrue(0)
                ? with("border", (Value) null).pens("border", foreground)
                : pens("border", foreground);
        return (i, x, y) -> {
            double density = Styles.cycled(densities, i);
            Pen lines = shading.apply(i);
            if (density > 0) {
                brush.hatch(
                        x,
                        y,
                        density,
                        Styles.cycled(angles, i),
                        Colours.alpha(lines.colour()) == 0 ? lines.withColour(foreground) : lines);
            }
            brush.polygon(x, y, borders.apply(i), density >= 0 ? Colours.TRANSPARENT : Styles.cycled(fills, i));
        };
    }

    /** One polygon, or several parted by NA. */
    public void polygon(double[] x, double[] y) {
        double[] across = canvas.x(x);
        double[] up = canvas.y(y);
        Filler filler = filler();
        int index = 0;
        for (int[] run : Brush.runs(across, up)) {
            filler.fill(index++, Arrays.copyOfRange(across, run[0], run[1]), Arrays.copyOfRange(up, run[0], run[1]));
        }
    }

    public void rectangles(double[] x0, double[] y0, double[] x1, double[] y1) {
        Filler filler = filler();
        eachSpan(
                x0,
                y0,
                x1,
                y1,
                (i, left, bottom, right, top) -> filler.fill(
                        i, new double[] {left, right, right, left}, new double[] {bottom, bottom, top, top}));
    }

    public void text(double x, double y, String label) {
        text(new double[] {x}, new double[] {y}, Str.of(label));
    }

    /** Labels at points, placed by the style's {@code adj}, or {@code pos} and {@code offset}. */
    public void text(double[] x, double[] y, Value labels) {
        Brush brush = brush();
        List<Label> all = PlotMath.labels(context, labels);
        double[] adjust = style.numbers("adj", par().number(Param.ADJ));
        double[] positions = style.numbers("pos", 0);
        double gap = style.number("offset", 0.5) * canvas.characterHeight();
        IntFunction<Font> fonts = fonts();
        int[] colours = colours("col", par().colour(Param.COL));
        for (int i = 0; x.length > 0 && !all.isEmpty() && i < Math.max(x.length, all.size()); i++) {
            int position = (int) Styles.cycled(positions, i);
            if (position < 0 || position > 4) throw new EpiError("invalid 'pos' value");
            int right = position == 4 ? 1 : position == 2 ? -1 : 0;
            int up = position == 3 ? 1 : position == 1 ? -1 : 0;
            double across = position > 0 || Double.isNaN(adjust[0]) ? (1 - right) / 2.0 : adjust[0];
            double above = position > 0 || adjust.length < 2 || Double.isNaN(adjust[1]) ? (1 - up) / 2.0 : adjust[1];
            brush.label(
                    canvas.x(Styles.cycled(x, i)) + right * gap,
                    canvas.y(Styles.cycled(y, i)) + up * gap,
                    all.get(i % all.size()),
                    fonts.apply(i),
                    Styles.cycled(colours, i),
                    new Brush.Placing(across, above, par().number(Param.SRT)));
        }
    }

    /** Runs a drawing, and then puts back the parameters and margins that it changed. */
    public void keepingParameters(Runnable drawing) {
        Par before = canvas.par();
        Regions.Margins margins = canvas.regions().margins();
        try {
            drawing.run();
        } finally {
            canvas.setPar(before);
            canvas.setRegions(canvas.regions().withMargins(margins));
        }
    }

    /** The same for a drawing that divides the page; the next plot starts a new one. */
    public void keepingLayout(Runnable drawing) {
        Panels.keepingLayout(canvas, drawing);
    }

    /** Sets the left margin to the width of some labels, plus so many points. */
    public void makeRoomFor(Value labels, double extra) {
        Font font = fonts().apply(0);
        double[] margins = canvas.regions().margins().points(canvas.boxes().lineHeight());
        margins[1] = extra
                + Items.greatest(
                        PlotMath.labels(context, labels),
                        label -> label.set(font).width(),
                        0);
        canvas.setRegions(canvas.regions()
                .withMargins(new Regions.Margins(Vectors.map(margins, size -> size / Canvas.INCH), false)));
    }
}
