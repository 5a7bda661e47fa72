package epi.library.tidy.ggplot2;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.Rows;
import epi.library.support.Named;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.rlang.Lifecycle;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The functions that make layers. A layer is a list of its choices, which {@link ChartReader} turns into a chart's layer. */
public final class LayerFunctions {
    private static final String REST = "..., na.rm = FALSE, show.legend = NA, inherit.aes = TRUE";

    /** What a function chooses unless it is told otherwise. */
    private record Recipe(String geom, String stat, String position) {}

    private LayerFunctions() {}

    private static Recipe ofGeom(String name) {
        return switch (name) {
            case "jitter" -> new Recipe("point", "identity", "jitter");
            case "count" -> new Recipe("point", "sum", "identity");
            case "bar" -> new Recipe("bar", "count", "stack");
            case "col" -> new Recipe("col", "identity", "stack");
            case "histogram" -> new Recipe("bar", "bin", "stack");
            case "freqpoly" -> new Recipe("path", "bin", "identity");
            case "area" -> new Recipe("area", "align", "stack");
            case "boxplot" -> new Recipe(name, name, "dodge2");
            case "violin" -> new Recipe(name, "ydensity", "dodge");
            case "dotplot" -> new Recipe(name, "bindot", "identity");
            case "bin2d", "bin_2d" -> new Recipe("tile", "bin2d", "identity");
            case "hex" -> new Recipe(name, "binhex", "identity");
            case "contour", "density_2d", "density2d" -> new Recipe("contour", name.replace("y2d", "y_2d"), "identity");
            case "contour_filled", "density_2d_filled", "density2d_filled" ->
                new Recipe("polygon", name.replace("y2d", "y_2d"), "identity");
            case "qq", "qq_line" -> ofStat(name);
            case "density", "smooth", "function" -> new Recipe(name, name, "identity");
            default -> new Recipe(name, "identity", "identity");
        };
    }

    private static Recipe ofStat(String name) {
        return switch (name) {
            case "count", "bin" -> new Recipe("bar", name, "stack");
            case "density" -> new Recipe("area", name, "stack");
            case "ydensity" -> ofGeom("violin");
            case "align" -> new Recipe("area", name, "identity");
            case "summary", "summary_bin" -> new Recipe("pointrange", name, "identity");
            case "ecdf" -> new Recipe("step", name, "identity");
            case "qq_line", "ellipse" -> new Recipe("path", name, "identity");
            case "boxplot", "smooth", "function", "bin2d", "bin_2d" -> ofGeom(name);
            case "binhex", "bin_hex" -> ofGeom("hex");
            case "contour", "contour_filled", "density_2d", "density2d", "density_2d_filled", "density2d_filled" ->
                ofGeom(name);
            default -> new Recipe("point", name, "identity");
        };
    }

