package epi.chart;

import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Remarks;
import epi.chart.facet.PanelGrid;
import epi.chart.scale.ChartScale;
import epi.chart.scale.Transform;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Int;
import epi.value.Items;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The scales of a chart while it is built. */
final class ScaleSet {
    private final Chart chart;
    private final Remarks remarks;
    private final Map<String, ChartScale> byAesthetic = new LinkedHashMap<>();
    private final List<ChartScale> xs = new ArrayList<>();
    private final List<ChartScale> ys = new ArrayList<>();

    ScaleSet(Chart chart, Remarks remarks) {
        this.chart = chart;
        this.remarks = remarks;
        for (ChartScale scale : chart.scales()) {
            for (String aesthetic : scale.basics().aesthetics()) byAesthetic.put(aesthetic, scale);
        }
    }

    /** Gives a scale to each of these columns that has none. Infinite numbers suit any scale, and so choose none. */
    void addDefaults(LayerData layer, Collection<String> names) {
        for (String name : names) {
            String family = Aesthetics.family(name);
            Vector column = layer.compact(name);
            if (byAesthetic.containsKey(family)
                    || (column instanceof Dbl numbers && Vectors.all(numbers.data(), Double::isInfinite))) continue;
            ChartScale scale = chart.defaultScale().apply(family, column);
            if (scale != null) byAesthetic.put(family, scale);
        }
    }

    /** Makes the position scales of each panel. */
    void divide(PanelGrid grid) {
        addDefaults(LayerData.of(1).with("x", 0).with("y", 0), List.of("x", "y"));
        for (boolean isX : new boolean[] {true, false}) {
            ChartScale original = Objects.requireNonNull(byAesthetic.get(isX ? "x" : "y"));
            Map<Integer, ChartScale> copies = new HashMap<>();
            for (PanelGrid.Slot slot : grid.slots()) {
                (isX ? xs : ys)
                        .add(copies.computeIfAbsent(
                                isX == chart.system().isFlipped() ? slot.upScale() : slot.acrossScale(),
                                key -> original.fresh()));
            }
        }
    }

    List<ChartScale> positions(boolean isX) {
        return isX ? xs : ys;
    }

    List<ChartScale> looks() {
        return byAesthetic.entrySet().stream()
                .filter(entry -> Aesthetics.LOOKS.contains(entry.getKey()))
                .map(Map.Entry::getValue)
                .distinct()
                .toList();
    }

    LayerData transformed(LayerData layer, Collection<String> names) {
        LayerData result = layer;
        for (String name : names) {
            ChartScale scale = byAesthetic.get(Aesthetics.family(name));
            if (scale != null) result = result.with(name, scale.transformed(layer.compact(name), remarks));
        }
        return result;
    }

    /** With positions in the units of the data again. */
    LayerData untransformed(LayerData layer) {
        LayerData result = layer;
        for (boolean isX : new boolean[] {true, false}) {
            Transform transform = positions(isX).get(0).transform();
            if (!transform.isIdentity())
                result = result.changed(
                        isX ? Aesthetics.X : Aesthetics.Y,
                        column -> Dbl.of(transform.inverse().apply(column.doubles())));
        }
        return result;
    }

    /** Trains the position scales on all layers, and then places the layers on them. */
    List<LayerData> placed(List<LayerData> layers) {
        List<LayerData> result = layers;
        for (boolean isX : new boolean[] {true, false}) {
            List<String> names = isX ? Aesthetics.X : Aesthetics.Y;
            List<ChartScale> scales = positions(isX);
            for (LayerData layer : result) {
                for (LayerData part : parts(layer, scales)) {
                    for (String name : names) {
                        if (part.has(name)) scaleOf(part, scales).train(part.compact(name));
                    }
                }
            }
            result = Items.map(result, layer -> placed(layer, names, scales));
        }
        return result;
    }

    private static boolean isShared(List<ChartScale> scales) {
        return new HashSet<>(scales).size() == 1;
    }

    private static List<LayerData> parts(LayerData layer, List<ChartScale> scales) {
        return isShared(scales) && layer.rows() > 0 ? List.of(layer) : layer.split(LayerData.PANEL);
    }

    private static ChartScale scaleOf(LayerData part, List<ChartScale> scales) {
        return scales.get((int) part.number(LayerData.PANEL) - 1);
    }

    private static LayerData placed(LayerData layer, List<String> names, List<ChartScale> scales) {
        if (layer.rows() == 0) return layer;
        if (isShared(scales)) return layer.changed(names, scales.get(0)::positions);
        List<LayerData> parts = parts(layer.with("row", Int.range(1, layer.rows())), scales);
        return LayerData.stacked(Items.map(parts, part -> part.changed(names, scaleOf(part, scales)::positions)))
                .sortedBy("row")
                .without("row");
    }

    void forgetNumbers() {
        xs.forEach(ChartScale::forgetNumbers);
        ys.forEach(ChartScale::forgetNumbers);
    }

    void trainLooks(LayerData layer) {
        for (String name : Aesthetics.LOOKS) {
            ChartScale scale = byAesthetic.get(name);
            if (scale != null && layer.has(name) && layer.rows() > 0) scale.train(layer.compact(name));
        }
    }

    LayerData styled(LayerData layer) {
        LayerData result = layer;
        for (String name : Aesthetics.LOOKS) {
            ChartScale scale = byAesthetic.get(name);
            if (scale != null && layer.has(name) && layer.rows() > 0)
                result = result.with(name, scale.looks(layer.compact(name), remarks));
        }
        return result;
    }
}
