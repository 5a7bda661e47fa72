package epi.library.proc;

import epi.draw.canvas.Canvas;
import epi.draw.canvas.Regions;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.print.NumberFormat;
import epi.print.Printf;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.function.DoubleFunction;

/** Drawing ROC curves. */
final class RocPlots {
    private RocPlots() {}

    @Builtin(
            name = {"plot.roc", "lines.roc"},
            args =
                    "x, ..., add = FALSE, legacy.axes = FALSE, identity = !add, print.thres = FALSE, print.auc = FALSE, print.auc.x, print.auc.y, print.auc.col, grid = FALSE, "
                            + "auc.polygon = FALSE, auc.polygon.col, max.auc.polygon = FALSE",
            help = "Draws a ROC curve, with its area or thresholds if asked.")
    static Value plot(Context context, Value x, Named style) {
        Curve curve = Curve.of(context, x, style);
        draw(
                Plot.of(context, style),
                curve,
                style.flag("add", false) || context.name().startsWith("lines"));
        return context.invisible(curve.value());
    }

    static void draw(Plot plot, Curve curve, boolean add) {
        Named style = plot.style();
        double one = curve.scale();
        if (!add) frame(plot, curve);
        Plot plain = plot.plain();
        double[] specificities = curve.numbers("specificities");
        double[] sensitivities = curve.numbers("sensitivities");
        if (style.flag("max.auc.polygon", false)) {
            plain.with("col", "#EEEEEE").polygon(new double[] {0, 0, one, one}, new double[] {0, one, one, 0});
        }
        if (style.number("grid", 0) > 0) {
            double step = style.get("grid") instanceof Lgl ? one / 10 : style.number("grid", 1);
            double[] lines = Vectors.of((int) (one / step + 1.000001), i -> i * step);
            plain.with("col", "#DDDDDD").with("lty", 3).horizontal(lines);
            plain.with("col", "#DDDDDD").with("lty", 3).vertical(lines);
        }
        if (style.flag("auc.polygon", false)) {
            plain.using("col", "auc.polygon.col")
                    .orElse("col", "gainsboro")
                    .polygon(
                            Arrays.copyOf(specificities, specificities.length + 1),
                            Arrays.copyOf(sensitivities, sensitivities.length + 1));
        }
        if (style.flag("identity", !add)) {
            plain.using("col", "identity.col")
                    .using("lty", "identity.lty")
                    .orElse("col", "darkgrey")
                    .lines(new double[] {-one, 2 * one}, new double[] {2 * one, -one});
        }
        plot.orElse("lwd", 2).xy(specificities, sensitivities, style.text("type", "l"));
        annotate(plot, curve);
        if (curve.value().get("ci") instanceof Vector limits && limits.inherits("ci") && !limits.inherits("ci.auc")) {
            intervals(
                    plot.context(),
                    limits,
                    style.text("ci.type", "bars"),
                    Named.NONE.with("col", style.get("ci.col")).dots());
        }
    }

    @Builtin(
            name = {"plot.ci.se", "plot.ci.sp", "plot.ci.thresholds"},
            args = "x, type = c('bars', 'shape'), ...",
            help = "Adds bootstrap intervals to a ROC curve, as bars or a band.")
    static void intervals(Context context, Vector x, String type, Dots rest) {
        Plot plot = Plot.of(context, new Named(rest));
        Curve curve = new Curve(x.attrOrNull("roc").asList());
        Lst tables = CurveResampling.tables(x);
        for (int k = 0; k < tables.length(); k++) {
            Matrix limits = LabelledMatrices.of(tables.get(k));
            double[] at = x instanceof Lst
                    ? LabelledMatrices.of(tables.get(1 - k)).column(1)
                    : x.attrOrNull(CurveResampling.held(x)).doubles();
            boolean upright = tables.name(k).equals("sensitivity");
            if (type.equals("shape") && !(x instanceof Lst)) {
                int n = at.length;
                if (n < 15) context.warn("Low definition shape.\nThe band joins fewer than 15 points");
                double[] along = Vectors.of(2 * n, i -> at[i < n ? i : 2 * n - 1 - i]);
                double[] edge = Vectors.of(2 * n, i -> i < n ? limits.get(i, 0) : limits.get(2 * n - 1 - i, 2));
                plot.orElse("col", "gainsboro").polygon(upright ? along : edge, upright ? edge : along);
                plot.plain().with("lwd", 2).lines(curve.numbers("specificities"), curve.numbers("sensitivities"));
            } else if (upright) {
                plot.segments(at, limits.column(0), at, limits.column(2));
            } else {
                plot.segments(limits.column(0), at, limits.column(2), at);
            }
        }
    }

