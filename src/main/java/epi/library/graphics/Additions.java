package epi.library.graphics;

import epi.draw.Box;
import epi.draw.Brush;
import epi.draw.Colours;
import epi.draw.Pen;
import epi.draw.canvas.Canvas;
import epi.draw.canvas.Param;
import epi.draw.canvas.Scale;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/** The functions that add to a plot. */
public final class Additions {
    private Additions() {}

    @Builtin(
            name = {"plot.new", "frame"},
            args = "",
            help = "Starts an empty plot.")
    static void newPlot(Context context) {
        Styles.devices(context).canvas().newPlot();
    }

    @Builtin(
            name = "plot.window",
            args = "xlim, ylim, log = '', asp = NA, ...",
            help = "Sets the coordinates of the plot.")
    static void window(Context context, Vector xlim, Vector ylim, Dots rest) {
        Plot.checked(context, rest).window(xlim.doubles(), ylim.doubles());
    }

    @Builtin(name = "points", args = "x, y = NULL, type = 'p', ...", generic = true, help = "Adds points.")
    static void points(Context context, Value x, @Nullable Value y, String type, Dots rest) {
        Xy xy = Xy.of(context, x, y);
        Plot.checked(context, rest).xy(xy.x(), xy.y(), type);
    }

    @Builtin(name = "lines", args = "x, y = NULL, type = 'l', ...", generic = true, help = "Adds lines through points.")
    static void lines(Context context, Value x, @Nullable Value y, String type, Dots rest) {
        points(context, x, y, type, rest);
    }

    @Builtin(
            name = {"points.formula", "lines.formula", "text.formula"},
            args = "formula, data = parent.frame(), ..., subset",
            help = "Adds y against x, from a formula.")
    static void fromFormula(Context context, Call formula, Dots rest) {
        FormulaData data = FormulaData.of(context, formula, new Named(rest));
        if (data.terms().size() != 1) throw new EpiError("cannot handle more than one 'x' coordinate");
        context.invoke(
                context.name().replace(".formula", ""),
                data.style(rest)
                        .after(
                                data.terms().get(0).values(),
                                data.requiredResponse().values()));
    }

    @Builtin(
            name = "text",
            args =
                    "x, y = NULL, labels = seq_along(x), adj = NULL, pos = NULL, offset = 0.5, ~vfont, cex = 1, col = NULL, font = NULL, ...",
            generic = true,
            help = "Writes labels at points.")
    static void text(Context context, Value x, @Nullable Value y, @Nullable Value labels, Dots rest) {
        boolean shifted = labels == null && y != null && !y.isNumeric() && (!y.isAtomic() || y instanceof Str);
        Plot plot = Plot.checked(context, rest);
        if (y == null || shifted) {
            Xy xy = Xy.of(context, x, null);
            plot.text(xy.x(), xy.y(), y != null ? y : labels != null ? labels : Int.range(1, xy.x().length));
            return;
        }
        if (labels != null && labels.length() == 0) throw new EpiError("zero-length 'labels' specified");
        int count = Positions.recycled(x.length(), y.length());
        if (count > 0) {
            plot.text(
                    x.asVector().recycled(count).doubles(),
                    y.asVector().recycled(count).doubles(),
                    labels != null ? labels : Int.range(1, count));
        }
    }

    @Builtin(
            name = "abline",
            args = "a = NULL, b = NULL, h = NULL, v = NULL, reg = NULL, coef = NULL, untf = FALSE, ...",
            help = "Adds straight lines: sloping, horizontal or vertical.")
    static void abline(Context context, @Nullable Value a, @Nullable Vector b, Dots rest) {
        Plot plot = Plot.checked(context, rest);
        Named style = plot.style();
        Value model = a instanceof Lst ? a : style.get("reg");
        double[] line = model != null
                ? fittedLine(context, model)
                : style.numbers(
                        "coef",
                        Combining.concat(Null.or(a).asVector(), Null.or(b).asVector())
                                .doubles());
        if (a != null && b != null && a.length() > 0 && model == null) {
            line = new double[] {a.doubles()[0], line[line.length - Math.max(1, b.length())]};
        }
        if (line.length > 0) sloping(plot, line);
        plot.horizontal(style.numbers("h"));
        plot.vertical(style.numbers("v"));
    }

    private static double[] fittedLine(Context context, Value model) {
        double[] coefficients = context.invoke("coef", model).doubles();
        if (coefficients.length > 2) {
            context.warn("only using the first two of " + coefficients.length + " regression coefficients");
        }
        return coefficients.length == 1 ? new double[] {0, coefficients[0]} : coefficients;
    }

