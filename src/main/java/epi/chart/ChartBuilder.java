package epi.chart;

import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.chart.data.Remarks;
import epi.chart.facet.PanelGrid;
import epi.chart.geom.DotGeom;
import epi.chart.geom.GeomTraits;
import epi.chart.scale.DiscreteScale;
import epi.chart.stat.BoxStat;
import epi.chart.stat.IdentityStat;
import epi.chart.stat.Stat;
import epi.chart.stat.StatScope;
import epi.frame.Grouping;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Takes the layers of a chart through the stages that the book "ggplot2: Elegant Graphics for Data Analysis" describes: map,
 * facet, transform, compute statistics, adjust positions, and scale.
 */
public final class ChartBuilder {
    private final Chart chart;
    private final Remarks remarks;
    private final ScaleSet scales;
    private final List<Layer> layers;

    private ChartBuilder(Chart chart, Remarks remarks) {
        this.chart = chart;
        this.remarks = remarks;
        scales = new ScaleSet(chart, remarks);
        layers = chart.layers();
    }

    public static BuiltChart build(Chart chart, Remarks remarks) {
        return new ChartBuilder(chart, remarks).build();
    }

    private BuiltChart build() {
        int count = layers.size();
        List<Lst> variables = new ArrayList<>(
                Positions.each(count, k -> facetVariables(layers.get(k).data())));
        variables.add(0, facetVariables(chart.data()));
        PanelGrid grid = new PanelGrid(chart.faceting(), variables);
        List<LayerData> mapped =
                Positions.each(count, k -> grouped(grid.assign(evaluated(layers.get(k)), variables.get(k + 1))));
        List<Boolean> flips = Positions.each(count, k -> isFlipped(layers.get(k), mapped.get(k)));
        for (LayerData layer : mapped) scales.addDefaults(layer, layer.names());
        scales.divide(grid);
        List<LayerData> placed = scales.placed(Positions.each(
                count, k -> scales.transformed(mapped.get(k), mapped.get(k).names())));
        List<LayerData> adjusted = Positions.each(
                count,
                k -> adjusted(
                        layers.get(k),
                        afterStat(layers.get(k), computed(layers.get(k), placed.get(k), flips.get(k))),
                        flips.get(k)));
        if (chart.faceting().order().shrink()) scales.forgetNumbers();
        List<LayerData> finished = scales.placed(adjusted);
        finished.forEach(scales::trainLooks);
        List<BuiltLayer> built = Positions.each(count, k -> styled(layers.get(k), finished.get(k), flips.get(k)));
        return new BuiltChart(chart, grid, built, scales.positions(true), scales.positions(false), scales.looks());
    }

    private Lst facetVariables(@Nullable Lst data) {
        return data == null ? Lst.EMPTY : chart.faceting().variables().apply(data);
    }

    private static LayerData evaluated(Layer layer) {
        Lst data = layer.data();
        Lst columns = layer.mapping().evaluate(AestheticMapping.Moment.START, data == null ? Lst.EMPTY : data);
        int longest = Items.most(columns.data(), Value::length, 1);
        int rows = data == null || (data.nrow() == 0 && data.length() == 0) ? longest : data.nrow();
        return joined(LayerData.of(rows), columns, "");
    }

    private static LayerData joined(LayerData layer, Lst columns, String advice) {
        for (int j = 0; j < columns.length(); j++) {
            int length = columns.get(j).length();
            if (length == 1 || length == layer.rows()) continue;
            throw new EpiError("Aesthetics must be either length 1 or the same as the data (" + layer.rows() + ").\n`"
                    + columns.name(j) + "` has " + length + " values" + advice);
        }
        return layer.withAll(columns);
    }

    /** Numbers the groups: those of the group aesthetic, or else the combinations of everything discrete. */
    private static LayerData grouped(LayerData layer) {
        List<Vector> keys = new ArrayList<>();
        for (String name : layer.names()) {
            boolean divides = layer.has(LayerData.GROUP)
                    ? name.equals(LayerData.GROUP)
                    : !name.equals("label") && Aesthetics.isDiscrete(layer.compact(name));
            if (divides)
                keys.add(layer.compact(name) instanceof Str ? Factors.from(layer.column(name)) : layer.column(name));
        }
        if (keys.isEmpty() || layer.rows() == 0) return layer.with(LayerData.GROUP, Int.of(-1));
        return layer.with(
                LayerData.GROUP,
                Int.fromPositions(Grouping.sorted(keys, layer.rows()).codes()));
    }

    private static boolean isFlipped(Layer layer, LayerData data) {
        Boolean given = layer.manner().flipped();
        if (given != null) return given;
        for (Orientation rule : List.of(
                layer.stat().traits().orientation(),
                layer.geom().traits().orientation(),
                layer.position().orientation())) {
            if (rule != Orientation.NONE) return rule.isFlipped(data);
        }
        return false;
    }

    /** Whether the geometry sees x and y exchanged. One without a direction of its own takes its columns as they are named. */
    public static boolean isSwapped(Layer layer, boolean flipped) {
        return flipped && layer.geom().traits().orientation() != Orientation.NONE;
    }

