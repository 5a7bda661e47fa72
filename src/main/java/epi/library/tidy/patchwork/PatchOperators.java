package epi.library.tidy.patchwork;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.library.tidy.ggplot2.PlotFunctions;
import epi.library.tidy.ggplot2.PlotParts;
import epi.library.tidy.ggplot2.PlotSession;
import epi.library.tidy.ggplot2.ThemeFunctions;
import epi.library.tidy.rlang.DynamicDots;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.util.function.IntPredicate;

/** Joining plots as the patchwork package does. A patchwork is a list of its plots, its layout and its annotation. */
final class PatchOperators {
    private static final String LAYOUT =
            "ncol = NULL, nrow = NULL, byrow = NULL, widths = NULL, heights = NULL, guides = NULL, tag_level = NULL, design = NULL, axes = NULL, axis_titles = NULL";

    private PatchOperators() {}

    private static Lst of(Lst plots, Lst layout) {
        return Lst.builder()
                .add("plots", plots)
                .add("layout", layout)
                .add("annotation", Lst.EMPTY)
                .build("patchwork", "gg", "ggplot");
    }

    private static Lst present(Lst arguments) {
        return arguments.where(
                j -> !arguments.get(j).isNull() && !arguments.get(j).inherits("waiver"));
    }

    @Builtin(
            name = "wrap_plots",
            args = "...",
            help = "Joins plots, or a list of them, with the arguments of plot_layout.")
    static Value wrap(Context context, Dots given) {
        Lst all = DynamicDots.values(context, given);
        IntPredicate isOption = j -> !all.name(j).isEmpty() && (", " + LAYOUT).contains(", " + all.name(j) + " =");
        Lst plots = all.where(isOption.negate());
        if (plots.length() == 1 && plots.get(0) instanceof Lst list && !list.isObject()) plots = list;
        for (Value plot : plots.data()) {
            if (!FigureReader.isFigure(plot))
                throw new EpiError("Only know how to add <ggplot> and/or <grob> objects, not " + plot.describe());
        }
        return of(plots, present(all.where(isOption)));
    }

    @Builtin(
            name = "plot_layout",
            args = LAYOUT,
            help = "The rows, columns and sizes of a patchwork; guides = \"collect\" gives it one set of legends.")
    static Value layout(Dots given) {
        return present(given.toList()).withClass("plot_layout", "patch");
    }

    @Builtin(
            name = "plot_annotation",
            args =
                    "title = NULL, subtitle = NULL, caption = NULL, tag_levels = NULL, tag_prefix = NULL, tag_suffix = NULL, tag_sep = NULL, theme = NULL",
            help = "Titles for a whole patchwork, and letters or numbers for its plots.")
    static Value annotation(Dots given) {
        return present(given.toList()).withClass("plot_annotation", "patch");
    }

    @Builtin(
            name = {"plot_spacer", "guide_area"},
            args = "",
            help = "An empty place in a patchwork, or the place for its collected legends.")
    static Value spacer(Context context) {
        return Lst.builder().build(context.name(), "patch", "gg", "ggplot");
    }

    @Builtin(
            name = {"wrap_elements", "free"},
            args = "full, !...",
            help = "A plot that is not aligned with the others of a patchwork.")
    static Value unaligned(Value plot) {
        return Lst.builder().add("plot", plot).build("wrapped_patch", "patch", "gg", "ggplot");
    }

    @Builtin(
            name = "inset_element",
            args =
                    "p, left, bottom, right, top, align_to = c('panel', 'plot', 'full'), !on_top = TRUE, ~clip, ~ignore_tag",
            help = "A plot to lay over the one before it.")
    static Value inset(Value plot, double left, double bottom, double right, double top, String within) {
        return Lst.builder()
                .add("plot", plot)
                .add("part", Dbl.of(left, right, bottom, top))
                .add("panel", within.equals("panel"))
                .build("inset_patch", "patch");
    }

    private static Lst plots(Lst patchwork) {
        return patchwork.list("plots");
    }

