package epi.library.tidy.patchwork;

import epi.chart.BuiltChart;
import epi.chart.data.Remarks;
import epi.chart.guide.GuideBox;
import epi.chart.guide.TitledGuide;
import epi.chart.layout.Decorations;
import epi.chart.layout.Figure;
import epi.chart.layout.FigureGrid;
import epi.chart.layout.Headings;
import epi.chart.layout.PlotFigure;
import epi.chart.theme.Theme;
import epi.eval.Context;
import epi.library.support.Named;
import epi.library.tidy.ggplot2.ChartReader;
import epi.library.tidy.ggplot2.PlotFunctions;
import epi.library.tidy.ggplot2.PlotParts;
import epi.library.tidy.ggplot2.ThemeFunctions;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns a patchwork into a figure whose panels are aligned. */
final class PatchReader {
    private final Context context;
    private final Remarks remarks;
    private final Named annotation;
    private final Theme theme;
    private int tagged;

    private PatchReader(Context context, Lst patchwork) {
        this.context = context;
        remarks = PlotParts.remarks(context);
        annotation = Named.of(patchwork.list("annotation"));
        theme = ThemeFunctions.read(context, annotation.or("theme", Null.VALUE));
    }

    static Figure read(Context context, Lst patchwork) {
        PatchReader reader = new PatchReader(context, patchwork);
        return Decorations.withHeadings(
                reader.grid(patchwork, null),
                new Headings(
                        name -> PlotParts.title(
                                context, name.equals("tag") ? Null.VALUE : reader.annotation.or(name, Null.VALUE)),
                        reader.theme));
    }

    /** {@code outer} gathers the guides for a patchwork around this one; null if none collects them. */
    private Figure grid(Lst patchwork, @Nullable Map<String, TitledGuide> outer) {
        Named layout = Named.of(patchwork.list("layout"));
        if (layout.text("tag_level", "keep").equals("new"))
            throw new EpiError("epi does not support tag_level = \"new\"");
        String choice = layout.choice("guides", "auto", "collect", "keep");
        boolean collects = choice.equals("collect") && outer == null;
        Map<String, TitledGuide> guides = collects ? new LinkedHashMap<>() : choice.equals("keep") ? null : outer;
        Lst all = patchwork.list("plots");
        Lst plots = all.where(j -> !all.get(j).inherits("inset_patch"));
        int[][] cells = layout.has("design")
                ? design(layout.required("design"))
                : FigureReader.cells(
                        plots.length(),
                        layout.integer(
                                "nrow", layout.has("ncol") || layout.has("widths") ? 0 : count(layout, "heights")),
                        layout.integer("ncol", layout.has("nrow") ? 0 : count(layout, "widths")),
                        layout.flag("byrow", true));
        List<Figure> figures = new ArrayList<>();
        for (Value plot : all.data()) {
            if (plot instanceof Lst inset && inset.inherits("inset_patch") && !figures.isEmpty()) {
                figures.add(Decorations.withInset(
                        figures.remove(figures.size() - 1),
                        FigureReader.read(context, inset.get("plot")),
                        inset.numbers("part"),
                        Named.of(inset).flag("panel", true)));
            } else {
                figures.add(figure(withoutSharedAxes(plot, figures.size(), plots, cells, layout), guides));
            }
        }
        GuideBox legends = new GuideBox(
                collects && guides != null ? List.copyOf(guides.values()) : List.of(),
                theme,
                TitledGuide.position(theme));
        int area = Positions.first(plots.length(), j -> plots.get(j).inherits("guide_area"), -1);
        if (area >= 0 && collects) figures.set(area, Decorations.centred(legends));
        Figure grid = FigureReader.grid(
                figures,
                cells,
                layout.or("widths", Dbl.of(1)),
                layout.or("heights", Dbl.of(1)),
                FigureGrid.Alignment.PANELS);
        return collects && area < 0 ? Decorations.withLegends(grid, legends) : grid;
    }

    private static int count(Named layout, String sizes) {
        return layout.numbers(sizes).length > 1 ? layout.numbers(sizes).length : 0;
    }

