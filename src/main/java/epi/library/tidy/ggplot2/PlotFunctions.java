package epi.library.tidy.ggplot2;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Starting a plot, adding parts to it, and naming its titles. */
public final class PlotFunctions {
    private PlotFunctions() {}

    @Builtin(
            name = "ggplot",
            args = "data = NULL, mapping = NULL, ~..., ~environment",
            help = "Starts a plot from a data frame and a mapping made by aes; layers are added with +.")
    public static Lst start(Context context, @Nullable Value data, @Nullable Value mapping) {
        Lst own = Mappings.checked(context, mapping);
        return PlotSession.remember(
                context,
                Lst.builder()
                        .add("data", data == null ? Lst.builder().build("waiver") : frame(context, data))
                        .add("layers", Lst.EMPTY)
                        .add("scales", Lst.EMPTY)
                        .add("guides", Lst.EMPTY)
                        .add("mapping", own)
                        .add("theme", Lst.EMPTY)
                        .add("coordinates", Lst.EMPTY)
                        .add("facet", FacetFunctions.single())
                        .add("labels", Mappings.labels(context, own))
                        .build("gg", "ggplot"));
    }

    private static Value withDiagnostics(Context context, Value fit) {
        Lst influence = context.invoke("influence", fit).asList();
        return context.invoke("model.frame", fit)
                .asList()
                .with(".hat", influence.vector("hat").bare())
                .with(".sigma", influence.vector("sigma").bare())
                .with(
                        ".cooksd",
                        context.invoke("cooks.distance", fit).asVector().bare())
                .with(".fitted", context.invoke("predict", fit).asVector().bare())
                .with(".resid", context.invoke("residuals", fit).asVector().bare())
                .with(".stdresid", context.invoke("rstandard", fit).asVector().bare());
    }

    @Builtin(
            name = "fortify",
            args = "model, !data, ~...",
            generic = true,
            help =
                    "The data that ggplot takes from an object: for a linear model, with its residuals and measures of influence.")
    static Value frame(Context context, Value data) {
        if (data.isFrame()) return data;
        if (data.inherits("lm")) return withDiagnostics(context, data);
        if (data.dim() != null && !data.inherits("table") && data.attr("dimnames") != null)
            return context.invoke("as.data.frame", data);
        String advice = data.inherits("uneval")
                ? "The data come first, and then aes()"
                : data instanceof Function
                        ? "It is a function: has your data frame been assigned?"
                        : data.inherits("ggplot")
                                ? "Did you use %>% or |> instead of +?"
                                : "Convert it with as.data.frame()";
        throw new EpiError("`data` must be a <data.frame>, not " + data.describe() + ".\n" + advice);
    }

    @Builtin(
            name = {"+.gg", "+.labels", "%+%"},
            args = "e1, e2",
            help = "Adds a layer, a scale, a theme or another part to a plot; or gives it other data.")
    static Value plus(Context context, Value left, @KeepsNull @Nullable Value right) {
        if (right == null)
            throw new EpiError(
                    "Cannot use `+` with a single argument.\nA + that starts a line is a new command: put it at the end of the line before");
        if (left.inherits("ggsurvplot")) return context.invoke("+.ggsurv", left, right);
        if (left instanceof Lst theme && left.inherits("theme") && (right.isNull() || right.inherits("theme")))
            return ThemeFunctions.added(theme, PlotParts.listOf(right));
        if (!(left instanceof Lst plot) || !left.inherits("ggplot")) {
            throw new EpiError(
                    "Cannot add to " + left.describe()
                            + ", which is not a plot.\nStart with ggplot(), and end each line but the last with +. Parts that go together are put in a list()");
        }
        return PlotSession.remember(context, added(context, plot, right));
    }

    public static Lst added(Context context, Lst plot, Value part) {
        if (part.isNull()) return plot;
        if (part.inherits("ggplot") || part.inherits("patch") || part.inherits("grob")) {
            return context.invoke("+.patchwork", context.invoke("patchwork::wrap_plots", plot), part)
                    .asList();
        }
        if (part.isFrame()) return PlotParts.put(plot, "data", part);
        if (!(part instanceof Lst list)) {
            throw new EpiError("Can't add " + part.describe() + " to a <ggplot> object."
                    + (part instanceof Function ? "\nDid you forget the parentheses, as in theme_bw()?" : ""));
        }
        if (part.inherits("Layer")) return withLayer(context, plot, list);
        if (part.inherits("Scale")) return withScale(context, plot, list);
        if (part.inherits("theme"))
            return PlotParts.put(plot, "theme", ThemeFunctions.added(PlotParts.listOf(plot.get("theme")), list));
        if (part.inherits("Facet")) return PlotParts.put(plot, "facet", part);
        if (part.inherits("labels")) return merged(plot, "labels", list);
        if (part.inherits("Guides")) return merged(plot, "guides", list);
        if (part.inherits("uneval"))
            return merged(merged(plot, "mapping", list), "labels", Mappings.labels(context, list));
        if (part.inherits("Coord")) {
            if (plot.get("coordinates").length() > 0)
                context.message(
                        "Coordinate system already present. Adding new coordinate system, which will replace the existing one.");
            return PlotParts.put(plot, "coordinates", part);
        }
        if (part.isObject()) throw new EpiError("Can't add " + part.describe() + " to a <ggplot> object.");
        Lst result = plot;
        for (Value each : list.data()) result = added(context, result, each);
        return result;
    }

