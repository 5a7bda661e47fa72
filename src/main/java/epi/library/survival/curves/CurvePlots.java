package epi.library.survival.curves;

import epi.draw.Pretty;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Plots of survival curves and cumulative incidence. */
final class CurvePlots {
    private static final String STYLE = "pch = 3, col = 1, lty = 1, lwd = 1, cex = 1, ";
    private static final String REST =
            "conf.times, conf.cap = 0.005, conf.offset = 0.012, conf.type, mark, noplot = '(s0)', cumhaz = FALSE, !cumprob = FALSE, ";

    private final Context context;
    private final Content content;
    private final Curves curves;
    private final List<Trace> traces = new ArrayList<>();

    /** One curve, followed by its limits if they are shown. */
    private record Trace(int stratum, List<Staircase> lines) {}

    /** What is drawn. */
    private record Content(
            @Nullable Double xmax,
            @Nullable Value fun,
            double @Nullable [] confTimes,
            @Nullable String confType,
            String[] noplot,
            boolean cumhaz) {}

    /** How the curves look. */
    private record Look(
            Vector markTime,
            @Nullable Vector mark,
            Vector pch,
            Vector col,
            Vector lty,
            Vector lwd,
            Value cex,
            double confCap,
            double[] confOffset) {}

    /** The axes of a new plot. */
    private record Axes(
            Vector log,
            double xscale,
            double yscale,
            @Nullable Value xlim,
            @Nullable Value ylim,
            Value xlab,
            Value ylab,
            String xaxs,
            @Nullable Double firstx,
            @Nullable Double ymin) {}

    private CurvePlots(Context context, Lst fit, Vector limits, Content content) {
        this.content = content;
        Value fun = content.fun();
        double end = content.xmax() == null ? Double.NaN : content.xmax();
        this.context = context;
        boolean wanted = limits instanceof Str || limits.doubles()[0] > 0;
        boolean multi = fit.has("pstate");
        boolean hazard =
                content.cumhaz() || (fun instanceof Str name && name.text(0).equals("cumhaz") && fit.has("cumhaz"));
        curves = new Curves(wanted ? withBands(fit, limits, content.confType(), hazard) : fit);
        String field = hazard ? "cumhaz" : curves.estimate();
        UnaryOperator<double[]> transform =
                Staircase.transform(context, hazard && fun instanceof Str ? null : fun, multi);
        List<String> fields = !wanted || !curves.value().has("lower")
                ? List.of(field)
                : hazard ? List.of(field, "hazard.lower", "hazard.upper") : List.of(field, "lower", "upper");
        for (int c = 0; c < fit.vector(field).ncol(); c++) {
            if (multi
                    && !hazard
                    && curves.columns() > 1
                    && Str.of(content.noplot()).indexOf(curves.states()[c]) >= 0) continue;
            for (int s = 0; s < curves.strata(); s++) {
                List<Staircase> lines = new ArrayList<>();
                for (String part : fields) {
                    lines.add(Staircase.of(curves, part, s, c, transform).until(end));
                }
                traces.add(new Trace(s, lines));
            }
        }
    }

    /** With the limits at another level or on another scale if that is asked for, and with those of the cumulative hazard. */
    private static Lst withBands(Lst fit, Vector limits, @Nullable String band, boolean hazard) {
        if (!fit.has("std.err")) return fit;
        boolean stated = limits instanceof Dbl given && given.get(0) < 1;
        double level = stated ? limits.doubles()[0] : fit.has("conf.int") ? fit.number("conf.int") : 0.95;
        if (hazard) {
            Vector total = fit.vector("cumhaz");
            double[] se = fit.numbers("std.chaz");
            double z = Wald.critical(level);
            return fit.with(
                            "hazard.lower",
                            Dbl.tabulate(se.length, k -> Math.max(0, total.doubles()[k] - z * se[k]))
                                    .withAttributes(total.attributes()))
                    .with(
                            "hazard.upper",
                            Dbl.tabulate(se.length, k -> total.doubles()[k] + z * se[k])
                                    .withAttributes(total.attributes()));
        }
        if (!stated && band == null) return fit;
        Vector estimate = fit.vector(new Curves(fit).estimate());
        double[] se = fit.numbers("std.err");
        boolean logged = fit.vector("logse").logicals()[0] == 1;
        Lst bands = Curves.bands(
                estimate,
                Vectors.of(se.length, k -> logged ? se[k] : se[k] / estimate.doubles()[k]),
                Context.choose(
                        "conf.type",
                        band != null ? Str.of(band) : fit.get("conf.type"),
                        "log",
                        "log-log",
                        "plain",
                        "none",
                        "logit",
                        "arcsin"),
                level);
        return fit.with("lower", bands.get("lower")).with("upper", bands.get("upper"));
    }

