package epi.library.graphics;

import epi.draw.Label;
import epi.draw.Pen;
import epi.draw.Pretty;
import epi.draw.canvas.Annotator;
import epi.draw.canvas.CalendarTicks;
import epi.draw.canvas.Canvas;
import epi.draw.canvas.Param;
import epi.draw.canvas.Regions;
import epi.draw.canvas.Scale;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.print.NumberFormat;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Axes, and what follows their ticks. */
public final class Axes {
    private static final double DAY = 86_400;

    private Axes() {}

    static Scale.Marks marks(double[] axp) {
        if (axp.length != 3 || !Vectors.allFinite(axp) || Math.abs(axp[2]) > 10_000) {
            throw new EpiError("'xaxp' and 'yaxp' must be the first tick, the last, and the number of intervals");
        }
        return new Scale.Marks(axp[0], axp[1], (int) axp[2]);
    }

    static double[] ticks(Plot plot, int side) {
        Scale scale = plot.canvas().scale(side);
        double[] given = plot.style().numbers(side % 2 == 1 ? "xaxp" : "yaxp");
        return (given.length == 0 ? scale : scale.withMarks(marks(given)))
                .ticks((int) plot.par().numbers(Param.LAB)[1 - side % 2]);
    }

    @Builtin(
            name = "axis",
            args =
                    "side, at = NULL, labels = TRUE, tick = TRUE, line = NA, pos = NA, outer = FALSE, font = NA, lty = 'solid', lwd = 1, lwd.ticks = lwd, col = NULL, col.ticks = NULL, "
                            + "hadj = NA, padj = NA, gap.axis = NA, ...",
            help = "Adds an axis to a side of the plot.")
    static Value axis(Context context, int side, @Nullable Vector at, Value labels, Dots rest) {
        return context.invisible(
                Dbl.of(draw(Plot.checked(context, rest), side, at == null ? null : at.doubles(), labels)));
    }

    /** Gives the ticks in order. */
    static double[] draw(Plot plot, int side, double @Nullable [] given, Value labels) {
        if (side < 1 || side > 4) throw new EpiError("invalid axis number " + side);
        Named style = plot.style();
        boolean automatic = labels instanceof Lgl || labels.isNull();
        if (given == null && !automatic) throw new EpiError("'labels' is supplied and not 'at'");
        double[] at = given == null ? ticks(plot, side) : given;
        List<Label> texts = automatic ? numerals(plot.context(), at) : PlotMath.labels(plot.context(), labels);
        if (texts.size() != at.length) {
            throw new EpiError("'at' and 'labels' lengths differ, " + at.length + " != " + texts.size());
        }
        int[] order = Vectors.filter(Ordering.order(Dbl.of(at)), i -> Double.isFinite(at[i]));
        double[] sorted = Vectors.select(at, order);
        plot.brush();
        if (plot.par().text(side % 2 == 1 ? Param.XAXT : Param.YAXT).equals("n")) return sorted;
        Annotator annotator = new Annotator(
                plot.canvas(),
                plot.par().with(Param.FONT_AXIS, style.number("font", plot.par().integer(Param.FONT_AXIS))));
        Pen line = plot.orElse("lty", "solid")
                .orElse("lwd", 1)
                .pens("col", plot.par().colour(Param.FG))
                .apply(0);
        Pen tick = line.withColour(plot.colours("col.ticks", line.colour())[0])
                .withWidth(style.number("lwd.ticks", line.width()));
        Annotator.Axis axis = new Annotator.Axis(
                side,
                sorted,
                offset(plot, side),
                style.flag("outer", false),
                line.width() > 0 ? line : Pen.NONE,
                tick.width() > 0 ? tick : Pen.NONE);
        if (style.flag("tick", true)) annotator.axis(axis);
        if (!(labels instanceof Lgl flag) || (flag.length() > 0 && flag.isTrue(0))) {
            annotator.tickLabels(
                    axis,
                    Items.map(order, texts::get),
                    style.number("hadj", Double.NaN),
                    style.number("padj", Double.NaN),
                    style.number("gap.axis", Double.NaN));
        }
        return sorted;
    }

    private static double offset(Plot plot, int side) {
        double position = plot.style().number("pos", Double.NaN);
        if (Double.isNaN(position)) {
            return plot.style().number("line", 0) + plot.par().numbers(Param.MGP)[2];
        }
        return Annotator.outwards(side)
                * (plot.annotator().along(side + 1, position) - plot.annotator().edge(side, false))
                / plot.canvas().boxes().lineHeight();
    }

