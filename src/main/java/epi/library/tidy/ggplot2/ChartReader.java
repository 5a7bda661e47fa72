package epi.library.tidy.ggplot2;

import epi.chart.BuiltChart;
import epi.chart.Chart;
import epi.chart.ChartBuilder;
import epi.chart.Layer;
import epi.chart.data.Aesthetics;
import epi.chart.geom.Geom;
import epi.chart.geom.KeyGlyph;
import epi.chart.position.Adjustment;
import epi.chart.scale.ChartScale;
import epi.chart.scale.GuideChoice;
import epi.chart.scale.ScaleBasics;
import epi.draw.Colours;
import epi.draw.Label;
import epi.draw.canvas.Devices;
import epi.eval.Context;
import epi.library.graphics.Styles;
import epi.library.support.Named;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.rlang.Lifecycle;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns the list that is a ggplot into a chart, and builds that. */
public final class ChartReader {
    /** A number with at most so many values, all whole, is probably a code. */
    private static final int FEW_CODES = 4;

    private final Context context;
    private final Lst plot;

    private ChartReader(Context context, Lst plot) {
        this.context = context;
        this.plot = plot;
    }

    public static BuiltChart build(Context context, Value plot) {
        if (!(plot instanceof Lst list) || !list.inherits("ggplot") || !list.has("layers"))
            throw new EpiError("`plot` must be a single ggplot, not " + plot.describe() + ".");
        return ChartBuilder.build(new ChartReader(context, list).chart(), PlotParts.remarks(context));
    }

    private Lst field(String name) {
        return PlotParts.listOf(plot.get(name));
    }

    private Chart chart() {
        Map<String, Label> labels = new HashMap<>();
        Lst titles = field("labels");
        for (int j = 0; j < titles.length(); j++) labels.put(titles.name(j), PlotParts.title(context, titles.get(j)));
        labels.putIfAbsent("linewidth", labels.getOrDefault("size", ScaleBasics.UNTITLED));
        Map<String, GuideChoice> guides = new HashMap<>();
        Lst chosen = field("guides");
        for (int j = 0; j < chosen.length(); j++)
            guides.put(chosen.name(j), GuideFunctions.read(context, chosen.get(j)));
        List<Layer> layers = new ArrayList<>();
        Lst described = plot.get("layers").length() == 0 ? Lst.of(context.invoke("geom_blank")) : field("layers");
        for (Value layer : described.data()) layers.add(layer(layer.asList()));
        List<ChartScale> scales = Items.map(field("scales").data(), scale -> ScaleReader.read(context, scale.asList()));
        return new Chart(
                plot.get("data").isFrame() ? field("data") : null,
                layers,
                scales,
                this::defaultScale,
                FacetFunctions.read(context, field("facet")),
                CoordFunctions.read(context, field("coordinates")),
                labels,
                guides,
                ThemeFunctions.read(context, plot.get("theme")));
    }

    private @Nullable ChartScale defaultScale(String aesthetic, Vector column) {
        if (!aesthetic.equals("x") && !aesthetic.equals("y") && !Aesthetics.LOOKS.contains(aesthetic)) return null;
        if (!column.inherits("AsIs")) advise(aesthetic, column);
        return ScaleReader.read(context, ScaleReader.usual(aesthetic, column));
    }

    private void advise(String aesthetic, Vector column) {
        if (aesthetic.matches("size|alpha|linewidth") && Aesthetics.isDiscrete(column) && !column.inherits("ordered")) {
            context.warn("Using " + aesthetic + " for a discrete variable is not advised.");
        }
        if (!aesthetic.equals("colour") && !aesthetic.equals("fill")) return;
        if (column instanceof Str text
                && text.length() == 1
                && (text.text(0).startsWith("#") || Colours.names().contains(text.text(0)))) {
            context.note("inside aes(), \"" + text.text(0)
                    + "\" is the name of a group and not a colour. To set the colour, write " + aesthetic + " = \""
                    + text.text(0) + "\" in the layer, outside aes()");
        }
        boolean coded = column.isNumeric()
                && column.isBare()
                && column.length() > 5 * FEW_CODES
                && Vectors.all(column.doubles(), value -> !(Math.abs(value % 1) > 0))
                && Arrays.stream(column.doubles())
                                .distinct()
                                .limit(FEW_CODES + 1)
                                .count()
                        <= FEW_CODES;
        if (coded)
            context.note("a number is mapped to " + aesthetic
                    + ", so it gets a gradient. If it is a code for groups, write aes(" + aesthetic
                    + " = factor(code))");
    }

