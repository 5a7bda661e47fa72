package epi.library.metafor;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;

/** Funnel plots. */
public final class FunnelPlots {
    private FunnelPlots() {}

    @Builtin(
            name = "funnel",
            args =
                    "x, vi, sei, !..., yaxis = 'sei', xlim, ylim, xlab, ylab, at, atransf, digits = 2, level = 95, addtau2 = FALSE, back = 'gray90', shade = 'white', "
                            + "hlines = 'white', refline, lty = 3, pch = 19, col, bg, cex, label = FALSE, legend = FALSE, main, las",
            help = "Draws each study's estimate against its precision, with the region where most should lie.")
    static Value funnel(Context context, Dots arguments) {
        Named options = new Named(arguments);
        Value x = options.required("x");
        Lst fit = x.inherits("rma") ? x.asList() : Lst.EMPTY;
        if (!fit.has("yi") && !x.isNumeric())
            throw new EpiError("funnel() needs a fit of rma(), or estimates with 'vi' or 'sei'");
        boolean residual = fit.has("yi") && fit.number("int.only") == 0;
        double[] y =
                residual ? MetaMethods.fitted(context, fit).doubles() : fit.has("yi") ? fit.numbers("yi") : x.doubles();
        double[] v = fit.has("yi")
                ? fit.numbers("vi")
                : options.numbers("vi", Vectors.map(options.numbers("sei"), s -> s * s));
        if (v.length != y.length || y.length == 0) throw new EpiError("each estimate needs 'vi' or 'sei'");
        double[] se = Vectors.of(
                y.length,
                i -> Math.sqrt(v[i]
                        + (residual
                                ? fit.number("tau2")
                                        - LabelledMatrices.of(fit.get("vb"))
                                                .quadraticForm(LabelledMatrices.of(fit.get("X"))
                                                        .row(i))
                                : 0)));
        int kind = List.of("sei", "vi", "seinv", "vinv").indexOf(options.choice("yaxis", "sei", "vi", "seinv", "vinv"));
        double power = new double[] {1, 2, -1, -2}[kind];
        double[] heights = Vectors.map(se, s -> Math.pow(s, power));
        double[] reach = Vectors.finiteRange(heights);
        double[] ylim = options.numbers("ylim", power > 0 ? new double[] {reach[1], 0} : reach);
        double centre = options.number("refline", fit.has("yi") && !residual ? fit.number("beta") : 0);
        double tau2 = options.flag("addtau2", false) && fit.has("tau2") && !residual ? fit.number("tau2") : 0;
        double[] levels = Arrays.stream(options.numbers("level", 95))
                .map(Studies::level)
                .sorted()
                .toArray();
        double widest = Wald.critical(levels[levels.length - 1])
                * Math.sqrt(tau2 + Vectors.maxAbs(Vectors.filter(v, Double::isFinite)));
        double[] xlim =
                options.numbers("xlim", Vectors.finiteRange(y, new double[] {centre - widest, centre + widest}));
        if (xlim.length != 2 || ylim.length != 2) throw new EpiError("'xlim' and 'ylim' need two values each");
        if (power > 0 && ylim[0] < ylim[1]) ylim = new double[] {ylim[1], ylim[0]};
        Plot plot = Plot.of(
                context,
                options.only("main", "las")
                        .with(
                                "xlab",
                                residual
                                        ? options.text("xlab", "Residual Value")
                                        : MetaPlots.scale(fit.has("yi") ? fit.text("measure") : "", options))
                        .with(
                                "ylab",
                                options.text(
                                        "ylab",
                                        List.of(
                                                        "Standard Error",
                                                        "Variance",
                                                        "Inverse Standard Error",
                                                        "Inverse Variance")
                                                .get(kind))));
        plot.start(xlim, ylim);
        double[] usr = context.invoke("par", Str.of("usr")).doubles();
        plot.with("col", options.get("back"))
                .with("border", Lgl.NA)
                .rectangles(new double[] {usr[0]}, new double[] {usr[2]}, new double[] {usr[1]}, new double[] {usr[3]});
        plot.with("col", options.get("hlines"))
                .horizontal(context.invoke("pretty", Dbl.of(ylim)).doubles());
        double low = Math.max(power > 0 ? 0 : 1e-6, Math.min(usr[2], usr[3]));
        double[] outline = Vectors.of(200, i -> low + (Math.max(usr[2], usr[3]) - low) * Math.min(i, 199 - i) / 99);
        String[] shades = options.texts("shade", "white");
        for (int k = levels.length - 1; k >= 0; k--) {
            double z = Wald.critical(levels[k]);
            plot.with("col", shades[k % shades.length])
                    .with("lty", options.get("lty"))
                    .polygon(
                            Vectors.of(
                                    200,
                                    i -> centre
                                            + (i < 100 ? -z : z) * Math.sqrt(tau2 + Math.pow(outline[i], 2 / power))),
                            outline);
        }
        plot.with("lty", options.get("lty")).vertical(centre);
        Plot marks = Plot.of(context, options.only("pch", "col", "bg", "cex"));
        if (fit.has("fill")) {
            double[] filled = fit.numbers("fill");
            marks = marks.with("pch", Vectors.map(filled, added -> added == 1 ? 21 : options.number("pch", 19)))
                    .orElse("bg", "white");
        }
        marks.points(y, heights);
        Vector labels = fit.has("slab") ? fit.vector("slab") : Int.range(1, y.length);
        if (!options.or("label", Lgl.FALSE).isFalse())
            plot.with("pos", 4).with("cex", 0.8).text(y, heights, Str.of(labels.strings()));
        if (!options.or("legend", Lgl.FALSE).isFalse()) {
            context.invoke(
                    "legend",
                    Dots.of(Str.of("topright"))
                            .and(
                                    "legend",
                                    Str.tabulate(levels.length, k -> "p > " + MetaPrinting.fixed(1 - levels[k], 2)))
                            .and("fill", shades)
                            .and("bg", "white"));
        }
        double[] ticks =
                options.numbers("at", context.invoke("pretty", Dbl.of(xlim)).doubles());
        plot.axis(1, ticks, MetaPlots.tickLabels(context, ticks, options));
        plot.axis(2);
        plot.finish();
        return context.invisible(
                Lst.builder().add("x", y).add("y", heights).add("slab", labels).frame());
    }
}
