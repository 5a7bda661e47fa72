package epi.chart.guide;

import epi.chart.BuiltChart;
import epi.chart.BuiltLayer;
import epi.chart.ChartBuilder;
import epi.chart.data.LayerData;
import epi.chart.facet.Faceting;
import epi.chart.geom.KeyGlyph;
import epi.chart.scale.DiscreteScale;
import epi.chart.theme.Edge;
import epi.chart.theme.Lettering;
import epi.chart.theme.Theme;
import epi.draw.Box;
import epi.draw.Brush;
import epi.draw.Length;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;

/** A table of keys, each beside its label. */
final class KeyLegend implements Guide {
    /** Observed: a legend wraps after so many keys down, or across. */
    private static final int MOST_DOWN = 20;

    private static final int MOST_ACROSS = 5;

    private final LegendPlan plan;
    private final Theme theme;
    private final boolean coordinatesFlipped;
    private final List<BuiltLayer> layers;
    private final List<LayerData> looks;
    private final Edge side;
    private final Lettering style;
    private final boolean byRow;
    private final int rows;
    private final int columns;
    private final double[] keyWidths;
    private final double[] keyHeights;
    private final double[] cellWidths;
    private final double[] cellHeights;
    private final double columnGap;
    private final double rowGap;

    KeyLegend(LegendPlan plan, BuiltChart built, Theme theme, boolean horizontal) {
        this.plan = plan;
        this.theme = theme;
        coordinatesFlipped = built.chart().system().isFlipped();
        layers = Items.where(built.layers(), plan::shows);
        looks = Items.map(layers, this::looks);
        side = Objects.requireNonNullElse(Edge.named(theme.word("legend.text.position", "")), Edge.RIGHT);
        style = TitledGuide.labelStyle(theme, side);
        byRow = theme.flag("legend.byrow");
        int count = plan.ticks().size();
        int nrow = (int) plan.choice().number("nrow", 0);
        int ncol = (int) plan.choice().number("ncol", 0);
        int[] size = nrow + ncol > 0
                ? Faceting.dimensions(count, Math.min(nrow, count), Math.min(ncol, count))
                : Faceting.dimensions(
                        count,
                        horizontal ? (count - 1) / MOST_ACROSS + 1 : 0,
                        horizontal ? 0 : (count - 1) / MOST_DOWN + 1);
        rows = size[0];
        columns = size[1];
        keyWidths = Vectors.filled(columns, theme.points("legend.key.width"));
        keyHeights = Vectors.filled(rows, theme.points("legend.key.height"));
        double[] labelWidths = new double[columns];
        double[] labelHeights = new double[rows];
        for (int k = 0; k < count; k++) {
            keyWidths[column(k)] = Math.max(keyWidths[column(k)], glyphSize(k));
            keyHeights[row(k)] = Math.max(keyHeights[row(k)], glyphSize(k));
            labelWidths[column(k)] = Math.max(
                    labelWidths[column(k)], style.width(plan.ticks().get(k).label()));
            labelHeights[row(k)] = Math.max(
                    labelHeights[row(k)], style.height(plan.ticks().get(k).label()));
        }
        cellWidths = Vectors.of(
                columns,
                c -> side.isHorizontal() ? Math.max(keyWidths[c], labelWidths[c]) : keyWidths[c] + labelWidths[c]);
        cellHeights = Vectors.of(
                rows,
                r -> side.isHorizontal() ? keyHeights[r] + labelHeights[r] : Math.max(keyHeights[r], labelHeights[r]));
        columnGap = theme.points("legend.key.spacing.x");
        rowGap = horizontal || theme.sets("legend.key.spacing.y", "") ? theme.points("legend.key.spacing.y") : 0;
    }

    /** Equal for legends whose keys are drawn alike. */
    String glyphs() {
        return Positions.each(
                        layers.size(),
                        j -> layers.get(j).layer().manner().key()
                                + Deparser.line(looks.get(j).toList()))
                .toString();
    }

    private int row(int key) {
        return byRow ? key / columns : key % rows;
    }

    private int column(int key) {
        return byRow ? key % columns : key / rows;
    }

    private LayerData looks(BuiltLayer built) {
        LayerData keys = LayerData.of(plan.ticks().size());
        for (String name : plan.mappedBy(built))
            keys = keys.with(name, plan.keys().compact(name));
        Lst constants = built.layer().constants();
        keys = keys.withAll(constants.where(
                j -> constants.get(j).length() == 1 && !constants.name(j).equals("label")));
        Lst overrides = plan.choice()
                .overrides()
                .map(given -> given.asVector().recycled(plan.ticks().size()));
        return ChartBuilder.afterScale(built.layer(), keys.orElse(built.layer().defaults()))
                .withAll(overrides);
    }

    private double glyphSize(int key) {
        double largest = 0;
        for (LayerData layer : looks) {
            double[] parts = {layer.numbers("size")[key], layer.numbers("linewidth")[key]};
            largest = Math.max(largest, Vectors.sum(Vectors.filter(parts, Double::isFinite)));
        }
        return largest * Length.MILLIMETRE;
    }

    /** Unless told otherwise, a layer draws the keys of only those categories that it has. */
    private boolean draws(BuiltLayer layer, int key) {
        if (plan.wish(layer) != Na.INT || !(plan.scale() instanceof DiscreteScale)) return true;
        return Items.any(
                plan.mappedBy(layer),
                name -> layer.categories()
                        .getOrDefault(name, new HashSet<>())
                        .contains(plan.ticks().get(key).level()));
    }

    @Override
    public double width() {
        return Vectors.sum(cellWidths) + (columns - 1) * columnGap;
    }

    @Override
    public double height() {
        return Vectors.sum(cellHeights) + (rows - 1) * rowGap;
    }

    @Override
    public void draw(Brush brush, Box box) {
        for (int k = 0; k < plan.ticks().size(); k++) {
            double left = box.left() + Vectors.sum(cellWidths, 0, column(k)) + column(k) * columnGap;
            double top = box.top() - Vectors.sum(cellHeights, 0, row(k)) - row(k) * rowGap;
            Box cell = new Box(left, top - cellHeights[row(k)], left + cellWidths[column(k)], top);
            double text =
                    side.isHorizontal() ? cell.height() - keyHeights[row(k)] : cell.width() - keyWidths[column(k)];
            Box key = side.trimmed(cell, text);
            theme.drawRectangle(brush, "legend.key", key);
            for (int j = 0; j < layers.size(); j++) {
                BuiltLayer layer = layers.get(j);
                KeyGlyph glyph = layer.layer().manner().key();
                boolean sideways = layer.flipped() && glyph != KeyGlyph.PATH && !coordinatesFlipped;
                if (draws(layer, k)) glyph.draw(looks.get(j).select(k), brush, key, sideways);
            }
            style.drawIn(brush, plan.ticks().get(k).label(), side.band(key, 0, text));
        }
    }
}