    private Dbl range(java.util.function.Function<Staircase, double[]> coordinate, boolean log) {
        DoubleSummaryStatistics seen = traces.stream()
                .flatMap(trace -> trace.lines.stream())
                .map(coordinate)
                .flatMapToDouble(Arrays::stream)
                .filter(value -> Double.isFinite(value) && (!log || value > 0))
                .summaryStatistics();
        return Dbl.of(seen.getMin(), seen.getMax());
    }

    /** The style of one of a trace's lines: there is an element for each trace, or for each line. */
    private Value style(Vector values, int trace, int line) {
        int each = traces.get(trace).lines.size();
        return values.element(
                (values.length() >= each * traces.size() ? trace * each + line : trace) % values.length());
    }

    /** Capped bars for the limits at some times, moved sideways to keep those of different curves apart. */
    private void drawBars(int trace, double[] times, Look look) {
        double[] ends = context.invoke("par", Str.of("usr")).doubles();
        double width = ends[1] - ends[0];
        double[] offsets = look.confOffset();
        double shift = width
                * (offsets.length == 0
                        ? 0
                        : offsets.length == 1
                                ? offsets[0] * (trace - (traces.size() - 1) / 2.0)
                                : offsets[trace % offsets.length]);
        double cap = width * look.confCap();
        DoubleFunction<Value> across = by -> Dbl.tabulate(times.length, k -> times[k] + shift + by);
        List<Staircase> lines = traces.get(trace).lines;
        Value lower = Dbl.tabulate(times.length, k -> lines.get(1).at(times[k]));
        Value upper = Dbl.tabulate(times.length, k -> lines.get(2).at(times[k]));
        Dots pen = Dots.NONE.and("col", style(look.col(), trace, 0)).and("lwd", style(look.lwd(), trace, 0));
        context.invoke(
                "segments",
                Dots.of(across.apply(0), lower, across.apply(0), upper).and(pen));
        for (Value limit : cap > 0 ? List.of(lower, upper) : List.<Value>of()) {
            context.invoke(
                    "segments",
                    Dots.of(across.apply(-cap), limit, across.apply(cap), limit).and(pen));
        }
    }

    private Value draw(Look look, String joining, Dots graphical) {
        Vector marks =
                !context.has("mark.time") && (context.has("mark") || context.has("pch")) ? Lgl.TRUE : look.markTime();
        Vector pch = look.mark() != null ? look.mark() : look.pch();
        double[] bars = content.confTimes();
        for (int t = 0; t < traces.size(); t++) {
            List<Staircase> lines = traces.get(t).lines;
            for (int k = 0; k < (bars == null ? lines.size() : 1); k++) {
                Staircase outline = joining.equals("s") ? lines.get(k).outline() : lines.get(k);
                Value type = k > 0 && look.lty().length() == 1 && look.lty().isNumeric()
                        ? Dbl.of(look.lty().doubles()[0] + 1)
                        : style(look.lty(), t, k);
                context.invoke(
                        "lines",
                        Dots.of(Dbl.of(outline.x()), Dbl.of(outline.y()))
                                .and("col", style(look.col(), t, k))
                                .and("type", joining.equals("s") ? null : Str.of(joining))
                                .and(graphical)
                                .and("lty", type)
                                .and("lwd", style(look.lwd(), t, k)));
            }
            if (bars != null && lines.size() > 1) drawBars(t, bars, look);
            double[] at = marks instanceof Lgl wanted
                    ? (wanted.isTrue(0) ? Staircase.censorings(curves, traces.get(t).stratum) : new double[0])
                    : marks.doubles();
            Staircase curve = lines.get(0);
            // A censoring tied with an event is marked halfway down the step.
            Dbl heights = Dbl.tabulate(
                    at.length, k -> (curve.at(at[k]) + curve.at(Math.max(curve.x()[0], Math.nextDown(at[k])))) / 2);
            if (at.length > 0) {
                context.invoke(
                        "points",
                        Dots.of(Dbl.of(at), heights)
                                .and("pch", pch.element(t % pch.length()))
                                .and("col", style(look.col(), t, 0))
                                .and("cex", look.cex()));
            }
        }
        List<Staircase> drawn = Items.map(traces, trace -> trace.lines.get(0));
        return context.invisible(Lst.builder()
                .add("x", Items.doubles(drawn, line -> line.x()[line.x().length - 1]))
                .add("y", Items.doubles(drawn, line -> line.y()[line.y().length - 1]))
                .build());
    }