    private static List<Label> numerals(Context context, double[] at) {
        NumberFormat format = NumberFormat.of(at, 7, context.style().scipen(), 0);
        return Arrays.stream(at).mapToObj(tick -> Label.of(format.text(tick))).toList();
    }

    /** The axis that suits the class of the data. */
    public static void forData(Plot plot, int side, Value data) {
        if (data.inherits("Date") || data.inherits("POSIXt")) {
            calendar(plot, side, data.inherits("Date"), null, Lgl.TRUE);
        } else {
            plot.axis(side);
        }
    }

    private static double[] calendar(Plot plot, int side, boolean wholeDays, double @Nullable [] given, Value labels) {
        double unit = wholeDays ? 1 : DAY;
        Scale scale = plot.canvas().scale(side);
        CalendarTicks round = CalendarTicks.between(
                Math.min(scale.from(), scale.to()) / unit, Math.max(scale.from(), scale.to()) / unit, 5, wholeDays);
        double[] at = given != null
                ? given
                : Arrays.stream(round.days())
                        .map(day -> Math.rint(day * unit))
                        .filter(scale::shows)
                        .toArray();
        Value moments = wholeDays
                ? Dbl.of(at).withClass("Date")
                : Dbl.of(at).withClass("POSIXct", "POSIXt").withAttr("tzone", Str.of("UTC"));
        boolean automatic = labels instanceof Lgl flag && flag.length() > 0 && flag.isTrue(0);
        return draw(
                plot,
                side,
                at,
                automatic
                        ? plot.context()
                                .invoke("format", moments, Str.of(plot.style().text("format", round.format())))
                        : labels);
    }

    @Builtin(
            name = {"axis.Date", "axis.POSIXct"},
            args = "side, ~x, at, labels = TRUE, format, ...",
            help = "Adds an axis of dates or times.")
    static Value dates(Context context, int side, @Nullable Value at, Value labels, Named rest) {
        boolean wholeDays = context.name().equals("axis.Date");
        double[] given = at == null
                ? null
                : context.invoke(wholeDays ? "as.Date" : "as.POSIXct", at).doubles();
        return context.invisible(Dbl.of(calendar(Plot.of(context, rest), side, wholeDays, given, labels)));
    }

    @Builtin(
            name = "axTicks",
            args = "side, axp = NULL, usr = NULL, log = NULL, nintLog = NULL",
            help = "Where an axis would have its ticks.")
    static double[] axTicks(
            Context context,
            int side,
            double @Nullable [] axp,
            double @Nullable [] edges,
            @Nullable Boolean log,
            @Nullable Integer wanted) {
        Canvas canvas = Styles.devices(context).canvas();
        Scale own = canvas.scale(side);
        if (edges != null && edges.length != 2) throw new EpiError("invalid 'usr'");
        Scale scale = new Scale(
                edges == null ? own.from() : edges[0],
                edges == null ? own.to() : edges[1],
                log != null ? log : own.log(),
                axp == null ? own.marks() : marks(axp));
        return scale.ticks(wanted != null ? wanted : (int) canvas.par().numbers(Param.LAB)[1 - side % 2]);
    }

    @Builtin(
            name = "grid",
            args =
                    "nx = NULL, ny = nx, col = 'lightgray', lty = 'dotted', lwd = par('lwd'), equilogs = TRUE, !nintLog = NULL",
            help = "Adds grid lines at the ticks.")
    static Value grid(Context context, Named rest) {
        Plot plot = Plot.of(context, rest).with("xpd", Lgl.FALSE);
        double[] x = gridLines(plot, 1, "nx");
        double[] y = gridLines(plot, 2, context.has("ny") ? "ny" : "nx");
        plot.vertical(x);
        plot.horizontal(y);
        return context.invisible(Lst.builder().add("atx", x).add("aty", y).build());
    }

    private static double[] gridLines(Plot plot, int side, String argument) {
        Scale scale = plot.canvas().scale(side);
        if (plot.style().has(argument)) {
            int cells = plot.style().integer(argument, 0);
            return Vectors.of(Math.max(0, cells - 1), i -> scale.at((i + 1.0) / cells));
        }
        boolean powers =
                scale.log() && scale.marks().count() > 0 && plot.style().flag("equilogs", true);
        return (powers
                        ? scale.withMarks(new Scale.Marks(
                                scale.marks().first(), scale.marks().last(), 1))
                        : scale)
                .ticks(5);
    }