    @Builtin(
            name = {"+.patchwork", "+.patch"},
            args = "e1, e2",
            help = "Adds a plot to a patchwork, or a part to its last plot.")
    static Value plus(Context context, Lst left, Value part) {
        Lst patchwork = left.inherits("patchwork") ? left : of(Lst.of(left), Lst.EMPTY);
        Lst plots = plots(patchwork);
        String field = part.inherits("plot_layout") ? "layout" : part.inherits("plot_annotation") ? "annotation" : "";
        if (!field.isEmpty())
            return PlotSession.remember(
                    context, patchwork.with(field, PlotParts.putAll(patchwork.list(field), part.asList())));
        if (FigureReader.isFigure(part) || part.inherits("inset_patch"))
            return PlotSession.remember(context, patchwork.with("plots", PlotParts.appended(plots, part)));
        if (plots.length() == 0) throw new EpiError("The patchwork has no plot to add to.");
        return PlotSession.remember(
                context,
                patchwork.with(
                        "plots",
                        plots.with(plots.length() - 1, addedTo(context, plots.get(plots.length() - 1), part))));
    }

    private static Value addedTo(Context context, Value plot, Value part) {
        if (plot.inherits("patchwork")) return plus(context, plot.asList(), part);
        if (plot.inherits("inset_patch"))
            return plot.asList().with("plot", addedTo(context, plot.asList().get("plot"), part));
        return FigureReader.isPlot(plot) ? PlotFunctions.added(context, plot.asList(), part) : plot;
    }

    @Builtin(
            name = {"|.ggplot", "/.ggplot", "-.ggplot"},
            args = "e1, e2",
            help = "Plots side by side, or one above the other.")
    static Value join(Context context, Value left, Value right) {
        if (!FigureReader.isFigure(left) || !FigureReader.isFigure(right))
            throw new EpiError("Both sides of " + context.name().charAt(0)
                    + " must be plots.\nPut a plot and its layers in parentheses");
        String single = context.name().startsWith("|") ? "nrow" : context.name().startsWith("/") ? "ncol" : "";
        boolean continues = left instanceof Lst list
                && list.inherits("patchwork")
                && Named.of(list.list("layout")).integer(single, 0) == 1;
        return continues
                ? plus(context, left.asList(), right)
                : PlotSession.remember(
                        context,
                        of(
                                Lst.of(left, right),
                                single.isEmpty()
                                        ? Lst.EMPTY
                                        : Lst.builder().add(single, 1).build()));
    }

    @Builtin(
            name = {"&.gg", "*.gg"},
            args = "e1, e2",
            help = "Adds a part to every plot of a patchwork; * leaves out those that are nested.")
    static Value all(Context context, Value left, Value part) {
        if (!left.inherits("patchwork") || part.inherits("patch")) return context.invoke("+", left, part);
        boolean deep = context.name().startsWith("&");
        Lst patchwork = left.asList();
        Lst result = patchwork.with(
                "plots",
                plots(patchwork)
                        .map(plot -> !plot.inherits("patchwork")
                                ? addedTo(context, plot, part)
                                : deep ? all(context, plot, part) : plot));
        if (!deep || !part.inherits("theme")) return PlotSession.remember(context, result);
        Lst annotation = result.list("annotation");
        return PlotSession.remember(
                context,
                result.with(
                        "annotation",
                        PlotParts.put(
                                annotation,
                                "theme",
                                ThemeFunctions.added(PlotParts.listOf(annotation.get("theme")), part.asList()))));
    }

    @Builtin(name = "[[.patchwork", args = "x, i", help = "One plot of a patchwork.")
    static Value plot(Context context, Lst x, Value which) {
        return context.invoke("[[", which instanceof Str ? x.withClass() : plots(x), which);
    }

    @Builtin(name = "[[<-.patchwork", args = "x, i, value", help = "Replaces one plot of a patchwork.")
    static Value replace(Context context, Lst x, int which, Value plot) {
        return x.with("plots", context.invoke("[[<-", plots(x), Int.of(which), plot));
    }
}
