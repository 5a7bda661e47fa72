package epi.library.survminer;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.support.Named;
import epi.library.survival.curves.Curves;
import epi.library.tidy.ggplot2.PlotFunctions;
import epi.library.tidy.ggplot2.PlotParts;
import epi.library.tidy.patchwork.Arrangements;
import epi.library.tidy.patchwork.FigureReader;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** {@code ggsurvplot}, whose result is a list of ggplots that are drawn one above another. */
final class SurvivalPlotFunctions {
    /** The parts under the curves, each before the argument that asks for it. */
    private static final List<String> PARTS =
            List.of("table", "risk.table", "cumevents", "cumevents", "ncensor.plot", "ncensor.plot");

    private static final String KNOWN =
            "fun|color|palette|linetype|size|linewidth|conf.int(.fill|.style|.alpha)?|pval(.method)?(.size|.coord)?|surv.median.line"
                    + "|(risk.table|cumevents|cumcensor|tables|ncensor.plot)(.title|.col|.height|.fontsize|.y.text|.y.text.col|.theme)?|surv.plot.height|ggtheme|fontsize|font.family"
                    + "|break.(time|x|y).by|surv.scale|xscale|censor(.shape|.size)?|title|subtitle|submain|caption|[xy]lab|[xy]lim|axes.offset|legend(.title|.labs)?";

    /** Panels have no tables under them. */
    private static final String IN_PANELS =
            "(?!risk.table|cum|tables|ncensor)(" + KNOWN + "|nrow|ncol|scales|labeller|(short.)?panel.labs)";

    private SurvivalPlotFunctions() {}

    @Builtin(
            name = "ggsurvplot",
            args =
                    "fit, data = NULL, fun = NULL, ..., !group.by = NULL, facet.by = NULL, add.all = FALSE, combine = FALSE, !test.for.trend = FALSE, !log.rank.weights = '1'",
            help =
                    "Survival curves with bands (conf.int), the log-rank P-value (pval) and the numbers at risk (risk.table).")
    static Lst ggsurvplot(
            Context context,
            Value fit,
            @Nullable Lazy data,
            @Nullable Value fun,
            Dots given,
            String[] facets,
            boolean addAll,
            boolean combine) {
        Lst arguments = PlotParts.given(context, given.and("fun", fun));
        SurvminerThemes.noteUnknown(context, List.of(arguments.labels()), facets.length > 0 ? IN_PANELS : KNOWN);
        boolean several = fit instanceof Lst && !fit.isObject();
        if ((facets.length > 0 ? 1 : 0) + (addAll ? 1 : 0) + (several ? 1 : 0) > 1)
            throw new EpiError("ggsurvplot() in epi takes only one of facet.by, add.all and a list of fits");
        if (several)
            return combine ? combined(context, fit.asList(), arguments) : each(context, fit.asList(), arguments);
        Curves curves = Curves.of(fit);
        if (facets.length == 0 && !addAll) return parts(context, curves, curves, arguments);
        Lst rows = CurveSets.data(context, curves, data == null ? null : context.eval(data.expr(), data.env()));
        if (addAll) {
            Curves all = CurveSets.refitted(context, curves, rows, terms -> Dbl.of(1));
            return parts(
                    context,
                    CurveSets.pooled(List.of(all, curves), (k, name) -> k == 0 ? "all" : name.replace('=', ':')),
                    curves,
                    arguments);
        }
        CurvePanels panels = CurvePanels.of(context, curves, rows, facets, Named.of(arguments));
        return new SurvivalChart(context, panels.curves(), Named.of(arguments), panels).curvePlot(panels.curves());
    }

    @Builtin(
            name = "ggsurvplot_facet",
            args = "fit, data, facet.by, ...",
            help = "As ggsurvplot, in a panel for each level of one or two columns.")
    static Value inPanels(Context context, Value fit, Value data, Value facets, Dots rest) {
        return context.invoke("ggsurvplot", Dots.of(fit, data).and(rest).and("facet.by", facets));
    }

    @Builtin(
            name = {"ggsurvplot_combine", "ggsurvplot_list", "ggsurvplot_add_all"},
            args = "fit, data = NULL, ...",
            help =
                    "As ggsurvplot: a list of fits in one plot or in one each, or a fit with the curve of all its groups.")
    static Value variant(Context context, Value fit, Value data, Dots rest) {
        return context.invoke(
                "ggsurvplot",
                Dots.of(fit, data)
                        .and(rest)
                        .and("combine", context.name().endsWith("combine"))
                        .and("add.all", context.name().endsWith("all")));
    }

    private static Lst combined(Context context, Lst fits, Lst arguments) {
        Curves all = CurveSets.pooled(Items.map(fits.data(), Curves::of), (k, name) -> fits.name(k) + "::" + name);
        return parts(
                context,
                all,
                all,
                Named.of(arguments).orElse("conf.int", Lgl.FALSE).dots().toList());
    }