    private Layer layer(Lst layer) {
        String name = layer.text("geom");
        Named params = Named.of(layer.list("params"));
        Lst constants = withPaletteColours(layer.list("aes_params"));
        Lst own = PlotParts.listOf(layer.get("mapping"));
        Lst.Builder joined = Lst.builder().addAll(own);
        Lst inherited = Named.of(layer).flag("inherit.aes", true) ? field("mapping") : Lst.EMPTY;
        Lst mapping = joined.addAll(inherited.where(j -> own.indexOf(inherited.name(j)) < 0))
                .build();
        if (mapping.has("size")
                && !mapping.has("linewidth")
                && GeomCatalogue.sizeMeansWidth(name)
                && !constants.has("linewidth")) {
            Lifecycle.deprecated(
                    context, "Using `size` aesthetic for lines", "ggplot2 3.4.0", "Write `linewidth` instead.");
            mapping = PlotParts.put(mapping, "linewidth", mapping.get("size")).with("size", Null.VALUE);
        }
        mapping = PlotParts.putAll(
                mapping,
                absentFrom(
                        StatCatalogue.defaults(
                                context, layer.text("stat"), mapping, params.or("orientation", Null.VALUE)),
                        mapping));
        mapping = absentFrom(mapping, constants);
        if (constants.has("group")) mapping = PlotParts.put(mapping, "group", constants.get("group"));
        Geom geom = GeomCatalogue.make(context, name, params);
        Boolean flipped = (params.get("orientation") instanceof Str along && !along.isNa(0))
                ? (Boolean) along.text(0).equals("y")
                : null;
        Adjustment position = PositionFunctions.read(context, layer.list("position"));
        return new Layer(
                data(layer.get("data")),
                new Mappings(context, mapping),
                constants.with("group", Null.VALUE),
                GeomDefaults.of(context, name, geom.traits().defaults()),
                StatCatalogue.make(context, layer.text("stat"), params),
                geom,
                position,
                new Layer.Manner(
                        Named.of(layer).flag("na.rm", false),
                        flipped,
                        layer.vector("show.legend"),
                        params.has("key_glyph") ? glyph(params) : geom.traits().key()));
    }

    private static Lst absentFrom(Lst these, Lst others) {
        return these.where(j -> !others.has(these.name(j)));
    }

    /** Numbers pick from the session's palette. */
    private Lst withPaletteColours(Lst constants) {
        Lst result = constants;
        for (String name : List.of("colour", "fill")) {
            if (result.get(name).isNumeric()
                    && !Arrays.equals(Styles.devices(context).palette(), Devices.defaultPalette()))
                result = result.with(name, Styles.text(Styles.colours(context, result.get(name))));
        }
        return result;
    }

    private static KeyGlyph glyph(Named params) {
        String[] names = Items.strings(KeyGlyph.values(), glyph -> glyph.name().toLowerCase(Locale.ROOT));
        return KeyGlyph.valueOf(params.choice("key_glyph", names).toUpperCase(Locale.ROOT));
    }

    private @Nullable Lst data(Value own) {
        if (own.isFrame()) return own.asList();
        if (Lambdas.isOne(own))
            return PlotFunctions.frame(context, context.invoke(Lambdas.of(context, own, "data"), plot.get("data")))
                    .asList();
        return plot.get("data").isFrame() ? field("data") : null;
    }
}
