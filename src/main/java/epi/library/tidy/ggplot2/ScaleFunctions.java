package epi.library.tidy.ggplot2;

import epi.chart.data.Aesthetics;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.util.List;

/** The functions that make scales. A scale is a list of its aesthetics, its kind, its palette and the arguments that were given. */
final class ScaleFunctions {
    private static final String CONTINUOUS =
            "name breaks minor_breaks n.breaks labels limits expand oob na.value transform trans guide position";
    private static final String DISCRETE = "name breaks labels limits expand na.translate na.value drop guide position";
    private static final String TIME =
            "name breaks date_breaks labels date_labels minor_breaks date_minor_breaks limits expand oob guide position sec.axis timezone";
    private static final String VIRIDIS = " alpha begin end direction option";

    private ScaleFunctions() {}

    static Lst describe(String aesthetic, String kind, String palette, Lst given) {
        Str aesthetics = Str.of(Items.map(Named.of(given).texts("aesthetics", aesthetic), Aesthetics::standard));
        return PlotParts.putAll(
                        given,
                        Lst.builder()
                                .add("aesthetics", aesthetics)
                                .add("kind", kind)
                                .add("scheme", palette)
                                .build())
                .withClass("Scale", "gg");
    }

    /** The part of the function's name at this place between underscores. */
    private static String word(Context context, int place) {
        return context.name().split("_", 3)[place];
    }

    private static Value describe(Context context, String kind, String palette, Dots given, String own) {
        return describe(
                word(context, 1),
                kind,
                palette,
                PlotParts.matched(context, given, (kind.equals("discrete") ? DISCRETE : CONTINUOUS) + own));
    }

    @Builtin(
            name = {
                "scale_x_continuous",
                "scale_y_continuous",
                "scale_x_log10",
                "scale_y_log10",
                "scale_x_sqrt",
                "scale_y_sqrt",
                "scale_x_reverse",
                "scale_y_reverse"
            },
            args = "...",
            help =
                    "A numeric axis: name, breaks, minor_breaks, n.breaks, labels, limits, expand, oob, transform, guide, position, sec.axis.")
    static Value continuous(Context context, Dots given) {
        Lst scale = describe(context, "continuous", "", given, " sec.axis").asList();
        return word(context, 2).equals("continuous")
                ? scale
                : PlotParts.put(scale, "transform", Str.of(word(context, 2)));
    }

    @Builtin(
            name = {"scale_x_discrete", "scale_y_discrete"},
            args = "...",
            help = "An axis of categories: name, breaks, labels, limits, expand, na.translate, drop, guide, position.")
    static Value discrete(Context context, Dots given) {
        Lst scale = describe(context, "discrete", "", given, "").asList();
        if (scale.get("limits").isNumeric())
            context.warn(
                    "Continuous limits supplied to discrete scale.\nDid you mean `limits = factor(...)` or a continuous scale?");
        return scale;
    }

    @Builtin(
            name = {"scale_x_date", "scale_y_date", "scale_x_datetime", "scale_y_datetime"},
            args = "...",
            help =
                    "An axis of dates or times: name, breaks, date_breaks, labels, date_labels, minor_breaks, date_minor_breaks, limits, expand, oob, guide, position, sec.axis.")
    static Value time(Context context, Dots given) {
        return describe(word(context, 1), word(context, 2), "", PlotParts.matched(context, given, TIME));
    }