    private static Lst merged(Lst plot, String field, Lst more) {
        return PlotParts.put(plot, field, PlotParts.putAll(PlotParts.listOf(plot.get(field)), more));
    }

    private static Lst withLayer(Context context, Lst plot, Lst layer) {
        Lst labels = PlotParts.listOf(plot.get("labels"));
        Lst own = PlotParts.listOf(layer.get("mapping"));
        Lst computed = StatCatalogue.defaults(
                context,
                layer.text("stat"),
                PlotParts.putAll(PlotParts.listOf(plot.get("mapping")), own),
                layer.list("params").get("orientation"));
        if (layer.text("stat").equals("qq_line") || layer.text("stat").equals("function"))
            computed = Mappings.of(context, "x", "x", "y", "y");
        Lst suggested = PlotParts.putAll(
                Mappings.labels(context, computed).map(label -> label.withAttr("fallback", Lgl.TRUE)),
                Mappings.labels(context, own));
        for (int j = 0; j < suggested.length(); j++) {
            if (labels.indexOf(suggested.name(j)) < 0
                    || labels.get(suggested.name(j)).attr("fallback") != null)
                labels = PlotParts.put(labels, suggested.name(j), suggested.get(j));
        }
        return PlotParts.put(
                PlotParts.put(plot, "labels", labels), "layers", PlotParts.appended(plot.get("layers"), layer));
    }

    private static Lst withScale(Context context, Lst plot, Lst scale) {
        Lst scales = PlotParts.listOf(plot.get("scales"));
        List<String> served = List.of(scale.texts("aesthetics"));
        int[] others = Positions.where(
                scales.length(), j -> !Items.any(scales.get(j).asList().texts("aesthetics"), served::contains));
        if (others.length < scales.length()) {
            context.message("Scale for " + served.get(0) + " is already present.\nAdding another scale for "
                    + served.get(0) + ", which will replace the existing scale.");
        }
        return PlotParts.put(plot, "scales", PlotParts.appended(scales.select(others), scale));
    }

    @Builtin(
            name = "labs",
            args = "...",
            help = "Titles: of the aesthetics by their names, and title, subtitle, caption and tag. NULL removes one.")
    static Value labels(Context context, Dots given) {
        Lst all = PlotParts.withStandardNames(PlotParts.given(context, given));
        return all.where(j -> !all.name(j).isEmpty() && !all.get(j).inherits("waiver"))
                .withClass("labels");
    }

    @Builtin(
            name = {"xlab", "ylab"},
            args = "label",
            help = "The title of an axis.")
    static Value axisTitle(Context context, Value label) {
        return labels(context, Dots.NONE.and(context.name().substring(0, 1), label));
    }

    @Builtin(name = "ggtitle", args = "label, subtitle = waiver()", help = "The title of a plot.")
    static Value title(Context context, Value label, Value subtitle) {
        return labels(context, Dots.NONE.and("title", label).and("subtitle", subtitle));
    }

    @Builtin(name = "last_plot", args = "", help = "The plot that was last made or drawn.")
    static Value last(Context context) {
        return PlotSession.of(context).lastPlot;
    }

    @Builtin(
            name = {"is.ggplot", "is.theme"},
            args = "x",
            help = "Whether a value is a plot, or a theme.")
    static boolean is(Context context, Value x) {
        return x.inherits(context.name().substring("is.".length()));
    }

    @Builtin(name = "print.gg", args = "x, ...", help = "Says what part of a plot a value is.")
    static Value printPart(Context context, Lst x, Dots rest) {
        if (x.inherits("ggplot"))
            return context.invisible(context.invoke("print.ggplot", Dots.of(x).and(rest)));
        context.out(
                x.inherits("Layer")
                        ? "geom_" + x.text("geom") + ", stat_" + x.text("stat") + ", position_"
                                + x.list("position").text("kind") + "\n"
                        : "<" + x.classes()[0] + ">\n");
        context.note(
                "this is a part of a plot, and draws nothing alone. Is a + missing at the end of the line before?");
        return context.invisible(x);
    }
}