    /** On logarithmic axes the line is straight on the page, unless {@code untf} asks for the untransformed one. */
    public static void sloping(Plot plot, double[] line) {
        if (line.length < 2 || !Double.isFinite(line[0] + line[1])) throw new EpiError("'a' and 'b' must be finite");
        Scale across = plot.canvas().xScale();
        boolean transformed = !plot.style().flag("untf", false);
        double[] x = transformed
                ? new double[] {plot.reach(across, 0)[0], plot.reach(across, 1)[0]}
                : Vectors.of(101, i -> across.at(i / 100.0));
        plot.lines(
                x,
                Arrays.stream(x)
                        .map(at -> line[0] + line[1] * (transformed && across.log() ? Math.log10(at) : at))
                        .map(y -> transformed && plot.canvas().yScale().log() ? Math.pow(10, y) : y)
                        .toArray());
    }

    @Builtin(
            name = "segments",
            args = "x0, y0, x1 = x0, y1 = y0, col = par('fg'), lty = par('lty'), lwd = par('lwd'), ...",
            help = "Adds lines between pairs of points.")
    static void segments(Context context, Vector x0, Vector y0, Vector x1, Vector y1, Dots rest) {
        Plot.checked(context, rest).segments(x0.doubles(), y0.doubles(), x1.doubles(), y1.doubles());
    }

    @Builtin(
            name = "arrows",
            args =
                    "x0, y0, x1 = x0, y1 = y0, length = 0.25, angle = 30, code = 2, col = par('fg'), lty = par('lty'), lwd = par('lwd'), ...",
            help = "Adds arrows, or error bars with angle = 90.")
    static void arrows(Context context, Vector x0, Vector y0, Vector x1, Vector y1, Dots rest) {
        Plot plot = Plot.checked(context, rest);
        Brush brush = plot.brush();
        IntFunction<Pen> pens = plot.pens();
        double length = plot.style().number("length", 0) * Canvas.INCH;
        double angle = plot.style().number("angle", 0);
        int code = length == 0 ? 0 : plot.style().integer("code", 2);
        plot.eachSpan(x0.doubles(), y0.doubles(), x1.doubles(), y1.doubles(), (i, fromX, fromY, toX, toY) -> {
            brush.line(fromX, fromY, toX, toY, pens.apply(i));
            if (code != 0 && Math.hypot(toX - fromX, toY - fromY) < Canvas.INCH / 1000) {
                context.warn("zero-length arrow is of indeterminate angle and so skipped");
                return;
            }
            if ((code & 1) != 0) brush.arrowHead(toX, toY, fromX, fromY, length, angle, pens.apply(i));
            if ((code & 2) != 0) brush.arrowHead(fromX, fromY, toX, toY, length, angle, pens.apply(i));
        });
    }

    @Builtin(
            name = "rect",
            args =
                    "xleft, ybottom, xright, ytop, density = NULL, angle = 45, col = NA, border = NULL, lty = par('lty'), lwd = par('lwd'), ...",
            help = "Adds rectangles.")
    static void rect(Context context, Vector left, Vector bottom, Vector right, Vector top, Dots rest) {
        Plot.checked(context, rest).rectangles(left.doubles(), bottom.doubles(), right.doubles(), top.doubles());
    }

    @Builtin(
            name = "polygon",
            args =
                    "x, y = NULL, density = NULL, angle = 45, border = NULL, col = NA, lty = par('lty'), ..., ~fillOddEven",
            help = "Adds polygons.")
    static void polygon(Context context, Value x, @Nullable Value y, Dots rest) {
        Xy xy = Xy.of(context, x, y);
        Plot.checked(context, rest).polygon(xy.x(), xy.y());
    }

