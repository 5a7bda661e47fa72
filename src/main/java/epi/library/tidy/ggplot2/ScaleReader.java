package epi.library.tidy.ggplot2;

import epi.chart.data.Aesthetics;
import epi.chart.scale.BinnedScale;
import epi.chart.scale.BreakRule;
import epi.chart.scale.ChartScale;
import epi.chart.scale.ContinuousScale;
import epi.chart.scale.DiscreteScale;
import epi.chart.scale.Expansion;
import epi.chart.scale.Labeller;
import epi.chart.scale.ScaleBasics;
import epi.chart.scale.Transform;
import epi.draw.Label;
import epi.eval.Context;
import epi.library.graphics.PlotMath;
import epi.library.support.Named;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.scales.ScaleBreaks;
import epi.library.tidy.scales.ScaleTransforms;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Turns the list that describes a scale into the scale. */
final class ScaleReader {
    private final Context context;
    private final Lst scale;
    private final Named given;
    private final String kind;

    private ScaleReader(Context context, Lst scale) {
        this.context = context;
        this.scale = scale;
        given = Named.of(scale);
        kind = scale.text("kind");
    }

    static ChartScale read(Context context, Lst scale) {
        ScaleReader reader = new ScaleReader(context, scale);
        return reader.kind.equals("discrete") ? reader.discrete() : reader.continuous();
    }

    /** The description of the scale that suits a column. */
    static Lst usual(String aesthetic, Vector column) {
        boolean discrete = Aesthetics.isDiscrete(column);
        String kind = discrete
                ? "discrete"
                : column.inherits("Date") ? "date" : column.inherits("POSIXct") ? "datetime" : "continuous";
        Lst zone = Lst.builder().addIfPresent("timezone", column.attr("tzone")).build();
        if (column.inherits("AsIs")) return ScaleFunctions.describe(aesthetic, kind, "identity", zone);
        if (!discrete && (aesthetic.equals("shape") || aesthetic.equals("linetype"))) {
            throw new EpiError("A continuous variable cannot be mapped to the " + aesthetic
                    + " aesthetic.\nIf the numbers are codes of groups, write aes(" + aesthetic + " = factor(code))");
        }
        return ScaleFunctions.describe(
                aesthetic,
                kind,
                switch (aesthetic) {
                    case "x", "y" -> "";
                    case "colour", "fill" -> !discrete ? "gradient" : column.inherits("ordered") ? "viridis" : "hue";
                    default -> aesthetic;
                },
                zone);
    }

    private boolean isPosition() {
        return scale.text("scheme").isEmpty();
    }

    private ScaleBasics basics(Named options, @Nullable Labeller labeller) {
        Value name = options.given("name");
        double[] expand = options.numbers("expand");
        if (expand.length != 0 && expand.length != 2 && expand.length != 4)
            throw new EpiError("`expand` must be a numeric vector with 2 or 4 elements.\nMake it with expansion()");
        boolean gradient = !kind.equals("discrete") && scale.text("aesthetics").matches("colour|fill");
        String usual = isPosition()
                ? "axis"
                : scale.text("scheme").equals("identity")
                        ? "none"
                        : !gradient ? "legend" : kind.equals("binned") ? "coloursteps" : "colourbar";
        String position = options.choice("position", "left", "bottom", "top", "right");
        return new ScaleBasics(
                List.of(scale.texts("aesthetics")),
                name == null ? null : PlotParts.title(context, name),
                labeller,
                expand.length == 0
                        ? null
                        : new Expansion(expand[0], expand[1], expand[expand.length - 2], expand[expand.length - 1]),
                GuideFunctions.read(context, Objects.requireNonNullElse(options.given("guide"), Str.of(usual))),
                position.equals("top") || position.equals("right"));
    }

    private List<Label> written(Value labels) {
        Value shown = labels.isAtomic()
                ? Str.of(Items.map(context.strings(labels), text -> text == null ? "NA" : text))
                : labels;
        return PlotMath.labels(context, shown);
    }

    private @Nullable Labeller labeller(Named options) {
        Value labels = options.given("labels");
        if (options.has("date_labels"))
            return breaks -> written(context.invoke("format", breaks, options.required("date_labels")));
        if (labels == null) {
            return !kind.startsWith("date")
                    ? null
                    : breaks -> written(
                            breaks.names() != null
                                    ? Str.of(Objects.requireNonNull(breaks.names()))
                                    : context.invoke("format", breaks));
        }
        if (labels.isNull()) return breaks -> Collections.nCopies(breaks.length(), ScaleBasics.UNTITLED);
        if (Lambdas.isOne(labels))
            return breaks ->
                    written(context.invoke(Lambdas.of(context, labels, "labels"), breaks.withNames((String[]) null)));
        List<Label> all = written(labels);
        if (!kind.equals("discrete")) return breaks -> all;
        return breaks -> Positions.each(breaks.length(), i -> {
            String level = context.strings(breaks)[i];
            int at = labels.attr("names") instanceof Str names ? names.indexOf(level) : i;
            return at >= 0 && at < all.size() ? all.get(at) : Label.of(at < 0 && level != null ? level : "NA");
        });
    }