    @Builtin(
            name = "plot.survfit",
            args = "x, conf.int, mark.time = FALSE, " + STYLE
                    + "log = FALSE, xscale = 1, yscale = 1, xlim, ylim, xmax, fun, xlab = '', ylab = '', xaxs = 'r', firstx, ymin, "
                    + REST + "...",
            help = "Plots survival curves; fun = \"event\", \"cumhaz\" or \"cloglog\" changes the scale.")
    static Value plot(
            Context context, Lst x, @Nullable Vector limits, Content content, Look look, Axes axes, Dots others) {
        boolean single = !x.has("strata") && new Curves(x).columns() == 1;
        CurvePlots plots = new CurvePlots(
                context, x, limits != null ? limits : Lgl.of(single || content.confTimes() != null), content);
        String name = content.fun() instanceof Str text ? text.text(0) : "";
        String logged =
                (axes.log() instanceof Str text ? text.text(0) : axes.log().logicals()[0] == 1 ? "y" : "")
                        + (name.equals("cloglog") ? "x" : name.startsWith("log") ? "y" : "");
        Dbl across = plots.range(Staircase::x, logged.contains("x"));
        Dbl up = plots.range(Staircase::y, logged.contains("y"));
        Dots frame = Dots.of(
                        axes.xlim() != null
                                ? axes.xlim()
                                : Dbl.of(axes.firstx() != null ? axes.firstx() : across.get(0), across.get(1)),
                        axes.ylim() != null
                                ? axes.ylim()
                                : Dbl.of(
                                        axes.ymin() != null
                                                ? axes.ymin()
                                                : logged.contains("y") ? up.get(0) : Math.min(0, up.get(0)),
                                        up.get(1)))
                .and("type", "n")
                .and("log", logged)
                .and("xlab", axes.xlab())
                .and("ylab", axes.ylab())
                .and("xaxs", axes.xaxs().equals("S") ? "i" : axes.xaxs());
        context.invoke(
                "plot",
                frame.and("xaxt", axes.xscale() == 1 || others.indexOf("xaxt") >= 0 ? null : Str.of("n"))
                        .and("yaxt", axes.yscale() == 1 || others.indexOf("yaxt") >= 0 ? null : Str.of("n"))
                        .and(others));
        if (axes.xscale() != 1 && others.indexOf("xaxt") < 0)
            scaledAxis(context, 1, frame.get(0), 1 / axes.xscale(), others);
        if (axes.yscale() != 1 && others.indexOf("yaxt") < 0)
            scaledAxis(context, 2, frame.get(1), axes.yscale(), others);
        return plots.draw(look, "s", Dots.NONE);
    }

    private static void scaledAxis(Context context, int side, Value range, double factor, Dots others) {
        double[] ends = range.doubles();
        double[] shown = Pretty.covering(ends[0] * factor, ends[1] * factor, 5).values();
        context.invoke(
                "axis",
                Dots.of(Int.of(side))
                        .and("at", Dbl.tabulate(shown.length, k -> shown[k] / factor))
                        .and("labels", shown)
                        .and("las", others.get("las"))
                        .and("cex.axis", others.get("cex.axis")));
    }

    @Builtin(
            name = "lines.survfit",
            args = "x, type = 's', " + STYLE + "mark.time = FALSE, xmax, fun, conf.int = FALSE, " + REST + "...",
            help = "Adds survival curves to a plot.")
    static Value lines(Context context, Lst x, String type, Vector limits, Content content, Look look, Named others) {
        return new CurvePlots(context, x, content.confTimes() == null ? limits : Lgl.TRUE, content)
                .draw(look, type, others.only("lend", "ljoin", "xpd").dots());
    }
}