    @Builtin(
            name = "symbols",
            args =
                    "x, y = NULL, circles, squares, rectangles, !stars, !thermometers, !boxplots, inches = TRUE, add = FALSE, fg = par('col'), bg = NA, ...",
            help = "Draws circles, squares or rectangles whose sizes show a variable.")
    static void symbols(Context context, Value x, @Nullable Value y, Named rest) {
        Xy xy = Xy.of(context, x, y);
        Plot plot = Plot.of(context, rest);
        Named style = plot.style();
        double[] sizes = style.numbers("circles", style.numbers("squares", style.numbers("rectangles")));
        int count = xy.x().length;
        if (sizes.length != (style.has("rectangles") ? 2 : 1) * count) {
            throw new EpiError("exactly one symbol type must be specified, with a size for each point");
        }
        if (!style.flag("add", false)) {
            plot.with("fg", (Value) null)
                    .orElse("xlab", xy.xLabel())
                    .orElse("ylab", xy.yLabel())
                    .frame(
                            Styles.widened(Vectors.finiteRange(xy.x()), 0.1),
                            Styles.widened(Vectors.finiteRange(xy.y()), 0.1));
        }
        Canvas canvas = plot.canvas();
        double largest = style.number("inches", 1) * Canvas.INCH / Vectors.finiteRange(sizes)[1];
        double across = largest > 0 ? largest : Math.abs(canvas.x(1) - canvas.x(0));
        double up = largest > 0 || !style.has("rectangles") ? across : Math.abs(canvas.y(1) - canvas.y(0));
        IntFunction<Pen> pens = plot.pens("fg", plot.par().colour(Param.COL));
        int[] fills = plot.colours("bg", Colours.TRANSPARENT);
        plot.eachSpan(xy.x(), xy.y(), xy.x(), xy.y(), (i, atX, atY, sameX, sameY) -> {
            double width = sizes[i] * across;
            double height = Styles.cycled(sizes, i + count) * up;
            if (style.has("circles")) {
                plot.brush().circle(atX, atY, width, pens.apply(i), Styles.cycled(fills, i));
            } else {
                plot.brush()
                        .rectangle(
                                atX - width / 2,
                                atY - height / 2,
                                atX + width / 2,
                                atY + height / 2,
                                pens.apply(i),
                                Styles.cycled(fills, i));
            }
        });
    }

    @Builtin(name = "clip", args = "x1, x2, y1, y2", help = "Confines further drawing to a rectangle.")
    static void clip(Context context, double x1, double x2, double y1, double y2) {
        Canvas canvas = Styles.devices(context).canvas();
        double[] x = Vectors.finiteRange(canvas.x(new double[] {x1, x2}));
        double[] y = Vectors.finiteRange(canvas.y(new double[] {y1, y2}));
        canvas.clipTo(new Box(x[0], y[0], x[1], y[1]));
    }

    @Builtin(
            name = {"strwidth", "strheight"},
            args = "s, units = c('user', 'figure', 'inches'), cex = NULL, font = NULL, ...",
            help = "The width or height that text would have.")
    static double[] measure(Context context, Value text, String units, Dots rest) {
        Plot plot = Plot.checked(context, rest);
        boolean width = context.name().equals("strwidth");
        Scale scale = plot.canvas().scale(width ? 1 : 2);
        Box box = units.equals("user")
                ? plot.canvas().plot()
                : plot.canvas().boxes().figure();
        double unit = units.equals("inches")
                ? Canvas.INCH
                : (width ? box.width() : box.height()) / (units.equals("user") ? scale.to() - scale.from() : 1);
        return PlotMath.labels(context, text).stream()
                .map(label -> label.set(plot.fonts().apply(0)))
                .mapToDouble(set -> (width ? set.width() : set.height()) / unit)
                .toArray();
    }

    @Builtin(
            name = {"grconvertX", "grconvertY"},
            args =
                    "x, from = c('user', 'ndc', 'nic', 'nfc', 'npc', 'inches', 'lines', 'device'), to = c('user', 'ndc', 'nic', 'nfc', 'npc', 'inches', 'lines', 'device')",
            help = "Converts positions between the coordinate systems of a plot.")
    static double[] convert(Context context, double[] positions, String from, String to) {
        Canvas canvas = Styles.devices(context).canvas();
        boolean across = context.name().endsWith("X");
        Scale scale = canvas.scale(across ? 1 : 2);
        ToDoubleBiFunction<String, Double> place = (system, share) -> across
                ? region(canvas, system).x(share)
                : region(canvas, system).y(share);
        return Arrays.stream(positions)
                .map(position -> place.applyAsDouble(from, from.equals("user") ? scale.share(position) : position))
                .map(points -> (points - place.applyAsDouble(to, 0.0))
                        / (place.applyAsDouble(to, 1.0) - place.applyAsDouble(to, 0.0)))
                .map(share -> to.equals("user") ? scale.at(share) : share)
                .toArray();
    }

    /** The box that is the unit square of a coordinate system. */
    private static Box region(Canvas canvas, String system) {
        double unit = system.equals("inches")
                ? Canvas.INCH
                : system.equals("lines") ? canvas.boxes().lineHeight() : 1;
        return switch (system) {
            case "user", "npc" -> canvas.plot();
            case "nfc" -> canvas.boxes().figure();
            case "nic" -> canvas.boxes().inner();
            case "ndc" -> canvas.boxes().page();
            default -> new Box(0, 0, unit, unit);
        };
    }

    @Builtin(
            name = {"locator", "identify"},
            args = "~...",
            help = "NULL, with a note: epi takes no clicks on a plot.")
    static Value locator(Context context) {
        context.note(
                context.name() + "() needs clicks on the plot, which epi does not take; give the position as numbers");
        return Null.VALUE;
    }
}