    /** The number of the plot in each cell, from lines of letters in which # is empty. */
    private static int[][] design(Value design) {
        if (design.inherits("patch_area")) return PatchAreas.cells(design.asList());
        if (!(design instanceof Str text))
            throw new EpiError("epi supports `design` only as text, such as \"AAB\\nCCB\", or from area()");
        List<String> lines = text.text(0)
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty())
                .toList();
        int[] letters = String.join("", lines)
                .chars()
                .filter(letter -> letter != '#')
                .distinct()
                .sorted()
                .toArray();
        if (lines.stream().map(String::length).distinct().count() != 1)
            throw new EpiError("character layout must be rectangular");
        return lines.stream()
                .map(line -> line.chars()
                        .map(letter -> Math.max(-1, Arrays.binarySearch(letters, letter)))
                        .toArray())
                .toArray(int[][]::new);
    }

    /** Drops an axis or its title where the neighbour to the left, or below, has the same. */
    private Value withoutSharedAxes(Value plot, int index, Lst plots, int[][] cells, Named layout) {
        if (!FigureReader.isPlot(plot) || (!layout.has("axes") && !layout.has("axis_titles"))) return plot;
        Lst.Builder blanks = Lst.builder();
        for (int row = 0; row < cells.length; row++) {
            for (int column = 0; column < cells[row].length; column++) {
                for (String axis : cells[row][column] == index ? List.of("x", "y") : List.<String>of()) {
                    int other = axis.equals("x")
                            ? row + 1 < cells.length ? cells[row + 1][column] : -1
                            : column > 0 ? cells[row][column - 1] : -1;
                    if (other < 0
                            || other == index
                            || other >= plots.length()
                            || !FigureReader.isPlot(plots.get(other))) continue;
                    List<String> collecting = List.of("collect", "collect_" + axis);
                    if (collecting.contains(layout.text("axis_titles", layout.text("axes", "")))
                            && Equality.identical(
                                    plot.asList().list("labels").get(axis),
                                    plots.get(other).asList().list("labels").get(axis))) {
                        blanks.add("axis.title." + axis, ThemeFunctions.blank());
                    }
                    if (collecting.contains(layout.text("axes", ""))
                            && Equality.identical(breaks(plot, axis), breaks(plots.get(other), axis))) {
                        blanks.add("axis.text." + axis, ThemeFunctions.blank())
                                .add("axis.ticks." + axis, ThemeFunctions.blank());
                    }
                }
            }
        }
        return PlotFunctions.added(context, plot.asList(), blanks.build("theme"));
    }

    private Value breaks(Value plot, String axis) {
        return context.muffling(
                "warning",
                "muffleWarning",
                () -> context.muffling(
                        "message", "muffleMessage", () -> context.invoke("get_guide_data", plot, Str.of(axis))));
    }

    private Figure figure(Value plot, @Nullable Map<String, TitledGuide> collected) {
        if (plot.inherits("patchwork")) return grid(plot.asList(), collected);
        if (!FigureReader.isPlot(plot)) return FigureReader.read(context, plot);
        Lst own = annotation.has("tag_levels")
                ? PlotFunctions.added(
                        context,
                        plot.asList(),
                        Lst.builder().add("tag", nextTag()).build("labels"))
                : plot.asList();
        BuiltChart built = ChartReader.build(context, own);
        List<TitledGuide> guides = TitledGuide.of(built, remarks);
        if (collected == null) return new PlotFigure(built, guides, remarks);
        for (TitledGuide guide : guides) collected.putIfAbsent(guide.signature(), guide);
        return new PlotFigure(built, List.of(), remarks);
    }

    private String nextTag() {
        Value levels = annotation.required("tag_levels");
        int k = tagged++;
        String tag = levels instanceof Lst own && own.length() > 0
                ? k < own.get(0).length() ? own.get(0).strings()[k] : ""
                : switch (levels.strings()[0]) {
                    case "A", "a" -> Character.toString(levels.strings()[0].charAt(0) + k % 26);
                    case "1" -> Integer.toString(k + 1);
                    case "I" -> roman(k + 1);
                    case "i" -> roman(k + 1).toLowerCase(Locale.ROOT);
                    default ->
                        throw new EpiError("`tag_levels` must be \"A\", \"a\", \"1\", \"I\", \"i\" or a list of tags.");
                };
        return annotation.text("tag_prefix", "") + tag + annotation.text("tag_suffix", "");
    }

    private String roman(int number) {
        return context.strings(context.invoke("as.roman", Int.of(number)))[0];
    }
}