    @Builtin(
            name = {
                "scale_colour_discrete",
                "scale_color_discrete",
                "scale_fill_discrete",
                "scale_colour_hue",
                "scale_color_hue",
                "scale_fill_hue",
                "scale_colour_grey",
                "scale_color_grey",
                "scale_fill_grey",
                "scale_colour_brewer",
                "scale_color_brewer",
                "scale_fill_brewer",
                "scale_colour_viridis_d",
                "scale_color_viridis_d",
                "scale_fill_viridis_d",
                "scale_colour_ordinal",
                "scale_color_ordinal",
                "scale_fill_ordinal"
            },
            args = "...",
            help = "Colours for categories from a palette, with the arguments of scale_x_discrete.")
    static Value discreteColours(Context context, Dots given) {
        return switch (word(context, 2)) {
            case "grey" -> describe(context, "discrete", "grey", given, " start end aesthetics");
            case "brewer" -> describe(context, "discrete", "brewer", given, " type palette direction aesthetics");
            case "viridis_d", "ordinal" -> describe(context, "discrete", "viridis", given, VIRIDIS + " aesthetics");
            default -> describe(context, "discrete", "hue", given, " h c l h.start direction type aesthetics");
        };
    }

    @Builtin(
            name = {
                "scale_colour_continuous",
                "scale_color_continuous",
                "scale_fill_continuous",
                "scale_colour_gradient",
                "scale_color_gradient",
                "scale_fill_gradient",
                "scale_colour_gradient2",
                "scale_color_gradient2",
                "scale_fill_gradient2",
                "scale_colour_gradientn",
                "scale_color_gradientn",
                "scale_fill_gradientn",
                "scale_colour_distiller",
                "scale_color_distiller",
                "scale_fill_distiller",
                "scale_colour_viridis_c",
                "scale_color_viridis_c",
                "scale_fill_viridis_c"
            },
            args = "...",
            help = "A gradient of colours for numbers, with the arguments of scale_x_continuous.")
    static Value continuousColours(Context context, Dots given) {
        String name = word(context, 2);
        String common = " space aesthetics";
        if (name.equals("viridis_c")
                || (given.get("type") instanceof Str type && type.text(0).equals("viridis"))) {
            return describe(context, "continuous", "viridis", given, VIRIDIS + " values type" + common);
        }
        return switch (name) {
            case "gradient2" -> describe(context, "continuous", name, given, " low mid high midpoint" + common);
            case "gradientn" -> describe(context, "continuous", name, given, " colours colors values" + common);
            case "distiller" ->
                describe(context, "continuous", "brewer", given, " type palette direction values" + common);
            default -> describe(context, "continuous", "gradient", given, " low high type" + common);
        };
    }

    @Builtin(
            name = {"viridis::scale_colour_viridis", "viridis::scale_color_viridis", "viridis::scale_fill_viridis"},
            args = "..., discrete = FALSE",
            help = "A viridis scale, for numbers or for categories.")
    static Value viridis(Context context, Dots given, boolean discrete) {
        return describe(context, discrete ? "discrete" : "continuous", "viridis.full", given, VIRIDIS + " aesthetics");
    }

    @Builtin(
            name = {
                "scale_colour_manual",
                "scale_color_manual",
                "scale_fill_manual",
                "scale_shape_manual",
                "scale_linetype_manual",
                "scale_size_manual",
                "scale_linewidth_manual",
                "scale_alpha_manual"
            },
            args = "...",
            help = "Gives each category one of the values, by name or in order.")
    static Value manual(Context context, Dots given) {
        return describe(context, "discrete", "manual", given, " values aesthetics");
    }

    @Builtin(
            name = {
                "scale_colour_identity",
                "scale_color_identity",
                "scale_fill_identity",
                "scale_shape_identity",
                "scale_linetype_identity",
                "scale_size_identity",
                "scale_linewidth_identity",
                "scale_alpha_identity"
            },
            args = "...",
            help = "Uses the data themselves as the looks.")
    static Value identity(Context context, Dots given) {
        return describe(
                context,
                word(context, 1).matches("colou?r|fill|linetype") ? "discrete" : "continuous",
                "identity",
                given,
                " aesthetics");
    }

    @Builtin(
            name = {"scale_shape", "scale_shape_discrete", "scale_linetype", "scale_linetype_discrete"},
            args = "...",
            help = "Symbols or line types for categories.")
    static Value symbols(Context context, Dots given) {
        return describe(
                context, "discrete", word(context, 1), given, word(context, 1).equals("shape") ? " solid" : "");
    }

