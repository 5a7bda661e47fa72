package epi.library.tidy.patchwork;

import epi.chart.facet.Faceting;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.grid.GridViewports;
import epi.library.support.Named;
import epi.library.tidy.ggplot2.PlotFunctions;
import epi.library.tidy.ggplot2.PlotParts;
import epi.library.tidy.ggplot2.PlotSession;
import epi.library.tidy.rlang.DynamicDots;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Plots in a table, as gridExtra, cowplot and ggpubr arrange them. Each gives a list of the plots and their cells. */
public final class Arrangements {
    private static final String TITLES = "top = NULL, bottom = NULL, left = NULL, right = NULL";
    private static final String[] DRAWN = {"arrangement", "gg", "ggplot"};

    private Arrangements() {}

    private static Value matrix(int[][] cells) {
        return Int.tabulate(cells.length * cells[0].length, at -> cells[at % cells.length][at / cells.length])
                .withDim(cells.length, cells[0].length);
    }

    /** Plots by rows. The alignment is "none", "h", "v" or "hv". */
    public static Lst of(Lst plots, int nrow, int ncol, Value widths, Value heights, String align) {
        return Lst.builder()
                .add("plots", plots)
                .add("cells", matrix(FigureReader.cells(plots.length(), nrow, ncol, true)))
                .add("widths", widths)
                .add("heights", heights)
                .add("align", align)
                .build(DRAWN);
    }

    private static Lst plots(Context context, Dots given, @Nullable Value more) {
        Lst plots = DynamicDots.values(context, given).plus(more == null ? Lst.EMPTY : PlotParts.listOf(more));
        if (plots.length() == 0) throw new EpiError("There are no plots to arrange.");
        return plots;
    }

    /** The arguments of gridExtra after the plots. */
    record Table(
            @Nullable Value grobs,
            @Nullable Vector layoutMatrix,
            @Nullable Integer nrow,
            @Nullable Integer ncol,
            @Nullable Value widths,
            @Nullable Value heights,
            boolean newpage) {}

    @Builtin(
            name = {"gridExtra::grid.arrange", "gridExtra::arrangeGrob"},
            args =
                    "..., grobs = NULL, layout_matrix = NULL, nrow = NULL, ncol = NULL, widths = NULL, heights = NULL, newpage = TRUE, "
                            + TITLES + ", !as.table = TRUE, !respect = FALSE, !padding, !vp, ~name, ~clip",
            help = "Plots in rows and columns. grid.arrange draws them, and arrangeGrob only returns them.")
    static Value arrange(Context context, Dots given, Table table, Value top, Value bottom, Value left, Value right) {
        Lst plots = plots(context, given, table.grobs);
        int nrow = table.nrow != null ? table.nrow : table.heights != null ? table.heights.length() : 0;
        int ncol = table.ncol != null ? table.ncol : table.widths != null ? table.widths.length() : 0;
        if (nrow + ncol == 0) nrow = Faceting.dimensions(plots.length(), 0, 0)[1];
        Lst result = of(
                plots,
                table.layoutMatrix == null ? nrow : 0,
                table.layoutMatrix == null ? ncol : 0,
                Null.or(table.widths),
                Null.or(table.heights),
                "none");
        if (table.layoutMatrix != null) {
            int[] numbers = table.layoutMatrix.ints();
            int[] used = IntStream.of(numbers)
                    .filter(number -> number != Na.INT)
                    .distinct()
                    .sorted()
                    .toArray();
            if (used.length == 0) throw new EpiError("`layout_matrix` places no plot.");
            result = result.with(
                    "cells",
                    Int.of(Vectors.map(numbers, number -> Arrays.binarySearch(used, number)))
                            .withDim(table.layoutMatrix.nrow(), table.layoutMatrix.ncol()));
        }
        result = titled(result, top, bottom, left, right).withClass("gtable", "grob");
        if (context.name().equals("arrangeGrob")) return result;
        FigureReader.read(context, result).draw(GridViewports.place(context, table.newpage, null));
        return context.invisible(result);
    }

    private static Lst titled(Lst arrangement, Value top, Value bottom, Value left, Value right) {
        return arrangement
                .with("top", top)
                .with("bottom", bottom)
                .with("left", left)
                .with("right", right);
    }

    @Builtin(
            name = "ggpubr::annotate_figure",
            args = "p, " + TITLES + ", !fig.lab = NULL",
            help = "Titles around a plot or an arrangement.")
    static Value annotate(Value plot, Value top, Value bottom, Value left, Value right) {
        return titled(of(Lst.of(plot), 1, 1, Null.VALUE, Null.VALUE, "none"), top, bottom, left, right);
    }

    @Builtin(
            name = "ggpubr::text_grob",
            args =
                    "label, just = 'centre', hjust = NULL, vjust = NULL, rot = 0, color = 'black', face = 'plain', size = NULL, lineheight = NULL, family = NULL, x = 0.5, y = 0.5",
            help = "Text for annotate_figure.")
    static Value text(Dots given) {
        return PlotParts.put(given.toList(), "gp", look(new Named(given))).withClass("text", "grob");
    }

    private static Lst look(Named font) {
        return Lst.builder()
                .add("fontsize", font.get("size"))
                .add("fontface", font.get("face"))
                .add("col", font.get("color"))
                .add("fontfamily", font.get("family"))
                .add("lineheight", font.get("lineheight"))
                .build();
    }