    @Builtin(
            name = {
                "geom_point",
                "geom_jitter",
                "geom_count",
                "geom_line",
                "geom_path",
                "geom_step",
                "geom_bar",
                "geom_histogram",
                "geom_freqpoly",
                "geom_density",
                "geom_boxplot",
                "geom_violin",
                "geom_dotplot",
                "geom_smooth",
                "geom_ribbon",
                "geom_area",
                "geom_errorbar",
                "geom_errorbarh",
                "geom_linerange",
                "geom_pointrange",
                "geom_crossbar",
                "geom_tile",
                "geom_raster",
                "geom_rect",
                "geom_bin2d",
                "geom_bin_2d",
                "geom_hex",
                "geom_contour",
                "geom_contour_filled",
                "geom_density_2d",
                "geom_density2d",
                "geom_density_2d_filled",
                "geom_density2d_filled",
                "geom_polygon",
                "geom_segment",
                "geom_curve",
                "geom_text",
                "geom_label",
                "geom_rug",
                "geom_function",
                "geom_blank",
                "geom_col"
            },
            args = "mapping = NULL, data = NULL, stat, position, " + REST,
            help = "A layer that draws its rows with one geometry.")
    static Value geom(
            Context context,
            @Nullable Value mapping,
            @Nullable Value data,
            @Nullable String stat,
            @Nullable Value position,
            Dots rest,
            boolean naRm,
            Value showLegend,
            boolean inherit) {
        String name = context.name().substring("geom_".length());
        Recipe recipe = ofGeom(name);
        PlotParts.refusePiped(context, mapping);
        Mappings.refuseColumnsOutside(context, rest);
        Lst given = PlotParts.given(context, rest);
        Value placing = position == null ? Str.of(recipe.position) : position;
        List<String> own = name.equals("jitter")
                ? List.of("width", "height")
                : name.equals("text") || name.equals("label") ? List.of("nudge_x", "nudge_y") : List.of();
        if (Items.any(own, given::has)) {
            if (position != null)
                throw new EpiError(
                        "Both `position` and `" + String.join("`/`", own) + "` are supplied.\nUse one or the other");
            placing = context.invoke(
                    name.equals("jitter") ? "position_jitter" : "position_nudge",
                    name.equals("jitter")
                            ? Dots.of(given.get("width"), given.get("height"))
                            : Dots.of(
                                    Named.of(given).or("nudge_x", Dbl.of(0)),
                                    Named.of(given).or("nudge_y", Dbl.of(0))));
            given = given.with(own.get(0), Null.VALUE).with(own.get(1), Null.VALUE);
        }
        if (name.equals("freqpoly") && stat == null && !given.has("pad")) given = PlotParts.put(given, "pad", Lgl.TRUE);
        return layer(
                context,
                new Recipe(recipe.geom, stat == null ? recipe.stat : stat, ""),
                placing,
                Mappings.checked(context, mapping),
                data,
                given,
                new Showing(naRm, showLegend, inherit));
    }

    @Builtin(
            name = {
                "stat_identity",
                "stat_unique",
                "stat_count",
                "stat_sum",
                "stat_bin",
                "stat_bin2d",
                "stat_bin_2d",
                "stat_binhex",
                "stat_bin_hex",
                "stat_contour",
                "stat_contour_filled",
                "stat_density_2d",
                "stat_density2d",
                "stat_density_2d_filled",
                "stat_density2d_filled",
                "stat_boxplot",
                "stat_density",
                "stat_ydensity",
                "stat_smooth",
                "stat_summary",
                "stat_summary_bin",
                "stat_ecdf",
                "stat_function",
                "stat_align",
                "stat_ellipse",
                "stat_qq",
                "stat_qq_line",
                "geom_qq",
                "geom_qq_line"
            },
            args = "mapping = NULL, data = NULL, geom, position, " + REST,
            help = "A layer that computes a statistic from its rows, and draws that.")
    static Value stat(
            Context context,
            @Nullable Value mapping,
            @Nullable Value data,
            @Nullable String geom,
            @Nullable Value position,
            Dots rest,
            boolean naRm,
            Value showLegend,
            boolean inherit) {
        Recipe recipe = ofStat(context.name().substring("stat_".length()));
        return layer(
                context,
                new Recipe(geom == null ? recipe.geom : geom, recipe.stat, ""),
                position == null ? Str.of(recipe.position) : position,
                Mappings.checked(context, mapping),
                data,
                PlotParts.given(context, rest),
                new Showing(naRm, showLegend, inherit));
    }

