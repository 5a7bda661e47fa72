package epi.library.survminer;

import epi.chart.facet.Faceting;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.library.tidy.ggplot2.PlotDraft;
import epi.library.tidy.ggplot2.PlotParts;
import epi.library.tidy.patchwork.Arrangements;
import epi.library.tidy.patchwork.FigureReader;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** The martingale residuals of a Cox model without covariates, against each term (Therneau, Grambsch and Fleming, 1990). */
final class FunctionalForms {
    private FunctionalForms() {}

    @Builtin(
            name = "ggcoxfunctional",
            args =
                    "formula, data = NULL, fit, iter = 0, f = 0.6, point.col = 'red', point.size = 1, point.shape = 19, point.alpha = 1, xlim = NULL, ylim = NULL, ylab = 'Martingale Residuals \\nof Null Cox Model', title = NULL, caption = NULL, ggtheme = NULL, font.main = NULL, font.x = NULL, font.y = NULL, font.tickslab = NULL",
            help = "Plots that suggest the form in which a covariate should enter a Cox model.")
    static Value forms(Context context, @Nullable Value formula, Value data, @Nullable Value given, Named options) {
        Value model = given != null ? given : Null.or(formula);
        Value fit = model instanceof Call
                ? context.invoke(
                        "survival::coxph", Dots.of(model).and("data", data).and("x", true))
                : model;
        if (!fit.inherits("coxph")) throw new EpiError("ggcoxfunctional needs a Cox model or its formula");
        Vector design =
                (fit.asList().has("x") ? fit.asList().get("x") : context.invoke("model.matrix", fit)).asVector();
        Value empty = context.invoke("survival::coxph", context.eval(Call.of("~", Symbol.of("y"), Dbl.of(1)), (Env)
                context.invoke("list2env", Lst.single("y", fit.asList().get("y")))));
        Vector residuals = context.invoke("residuals", empty).asVector().bare();
        return Lst.tabulate(design.ncol(), j -> {
                    Vector x = Frames.column(design, j).bare();
                    Lst smooth = context.invoke(
                                    "lowess", options.only("f", "iter").after(x, residuals))
                            .asList();
                    return new PlotDraft(
                                    context,
                                    Lst.builder()
                                            .add("x", x)
                                            .add("y", residuals)
                                            .build(),
                                    "x",
                                    "x",
                                    "y",
                                    "y")
                            .add(
                                    "geom_point",
                                    PlotDraft.with("colour", options.required("point.col"))
                                            .with("size", options.get("point.size"))
                                            .with("shape", options.get("point.shape"))
                                            .with("alpha", options.get("point.alpha")))
                            .add("geom_line", PlotDraft.with("data", Frames.of(smooth)))
                            .add(
                                    "coord_cartesian",
                                    options.only("xlim", "ylim")
                                            .orElse("ylim", Vectors.finiteRange(smooth.numbers("y"))))
                            .add(
                                    "labs",
                                    PlotDraft.with("x", design.labels(1)[j]).with("y", Null.VALUE))
                            .add(SurvminerThemes.chosen(options))
                            .plot();
                })
                .withNames(design.dimnames(1))
                .withClass("ggcoxfunctional", "ggsurv", "list")
                .withAttr(
                        "titles",
                        Lst.builder()
                                .addIfPresent("left", options.get("ylab"))
                                .addIfPresent("top", options.get("title"))
                                .addIfPresent("bottom", options.get("caption"))
                                .build());
    }

    @Builtin(
            name = "print.ggcoxfunctional",
            args = "x, ~..., newpage = TRUE",
            help = "Draws the result of ggcoxfunctional.")
    static void draw(Context context, Lst x, boolean newPage) {
        Lst page = Arrangements.of(
                x.withClass(), Faceting.dimensions(x.length(), 0, 0)[1], 0, Null.VALUE, Null.VALUE, "none");
        FigureReader.print(context, PlotParts.putAll(page, PlotParts.listOf(x.attrOrNull("titles"))), newPage, null);
    }
}
