package epi.library.metafor;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.meta.MetaRegression;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Str;
import epi.value.Value;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Plots that check a meta-analysis. Forest and funnel plots have classes of their own. */
final class StudyPlots {
    private StudyPlots() {}

    @Builtin(
            name = "plot.infl.rma.uni",
            args = "x, ~layout, ...",
            help = "Plots each measure of influence by study; influential ones are red.")
    static void plot(Context context, Lst x, Named style) {
        Lst measures = x.list("inf");
        String[] marks = measures.texts("inf");
        Plot.of(context, Named.NONE).keepingLayout(() -> {
            context.invoke("par", Dots.NONE.and("mfrow", Int.of(4, 2)).and("mar", Dbl.of(2, 3, 2, 1)));
            for (int j = 0; j < measures.indexOf("inf"); j++) {
                Named looks = style.with("main", measures.name(j))
                        .with("type", "o")
                        .orElse("pch", 21)
                        .with("xlab", "")
                        .with("ylab", "");
                context.invoke(
                        "plot",
                        looks.after(measures.get(j))
                                .and("bg", Str.tabulate(marks.length, i -> marks[i].isEmpty() ? "black" : "red")));
            }
        });
    }

    private static Value scatter(Context context, Lst fit, double[] x, double[] y, Named looks) {
        context.invoke("plot", looks.after(Dbl.of(x), Dbl.of(y)));
        return context.invisible(Frames.of(Lst.builder()
                .add("x", x)
                .add("y", y)
                .add("slab", fit.get("slab"))
                .build()));
    }

    @Builtin(
            name = "plot.rma.uni",
            args = "x, qqplot = FALSE, ~...",
            help = "The forest, funnel and radial plots of a meta-analysis, and its residuals.")
    static void overview(Context context, Lst fit, boolean normal) {
        Plot.of(context, Named.NONE).keepingLayout(() -> {
            context.invoke("par", Dots.NONE.and("mfrow", Int.of(2, 2)));
            context.invoke("forest", Dots.of(fit).and("main", "Forest Plot"));
            context.invoke("funnel", Dots.of(fit).and("main", "Funnel Plot"));
            if (fit.number("int.only") == 1) radial(context, fit, Dots.NONE.and("main", "Radial Plot"));
            if (normal) quantiles(context, fit, "rstandard", Dots.NONE);
            else
                context.invoke(
                        "plot",
                        Dots.of(MetaDiagnostics.standardised(fit, false, null).get("z"))
                                .and("type", "o")
                                .and("pch", 19)
                                .and("main", "Standardized Residuals")
                                .and("xlab", "Study")
                                .and("ylab", ""));
        });
    }

    @Builtin(
            name = "qqnorm.rma.uni",
            args = "y, type = c('rstandard', 'rstudent'), !envelope, ...",
            help = "A normal quantile plot of the standardised residuals.")
    static Value quantiles(Context context, Lst fit, String type, Dots style) {
        Value drawn = context.invoke(
                "qqnorm",
                Dots.of(MetaDiagnostics.standardised(fit, type.equals("rstudent"), null)
                                .get("z"))
                        .and(new Named(style).orElse("pch", 19).dots()));
        context.invoke("abline", Dbl.of(0), Dbl.of(1));
        return context.invisible(drawn);
    }