    private static void require(String who, List<String> needed, Predicate<String> present, boolean flipped) {
        List<String> lacking = needed.stream()
                .map(name -> flipped ? Aesthetics.flipped(name) : name)
                .filter(present.negate())
                .toList();
        if (!lacking.isEmpty()) {
            throw new EpiError(
                    "`" + who + "()` requires the following missing aesthetics: " + String.join(" and ", lacking)
                            + ".\nMap each to a column, as in aes(" + lacking.get(0) + " = column)");
        }
    }

    private LayerData computed(Layer layer, LayerData data, boolean flipped) {
        if (data.rows() == 0 || (layer.stat() instanceof IdentityStat same && !same.distinct())) return data;
        boolean turned = flipped && layer.stat().traits().orientation() != Orientation.NONE;
        String name = "stat_" + layer.stat().traits().name();
        require(name, layer.stat().traits().required(), data::has, turned);
        LayerData upright = data.flipped(turned);
        Stat stat = layer.stat().prepared(upright, scope(upright, turned));
        LayerData finite = upright;
        for (String aesthetic : stat instanceof BoxStat && upright.has("x")
                ? List.of("x", "y")
                : stat.traits().required()) {
            double[] values = finite.numbers(aesthetic);
            finite = finite.where(i -> Double.isFinite(values[i]));
        }
        if (finite.rows() < data.rows() && !layer.manner().quiet()) {
            remarks.warn("Removed " + Aesthetics.rows(data.rows() - finite.rows())
                    + " containing non-finite outside the scale range (`" + name + "()`).");
        }
        return LayerData.stacked(
                        Items.map(finite.split(LayerData.PANEL), panel -> stat.panel(panel, scope(panel, turned))))
                .flipped(turned);
    }

    private StatScope scope(LayerData rows, boolean turned) {
        int panel = (int) rows.number(LayerData.PANEL) - 1;
        return new StatScope(
                scales.positions(!turned).get(panel), scales.positions(turned).get(panel), turned, remarks);
    }

    private LayerData afterStat(Layer layer, LayerData data) {
        if (data.rows() == 0 || !layer.mapping().hasAny(AestheticMapping.Moment.AFTER_STAT)) return data;
        Lst columns = layer.mapping()
                .evaluate(
                        AestheticMapping.Moment.AFTER_STAT,
                        withPanelFactor(scales.untransformed(data)).toList());
        LayerData result = joined(data, columns, "");
        List<String> names = List.of(columns.labels());
        scales.addDefaults(result, names);
        return scales.transformed(result, names);
    }

    /** With the panel as the factor that R code expects. */
    public static LayerData withPanelFactor(LayerData data) {
        if (data.rows() == 0) return data;
        int[] panels = data.compact(LayerData.PANEL).ints();
        return data.with(
                LayerData.PANEL,
                Factors.of(panels, Int.range(1, Vectors.max(panels, 1)).strings()));
    }

    private LayerData adjusted(Layer layer, LayerData data, boolean flipped) {
        if (data.rows() == 0) return data;
        boolean swapped = isSwapped(layer, flipped);
        GeomTraits traits = layer.geom().traits();
        require(
                "geom_" + traits.name(),
                traits.required(),
                name -> data.has(name) || layer.constants().has(name) || (layer.geom() instanceof DotGeom),
                swapped);
        LayerData sized = data;
        for (String size : List.of("width", "height")) {
            if (layer.constants().has(size))
                sized = joined(sized, Lst.single(size, layer.constants().get(size)), "");
        }
        return layer.position()
                .apply(layer.geom().prepare(sized.flipped(swapped)).flipped(swapped), flipped, remarks);
    }

    private BuiltLayer styled(Layer layer, LayerData data, boolean flipped) {
        Map<String, Set<@Nullable String>> categories = new HashMap<>();
        for (String name : Aesthetics.LOOKS) {
            if (data.has(name) && Aesthetics.isDiscrete(data.compact(name)))
                categories.put(name, DiscreteScale.present(data.compact(name)));
        }
        if (data.rows() == 0) return new BuiltLayer(layer, data, flipped, categories);
        // Values that were given for the rows of a layer go with them into every panel.
        Lst constants = layer.constants()
                .map(given -> given.length() > 1
                                && data.rows() % given.length() == 0
                                && data.groups(LayerData.PANEL).size() > 1
                        ? given.asVector().recycled(data.rows())
                        : given);
        LayerData result = joined(
                scales.styled(data).orElse(layer.defaults()),
                constants.with("width", Null.VALUE).with("height", Null.VALUE),
                ". To give each group its own, map a column inside aes() and add a manual scale");
        return new BuiltLayer(layer, afterScale(layer, result), flipped, categories);
    }

    public static LayerData afterScale(Layer layer, LayerData data) {
        return layer.mapping().hasAny(AestheticMapping.Moment.AFTER_SCALE)
                ? joined(data, layer.mapping().evaluate(AestheticMapping.Moment.AFTER_SCALE, data.toList()), "")
                : data;
    }
}