    private ChartScale discrete() {
        Value limits = given.get("limits");
        Value breaks = given.given("breaks");
        UnaryOperator<String[]> chosen = null;
        if (limits != null) {
            chosen = own -> context.strings(
                    Lambdas.isOne(limits)
                            ? context.invoke(Lambdas.of(context, limits, "limits"), Str.of(own))
                            : limits);
        } else if (scale.get("values").attr("names") instanceof Str named) {
            chosen = own -> Items.kept(own, level -> level == null || named.indexOf(level) >= 0);
        }
        UnaryOperator<Vector> labelled = breaks == null
                ? null
                : own -> {
                    Value values =
                            Lambdas.isOne(breaks) ? context.invoke(Lambdas.of(context, breaks, "breaks"), own) : breaks;
                    return Str.of(context.strings(values))
                            .withNames(values.asVector().names());
                };
        ChartPalettes palettes = new ChartPalettes(context, scale);
        return new DiscreteScale(
                basics(given, labeller(given)),
                new DiscreteScale.Choice(chosen, labelled, given.flag("drop", true), given.flag("na.translate", true)),
                isPosition() ? null : palettes::forLevels,
                palettes.missing());
    }

    private Transform transform() {
        if (kind.startsWith("date")) return calendar();
        Value chosen = given.or("transform", given.or("trans", Str.of("identity")));
        return ScaleTransforms.read(context, chosen);
    }

    private Transform calendar() {
        Vector sample = kind.equals("date")
                ? Dbl.of(0).withClass("Date")
                : Dbl.of(0).withClass("POSIXct", "POSIXt").withAttr("tzone", given.get("timezone"));
        BreakRule rule = (low, high, wanted) ->
                ScaleBreaks.pretty(context, Dbl.of(low, high).withAttributes(sample.attributes()), wanted);
        return new Transform("identity", x -> x, x -> x, Double.NEGATIVE_INFINITY, rule, sample.attributes());
    }

    private @Nullable BreakRule rule(Named options, String name, Transform transform) {
        Value width = options.get("date_" + name);
        Value breaks = width != null ? width : options.given(name);
        if (breaks == null) return null;
        if (breaks instanceof Str text && kind.startsWith("date"))
            return (low, high, wanted) -> ScaleBreaks.every(context, transform.dressed(low, high), text.text(0));
        if (!Lambdas.isOne(breaks)) {
            if (breaks instanceof Str || !(breaks instanceof Vector values) || breaks instanceof Lst)
                throw new EpiError("`" + name + "` of a continuous scale must be numbers or a function, not "
                        + breaks.describe() + ".");
            return (low, high, wanted) -> values;
        }
        Function function = Lambdas.of(context, breaks, name);
        boolean counted = options.has("n.breaks") && function.formals().indexOf("n") >= 0;
        return (low, high, wanted) -> context.invoke(
                        function,
                        counted
                                ? Dots.of(transform.dressed(low, high)).and("n", wanted)
                                : Dots.of(transform.dressed(low, high)))
                .asVector();
    }

    private ContinuousScale.Ruling ruling(Named options, Transform transform) {
        return new ContinuousScale.Ruling(
                rule(options, "breaks", transform),
                rule(options, "minor_breaks", transform),
                options.integer("n.breaks", 5));
    }

    private ChartScale continuous() {
        Transform transform = transform();
        Value limits = given.get("limits");
        if (limits != null && (limits instanceof Str || limits.isFactor()))
            throw new EpiError(
                    "Discrete limits supplied to continuous scale.\nGive numbers, or dates made by as.Date()");
        UnaryOperator<double[]> chosen = limits == null
                ? null
                : own -> (Lambdas.isOne(limits)
                                ? context.invoke(Lambdas.of(context, limits, "limits"), transform.dressed(own))
                                : limits)
                        .doubles();
        if (isPosition()
                && transform.name().equals("reverse")
                && limits != null
                && limits.isNumeric()
                && limits.length() == 2
                && limits.doubles()[0] < limits.doubles()[1])
            context.note(
                    "the limits of a reversed axis go from high to low; epi turns these round, where R drops every row");
        Value oob = given.get("oob");
        ContinuousScale.OutOfBounds beyond = oob == null
                ? ContinuousScale::censored
                : (values, range) -> PlotParts.numeric(context, oob, "oob", Dots.of(Dbl.of(range)))
                        .apply(values);
        if (isPosition() && given.has("na.value") && !Double.isNaN(given.number("na.value", Double.NaN)))
            throw new EpiError("epi does not support 'na.value' on an axis");
        ContinuousScale smooth = new ContinuousScale(
                basics(given, labeller(given)),
                transform,
                ruling(given, transform),
                new ContinuousScale.Bounds(chosen, beyond),
                isPosition() ? null : new ChartPalettes(context, scale).forNumbers(transform),
                secondary(transform));
        if (!kind.equals("binned")) return smooth;
        ChartPalettes palettes = new ChartPalettes(context, scale);
        return new BinnedScale(
                smooth,
                new BinnedScale.Cutting(
                        given.flag("right", true),
                        given.flag("nice.breaks", true),
                        given.flag("show.limits", false),
                        oob == null),
                palettes::forBins,
                palettes.missing());
    }

    private ContinuousScale.@Nullable Secondary secondary(Transform transform) {
        Value asked = given.get("sec.axis");
        if (asked == null) return null;
        if (asked instanceof Call) asked = context.invoke("sec_axis", asked);
        if (!(asked instanceof Lst axis) || !axis.inherits("AxisSecondary"))
            throw new EpiError("Secondary axes must be specified using `sec_axis()`.");
        Named options = Named.of(axis.where(j -> !axis.get(j).inherits("derived")));
        if (axis.indexOf("name") < 0) options = options.with("name", Str.of(new String[0]));
        Value formula = options.get(options.has("trans") ? "trans" : "transform");
        return new ContinuousScale.Secondary(
                formula == null
                        ? x -> x
                        : x -> context.invoke(Lambdas.of(context, formula, "transform"), transform.dressed(x))
                                .doubles(),
                basics(options, labeller(axis.get("labels").inherits("derived") ? given : options)),
                axis.get("breaks").inherits("derived") ? null : ruling(options, transform));
    }
}
