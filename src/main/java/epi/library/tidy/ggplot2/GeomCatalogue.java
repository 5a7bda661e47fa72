package epi.library.tidy.ggplot2;

import epi.chart.data.Aesthetics;
import epi.chart.data.Inks;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.chart.geom.BlankGeom;
import epi.chart.geom.BoxGeom;
import epi.chart.geom.ContourGeom;
import epi.chart.geom.DotGeom;
import epi.chart.geom.Geom;
import epi.chart.geom.GeomTraits;
import epi.chart.geom.HexGeom;
import epi.chart.geom.InsetGeom;
import epi.chart.geom.LogTickGeom;
import epi.chart.geom.PathGeom;
import epi.chart.geom.PointGeom;
import epi.chart.geom.PolygonGeom;
import epi.chart.geom.RangeGeom;
import epi.chart.geom.RectGeom;
import epi.chart.geom.RibbonGeom;
import epi.chart.geom.RugGeom;
import epi.chart.geom.RuleGeom;
import epi.chart.geom.SegmentGeom;
import epi.chart.geom.SmoothGeom;
import epi.chart.geom.Stroke;
import epi.chart.geom.TextGeom;
import epi.chart.geom.ViolinGeom;
import epi.chart.theme.Arrowhead;
import epi.draw.Length;
import epi.eval.Context;
import epi.library.graphics.PlotMath;
import epi.library.support.Named;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The geometries by name: what each accepts, and how it is made. A parameter marked ! is refused. */
final class GeomCatalogue {
    private static final String LINES = "lineend linejoin !linemitre";

    private GeomCatalogue() {}

    static String parameters(String geom) {
        return switch (geom) {
            case "path", "line", "function", "segment" -> LINES + " arrow arrow.fill";
            case "step" -> LINES + " arrow direction";
            case "curve" -> LINES + " arrow arrow.fill curvature ncp !angle";
            case "bar", "col" -> LINES + " just";
            case "raster" -> "hjust vjust !interpolate";
            case "ribbon", "area", "density", "confint" -> LINES + " outline.type";
            case "smooth" -> LINES + " se";
            case "polygon" -> LINES + " !rule";
            case "pointrange", "crossbar" -> LINES + " fatten";
            case "boxplot" ->
                LINES
                        + " outliers outlier.colour outlier.fill outlier.shape outlier.size outlier.stroke outlier.alpha notch notchwidth staplewidth varwidth fatten";
            case "violin" -> LINES + " draw_quantiles";
            case "dotplot" -> "binaxis stackdir stackratio dotsize stackgroups";
            case "text" -> "parse check_overlap size.unit";
            case "label" -> "parse size.unit label.padding label.r label.size";
            case "rug" -> "sides outside length !lineend";
            case "logticks" -> "base sides outside scaled short mid long";
            case "custom" -> "grob corners";
            case "point", "blank" -> "";
            default -> LINES;
        };
    }

    /** The aesthetics that can be mapped or set. */
    static List<String> aesthetics(String geom) {
        GeomTraits traits = make(null, geom, Named.NONE).traits();
        List<String> names = new ArrayList<>(List.of(LayerData.GROUP));
        for (String name : traits.needed()) {
            names.add(name);
            if (traits.orientation() != Orientation.NONE) names.add(Aesthetics.flipped(name));
        }
        names.addAll(Positions.each(traits.defaults().length(), traits.defaults()::name));
        names.addAll(
                switch (geom) {
                    case "bar", "col", "errorbar", "crossbar", "violin", "dotplot" -> List.of("width");
                    case "boxplot" -> List.of("width", "size");
                    case "errorbarh" -> List.of("height");
                    case "rug" -> List.of("x", "y");
                    case "smooth" -> List.of("ymin", "ymax");
                    case "polygon" -> List.of("subgroup");
                    default -> List.<String>of();
                });
        return names;
    }

    /** Whether size is the old name of its linewidth. */
    static boolean sizeMeansWidth(String geom) {
        GeomTraits traits = make(null, geom, Named.NONE).traits();
        return traits.has("linewidth") && !traits.has("size");
    }

    private static Stroke stroke(Named given, String join) {
        return new Stroke(
                Inks.cap(given.text("lineend", "butt")),
                Inks.join(given.text("linejoin", join)),
                Arrowhead.of(given.or("arrow", Null.VALUE)),
                given.has("arrow.fill")
                        ? Inks.colours(given.required("arrow.fill").asVector())[0]
                        : null);
    }

    private static Length length(Named given, String name, double amount, String unit) {
        return given.has(name) ? Inks.length(given.required(name), 0) : Length.of(amount, unit);
    }

