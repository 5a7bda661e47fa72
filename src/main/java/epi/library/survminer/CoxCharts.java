package epi.library.survminer;

import epi.chart.facet.Faceting;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.library.survival.cox.ProportionalHazards;
import epi.library.tidy.ggplot2.PlotDraft;
import epi.library.tidy.patchwork.Arrangements;
import epi.library.tidy.patchwork.FigureReader;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Coercion;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Plots of a Cox model's residuals. */
final class CoxCharts {
    private static final String POINTS = "point.size = 1, point.shape = 19, point.alpha = 1";

    private CoxCharts() {}

    private static Named points(Named options, String colour) {
        return PlotDraft.with("colour", options.or("point.col", Str.of(colour)))
                .with("size", options.number("point.size", 1))
                .with("shape", options.or("point.shape", Dbl.of(19)))
                .with("alpha", options.number("point.alpha", 1));
    }

    @Builtin(
            name = "ggcoxzph",
            args = "fit, resid = TRUE, se = TRUE, df = 4, nsmo = 40, var, point.col = 'red', ...",
            help =
                    "Plots the scaled Schoenfeld residuals of each term, with its test. It takes point.size, point.shape, point.alpha, caption, ggtheme and fonts.")
    static Lst trends(
            Context context,
            Lst fit,
            boolean resid,
            boolean se,
            int df,
            int points,
            @Nullable Value which,
            Value colour,
            Dots rest) {
        if (!fit.inherits("cox.zph")) throw new EpiError("ggcoxzph needs the result of cox.zph");
        SurvminerThemes.noteUnknown(
                context,
                Positions.each(rest.size(), rest::name),
                "point.(size|shape|alpha)|caption|ggtheme|[xy]lab|title|legend|font.family");
        Named options = new Named(rest).with("point.col", colour);
        Matrix tests = LabelledMatrices.of(fit.get("table"));
        Vector marks = ProportionalHazards.timeMarks(fit);
        Lst.Builder plots = Lst.builder();
        for (int term : ProportionalHazards.chosen(fit, which)) {
            ProportionalHazards.Trend trend = ProportionalHazards.Trend.of(fit, term, df, points);
            PlotDraft plot = new PlotDraft(
                            context,
                            Lst.builder()
                                    .add("x", trend.x())
                                    .add("y", trend.fit())
                                    .add("lower", trend.lower())
                                    .add("upper", trend.upper())
                                    .build(),
                            "x",
                            "x",
                            "y",
                            "y")
                    .add("geom_line", Named.NONE);
            Lst residuals = Lst.builder()
                    .add("x", fit.numbers("x"))
                    .add("y", LabelledMatrices.of(fit.get("y")).column(term))
                    .frame();
            if (resid)
                plot.add(
                        "geom_point",
                        points(options, "red").with("data", residuals).with("na.rm", true));
            for (String limit : se ? List.of("upper", "lower") : List.<String>of())
                plot.add("geom_line", plot.mapping("y", limit).with("linetype", "dashed"));
            if (!Named.of(fit).text("transform", "").equals("identity"))
                plot.add("scale_x_continuous", PlotDraft.with("breaks", marks));
            plot.add(
                    "labs",
                    PlotDraft.with("x", options.or("xlab", Str.of("Time")))
                            .with(
                                    "y",
                                    options.or(
                                            "ylab",
                                            Str.of("Beta(t) for "
                                                    + fit.vector("y").labels(1)[term])))
                            .with(
                                    "title",
                                    options.or(
                                            "title",
                                            Str.of("Schoenfeld Individual Test p: " + rounded(tests.get(term, 2))))));
            plots.add(
                    Integer.toString(term + 1),
                    plot.add(SurvminerThemes.chosen(options)).plot());
        }
        return plots.build("ggcoxzph", "ggsurv", "list")
                .withAttr(
                        "global_pval",
                        tests.rows() > fit.vector("y").ncol() ? Dbl.of(tests.get(tests.rows() - 1, 2)) : null)
                .withAttr("caption", options.get("caption"));
    }

    private static String rounded(double p) {
        return Digits.text(Prose.round(p, 4), 7, 0);
    }