    @Builtin(
            name = {
                "scale_size",
                "scale_size_continuous",
                "scale_size_area",
                "scale_radius",
                "scale_alpha",
                "scale_alpha_continuous",
                "scale_linewidth",
                "scale_linewidth_continuous",
                "scale_size_discrete",
                "scale_size_ordinal",
                "scale_alpha_discrete",
                "scale_alpha_ordinal",
                "scale_linewidth_discrete",
                "scale_linewidth_ordinal"
            },
            args = "...",
            help = "Sizes, line widths or opacities within a range.")
    static Value amounts(Context context, Dots given) {
        String name = context.name();
        boolean discrete = name.endsWith("discrete") || name.endsWith("ordinal");
        if (name.endsWith("discrete"))
            context.warn("Using " + word(context, 1) + " for a discrete variable is not advised.");
        String palette = name.endsWith("area") ? "area" : word(context, 1);
        return describe(
                palette.equals("radius") ? "size" : word(context, 1),
                discrete ? "discrete" : "continuous",
                palette,
                PlotParts.matched(
                        context,
                        given,
                        (discrete ? DISCRETE : "name breaks labels limits transform trans guide n.breaks oob na.value")
                                + (palette.equals("area") ? " max_size" : " range")));
    }

    @Builtin(
            name = {"xlim", "ylim"},
            args = "...",
            help = "The limits of an axis. Rows outside them are dropped; coord_cartesian zooms instead.")
    static Value limit(Context context, Dots given) {
        PlotParts.given(context, given);
        return limited(context.name().substring(0, 1), context.invoke("c", given));
    }

    @Builtin(name = "lims", args = "...", help = "The limits of scales, named after their aesthetics.")
    static Value limits(Context context, Dots given) {
        Lst all = PlotParts.withStandardNames(PlotParts.given(context, given));
        return Lst.tabulate(all.length(), j -> limited(all.name(j), all.get(j)));
    }

    private static Value limited(String aesthetic, Value limits) {
        boolean discrete = limits instanceof Str || limits.isFactor();
        if (!discrete && (limits.length() != 2 || !limits.isAtomic()))
            throw new EpiError("`limits` must be a two-element vector.");
        Lst scale = PlotParts.put(
                ScaleReader.usual(
                        aesthetic, discrete ? Str.of("") : limits instanceof Lgl ? Dbl.NA : limits.asVector()),
                "limits",
                limits);
        return scale.text("kind").equals("continuous") && limits.doubles()[0] > limits.doubles()[1]
                ? PlotParts.put(scale, "transform", Str.of("reverse"))
                : scale;
    }

    @Builtin(
            name = {"expansion", "expand_scale"},
            args = "mult = 0, add = 0",
            help = "The room beyond the limits of an axis: shares of its range, and amounts.")
    static double[] expansion(double[] mult, double[] add) {
        if (mult.length < 1 || mult.length > 2 || add.length < 1 || add.length > 2)
            throw new EpiError("`mult` and `add` must be numeric vectors with 1 or 2 elements.");
        return new double[] {mult[0], add[0], mult[mult.length - 1], add[add.length - 1]};
    }

    @Builtin(
            name = {"sec_axis", "dup_axis"},
            args = "...",
            help = "A second axis, in other units or the same: transform, name, breaks, labels, guide.")
    static Value secondary(Context context, Dots given) {
        Lst axis = PlotParts.matched(context, given, "transform name breaks labels guide trans");
        for (String part :
                context.name().equals("dup_axis") ? List.of("name", "breaks", "labels", "guide") : List.<String>of()) {
            if (axis.indexOf(part) < 0)
                axis = PlotParts.put(axis, part, Lst.builder().build("derived"));
        }
        return axis.withClass("AxisSecondary", "gg");
    }
}