    /** Titles, and lists of legends, are dealt out among the fits. */
    private static Lst each(Context context, Lst fits, Lst arguments) {
        return Lst.along(fits, k -> {
                    Named own =
                            Named.of(arguments).orElse("title", fits.name(k).isEmpty() ? null : Str.of(fits.name(k)));
                    for (String name : List.of("title", "legend.title", "legend.labs")) {
                        if (own.get(name) instanceof Vector all
                                && all.length() == fits.length()
                                && (all instanceof Lst || !name.equals("legend.labs")))
                            own = own.with(name, PlotParts.listOf(all).get(k));
                    }
                    Curves curves = Curves.of(fits.get(k));
                    return parts(context, curves, curves, own.dots().toList());
                })
                .withClass("list", "ggsurvplot_list");
    }

    private static Lst parts(Context context, Curves curves, Curves tested, Lst arguments) {
        Named options = Named.of(arguments);
        SurvivalChart chart = new SurvivalChart(context, curves, options, null);
        Predicate<String> wanted = name -> options.get(name) instanceof Str || options.flag(name, false);
        Lst.Builder parts = Lst.builder().add("plot", chart.curvePlot(tested));
        if (wanted.test("risk.table")) parts.add("table", chart.table("risk.table"));
        if (wanted.test("cumevents")) parts.add("cumevents", chart.table("cumevents"));
        if (wanted.test("cumcensor") || wanted.test("ncensor.plot"))
            parts.add("ncensor.plot", wanted.test("cumcensor") ? chart.table("cumcensor") : chart.censoringPlot());
        return parts.add("data.survplot", chart.data())
                .add("data.survtable", chart.counts())
                .build("ggsurvplot", "ggsurv", "list")
                .withAttr("heights", arguments.where(j -> arguments.name(j).endsWith(".height")));
    }

    /** Release a70cfd2 stored each part as the fit with the arguments. */
    private static Lst remade(Context context, Lst stored) {
        Curves curves = Curves.of(stored.get("fit"));
        return parts(
                context, curves, curves, Dots.fromList(stored).without("fit").toList());
    }

    @Builtin(
            name = {"print.ggsurv.curves", "print.ggsurv.table"},
            args = "x, ~...",
            help = "Draws a part of a ggsurvplot that an earlier release saved.")
    static void drawStored(Context context, Lst x) {
        context.print(remade(context, x).get(x.inherits("ggsurv.table") ? "table" : "plot"));
    }

    private static Lst stacked(Context context, Lst given, Dots sizes) {
        Lst x = given.get("plot").inherits("ggsurv.curves") ? remade(context, given.list("plot")) : given;
        Named heights = new Named(sizes.and(Dots.fromList(PlotParts.listOf(x.attrOrNull("heights")))));
        int[] shown = Positions.where(PARTS.size() / 2, k -> x.has(PARTS.get(2 * k)));
        double[] shares = Vectors.of(
                shown.length,
                k -> heights.number(PARTS.get(2 * shown[k] + 1) + ".height", heights.number("tables.height", 0.25)));
        return Arrangements.of(
                Lst.tabulate(shown.length + 1, k -> x.get(k == 0 ? "plot" : PARTS.get(2 * shown[k - 1]))),
                0,
                1,
                Null.VALUE,
                Dbl.tabulate(
                        shown.length + 1,
                        k -> k == 0 ? heights.number("surv.plot.height", 1 - Vectors.sum(shares)) : shares[k - 1]),
                "v");
    }

    @Builtin(
            name = {"print.ggsurvplot", "plot.ggsurvplot"},
            args = "x, ..., newpage = TRUE",
            help = "Draws the result of ggsurvplot.")
    static Value draw(Context context, Lst x, Dots heights, boolean newPage) {
        FigureReader.print(context, stacked(context, x, heights), newPage, null);
        return context.invisible(x);
    }

    @Builtin(
            name = {"+.ggsurv", "%++%"},
            args = "e1, e2",
            help = "Adds a theme or titles to every plot of a ggsurvplot.")
    static Value plus(Context context, Lst x, Value part) {
        if (!part.inherits("theme") && !part.inherits("labels"))
            throw new EpiError(
                    "Only a theme or titles can be added to a whole ggsurvplot.\nAdd a layer to its curves, as in g$plot <- g$plot + geom_hline(yintercept = 0.5)");
        return x.map(each -> each.inherits("ggplot") ? PlotFunctions.added(context, each.asList(), part) : each);
    }

    @Builtin(
            name = "arrange_ggsurvplots",
            args = "x, print = TRUE, title = NA, ncol = 2, nrow = 1, ...",
            help = "Several ggsurvplots on one page, filled by columns.")
    static Value arrange(Context context, Lst x, boolean print, Vector title, int ncol, int nrow, Dots heights) {
        Lst result = Arrangements.of(
                        x.map(each -> stacked(context, each.asList(), heights)),
                        nrow,
                        ncol,
                        Null.VALUE,
                        Null.VALUE,
                        "none")
                .with("cells", Int.range(0, nrow * ncol - 1).withDim(nrow, ncol))
                .with("top", title.anyNa() ? Null.VALUE : title);
        return print ? FigureReader.print(context, result, true, null) : result;
    }
}
