package epi.library.graphics.plots;

import epi.draw.Box;
import epi.draw.Colours;
import epi.draw.Font;
import epi.draw.Label;
import epi.draw.Pretty;
import epi.draw.canvas.Annotator;
import epi.draw.canvas.Param;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Additions;
import epi.library.graphics.MarginText;
import epi.library.graphics.Plot;
import epi.library.graphics.PlotMath;
import epi.library.graphics.Styles;
import epi.library.graphics.Xy;
import epi.library.support.Named;
import epi.math.distribution.Normal;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** The diagnostic plots of a linear or generalised linear model. */
final class DiagnosticPlots {
    private static final List<String> CAPTIONS = List.of(
            "Residuals vs Fitted",
            "Q-Q Residuals",
            "Scale-Location",
            "Cook's distance",
            "Residuals vs Leverage",
            "Cook's dist vs Leverage");

    private final Context context;
    private final Lst fit;
    private final Plot plot;
    private final Named style;
    private final boolean glm;
    /** The rows that the fit used, among those that its generics give values for. */
    private final int[] used;

    private final Vector names;

    private DiagnosticPlots(Context context, Lst fit, Named style) {
        this.context = context;
        this.fit = fit.with("na.action", Null.VALUE);
        this.style = style;
        this.plot = Plot.of(context, style);
        this.glm = fit.inherits("glm");
        Vector residuals = context.invoke("residuals", this.fit).asVector();
        double[] weights = fit.get(glm ? "prior.weights" : "weights").doubles();
        used = Positions.where(residuals.length(), i -> weights.length == 0 || weights[i] != 0);
        names = style.or(
                        "labels.id",
                        residuals.names() == null ? Int.range(1, residuals.length()) : Str.labels(residuals.names()))
                .asVector()
                .select(used);
    }

    @Builtin(
            name = "plot.lm",
            args =
                    "x, which = c(1, 2, 3, 5), caption, !panel, sub.caption = NULL, main = '', ~ask, ..., id.n = 3, labels.id, cex.id = 0.75, qqline = TRUE, cook.levels = c(0.5, 1), "
                            + "add.smooth = TRUE, iter.smooth = if (isGlm) 0 else 3, cex.caption = 1, !label.pos = c(4, 2), !cook.col = 8, !cook.lty = 2, !extend.ylim.f = 0.08",
            help = "Draws residual, quantile, scale and leverage plots of a fit.")
    static void plot(Context context, Lst fit, int[] which, Named rest) {
        if (Vectors.any(which, number -> number < 1 || number > CAPTIONS.size())) {
            throw new EpiError("'which' must be in 1:6");
        }
        DiagnosticPlots diagnostics = new DiagnosticPlots(context, fit, rest);
        Arrays.stream(which).sorted().distinct().forEach(diagnostics::draw);
    }

    private double[] values(String generic, @Nullable String type) {
        double[] all = context.invoke(generic, Dots.of(fit).and("type", glm && type != null ? Str.of(type) : null))
                .doubles();
        return all.length == used.length ? all : Vectors.select(all, used);
    }

    private void draw(int number) {
        String fittedLabel = glm ? "Predicted values" : "Fitted values";
        String standardised = glm ? "Std. Pearson resid." : "Standardized residuals";
        switch (number) {
            case 1 -> {
                double[] residuals = values("residuals", "pearson");
                scatter(
                        plot.orElse("ylim", Styles.widened(Vectors.finiteRange(residuals), 0.08)),
                        values("predict", null),
                        residuals,
                        fittedLabel,
                        glm ? "Pearson Residuals" : "Residuals",
                        residuals,
                        true);
                guide().horizontal(0);
            }
            case 2 -> quantiles();
            case 3 -> {
                double[] roots = Vectors.map(values("rstandard", "pearson"), residual -> Math.sqrt(Math.abs(residual)));
                Plot labelled = plot.with("ylab", Call.of("sqrt", Call.of("abs", Str.of(standardised))));
                scatter(
                        labelled.orElse("ylim", 0, Vectors.finiteRange(roots)[1]),
                        values("predict", null),
                        roots,
                        fittedLabel,
                        "",
                        roots,
                        true);
            }
            case 4 -> {
                double[] distances = values("cooks.distance", null);
                scatter(
                        plot.with("type", "h").orElse("ylim", 0, 1.075 * Vectors.finiteRange(distances)[1]),
                        Int.range(1, distances.length).doubles(),
                        distances,
                        "Obs. number",
                        "Cook's distance",
                        distances,
                        false);
            }
            case 5 -> leverage(standardised);
            default -> {
                double[] odds = Vectors.map(values("hatvalues", null), h -> h / (1 - h));
                double[] distances = values("cooks.distance", null);
                scatter(
                        plot.orElse("xlim", 0, Vectors.finiteRange(odds)[1])
                                .orElse("ylim", 0, 1.025 * Vectors.finiteRange(distances)[1]),
                        odds,
                        distances,
                        "Leverage h / (1 - h)",
                        "Cook's distance",
                        distances,
                        true);
                for (double residual : Pretty.covering(0, Vectors.maxAbs(values("rstandard", "pearson")), 5)
                        .values()) {
                    Additions.sloping(guide().with("lty", 2), new double[] {0, residual * residual / parameters()});
                }
            }
        }
        List<Label> captions = PlotMath.labels(context, style.or("caption", Str.of(CAPTIONS)));
        Annotator annotator = plot.with("las", 0).annotator();
        if (number <= captions.size()) {
            annotator.text(
                    captions.get(number - 1),
                    new Annotator.Spot(3, annotator.alongShare(3, 0.5, false), 0.25, false),
                    plot.par().with(Param.CEX, style.number("cex.caption", 1)).font(),
                    Colours.BLACK,
                    0.5,
                    0);
        }
        if (plot.canvas().regions().layout().figures() == 1) {
            MarginText.titles(plot.styled(Named.NONE.with("sub", style.or("sub.caption", Str.of(shortCall())))));
        }
    }