    @Builtin(
            name = {"geom_hline", "geom_vline", "geom_abline"},
            args = "mapping = NULL, data = NULL, ..., na.rm = FALSE, show.legend = NA",
            help = "A reference line: at a yintercept, at an xintercept, or with an intercept and a slope.")
    static Value rule(
            Context context, @Nullable Value mapping, @Nullable Value data, Dots rest, boolean naRm, Value showLegend) {
        String name = context.name().substring("geom_".length());
        Lst given = PlotParts.given(context, rest);
        Lst places = name.equals("abline")
                ? Lst.builder()
                        .add("intercept", Named.of(given).or("intercept", Dbl.of(0)))
                        .add("slope", Named.of(given).or("slope", Dbl.of(1)))
                        .build()
                : Lst.single(
                        name.equals("hline") ? "yintercept" : "xintercept",
                        given.get(name.equals("hline") ? "yintercept" : "xintercept"));
        Lst own = Mappings.checked(context, mapping);
        boolean placed =
                given.has(places.name(0)) || (name.equals("abline") && (given.has("slope") || mapping == null));
        if (!placed)
            return layer(
                    context, ofGeom(name), Str.of("identity"), own, data, given, new Showing(naRm, showLegend, false));
        if (mapping != null || data != null) {
            context.warn("`" + context.name() + "()`: Ignoring `" + (mapping != null ? "mapping" : "data")
                    + "` because `" + places.name(0) + "` was provided.");
        }
        return annotation(
                context, name, places, given.with(places.name(0), Null.VALUE).with("slope", Null.VALUE), naRm);
    }

    @Builtin(
            name = "annotate",
            args =
                    "geom, x = NULL, y = NULL, xmin = NULL, xmax = NULL, ymin = NULL, ymax = NULL, xend = NULL, yend = NULL, ..., na.rm = FALSE",
            help = "A layer from vectors rather than from the data: a note, a shaded period, an arrow.")
    static Value annotate(
            Context context,
            Value geom,
            Value x,
            Value y,
            Value xmin,
            Value xmax,
            Value ymin,
            Value ymax,
            Value xend,
            Value yend,
            Dots rest,
            boolean naRm) {
        PlotParts.refusePiped(context, geom);
        if (!(geom instanceof Str name) || geom.length() != 1)
            throw new EpiError("`geom` must be a string such as \"text\", not " + geom.describe() + ".");
        Lst all = Lst.of(
                new Value[] {x, xmin, xmax, xend, y, ymin, ymax, yend},
                new String[] {"x", "xmin", "xmax", "xend", "y", "ymin", "ymax", "yend"});
        return annotation(
                context, name.text(0), all.where(j -> !all.get(j).isNull()), PlotParts.given(context, rest), naRm);
    }

    private static Value annotation(Context context, String geom, Lst places, Lst given, boolean naRm) {
        int rows = 1;
        for (Value column : places.data()) rows = column.length() == 1 ? rows : column.length();
        for (int j = 0; j < given.length() && rows == 1; j++) {
            if (given.name(j).equals("label") && given.get(j) instanceof Vector labels) rows = labels.length();
        }
        int count = rows;
        for (Value column : places.data()) {
            if (column.length() != 1 && column.length() != count)
                throw new EpiError("Unequal parameter lengths: " + column.length() + " and " + count);
        }
        Lst data = Frames.of(
                places.map(column -> column.length() == count ? column : Rows.slice(column.asVector(), new int[count])),
                Int.range(1, count));
        Lst mapping = Mappings.of(context, Str.array(2 * places.length(), k -> places.name(k / 2)));
        return layer(
                context,
                new Recipe(geom, "identity", ""),
                Str.of("identity"),
                mapping,
                data,
                given,
                new Showing(naRm, Lgl.FALSE, false));
    }

    @Builtin(
            name = "annotation_logticks",
            args = "base = 10, sides = 'bl', ...",
            help = "Ticks at the multiples of each power, on a logarithmic axis.")
    static Value logTicks(Context context, Value base, Value sides, Dots rest) {
        return annotation(
                context,
                "logticks",
                Lst.EMPTY,
                PlotParts.given(context, rest.and("base", base).and("sides", sides)),
                false);
    }

    @Builtin(
            name = "annotation_custom",
            args = "grob, xmin = -Inf, xmax = Inf, ymin = -Inf, ymax = Inf",
            help = "Draws a textGrob, or a ggplotGrob as an inset, within a rectangle of each panel.")
    static Value custom(Context context, Value grob, double xmin, double xmax, double ymin, double ymax) {
        Lst given = Lst.builder()
                .add("grob", grob)
                .add("corners", new double[] {xmin, xmax, ymin, ymax})
                .build();
        return annotation(context, "custom", Lst.EMPTY, given, false);
    }