    @Builtin(
            name = "baujat",
            args = "x, symbol = 'ids', ~grid, ~progbar, ...",
            help = "Plots each study's influence against its share in the heterogeneity.")
    static Value baujat(Context context, Value given, Value symbol, Named style) {
        Lst fit = MetaMethods.fit(given);
        MetaDiagnostics.Deletions all = MetaDiagnostics.Deletions.of(fit);
        MetaRegression model = MetaFitting.model(fit);
        MetaRegression.Weighted whole = model.at(fit.number("tau2"));
        double[] x = Vectors.product(whole.weights(), Vectors.map(whole.residuals(), r -> r * r));
        double[] y = Vectors.of(
                x.length,
                i -> Math.pow(all.studies().get(i).residual() - whole.residuals()[i], 2)
                        / LabelledMatrices.of(all.fits().get(i).get("vb"))
                                .quadraticForm(model.x().row(i)));
        Named looks = style.orElse(
                        "xlab",
                        MetaFitting.isCommon(fit.text("method"))
                                ? "Contribution to Overall Heterogeneity"
                                : "Squared Pearson Residual")
                .orElse(
                        "ylab",
                        fit.number("int.only") == 1 ? "Influence on Overall Result" : "Influence on Fitted Value");
        Value result = scatter(
                context, fit, x, y, symbol instanceof Str ? looks.with("type", "n") : looks.with("pch", symbol));
        if (symbol instanceof Str kind) {
            Plot.of(context, looks.only("cex"))
                    .text(
                            x,
                            y,
                            Str.of(
                                    kind.text(0).equals("slab")
                                            ? fit.texts("slab")
                                            : Int.range(1, x.length).strings()));
        }
        return context.invisible(result);
    }

    @Builtin(
            name = "labbe",
            args = "x, !transf, !targs, psize, ~grid, ...",
            help = "L'Abbé's plot of each study's outcome in one group against that in the other.")
    static Value groups(Context context, Value given, double @Nullable [] sizes, Named style) {
        Lst fit = PublicationBias.withoutModerators(given);
        String measure = fit.text("measure");
        if (!fit.has("tables") || fit.has("fill") || !measure.matches("RR|OR|RD"))
            throw new EpiError(
                    "labbe() needs a fit of rma() to the counts of tables, with measure \"RR\", \"OR\" or \"RD\"");
        Matrix cells = LabelledMatrices.of(fit.get("tables"));
        IntFunction<double[]> outcome = first -> Vectors.of(cells.rows(), i -> {
            double risk = cells.get(i, first) / (cells.get(i, first) + cells.get(i, first + 1));
            return measure.equals("RD") ? risk : Math.log(measure.equals("RR") ? risk : risk / (1 - risk));
        });
        String scale = measure.equals("RD") ? "Risk" : measure.equals("RR") ? "Log Risk" : "Log Odds";
        double[] weights = MetaMethods.weights(fit).doubles();
        double[] range = Vectors.finiteRange(outcome.apply(0), outcome.apply(2));
        Value result = scatter(
                context,
                fit,
                outcome.apply(2),
                outcome.apply(0),
                style.orElse("xlim", range)
                        .orElse("ylim", range)
                        .orElse("xlab", scale + " (Group 2)")
                        .orElse("ylab", scale + " (Group 1)")
                        .orElse("pch", 21)
                        .orElse("bg", "gray")
                        .orElse(
                                "cex",
                                sizes != null
                                        ? sizes
                                        : Vectors.map(weights, w -> 3 * Math.sqrt(w / Vectors.maxAbs(weights)))));
        context.invoke("abline", Dbl.of(0), Dbl.of(1));
        context.invoke("abline", Dots.of(Dbl.of(fit.number("beta")), Dbl.of(1)).and("lty", 2));
        return context.invisible(result);
    }

    @Builtin(
            name = {"radial", "galbraith"},
            args = "x, !center = FALSE, !transf, !atransf, ...",
            help = "Galbraith's plot of standardised estimates against precision.")
    static Value radial(Context context, Value given, Dots style) {
        Lst fit = PublicationBias.withoutModerators(given);
        double[] x = Vectors.map(fit.numbers("vi"), v -> 1 / Math.sqrt(v + fit.number("tau2")));
        double[] y = Vectors.product(x, fit.numbers("yi"));
        Value limits = context.invoke("range", Dbl.of(y), Dbl.of(-2, 2));
        Value result = scatter(
                context,
                fit,
                x,
                y,
                new Named(style)
                        .orElse("pch", 19)
                        .orElse("xlim", 0, Vectors.maxAbs(x))
                        .orElse("ylim", limits)
                        .orElse("xlab", "Inverse Standard Error")
                        .orElse("ylab", "Standardised Estimate"));
        for (int side = -1; side <= 1; side++) {
            context.invoke(
                    "abline",
                    Dots.of(Dbl.of(side * Wald.critical(1 - fit.number("level"))), Dbl.of(fit.number("beta")))
                            .and("lty", side == 0 ? 1 : 3));
        }
        return context.invisible(result);
    }