    @Builtin(
            name = "rug",
            args = "x, ticksize = 0.03, side = 1, lwd = 0.5, col = par('fg'), quiet = FALSE, ...",
            help = "Marks each value with a tick inside an axis.")
    static Value rug(Context context, Vector x, double size, int side, Named rest) {
        Plot plot = Plot.of(context, rest);
        double[] at = Vectors.filter(x.doubles(), Double::isFinite);
        if (!plot.style().flag("quiet", false) && !Vectors.all(at, plot.canvas().scale(side)::shows)) {
            context.warn("some values will be clipped");
        }
        plot.using("lwd.ticks", "lwd")
                .with("lwd", 0)
                .with("tck", size)
                .with("xaxt", "s")
                .with("yaxt", "s")
                .axis(side, Arrays.stream(at).distinct().toArray(), Lgl.FALSE);
        return context.invisible(x);
    }

    @Builtin(
            name = "box",
            args = "which = c('plot', 'figure', 'inner', 'outer'), lty = 'solid', ...",
            help = "Draws a box around the plot.")
    static void box(Context context, String which, Dots rest) {
        Plot plot = Plot.checked(context, rest);
        Regions.Boxes boxes = plot.canvas().boxes();
        if (which.equals("plot")) {
            plot.box();
        } else {
            plot.with("bty", "o")
                    .annotator()
                    .frame(
                            which.equals("figure")
                                    ? boxes.figure()
                                    : which.equals("inner") ? boxes.inner() : boxes.page(),
                            plot.pens().apply(0));
        }
    }

    @Builtin(
            name = "base::pretty",
            args =
                    "x, n = 5L, min.n = n %/% 3L, shrink.sml = 0.75, high.u.bias = 1.5, u5.bias = 0.5 + 1.5 * high.u.bias, !eps.correct = 0L, !f.min = 2^-10, ~...",
            generic = true,
            help = "About n + 1 round numbers that cover the values.")
    static Value pretty(Vector x, int n, int fewest, double shrink, double bias, double fiveBias) {
        double[] range = Vectors.finiteRange(x.doubles());
        if (range[0] > range[1]) return Dbl.of();
        if (n < 0 || fewest < 0 || fewest > n) throw new EpiError("invalid 'n' or 'min.n' argument");
        return compact(Pretty.covering(range[0], range[1], n, new Pretty.Taste(fewest, shrink, bias, fiveBias))
                .values());
    }

    /** Whole numbers are integers, as R's sequences are, unless one is zero. */
    public static Vector compact(double[] values) {
        return Vectors.all(values, value -> value == (int) value && value != Na.INT && value != 0)
                ? Dbl.of(values).as(Type.INTEGER)
                : Dbl.of(values);
    }

    @Builtin(
            name = "grDevices::extendrange",
            args = "x, r = range(x, na.rm = TRUE), f = 0.05",
            help = "A range made wider by a fraction.")
    static double[] extendRange(@Nullable Lazy x, double @Nullable [] given, double[] shares) {
        double[] range = given != null
                ? given
                : Vectors.finiteRange(x == null ? new double[0] : x.value().doubles());
        if (range.length != 2 || shares.length == 0) throw new EpiError("'r' must be a \"range\", hence of length 2");
        return new double[] {Styles.widened(range, shares[0])[0], Styles.widened(range, Styles.cycled(shares, 1))[1]};
    }

    @Builtin(
            name = "Axis",
            args = "x = NULL, at = NULL, ..., side, labels = NULL",
            help = "Adds an axis that suits the class of x.")
    static Value suited(Context context, Value x, Value at, Dots options, Value side, @Nullable Value labels) {
        Value shown = x.isNull() ? at : x;
        String function = Stream.of("Date", "POSIXct")
                .filter(shown::inherits)
                .map(kind -> "axis." + kind)
                .findFirst()
                .orElse("axis");
        return context.invisible(context.invoke(
                function,
                Dots.of(side)
                        .and("at", at.isNull() ? null : at)
                        .and("labels", labels)
                        .and(options)));
    }

    @Builtin(
            name = {"xinch", "yinch"},
            args = "x = 1, warn.log = TRUE",
            help = "Lengths in inches, in the units of an axis.")
    static double[] inches(Context context, double[] lengths, boolean warn) {
        Canvas canvas = Styles.devices(context).canvas();
        boolean across = context.name().startsWith("x");
        Scale scale = canvas.scale(across ? 1 : 2);
        if (warn && scale.log()) context.warn("log scale:  " + context.name() + "() is nonsense");
        double points =
                across ? canvas.boxes().plot().width() : canvas.boxes().plot().height();
        return Vectors.of(lengths.length, i -> lengths[i] * Canvas.INCH * (scale.to() - scale.from()) / points);
    }
}