    /** Without a context, the geometry can only be asked for its traits. */
    static Geom make(@Nullable Context context, String geom, Named given) {
        Stroke round = stroke(given, "round");
        return switch (geom) {
            case "blank" -> new BlankGeom();
            case "point" -> new PointGeom();
            case "contour", "density_2d" -> new ContourGeom(new PathGeom("path", "", round));
            case "hex" -> new HexGeom(stroke(given, "mitre"));
            case "custom" ->
                new InsetGeom(
                        context == null ? place -> {} : Grobs.inset(context, given.required("grob"))::draw,
                        given.numbers("corners"));
            case "path", "line", "function" -> new PathGeom(geom, "", round);
            case "step" -> new PathGeom(geom, given.choice("direction", "hv", "vh", "mid"), round);
            case "bar", "col" -> new RectGeom(geom, given.number("just", 0.5), 0.5, stroke(given, "mitre"));
            case "tile", "rect", "raster" ->
                new RectGeom(
                        geom, 1 - given.number("hjust", 0.5), 1 - given.number("vjust", 0.5), stroke(given, "mitre"));
            case "ribbon", "confint" ->
                new RibbonGeom(geom, given.choice("outline.type", "both", "upper", "lower", "full"), round);
            case "area", "density" ->
                new RibbonGeom(geom, given.choice("outline.type", "upper", "both", "lower", "full"), round);
            case "smooth" -> new SmoothGeom(given.flag("se", true), round);
            case "polygon" -> new PolygonGeom(round);
            case "segment", "curve" ->
                new SegmentGeom(geom.equals("curve") ? given.number("curvature", 0.5) : 0, round);
            case "hline", "vline", "abline" -> new RuleGeom(geom, round);
            case "linerange", "errorbar", "errorbarh", "pointrange", "crossbar" ->
                new RangeGeom(geom, given.number("fatten", geom.equals("crossbar") ? 2.5 : 4), stroke(given, "mitre"));
            case "boxplot" -> boxes(given);
            case "violin" -> new ViolinGeom(given.numbers("draw_quantiles"), round);
            case "dotplot" ->
                new DotGeom(
                        given.choice("binaxis", "x", "y").equals("y"),
                        given.choice("stackdir", "up", "down", "center", "centerwhole"),
                        given.number("stackratio", 1),
                        given.number("dotsize", 1),
                        given.flag("stackgroups", false));
            case "text", "label" -> text(context, geom, given);
            case "rug" ->
                new RugGeom(
                        given.text("sides", "bl"), length(given, "length", 0.03, "npc"), given.flag("outside", false));
            case "logticks" ->
                new LogTickGeom(
                        given.text("sides", "bl"),
                        given.integer("base", 10),
                        given.flag("scaled", true),
                        given.flag("outside", false),
                        List.of(
                                length(given, "short", 1, "mm"),
                                length(given, "mid", 2, "mm"),
                                length(given, "long", 3, "mm")));
            default -> throw new EpiError("Can't find geom called \"" + geom + "\".");
        };
    }

    private static Geom boxes(Named given) {
        Lst.Builder outliers = Lst.builder();
        for (String look : List.of("colour", "fill", "shape", "size", "stroke", "alpha"))
            outliers.addIfPresent(look, given.get("outlier." + look));
        return new BoxGeom(
                given.flag("outliers", true) ? outliers.build() : null,
                given.flag("notch", false) ? given.number("notchwidth", 0.5) : Double.NaN,
                given.number("staplewidth", 0),
                given.flag("varwidth", false),
                given.number("fatten", 2),
                stroke(given, "mitre"));
    }

    private static Geom text(@Nullable Context context, String geom, Named given) {
        double points =
                switch (given.choice("size.unit", "mm", "pt", "cm", "in", "pc")) {
                    case "mm" -> Inks.PER_MILLIMETRE;
                    case "cm" -> 10 * Inks.PER_MILLIMETRE;
                    case "in" -> 25.4 * Inks.PER_MILLIMETRE;
                    case "pc" -> 12;
                    default -> 1;
                };
        boolean bare = given.has("label.size") && Double.isNaN(given.numbers("label.size", 0)[0]);
        TextGeom.Casing casing = geom.equals("text")
                ? null
                : new TextGeom.Casing(
                        length(given, "label.padding", 0.25, "lines").points(),
                        length(given, "label.r", 0.15, "lines").points(),
                        bare ? 0 : given.number("label.size", 0.25));
        return new TextGeom(
                labels -> context == null
                        ? List.of()
                        : PlotMath.labels(
                                context, given.flag("parse", false) ? PlotParts.parsed(context, labels) : labels),
                points,
                casing,
                given.flag("check_overlap", false));
    }
}
