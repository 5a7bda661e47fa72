package epi.library.tidy.ggplot2;

import epi.chart.BuiltChart;
import epi.chart.BuiltLayer;
import epi.chart.ChartBuilder;
import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.chart.facet.PanelGrid;
import epi.chart.guide.LegendPlan;
import epi.chart.scale.AxisView;
import epi.chart.scale.Tick;
import epi.draw.Label;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import java.util.List;

/** The numbers behind a plot: the rows that its layers draw, and the keys of its guides. */
final class PlotInspection {
    private PlotInspection() {}

    private static Lst frame(BuiltLayer layer) {
        LayerData data = ChartBuilder.withPanelFactor(layer.data());
        boolean directed = layer.layer().geom().traits().orientation() != Orientation.NONE
                || layer.layer().stat().traits().orientation() != Orientation.NONE;
        return Frames.of(
                (directed && data.rows() > 0 ? data.with("flipped_aes", Lgl.of(layer.flipped())) : data).toList());
    }

    private static int index(int number, int count, String what) {
        if (number < 1 || number > count)
            throw new EpiError("subscript out of bounds\nThe plot has " + count + " " + what);
        return number - 1;
    }

    @Builtin(
            name = {"layer_data", "get_layer_data"},
            args = "plot = last_plot(), i = 1L",
            help = "The rows that a layer draws, after its statistic, position and scales.")
    static Value layerData(Context context, Value plot, int number) {
        List<BuiltLayer> layers = ChartReader.build(context, plot).layers();
        return frame(layers.get(index(number, layers.size(), "layers")));
    }

    @Builtin(
            name = "ggplot_build",
            args = "plot",
            help = "The data of every layer, and the places and ranges of the panels.")
    static Value build(Context context, Value plot) {
        BuiltChart built = ChartReader.build(context, plot);
        List<PanelGrid.Slot> slots = built.grid().slots();
        int count = slots.size();
        Lst layout = Lst.builder()
                .add("PANEL", Factors.from(Int.range(1, count)))
                .add("ROW", Int.tabulate(count, p -> slots.get(p).row() + 1))
                .add("COL", Int.tabulate(count, p -> slots.get(p).column() + 1))
                .addAll(built.grid().levels(built.chart().faceting().rows()))
                .addAll(built.grid().levels(built.chart().faceting().columns()))
                .add("SCALE_X", Int.tabulate(count, p -> slots.get(p).acrossScale() + 1))
                .add("SCALE_Y", Int.tabulate(count, p -> slots.get(p).upScale() + 1))
                .build();
        List<AxisView> across = built.views(!built.chart().system().isFlipped());
        List<AxisView> up = built.views(built.chart().system().isFlipped());
        Lst ranges = Lst.tabulate(
                count,
                p -> Lst.builder()
                        .add(
                                "x.range",
                                Dbl.of(across.get(p).low(), across.get(p).high()))
                        .add("y.range", Dbl.of(up.get(p).low(), up.get(p).high()))
                        .build());
        return Lst.builder()
                .add("data", Lst.of(Items.map(built.layers(), PlotInspection::frame)))
                .add(
                        "layout",
                        Lst.builder()
                                .add("layout", Frames.of(layout))
                                .add("panel_params", ranges)
                                .build())
                .add("plot", plot)
                .build("ggplot_built");
    }

    @Builtin(name = "print.ggplot_built", args = "x, ~...", help = "Prints the data of a built plot's layers.")
    static void print(Context context, Lst x) {
        context.print(x.select(new int[] {0}).withNames("data"));
    }

    @Builtin(
            name = "get_guide_data",
            args = "plot = last_plot(), aesthetic, panel = 1L",
            help = "The breaks and labels of an axis or a legend.")
    static Value guideData(Context context, Value plot, String name, int panel) {
        BuiltChart built = ChartReader.build(context, plot);
        String aesthetic = Aesthetics.standard(name);
        if (aesthetic.matches("[xy](\\.sec)?")) {
            String axis = aesthetic.substring(0, 1);
            AxisView view = built.views(
                            axis.equals("x") != built.chart().system().isFlipped())
                    .get(index(panel, built.grid().slots().size(), "panels"));
            List<Tick> ticks = aesthetic.length() == 1 ? view.ticks() : view.secondary();
            if (ticks == null || ticks.isEmpty()) return Null.VALUE;
            LayerData keys = described(
                    LayerData.of(ticks.size()).with(axis, view.shares(Items.doubles(ticks, Tick::at))), ticks);
            return Frames.of(keys.with(Aesthetics.flipped(axis), aesthetic.length() == 1 ? 0 : 1)
                    .toList());
        }
        for (LegendPlan plan : LegendPlan.of(built, PlotParts.remarks(context))) {
            if (plan.keys().has(aesthetic))
                return Frames.of(described(plan.keys(), plan.ticks()).toList());
        }
        return Null.VALUE;
    }

    private static LayerData described(LayerData keys, List<Tick> ticks) {
        int n = ticks.size();
        return keys.with(
                        ".value",
                        ticks.get(0).level() == null
                                ? Dbl.tabulate(n, i -> ticks.get(i).at())
                                : Str.tabulate(n, i -> ticks.get(i).level()))
                .with(
                        ".label",
                        Str.tabulate(
                                n,
                                i -> ticks.get(i).label() instanceof Label.Plain plain
                                                && !plain.text().equals("NA")
                                        ? plain.text()
                                        : null));
    }
}
