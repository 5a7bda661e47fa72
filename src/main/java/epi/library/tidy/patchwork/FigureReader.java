package epi.library.tidy.patchwork;

import epi.chart.BuiltChart;
import epi.chart.facet.Faceting;
import epi.chart.guide.GuideBox;
import epi.chart.guide.TitledGuide;
import epi.chart.layout.Decorations;
import epi.chart.layout.Figure;
import epi.chart.layout.FigureGrid;
import epi.chart.theme.Edge;
import epi.chart.theme.Lettering;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.grid.GridViewports;
import epi.library.support.Named;
import epi.library.tidy.ggplot2.ChartReader;
import epi.library.tidy.ggplot2.Grobs;
import epi.library.tidy.ggplot2.PlotOutput;
import epi.library.tidy.ggplot2.PlotParts;
import epi.library.tidy.ggplot2.PlotSession;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns any value that can be arranged into a figure: a plot, a patchwork, an arrangement, a legend or some text. */
public final class FigureReader {
    /** Half a line, which {@code ?arrangeGrob} puts around a title. */
    private static final double PADDING = 7.2;

    private FigureReader() {}

    static boolean isFigure(Value value) {
        return value.inherits("ggplot") || value.inherits("grob");
    }

    static boolean isPlot(Value value) {
        return value instanceof Lst list && list.inherits("ggplot") && list.has("layers");
    }

    @Builtin(
            name = {"print.patchwork", "plot.patchwork", "print.arrangement", "plot.arrangement", "print.patch"},
            args = "x, newpage = is.null(vp), vp = NULL, ~...",
            help = "Draws several plots together.")
    public static Value print(Context context, Value x, boolean newPage, @Nullable Value viewport) {
        read(context, x).draw(GridViewports.place(context, newPage, viewport));
        return context.invisible(PlotSession.remember(context, x));
    }

    @Builtin(
            name = "grid::grid.draw",
            args = "x, ~recording",
            help = "Draws a plot or an arrangement on the current page.")
    static void draw(Context context, Value x) {
        read(context, x).draw(GridViewports.place(context, false, null));
    }

    @Builtin(name = "print.gtable", args = "x, ~...", help = "Says what an arrangement holds; grid.draw draws it.")
    static void describe(Context context, Lst x) {
        context.out("TableGrob \"arrange\": " + x.get("plots").length() + " grobs\n");
    }

    static Figure read(Context context, Value value) {
        if (value.isNull() || value.inherits("null") || value.inherits("plot_spacer") || value.inherits("guide_area"))
            return Figure.EMPTY;
        if (isPlot(value)) return PlotOutput.figure(context, value);
        if (!(value instanceof Lst list) || !isFigure(value)) {
            throw new EpiError("Only plots can be arranged, not " + value.describe() + "."
                    + (value.inherits("ggsurvplot") ? "\nUse its $plot, or arrange_ggsurvplots()" : ""));
        }
        if (list.inherits("patchwork")) return PatchReader.read(context, list);
        if (list.inherits("text")) return Grobs.text(context, list);
        if (list.inherits("legends")) return Decorations.centred(legends(context, list.get("plot")));
        if (list.inherits("wrapped_patch")) {
            Figure inner = read(context, list.get("plot"));
            return (panels, surround) -> inner.draw(panels.at(surround.around(panels.box())));
        }
        return arrangement(context, Named.of(list));
    }

    private static GuideBox legends(Context context, Value plot) {
        BuiltChart built = ChartReader.build(context, plot);
        return new GuideBox(
                TitledGuide.of(built, PlotParts.remarks(context)),
                built.chart().theme(),
                TitledGuide.position(built.chart().theme()));
    }

    /** The number of the plot in each cell of a table that is filled in order; -1 for none. */
    static int[][] cells(int count, int nrow, int ncol, boolean byRow) {
        int[] size = Faceting.dimensions(count, nrow, ncol);
        return IntStream.range(0, size[0])
                .mapToObj(row ->
                        Positions.of(size[1], column -> byRow ? row * size[1] + column : column * size[0] + row))
                .toArray(int[][]::new);
    }

    static Figure grid(
            List<Figure> figures, int[][] cells, Value widths, Value heights, FigureGrid.Alignment alignment) {
        List<FigureGrid.Cell> placed = new ArrayList<>();
        int columns = cells[0].length;
        for (int k = 0; k < figures.size(); k++) {
            int number = k;
            int[] covered = Positions.where(cells.length * columns, at -> cells[at / columns][at % columns] == number);
            if (covered.length == 0) throw new EpiError("The layout has no place for plot " + (k + 1) + ".");
            IntSummaryStatistics across =
                    IntStream.of(covered).map(at -> at % columns).summaryStatistics();
            placed.add(new FigureGrid.Cell(
                    figures.get(k),
                    covered[0] / columns,
                    across.getMin(),
                    covered[covered.length - 1] / columns,
                    across.getMax()));
        }
        return new FigureGrid(
                placed,
                Positions.each(columns, c -> GridViewports.share(widths, c)),
                Positions.each(cells.length, r -> GridViewports.share(heights, r)),
                alignment);
    }

    private static Figure arrangement(Context context, Named given) {
        Lst plots = PlotParts.listOf(given.required("plots"));
        Lst tags = PlotParts.listOf(given.or("tags", Null.VALUE));
        List<Figure> figures = Positions.each(plots.length(), k -> {
            Figure figure = read(context, plots.get(k));
            return k < tags.length()
                    ? Decorations.withInset(
                            figure, Grobs.text(context, tags.get(k).asList()), new double[] {0, 1, 0, 1}, false)
                    : figure;
        });
        Vector matrix = given.required("cells").asVector();
        int[][] cells = IntStream.range(0, matrix.nrow())
                .mapToObj(row -> Positions.of(matrix.ncol(), column -> matrix.ints()[column * matrix.nrow() + row]))
                .toArray(int[][]::new);
        FigureGrid.Alignment alignment =
                switch (given.text("align", "none")) {
                    case "h" -> FigureGrid.Alignment.ROWS;
                    case "v" -> FigureGrid.Alignment.COLUMNS;
                    case "hv", "vh" -> FigureGrid.Alignment.BOTH;
                    default -> FigureGrid.Alignment.NONE;
                };
        Figure figure = grid(figures, cells, given.or("widths", Dbl.of(1)), given.or("heights", Dbl.of(1)), alignment);
        if (given.has("legend")) {
            GuideBox box = legends(context, given.required("legend"));
            Edge edge = Edge.named(given.text("legend.side", ""));
            if (edge != null)
                figure = Decorations.withText(
                        figure, edge, Decorations.centred(box), edge.isHorizontal() ? box.height() : box.width());
        }
        for (Edge edge : List.of(Edge.TOP, Edge.BOTTOM, Edge.LEFT, Edge.RIGHT)) {
            Value title = given.get(edge.word());
            if (title == null) continue;
            Lst text = title.inherits("text")
                    ? title.asList()
                    : Lst.builder()
                            .add("label", title)
                            .add("rot", edge == Edge.LEFT ? 90 : edge == Edge.RIGHT ? -90 : 0)
                            .build();
            Lettering style = Grobs.style(text);
            figure = Decorations.withText(
                    figure,
                    edge,
                    Grobs.text(context, text),
                    edge.depth(style, PlotParts.title(context, text.get("label")))
                            - style.font().descent()
                            + PADDING);
        }
        return figure;
    }
}
