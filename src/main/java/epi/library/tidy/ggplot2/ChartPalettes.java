package epi.library.tidy.ggplot2;

import epi.chart.data.Aesthetics;
import epi.chart.data.Inks;
import epi.chart.data.Remarks;
import epi.chart.scale.ContinuousScale;
import epi.chart.scale.Transform;
import epi.draw.Colours;
import epi.draw.palette.Gradient;
import epi.eval.Context;
import epi.library.support.Named;
import epi.library.tidy.scales.ScalePalettes;
import epi.math.linear.Vectors;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.HashMap;
import java.util.Map;

/** The palette that the description of a scale names. */
record ChartPalettes(Context context, Lst scale) {
    private Named given() {
        return Named.of(scale);
    }

    private String scheme() {
        return scale.text("scheme");
    }

    /** The look of a missing value. */
    Vector missing() {
        boolean coloured = scale.text("aesthetics").matches("colour|fill") && !scheme().equals("identity");
        boolean none =
                scale.text("kind").equals("discrete") && (scheme().equals("brewer") || scheme().startsWith("viridis"));
        Value usual = scheme().equals("linetype")
                ? Str.of("blank")
                : !coloured || none ? Lgl.NA : Str.of(scheme().equals("grey") ? "red" : "grey50");
        return given().or("na.value", usual).asVector();
    }

    private double[] range(double low, double high) {
        double[] range = given().numbers("range", low, high);
        if (range.length != 2) throw new EpiError("`range` must be two numbers.");
        return range;
    }

    Vector forLevels(String[] levels, Remarks remarks) {
        int n = levels.length;
        refuseFunctionAsType();
        return switch (scheme()) {
            case "identity" -> Str.of(levels);
            case "manual" -> manual(given().required("values").asVector(), levels);
            case "hue" ->
                given().get("type") instanceof Str own && own.length() >= n
                        ? manual(own, levels)
                        : ScalePalettes.hues(n, given());
            case "grey" -> ScalePalettes.greys(n, given());
            case "brewer" -> ScalePalettes.brewer(context, n, given());
            case "viridis", "viridis.full" -> ScalePalettes.viridis(context, n, given());
            case "shape" -> ScalePalettes.shapes(context, n, given().flag("solid", true));
            case "linetype" -> ScalePalettes.lineTypes(n);
            case "size" ->
                Dbl.of(Vectors.map(
                        Aesthetics.grid(Math.pow(range(2, 6)[0], 2), Math.pow(range(2, 6)[1], 2), n), Math::sqrt));
            case "alpha" -> Dbl.of(Aesthetics.grid(range(0.1, 1)[0], range(0.1, 1)[1], n));
            default -> Dbl.of(Aesthetics.grid(range(2, 6)[0], range(2, 6)[1], n));
        };
    }

    private void refuseFunctionAsType() {
        if (scale.get("type") instanceof Function || scale.get("type") instanceof Lst) {
            throw new EpiError("epi does not support a function or a list as 'type'\nCall the scale itself");
        }
    }

    private Vector manual(Vector given, String[] levels) {
        Vector values = given instanceof Lst list ? Combining.flatten(list, true, true) : given;
        Str names = values.namesVector() != null
                ? values.namesVector()
                : scale.get("breaks").isAtomic() && scale.has("breaks")
                        ? Str.of(context.strings(scale.get("breaks")))
                        : null;
        if (names != null) {
            Vector known = Combining.concat(values.bare(), missing());
            return known.select(Positions.of(
                    levels.length,
                    k -> names.indexOf(levels[k]) < 0
                            ? values.length()
                            : Math.min(values.length(), names.indexOf(levels[k]))));
        }
        if (values.length() < levels.length) {
            throw new EpiError("Insufficient values in manual scale. " + levels.length + " needed but only "
                    + values.length() + " provided.\nThe categories are " + Names.listed(levels));
        }
        return values;
    }

    private static double share(double value, double[] limits) {
        return limits[0] == limits[1] && !Double.isNaN(value) ? 0.5 : (value - limits[0]) / (limits[1] - limits[0]);
    }

    ContinuousScale.Palette forNumbers(Transform transform) {
        double[] range = scheme().equals("alpha") ? range(0.1, 1) : range(1, 6);
        return switch (scheme()) {
            case "identity" -> (values, limits) -> Dbl.of(values);
            case "area" ->
                (values, limits) -> Dbl.of(Vectors.map(
                        values, value -> given().number("max_size", 6) * Math.sqrt(Math.abs(value / limits[1]))));
            case "size" ->
                (values, limits) -> Dbl.of(Vectors.map(
                        values, value -> range[0] + (range[1] - range[0]) * Math.sqrt(share(value, limits))));
            case "radius", "alpha", "linewidth" ->
                (values, limits) ->
                        Dbl.of(Vectors.map(values, value -> range[0] + (range[1] - range[0]) * share(value, limits)));
            default -> gradient(transform);
        };
    }

    /** The look of each bin: a colour of its own from a named palette, or else that of its middle. */
    Vector forBins(double[] edges, Transform transform) {
        int n = edges.length - 1;
        return switch (scheme()) {
            case "viridis" -> ScalePalettes.viridis(context, n, given());
            case "brewer" -> ScalePalettes.brewer(context, n, given().orElse("direction", -1));
            default ->
                forNumbers(transform).looks(Vectors.of(n, k -> (edges[k] + edges[k + 1]) / 2), new double[] {
                    edges[0], edges[n]
                });
        };
    }

    private Vector stops() {
        Named given = given();
        if (given.has("space") && !given.text("space", "").equals("Lab"))
            throw new EpiError("epi does not support a 'space' other than \"Lab\"");
        refuseFunctionAsType();
        // Observed: these two pass through seven and six colours of their palettes.
        return switch (scheme()) {
            case "brewer" -> ScalePalettes.brewer(context, 7, given.orElse("direction", -1));
            case "viridis" -> ScalePalettes.viridis(context, 6, given);
            case "viridis.full" -> ScalePalettes.viridis(context, 256, given);
            case "gradientn" -> (given.has("colors") ? given.required("colors") : given.required("colours")).asVector();
            case "gradient2" ->
                Str.of(given.text("low", "#832424"), given.text("mid", "white"), given.text("high", "#3A3A98"));
            default -> Combining.concat(Str.of(given.texts("low", "#132B43")), Str.of(given.texts("high", "#56B1F7")));
        };
    }

    private ContinuousScale.Palette gradient(Transform transform) {
        Gradient gradient =
                new Gradient(Inks.colours(stops()), given().has("values") ? given().numbers("values") : null);
        double middle = scheme().equals("gradient2") ? transform.at(given().number("midpoint", 0)) : Double.NaN;
        String absent = missing().strings()[0];
        return (values, limits) -> {
            double reach = Math.max(Math.abs(limits[0] - middle), Math.abs(limits[1] - middle));
            double[] ends = Double.isNaN(middle) ? limits : new double[] {middle - reach, middle + reach};
            Map<Integer, String> texts = new HashMap<>();
            return Str.tabulate(
                    values.length,
                    i -> gradient.covers(share(values[i], ends))
                            ? texts.computeIfAbsent(
                                    gradient.at(share(values[i], ends)),
                                    colour -> Colours.hex(colour, Colours.alpha(colour) < 255))
                            : absent);
        };
    }
}