    /** The letters in the corners of the plots, as text grobs. */
    private static Value tags(Value labels, int count, Lst look, Value x, Value y, Value hjust, Value vjust) {
        String[] given = labels.strings();
        boolean automatic = given.length == 1 && "auto".equalsIgnoreCase(given[0]);
        return Lst.tabulate(automatic ? count : given.length, k -> {
            UnaryOperator<Value> own =
                    values -> values.length() == 0 ? values : values.asVector().element(k % values.length());
            return Lst.builder()
                    .add(
                            "label",
                            automatic ? Character.toString(given[0].charAt(0) + k % 26) : String.valueOf(given[k]))
                    .add("x", own.apply(x))
                    .add("y", own.apply(y))
                    .add("hjust", own.apply(hjust))
                    .add("vjust", own.apply(vjust))
                    .add("gp", look)
                    .build("text", "grob");
        });
    }

    private static int[] square(int count, Named options) {
        int nrow = options.integer("nrow", 0);
        int ncol = options.integer("ncol", 0);
        return Faceting.dimensions(count, nrow, nrow + ncol == 0 ? (int) Math.ceil(Math.sqrt(count)) : ncol);
    }

    @Builtin(
            name = "cowplot::plot_grid",
            args =
                    "..., plotlist = NULL, align = 'none', ~axis, nrow = NULL, ncol = NULL, rel_widths = 1, rel_heights = 1, labels = NULL, label_size = 14, label_fontfamily = NULL, label_fontface = 'bold', "
                            + "label_colour = NULL, label_x = 0, label_y = 1, hjust = -0.5, vjust = 1.5, !scale = 1, ~greedy, byrow = TRUE",
            help = "Plots in rows and columns, with letters and aligned panels.")
    static Value plotGrid(Context context, Dots given, @Nullable Value list, Named options) {
        Lst plots = plots(context, given, list);
        int[] size = square(plots.length(), options);
        Lst look = look(options.using("size", "label_size")
                .using("face", "label_fontface")
                .using("color", "label_colour")
                .using("family", "label_fontfamily"));
        return PlotSession.remember(
                context,
                of(
                                plots,
                                size[0],
                                size[1],
                                options.required("rel_widths"),
                                options.required("rel_heights"),
                                options.choice("align", "none", "h", "v", "hv", "vh"))
                        .with(
                                "cells",
                                matrix(FigureReader.cells(
                                        plots.length(), size[0], size[1], options.flag("byrow", true))))
                        .with(
                                "tags",
                                tags(
                                        options.or("labels", Null.VALUE),
                                        plots.length(),
                                        look,
                                        options.required("label_x"),
                                        options.required("label_y"),
                                        options.required("hjust"),
                                        options.required("vjust"))));
    }

    @Builtin(
            name = "ggpubr::ggarrange",
            args =
                    "..., plotlist = NULL, ncol = NULL, nrow = NULL, labels = NULL, label.x = 0, label.y = 1, hjust = -0.5, vjust = 1.5, font.label = NULL, align = 'none', widths = 1, heights = 1, "
                            + "legend = NULL, common.legend = FALSE, !legend.grob = NULL",
            help = "Plots in rows and columns, with letters and a common legend.")
    static Value ggarrange(Context context, Dots given, @Nullable Value list, Named options) {
        Lst plots = plots(context, given, list);
        boolean common = options.flag("common.legend", false);
        String side = options.text("legend", common ? "top" : "");
        Lst shown = side.isEmpty() ? plots : plots.map(plot -> withLegend(context, plot, common ? "none" : side));
        int[] size = square(plots.length(), options);
        Lst look = look(Named.of(PlotParts.listOf(options.or("font.label", Null.VALUE)))
                .orElse("size", 14)
                .orElse("face", "bold"));
        Lst result = of(
                        shown,
                        size[0],
                        size[1],
                        options.required("widths"),
                        options.required("heights"),
                        options.choice("align", "none", "h", "v", "hv"))
                .with(
                        "tags",
                        tags(
                                options.or("labels", Null.VALUE),
                                plots.length(),
                                look,
                                options.required("label.x"),
                                options.required("label.y"),
                                options.required("hjust"),
                                options.required("vjust")));
        return PlotSession.remember(
                context,
                common
                        ? result.with("legend", withLegend(context, plots.get(0), side))
                                .with("legend.side", side)
                        : result);
    }

    private static Value withLegend(Context context, Value plot, String side) {
        return FigureReader.isPlot(plot)
                ? PlotFunctions.added(
                        context,
                        plot.asList(),
                        Lst.builder().add("legend.position", side).build("theme"))
                : plot;
    }

    @Builtin(
            name = {"cowplot::get_legend", "ggpubr::get_legend"},
            args = "plot",
            help = "The legends of a plot, to arrange on their own.")
    static Value legend(Value plot) {
        return Lst.builder().add("plot", plot).build("legends", "grob");
    }

    @Builtin(name = "ggplot2::ggplotGrob", args = "x", help = "A plot as something for grid.draw and grid.arrange.")
    static Value grob(Value plot) {
        return of(Lst.of(plot), 1, 1, Null.VALUE, Null.VALUE, "none").withClass("gtable", "grob");
    }

    @Builtin(name = "+.arrangement", args = "e1, e2", help = "Puts an arrangement beside another plot.")
    static Value plus(Context context, Lst left, Value right) {
        if (FigureReader.isFigure(right) || right.inherits("patch")) return PlotFunctions.added(context, left, right);
        throw new EpiError(
                "epi cannot add this to an arrangement of plots.\nAdd it to each plot, or give the whole a title with annotate_figure()");
    }
}