    @Builtin(
            name = "regplot",
            args =
                    "x, mod, pred = TRUE, ci = TRUE, pi = FALSE, transf, atransf, refline, label = FALSE, psize, !predlim, !xvals, !legend = FALSE, ...",
            help = "A bubble plot of the studies against a moderator, with the fitted line and its band.")
    static Value bubbles(
            Context context,
            Value given,
            @Nullable Value chosen,
            boolean line,
            boolean band,
            boolean prediction,
            @Nullable Value transform,
            @Nullable Value axis,
            double @Nullable [] reference,
            Value labelled,
            double @Nullable [] sizes,
            Named style) {
        Lst fit = MetaMethods.fit(given);
        Matrix design = LabelledMatrices.of(fit.get("X"));
        String[] names = fit.vector("X").labels(1);
        int column = chosen == null
                ? (names.length == 2 ? 1 : -1)
                : chosen instanceof Str name ? List.of(names).indexOf(name.text(0)) : chosen.ints()[0] - 1;
        if (column < 0 || column >= names.length)
            throw new EpiError("'mod' must be one of the moderators\nThe columns are " + Names.listed(names));
        double[] x = design.column(column);
        double[] y =
                MetaMethods.transformed(context, transform, fit.numbers("yi")).data();
        double[] weights = MetaMethods.weights(fit).doubles();
        Named looks = style.orElse("xlab", names[column])
                .orElse("pch", 21)
                .orElse("bg", "darkgray")
                .orElse(
                        "ylab",
                        MetaPlots.scale(
                                fit.text("measure"),
                                Named.NONE.with("transf", transform).with("atransf", axis)))
                .orElse(
                        "cex",
                        sizes != null ? sizes : Vectors.map(weights, w -> 3 * Math.sqrt(w / Vectors.maxAbs(weights))));
        Value result = scatter(context, fit, x, y, looks.with("type", "n").with("yaxt", axis == null ? "s" : "n"));
        Plot plot = Plot.of(context, Named.NONE);
        if (axis != null) {
            double[] ticks = context.invoke("axTicks", Int.of(2)).doubles();
            plot.axis(2, ticks, MetaPlots.tickLabels(context, ticks, Named.NONE.with("atransf", axis)));
        }
        double[] usr = context.invoke("par", Str.of("usr")).doubles();
        double[] at = Vectors.of(100, i -> usr[0] + (usr[1] - usr[0]) * i / 99);
        Matrix rows =
                Matrix.of(at.length, names.length, (i, j) -> j == column ? at[i] : Vectors.mean(design.column(j)));
        Lst curve = MetaMethods.predict(context, fit, LabelledMatrices.value(rows), true, false, null, null, transform);
        if (band) {
            plot.with("col", "gray85")
                    .with("border", Lgl.NA)
                    .polygon(
                            Vectors.of(200, i -> at[Math.min(i, 199 - i)]),
                            Vectors.of(200, i -> curve.numbers(i < 100 ? "ci.lb" : "ci.ub")[Math.min(i, 199 - i)]));
        }
        for (String limit : List.of("pi.lb", "pi.ub"))
            if (prediction && curve.has(limit)) plot.with("lty", 3).lines(at, curve.numbers(limit));
        if (reference != null) plot.horizontal(reference);
        if (line) plot.with("lwd", 2).lines(at, curve.numbers("pred"));
        Plot.of(context, looks.only("pch", "col", "bg", "cex")).points(x, y);
        if (!labelled.isFalse()) plot.with("pos", 3).with("cex", 0.8).text(x, y, Str.of(fit.texts("slab")));
        plot.box();
        return context.invisible(result);
    }
}