    @Builtin(
            name = "expand_limits",
            args = "...",
            help = "Makes the scales include some values, as in expand_limits(y = 0).")
    static Value expandLimits(Context context, Dots given) {
        Lst values = PlotParts.withStandardNames(PlotParts.given(context, given));
        int rows = Items.most(values.data(), Value::length, 1);
        Lst layer = annotation(
                        context,
                        "blank",
                        values.map(column -> Rows.slice(
                                column.asVector(),
                                Positions.of(rows, i -> column.length() == 0 ? -1 : i % column.length()))),
                        Lst.EMPTY,
                        false)
                .asList();
        return layer.with("show.legend", Lgl.NA);
    }

    private record Showing(boolean naRm, Value legend, boolean inherits) {}

    private static Value layer(
            Context context,
            Recipe recipe,
            Value position,
            Lst mapping,
            @Nullable Value data,
            Lst arguments,
            Showing showing) {
        Lst given = PlotParts.withStandardNames(arguments);
        String geom = recipe.geom;
        List<String> aesthetics = GeomCatalogue.aesthetics(geom);
        List<String> parameters = List.of((GeomCatalogue.parameters(geom) + " " + StatCatalogue.parameters(recipe.stat)
                        + " orientation key_glyph")
                .split(" ", -1));
        boolean sizeIsWidth = GeomCatalogue.sizeMeansWidth(geom)
                && (given.has("size") || mapping.has("size"))
                && !given.has("linewidth");
        if (sizeIsWidth)
            Lifecycle.deprecated(
                    context, "Using `size` aesthetic for lines", "ggplot2 3.4.0", "Write `linewidth` instead.");
        Lst.Builder constants = Lst.builder();
        Lst.Builder params = Lst.builder();
        List<String> unknown = new ArrayList<>();
        for (int j = 0; j < given.length(); j++) {
            String name = sizeIsWidth && given.name(j).equals("size") ? "linewidth" : given.name(j);
            Value value = given.get(j);
            if (value.isNull()) continue;
            if (parameters.contains("!" + name))
                throw new EpiError("epi does not support the argument '" + name + "' of " + context.name() + "()");
            if (parameters.contains(name)) params.add(name, value);
            if (aesthetics.contains(name)) constants.add(name, constant(name, value));
            if (name.isEmpty() || (!parameters.contains(name) && !aesthetics.contains(name)))
                unknown.add("`" + name + "`");
        }
        if (!unknown.isEmpty()) context.warn("Ignoring unknown parameters: " + String.join(" and ", unknown));
        List<String> strange = Items.where(
                mapping.labels(),
                name -> !geom.equals("blank")
                        && !aesthetics.contains(name)
                        && !StatCatalogue.aesthetics(recipe.stat).contains(name)
                        && !(sizeIsWidth && name.equals("size")));
        if (!strange.isEmpty()) context.warn("Ignoring unknown aesthetics: " + String.join(" and ", strange));
        if (!(showing.legend instanceof Lgl)) context.warn("`show.legend` must be a logical vector.");
        return Lst.builder()
                .add("geom", geom)
                .add("stat", recipe.stat)
                .add("position", PositionFunctions.described(context, position))
                .add("mapping", mapping)
                .add(
                        "data",
                        data == null || data.inherits("waiver") || Lambdas.isOne(data)
                                ? data
                                : PlotFunctions.frame(context, data))
                .add("aes_params", constants.build())
                .add("params", params.build())
                .add("na.rm", showing.naRm)
                .add("show.legend", showing.legend instanceof Lgl ? showing.legend : Lgl.FALSE)
                .add("inherit.aes", showing.inherits)
                .build("LayerInstance", "Layer", "gg");
    }

    private static Value constant(String name, Value value) {
        if (name.equals("label") && (value instanceof Call || value instanceof Symbol)) return Lst.expression(value);
        if (!(value instanceof Vector vector))
            throw new EpiError(
                    "`" + name + "` must be a value, not " + value.describe() + ".\nA column is mapped inside aes()");
        return vector.withAttributes(vector.attributes().withoutShape().without("names"));
    }
}