    private String shortCall() {
        String text = fit.get("call") instanceof Call call && call.size() > 0
                ? call.functionName() + "(" + Deparser.line(call.arg(0)) + ")"
                : "";
        return text.length() > 75 ? text.substring(0, 75) + " ..." : text;
    }

    private double parameters() {
        return Named.of(fit).number("rank", 1);
    }

    private Plot guide() {
        return plot.plain().with("col", "gray").with("lty", 3);
    }

    /** The points, their smooth, and the names of those whose {@code extremes} are largest. */
    private void scatter(
            Plot panel, double[] x, double[] y, String xLabel, String yLabel, double[] extremes, boolean smooth) {
        ScatterPlots.draw(panel, new Xy(Dbl.of(x), Dbl.of(y), xLabel, yLabel));
        if (smooth && style.flag("add.smooth", true)) {
            Smoothing.addLowess(plot.plain().with("col", 2), x, y, 2.0 / 3, style.integer("iter.smooth", glm ? 0 : 3));
        }
        int[] worst = Arrays.copyOf(
                Ordering.order(Dbl.tabulate(x.length, i -> -Math.abs(extremes[i]))),
                Math.max(0, Math.min(x.length, style.integer("id.n", 0))));
        double middle = plot.canvas().xScale().at(0.5);
        List<Box> taken = new ArrayList<>();
        for (int row : worst) name(x[row], y[row], String.valueOf(names.strings()[row]), x[row] > middle, taken);
    }

    /** Beside its point, and lower if another name is already there. */
    private void name(double x, double y, String name, boolean toTheLeft, List<Box> taken) {
        Plot pen = plot.plain()
                .using("cex", "cex.id")
                .with("xpd", Lgl.TRUE)
                .with("offset", 0.3)
                .with("pos", toTheLeft ? 2 : 4);
        Font font = pen.fonts().apply(0);
        double across = plot.canvas().x(x);
        double up = plot.canvas().y(y);
        double width = font.width(name) + font.size();
        Box place = new Box(
                across - (toTheLeft ? width : 0),
                up - font.size() / 2,
                across + (toTheLeft ? 0 : width),
                up + font.size() / 2);
        while (Items.any(taken, place::overlaps)) place = place.inset(-1, 0, 1, 0);
        taken.add(place);
        pen.text(x, plot.canvas().userY(place.y(0.5)), name);
    }

    /** Deviance residuals need not be symmetric, so a glm gets a half-normal plot. */
    private void quantiles() {
        double[] residuals = Vectors.map(values("rstandard", null), residual -> glm ? Math.abs(residual) : residual);
        DoubleUnaryOperator quantile = p -> Normal.standardQuantile(glm ? (1 + p) / 2 : p);
        double[] range = Vectors.finiteRange(residuals);
        scatter(
                plot.orElse("ylim", range[0], Styles.widened(range, 0.075)[1]),
                NormalPlots.scores(residuals, quantile),
                residuals,
                "Theoretical Quantiles",
                glm ? "|Std. Deviance resid.|" : "Standardized residuals",
                residuals,
                false);
        double[] quartiles = context.invoke(
                        "quantile",
                        Dots.of(Dbl.of(residuals), Dbl.of(0.25, 0.75)).and("na.rm", true))
                .doubles();
        if (style.flag("qqline", true)) {
            NormalPlots.lineThrough(
                    guide().with("col", "gray50"),
                    DoubleStream.of(0.25, 0.75).map(quantile).toArray(),
                    quartiles);
        }
    }

    private void leverage(String label) {
        double[] all = values("hatvalues", null);
        if (Vectors.any(all, h -> h >= 1 - 1e-10)) {
            context.warn("not plotting observations with leverage one");
        }
        double[] leverages = Vectors.map(all, h -> h >= 1 - 1e-10 ? Double.NaN : h);
        double[] residuals = values("rstandard", "pearson");
        if (Vectors.finiteRange(leverages)[1] < 0) return;
        scatter(
                plot.orElse("xlim", 0, Vectors.finiteRange(leverages)[1])
                        .orElse("ylim", Styles.widened(Vectors.finiteRange(residuals), 0.08)),
                leverages,
                residuals,
                "Leverage",
                label,
                values("cooks.distance", null),
                true);
        guide().horizontal(0);
        guide().vertical(0);
        double right = Math.min(0.999, plot.canvas().xScale().at(1));
        double[] h = Vectors.of(101, i -> right * (i + 1) / 101);
        for (double level : style.numbers("cook.levels")) {
            for (int sign : new int[] {-1, 1}) {
                double[] curve = Vectors.map(h, at -> sign * Math.sqrt(level * parameters() * (1 - at) / at));
                guide().with("col", 8).with("lty", 2).lines(h, curve);
                plot.plain()
                        .with("tick", Lgl.FALSE)
                        .with("las", 2)
                        .with("mgp", 0.25, 0.25, 0)
                        .using("cex.axis", "cex.id")
                        .with("col.axis", 8)
                        .axis(4, new double[] {curve[100]}, Dbl.of(level));
            }
        }
        if (style.has("cook.levels")) {
            context.invoke(
                    "legend",
                    Named.NONE
                            .with("x", "bottomleft")
                            .with("legend", "Cook's distance")
                            .with("lty", 2)
                            .with("col", 8)
                            .with("text.col", 8)
                            .with("bty", "n")
                            .with("x.intersp", 0.25)
                            .dots());
        }
    }
}