    private static void frame(Plot plot, Curve curve) {
        boolean legacy = plot.style().flag("legacy.axes", false);
        double one = curve.scale();
        String unit = one == 1 ? "" : " (%)";
        Plot framed = plot.orElse("asp", 1)
                .orElse("mgp", 2.5, 1, 0)
                .orElse("xlab", (legacy ? (int) one + " - " : "") + "Specificity" + unit)
                .orElse("ylab", "Sensitivity" + unit);
        framed.keepingParameters(() -> {
            plot.canvas()
                    .setRegions(plot.canvas()
                            .regions()
                            .withMargins(Regions.Margins.lines(plot.style()
                                    .numbers("mar", 4.1, 4.1, plot.style().has("main") ? 3.1 : 2.1, 2.1))));
            framed.with("xaxt", "n").frame(new double[] {one, 0}, new double[] {0, one});
        });
        double[] ticks = plot.canvas().xScale().ticks(5);
        if (plot.style().flag("axes", true)) {
            framed.plain()
                    .axis(
                            1,
                            ticks,
                            legacy
                                    ? Str.of(NumberFormat.format(
                                            Vectors.of(ticks.length, i -> Math.rint((one - ticks[i]) * 1e8) / 1e8),
                                            7,
                                            0))
                                    : Lgl.TRUE);
        }
    }

    private static void annotate(Plot plot, Curve curve) {
        Named style = plot.style();
        DoubleFunction<String> share =
                value -> Printf.fixed(value, 0, curve.scale() == 1 ? 3 : 1) + curve.percentSign();
        Value wanted = style.or("print.thres", Lgl.FALSE);
        if (!(wanted instanceof Lgl) || style.flag("print.thres", false)) {
            for (Coordinates.Point point : new Coordinates(
                            curve, Named.NONE.with("best.method", style.get("print.thres.best.method")))
                    .at(wanted instanceof Lgl ? Str.of("best") : wanted.asVector())) {
                double x = point.specificity() * curve.scale();
                double y = point.sensitivity() * curve.scale();
                Plot mark = plot.plain().using("col", "print.thres.col");
                mark.with("pch", 20).points(new double[] {x}, new double[] {y});
                mark.using("cex", "print.thres.cex")
                        .with("adj", -0.05, 1.25)
                        .text(
                                x,
                                y,
                                Printf.fixed(point.threshold(), 0, 3) + " (" + share.apply(x) + ", " + share.apply(y)
                                        + ")");
            }
        }
        if (style.flag("print.auc", false) && curve.value().has("auc")) {
            double[] limits = curve.value().get("ci").inherits("ci.auc") ? curve.numbers("ci") : new double[0];
            String text = (curve.value().get("auc").attr("partial.auc") instanceof Dbl ? "pAUC: " : "AUC: ")
                    + share.apply(curve.numbers("auc")[0])
                    + (limits.length == 3 ? " (" + share.apply(limits[0]) + "–" + share.apply(limits[2]) + ")" : "");
            Canvas canvas = plot.canvas();
            double latest = canvas.plot().right()
                    - plot.par().font().scaled(style.number("print.auc.cex", 1)).width(text + " ");
            plot.using("col", style.has("print.auc.col") ? "print.auc.col" : "col")
                    .using("cex", "print.auc.cex")
                    .with("adj", 0, 1)
                    .text(
                            style.number("print.auc.x", Math.max(curve.scale() / 2, canvas.userX(latest))),
                            style.number("print.auc.y", curve.scale() / 2),
                            text);
        }
    }
}