    @Builtin(name = "print.ggcoxzph", args = "x, ~..., newpage = TRUE", help = "Draws the result of ggcoxzph.")
    static void draw(Context context, Lst given, boolean newPage) {
        Named stored = Named.of(given);
        // Release a70cfd2 stored the test with the arguments.
        Lst x = !given.has("fit")
                ? given
                : trends(
                        context,
                        given.list("fit"),
                        stored.flag("resid", true),
                        stored.flag("se", true),
                        stored.integer("df", 4),
                        stored.integer("nsmo", 40),
                        Int.fromPositions(given.get("terms").ints()),
                        given.get("colour"),
                        Dots.NONE);
        Value title = x.attr("global_pval") instanceof Dbl p
                ? Str.of("Global Schoenfeld Test p: " + Digits.text(p.get(0), 4, 0) + "\n")
                : Null.VALUE;
        FigureReader.print(
                context,
                Arrangements.of(
                                x.withClass(),
                                Faceting.dimensions(x.length(), 0, 0)[1],
                                0,
                                Null.VALUE,
                                Null.VALUE,
                                "none")
                        .with("top", title)
                        .with("bottom", x.attrOrNull("caption")),
                newPage,
                null);
    }

    @Builtin(
            name = "ggcoxdiagnostics",
            args =
                    "fit, type = c('martingale', 'deviance', 'score', 'schoenfeld', 'dfbeta', 'dfbetas', 'scaledsch', 'partial'), linear.predictions = NULL, ox.scale = NULL, "
                            + "hline = TRUE, sline = TRUE, sline.se = TRUE, hline.col = 'red', hline.size = 1, hline.alpha = 1, hline.yintercept = 0, hline.lty = 'dashed', "
                            + "sline.col = 'blue', sline.size = 1, sline.alpha = 0.3, sline.lty = 'dashed', point.col = 'black', "
                            + POINTS + ", title = NULL, subtitle = NULL, caption = NULL, ggtheme = NULL",
            help = "Plots a Cox model's residuals against its linear predictor, the row or time, with a smoother.")
    static Value diagnostics(Context context, Lst fit, String type, Named options) {
        if (!fit.inherits("coxph")) throw new EpiError("ggcoxdiagnostics needs a Cox model");
        boolean single = type.equals("martingale") || type.equals("deviance");
        String across = options.orElse(
                        "ox.scale",
                        options.flag("linear.predictions", single) ? "linear.predictions" : "observation.id")
                .choice("ox.scale", "linear.predictions", "observation.id", "time");
        Vector residuals =
                context.invoke("residuals", Dots.of(fit).and("type", type)).asVector();
        int n = residuals.nrow();
        String[] times = residuals.isMatrix() ? residuals.dimnames(0) : residuals.names();
        double[] x =
                switch (across) {
                    case "linear.predictions" -> context.invoke("predict", fit).doubles();
                    case "time" ->
                        times != null && type.contains("sch")
                                ? Vectors.of(n, i -> Coercion.parseNumber(times[i]))
                                : new double[0];
                    default -> Int.range(1, n).doubles();
                };
        if (x.length != n)
            throw new EpiError("Residuals of type \"" + type + "\" cannot be plotted against " + across
                    + ".\nSchoenfeld's go with \"time\", and the others with \"linear.predictions\"");
        String[] names = single
                ? new String[] {"residuals"}
                : type.equals("partial")
                        ? residuals.dimnames(1)
                        : fit.vector("coefficients").names();
        Lst data = Lst.builder()
                .add("xval", Dbl.of(x).recycled(residuals.length()))
                .add("res", residuals.doubles())
                .add("covariate", Str.tabulate(residuals.length(), i -> names == null ? "" : names[i / n]))
                .build();
        PlotDraft plot =
                new PlotDraft(context, data, "x", "xval", "y", "res").add("geom_point", points(options, "black"));
        if (options.flag("hline", true))
            plot.add("geom_hline", line(options, "hline").with("yintercept", options.get("hline.yintercept")));
        if (options.flag("sline", true))
            plot.add(
                    "geom_smooth",
                    line(options, "sline")
                            .with("se", options.flag("sline.se", true))
                            .with("method", "loess")
                            .with("formula", "y ~ x"));
        String xTitle =
                across.equals("time") ? "Time" : across.startsWith("linear") ? "Linear Predictions" : "Observation Id";
        return plot.add(
                        "labs",
                        options.only("title", "subtitle", "caption")
                                .with("x", xTitle)
                                .with("y", "Residuals (type = " + type + ")"))
                .add("facet_wrap", PlotDraft.with("facets", "covariate").with("scales", "free"))
                .add(options.or("ggtheme", context.invoke("theme_bw")))
                .plot();
    }

    private static Named line(Named options, String which) {
        return PlotDraft.with("colour", options.required(which + ".col"))
                .with("linewidth", options.get(which + ".size"))
                .with("alpha", options.get(which + ".alpha"))
                .with("linetype", options.get(which + ".lty"));
    }
}
